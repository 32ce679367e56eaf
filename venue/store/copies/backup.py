"""Backup and restore, with PostgreSQL's `pg_dump` and `pg_restore`."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import psycopg
from psycopg.conninfo import make_conninfo

from venue.errors import VenueError
from venue.store.copies.whole_file import written_aside
from venue.store.database import cause, connect, migrate, open_connection, parameters
from venue.store.partitions import restored_ids
from venue.store.postgres import server_settings
from venue.store.postgres.programs import builds, not_found

_Connection = psycopg.Connection[Any]

#: The schemas that hold a venue, as SQL writes their names, and whether each is this one.
_VENUES = """
SELECT relnamespace::regnamespace::text, oid IS NOT DISTINCT FROM to_regclass('operator_requests')
FROM pg_class WHERE relname = 'operator_requests' AND relkind = 'r'
"""
_TABLES_AND_VIEWS = """
SELECT oid, relnamespace::regnamespace::text, oid::regclass::text
FROM pg_class WHERE relkind IN ('r', 'v')
"""


def back_up(url: str, file: Path) -> None:
    """One consistent snapshot, which may be taken while the venue trades.

    It is of the whole database, less the schemas of any other venues.
    """
    with _connected(url) as connection:
        pg_dump = _suited("pg_dump", connection)[0]
        login = _login(url, connection)
        venues = dict(connection.execute(_VENUES).fetchall())
    others = [name for name, is_ours in venues.items() if not is_ours and any(venues.values())]
    with written_aside(file) as aside, aside.open("wb") as output:
        left_out = (f"--exclude-schema={name}" for name in others)
        # The usual level takes twice as long, for a file that is little smaller.
        _run(pg_dump, login, "--format=custom", "--compress=1", *left_out, stdout=output)


def restore(url: str, file: Path) -> None:
    """The venue goes into the schema that the URL leads to, whichever it was backed up from."""
    with _connected(url) as connection:
        server_settings.check_schema(connection)
        server_settings.check_writable(connection)
        if connection.execute("SELECT to_regclass('partitions')").fetchone() != (None,):
            raise VenueError(
                "this database holds a venue's tables. Restore into a new folder or an empty "
                "database, so that nothing is overwritten"
            )
        there_before = {oid for oid, _, _ in connection.execute(_TABLES_AND_VIEWS)}
        try:
            _load(file, url, connection)
        except OSError as error:
            raise VenueError(f"cannot read {file}: {error.strerror}") from None
        venues = dict(connection.execute(_VENUES).fetchall())
        for oid, schema, name in connection.execute(_TABLES_AND_VIEWS):
            if oid not in there_before and schema in venues and name.endswith("partitions"):
                restored_ids.mark(connection, name)
        _move_here(connection, there_before)
    database = connect(url)
    try:
        migrate(database)
    finally:
        database.dispose()


@contextmanager
def _connected(url: str) -> Iterator[_Connection]:
    try:
        connection = open_connection(url, autocommit=True)
    except psycopg.Error as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None
    try:
        with connection:
            yield connection
    except psycopg.Error as error:
        raise VenueError(f"cannot use the database: {cause(error)}") from None


def _load(file: Path, url: str, connection: _Connection) -> None:
    pg_restore, contents = _reader(file, _suited("pg_restore", connection))
    # A schema that is there already is not made again.
    schemas = connection.execute("SELECT nspname FROM pg_namespace")
    made = [f" SCHEMA - {name} ".encode() for (name,) in schemas]
    with file.open("rb") as backup, tempfile.NamedTemporaryFile() as wanted:
        wanted.writelines(entry for entry in contents if not any(it in entry for it in made))
        wanted.flush()
        options = ("--single-transaction", "--no-owner", "--no-privileges", "--use-list")
        _run(pg_restore, _login(url, connection), *options, wanted.name, stdin=backup)


def _move_here(connection: _Connection, there_before: set[int]) -> None:
    venues = dict(connection.execute(_VENUES).fetchall())
    if any(venues.values()):
        return
    restored = [
        (schema, name)
        for oid, schema, name in connection.execute(_TABLES_AND_VIEWS)
        if oid not in there_before and schema in venues
    ]
    if len(sources := sorted({schema for schema, _ in restored})) > 1:
        raise VenueError(
            f"the backup held several venues, now restored in the schemas {', '.join(sources)}. "
            "Choose one by adding options=-csearch_path=NAME to the database's URL"
        )
    ((here,),) = connection.execute("SELECT quote_ident(current_schema())").fetchall()
    with connection.transaction():
        for _, name in restored:
            connection.execute(f"ALTER TABLE {name} SET SCHEMA {here}")


def _suited(name: str, connection: _Connection) -> list[Path]:
    """The copies of a program that are no older than the server, the nearest first.

    An older one refuses the server, and a newer one may write SQL that the server does not know.
    The bundled one has no TLS, so it is never used for a server that the venue reaches with TLS.
    """
    major, tls = connection.info.server_version // 10_000, connection.pgconn.ssl_in_use
    suited = [it for it in builds(name) if it.major >= major and not (tls and it.is_bundled)]
    if not suited:
        built = ", built with TLS" if tls else ""
        raise not_found(f"this database needs {name} from PostgreSQL {major} or later{built}")
    return [build.folder / name for build in sorted(suited, key=lambda build: build.major)]


def _reader(file: Path, programs: list[Path]) -> tuple[Path, list[bytes]]:
    """The first pg_restore that knows the file's format, and its list of the contents."""
    for program in programs:
        with file.open("rb") as backup:
            listed = subprocess.run([program, "--list"], stdin=backup, capture_output=True)
        if listed.returncode == 0:
            return program, listed.stdout.splitlines(keepends=True)
    raise VenueError(_why(program, listed))


def _login(url: str, connection: _Connection) -> dict[str, Any]:
    login = parameters(url)
    if needed := server_settings.program_options(connection):
        login["options"] = f"{connection.info.options} {needed}".strip()
    return login


def _run(
    program: Path,
    login: dict[str, Any],
    *options: str,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | None = None,
) -> None:
    # Anyone on the machine can read a command line.
    password = {"PGPASSWORD": login["password"]} if "password" in login else {}
    public = make_conninfo(**{key: value for key, value in login.items() if key != "password"})
    done = subprocess.run(
        [program, "--no-password", f"--dbname={public}", *options],
        stdin=stdin,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | password,
    )
    if done.returncode:
        said = _why(program, done)
        if "unrecognized configuration parameter" in said:
            said += f"\n{program} is too new for this server. Restore into a server of its version"
        raise VenueError(said)


def _why(program: Path, done: subprocess.CompletedProcess[bytes]) -> str:
    """A program that a signal ends, as at a limit on a file's size, says nothing itself."""
    if done.returncode < 0:
        return f"{program.name} was stopped: {signal.strsignal(-done.returncode)}"
    said = done.stderr.decode(errors="replace").strip()
    return said or f"{program.name} failed with status {done.returncode}"
