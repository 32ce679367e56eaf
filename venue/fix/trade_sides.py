"""One member's side of a trade, from the engine's events or from the database."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, and_, literal, not_, select

from venue.fix.requests import TradeCapture
from venue.model.commands import RecordedFill
from venue.model.events import FillBusted, Trade
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import Order, Side
from venue.store.tables import IDS_PER_PARTITION, busts, legs, orders, trades
from venue.store.values import to_e4, to_ns


class TradeSide(NamedTuple):
    trade_id: int
    package_id: int | None
    auction_id: int | None
    trade_date: date | None
    time_ns: int
    symbol: str
    price_e4: int | None
    quantity: int
    side: Side
    member: str
    order_id: int
    clordid: str
    account: str | None
    open_close: str | None
    clearing_firm: str | None
    is_leg: bool
    busted: bool

    def matches(self, request: TradeCapture) -> bool:
        return (
            request.symbol in (None, self.symbol, underlying_of(self.symbol))
            and request.side in (None, self.side)
            and request.order_id in (None, self.order_id)
            and request.clordid in (None, self.clordid)
        )


def sides_of_trade(trade: Trade, day: date | None, now_ns: int) -> Iterator[TradeSide]:
    for side, order in ((Side.BUY, trade.buyer), (Side.SELL, trade.seller)):
        yield _live(trade, order, trade.symbol, side, day, now_ns)


def side_of_bust(event: FillBusted, now_ns: int) -> TradeSide | None:
    """None for a complex order's fill as a whole, as only its legs are trades."""
    fill, terms = event.fill, event.order.terms
    if terms.legs and not fill.leg_symbol:
        return None
    symbol, side = fill.leg_symbol or terms.symbol, fill.leg_side or terms.side
    return _live(fill, event.order, symbol, side, fill.trade_date, now_ns)


def stored_sides(
    connection: Connection, member: str, request: TradeCapture, last_trade_id: int, limit: int
) -> list[TradeSide]:
    """Up to `limit` buys and as many sells, but none of this partition's after `last_trade_id`."""
    next_partition = (last_trade_id // IDS_PER_PARTITION + 1) * IDS_PER_PARTITION
    later = trades.c.trade_id.between(last_trade_id + 1, next_partition - 1)
    found = [
        _stored(row, side, member)
        for side in ([request.side] if request.side else Side)
        for row in connection.execute(_query(member, side, request).where(not_(later)).limit(limit))
    ]
    return sorted(found, key=lambda each: (each.time_ns, each.trade_id))


def _live(
    trade: Trade | RecordedFill,
    order: Order,
    symbol: str,
    side: Side,
    day: date | None,
    now_ns: int,
) -> TradeSide:
    terms = order.terms
    of_leg = next((leg.open_close for leg in terms.legs if leg.symbol == symbol), None)
    return TradeSide(
        trade.trade_id,
        trade.package_id if isinstance(trade, Trade) else None,
        trade.auction_id,
        day,
        now_ns,
        symbol,
        trade.price_e4,
        trade.quantity,
        side,
        terms.member,
        order.order_id,
        terms.clordid,
        terms.account,
        _open_close(symbol, of_leg, terms.open_close),
        terms.clearing_firm,
        is_leg=bool(terms.legs),
        busted=isinstance(trade, RecordedFill),
    )


def _open_close(symbol: str, of_leg: str | None, of_order: str | None) -> str | None:
    return of_leg or (None if is_stock(symbol) else of_order)


def _query(member: str, side: Side, request: TradeCapture) -> Select[Any]:
    order_id, clordid = trades.c[f"{side}_order_id"], trades.c[f"{side}_clordid"]
    symbol = trades.c.underlying if is_stock(request.symbol or "") else trades.c.symbol
    equal = {symbol: request.symbol, order_id: request.order_id, clordid: request.clordid}
    joined = (
        trades.join(orders, orders.c.order_id == order_id)
        .outerjoin(legs, and_(legs.c.order_id == order_id, legs.c.symbol == trades.c.symbol))
        .outerjoin(busts, busts.c.trade_id == trades.c.trade_id)
    )
    return (
        select(
            trades,
            orders.c.open_close,
            orders.c.clearing_firm,
            orders.c.is_complex,
            legs.c.open_close.label("leg_open_close"),
            busts.c.trade_id.is_not(None).label("busted"),
        )
        .select_from(joined)
        .where(trades.c[f"{side}_member"] == member)
        .where(*(column == value for column, value in equal.items() if value is not None))
        .where(*_within(trades.c.trade_date, *request.dates))
        .where(*_within(trades.c.time, *request.times))
    )


def _within(
    column: ColumnElement[Any], first: date | datetime | None, last: date | datetime | None
) -> Iterator[ColumnElement[bool]]:
    if first is not None:
        yield column >= literal(first, column.type)
    if last is not None:
        yield column <= literal(last, column.type)


def _stored(row: Any, side: Side, member: str) -> TradeSide:
    return TradeSide(
        row.trade_id,
        row.package_id,
        row.auction_id,
        row.trade_date,
        to_ns(row.time),
        row.symbol,
        to_e4(row.price),
        row.quantity,
        side,
        member,
        getattr(row, f"{side}_order_id"),
        getattr(row, f"{side}_clordid"),
        getattr(row, f"{side}_account"),
        _open_close(row.symbol, row.leg_open_close, row.open_close),
        row.clearing_firm,
        row.is_complex,
        row.busted,
    )
