"""One member's side of a trade, from the engine's events or from the database."""

from collections.abc import Callable, Iterator
from datetime import date
from operator import ge, le
from typing import Any, Literal, NamedTuple

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Connection,
    Row,
    and_,
    any_,
    case,
    func,
    literal,
    not_,
    select,
    true,
)

from venue.engine.core.strategy import sale_marking
from venue.fix.services.requests import TradeCapture
from venue.model.clearing import Share, booking_of
from venue.model.commands import Command, Correct, RecordedFill
from venue.model.events import AwayTrade, FillBusted, FillCorrected, Trade
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import Marking, NewOrder, Order, Side
from venue.model.prices import E4_PER_CENT
from venue.store.formats.values import to_e4, to_ns
from venue.store.reading.trades import ENTRIES, IN_ORDER, stored_split
from venue.store.tables import IDS_PER_PARTITION, orders, stock_executions, trades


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
    split: tuple[Share, ...]
    is_leg: bool
    #: Of a sale of stock.
    marking: Marking | None
    fee_e4: int | None
    action: Literal["trade", "correction", "bust"] = "trade"
    #: How many times it has been corrected.
    version: int = 0
    #: The version that a correction replaces or a bust cancels, as the member was told of it.
    told_version: int = 0
    #: The away exchange of a routed trade.
    market: str | None = None
    #: It is from before the times asked for, and is sent for the sake of a later change.
    is_earlier: bool = False

    @property
    def report_id(self) -> str:
        return self._name("X" if self.action == "bust" else self.version)

    @property
    def changed_report_id(self) -> str | None:
        return None if self.action == "trade" else self._name(self.told_version)

    def _name(self, ending: int | str) -> str:
        return f"{self.trade_id}{'B' if self.side is Side.BUY else 'S'}{ending or ''}"

    def matches(self, request: TradeCapture) -> bool:
        return (
            request.symbol in (None, self.symbol, underlying_of(self.symbol))
            and request.side in (None, self.side)
            and request.order_id in (None, self.order_id)
            and request.clordid in (None, self.clordid)
        )


def sides_of_trade(trade: Trade, day: date | None, now_ns: int) -> Iterator[TradeSide]:
    for side, order, terms, fee in (
        (Side.BUY, trade.buyer, trade.buy_terms, trade.buy_fee),
        (Side.SELL, trade.seller, trade.sell_terms, trade.sell_fee),
    ):
        yield _live(trade, order, terms, trade.symbol, side, day, now_ns, fee and fee.amount_e4)


def side_of_away_trade(away: AwayTrade, day: date | None, now_ns: int) -> TradeSide:
    order, terms = away.order, away.terms
    price_e4, fee_e4 = away.price_cents * E4_PER_CENT, away.fee and away.fee.amount_e4
    fill = RecordedFill(order, 0, away.trade_id, away.quantity, price_e4, None)
    side = _live(fill, order, terms, terms.symbol, terms.side, day, now_ns, fee_e4)
    return side._replace(market=away.market)


def side_of_change(
    event: FillBusted | FillCorrected, command: Command, now_ns: int
) -> TradeSide | None:
    """None for a complex order's fill as a whole, as only its legs are trades, and for a change
    to how the other side is booked."""
    fill, terms = event.fill, event.terms
    symbol, side = fill.leg_symbol or terms.symbol, fill.leg_side or terms.side
    is_theirs = isinstance(command, Correct) and command.side is side.opposite
    if is_theirs or (terms.legs and not fill.leg_symbol):
        return None
    found = _live(fill, event.order, terms, symbol, side, fill.trade_date, now_ns, fill.fee_e4)
    return found._replace(
        action="bust" if isinstance(event, FillBusted) else "correction",
        version=fill.version,
        told_version=fill.told_version,
        market=fill.market,
        **(fill.booking._asdict() if fill.booking else {}),
    )


def stored_sides(
    connection: Connection, member: str, request: TradeCapture, last_trade_id: int, limit: int
) -> list[TradeSide]:
    """The whole story of each trade that was made, corrected or busted when the request says, so
    that no change comes without what it changes. None is of this partition's trades after
    `last_trade_id`. If there are `limit` or more, only so many are given."""
    e = ENTRIES.c
    symbol = e.underlying if is_stock(request.symbol or "") else e.symbol
    equal = {
        e.member: member,
        symbol: request.symbol,
        e.side: request.side and request.side.value,
        e.order_id: request.order_id,
        e.clordid: request.clordid,
    }
    ours = [column == value for column, value in equal.items() if value is not None]
    (first_day, last_day), (first_time, last_time) = request.dates, request.times
    since = [*_bound(ge, e.booked_on, first_day), *_bound(ge, e.time, first_time)]
    until = [*_bound(le, e.booked_on, last_day), *_bound(le, e.time, last_time)]
    next_partition = (last_trade_id // IDS_PER_PARTITION + 1) * IDS_PER_PARTITION
    later = e.trade_id.between(last_trade_id + 1, next_partition - 1)
    touched = select(e.trade_id).where(*ours, *since, *until, ~later).limit(limit)

    # Once the order is archived, any trade of a package counts as a leg.
    is_complex = select(orders.c.is_complex).where(orders.c.order_id == e.order_id)
    is_leg = func.coalesce(is_complex.scalar_subquery(), e.package_id.is_not(None))
    nos = stock_executions.c
    marking = select(nos.marking).where(nos.time == trades.c.time, nos.trade_id == e.trade_id)
    marking = marking.where(trades.c.trade_id == e.trade_id).correlate(ENTRIES)
    sells_stock = (e.symbol == e.underlying) & (e.side == Side.SELL.value)
    stories = select(
        ENTRIES,
        is_leg.label("is_leg"),
        case((sells_stock, marking.scalar_subquery())).label("marking"),
        not_(and_(true(), *since)).label("is_earlier"),
    )
    trade_ids = literal(list(connection.scalars(touched)), ARRAY(BigInteger))
    stories = stories.where(*ours, e.trade_id == any_(trade_ids)).order_by(*IN_ORDER).limit(limit)
    return list(map(_stored, connection.execute(stories)))


def _live(
    trade: Trade | RecordedFill,
    order: Order,
    terms: NewOrder,
    symbol: str,
    side: Side,
    day: date | None,
    now_ns: int,
    fee_e4: int | None,
) -> TradeSide:
    sold = (leg for leg in terms.legs if leg.symbol == symbol and side is Side.SELL)
    stock_leg = next(sold, None) if is_stock(symbol) else None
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
        marking=stock_leg and sale_marking(terms, stock_leg),
        fee_e4=fee_e4,
    )


def _bound(
    compare: Callable[[Any, Any], ColumnElement[bool]], column: ColumnElement[Any], at: date | None
) -> list[ColumnElement[bool]]:
    return [] if at is None else [compare(column, literal(at, column.type))]


def _stored(entry: Row[Any]) -> TradeSide:
    return TradeSide(
        entry.trade_id,
        entry.package_id,
        entry.auction_id,
        entry.trade_date,
        to_ns(entry.time),
        entry.symbol,
        to_e4(entry.price),
        entry.quantity,
        Side(entry.side),
        entry.member,
        entry.order_id,
        entry.clordid,
        entry.account,
        entry.open_close,
        entry.clearing_firm,
        stored_split(entry.split),
        entry.is_leg,
        entry.marking and Marking(entry.marking),
        to_e4(entry.fee),
        entry.action,
        entry.version,
        entry.version if entry.action == "bust" else entry.old_version or 0,
        entry.market,
        bool(entry.is_earlier),
    )
