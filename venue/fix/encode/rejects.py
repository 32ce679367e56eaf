"""Saying no: each kind of message has its own way, and every way must be valid FIX."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from venue.fix.dialects import Dialect
from venue.fix.encode import quotes, reasons
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.executions import (
    REJECTED,
    STATUS,
    STATUSES,
    heading,
    reject_reason,
    rejected,
    rejected_in_use,
)
from venue.fix.encode.instruments import instrument
from venue.fix.faults import Refusal
from venue.fix.text.vocabulary import NO_SYMBOL, UNDISCLOSED_SIDE
from venue.model.codes import Code
from venue.model.commands import Cancel
from venue.model.events import ChangeRejected, Rejected
from venue.model.instruments import is_stock
from venue.model.orders import CLORDID_LENGTH_MAX, Order
from venue.model.state import Finished
from venue.model.wire import SOH, is_digits

#: A message's type and body.
Reply = tuple[str, str]

_NOTHING_DONE: Values = {37: "NONE", 151: 0, 14: 0, 6: 0}
_ECHOED_SIDES = {"1": "1", "2": "2", "B": "1", "C": "2", "5": "5", "6": "6"}
_OTHER_SIDES = {"1": "2", "2": "1"}
_REFERENCE_TAGS = (
    "11",
    "117",
    "262",
    "320",
    "568",
    "584",
    "548",
    "66",
    "324",
    "335",
    "70",
    "710",
    "17",
)
#: These are about the message's type, so they go in a BusinessMessageReject whatever it is.
_UNWANTED = (Code.UNSUPPORTED_MESSAGE, Code.NOT_PERMITTED)


class Context(NamedTuple):
    dialect: Dialect
    exec_id: int
    time: str
    #: The order that the message's OrigClOrdID names.
    target: Order | Finished | None
    #: The orders that already have one of the message's ClOrdIDs.
    in_use: Mapping[str, Order] = MappingProxyType({})
    #: The status of a cancel or replace that is pending on `target`.
    waiting: str | None = None


def refuse(refusal: Refusal, context: Context) -> list[Reply]:
    """The reject of the message's own kind if one can be built, or else a general one."""
    is_general = refusal.code in _UNWANTED or refusal.breaks_dictionary
    own_kind = None if is_general else _REPLIES.get(refusal.origin.msg_type)
    replies = (own_kind and own_kind(refusal, context)) or [_general(refusal, context.dialect)]
    if refusal.dictated:
        return [(msg_type, _as_dictated(body, refusal)) for msg_type, body in replies]
    return replies


def _as_dictated(body: str, refusal: Refusal) -> str:
    dictated = {str(tag) for tag, _ in refusal.dictated}
    own = (field for field in body.split(SOH)[:-1] if field.partition("=")[0] not in dictated)
    given = (f"{tag}={value}" for tag, value in refusal.dictated if value is not None)
    return "".join(field + SOH for field in (*own, *given))


def change_rejected(
    dialect: Dialect, event: ChangeRejected, time: str, waiting: str | None = None
) -> str:
    request = event.request
    values = {
        37: event.order_id or "NONE",
        11: request.clordid if isinstance(request, Cancel) else request.terms.clordid,
        41: request.orig_clordid,
        39: waiting or (STATUSES[event.status] if event.status else REJECTED),
        434: "1" if isinstance(request, Cancel) else "2",
    }
    return _cancel_reject(dialect, values, event.code, event.text, time)


def no_such_order(dialect: Dialect, asked: Values, text: str, time: str) -> str:
    """A status report that there is nothing to report."""
    values = {
        17: 0,
        55: asked.get(55) or NO_SYMBOL,
        54: asked.get(54) or UNDISCLOSED_SIDE,
        60: time,
        103: reasons.ORDER_REJECT_REASONS[Code.UNKNOWN_ORDER],
        58: reason_text(Code.UNKNOWN_ORDER, text),
    }
    return heading(dialect, STATUS, None) + compose(dialect, "8", asked | values | _NOTHING_DONE)


def unanswered(dialect: Dialect, msg_type: str, reference: str, code: str, text: str) -> Reply:
    """Says that the venue cannot tell how an order stands, which no execution report can say."""
    reason = reasons.BUSINESS_REJECT_REASONS.get(code, "0")
    values = {372: msg_type, 379: reference, 380: reason, 58: reason_text(code, text)}
    return "j", compose(dialect, "j", values)


def _cancel_reject(dialect: Dialect, values: Values, code: str, text: str, time: str) -> str:
    reason = reasons.CANCEL_REJECT_REASONS.get(code, reasons.OTHER)
    return compose(dialect, "9", values | {60: time, 102: reason, 58: reason_text(code, text)})


def _text(refusal: Refusal) -> str:
    return reason_text(refusal.code, refusal.text)


def _named(symbol: str | None, written: str | None) -> Values:
    if symbol and not is_stock(symbol):
        return instrument(symbol)
    return {55: symbol or _short(written) or NO_SYMBOL}


def _short(value: str | None) -> str | None:
    return value if value and len(value) <= CLORDID_LENGTH_MAX else None


def _orders(refusal: Refusal, context: Context) -> list[Reply]:
    """One report for each order in the message. The second's ExecID is the first's and `.2`."""
    dialect, why = context.dialect, (refusal.code, refusal.text)
    replies: list[Reply] = []
    read = {terms.clordid: terms for terms in refusal.terms}
    for order in _orders_in(refusal):
        exec_id: Any = f"{context.exec_id}.2" if replies else context.exec_id
        if in_use := context.in_use.get(order[11]):
            body = rejected_in_use(dialect, in_use, order[11], exec_id, *why, context.time)
        elif terms := read.get(order[11]):
            body = rejected(dialect, Rejected(exec_id, terms, *why), context.time)
        else:
            values = order | _NOTHING_DONE | {17: exec_id, 60: context.time} | reject_reason(*why)
            body = heading(dialect, REJECTED, None) + compose(dialect, "8", values)
        replies.append(("8", body))
    return replies


def _orders_in(refusal: Refusal) -> Iterator[Values]:
    """As much of each order as can safely be echoed."""
    msg_type = refusal.origin.msg_type
    side = _ECHOED_SIDES["B"] if msg_type in ("AB", "EB") else ""
    for index, (fields, symbol) in enumerate(refusal.orders):
        written, quantity = fields.get("54"), fields.get("38", "")
        # In a list, legs "as defined" are the agency order's, so the second takes their reverse.
        if written is not None and not (index and msg_type == "EB" and written == "B"):
            side = _ECHOED_SIDES.get(written, "")
        if fields.get("11"):
            pair_id = _short(fields.get("548") or fields.get("66"))
            yield _named(symbol, fields.get("55")) | {
                11: fields["11"],
                54: side or UNDISCLOSED_SIDE,
                38: quantity if is_digits(quantity) and len(quantity) < 10 else None,
                1: _short(fields.get("1")),
                66: pair_id,
                548: pair_id,
            }
        side = _OTHER_SIDES.get(side, "")


def _change(refusal: Refusal, context: Context) -> list[Reply]:
    clordid, original, target = refusal.first("11"), refusal.first("41"), context.target
    if not clordid or not original:
        return []
    values = {
        37: target.order_id if target else "NONE",
        11: clordid,
        41: original,
        39: context.waiting or (STATUSES[target.status] if target else REJECTED),
        434: "1" if refusal.origin.msg_type == "F" else "2",
    }
    return [
        ("9", _cancel_reject(context.dialect, values, refusal.code, refusal.text, context.time))
    ]


def _quote(refusal: Refusal, context: Context) -> list[Reply]:
    quote_id = refusal.first("117")
    if not quote_id:
        return []
    single = _named(refusal.symbol, refusal.first("55")) if refusal.origin.msg_type == "S" else None
    return [quotes.rejected(context.dialect, quote_id, single, refusal.code, refusal.text)]


def _mass_cancel(refusal: Refusal, context: Context) -> list[Reply]:
    request_type = refusal.first("530")
    if request_type not in ("1", "2", "7") or not context.dialect.reports_mass_cancels:
        return []
    values = {
        11: refusal.first("11"),
        37: "NONE",
        1369: context.exec_id,
        530: request_type,
        531: "0",
        532: "1" if refusal.code in reasons.UNKNOWN_INSTRUMENT else reasons.OTHER,
        60: context.time,
        58: _text(refusal),
    }
    return [("r", compose(context.dialect, "r", values))]


def _market_data(refusal: Refusal, context: Context) -> list[Reply]:
    request_id = refusal.first("262")
    if not request_id:
        return []
    by_tag = {263: "4", 264: "5", 265: "6", 266: "7", 269: "8"}.get(refusal.tag or 0)
    reason = by_tag or reasons.MARKET_DATA_REJECT_REASONS.get(refusal.code)
    return [
        ("Y", compose(context.dialect, "Y", {262: request_id, 281: reason, 58: _text(refusal)}))
    ]


def _allocation(refusal: Refusal, context: Context) -> list[Reply]:
    alloc_id, day = refusal.first("70"), refusal.first("75") or ""
    if not alloc_id:
        return []
    values = {
        70: alloc_id,
        75: day if is_digits(day) and len(day) == 8 else context.time[:8],
        60: context.time,
        87: "1",
        88: reasons.ALLOCATION_REJECT_REASONS.get(refusal.tag or 0, "7"),
        58: _text(refusal),
    }
    return [("P", compose(context.dialect, "P", values))]


def _positions(refusal: Refusal, context: Context) -> list[Reply]:
    request_id = refusal.first("710")
    if not request_id:
        return []
    values = {
        721: context.exec_id,
        710: request_id,
        728: "4" if refusal.tag in (263, 724) else "1",
        729: "2",
        453: refusal.member and [{448: refusal.member, 447: "D", 452: "1"}],
        1: _short(refusal.first("1")) or NO_SYMBOL,
        581: "1",
        58: _text(refusal),
    }
    return [("AO", compose(context.dialect, "AO", values))]


def _general(refusal: Refusal, dialect: Dialect) -> Reply:
    """A Reject if a field is to blame, and otherwise a BusinessMessageReject."""
    origin = refusal.origin
    seq_num = origin.seq_num if is_digits(origin.seq_num) else "0"
    values: Values = {45: seq_num, 372: _short(origin.msg_type) or "?", 58: _text(refusal)}
    if refusal.code in reasons.BAD_FIELD:
        return "3", compose(dialect, "3", values | {371: refusal.tag, 373: refusal.reason})
    values[379] = _short(next(filter(None, map(refusal.first, _REFERENCE_TAGS)), None))
    values[380] = reasons.BUSINESS_REJECT_REASONS.get(refusal.code, "0")
    return "j", compose(dialect, "j", values)


_REPLIES: dict[str, Callable[[Refusal, Context], list[Reply]]] = {
    **dict.fromkeys(("D", "AB", "s", "E", "EB"), _orders),
    **dict.fromkeys(("F", "G", "AC"), _change),
    **dict.fromkeys(("S", "i", "Z"), _quote),
    "q": _mass_cancel,
    "V": _market_data,
    "J": _allocation,
    "AN": _positions,
}
