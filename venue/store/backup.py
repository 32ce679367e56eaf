"""Backup and restore, with the `pg_dump` and `pg_restore` that come with the venue."""

import os
import subprocess
from pathlib import Path
from typing import IO

from psycopg.conninfo import make_conninfo
from sqlalchemy import inspect
from sqlalchemy.exc import DBAPIError

from venue.errors import VenueError
from venue.store.database import cause, connect, migrate, parameters
from venue.store.embedded import program


def back_up(url: str, file: Path) -> None:
    """One consistent snapshot, which may be taken while the venue trades."""
    try:
        descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except OSError as error:
        raise VenueError(f"cannot create {file}: {error.strerror}") from None
    try:
        with open(descriptor, "wb") as output:
            _run("pg_dump", url, "--format=custom", stdout=output)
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
        with file.open("rb") as backup:
            options = ("--single-transaction", "--no-owner", "--no-privileges")
            _run("pg_restore", url, *options, stdin=backup)
        migrate(database)
    except DBAPIError as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None
    except OSError as error:
        raise VenueError(f"cannot read {file}: {error.strerror}") from None
    finally:
        database.dispose()


def _run(
    name: str,
    url: str,
    *options: str,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | None = None,
) -> None:
    settings = parameters(url)
    # Anyone on the machine can read a command line.
    password = {"PGPASSWORD": settings.pop("password")} if "password" in settings else {}
    done = subprocess.run(
        [program(name), "--no-password", f"--dbname={make_conninfo(**settings)}", *options],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | password,
    )
    if done.returncode:
        raise VenueError(done.stderr.decode(errors="replace").strip())
