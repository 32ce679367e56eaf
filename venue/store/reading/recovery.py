"""Loads the engine's state from recorded outcomes. No old command meets the rules again."""

from collections import defaultdict, namedtuple
from collections.abc import Callable, Collection
from functools import cache, partial
from operator import attrgetter
from sys import intern
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Connection, Row, cast, select

from venue.model.away import AwayConditions, AwayQuote
from venue.model.instruments import underlying_of
from venue.model.orders import (
    Capacity,
    Leg,
    Marking,
    NewOrder,
    Order,
    OrderKind,
    Routing,
    SelfTrade,
    Side,
    Status,
    TimeInForce,
)
from venue.model.prices import Bbo
from venue.model.state import (
    AuctionKind,
    Counters,
    EngineState,
    Journey,
    MemberState,
    RunningAuction,
    StockState,
    TradingDay,
)
from venue.store import tables
from venue.store.formats import as_json
from venue.store.formats.values import to_cents, to_e4, to_ns
from venue.store.tables import in_partition, legs, orders

_ANSWERS = (OrderKind.RESPONSE, OrderKind.SWEEP)
# A restart reads a whole book, and these are several times quicker than a Row and an enum's call.
_kind, _side, _status = cache(OrderKind), cache(Side), cache(Status)
_capacity, _time_in_force = cache(Capacity), cache(TimeInForce)
#: So few that each piece uses the memory of the one before.
_ROWS_AT_ONCE = 500
_UNREAD = {"trade_date", "time", "underlying", "first_clordid"}
_ORDER_COLUMNS = [
    cast(column * 100, BigInteger).label(f"{column.name}_cents")
    if column.name in ("price", "trigger_price", "notional", "bound")
    else column
    for column in orders.c
    if column.name not in _UNREAD
]
_OrderRow = namedtuple("_OrderRow", [it.name for it in _ORDER_COLUMNS])  # type: ignore[misc]
_ORDERS = select(*_ORDER_COLUMNS).order_by(orders.c.order_id)
_LEGS = select(legs).join(orders, orders.c.order_id == legs.c.order_id).order_by(*legs.primary_key)


def load_partition(connection: Connection, partition: int) -> Row[Any]:
    table = tables.partitions
    return connection.execute(select(table).where(table.c.partition == partition)).one()


def load_without_clordids(
    connection: Connection, partition: int, classes: Collection[str]
) -> EngineState:
    head = load_partition(connection, partition)
    live = (orders.c.leaves > 0) & (orders.c.kind != OrderKind.QUOTE.value)
    resting = load_orders(connection, live & in_partition(orders.c.order_id, partition))
    away = [
        row
        for row in connection.execute(select(tables.away_markets))
        if underlying_of(row.symbol) in classes
    ]
    return EngineState(
        Counters(head.order_id, head.exec_id, head.trade_id, head.auction_id, head.priority),
        TradingDay(*(getattr(head, name) for name in TradingDay._fields)),
        sorted(resting, key=attrgetter("priority")),
        _running_auctions(connection, partition),
        [_stock(row) for row in connection.execute(select(tables.stocks)) if row.symbol in classes],
        {row.symbol: Bbo(to_cents(row.bid), to_cents(row.offer)) for row in away},
        {
            symbol
            for symbol, halted in connection.execute(select(tables.halts))
            if halted and underlying_of(symbol) in classes
        },
        members=_members(connection, partition),
        away_quotes={
            row.symbol: as_json.load(tuple[AwayQuote, ...], row.quotes)
            for row in away
            if row.quotes
        },
        away_conditions=AwayConditions()
        if head.away_delay_ms is None
        else AwayConditions(head.away_delay_ms, head.away_fill_percent),
        journeys=_journeys(connection, partition),
        unopened=_unopened(connection, partition),
    )


def load_orders(connection: Connection, which: ColumnElement[bool], **values: Any) -> list[Order]:
    """The orders that match a condition on the `orders` table, oldest first."""
    written: dict[int, list[Leg]] = defaultdict(list)

    def legs_of(order_id: int) -> tuple[Leg, ...]:
        """The first complex order reads the legs of them all."""
        if not written:
            for leg in connection.execute(_LEGS.where(which), values):
                marking = leg.marking and Marking(leg.marking)
                written[leg.order_id].append(
                    Leg(leg.symbol, Side(leg.side), leg.ratio, marking, leg.ref_id, leg.open_close)
                )
        return tuple(written[order_id])

    pieces = connection.execute(_ORDERS.where(which), values).partitions(_ROWS_AT_ONCE)
    named = partial(tuple.__new__, _OrderRow)
    return [_order(row, legs_of) for piece in pieces for row in map(named, piece)]


def _order(row: Any, legs_of: Callable[[int], tuple[Leg, ...]]) -> Order:
    kind = _kind(row.kind)
    # Naming the arguments would double the time.
    terms = NewOrder(
        intern(row.session),
        intern(row.member),
        row.clordid,
        intern(row.symbol),
        _side(row.side),
        row.quantity,
        row.price_cents,
        _capacity(row.capacity),
        _time_in_force(row.time_in_force),
        row.iso,
        row.all_or_none,
        row.account,
        row.open_close,
        row.clearing_firm,
        row.auction_id if kind in _ANSWERS else None,
        legs_of(row.order_id) if row.is_complex else (),
        row.do_not_auction,
        row.reversal_marking and Marking(row.reversal_marking),
        row.pair_id,
        row.trigger_price_cents,
        row.expire_date,
        row.expire_time and to_ns(row.expire_time),
        row.min_quantity or 0,
        row.display_quantity or 0,
        bool(row.post_only),
        row.self_trade and SelfTrade(row.self_trade),
        row.self_trade_id,
        row.routing and Routing(row.routing),
        row.directed_to,
    )
    return Order(
        row.order_id,
        terms,
        kind,
        row.priority,
        row.leaves,
        row.filled,
        row.notional_cents,
        _status(row.status),
        row.auction_id,
        row.shown or 0,
        bool(row.elected),
        row.routed or 0,
        row.bound_cents,
    )


def _members(connection: Connection, partition: int) -> list[MemberState]:
    table = tables.member_states
    rows = connection.execute(
        select(table).where(table.c.partition == partition).order_by(table.c.member)
    )
    return [
        MemberState(row.member, row.blocked, tuple(row.pulled), int(row.traded * 100))
        for row in rows
    ]


def _unopened(connection: Connection, partition: int) -> list[str]:
    u = tables.unopened_books.c
    return sorted(connection.scalars(select(u.symbol).where(u.partition == partition)))


def _journeys(connection: Connection, partition: int) -> list[Journey]:
    j = tables.journeys.c
    ours = select(j.journey).where(in_partition(j.order_id, partition)).order_by(j.order_id)
    return [as_json.load(Journey, journey) for journey in connection.scalars(ours)]


def _running_auctions(connection: Connection, partition: int) -> list[RunningAuction]:
    table = tables.auctions
    running = table.c.ended_at.is_(None) & in_partition(table.c.auction_id, partition)
    return [
        RunningAuction(
            row.auction_id,
            AuctionKind(row.kind),
            row.order_id,
            row.initiating_order_id,
            tuple(Bbo(*market) for market in row.leg_markets_e4),
        )
        for row in connection.execute(select(table).where(running).order_by(table.c.auction_id))
    ]


def _stock(row: Row[Any]) -> StockState:
    return StockState(
        row.symbol,
        Bbo(to_e4(row.bid), to_e4(row.offer)),
        to_e4(row.last),
        to_e4(row.previous_close),
        row.triggered_on,
        row.restricted,
        row.nos_refusing,
        to_e4(row.low),
    )
