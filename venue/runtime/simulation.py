"""Runs the simulator beside the sequencer. If it fails, the venue goes on."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from venue.errors import VenueError
from venue.gate.gate import TICK_S
from venue.model.commands import Command
from venue.model.events import Event
from venue.model.status import VenueStatus
from venue.runtime.commits.committer import Committer
from venue.runtime.invented_prices import SIMULATOR, InventedPrices
from venue.runtime.sequencer import Sequencer, clock_ns
from venue.sim import Recording, Simulator

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Play:
    recording: Recording
    speed: Decimal
    #: It waits for the venue to say where it is, so that nobody misses its start.
    announced: asyncio.Event = field(default_factory=asyncio.Event)


class Simulation:
    def __init__(
        self,
        simulator: Simulator,
        sequencer: Sequencer,
        committer: Committer,
        status: VenueStatus,
        invented: InventedPrices,
    ) -> None:
        self._simulator = simulator
        self._sequencer = sequencer
        self._committer = committer
        self._status = status
        self._invented = invented
        self._running: Command | None = None
        self._woken, self._arrived = asyncio.Event(), asyncio.Event()
        self._failure: Exception | None = None

    async def run(self, play: Play | None) -> None:
        simulator, playback = self._simulator, self._simulator.playback
        self._sequencer.observers.append(self._observe)
        if simulator.is_still:
            self._sequencer.followers.append(self._catch_up)
        self._show()
        if play:
            await play.announced.wait()
        while self._failure is None:
            self._step()
            self._catch_up()
            self._show()
            if playback and not playback.is_seeking:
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
        assert self._simulator.playback is not None
        if self._failure is None:
            self._simulator.playback.seek(time)
            self._arrived.clear()
            self._woken.set()
            await self._arrived.wait()
        if self._failure is not None:
            raise VenueError(f"the file has stopped playing: {self._failure}")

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
        for command in commands:
            self._running = command
            self._sequencer.run(command, SIMULATOR)
        return bool(commands)

    def _catch_up(self) -> None:
        while self._simulator.is_still and self._step(in_reply=True):
            pass

    def _show(self) -> None:
        if playback := self._simulator.playback:
            self._status.play = playback.status(self._simulator.is_paused)
            if self._failure is not None:
                self._status.play["state"] = "failed"
