"""Backup and restore, with PostgreSQL's `pg_dump` and `pg_restore`."""

import os
import subprocess
from pathlib import Path
from typing import IO

import psycopg
from psycopg.conninfo import make_conninfo
from sqlalchemy import inspect
from sqlalchemy.exc import DBAPIError

from venue.errors import VenueError
from venue.store.database import cause, connect, migrate, parameters
from venue.store.programs import builds, not_found


def back_up(url: str, file: Path) -> None:
    """One consistent snapshot, which may be taken while the venue trades."""
    pg_dump = _suited("pg_dump", url)[0]
    try:
        descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except OSError as error:
        raise VenueError(f"cannot create {file}: {error.strerror}") from None
    try:
        with open(descriptor, "wb") as output:
            _run(pg_dump, url, "--format=custom", stdout=output)
            os.fsync(descriptor)
    except BaseException:
        file.unlink()
        raise


def restore(url: str, file: Path) -> None:
    database = connect(url)
    try:
        if "partitions" in inspect(database).get_table_names():
            raise VenueError(
                "this database holds a venue's tables. Restore into a new folder or an empty "
                "database, so that nothing is overwritten"
            )
        pg_restore = _reader(file, _suited("pg_restore", url))
        with file.open("rb") as backup:
            options = ("--single-transaction", "--no-owner", "--no-privileges")
            _run(pg_restore, url, *options, stdin=backup)
        migrate(database)
    except DBAPIError as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None
    except OSError as error:
        raise VenueError(f"cannot read {file}: {error.strerror}") from None
    finally:
        database.dispose()


def _suited(name: str, url: str) -> list[Path]:
    """The copies of a program that are no older than the server, the nearest first.

    An older one refuses the server, and a newer one may write SQL that the server does not know.
    """
    try:
        with psycopg.connect(**parameters(url)) as connection:
            major = connection.info.server_version // 10_000
    except psycopg.Error as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None
    suited = [build for build in builds(name) if build.major >= major]
    if not suited:
        raise not_found(f"this database needs {name} from PostgreSQL {major} or later")
    return [build.folder / name for build in sorted(suited, key=lambda build: build.major)]


def _reader(file: Path, programs: list[Path]) -> Path:
    """The first pg_restore that knows the file's format, else the newest, which will say why."""
    for program in programs[:-1]:
        with file.open("rb") as backup:
            listed = subprocess.run([program, "--list"], stdin=backup, capture_output=True)
        if listed.returncode == 0:
            return program
    return programs[-1]


def _run(
    program: Path,
    url: str,
    *options: str,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | None = None,
) -> None:
    settings = parameters(url)
    # Anyone on the machine can read a command line.
    password = {"PGPASSWORD": settings.pop("password")} if "password" in settings else {}
    done = subprocess.run(
        [program, "--no-password", f"--dbname={make_conninfo(**settings)}", *options],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | password,
    )
    if done.returncode:
        raise VenueError(done.stderr.decode(errors="replace").strip())
