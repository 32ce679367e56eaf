"""The thread that commits, one batch at a time, for as long as it takes."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import nullcontext, suppress
from functools import partial

import psycopg

from venue.errors import VenueError
from venue.model.state import Counters
from venue.model.status import VenueStatus
from venue.store.database import Location, cause
from venue.store.partitions.lease import Lease
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write
from venue.store.writing.watchdog import Watchdog

log = logging.getLogger(__name__)

BEAT_S = 0.5
SLOW_S = 0.1
_RETRY_S = 0.1


class BatchRefusedError(VenueError):
    """The database is there and will not take these rows, so trying again is no use."""

    def __init__(self, reason: str, journal: list[Row]) -> None:
        super().__init__(f"the database refused a batch: {reason}")
        self.journal = journal


class Writer:
    def __init__(
        self,
        lease: Lease,
        location: Location,
        status: VenueStatus,
        watchdog: Watchdog | None = None,
    ) -> None:
        self._lease = lease
        self._location = location
        self._status = status
        self._watching = watchdog.watching if watchdog else nullcontext
        self._jobs: queue.SimpleQueue[tuple[Callable[[], None], Future[None]] | None]
        self._jobs = queue.SimpleQueue()
        self._closing = threading.Event()
        #: Fails, with the reason, when this process can commit no more.
        self.broken: Future[None] = Future()
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)
        self._thread.start()

    @property
    def term(self) -> int:
        return self._lease.term

    def commit(
        self, writes: list[tuple[Write, Row]], journal_id: int, counters: Counters
    ) -> Future[None]:
        done: Future[None] = Future()
        try:
            work = partial(self._commit, batch.Statements(writes), journal_id, counters)
        except Exception as error:
            self._fail(done, error)
        else:
            self._jobs.put((work, done))
        return done

    def close(self) -> None:
        self._closing.set()
        self._jobs.put(None)
        self._thread.join(timeout=5)

    def _run(self) -> None:
        while True:
            try:
                job = self._jobs.get(timeout=BEAT_S)
            except queue.Empty:
                job = (self._lease.beat, Future())
            if job is None:
                return
            work, done = job
            try:
                if self.broken.done():
                    self.broken.result()
                self._persist(work)
            except Exception as error:
                self._fail(done, error)
            else:
                done.set_result(None)

    def _fail(self, done: Future[None], error: Exception) -> None:
        with suppress(InvalidStateError):
            self.broken.set_exception(error)
        done.set_exception(error)

    def _commit(self, writes: batch.Statements, journal_id: int, counters: Counters) -> None:
        started = time.perf_counter()
        try:
            spent = self._lease.commit(journal_id, counters, writes)
        except (psycopg.DataError, psycopg.IntegrityError) as error:
            raise BatchRefusedError(cause(error), writes.journal) from error
        status, rows = self._status, writes.row_counts
        status.commits_total += 1
        status.commit_seconds_total += time.perf_counter() - started
        status.commands_total += rows[batch.JOURNAL]
        status.trades_total += rows[batch.TRADE]
        status.rejects_total += rows[batch.REJECT]
        status.auctions_total += rows[batch.AUCTION]
        if sum(spent) > SLOW_S:
            log.warning(
                "a commit of %d commands took %.0f ms: %.0f ms to prepare its %d rows, %.0f ms for "
                "PostgreSQL to write them, and %.0f ms for its disk, any replica and the answer",
                rows[batch.JOURNAL],
                sum(spent) * 1000,
                spent.preparing_s * 1000,
                rows.total(),
                spent.running_s * 1000,
                spent.syncing_s * 1000,
            )

    def _persist(self, work: Callable[[], None]) -> None:
        while True:
            try:
                with self._watching("a commit"):
                    work()
                break
            except psycopg.Error as error:
                self._lease.close()
                if self._status.database_up:
                    self._status.database_up = False
                    log.error(
                        "the database is unavailable; nothing is reported until it is back: %s",
                        cause(error),
                    )
            if self._closing.wait(_RETRY_S):
                raise VenueError("stopped while the database was unavailable")
            if self._location.embedded is not None:
                with suppress(VenueError, OSError):
                    self._location.embedded.ensure_running()
        if not self._status.database_up:
            self._status.database_up = True
            log.warning("the database is back")
