"""Read-only, time-limited transactions, and what their failures mean to a user."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from psycopg import errors
from sqlalchemy import Connection, Engine, exc, text

from venue.backoffice.errors import Refusal, Unavailable
from venue.errors import VenueError
from venue.store.database import connect

STATEMENT_TIMEOUT_S = 15
#: However many people ask at once, this many queries at most compete with the venue's commits.
QUERIES_MAX = 4
_turns = threading.BoundedSemaphore(QUERIES_MAX)

# One core a query leaves the rest to trading. Plans are made for the values given, since a
# busy member and a quiet one are best found by different indexes.
_LIMITS = text("""
    SELECT set_config('statement_timeout', :timeout, true),
           set_config('max_parallel_workers_per_gather', '0', true),
           set_config('plan_cache_mode', 'force_custom_plan', true),
           set_config('work_mem', '32MB', true),
           set_config('jit', 'off', true)
""")


def replica() -> Engine | None:
    """The server in VENUE_REPLICA_URL, if that is set."""
    url = os.environ.get("VENUE_REPLICA_URL")
    try:
        return connect(url) if url else None
    except VenueError as error:
        raise VenueError(str(error).replace("VENUE_DATABASE_URL", "VENUE_REPLICA_URL")) from None


@contextmanager
def reading(database: Engine, timeout_s: float = STATEMENT_TIMEOUT_S) -> Iterator[Connection]:
    """One snapshot. Keep it short: while it lasts, PostgreSQL cannot clear away old rows."""
    with _turn(timeout_s), explained(), database.connect() as connection:
        connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
        connection.execute(_LIMITS, {"timeout": f"{round(timeout_s * 1000)}ms"})
        yield connection


@contextmanager
def _turn(wait_s: float) -> Iterator[None]:
    if not _turns.acquire(timeout=wait_s):
        raise Unavailable("the back office is busy; try again shortly")
    try:
        yield
    finally:
        _turns.release()


@contextmanager
def explained() -> Iterator[None]:
    """Turns the database's troubles into `Unavailable`, with no address or SQL in the text."""
    try:
        yield
    except exc.DBAPIError as error:
        if isinstance(error.orig, errors.QueryCanceled):
            raise Unavailable("the query took too long; narrow it with a date or member") from None
        if isinstance(error.orig, errors.UndefinedTable):
            raise Unavailable("the venue has not yet run on this database") from None
        if isinstance(error.orig, errors.ReadOnlySqlTransaction):
            raise Unavailable("the database is read-only just now") from None
        if isinstance(error, exc.DataError):
            raise Refusal("a value in the request is out of the database's range") from None
        if isinstance(error, exc.OperationalError | exc.InterfaceError):
            raise Unavailable("the database cannot be reached; try again shortly") from None
        raise
