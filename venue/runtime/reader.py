"""The running venue's own reads of the database, kept off the sequencer's thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import InterfaceError, OperationalError

T = TypeVar("T")
_RETRY_S = 0.2


class Reader:
    def __init__(self, database: Engine) -> None:
        self._database = database
        self._threads = ThreadPoolExecutor(2, "reader")

    def read_now(self, query: Callable[[Connection], T]) -> T:
        with self._database.connect() as connection:
            return query(connection)

    async def read(self, query: Callable[[Connection], T]) -> T:
        """Waits out a database that is away."""
        while True:
            try:
                return await asyncio.wrap_future(self._threads.submit(self.read_now, query))
            except (OperationalError, InterfaceError):
                await asyncio.sleep(_RETRY_S)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
