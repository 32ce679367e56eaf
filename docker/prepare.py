"""Gives a container its settings: the sandbox's, with a new secret for everyone who connects.

    python prepare.py DIR [--partitions]

A container must listen beyond loopback, so every session needs a password and the back office a
token. They are written to DIR/credentials.txt. Settings that are already there are left alone.
"""

import argparse
import hashlib
import os
import re
import secrets
from pathlib import Path

from argon2 import PasswordHasher

from venue.bundled_files import bundled

PARTITIONS = """
[partitions.east]
classes = ["XYZ"]
port = 9881
http_port = 8780
host = "east"

[partitions.west]
classes = ["ABC", "QRS"]
port = 9882
http_port = 8780
host = "west"
"""


def prepare(directory: Path, partitions: bool) -> None:
    credentials = {"operator token": (token := secrets.token_urlsafe(32))}

    def with_password(line: re.Match[str]) -> str:
        credentials[f"{line[1]} password"] = password = secrets.token_urlsafe(18)
        return f"{line[0]}\nPasswordHash={PasswordHasher().hash(password)}"

    sessions = bundled("sessions.cfg").read_text()
    sessions = sessions.replace("#SocketAcceptHost=127.0.0.1", "SocketAcceptHost=0.0.0.0")
    sessions = re.sub(r"^TargetCompID=(.+)$", with_password, sessions, flags=re.MULTILINE)
    market = bundled("venue.toml").read_text()
    market = market.replace('# http_host = "127.0.0.1"', 'http_host = "0.0.0.0"')
    digest = hashlib.sha256(token.encode()).hexdigest()
    market += f'\n[tokens.operator]\nrole = "operator"\nsha256 = "{digest}"\n'

    os.umask(0o077)
    lines = (f"{owner}: {secret}\n" for owner, secret in credentials.items())
    (directory / "credentials.txt").write_text("".join(lines))
    (directory / "series.csv").write_text(bundled("series.csv").read_text())
    (directory / "venue.toml").write_text(market + (PARTITIONS if partitions else ""))
    # Last, as its presence marks the folder as prepared.
    (directory / "sessions.cfg").write_text(sessions)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("directory", type=Path)
    parser.add_argument("--partitions", action="store_true")
    arguments = parser.parse_args()
    if not (arguments.directory / "sessions.cfg").exists():
        prepare(arguments.directory, arguments.partitions)
        print(f"Passwords and a token are in {arguments.directory / 'credentials.txt'}")
