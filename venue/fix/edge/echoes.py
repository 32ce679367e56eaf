"""The client's own fields, which come back on the reports of the order that had them.

An echo is the text of its fields. An order keeps its own, and a replace changes those that it
gives. A report that answers a request has the request's too.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from venue.config import SessionSettings
from venue.engine import Engine
from venue.fix.dialects import Dialect, dialect_of
from venue.fix.edge.adapter import Adapter
from venue.fix.edge.fields import joined, orders_in
from venue.fix.reports import pending
from venue.model import events as e
from venue.model.text import from_wire, to_wire
from venue.model.wire import split

#: Reads the stored echoes of these orders.
Recall = Callable[[Collection[int]], Mapping[int, str]]

#: SecondaryClOrdID, ClientID and ClOrdLinkID.
_ALWAYS = (526, 109, 583)
#: An echo is stored, and repeated on every report.
_VALUE_LENGTH_MAX = 256
_ORDER_ID = re.compile("(?:^|\x01)37=([0-9]+)\x01").search
_CLORDID = re.compile("(?:^|\x01)11=([^\x01]*)").search
#: An order's reject and the Pending New before it have no OrderID, unless the ClOrdID is in use.
_ANSWERS = re.compile("(?:^|\x01)(?:41=|37=NONE\x01|150=8\x01)").search
_ORDERS = re.compile(rb"\x0135=(?:[DEFGs]|A[BC]|EB)\x01").search


class _Sender(NamedTuple):
    dialect: Dialect
    tags: tuple[str, ...]
    has_any: Callable[[bytes], object]
    #: It, and its member's drop copies.
    hearers: tuple[str, ...]


class Echoes:
    def __init__(self, recall: Recall | None, on_first_use: Callable[[], None]) -> None:
        #: False until some order has an echo, so that most venues pay for none of this.
        self.in_use = False
        self._recall = recall
        self._day: date | None = None
        self._on_first_use = on_first_use
        self._senders: dict[str, _Sender] = {}
        self._copied: dict[str, frozenset[str]] = {}
        #: By OrderID: the live orders, and the day's others.
        self._orders: dict[int, str] = {}
        #: By session and ClOrdID, of the last message. Nothing is read while its answer is sought.
        self._asked: dict[str, dict[str, str]] = {}
        #: By OrderID, of a cancel or replace that waits for an away market.
        self._waiting: dict[int, dict[str, str]] = {}

    def reconfigure(self, sessions: Sequence[SessionSettings]) -> None:
        copies = [each for each in sessions if each.role == "dropcopy"]
        self._copied = {each.name: frozenset(map(str, _copied_tags(each))) for each in copies}
        self._senders = {}
        for session in sessions:
            tags = tuple(map(str, echoed_tags(session)))
            has_any = re.compile(f"\x01(?:{'|'.join(tags)})=".encode()).search
            hearers = session.name, *(it.name for it in copies if it.member == session.member)
            self._senders[session.name] = _Sender(dialect_of(session), tags, has_any, hearers)

    def resume(self, stored: dict[int, str]) -> None:
        self._orders, self._waiting, self._asked = stored, {}, {}
        if stored:
            self._use()

    def begin(self, session: str, message: bytes, adapters: Mapping[str, Adapter]) -> None:
        """A message is about to run."""
        sender, asked = self._senders[session], {}
        if sender.has_any(message) and _ORDERS(message):
            written = split(from_wire(message))
            pairs = adapters[session].meaning(written) if session in adapters else written
            for clordid, fields in orders_in(sender.dialect, written, pairs):
                given = ((tag, fields.get(tag, "")) for tag in sender.tags)
                asked[clordid] = joined(it for it in given if 0 < len(it[1]) <= _VALUE_LENGTH_MAX)
            self._use()
        if self.in_use:
            for hearer in sender.hearers:
                self._asked[hearer] = asked

    def follow(self, events: Sequence[e.Event]) -> list[tuple[int, bytes]]:
        """Before a command's events are reported. Gives the echoes that are to be stored."""
        changed = []
        for event in events:
            if isinstance(event, e.Accepted | e.Replaced):
                order_id, terms = event.order.order_id, event.terms
                waited = self._waiting.pop(order_id, {}).get(terms.clordid)
                if given := waited or self._asked.get(terms.session, {}).get(terms.clordid):
                    self._orders[order_id] = echo = _merged(self._orders.get(order_id), given)
                    changed.append((order_id, to_wire(echo)))
            elif isinstance(event, e.ChangePending):
                clordid = pending.clordid_of(event.request)
                given = self._asked.get(event.terms.session, {}).get(clordid, "")
                self._waiting[event.order.order_id] = {clordid: given}
        return changed

    def recall(self, events: Sequence[e.Event]) -> None:
        """A bust or a correction may be of an order that ended on an earlier day."""
        restated = (it for it in events if isinstance(it, e.FillBusted | e.FillCorrected))
        unknown = {it.order.order_id for it in restated if it.order.order_id not in self._orders}
        if unknown and self._recall and (found := self._recall(unknown)):
            self._orders.update(found)
            self._use()

    def turn_to(self, engine: Engine) -> None:
        """Once a new trading day has begun, forgets the orders that have ended."""
        day, self._day = self._day, engine.day.trade_date
        if day in (None, self._day):
            return
        live = {it.order_id for name in engine.market.members for it in engine.live_orders(name)}
        self._orders = {key: echo for key, echo in self._orders.items() if key in live}
        self._waiting = {key: asked for key, asked in self._waiting.items() if key in live}

    def of(self, session: str, body: str) -> str:
        """For an execution report or a cancel reject."""
        found = _ORDER_ID(body)
        echo = self._orders.get(int(found[1]), "") if found else ""
        if (asked := self._asked.get(session)) and _ANSWERS(body) and (found := _CLORDID(body)):
            echo = _merged(echo, asked.get(found[1], ""))
        if echo and session in self._copied:
            return joined(pair for pair in split(echo) if pair[0] in self._copied[session])
        return echo

    def _use(self) -> None:
        if not self.in_use:
            self.in_use = True
            self._on_first_use()


def echoed_tags(session: SessionSettings) -> list[int]:
    return list(dict.fromkeys((*_ALWAYS, *profile_tags(session))))


def profile_tags(session: SessionSettings) -> list[int]:
    """Those that it lists, and any that stands for an order's term which reports do not give."""
    if not (profile := session.profile):
        return []
    order, report = ({it.tag for it in dialect_of(session).layout(kind)} for kind in "D8")
    unreported = (order - report).union(_ALWAYS)
    return [*profile.echo, *(tag for tag, it in profile.tags.items() if it.means in unreported)]


def _copied_tags(copy: SessionSettings) -> list[int]:
    """A drop copy wrote none of them, so it gets only what it is known to take."""
    if copy.dictionary:
        return echoed_tags(copy)
    defined = (109,) if "4.2" in dialect_of(copy).traits else (526, 583)
    return [*defined, *profile_tags(copy)]


def _merged(earlier: str | None, later: str) -> str:
    return joined(dict(split(earlier + later)).items()) if earlier else later
