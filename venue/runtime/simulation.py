"""Runs the simulator beside the sequencer. If it fails, the venue goes on."""

import asyncio
import logging
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from venue.engine import Engine
from venue.errors import VenueError
from venue.gate.gate import TICK_S
from venue.model.commands import Command
from venue.model.events import Event
from venue.model.status import VenueStatus
from venue.runtime.commits.committer import UNCOMMITTED_MAX, Committer
from venue.runtime.invented_prices import SIMULATOR, InventedPrices
from venue.runtime.sequencer import Sequencer, clock_ns
from venue.sim import Playback, Recording, Simulator
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)


class Bookmark:
    """Where a file has got to, for the primary that follows a commit that was refused."""

    def __init__(self) -> None:
        #: The rows played and the file's time, by journal entry, for all that may yet be lost.
        self._places: deque[tuple[int, int, datetime]] = deque(maxlen=4 * UNCOMMITTED_MAX)
        #: The simulator that was playing it, whose pace an operator may have changed.
        self._reader: Simulator | None = None

    def note(self, journal_id: int, playback: Playback) -> None:
        if self._places and self._places[-1][0] == journal_id:
            self._places.pop()
        self._places.append((journal_id, playback.played, playback.time))

    def hand_to(self, simulator: Simulator, journal_id: int, engine: Engine) -> Sequence[Command]:
        """Moves it to the last place that was committed, and gives the prices to put back."""
        former, self._reader = self._reader, simulator
        while self._places and self._places[-1][0] > journal_id:
            self._places.pop()
        if not (former and former.playback and simulator.playback and self._places):
            return ()
        simulator.playback.speed, simulator.is_paused = former.playback.speed, former.is_paused
        return simulator.playback.take_up(*self._places[-1][1:], engine)


@dataclass(frozen=True)
class Play:
    recording: Recording
    speed: Decimal
    #: It waits for the venue to say where it is, so that nobody misses its start.
    announced: asyncio.Event = field(default_factory=asyncio.Event)
    bookmark: Bookmark = field(default_factory=Bookmark)


class Simulation:
    def __init__(
        self,
        simulator: Simulator,
        sequencer: Sequencer,
        committer: Committer,
        recorder: Recorder,
        status: VenueStatus,
        invented: InventedPrices,
    ) -> None:
        self._simulator = simulator
        self._sequencer = sequencer
        self._committer = committer
        self._recorder = recorder
        self._status = status
        self._invented = invented
        self._running: Command | None = None
        self._woken, self._arrived = asyncio.Event(), asyncio.Event()
        self._failure: Exception | None = None

    async def run(self, play: Play | None, recovered_id: int) -> None:
        """`recovered_id` is of the last journal entry that the database held at the start."""
        simulator, playback = self._simulator, self._simulator.playback
        self._sequencer.observers.append(self._observe)
        if simulator.is_still:
            self._sequencer.followers.append(self._catch_up)
        if play:
            self._run(play.bookmark.hand_to(simulator, recovered_id, self._sequencer.engine))
            self._show()
            await play.announced.wait()
        while self._failure is None:
            self._step()
            self._catch_up()
            self._show()
            if play and playback:
                play.bookmark.note(self._recorder.journal_id, playback)
                if not playback.is_seeking:
                    self._arrived.set()
            if playback and simulator.next_ns <= clock_ns():
                # One batch is filled while the last commits, as for a member's flood.
                await (self._committer.committed() if self._committer.is_full else asyncio.sleep(0))
                continue
            self._woken.clear()
            await self._committer.committed()
            # Not for long, since an operator may change its pace meanwhile.
            wait_s = min(max(0.001, (simulator.next_ns - clock_ns()) / 1e9), TICK_S)
            with suppress(TimeoutError):
                async with asyncio.timeout(wait_s):
                    await self._woken.wait()

    async def play_until(self, time: datetime) -> None:
        playback = self._simulator.playback
        assert playback is not None
        if self._failure is None:
            playback.seek(time)
            self._arrived.clear()
            self._woken.set()
            await self._arrived.wait()
        if self._failure is not None:
            raise VenueError(f"the file has stopped playing: {self._failure}")
        if playback.was_stopped:
            raise VenueError(f"the file was paused at {playback.time}")

    def _observe(self, command: Command, events: list[Event], now_ns: int) -> None:
        self._invented.observe(command, events, is_simulated=command is self._running)
        due_ns = self._simulator.next_ns
        try:
            self._simulator.observe(command, events, now_ns)
        except Exception:
            log.exception("the simulator failed to follow the market")
        if self._simulator.next_ns < due_ns:
            self._woken.set()

    def _step(self, in_reply: bool = False) -> bool:
        if self._failure is not None:
            return False
        try:
            commands = self._simulator.due(clock_ns(), self._sequencer.engine, in_reply)
        except Exception as error:
            log.exception("the simulator has failed and stops; the venue goes on")
            commands, self._failure = [], error
            self._sequencer.withdraw_prices(SIMULATOR)
            self._arrived.set()
        self._run(commands)
        return bool(commands)

    def _run(self, commands: Sequence[Command]) -> None:
        for command in commands:
            self._running = command
            self._sequencer.run(command, SIMULATOR)

    def _catch_up(self) -> None:
        while self._simulator.is_still and self._step(in_reply=True):
            pass

    def _show(self) -> None:
        if playback := self._simulator.playback:
            self._status.play = playback.status(self._simulator.is_paused)
            if self._failure is not None:
                self._status.play["state"] = "failed"
