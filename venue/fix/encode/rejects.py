"""Saying no: each kind of message has its own way, and every way must be valid FIX."""

from collections.abc import Callable
from typing import NamedTuple

from venue.fix.dialects import Dialect
from venue.fix.encode import quotes, reasons
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.executions import REJECTED, STATUS, STATUSES, heading
from venue.fix.encode.instruments import instrument
from venue.fix.faults import Refusal
from venue.fix.vocabulary import NO_SYMBOL, UNDISCLOSED_SIDE
from venue.fix.wire import is_digits
from venue.model.codes import Code
from venue.model.commands import Cancel
from venue.model.events import ChangeRejected
from venue.model.instruments import is_stock
from venue.model.orders import CLORDID_LENGTH_MAX, Order
from venue.model.state import Finished

#: A message's type and body.
Reply = tuple[str, str]

_NOTHING_DONE: Values = {37: "NONE", 151: 0, 14: 0, 6: 0}
_ECHOED_SIDES = {"1": "1", "2": "2", "B": "1", "C": "2", "5": "5", "6": "6"}
_OTHER_SIDES = {"1": "2", "2": "1"}
_REFERENCE_TAGS = ("11", "117", "262", "320", "568", "584", "548", "66")
#: These are about the message's type, so they go in a BusinessMessageReject whatever it is.
_UNWANTED = (Code.UNSUPPORTED_MESSAGE, Code.NOT_PERMITTED)


class Context(NamedTuple):
    dialect: Dialect
    exec_id: int
    time: str
    #: The order that the message's OrigClOrdID names.
    target: Order | Finished | None


def refuse(refusal: Refusal, context: Context) -> list[Reply]:
    """The reject of the message's own kind if one can be built, or else a general one."""
    own_kind = None if refusal.code in _UNWANTED else _REPLIES.get(refusal.origin.msg_type)
    return (own_kind and own_kind(refusal, context)) or [_general(refusal, context.dialect)]


def change_rejected(dialect: Dialect, event: ChangeRejected, time: str) -> str:
    request = event.request
    values = {
        37: event.order_id or "NONE",
        11: request.clordid if isinstance(request, Cancel) else request.terms.clordid,
        41: request.orig_clordid,
        39: STATUSES[event.status] if event.status else REJECTED,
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


def _cancel_reject(dialect: Dialect, values: Values, code: str, text: str, time: str) -> str:
    reason = reasons.CANCEL_REJECT_REASONS.get(code, reasons.OTHER)
    return compose(dialect, "9", values | {60: time, 102: reason, 58: reason_text(code, text)})


def _text(refusal: Refusal) -> str:
    return reason_text(refusal.code, refusal.text)


def _named(refusal: Refusal) -> Values:
    if refusal.symbol and not is_stock(refusal.symbol):
        return instrument(refusal.symbol)
    return {55: refusal.symbol or _short(refusal.first("55")) or NO_SYMBOL}


def _short(value: str | None) -> str | None:
    return value if value and len(value) <= CLORDID_LENGTH_MAX else None


def _orders(refusal: Refusal, context: Context) -> list[Reply]:
    """One report for each order in the message. The second's ExecID is the first's and `.2`."""
    replies = []
    for index, order in enumerate(_orders_in(refusal)):
        values = {
            17: f"{context.exec_id}.2" if index else context.exec_id,
            60: context.time,
            103: reasons.ORDER_REJECT_REASONS.get(refusal.code, reasons.OTHER),
            58: _text(refusal),
        }
        body = compose(context.dialect, "8", order | values | _named(refusal) | _NOTHING_DONE)
        replies.append(("8", heading(context.dialect, REJECTED, None) + body))
    return replies


def _orders_in(refusal: Refusal) -> list[Values]:
    """As much of each order as can safely be echoed."""
    fields, msg_type = refusal.fields, refusal.origin.msg_type
    count = 1 if msg_type in ("D", "AB") else 2
    clordids = fields.get("11", [])[:count]
    unsided = "1" if msg_type in ("AB", "EB") else ""
    sides = [_ECHOED_SIDES.get(side, "") for side in fields.get("54", [unsided])[:count]]
    sides.append(_OTHER_SIDES.get(sides[0], ""))
    if count == 1 and refusal.first("11"):
        clordids += fields.get("20001", [])[:1]
    quantity = refusal.first("38") or ""
    pair_id = _short(refusal.first("548") or refusal.first("66"))
    shared = {38: quantity if is_digits(quantity) and len(quantity) < 10 else None}
    shared |= {66: pair_id, 548: pair_id}
    account = _short(refusal.first("1")) if len(clordids) == 1 else None
    return [
        shared | {11: clordid, 54: side or UNDISCLOSED_SIDE, 1: account}
        for clordid, side in zip(clordids, sides, strict=False)
        if clordid
    ]


def _change(refusal: Refusal, context: Context) -> list[Reply]:
    clordid, original, target = refusal.first("11"), refusal.first("41"), context.target
    if not clordid or not original:
        return []
    values = {
        37: target.order_id if target else "NONE",
        11: clordid,
        41: original,
        39: STATUSES[target.status] if target else REJECTED,
        434: "1" if refusal.origin.msg_type == "F" else "2",
    }
    return [
        ("9", _cancel_reject(context.dialect, values, refusal.code, refusal.text, context.time))
    ]


def _quote(refusal: Refusal, context: Context) -> list[Reply]:
    quote_id = refusal.first("117")
    if not quote_id:
        return []
    single = _named(refusal) if refusal.origin.msg_type == "S" else None
    return [quotes.rejected(context.dialect, quote_id, single, refusal.code, refusal.text)]


def _mass_cancel(refusal: Refusal, context: Context) -> list[Reply]:
    request_type = refusal.first("530")
    if request_type not in ("1", "2", "7") or not context.dialect.has("r"):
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
    by_tag = {263: "4", 269: "8"}.get(refusal.tag or 0)
    reason = by_tag or reasons.MARKET_DATA_REJECT_REASONS.get(refusal.code)
    return [
        ("Y", compose(context.dialect, "Y", {262: request_id, 281: reason, 58: _text(refusal)}))
    ]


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
}
