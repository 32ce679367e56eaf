"""Charges each side of each trade, before it is reported or stored. Stock legs are free."""

from collections.abc import Sequence

from venue.model.clearing import Fee, FeeKind, FeeSchedule
from venue.model.events import AwayTrade, Event, Filled, LegFilled, Liquidity, Trade, TradeKind
from venue.model.instruments import is_stock
from venue.model.orders import Order, OrderKind

_BY_TRADE = {
    TradeKind.CROSS: FeeKind.CROSS,
    TradeKind.QCC: FeeKind.QCC,
    TradeKind.OPENING: FeeKind.OPENING,
}
_BY_ORDER = {
    OrderKind.PIXL: FeeKind.PIXL_ORDER,
    OrderKind.INITIATING: FeeKind.PIXL_INITIATOR,
    OrderKind.RESPONSE: FeeKind.PIXL_RESPONDER,
}


def charge(schedule: FeeSchedule, events: Sequence[Event]) -> None:
    """Puts the fees on one command's trades and fills."""
    fills: dict[tuple[int, Order], Filled | LegFilled] = {}
    takers: dict[int, Order] = {}
    trades: list[Trade | AwayTrade] = []
    for event in events:
        if type(event) is Filled or type(event) is LegFilled:
            fills[event.trade_id, event.order] = event
            # The order for which a trade or a package was made is filled first.
            takers.setdefault(event.trade_id, event.order)
        elif type(event) is Trade or type(event) is AwayTrade:
            trades.append(event)

    def fee(trade: Trade | AwayTrade, order: Order, kind: FeeKind) -> Fee:
        fill = fills[trade.trade_id, order]
        fill.fee_e4 = amount_e4 = schedule[fill.terms.capacity][kind] * trade.quantity
        return Fee(kind, amount_e4)

    for trade in trades:
        if isinstance(trade, AwayTrade):
            trade.fee = fee(trade, trade.order, FeeKind.ROUTED)
        elif not is_stock(trade.symbol):
            taker = takers[trade.package_id or trade.trade_id]
            trade.buy_fee, trade.sell_fee = (
                fee(trade, own, _part(trade, own, other, fills[trade.trade_id, own], taker))
                for own, other in ((trade.buyer, trade.seller), (trade.seller, trade.buyer))
            )


def _part(
    trade: Trade, order: Order, other: Order, fill: Filled | LegFilled, taker: Order
) -> FeeKind:
    if kind := _BY_TRADE.get(trade.kind) or _BY_ORDER.get(order.kind):
        return kind
    if other.kind is OrderKind.PIXL:
        # What came during the auction answered it. What rested before it was simply there.
        if order.priority > other.priority and trade.kind is TradeKind.PIXL:
            return FeeKind.PIXL_RESPONDER
        removes = False
    elif fill.liquidity is Liquidity.NEITHER:
        removes = order is taker
    else:
        removes = fill.liquidity is Liquidity.REMOVED
    if order.terms.legs:
        return FeeKind.COMPLEX_REMOVE if removes else FeeKind.COMPLEX_ADD
    return FeeKind.SIMPLE_REMOVE if removes else FeeKind.SIMPLE_ADD
