"""Finding the database, connecting to it, and bringing its schema up to date."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import Engine, create_engine, text
from sqlalchemy.exc import DBAPIError

from venue.bundled_files import bundled
from venue.errors import VenueError
from venue.store.postgres import server_settings
from venue.store.postgres.embedded import EmbeddedServer

#: The first half of an advisory lock's key. The second is a partition's number, or this.
LOCK_SPACE = 0x56454E55
SCHEMA_LOCK = -1

#: A server that has vanished must be noticed in seconds. The URL can override each of these.
_DEFAULTS = {
    "application_name": "venue",
    "client_encoding": "UTF8",
    "connect_timeout": "3",
    "keepalives_count": "3",
    "keepalives_idle": "2",
    "keepalives_interval": "1",
    "tcp_user_timeout": "10000",
}


@dataclass(frozen=True)
class Location:
    url: str
    embedded: EmbeddedServer | None = None


@contextmanager
def locate(directory: Path, url: str | None = None) -> Iterator[Location]:
    """The URL given, else VENUE_DATABASE_URL, else the embedded server, kept running."""
    url = url or os.environ.get("VENUE_DATABASE_URL")
    if url:
        yield Location(url)
    else:
        with EmbeddedServer(directory / "data") as server:
            yield Location(server.url, server)


@contextmanager
def open_database(directory: Path, *, url: str | None = None) -> Iterator[Engine]:
    with locate(directory, url) as location:
        database = connect(location.url)
        try:
            migrate(database)
            yield database
        finally:
            database.dispose()


def parameters(url: str) -> dict[str, Any]:
    """libpq's settings for a URL, which may name several hosts or carry SQLAlchemy's driver."""
    try:
        given = conninfo_to_dict(re.sub(r"^postgres(ql)?\+\w+:", "postgresql:", url.strip()))
    except psycopg.ProgrammingError:
        # libpq's own message quotes the URL, password and all.
        raise VenueError(
            "VENUE_DATABASE_URL is not a PostgreSQL URL, like postgresql://user@host:5432/database"
        ) from None
    several = "," in str(given.get("host", ""))
    return _DEFAULTS | ({"target_session_attrs": "read-write"} if several else {}) | given


def open_connection(url: str, autocommit: bool = False, **options: Any) -> psycopg.Connection[Any]:
    """Every connection is made here, so that none depends on how the server is configured."""
    connection = psycopg.connect(**parameters(url), autocommit=True, **options)
    try:
        server_settings.apply(connection)
    except BaseException:
        connection.close()
        raise
    connection.autocommit = autocommit
    return connection


def connect(url: str) -> Engine:
    parameters(url)  # A bad URL is refused now, not at the first query.
    return create_engine(
        "postgresql+psycopg://", creator=lambda: open_connection(url), pool_pre_ping=True
    )


def cause(error: BaseException) -> str:
    """A database error in one line, without the statement or its values."""
    if isinstance(error, DBAPIError) and error.orig is not None:
        error = error.orig
    return str(error).strip().partition("\n")[0]


def migrate(database: Engine) -> None:
    """Applies the migrations that the database lacks. Processes that start together take turns."""
    scripts = bundled("migrations")
    known = sorted(path.name.partition("_")[0] for path in (scripts / "versions").glob("[0-9]*.py"))
    try:
        connection = database.connect()
    except DBAPIError as error:
        raise VenueError(f"cannot reach the database: {cause(error)}") from None
    try:
        with connection, connection.begin():
            if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
                raise VenueError(
                    f"the database's encoding is {encoding}, which cannot hold members' text. "
                    "Make one with CREATE DATABASE venue ENCODING 'UTF8' TEMPLATE template0"
                )
            session = cast("psycopg.Connection[Any]", connection.connection.driver_connection)
            server_settings.check_schema(session)
            connection.execute(text(f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, {SCHEMA_LOCK})"))
            current = None
            if connection.scalar(text("SELECT to_regclass('alembic_version')")):
                current = connection.scalar(text("SELECT version_num FROM alembic_version"))
            if current == known[-1]:
                return
            if current is not None and current not in known:
                raise VenueError(
                    f"the database is at revision {current}, which this release does not know: "
                    "it belongs to a later release or to another program"
                )
            server_settings.check_writable(session)
            # Alembic takes a while to import, and most starts do not need it.
            from alembic import command
            from alembic.config import Config

            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(scripts).replace("%", "%%"))
            command.upgrade(config, "head")
    except (DBAPIError, psycopg.Error) as error:
        raise VenueError(f"cannot set up the database's tables: {cause(error)}") from None
