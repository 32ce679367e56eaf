"""The one way through: every message, timer and operator's request is run here, in turn."""

import asyncio
import logging
import time
from collections.abc import Callable, Collection, Sequence
from functools import partial

from venue.clearing.after_command import clear
from venue.config import Settings
from venue.engine import Engine
from venue.fix.application import FixApplication
from venue.fix.decode import Decoded
from venue.fix.faults import Fault
from venue.fix.services.requests import Allocation, DontKnow, RefusableLookup, Request
from venue.fix.services.tape import stored_prints
from venue.gate.numbers import BadField
from venue.gate.session import Session
from venue.model.codes import Code
from venue.model.commands import (
    AwayMarket,
    Bust,
    Command,
    Correct,
    Disconnect,
    Interrupt,
    MarketQuote,
    MassQuote,
    NewPixl,
    OpenMarket,
    PreOpen,
    Quote,
    Replace,
    SetHalt,
    StockUpdate,
    Timer,
)
from venue.model.dates import utc_stamp
from venue.model.events import Event
from venue.model.market import Market
from venue.model.orders import NewOrder
from venue.model.state import EngineState
from venue.model.status import VenueStatus
from venue.model.text import from_wire, readable
from venue.nos import SimulatedNos
from venue.runtime import late_halts
from venue.runtime.commits.committer import Committer
from venue.runtime.commits.poison import Fingerprint, fingerprint
from venue.runtime.hours import Schedule
from venue.runtime.price_sources import PriceSources
from venue.runtime.processes.turns import NOTABLE_S, turn
from venue.runtime.questions.allocations import Allocations
from venue.runtime.questions.dont_knows import store_dont_know
from venue.runtime.questions.late_resends import LateResends
from venue.runtime.questions.lookups import Lookups
from venue.runtime.questions.reader import Reader
from venue.runtime.recovery import journal
from venue.runtime.recovery.checkpointer import Checkpointer
from venue.runtime.recovery.checkpoints import without_secrets
from venue.runtime.recovery.faults import FaultRecovery
from venue.runtime.recovery.order_envelopes import envelopes_of_fills, restore_envelopes
from venue.store.reading.echoes import current_echoes, echoes_of
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)

VENUE = "venue"
_FAULT = "the venue failed on this message, and nothing was done; tell its operator"
_ON_PURPOSE = "an operator has set a fault, to test this session"
_STOPPING = "the venue is stopping"
_PRICES = (AwayMarket, MarketQuote, StockUpdate)
_NEW_ORDERS = (NewOrder, NewPixl)
_NEW_INTEREST = (*_NEW_ORDERS, Replace, Quote, MassQuote)
_OPENS = (PreOpen, OpenMarket)

Observer = Callable[[Command, list[Event], int], None]


def clock_ns() -> int:
    """Cut to the journal's precision, so that a replay sees the very same times."""
    return time.time_ns() // 1000 * 1000


class Outgoing:
    """Holds one command's messages until the whole command has succeeded."""

    def __init__(self) -> None:
        self.messages: list[tuple[str, str, str, bool]] = []

    def send(self, session_name: str, msg_type: str, body: str) -> None:
        self.messages.append((session_name, msg_type, body, True))

    def send_now(self, session_name: str, msg_type: str, body: str) -> None:
        self.messages.append((session_name, msg_type, body, False))


class Sequencer:
    engine: Engine

    def __init__(
        self,
        settings: Settings,
        market: Market,
        recorder: Recorder,
        committer: Committer,
        reader: Reader,
        status: VenueStatus,
        poisoned: Collection[Fingerprint],
        schedule: Callable[[], Schedule],
    ) -> None:
        self.sessions: dict[str, Session] = {}
        self.observers: list[Observer] = []
        #: These may run commands in answer to what they have observed. After a member's message
        #: they do so before the next, so that the outcome does not depend on timing.
        self.followers: list[Callable[[], None]] = []
        #: By session. Each may run commands before a message, and gives what is to run for it.
        self.interceptors: dict[str, Callable[[bytes, Decoded], Decoded]] = {}
        self._following: asyncio.Handle | None = None
        self.changed = committer.changed
        self.settings = settings
        self._market = market
        self._schedule = schedule
        self._recorder = recorder
        self._committer = committer
        self._reader = reader
        self._checkpointer = Checkpointer(recorder, market, settings.sessions)
        self._faults = FaultRecovery(recorder, committer, reader, status, self.sessions, self.start)
        self.broken = self._faults.broken
        self._poisoned = set(poisoned)
        self._stopping = False
        self._outgoing = Outgoing()
        self.price_sources = PriceSources(recorder)
        self._late_resends = LateResends(committer, reader, recorder.partition)
        self._lookups = Lookups(committer, reader, self._tell)
        self._allocations = Allocations(self, self._now_ns)
        self._application = FixApplication(
            settings.sessions,
            self._outgoing,
            market,
            look_up=self.look_up,
            recall=lambda order_ids: reader.read_now(partial(echoes_of, order_ids=order_ids)),
        )
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None
        self._timer_ns: int | None = None

    def start(self, state: EngineState, engine: Engine | None = None) -> None:
        """Makes an engine of recorded state, unless it is given one just made of that, and ends
        what was running when the state was recorded."""
        self._recorder.resume(state.day, state.counters.exec_id)
        for name in self._market.classes:
            self._recorder.write(batch.DROP_BOOKS, underlying=name)
        self._checkpointer.write(state)
        self._store_roster()
        day, partition = state.day.trade_date, self._recorder.partition
        prints = self._reader.read_now(lambda database: stored_prints(database, partition, day))
        self._application.resume_tape(day, prints)
        echoes = self._reader.read_now(lambda database: current_echoes(database, partition, day))
        self._application.echoes.resume(echoes)
        self.engine = engine or Engine(self._market, SimulatedNos(), state)
        self._committer.counters = self.engine.counters
        self._apply(Interrupt(), VENUE, None, clock_ns())

    def _store_roster(self) -> None:
        for each in self.settings.sessions:
            self._recorder.write(
                batch.ROSTER, partition=self._recorder.partition, session=each.name
            )

    def run(self, command: Command, source: str = VENUE) -> list[Event] | None:
        """Runs a command that came in no FIX message. None means that the engine failed on it."""
        if isinstance(command, Bust | Correct):
            recalled = self._reader.read_now(partial(envelopes_of_fills, command=command))
            restore_envelopes(self.sessions, recalled)
        return self._run(command, source, self._now_ns())

    def _run(self, command: Command, source: str, now_ns: int) -> list[Event] | None:
        mark = len(self._recorder.writes)
        try:
            return self._apply(command, source, None, now_ns)
        except Exception:
            self._recover(mark, f"{journal.kind_of(command)} from {source}")
            return None

    def reconfigure(self, settings: Settings, market: Market, source: str) -> None:
        """If the engine fails on them, the one that is restored in its place has them too."""
        self._now_ns()
        self.settings, self._market = settings, market
        self._checkpointer = Checkpointer(self._recorder, market, settings.sessions)
        self._store_roster()
        self._application.reconfigure(settings.sessions, market)
        self.run(journal.Reload(market, without_secrets(settings.sessions)), source)

    def decode(self, session: Session, message: bytes, throttled: bool) -> Decoded:
        name = session.name
        if self._poisoned and (known := fingerprint(name, message)) in self._poisoned:
            self._poisoned.remove(known)
            return self._refusal(name, message)
        if session.faults.inbound and session.faults.rejects(message):
            text = from_wire(message)
            return self._application.refusal(name, text, Code.REJECTED_ON_PURPOSE, _ON_PURPOSE)
        return self._application.decode(name, from_wire(message), throttled)

    def session_fault(self, session: Session, message: bytes) -> BadField | None:
        fault = self._application.session_fault(session.name, from_wire(message))
        return fault and BadField(*fault)

    def receive(self, session: Session, message: bytes, decoded: Decoded) -> None:
        name = session.name
        if isinstance(decoded, _NEW_ORDERS):
            decoded = self._late_resends.recognize(decoded, message, self.engine) or decoded
        if name in self.interceptors and not self._stopping:
            decoded = self._intercept(name, message, decoded)
        now_ns = self._now_ns()
        sequel: Sequence[Command] = ()
        if isinstance(decoded, SetHalt):
            parts = self.engine, self._committer, self._reader, self.sessions
            sequel = late_halts.sequel(decoded, name, now_ns, *parts, self._application.echoes)
        mark = len(self._recorder.writes)
        try:
            decoded = self._application.unless_resent(name, message, decoded, self.engine)
            if self._stopping and isinstance(decoded, _NEW_INTEREST):
                text = from_wire(message)
                decoded = self._application.refusal(name, text, Code.MARKET_CLOSED, _STOPPING)
            if isinstance(decoded, Request):
                self._answer(session, decoded, message, now_ns)
            elif decoded is not None:
                self._apply(decoded, name, message, now_ns)
        except Exception:
            self._recover(mark, f"message {session.next_inbound} of {name}")
            self._apply(self._refusal(name, message), name, message, clock_ns())
        else:
            for command in sequel:
                self._run(command, VENUE, now_ns)
        if self._following is not None:
            self._follow()
        if self._committer.is_full and session.link is not None:
            session.link.wait_for(self._committer.committed())

    def _intercept(self, name: str, message: bytes, decoded: Decoded) -> Decoded:
        self._now_ns()
        try:
            decoded = self._application.unless_resent(name, message, decoded, self.engine)
            return self.interceptors[name](message, decoded)
        except Exception:
            log.exception("a reaction failed on a message of %s", name)
            return self._refusal(name, message)

    def refusal_on_purpose(
        self, name: str, message: bytes, tags: Sequence[tuple[int, str | None]]
    ) -> Command:
        text = readable(dict(tags).get(58) or "a reaction has rejected it, to test this session")
        refusal = self._application.refusal(
            name, from_wire(message), Code.REJECTED_ON_PURPOSE, text
        )
        refusal.dictated = tags
        return refusal

    def refuse(self, name: str, message: bytes, fault: Fault) -> None:
        """Rejects a message that was taken earlier, and has turned out to be wrong."""
        refusal = self._application.refusal(name, from_wire(message), fault.code, fault.text)
        refusal.tag = fault.tag
        self._apply(refusal, name, message, self._now_ns())

    def logged_on(self, session: Session) -> None:
        self._tell(partial(self._application.logged_on, session.name, clock_ns(), self.engine))

    def logged_out(self, session: Session) -> None:
        self._application.logged_out(session.name)
        if session.settings.role == "trading":
            self.run(Disconnect(session.name, session.settings.cancel_on_disconnect))
        elif session.settings.role == "feed":
            self.withdraw_prices(session.name)

    def withdraw_prices(self, source: str) -> None:
        if withdrawal := self.price_sources.leave(source):
            self.run(withdrawal)

    def publish(self) -> set[str]:
        """Tells subscribers of the books that have changed, and gives their names."""
        if self._faults.is_under_way:
            return set()
        changed = self._faults.with_stale_books(self.engine.take_changed())
        self._tell(partial(self._application.publish, changed, clock_ns(), self.engine))
        return changed

    def stop_trading(self) -> None:
        """Ends the auctions and removes the quotes. From then on, members can only cancel."""
        self._stopping = True
        self.run(Interrupt())

    def _follow(self) -> None:
        """Until none of them has anything to add."""
        while self._following is not None:
            self._following.cancel()
            self._following = None
            for follow in self.followers:
                follow()

    def close(self) -> None:
        self.followers.clear()
        self._lookups.close()
        self._cancel_timer()

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _now_ns(self) -> int:
        """The time, once whatever is due by then has been done."""
        now_ns = clock_ns()
        if self._timer_ns is not None and now_ns >= self._timer_ns:
            mark = len(self._recorder.writes)
            try:
                self._apply(Timer(), VENUE, None, now_ns)
            except Exception:
                self._recover(mark, "its timer")
        return now_ns

    def _apply(
        self, command: Command, source: str, message: bytes | None, now_ns: int
    ) -> list[Event]:
        engine, began_s = self.engine, time.monotonic()
        day = engine.day
        if isinstance(command, _OPENS):
            command = self._schedule().dated(command, day)
            events = self._checkpointer.open(engine, command, now_ns)
        else:
            events = engine.apply(command, now_ns)
        self._recorder.writes += clear(engine, day, command, events, now_ns)
        for echo in self._application.report(command, events, now_ns, engine):
            self._recorder.writes.append((batch.ECHO, echo))
        kind, message, as_json = journal.entry_of(command, message, events)
        self._recorder.record(now_ns, source, kind, message, as_json, events)
        if isinstance(command, _PRICES):
            self.price_sources.note(command, events, source)
        self._send(now_ns)
        self._committer.ran(began_s)
        if engine.next_timer_ns != self._timer_ns:
            self._set_timer()
        if self._allocations.readings:
            self._allocations.observe(command, events)
        for observer in self.observers:
            observer(command, events, now_ns)
        if self.followers and self._following is None:
            self._following = self._loop.call_soon(self._follow)
        turn.commands += 1
        if time.monotonic() - began_s > NOTABLE_S:
            turn.note(f"{kind} from {source}", began_s)
        return events

    def _send(self, now_ns: int) -> None:
        messages = self._outgoing.messages
        if messages:
            sent_at = utc_stamp(now_ns)
            for name, msg_type, body, durable in messages:
                self.sessions[name].send(msg_type, body, durable, sent_at)
            messages.clear()

    def _set_timer(self) -> None:
        self._cancel_timer()
        self._timer_ns = self.engine.next_timer_ns
        if self._timer_ns is not None:
            self._timer = self._loop.call_later((self._timer_ns - clock_ns()) / 1e9, self._on_timer)

    def _on_timer(self) -> None:
        self._now_ns()
        self._set_timer()

    def _answer(self, session: Session, request: Request, message: bytes, now_ns: int) -> None:
        lookup = self._application.answer(request, now_ns, self.engine)
        kept = message[: journal.UNREPLAYED_BYTES_MAX]
        self._recorder.record(now_ns, session.name, journal.REQUEST, kept, None, ())
        self._send(now_ns)
        if lookup is not None:
            self._lookups.start(session, lookup)
        elif isinstance(request, Allocation):
            self._allocations.start(request.instruction, message)
        elif isinstance(request, DontKnow):
            store_dont_know(self._recorder, request)

    def look_up(self, name: str, lookup: RefusableLookup) -> None:
        """For an answer that is owed even if its session goes."""
        self._lookups.start(self.sessions[name], lookup, is_owed=True)

    def _tell(self, say: Callable[[], None]) -> None:
        """Sends news that changes nothing, so that a failure needs no recovery."""
        try:
            say()
        except Exception:
            log.exception("failed to send status or market data")
            self._outgoing.messages.clear()
        self._send(clock_ns())

    def _refusal(self, name: str, message: bytes) -> Command:
        return self._application.refusal(name, from_wire(message), Code.INTERNAL_ERROR, _FAULT)

    def _recover(self, mark: int, culprit: str) -> None:
        self._outgoing.messages.clear()
        self._timer_ns = None
        self._faults.recover(self.engine, self._market, mark, culprit)
