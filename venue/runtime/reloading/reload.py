"""Takes up new settings while the venue runs. All that can fail is done before anything changes."""

import asyncio
import logging
import socket
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial

from venue.config import SessionSettings, Settings, changes
from venue.errors import VenueError
from venue.gate.acceptor import Acceptor
from venue.gate.gate import Gate, listen
from venue.gate.session import Session
from venue.model.market import Market
from venue.model.state import EngineState
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.runtime.recovery.order_envelopes import enveloped_orders
from venue.runtime.recovery.overdue_expiries import overdue_settlements
from venue.runtime.recovery.roster import check_names, resume_sessions, stored_sessions
from venue.runtime.reloading import unlisted
from venue.runtime.reloading.held_series import class_rows, with_held_series
from venue.runtime.sequencer import Sequencer, clock_ns
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)


@dataclass
class Reloader:
    read: Callable[[], Settings]
    #: Adds what a played file lists.
    with_played: Callable[[Settings], Settings]
    #: The market that the engine is to have under some settings.
    market_of: Callable[[Settings], Market]
    #: Is given the new settings, and the sockets of any new ports, which it must close in the end.
    on_reload: Callable[[Settings, list[socket.socket]], None]
    sequencer: Sequencer
    committer: Committer
    recorder: Recorder
    reader: Reader
    acceptor: Acceptor
    gate: Gate

    async def reload(self, source: str, cancel_unlisted: bool = False) -> str:
        """Says what has changed."""
        try:
            new = await asyncio.to_thread(self.read)
            changes.check_no_restart_is_needed(self.sequencer.settings, new)
            played = self.with_played(new)
            listing = self._with_held_series(played, cancel_unlisted)
            self._check(listing, cancel_unlisted)
            said = self._take_up(new, self.market_of(listing), source)
        except VenueError as error:
            log.error("nothing was reloaded: %s", error)
            raise VenueError(f"nothing was reloaded: {error}") from None
        if held := len(listing.market.series) - len(played.market.series):
            said += f"; {held:,} left-out series kept listed for their holders"
        log.info("the settings were reloaded: %s", said)
        return said

    def _with_held_series(self, new: Settings, cancel_unlisted: bool) -> Settings:
        if self.sequencer.engine.listed().keys() <= {it.symbol for it in new.market.series}:
            return new
        partition = self.recorder.partition
        self.committer.commit_now()
        market = self.reader.read_now(
            lambda it: with_held_series(it, partition, new.market, cancel_unlisted)
        )
        return replace(new, market=market)

    def _check(self, new: Settings, cancel_unlisted: bool) -> None:
        stored = partial(stored_sessions, partition=self.recorder.partition)
        check_names(new.sessions, self.reader.read_now(stored))
        for name, fate in changes.redefined(self.sequencer.settings, new).items():
            if self.sequencer.sessions[name].link is not None:
                raise VenueError(f"session {name} {fate}, and is logged on: log it out first")
        engine = self.sequencer.engine
        orders = [order for member in engine.market.members for order in engine.live_orders(member)]
        missing = unlisted.stranded(new, EngineState(day=engine.day, orders=orders))
        if missing and not cancel_unlisted:
            raise VenueError(
                f"live orders belong to what is no longer listed: {unlisted.describe(missing)}. "
                "List it again, or reload with --cancel-unlisted"
            )

    def _take_up(self, new: Settings, market: Market, source: str) -> str:
        old, sequencer, partition = self.sequencer.settings, self.sequencer, self.recorder.partition
        kept = {session.name for session in old.sessions} - changes.redefined(old, new).keys()
        fresh = [session for session in new.sessions if session.name not in kept]
        was_listed = set(sequencer.engine.listed())
        self.reader.read_now(
            partial(unlisted.check_no_other_partition_holds, partition=partition, settings=new)
        )
        begins_exercise = new.market.exercise and not old.market.exercise
        if begins_exercise:
            self.committer.commit_now()
        with ExitStack() as undo:
            listeners = listen(new.addresses - old.addresses, "SocketAcceptPort")
            for listener in listeners:
                undo.enter_context(listener)
            self.acceptor.add(fresh)
            # Under the old settings, so that the reports are kept for the sessions that go.
            losing = replace(new, market=old.market)
            for cancel in unlisted.cancels_for_lost_sessions(losing, sequencer.engine):
                sequencer.run(cancel, source)
            made = self._resume(fresh) if fresh else {}
            undo.pop_all()

        sequencer.sessions |= made
        for settings in new.sessions:
            sequencer.sessions[settings.name].adopt(settings)
        for session in made.values():
            sequencer.changed(session)
        self.recorder.writes += class_rows(partition, new.market, market)
        self.gate.reconfigure(new, [sequencer.sessions[it.name] for it in new.sessions], listeners)
        sequencer.reconfigure(new, market, source)
        if begins_exercise:
            self.recorder.writes += self.reader.read_now(
                lambda it: overdue_settlements(it, partition, sequencer.engine, clock_ns())
            )
        self.on_reload(new, listeners)
        for note in new.notes:
            if note not in old.notes:
                log.warning(note)
        return changes.describe(old, new, was_listed, sequencer.engine.listed())

    def _resume(self, fresh: list[SessionSettings]) -> dict[str, Session]:
        """A name that has been used before carries on with its numbers and its reports."""
        partition = self.recorder.partition
        self.committer.commit_now()
        stored = self.reader.read_now(partial(stored_sessions, partition=partition))
        enveloped = []
        if any(session.name in stored for session in fresh):
            enveloped = self.reader.read_now(partial(enveloped_orders, partition=partition))
        return resume_sessions(fresh, self.acceptor, self.sequencer, stored, enveloped)
