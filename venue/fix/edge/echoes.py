"""The client's own fields, which come back on the reports of the order that had them.

An echo is the text of its fields. An order keeps its own, and a replace changes those that it
gives. A report that answers a request has the request's too. A request's field with no value
takes the order's away.

What is stored is the order's echo. While a cancel or replace waits for an away market, an empty
field follows it, and then that request's ClOrdID and echo.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from venue.config import SessionSettings
from venue.engine import Engine
from venue.fix.decode.capacity import ALLOWED
from venue.fix.dialects import Dialect, dialect_of
from venue.fix.edge.adapter import Adapter
from venue.fix.edge.fields import fields_with, joined, orders_in, pairs_of
from venue.fix.reports import pending
from venue.model import events as e
from venue.model.commands import Allocate, Bust, Command, Correct, restated_orders
from venue.model.text import from_wire, to_wire
from venue.model.wire import SOH, split

#: Reads the stored echoes of these orders.
Recall = Callable[[Collection[int]], Mapping[int, str]]

#: SecondaryClOrdID, ClientID and ClOrdLinkID.
_ALWAYS = (526, 109, 583)
#: An echo is stored, and repeated on every report.
_VALUE_LENGTH_MAX = 256
_ORDER_ID = re.compile("\x0137=([0-9]+)\x01").search
_CLORDID = re.compile("\x0111=([^\x01]*)").search
#: An order's reject and the Pending New before it have no OrderID, unless the ClOrdID is in use.
#: A status answers an order that is sent again, perhaps on a later day.
_ANSWERS = re.compile("\x01(?:41=|37=NONE\x01|150=[8I]\x01|20=3\x01)").search
_ENTERED = (e.Accepted, e.Replaced)
_ORDERS = re.compile(rb"\x0135=(?:[DEFGs]|A[BC]|EB)\x01").search
_CAPACITY = tuple(map(str, (204, *ALLOWED)))


class _Term(NamedTuple):
    """What an echoed tag stands for, which a request may state without it."""

    #: The tags that state it, the venue's own for the echoed one first.
    tags: tuple[str, ...]
    #: By the venue's value, the client's.
    words: dict[str, str]

    def restated(self, fields: Mapping[str, str]) -> str | None:
        """Empty if it is stated in a way for which the client has no word."""
        if value := fields.get(self.tags[0]):
            return self.words.get(value, "") if self.words else value
        return "" if any(map(fields.get, self.tags)) else None


class _Sender(NamedTuple):
    dialect: Dialect
    tags: tuple[str, ...]
    terms: dict[str, _Term]
    has_any: Callable[[bytes], object]
    #: It, and its member's drop copies.
    hearers: tuple[str, ...]


class _Request(NamedTuple):
    clordid: str
    echo: str


class Echoes:
    def __init__(self, recall: Recall | None, on_first_use: Callable[[], None]) -> None:
        #: False until some order has an echo, so that most venues pay for none of this.
        self.in_use = False
        self._recall = recall
        self._day: date | None = None
        self._on_first_use = on_first_use
        self._senders: dict[str, _Sender] = {}
        #: By drop copy, what finds the fields that it takes.
        self._copied: dict[str, re.Pattern[str]] = {}
        #: By OrderID: the live orders, and the day's others.
        self._orders: dict[int, str] = {}
        #: By session and ClOrdID, of the last message. Nothing is read while its answer is sought.
        self._asked: dict[str, dict[str, str]] = {}
        #: By OrderID, of a cancel or replace that waits for an away market.
        self._waiting: dict[int, _Request] = {}
        #: Those of them that the command being reported has answered.
        self._answered: dict[int, _Request] = {}
        #: Of the orders that it has replaced: the new ClOrdID, and the echo for fills before that.
        self._earlier: dict[int, tuple[str, str]] = {}

    def reconfigure(self, sessions: Sequence[SessionSettings]) -> None:
        copies = [each for each in sessions if each.role == "dropcopy"]
        self._copied = {each.name: fields_with(_copied_tags(each)) for each in copies}
        self._senders = {}
        for session in sessions:
            tags = tuple(map(str, echoed_tags(session)))
            terms = _terms_of(session, tags)
            watched = (*tags, *(tag for term in terms.values() for tag in term.tags))
            has_any = re.compile(f"\x01(?:{'|'.join(watched)})=".encode()).search
            hearers = session.name, *(it.name for it in copies if it.member == session.member)
            dialect = dialect_of(session)
            self._senders[session.name] = _Sender(dialect, tags, terms, has_any, hearers)

    def resume(self, stored: dict[int, str]) -> None:
        self._orders, self._waiting, self._asked = {}, {}, {}
        self._answered, self._earlier = {}, {}
        self._load(stored)

    def _load(self, stored: Mapping[int, str]) -> None:
        for order_id, text in stored.items():
            echo, gap, request = (SOH + text).partition(SOH * 2)
            self._orders[order_id] = (echo + gap[:1])[1:]
            if request:
                self._waiting[order_id] = _Request(*request.split(SOH, 1))
        if stored:
            self._use()

    def begin(self, session: str, message: bytes, adapters: Mapping[str, Adapter]) -> None:
        """A message is about to run."""
        sender, asked = self._senders[session], {}
        if sender.has_any(message) and _ORDERS(message):
            meanings = adapters[session].our_tags if session in adapters else {}
            written = pairs_of(from_wire(message))
            for clordid, fields in orders_in(sender.dialect, written, meanings):
                echo = ""
                for tag in sender.tags:
                    value = fields.get(tag) or None
                    if value is None and tag in sender.terms:
                        value = sender.terms[tag].restated(fields)
                    if value is not None and len(value) <= _VALUE_LENGTH_MAX:
                        echo += f"{tag}={value}{SOH}"
                asked[clordid] = echo
            self._use()
        if self.in_use:
            for hearer in sender.hearers:
                self._asked[hearer] = asked

    def follow(self, command: Command, events: Sequence[e.Event]) -> list[tuple[int, bytes]]:
        """Before a command's events are reported. Gives the echoes that are to be stored."""
        changed: dict[int, str] = {}
        for late in pending.late_answers(command, events) if self._waiting else ():
            if late in self._waiting:
                self._answered[late] = self._waiting.pop(late)
                changed[late] = self._orders.get(late, "")
        for event in events:
            if isinstance(event, _ENTERED):
                order_id, terms = event.order.order_id, event.terms
                if given := self._given(terms.session, order_id, terms.clordid):
                    echo = self._orders.get(order_id, "")
                    if isinstance(event, e.Replaced):
                        self._earlier[order_id] = terms.clordid, echo
                    changed[order_id] = self._orders[order_id] = _merged(echo, given)
            elif isinstance(event, e.ChangePending):
                order_id, clordid = event.order.order_id, pending.clordid_of(event.request)
                given = self._given(event.terms.session, order_id, clordid)
                self._waiting[order_id] = _Request(clordid, given)
                changed[order_id] = SOH.join((self._orders.get(order_id, ""), clordid, given))
        return [(order_id, to_wire(text)) for order_id, text in changed.items()]

    def _given(self, session: str, order_id: int, clordid: str) -> str:
        """What the request with this ClOrdID came with."""
        if (waited := self._answered.get(order_id)) and waited.clordid == clordid:
            return waited.echo
        return self._asked.get(session, {}).get(clordid, "")

    def recall(self, command: Bust | Correct | Allocate) -> None:
        """It may be of orders that ended on an earlier day. Each is read only once."""
        unknown = {it for it in restated_orders(command) if it not in self._orders}
        if unknown and self._recall:
            stored = self._recall(unknown)
            self._orders.update(dict.fromkeys(unknown, ""))
            self._load(stored)

    def end(self, engine: Engine) -> None:
        """A command has been reported. If it began a day, forgets the orders that have ended."""
        self._answered, self._earlier = {}, {}
        day, self._day = self._day, engine.day.trade_date
        if day in (None, self._day):
            return
        live = {it.order_id for name in engine.market.members for it in engine.live_orders(name)}
        self._orders = {key: echo for key, echo in self._orders.items() if key in live}
        self._waiting = {key: asked for key, asked in self._waiting.items() if key in live}

    def of(self, session: str, body: str) -> str:
        """For an execution report or a cancel reject."""
        body = SOH + body
        order_id = int(found[1]) if (found := _ORDER_ID(body)) else 0
        clordid = found[1] if (found := _CLORDID(body)) else ""
        echo, given = self._orders.get(order_id, ""), self._given(session, order_id, clordid)
        if order_id in self._earlier and clordid != self._earlier[order_id][0]:
            echo = self._earlier[order_id][1]
        if given and given != echo and _ANSWERS(body):
            echo = _merged(echo, given)
        if echo and session in self._copied:
            return "".join(self._copied[session].findall(echo))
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


def _terms_of(session: SessionSettings, echoed: Collection[str]) -> dict[str, _Term]:
    meanings = session.profile.tags if session.profile else {}
    taken = {str(tag) for tag, it in meanings.items() if it.means not in (None, tag)}
    terms = {}
    for tag, meaning in meanings.items():
        if str(tag) in taken and str(tag) in echoed:
            ours = str(meaning.means)
            ways = (ours, *_CAPACITY) if ours in _CAPACITY else (ours,)
            words = {value: word for word, value in reversed(meaning.values.items())}
            # A tag that the profile has given another meaning no longer states this term.
            terms[str(tag)] = _Term(tuple("" if it in taken else it for it in ways), words)
    return terms


def _copied_tags(copy: SessionSettings) -> list[int]:
    """A drop copy wrote none of them, so it gets only what it is known to take."""
    if copy.dictionary:
        return echoed_tags(copy)
    defined = (109,) if "4.2" in dialect_of(copy).traits else (526, 583)
    return [*defined, *profile_tags(copy)]


def _merged(earlier: str, later: str) -> str:
    if not earlier and f"={SOH}" not in later:
        return later
    return joined(pair for pair in dict(split(earlier + later)).items() if pair[1])
