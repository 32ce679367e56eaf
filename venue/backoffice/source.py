"""The database that a command reads, and how to tell its user which one that was."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Engine

from venue.backoffice.queries.members import known_members, unknown_member
from venue.backoffice.reader import reading, replica
from venue.config import load_settings, resolve_directory
from venue.errors import VenueError
from venue.folders import sandbox_directory
from venue.store.database import locate, open_database
from venue.store.reading.trade_dates import TradeDates, trade_dates

#: Whoever runs a command can wait for a long query, and can stop it.
TIMEOUT_S = 3600


class Source(NamedTuple):
    database: Engine
    directory: Path
    url: str

    @property
    def where(self) -> str:
        """A sentence. It leaves out a URL, which may hold a password."""
        for name in ("VENUE_REPLICA_URL", "VENUE_DATABASE_URL"):
            if os.environ.get(name):
                return f"Looked in the database that {name} names."
        if self.directory == sandbox_directory():
            return (
                f"Looked in the built-in sandbox, {self.directory}. "
                "For another venue, give its folder with --dir."
            )
        return f"Looked in {self.directory / 'data'}."

    def dates(self) -> TradeDates:
        with reading(self.database, TIMEOUT_S) as connection:
            return trade_dates(connection)

    def check_member(self, name: str) -> None:
        with reading(self.database, TIMEOUT_S) as connection:
            known = known_members(connection)
        if name not in known:
            # The records can be read without the settings, which add those yet to log on.
            with suppress(VenueError):
                known.update(load_settings(self.directory).market.members)
        if problem := unknown_member(name, known):
            raise VenueError(f"--member: {problem}\n{self.where}")


@contextmanager
def open_source(given: Path | None) -> Iterator[Source]:
    """The replica if there is one, else the venue's own database."""
    directory = resolve_directory(given)
    if database := replica():
        try:
            yield Source(database, directory, os.environ["VENUE_REPLICA_URL"])
        finally:
            database.dispose()
    else:
        with locate(directory) as found, open_database(directory, url=found.url) as database:
            yield Source(database, directory, found.url)
