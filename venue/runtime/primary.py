"""The venue while it holds its partition: recovered, trading, and then stopped in good order."""

import asyncio
import logging
import socket
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AsyncExitStack, closing, nullcontext
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from math import ceil
from typing import Any

from sqlalchemy import Connection, Row

from venue.clearing.expiry import settlement
from venue.config import Settings, load_settings
from venue.engine import Engine
from venue.errors import VenueError
from venue.gate.acceptor import Acceptor
from venue.gate.gate import TICK_S, Gate
from venue.model.commands import Disconnect, Interrupt
from venue.model.house import with_house
from venue.model.market import Market
from venue.model.state import EngineState
from venue.model.status import VenueStatus
from venue.nos import SimulatedNos
from venue.operations.call import Call
from venue.runtime.commits.committer import Committer
from venue.runtime.commits.live_books import BOOKS_PER_S, LiveBooks
from venue.runtime.commits.message_keeper import MessageKeeper
from venue.runtime.commits.poison import Fingerprint
from venue.runtime.hours import Schedule
from venue.runtime.invented_prices import (
    InventedPrices,
    forget_invented,
    store_forgotten,
)
from venue.runtime.price_sources import FEED_WAIT_S, load_sources
from venue.runtime.processes import process
from venue.runtime.questions.operators import Operators
from venue.runtime.questions.reader import Reader
from venue.runtime.reactions.reactor import Reactor
from venue.runtime.recovery.order_envelopes import enveloped_orders
from venue.runtime.recovery.overdue_expiries import overdue_settlements
from venue.runtime.recovery.roster import check_names, resume_sessions, stored_sessions
from venue.runtime.reloading import unlisted
from venue.runtime.reloading.held_series import class_rows, with_held_series
from venue.runtime.reloading.reload import Reloader
from venue.runtime.sequencer import Sequencer, clock_ns
from venue.runtime.simulation import Play, Simulation
from venue.sim import Playback, Simulator, with_simulated_members
from venue.store.formats.session_messages import last_numbers
from venue.store.reading import messages
from venue.store.reading.recovery import load_partition, load_without_clordids
from venue.store.reading.used_clordids import load_clordids
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder
from venue.store.writing.writer import Writer

log = logging.getLogger(__name__)

_STOP_WAIT_S = 10.0
_AFTER_FAULT_S = 5.0
_PIECE_S = 0.02


@dataclass(frozen=True)
class Options:
    simulate: bool = False
    seed: int = 1
    cancel_unlisted: bool = False
    #: Reads the settings again, as they were read at the start.
    read_settings: Callable[[], Settings] | None = None
    first_date: date | None = None
    #: It may be emptied, and its simulated market stands still, so that tests repeat exactly.
    is_temporary: bool = False
    play: Play | None = None

    def listing(self, settings: Settings) -> Settings:
        """With what a played file lists."""
        if self.play is None:
            return settings
        return replace(settings, market=self.play.recording.listed_in(settings.market))

    def reread(self, old: Settings) -> Settings:
        if self.read_settings is not None:
            return self.read_settings()
        return load_settings(old.directory).for_partition(old.partition)


@dataclass(frozen=True)
class Reset:
    """An operator's request to start afresh. The primary that follows it gives the answer."""

    request_id: int
    settings: Settings
    #: To the options that the venue was started with.
    changes: Mapping[str, Any]


class Primary:
    _sequencer: Sequencer
    _committer: Committer
    _recorder: Recorder
    _gate: Gate
    _keeper: MessageKeeper
    _invented: InventedPrices
    _recovered_id: int
    reloader: Reloader
    reactor: Reactor
    simulation: Simulation

    def __init__(
        self,
        settings: Settings,
        options: Options,
        partition: int,
        writer: Writer,
        reader: Reader,
        status: VenueStatus,
        on_reload: Callable[[Settings, list[socket.socket]], None] = lambda *_: None,
    ) -> None:
        self._on_reload = on_reload
        self._settings = settings
        self._options = options
        self._partition = partition
        self._writer = writer
        self._reader = reader
        self._status = status
        self._market = self._market_of(settings)
        self.schedule = Schedule.of(settings.market, options.first_date)
        self.simulator: Simulator | None = None
        status.play = None
        if options.simulate:
            play, opens_after = options.play, self.schedule.opens_after
            playback = Playback(play.recording, play.speed, opens_after) if play else None
            self.simulator = Simulator(self._market, options.seed, options.is_temporary, playback)
        self._reset: asyncio.Future[Reset] = asyncio.get_running_loop().create_future()
        self._books = LiveBooks()

    def _market_of(self, settings: Settings) -> Market:
        market = with_house(settings.market)
        return with_simulated_members(market) if self._options.simulate else market

    def _reloaded(self, settings: Settings, listeners: list[socket.socket]) -> None:
        self._settings = settings
        self.schedule = Schedule.of(settings.market, self._options.first_date)
        self.reactor.adopt(settings)
        self._on_reload(settings, listeners)

    def settle(self, underlying: str, expiry: date, price_e4: int) -> None:
        self._recorder.writes.append(settlement(underlying, expiry, price_e4, True, clock_ns()))

    async def reset(self, request_id: int, changes: Mapping[str, Any]) -> None:
        """Returns only in the primary that has taken this one's place."""
        if not self._options.is_temporary:
            raise VenueError("only a temporary venue can be reset; start one with --temporary")
        if self._follows is None or self._follows.request_id != request_id:
            self._reset.set_result(Reset(request_id, self._options.reread(self._settings), changes))
            await asyncio.Event().wait()

    async def run(
        self,
        listeners: Sequence[socket.socket],
        stop: asyncio.Future[None],
        on_ready: Callable[[], None],
        poisoned: Collection[Fingerprint],
        follows: Reset | None = None,
    ) -> Reset | None:
        """Serves until `stop` is done, or a reset is asked for. Raises if it can commit no more."""
        self._follows = follows
        async with AsyncExitStack() as stack:
            acceptor = stack.enter_context(closing(Acceptor(self._settings.sessions)))
            # What a reset builds does not last, and must be collected after the next one.
            with nullcontext() if follows else process.building_to_last():
                await self._recover(acceptor, poisoned)
            stack.callback(self._sequencer.close)
            stack.callback(self.reactor.close)
            stack.push_async_callback(self._gate.close)
            stack.callback(self._committer.abandon)
            life = asyncio.create_task(self._live(listeners, stop, on_ready))
            broken = asyncio.wrap_future(self._writer.broken)
            ends: list[asyncio.Future[Any]] = [life, broken, self._sequencer.broken, self._reset]
            try:
                done, _ = await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            finally:
                life.cancel()
                await asyncio.wait([life])
            for ended in done:
                ended.result()
        return self._reset.result() if self._reset.done() else None

    async def _live(
        self,
        listeners: Sequence[socket.socket],
        stop: asyncio.Future[None],
        on_ready: Callable[[], None],
    ) -> None:
        operators = Operators(self._sequencer, self._committer, self._recorder, self._reader, self)
        jobs = [self._keep_hours(), self._keep_sessions(), operators.serve()]
        jobs += [self._bit_by_bit(self._keep_books), self._bit_by_bit(self._keep_messages)]
        if self.simulator is not None:
            parts = self._sequencer, self._committer, self._recorder, self._status, self._invented
            self.simulation = Simulation(self.simulator, *parts)
            jobs.append(self.simulation.run(self._options.play, self._recovered_id))
        jobs += [self._wait_for_feeds(), self._open(listeners, on_ready)]
        tasks = [asyncio.create_task(job) for job in jobs]
        try:
            waiting: set[asyncio.Future[None]] = {stop, *tasks}
            while not stop.done():
                done, waiting = await asyncio.wait(waiting, return_when=asyncio.FIRST_COMPLETED)
                for ended in done:
                    ended.result()
        finally:
            for task in tasks:
                task.cancel()
        await self._stop()

    async def _recover(self, acceptor: Acceptor, poisoned: Collection[Fingerprint]) -> None:
        settings, read = self._settings, self._reader.read
        # PostgreSQL gathers the ClOrdIDs on one processor while the orders are made on another.
        clordids, (head, state, stored), enveloped, numbers = await asyncio.gather(
            read(partial(load_clordids, partition=self._partition)),
            read(self._load),
            read(partial(enveloped_orders, partition=self._partition)),
            read(partial(last_numbers, partition=self._partition)),
        )
        check_names(settings.sessions, stored)
        sources = await read(load_sources)
        state.brief_clordids = clordids
        forgotten = [] if self.simulator else forget_invented(state, sources, self._market)
        engine = Engine(self._market, SimulatedNos(), state)
        if missing := unlisted.stranded(settings, state, engine):
            what = f"live orders belong to what is no longer listed: {unlisted.describe(missing)}"
            if not self._options.cancel_unlisted:
                raise VenueError(f"{what}. List it again, or start with --cancel-unlisted")
            log.warning("%s. They are cancelled", what)
        self._recovered_id = head.journal_id
        self._recorder = recorder = Recorder(self._partition, head.journal_id)
        self._invented = InventedPrices(recorder, state, sources)
        store_forgotten(recorder, forgotten)
        self._keeper = MessageKeeper(recorder, numbers)
        self._committer = Committer(self._writer, recorder, state.counters, self._status)
        self._sequencer = sequencer = Sequencer(
            settings,
            self._market,
            recorder,
            self._committer,
            self._reader,
            self._status,
            poisoned,
            lambda: self.schedule,
        )
        self._committer.before_sealing = self._publish
        sequencer.sessions |= resume_sessions(
            settings.sessions, acceptor, sequencer, stored, enveloped
        )
        sessions = list(sequencer.sessions.values())
        self._gate = Gate(
            settings, sessions, self._status, self._committer.committed, self._reports
        )
        self.reloader = Reloader(
            lambda: self._options.reread(self._settings),
            self._options.listing,
            self._market_of,
            self._reloaded,
            *(sequencer, self._committer, recorder, self._reader, acceptor, self._gate),
        )
        recorder.writes.append((batch.DROP_SESSIONS, (self._partition,)))
        recorder.writes += class_rows(self._partition, settings.market, self._market)
        recorder.writes += await read(
            lambda it: overdue_settlements(it, self._partition, engine, clock_ns())
        )
        sequencer.start(state, engine)
        feeds = (it.name for it in settings.sessions if it.role == "feed" and it.name in stored)
        cut_off = [name for name in feeds if stored[name].logged_on]
        if withdrawal := sequencer.price_sources.resume(state, sources, cut_off):
            sequencer.run(withdrawal)
        call = partial(
            Call, sequencer=sequencer, committer=self._committer, reader=self._reader, _primary=self
        )
        self.reactor = Reactor(sequencer, self._committer, recorder, call)
        self.reactor.adopt(settings)
        for cancel in unlisted.cancels_for_lost_sessions(settings, sequencer.engine):
            sequencer.run(cancel)
        for restored in sessions:
            sequencer.changed(restored)
            was = stored.get(restored.name)
            if was and was.logged_on and restored.settings.cancel_on_disconnect:
                sequencer.run(Disconnect(restored.name, cancel_orders=True))
        for resumption in self._invented.end_halts(sequencer.engine.halted()):
            sequencer.run(resumption)

    def _load(self, connection: Connection) -> tuple[Row[Any], EngineState, dict[str, Row[Any]]]:
        """Also finds what stays listed for its holders, since that says which classes to load."""
        settings, cancels = self._options.listing(self._settings), self._options.cancel_unlisted
        unlisted.check_no_other_partition_holds(connection, self._partition, settings)
        listed = with_held_series(connection, self._partition, settings.market, cancels)
        self._market = self._market_of(replace(settings, market=listed))
        return (
            load_partition(connection, self._partition),
            load_without_clordids(connection, self._partition, self._market.classes),
            stored_sessions(connection, self._partition),
        )

    async def _reports(self, session: str, first: int) -> list[messages.Sent]:
        return await self._reader.read(
            partial(messages.reports_from, partition=self._partition, session=session, first=first)
        )

    async def _open(self, listeners: Sequence[socket.socket], on_ready: Callable[[], None]) -> None:
        await self._committer.committed()
        await self._gate.open(listeners)
        on_ready()

    def _publish(self) -> None:
        self._books.note(self._sequencer.publish())

    async def _keep_hours(self) -> None:
        while True:
            wait_s = TICK_S
            for command in self.schedule.due(clock_ns(), self._sequencer.engine.day):
                before = self._sequencer.engine.day
                if self._sequencer.run(command) is None or self._sequencer.engine.day == before:
                    await asyncio.sleep(_AFTER_FAULT_S)
                    break
            if next_ns := self.schedule.next_ns(clock_ns(), self._sequencer.engine.day):
                wait_s = min(wait_s, max(0.001, (next_ns - clock_ns()) / 1e9))
            await asyncio.sleep(wait_s)

    async def _wait_for_feeds(self) -> None:
        await asyncio.sleep(FEED_WAIT_S)
        for name, session in self._sequencer.sessions.items():
            if session.settings.role == "feed" and not session.logged_on:
                self._sequencer.withdraw_prices(name)

    async def _keep_sessions(self) -> None:
        while True:
            await asyncio.sleep(TICK_S)
            self._gate.tick()

    async def _bit_by_bit(self, write: Callable[[float], bool]) -> None:
        """What only people read is stored in small pieces, so that no report waits long for it.

        `write` is told how many seconds' worth it may add to the batch, and says if it added any.
        """
        wait_s = TICK_S
        while True:
            due_s = time.monotonic() + wait_s
            await asyncio.sleep(wait_s)
            wait_s = TICK_S
            # A busy loop wakes this late, and a larger piece makes up for that.
            if self._status.database_up and write(min(TICK_S, _PIECE_S + time.monotonic() - due_s)):
                self._committer.schedule()
                wait_s = _PIECE_S

    def _keep_books(self, seconds: float) -> bool:
        writes = self._books.writes(self._sequencer.engine, ceil(seconds * BOOKS_PER_S))
        self._recorder.writes += writes
        return bool(writes)

    def _keep_messages(self, seconds: float | None) -> bool:
        return self._keeper.write(self._sequencer.sessions.values(), self._gate.refusals, seconds)

    async def _stop(self) -> None:
        self._gate.stop_listening()
        self._sequencer.followers.clear()
        self.reactor.clear(None)
        try:
            async with asyncio.timeout(_STOP_WAIT_S if self._status.database_up else 0):
                self._sequencer.stop_trading()
                await self._gate.log_everyone_out("the venue is stopping")
                await self._gate.close()
                # A feed's message may have begun an auction while the Logouts were on their way.
                self._sequencer.run(Interrupt())
                for session in self._sequencer.sessions.values():
                    self._sequencer.changed(session)
                if self._keep_messages(None):
                    self._committer.schedule()
                await self._committer.committed()
        except TimeoutError:
            raise VenueError(
                "stopped while the database was unavailable. Nothing uncommitted was reported, "
                "and the next start recovers as from a crash"
            ) from None
