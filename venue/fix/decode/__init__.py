"""Turns a message into a command for the engine, a request, or a refusal."""

import logging
from collections.abc import Callable, Mapping
from typing import NamedTuple

from venue.fix.decode import (
    back_office,
    feed,
    instructions,
    order_forms,
    orders,
    paired,
    phlx,
    questions,
    quotes,
)
from venue.fix.decode.forms import Fields, Form, Shape, gather, shape_of
from venue.fix.decode.instruments import InstrumentForm
from venue.fix.decode.lookalikes import Lookalikes
from venue.fix.decode.special_terms import SpecialForm
from venue.fix.dialects import PHLX
from venue.fix.faults import Fault, Origin, Refusal, RefusedOrder, Violation, shown
from venue.fix.party import Party
from venue.fix.reports.written_orders import written_orders
from venue.fix.services.requests import Request
from venue.fix.spec import MESSAGES
from venue.fix.spec.order_fields import OrderField
from venue.fix.text.msg_types import is_defined
from venue.model.codes import Code
from venue.model.commands import Cancel, CancelQuotes, Command, MassCancel, Quote
from venue.model.instruments import underlying_of
from venue.model.orders import NewOrder
from venue.model.wire import split

Decoded = Command | Request | None

_log = logging.getLogger(__name__)
_STORED_LENGTH_MAX = 128
#: A reject is stored, so it gives back only so much of any value.
_ECHOED_LENGTH_MAX = 256
_HEADER = frozenset({"34", "35"})
_TRADING, _FEED, _ASKING = ("trading",), ("feed",), ("trading", "dropcopy")


class Reader(NamedTuple):
    read: Callable[[Party, Fields], Decoded]
    roles: tuple[str, ...]
    shape: Shape
    #: By tag, the fields that may ask for what the venue does not do.
    watched: Mapping[str, OrderField]


def _reader(
    read: Callable[[Party, Fields], Decoded],
    roles: tuple[str, ...],
    *forms: type[Form],
    trades: bool = False,
) -> Reader:
    shapes = [shape_of(form) for form in forms]
    groups = {tag: group for shape in shapes for tag, group in shape.groups.items()}
    shape = Shape(_HEADER.union(*(shape.tags for shape in shapes)), groups)
    watched = instructions.refusable(shape.all_tags()) if trades else {}
    return Reader(read, roles, shape, watched)


def _entry(read: Callable[[Party, Fields], Decoded], *forms: type[Form]) -> Reader:
    """Of a message that puts interest in the market. Nothing stands in the way of a cancel."""
    return _reader(read, _TRADING, *forms, trades=True)


def _for_phlx(reader: Reader) -> Reader:
    """It also reads tags 207 and 440, which tell two meanings of one capacity apart. There 79 is
    a clearing reference that stands alone, and no allocation."""

    def widened(shape: Shape) -> Shape:
        groups = {tag: widened(it) if tag == "73" else it for tag, it in shape.groups.items()}
        return Shape(shape.tags | phlx.AWAY_MAKER_TAGS, groups)

    def read(party: Party, fields: Fields) -> Decoded:
        return reader.read(party, phlx.with_usual_capacities(fields))

    watched = {tag: field for tag, field in reader.watched.items() if tag != "79"}
    return reader._replace(read=read, shape=widened(reader.shape), watched=watched)


READERS = {
    "D": _entry(orders.new_single, order_forms.PixlForm, SpecialForm),
    "AB": _entry(orders.new_multileg, order_forms.PixlForm, SpecialForm),
    "s": _entry(paired.cross, paired.CrossForm, order_forms.TermsForm),
    "E": _entry(paired.order_list, paired.ListForm, order_forms.TermsForm),
    "EB": _entry(paired.order_list, paired.ListForm, order_forms.TermsForm),
    "G": _entry(orders.replace_order, order_forms.ReplaceForm, SpecialForm),
    "AC": _entry(orders.replace_order, order_forms.ReplaceForm, SpecialForm),
    "F": _reader(orders.cancel, _TRADING, order_forms.CancelForm),
    "q": _reader(orders.mass_cancel, _TRADING, order_forms.MassCancelForm),
    "S": _entry(quotes.quote, quotes.QuoteForm),
    "i": _entry(quotes.mass_quote, quotes.MassQuoteForm),
    "Z": _reader(quotes.quote_cancel, _TRADING, quotes.QuoteCancelForm),
    "H": _reader(questions.order_status, _TRADING, questions.StatusForm),
    "AF": _reader(questions.mass_status, _ASKING, questions.MassStatusForm),
    "V": _reader(questions.market_data, _ASKING, questions.MarketDataForm),
    "x": _reader(questions.security_list, _ASKING, questions.SecurityListForm),
    "c": _reader(questions.security_definition, _ASKING, questions.DefinitionForm),
    "e": _reader(questions.security_status, _ASKING, questions.SecurityStatusForm),
    "g": _reader(questions.session_status, _ASKING, questions.SessionStatusForm),
    "J": _reader(back_office.allocation, _ASKING, back_office.AllocationForm),
    "AN": _reader(back_office.positions, _ASKING, back_office.PositionsForm),
    "Q": _reader(back_office.dont_know, _ASKING, back_office.DontKnowForm),
    "AD": _reader(questions.trade_capture, _ASKING, questions.TradeCaptureForm),
    "W": _reader(feed.snapshot, _FEED, feed.SnapshotForm),
    "f": _reader(feed.security_status, _FEED, feed.SecurityStatusForm),
    "h": _reader(feed.session_status, _FEED, feed.SessionStatusForm),
}
#: All that can bear on a D or an AB. Some watched fields are compared with TargetCompID.
_ORDER_TAGS = READERS["D"].shape.all_tags() | {*READERS["D"].watched, *phlx.AWAY_MAKER_TAGS, "56"}


class Decoder:
    """Reads one session's messages."""

    def __init__(self, party: Party) -> None:
        self._party = party
        self._readers = {
            msg_type: _for_phlx(reader)
            if party.dialect is PHLX and msg_type in phlx.ORDERS
            else reader
            for msg_type, reader in READERS.items()
            if party.dialect.has(msg_type) and party.role in reader.roles
        }
        self._lookalikes = Lookalikes()

    def decode(self, message: str, throttled: bool) -> Decoded:
        try:
            decoded: Decoded = self._lookalikes.read(message)
            if decoded is None:
                decoded = self._read(message)
                if type(decoded) is NewOrder:
                    self._lookalikes.learn(message, decoded, _ORDER_TAGS)
            # Dropping a feed's halt or market would harm everyone but the feed.
            if throttled and self._party.role != "feed" and not _always_passes(decoded):
                text = "the session is over its MaxMessagesPerSecond; slow down and send it again"
                raise Fault(Code.THROTTLED, text)
        except Fault as fault:
            return self.refuse(message, fault)
        except Exception:
            _log.exception("could not decode a message from %s", self._party.session)
            text = "the venue could not read this message, and has logged the error"
            return self.refuse(message, Fault(Code.INTERNAL_ERROR, text))
        return decoded

    def refuse(self, message: str, fault: Fault) -> Refusal:
        fields: dict[str, list[str]] = {}
        pairs = [(tag, value[:_ECHOED_LENGTH_MAX]) for tag, value in split(message)]
        for tag, value in pairs:
            fields.setdefault(tag, []).append(value)
        first = {tag: found[0] for tag, found in fields.items()}
        party = self._party
        return Refusal(
            party.session,
            party.member or None,
            (first.get("11") or first.get("117") or "")[:_STORED_LENGTH_MAX] or None,
            _symbol(first),
            fault.code,
            fault.text,
            Origin(party.session, first.get("35", ""), first.get("34", "")),
            fault.tag,
            fault.reason,
            fields,
            [RefusedOrder(order, _symbol(order)) for order in written_orders(pairs)],
            isinstance(fault, Violation),
        )

    def _read(self, message: str) -> Decoded:
        pairs = split(message)
        msg_type = next((value for tag, value in pairs if tag == "35"), "")
        # Answering a reject with a reject could go on for ever.
        if msg_type == "j":
            return None
        if msg_type not in self._readers:
            raise self._unwanted(msg_type)
        reader = self._readers[msg_type]
        instructions.check(pairs, reader.watched)
        return reader.read(self._party, gather(pairs, reader.shape))

    def _unwanted(self, msg_type: str) -> Fault:
        dialect = self._party.dialect
        name = f" ({MESSAGES[msg_type].name})" if msg_type in MESSAGES else ""
        subject = f"MsgType (35) {shown(msg_type)}{name}"
        if msg_type not in READERS:
            if not is_defined(msg_type, dialect.traits):
                text = f"{subject} is not defined in {dialect.name}"
                return Fault(Code.MALFORMED_MESSAGE, text, 35, "11")
            return Fault(Code.UNSUPPORTED_MESSAGE, f"the venue does not take {subject}", 35)
        if not dialect.has(msg_type):
            hint = "; it needs Dialect=phlx" if MESSAGES[msg_type].trait == PHLX.name else ""
            text = f"the venue does not take {subject} on a {dialect.name} session{hint}"
            return Fault(Code.UNSUPPORTED_MESSAGE, text, 35)
        roles = " or ".join(READERS[msg_type].roles)
        text = f"{subject} needs a {roles} session, and this one's role is {self._party.role}"
        return Fault(Code.NOT_PERMITTED, text, 35)


def _always_passes(decoded: Decoded) -> bool:
    """Cancels do, and so does a quote that only withdraws."""
    if isinstance(decoded, Quote):
        return not (decoded.bid_size or decoded.offer_size)
    return decoded is None or isinstance(decoded, Cancel | MassCancel | CancelQuotes)


def _symbol(fields: Fields) -> str | None:
    """The series or underlying that a refused message names, if that much can be read."""
    for attempt in (fields, {"55": fields.get("55")}, {"55": fields.get("600")}):
        try:
            symbol = InstrumentForm.read(attempt).series_or_stock()
        except Fault:
            continue
        # One leg's series is not the order's instrument.
        return underlying_of(symbol) if "600" in fields else symbol
    return None
