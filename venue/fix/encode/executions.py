"""Execution reports. They are most of what the venue sends, so what repeats is written once
and cached, and the rest is f-strings."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from venue.config.sessions import CAPACITIES
from venue.engine.core.strategy import sale_marking
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument_fields, side_value, strategy_fields
from venue.fix.encode.reasons import ORDER_REJECT_REASONS, OTHER
from venue.fix.encode.special_terms import away_fill, expiry, special_fields
from venue.fix.text.vocabulary import CLEARING_FIRM_ROLE, PIXL, QCC, TIMES_IN_FORCE, values_of
from venue.model.codes import Code
from venue.model.commands import Cancel
from venue.model.events import (
    Accepted,
    Cancelled,
    ChangePending,
    Elected,
    Execution,
    FillBusted,
    FillCorrected,
    Filled,
    LegFilled,
    Liquidity,
    Rejected,
    Replaced,
)
from venue.model.instruments import is_stock
from venue.model.orders import (
    Capacity,
    Marking,
    NewOrder,
    Order,
    OrderKind,
    Side,
    Status,
    TimeInForce,
)
from venue.model.prices import format_cents, format_e4

NEW, CANCELED, REPLACED, REJECTED, TRADE, BUST, STATUS = "0", "4", "5", "8", "F", "H", "I"
EXPIRED, CORRECTION, ELECTED = "C", "G", "L"
_ABOUT_A_FILL = (TRADE, CORRECTION, BUST)
#: Each is an ExecType and a status too.
PENDING_NEW, PENDING_CANCEL, PENDING_REPLACE = "A", "6", "E"
_PENDING = (PENDING_NEW, PENDING_CANCEL, PENDING_REPLACE)
STATUSES = {
    Status.NEW: "0",
    Status.PARTIALLY_FILLED: "1",
    Status.FILLED: "2",
    Status.CANCELLED: "4",
    Status.EXPIRED: "C",
}
_CAPACITIES = values_of(CAPACITIES)
_TIMES_IN_FORCE = values_of(TIMES_IN_FORCE)
_LIQUIDITY: dict[Liquidity, Values] = {
    Liquidity.ADDED: {851: "1", 9882: "A"},
    Liquidity.REMOVED: {851: "2", 9882: "R"},
    Liquidity.NEITHER: {9882: "N"},
    Liquidity.OPENING: {851: "4", 9882: "N"},
}
_AUCTION_TYPES = {OrderKind.PIXL: PIXL, OrderKind.INITIATING: PIXL, OrderKind.QCC: QCC}


@cache
def heading(
    dialect: Dialect, exec_type: str, status: Status | None, waiting: str | None = None
) -> str:
    """What kind of report this is. A status of None means rejected, and `waiting` is the status of
    a cancel or replace that is pending.

    FIX 4.2 has no ExecType for a trade, a correction, a bust or a status. It says those with
    ExecTransType, and has a status of its own for a replaced order that has no fills. Its engines
    expect LastShares and LastPx on every report.
    """
    ord_status = waiting or (STATUSES[status] if status else REJECTED)
    if exec_type in _PENDING:
        ord_status = exec_type
    trans_type = {BUST: "1", CORRECTION: "2", STATUS: "3"}.get(exec_type, "0")
    last: Values = {}
    if "4.2" in dialect.traits:
        last = {} if exec_type in _ABOUT_A_FILL else {32: 0, 31: 0}
        fill = "2" if status is Status.FILLED else "1"
        older = dict.fromkeys(_ABOUT_A_FILL, fill) | {STATUS: ord_status}
        exec_type = older.get(exec_type, exec_type)
        if exec_type == REPLACED and status is Status.NEW:
            ord_status = REPLACED
    return compose(dialect, "8", {20: trans_type, 150: exec_type, 39: ord_status} | last)


def clearing_party(firm: str | None) -> Values:
    return {439: firm, 453: firm and [{448: firm, 447: "D", 452: CLEARING_FIRM_ROLE}]}


def fee_values(fee_e4: int | None) -> Values:
    if fee_e4 is None:
        return {}
    amount = format_e4(fee_e4)
    return {12: amount, 13: "3", 136: [{137: amount, 138: "USD", 139: "4"}]}


def status_report(
    dialect: Dialect, order: Order, clordid: str, time: str, waiting: str | None = None
) -> str:
    return _report(
        dialect, at_present(order), STATUS, clordid, order.auction_id, time, None, waiting
    )


def pending(
    dialect: Dialect,
    event: Execution,
    exec_id: Any,
    exec_type: str,
    clordid: str,
    orig_clordid: str | None,
    time: str,
) -> str:
    """It has the request's ClOrdID, and the terms that the order still has."""
    event = replace(event, exec_id=exec_id)
    report = _report(dialect, event, exec_type, clordid, event.order.auction_id, time)
    return f"41={orig_clordid}\x01{report}" if orig_clordid else report


def pending_before_reject(dialect: Dialect, event: Rejected, time: str) -> str:
    terms = event.terms
    values = {
        37: "NONE",
        11: terms.clordid,
        17: f"P{event.exec_id}",
        151: terms.quantity,
        14: 0,
        6: 0,
        60: time,
    }
    report = heading(dialect, PENDING_NEW, None) + compose(dialect, "8", values)
    return report + _terms(dialect, terms, OrderKind.ORDER, terms.quantity)


def rejected_in_use(
    dialect: Dialect,
    order: Order,
    clordid: str,
    exec_id: int | str,
    code: str,
    text: str,
    time: str,
    waiting: str | None = None,
) -> str:
    """Rejects a message, and gives the terms and state of the order that has its ClOrdID."""
    state = at_present(order, exec_id)
    report = _report(dialect, state, REJECTED, clordid, order.auction_id, time, None, waiting)
    return report + compose(dialect, "8", reject_reason(code, text))


def reject_reason(code: str, text: str) -> Values:
    return {103: ORDER_REJECT_REASONS.get(code, OTHER), 58: reason_text(code, text)}


def at_present(order: Order, exec_id: Any = 0) -> Execution:
    return Execution(exec_id, order, order.status, order.leaves, order.filled, order.notional_cents)


def _accepted(dialect: Dialect, event: Accepted, time: str) -> str:
    order = event.order
    return _report(dialect, event, NEW, event.terms.clordid, order.auction_id, time)


def _replaced(dialect: Dialect, event: Replaced, time: str) -> str:
    order = event.order
    report = _report(dialect, event, REPLACED, event.terms.clordid, order.auction_id, time)
    return f"41={event.orig_clordid}\x01{report}"


def _cancelled(dialect: Dialect, event: Cancelled, time: str) -> str:
    order = event.order
    own = event.terms.clordid
    exec_type = EXPIRED if event.status is Status.EXPIRED else CANCELED
    report = _report(dialect, event, exec_type, event.clordid or own, order.auction_id, time)
    original = f"41={own}\x01" if event.clordid else ""
    why = f"58={reason_text(event.code, event.text)}\x01" if event.code else ""
    return f"{original}{why}{report}"


def _elected(dialect: Dialect, event: Elected, time: str) -> str:
    report = _report(dialect, event, ELECTED, event.terms.clordid, None, time)
    return report + compose(dialect, "8", {378: "8", 58: reason_text(None, event.text)})


def _change_pending(dialect: Dialect, event: ChangePending, time: str) -> str:
    request = event.request
    if isinstance(request, Cancel):
        exec_type, clordid = PENDING_CANCEL, request.clordid
    else:
        exec_type, clordid = PENDING_REPLACE, request.terms.clordid
    return pending(dialect, event, event.exec_id, exec_type, clordid, request.orig_clordid, time)


def filled(dialect: Dialect, event: Filled, time: str, waiting: str | None = None) -> str:
    where = (
        away_fill(dialect, event.market) if event.market else _liquidity(dialect, event.liquidity)
    )
    clordid = event.terms.clordid
    report = _report(dialect, event, TRADE, clordid, event.auction_id, time, None, waiting)
    if event.fee_e4 is not None:
        report += _fee(dialect, event.fee_e4)
    return (
        f"{dialect.trade_id_tag}={event.trade_id}\x0132={event.quantity}\x01"
        f"31={format_cents(event.price_cents)}\x01{where}{report}"
    )


def _leg_filled(dialect: Dialect, event: LegFilled, time: str) -> str:
    leg = _leg_terms(dialect, event, event.symbol, event.side)
    report = _report(dialect, event, TRADE, event.terms.clordid, event.auction_id, time, leg)
    if event.fee_e4 is not None:
        report += _fee(dialect, event.fee_e4)
    return (
        f"{dialect.trade_id_tag}={event.trade_id}\x0132={event.quantity}\x01"
        f"31={format_e4(event.price_e4)}\x01{_liquidity(dialect, event.liquidity)}{report}"
    )


@lru_cache(maxsize=4096)
def _fee(dialect: Dialect, fee_e4: int) -> str:
    return compose(dialect, "8", fee_values(fee_e4))


def _busted(dialect: Dialect, event: FillBusted, time: str, waiting: str | None = None) -> str:
    fee_e4 = event.fill.fee_e4
    return _restated(dialect, event, BUST, Code.TRADE_BUSTED, fee_e4 and -fee_e4, time, waiting)


def _corrected(
    dialect: Dialect, event: FillCorrected, time: str, waiting: str | None = None
) -> str:
    return _restated(
        dialect, event, CORRECTION, Code.TRADE_CORRECTED, event.fill.fee_e4, time, waiting
    )


def _restated(
    dialect: Dialect,
    event: FillBusted | FillCorrected,
    exec_type: str,
    code: Code,
    fee_e4: int | None,
    time: str,
    waiting: str | None,
) -> str:
    """It shows how the fill is booked, which need no longer be as its order says."""
    fill, terms = event.fill, event.terms
    if fill.booking is not None:
        legs = tuple(leg._replace(open_close=fill.booking.open_close) for leg in terms.legs)
        account, open_close, firm, _ = fill.booking
        booked = replace(
            terms, legs=legs, account=account, open_close=open_close, clearing_firm=firm
        )
        event = replace(event, order=replace(event.order, terms=booked))
    leg = None
    if fill.leg_symbol and fill.leg_side:
        leg = _leg_terms(dialect, event, fill.leg_symbol, fill.leg_side)
    values = {
        dialect.trade_id_tag: fill.trade_id,
        19: fill.corrected_by or fill.exec_id,
        32: fill.quantity,
        31: format_e4(fill.price_e4),
        58: reason_text(code, event.text),
    }
    report = _report(dialect, event, exec_type, terms.clordid, fill.auction_id, time, leg, waiting)
    if fill.market:
        report += away_fill(dialect, fill.market)
    return compose(dialect, "8", values) + report + compose(dialect, "8", fee_values(fee_e4))


def rejected(dialect: Dialect, event: Rejected, time: str, reason: str | None = None) -> str:
    """`reason` is an OrdRejReason that says more than the code does."""
    values = {
        37: "NONE",
        11: event.terms.clordid,
        17: event.exec_id,
        151: 0,
        14: 0,
        6: 0,
        60: time,
        9370: event.terms.auction_id,
    } | reject_reason(event.code, event.text)
    values[103] = reason or values[103]
    terms = _terms(dialect, event.terms, OrderKind.ORDER, event.terms.quantity)
    return heading(dialect, REJECTED, None) + compose(dialect, "8", values) + terms


#: These also take the status of a cancel or replace that is pending.
FILL_ENCODERS: dict[type, Callable[[Dialect, Any, str, str | None], str]] = {
    Filled: filled,
    FillBusted: _busted,
    FillCorrected: _corrected,
}
#: By the type of event.
ENCODERS: dict[type, Callable[[Dialect, Any, str], str]] = {
    Accepted: _accepted,
    Replaced: _replaced,
    Cancelled: _cancelled,
    Elected: _elected,
    ChangePending: _change_pending,
    Filled: filled,
    LegFilled: _leg_filled,
    FillBusted: _busted,
    FillCorrected: _corrected,
    Rejected: rejected,
}


def _report(
    dialect: Dialect,
    event: Execution,
    exec_type: str,
    clordid: str,
    auction_id: int | None,
    time: str,
    leg_terms: str | None = None,
    waiting: str | None = None,
) -> str:
    order, filled = event.order, event.filled
    rare = _auction_fields(dialect).format(auction_id) if auction_id else ""
    if event.terms.trigger_cents and event.leaves:
        rare += compose(dialect, "8", {636: "NY"[order.elected]})
    return (
        f"37={order.order_id}\x0111={clordid}\x0117={event.exec_id}\x01"
        f"{heading(dialect, exec_type, event.status, waiting)}151={event.leaves}\x0114={filled}\x01"
        f"6={_average(event.notional_cents, filled) if filled else '0'}\x0160={time}\x01"
        f"{rare}{leg_terms or _terms(dialect, event.terms, order.kind, event.terms.quantity)}"
    )


@cache
def _auction_fields(dialect: Dialect) -> str:
    """A pattern, since an opening has a new ID for every series."""
    return compose(dialect, "8", {198: "{0}", 9370: "{0}"})


def _terms(dialect: Dialect, terms: NewOrder, kind: OrderKind, quantity: int) -> str:
    price = terms.price_cents
    if terms.is_special:
        limit = special_fields(dialect, terms)
    else:
        limit = "40=1\x01" if price is None else f"40=2\x0144={format_cents(price)}\x01"
    if terms.legs:
        what = strategy_fields(dialect, terms.symbol, terms.legs)
    else:
        what = instrument_fields(dialect, terms.symbol)
    handling = _handling(
        dialect,
        terms.side,
        None,
        terms.time_in_force,
        terms.all_or_none,
        terms.capacity,
        kind,
        terms.post_only,
    )
    echo = _echo(dialect, terms, terms.open_close, kind)
    return f"{handling}38={quantity}\x01{limit}{echo}{what}"


def _leg_terms(dialect: Dialect, event: Execution, symbol: str, side: Side) -> str:
    """The leg stands as the instrument. The order's net price is no price of the leg's."""
    order, terms = event.order, event.terms
    number, leg = next(each for each in enumerate(terms.legs, 1) if each[1].symbol == symbol)
    marking = sale_marking(terms, leg) if is_stock(symbol) else None
    handling = _handling(
        dialect, side, marking, terms.time_in_force, terms.all_or_none, terms.capacity, order.kind
    )
    open_close = leg.open_close or (None if is_stock(symbol) else terms.open_close)
    which = _which_leg(dialect, event.terms.quantity, leg.ref_id or number)
    if terms.time_in_force is TimeInForce.GTD:
        which += compose(dialect, "8", expiry(terms))
    echo = _echo(dialect, terms, open_close, order.kind)
    return handling + which + echo + instrument_fields(dialect, symbol)


@lru_cache(maxsize=4096)
def _which_leg(dialect: Dialect, quantity: int, ref_id: str | int) -> str:
    return compose(dialect, "8", {38: quantity, 442: "2", 654: ref_id})


@cache
def _handling(
    dialect: Dialect,
    side: Side,
    marking: Marking | None,
    time_in_force: TimeInForce,
    all_or_none: bool,
    capacity: Capacity,
    kind: OrderKind,
    post_only: bool = False,
) -> str:
    """An ISO's 18=f is not echoed, as no dictionary before FIX 5.0 has that value."""
    values = {
        54: side_value(side, marking),
        59: _TIMES_IN_FORCE[time_in_force],
        18: " ".join("G" * all_or_none + "6" * post_only),
        204: _CAPACITIES[capacity],
        9373: _AUCTION_TYPES.get(kind),
    }
    return compose(dialect, "8", values)


@cache
def _liquidity(dialect: Dialect, liquidity: Liquidity) -> str:
    return compose(dialect, "8", _LIQUIDITY[liquidity])


def _echo(dialect: Dialect, terms: NewOrder, open_close: str | None, kind: OrderKind) -> str:
    """What a back office matches on."""
    fields = f"1={terms.account}\x01" if terms.account else ""
    if open_close:
        fields += f"77={open_close}\x01"
    pair_id = terms.pair_id
    if pair_id and kind is OrderKind.QUOTE:
        # The standard puts a QuoteEntryID in SecondaryClOrdID, which FIX 4.2 lacks.
        fields += f"{66 if '4.2' in dialect.traits else 526}={pair_id}\x01"
        pair_id = None
    if terms.clearing_firm or pair_id:
        pair = {66: pair_id, 548: pair_id}
        fields += compose(dialect, "8", pair | clearing_party(terms.clearing_firm))
    return fields


def _average(notional_cents: int, filled: int) -> str:
    """To six decimals, rounded half away from zero."""
    cents, remainder = divmod(notional_cents, filled)
    if not remainder:
        return format_cents(cents)
    millionths = (abs(notional_cents) * 20_000 + filled) // (2 * filled)
    dollars, fraction = divmod(millionths, 1_000_000)
    sign = "-" if notional_cents < 0 and millionths else ""
    return f"{sign}{dollars}.{f'{fraction:06d}'.rstrip('0'):0<2}"
