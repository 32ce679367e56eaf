"""One member's side of a trade, from the engine's events or from the database."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, func, literal, not_, select

from venue.fix.services.requests import TradeCapture
from venue.model.clearing import booking_of
from venue.model.commands import RecordedFill
from venue.model.events import AwayTrade, FillBusted, FillCorrected, Trade
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import Order, Side
from venue.model.prices import E4_PER_CENT
from venue.store.formats.values import to_e4, to_ns
from venue.store.tables import IDS_PER_PARTITION, busts, orders, trades
from venue.store.writing.clearing_rows import stored_booking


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
    fee_e4: int | None = None
    #: How many times it has been corrected.
    version: int = 0
    #: The away exchange of a routed trade.
    market: str | None = None

    def matches(self, request: TradeCapture) -> bool:
        return (
            request.symbol in (None, self.symbol, underlying_of(self.symbol))
            and request.side in (None, self.side)
            and request.order_id in (None, self.order_id)
            and request.clordid in (None, self.clordid)
        )


def sides_of_trade(trade: Trade, day: date | None, now_ns: int) -> Iterator[TradeSide]:
    for side, order, fee in (
        (Side.BUY, trade.buyer, trade.buy_fee),
        (Side.SELL, trade.seller, trade.sell_fee),
    ):
        yield _live(trade, order, trade.symbol, side, day, now_ns, fee and fee.amount_e4)


def side_of_away_trade(away: AwayTrade, day: date | None, now_ns: int) -> TradeSide:
    order, terms = away.order, away.order.terms
    price_e4, fee_e4 = away.price_cents * E4_PER_CENT, away.fee and away.fee.amount_e4
    fill = RecordedFill(order, 0, away.trade_id, away.quantity, price_e4, None)
    side = _live(fill, order, terms.symbol, terms.side, day, now_ns, fee_e4)
    return side._replace(market=away.market)


def side_of_change(event: FillBusted | FillCorrected, now_ns: int) -> TradeSide | None:
    """None for a complex order's fill as a whole, as only its legs are trades."""
    fill, terms = event.fill, event.order.terms
    if terms.legs and not fill.leg_symbol:
        return None
    symbol, side = fill.leg_symbol or terms.symbol, fill.leg_side or terms.side
    found = _live(fill, event.order, symbol, side, fill.trade_date, now_ns, fill.fee_e4)
    booking = fill.booking._asdict() if fill.booking else {}
    is_bust = isinstance(event, FillBusted)
    return found._replace(busted=is_bust, version=fill.version, market=fill.market, **booking)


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
    fee_e4: int | None,
) -> TradeSide:
    terms = order.terms
    return TradeSide(
        trade.trade_id,
        trade.package_id,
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
        *booking_of(terms, symbol),
        is_leg=bool(terms.legs),
        busted=False,
        fee_e4=fee_e4,
    )


def _query(member: str, side: Side, request: TradeCapture) -> Select[Any]:
    order_id, clordid = trades.c[f"{side}_order_id"], trades.c[f"{side}_clordid"]
    symbol = trades.c.underlying if is_stock(request.symbol or "") else trades.c.symbol
    equal = {symbol: request.symbol, order_id: request.order_id, clordid: request.clordid}
    # Once the order is archived, any trade of a package counts as a leg.
    is_complex = func.coalesce(orders.c.is_complex, trades.c.package_id.is_not(None))
    joined = trades.outerjoin(orders, orders.c.order_id == order_id).outerjoin(
        busts, busts.c.trade_id == trades.c.trade_id
    )
    return (
        select(
            trades, is_complex.label("is_complex"), busts.c.trade_id.is_not(None).label("busted")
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
        *stored_booking(row, side),
        row.is_complex,
        row.busted,
        to_e4(getattr(row, f"{side}_fee")),
        row.version or 0,
        row.market,
    )
