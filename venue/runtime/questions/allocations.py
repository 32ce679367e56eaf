"""Carries out members' allocations without holding up trading.

The record is read on another thread while the engine goes on. So an allocation is applied only if
nothing that it read has changed meanwhile, and is otherwise read again.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from sqlalchemy import Connection

from venue.clearing.allocations import Mismatch, allocate
from venue.engine import Engine
from venue.errors import VenueError
from venue.fix.faults import Fault
from venue.fix.services.requests import RefusableLookup
from venue.gate.session import Session
from venue.model.allocation import Instruction
from venue.model.codes import Code
from venue.model.commands import Allocate, Command
from venue.model.events import DayChanged, Event, FillBusted, FillCorrected
from venue.model.instruments import underlying_of
from venue.runtime.recovery.order_envelopes import Enveloped, envelopes_of_fills, restore_envelopes

_TRIES = 5
#: The field that a reject blames.
_TAGS = {"quantity": 53, "price": 6, "fills": 37}
_FAULT = "the venue failed on this allocation, and nothing was done; tell its operator"
_BUSY = "its fills kept changing while they were read; send it again"


class Sequencer(Protocol):
    @property
    def engine(self) -> Engine: ...
    @property
    def sessions(self) -> Mapping[str, Session]: ...
    def run(self, command: Command, source: str) -> list[Event] | None: ...
    def refuse(self, name: str, message: bytes, fault: Fault) -> None: ...
    def look_up(self, name: str, lookup: RefusableLookup) -> None: ...


@dataclass(eq=False)
class _Reading:
    asked: Instruction
    message: bytes
    tries: int
    #: What has changed since it began.
    trade_ids: set[int] = field(default_factory=set)
    order_ids: set[int] = field(default_factory=set)
    is_void: bool = False


class Allocations:
    def __init__(self, sequencer: Sequencer, catch_up: Callable[[], object]) -> None:
        self._sequencer = sequencer
        self._catch_up = catch_up
        #: While there are any, `observe` must see every command.
        self.readings: set[_Reading] = set()

    def start(self, asked: Instruction, message: bytes, tries: int = 1) -> None:
        engine, reading = self._sequencer.engine, _Reading(asked, message, tries)
        today = engine.day.trade_date
        if where := engine.market.elsewhere.get(underlying_of(asked.symbol)):
            text = f"{asked.symbol} trades on {where}; allocate it there"
            self._refuse(reading, Code.WRONG_PARTITION, text)
            return

        def read(connection: Connection) -> Callable[[], None]:
            try:
                command = allocate(connection, asked, today)
            except VenueError as error:
                tag = _TAGS[error.about] if isinstance(error, Mismatch) else None
                return partial(self._refuse, reading, Code.ALLOCATION_REFUSED, str(error), tag)
            return partial(self._apply, reading, command, envelopes_of_fills(connection, command))

        self.readings.add(reading)
        lookup = RefusableLookup(read, partial(self._refuse, reading))
        self._sequencer.look_up(asked.session, lookup)

    def observe(self, command: Command, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, FillBusted | FillCorrected):
                for reading in self.readings:
                    reading.trade_ids.add(event.fill.trade_id)
                    reading.order_ids.add(event.order.order_id)
            elif isinstance(event, DayChanged):
                for reading in self.readings:
                    reading.is_void = True
        if isinstance(command, Allocate):
            for reading in self.readings:
                reading.is_void |= reading.asked.alloc_id == command.alloc_id

    def _apply(self, reading: _Reading, command: Allocate, envelopes: list[Enveloped]) -> None:
        # Whatever the clock has made due comes first, and may end an order or the day.
        self._catch_up()
        self.readings.discard(reading)
        if not self._is_stale(reading, command):
            restore_envelopes(self._sequencer.sessions, envelopes)
            if self._sequencer.run(command, command.session) is None:
                self._refuse(reading, Code.INTERNAL_ERROR, _FAULT)
        elif reading.tries < _TRIES:
            self.start(reading.asked, reading.message, reading.tries + 1)
        else:
            self._refuse(reading, Code.DATABASE_UNAVAILABLE, _BUSY)

    def _is_stale(self, reading: _Reading, command: Allocate) -> bool:
        """The engine has a live order's figures. Those of one that has ended are as were read."""
        orders = [each.fill.order for each in command.fills]
        ended = {order.order_id for order in orders if order.leaves}
        if ended:
            engine, member = self._sequencer.engine, reading.asked.member
            live = *engine.live_orders(member), *engine.quote(member, reading.asked.symbol)
            ended -= {order.order_id for order in live}
        return bool(
            reading.is_void
            or ended
            or reading.trade_ids.intersection(it.trade_id for it in command.corrections)
            or reading.order_ids.intersection(it.order_id for it in orders)
        )

    def _refuse(self, reading: _Reading, code: str, text: str, tag: int | None = None) -> None:
        self.readings.discard(reading)
        self._sequencer.refuse(reading.asked.session, reading.message, Fault(code, text, tag))
