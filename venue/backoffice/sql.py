"""Users' own SQL on the views: one query, or PostgreSQL's shell.

Both are read-only and take the role that sees only the views. That guards against a slip. It is
no lock, since whoever runs the command owns the database.
"""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

import psycopg
from psycopg.conninfo import make_conninfo

from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.source import Source
from venue.errors import VenueError
from venue.model.text import readable
from venue.store.database import cause, parameters
from venue.store.postgres.programs import builds, not_found

_ROLE = "venue_reader"
_MAY_TAKE_ROLE = "SELECT pg_has_role(to_regrole(%s), 'MEMBER')"
_VIEWS = "SELECT viewname FROM pg_views WHERE schemaname = current_schema ORDER BY 1"
#: By the name of PostgreSQL's type. Any other is text.
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("int2", "int4", "int8"), "count"),
    **dict.fromkeys(("numeric", "float4", "float8"), "price"),
    "bool": "flag",
    "timestamptz": "time",
}


def answer(source: Source, query: str) -> tuple[dict[str, Kind], list[Row]]:
    """The columns and rows of the query's last statement, with values as the API gives them."""
    with _connection(source) as connection:
        views = ", ".join(name for (name,) in connection.execute(_VIEWS))
        for name, value in _settings(connection).items():
            connection.execute("SELECT set_config(%s, %s, false)", (name, value))
        try:
            cursor = connection.execute(query.encode(errors="surrogateescape"))
            while cursor.nextset():
                pass
            if cursor.description is None:
                raise VenueError("the statement gives no rows; write a SELECT")
            kinds = _kinds(cursor.description)
            return kinds, [
                dict(zip(kinds, map(_shown, kinds.values(), row), strict=True)) for row in cursor
            ]
        except (psycopg.errors.UndefinedTable, psycopg.errors.InsufficientPrivilege) as error:
            raise VenueError(
                f"{cause(error)}; the views, which can only be read, are {views}"
            ) from None
        except psycopg.Error as error:
            raise VenueError(
                " ".join(filter(None, (f"{cause(error)}.", error.diag.message_hint)))
            ) from None


def shell(source: Source) -> int:
    """Runs psql until its user leaves, and gives its exit status."""
    build = next(builds("psql"), None)
    if build is None:
        raise not_found("with no query, `venue sql` needs PostgreSQL's psql")
    with _connection(source) as connection:
        settings = [f"-c {name}={value}" for name, value in _settings(connection).items()]
    address = parameters(source.url)
    password = address.pop("password", None)
    address["options"] = " ".join([address.get("options", ""), *settings]).strip()
    command = [str(build.folder / "psql"), "--set=ON_ERROR_STOP=1", make_conninfo(**address)]
    # Ctrl-C is for psql's query, and must not stop the server under it.
    handler = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        # Anyone on the machine can read a command line, so the password is not in it.
        secret = {"PGPASSWORD": password} if password else {}
        return subprocess.run(command, env=os.environ | secret).returncode
    finally:
        signal.signal(signal.SIGINT, handler)


@contextmanager
def _connection(source: Source) -> Iterator[psycopg.Connection[Any]]:
    try:
        with psycopg.connect(**parameters(source.url), autocommit=True) as connection:
            yield connection
    except psycopg.OperationalError as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None


def _settings(connection: psycopg.Connection[Any]) -> dict[str, str]:
    settings = {"default_transaction_read_only": "on", "timezone": "America/New_York"}
    may = connection.execute(_MAY_TAKE_ROLE, (_ROLE,)).fetchone() == (True,)
    return settings | ({"role": _ROLE} if may else {})


def _kinds(columns: list[psycopg.Column]) -> dict[str, Kind]:
    kinds: dict[str, Kind] = {}
    for number, column in enumerate(columns, 1):
        name = f"{column.name}_{number}" if column.name in kinds else column.name
        kind = _KINDS.get(column.type_display.partition("(")[0], "text")
        kinds[name] = "id" if kind == "count" and name.endswith("_id") else kind
    return kinds


def _shown(kind: Kind, value: Any) -> Any:
    if value is None or kind in ("count", "flag"):
        return value
    if kind == "time" and isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    return readable(str(value))
