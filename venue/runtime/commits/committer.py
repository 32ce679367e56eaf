"""Commit before report: output is held until the batch that caused it is in PostgreSQL.

One batch is being committed while the next is being filled.
"""

import asyncio
import time
from bisect import bisect_left
from collections.abc import Callable
from concurrent.futures import Future
from copy import copy
from dataclasses import dataclass, field

from venue.gate.output import Item, Output
from venue.gate.session import Session
from venue.model.state import Counters
from venue.model.status import LATENCY_BOUNDS_S, VenueStatus
from venue.runtime.processes.turns import turn
from venue.store.reading import messages
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder
from venue.store.writing.writer import Writer

#: With this many commands waiting for their commit, the venue stops reading.
UNCOMMITTED_MAX = 4000


@dataclass(slots=True)
class _Batch:
    commands: int = 0
    #: When each command began to run, in order.
    began_s: list[float] = field(default_factory=list)
    output: list[tuple[Output, Item]] = field(default_factory=list)
    waiters: list[asyncio.Future[None]] = field(default_factory=list)


class Committer:
    def __init__(
        self, writer: Writer, recorder: Recorder, counters: Counters, status: VenueStatus
    ) -> None:
        self.counters = counters
        #: Runs just before each batch is closed.
        self.before_sealing: Callable[[], None] = lambda: None
        self._writer = writer
        self._recorder = recorder
        self._status = status
        self._loop = asyncio.get_running_loop()
        self._sessions: set[Session] = set()
        self._filling = _Batch()
        self._committing: tuple[Future[None], _Batch] | None = None
        self._scheduled = self._abandoned = False
        self._sealed_journal_id = recorder.journal_id

    @property
    def term(self) -> int:
        return self._writer.term

    @property
    def is_full(self) -> bool:
        return self._recorder.journal_id - self._sealed_journal_id >= UNCOMMITTED_MAX

    def changed(self, session: Session) -> None:
        self._sessions.add(session)
        if not self._scheduled:
            self.schedule()

    def ran(self, began_s: float) -> None:
        self._filling.began_s.append(began_s)
        if not self._scheduled:
            self.schedule()

    def schedule(self) -> None:
        if not self._scheduled:
            self._scheduled = True
            if self._committing is None:
                self._loop.call_soon(self._seal)

    async def committed(self) -> None:
        """Waits until everything so far is committed."""
        if self._scheduled:
            waiters = self._filling.waiters
        elif self._committing is not None:
            waiters = self._committing[1].waiters
        else:
            return
        waiter = self._loop.create_future()
        waiters.append(waiter)
        await waiter

    def commit_now(self) -> None:
        """As `committed`, but nothing else runs meanwhile, so the database matches the engine."""
        while not self._abandoned and (self._committing is not None or self._scheduled):
            self._seal()
            if self._committing is not None:
                done = self._committing[0]
                done.result()
                self._release(done)

    def abandon(self) -> None:
        """Commits nothing more."""
        self._abandoned = True

    def _seal(self) -> None:
        if self._committing is not None or not self._scheduled or self._abandoned:
            return
        began_s = time.monotonic()
        self.before_sealing()
        sealed, self._filling = self._filling, _Batch()
        recorder = self._recorder
        for session in self._sessions:
            self._take(session, sealed)
        self._sessions.clear()
        self._scheduled = False
        sealed.commands = recorder.journal_id - self._sealed_journal_id
        self._sealed_journal_id = recorder.journal_id
        self._status.uncommitted = sealed.commands
        done = self._writer.commit(recorder.take(), recorder.journal_id, copy(self.counters))
        self._committing = (done, sealed)
        done.add_done_callback(self._on_writer_thread)
        turn.note("market data and framing", began_s)

    def _take(self, session: Session, sealed: _Batch) -> None:
        recorder, settings, marks = self._recorder, session.settings, session.stream.marks
        reports, base, output = session.take()
        sealed.output += output
        if reports:
            last_position, _ = reports[-1]
            row = batch.OUTBOX.row(
                partition=recorder.partition,
                session=session.name,
                position=last_position,
                journal_id=recorder.journal_id,
                base=base,
                messages=messages.pack(reports),
            )
            recorder.writes.append((batch.OUTBOX, row))
        row = batch.SESSION.row(
            partition=recorder.partition,
            session=session.name,
            member=settings.member,
            role=settings.role,
            begin_string=settings.begin_string,
            logged_on=session.logged_on,
            next_inbound=session.next_inbound,
            position=marks.position,
            base=marks.base,
            delivered=marks.delivered,
            last_report=marks.last_report,
            held_first=marks.held_first,
            held_last=marks.held_last,
            logged_on_at=session.logged_on_at,
            session_id=settings.session_id,
        )
        recorder.writes.append((batch.SESSION, row))

    def _on_writer_thread(self, done: Future[None]) -> None:
        # A failed commit releases nothing. The writer's `broken` then stops the venue.
        if done.exception() is None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._release, done)

    def _release(self, done: Future[None]) -> None:
        if self._committing is None or self._committing[0] is not done:
            return
        sealed, self._committing = self._committing[1], None
        self._status.uncommitted = 0
        for output, item in sealed.output:
            output.put(item)
        self._count_latencies(sealed.began_s)
        for waiter in sealed.waiters:
            if not waiter.done():
                waiter.set_result(None)
        self._seal()

    def _count_latencies(self, began_s: list[float]) -> None:
        status, now_s, count = self._status, time.monotonic(), len(began_s)
        for bucket, bound_s in enumerate(LATENCY_BOUNDS_S):
            status.latency_counts[bucket] += count - bisect_left(began_s, now_s - bound_s)
        status.latency_seconds_total += count * now_s - sum(began_s)
