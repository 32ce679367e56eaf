"""`venue password`: a session's password hash, or a token for the back office."""

import getpass
import hashlib
import json
import secrets
import sys
from typing import Annotated

import typer

from venue.errors import VenueError


def command(
    token: Annotated[
        bool, typer.Option("--token", help="Make a back-office token instead.")
    ] = False,
    member: Annotated[
        str | None,
        typer.Option(help="The member whose business the token sees. Without it, an operator's."),
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="The token's name, which the journal records.")
    ] = None,
) -> None:
    """Hash a password for sessions.cfg, or make a token for venue.toml.

    The password is asked for, or read from standard input.
    """
    if token:
        _print_token(name or member or "operator", member)
    elif member or name:
        raise VenueError("--member and --name go with --token")
    else:
        from argon2 import PasswordHasher

        print(f"PasswordHash={PasswordHasher().hash(_password())}")


def _password() -> bytes:
    if sys.stdin.isatty():
        password = getpass.getpass("Password: ").encode()
        if password != getpass.getpass("Again: ").encode():
            raise VenueError("the two passwords differ")
    else:
        password = sys.stdin.buffer.readline().rstrip(b"\r\n")
    if not password:
        raise VenueError("the password is empty")
    if min(password) < ord(" "):
        raise VenueError("a password that holds a control character cannot be sent in a Logon")
    return password


def _print_token(name: str, member: str | None) -> None:
    """The table goes to standard output alone, so that it can be appended to venue.toml."""
    secret = secrets.token_urlsafe(32)
    print(f"Token (shown only now): {secret}\nAdd this to venue.toml:", file=sys.stderr)
    print(f"\n[tokens.{json.dumps(name)}]")
    print(f'role = "member"\nmember = {json.dumps(member)}' if member else 'role = "operator"')
    print(f'sha256 = "{hashlib.sha256(secret.encode()).hexdigest()}"')
