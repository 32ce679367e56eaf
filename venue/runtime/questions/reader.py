"""The running venue's own reads of the database, kept off the sequencer's thread."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import TypeVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import InterfaceError, OperationalError

from venue.model.status import VenueStatus
from venue.store.database import cause
from venue.store.writing.watchdog import Watchdog

log = logging.getLogger(__name__)

T = TypeVar("T")
#: How long a member's question may take, from asking to answer.
LOOKUP_S_MAX = 15.0
_RETRY_S = 0.2


class Reader:
    def __init__(
        self, database: Engine, status: VenueStatus | None = None, watchdog: Watchdog | None = None
    ) -> None:
        self._database = database
        self._status = status or VenueStatus()
        self._watchdog = watchdog
        self._failing = 0
        self._threads = ThreadPoolExecutor(2, "reader")
        # Members' questions have threads of their own, so that they never hold up a resend.
        self._lookup_threads = ThreadPoolExecutor(2, "lookup")

    def read_now(self, query: Callable[[Connection], T]) -> T:
        watch = self._watchdog and self._watchdog.watching("a read", may_be_long=True)
        with watch or nullcontext(), self._database.connect() as connection:
            return query(connection)

    async def read(self, query: Callable[[Connection], T]) -> T:
        """For what the venue cannot do without. Waits out a database that is away, and says so."""
        has_failed = False
        try:
            while True:
                try:
                    return await asyncio.wrap_future(self._threads.submit(self.read_now, query))
                except (OperationalError, InterfaceError) as error:
                    if not self._failing:
                        log.error(
                            "cannot read the database, and will keep trying: %s", cause(error)
                        )
                    if not has_failed:
                        has_failed = True
                        self._count_failing(1)
                    await asyncio.sleep(_RETRY_S)
        finally:
            if has_failed:
                self._count_failing(-1)

    async def look_up(self, query: Callable[[Connection], T]) -> T:
        """For a member's question. It is tried once, and raises TimeoutError if it is too slow."""

        def limited() -> T:
            with self._database.connect() as connection:
                limit = round(LOOKUP_S_MAX * 1000)
                connection.exec_driver_sql(f"SET LOCAL statement_timeout = {limit}")
                return query(connection)

        async with asyncio.timeout(LOOKUP_S_MAX):
            return await asyncio.wrap_future(self._lookup_threads.submit(limited))

    def close(self) -> None:
        for threads in (self._threads, self._lookup_threads):
            threads.shutdown(wait=False, cancel_futures=True)

    def _count_failing(self, change: int) -> None:
        self._failing += change
        self._status.reads_failing = self._failing > 0
