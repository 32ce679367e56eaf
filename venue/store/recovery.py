"""Loads the engine's state from recorded outcomes. No old command meets the rules again."""

from collections import defaultdict, namedtuple
from collections.abc import Collection
from functools import cache
from sys import intern
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, case, select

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
    Finished,
    Journey,
    MemberState,
    RunningAuction,
    StockState,
    TradingDay,
)
from venue.store import as_json, tables
from venue.store.tables import executions, in_partition, legs, orders
from venue.store.values import to_cents, to_e4, to_ns

_ANSWERS = (OrderKind.RESPONSE, OrderKind.SWEEP)
_Used = Select[str, str, int, Any]
# A restart reads a whole book, and these are several times quicker than a Row and an enum's call.
_OrderRow = namedtuple("_OrderRow", orders.c.keys())  # type: ignore[misc]
_kind, _side, _status = cache(OrderKind), cache(Side), cache(Status)
_capacity, _time_in_force = cache(Capacity), cache(TimeInForce)
_ENDS = {status.value: status for status in (Status.FILLED, Status.CANCELLED, Status.EXPIRED)}


def load_partition(connection: Connection, partition: int) -> Row[Any]:
    table = tables.partitions
    return connection.execute(select(table).where(table.c.partition == partition)).one()


def load_state(connection: Connection, partition: int, classes: Collection[str]) -> EngineState:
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
        sorted(resting, key=lambda order: order.priority),
        _running_auctions(connection, partition),
        [_stock(row) for row in connection.execute(select(tables.stocks)) if row.symbol in classes],
        {row.symbol: Bbo(to_cents(row.bid), to_cents(row.offer)) for row in away},
        {
            symbol
            for symbol, halted in connection.execute(select(tables.halts))
            if halted and underlying_of(symbol) in classes
        },
        _clordids(connection, head) if head.day_began_at else {},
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
    )


def load_orders(connection: Connection, which: ColumnElement[bool]) -> list[Order]:
    """The orders that match a condition on the `orders` table, oldest first."""
    written: dict[int, list[Leg]] = defaultdict(list)
    joined = legs.join(orders, orders.c.order_id == legs.c.order_id)
    for leg in connection.execute(
        select(legs).select_from(joined).where(which).order_by(legs.c.order_id, legs.c.number)
    ):
        marking = leg.marking and Marking(leg.marking)
        written[leg.order_id].append(
            Leg(leg.symbol, Side(leg.side), leg.ratio, marking, leg.ref_id, leg.open_close)
        )
    rows = connection.execute(select(orders).where(which).order_by(orders.c.order_id)).all()
    return [_order(_OrderRow._make(row), written) for row in rows]


def _order(row: Any, written: dict[int, list[Leg]]) -> Order:
    kind = _kind(row.kind)
    terms = NewOrder(
        session=intern(row.session),
        member=intern(row.member),
        clordid=row.clordid,
        symbol=intern(row.symbol),
        side=_side(row.side),
        quantity=row.quantity,
        price_cents=to_cents(row.price),
        capacity=_capacity(row.capacity),
        time_in_force=_time_in_force(row.time_in_force),
        iso=row.iso,
        all_or_none=row.all_or_none,
        account=row.account,
        open_close=row.open_close,
        clearing_firm=row.clearing_firm,
        auction_id=row.auction_id if kind in _ANSWERS else None,
        legs=tuple(written.get(row.order_id, ())),
        do_not_auction=row.do_not_auction,
        reversal_marking=row.reversal_marking and Marking(row.reversal_marking),
        pair_id=row.pair_id,
        trigger_cents=to_cents(row.trigger_price),
        expire_date=row.expire_date,
        expire_ns=row.expire_time and to_ns(row.expire_time),
        min_quantity=row.min_quantity or 0,
        display_quantity=row.display_quantity or 0,
        post_only=bool(row.post_only),
        self_trade=row.self_trade and SelfTrade(row.self_trade),
        self_trade_id=row.self_trade_id,
        routing=row.routing and Routing(row.routing),
    )
    return Order(
        order_id=row.order_id,
        terms=terms,
        kind=kind,
        priority=row.priority,
        leaves=row.leaves,
        filled=row.filled,
        notional_cents=int(row.notional * 100),
        status=_status(row.status),
        auction_id=row.auction_id,
        shown=row.shown or 0,
        elected=bool(row.elected),
        routed=row.routed or 0,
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


def _clordids(connection: Connection, head: Row[Any]) -> dict[str, dict[str, Finished | None]]:
    """Today's orders used their first ClOrdID, today's replaces and cancels one each, and earlier
    days' orders the one that they brought into today."""
    o, e, began = orders.c, executions.c, head.day_began_at
    ours = in_partition(o.order_id, head.partition) & (o.kind != OrderKind.QUOTE.value)
    joined = executions.join(orders, o.order_id == e.order_id)

    def used_by_order(clordid: ColumnElement[str], stands: ColumnElement[bool]) -> _Used:
        """One that a replace has superseded stands for no order."""
        return select(clordid, o.session, o.order_id, case((stands, o.status))).where(ours)

    entered = used_by_order(o.first_clordid, o.first_clordid == o.clordid).where(o.time >= began)
    executed = used_by_order(e.clordid, (e.clordid == o.clordid) | (e.kind == "cancelled"))
    executed = executed.select_from(joined)
    changed = executed.where(
        e.time >= began, e.kind.in_(["replaced", "cancelled"]), e.code.is_(None)
    )
    first_today = connection.scalar(
        select(o.order_id).where(ours, o.time >= began).order_by(o.time, o.order_id).limit(1)
    )
    # What expired as the day began belongs to the day before.
    touched = select(e.order_id).where(
        e.order_id < (first_today or head.order_id + 1),
        in_partition(e.order_id, head.partition),
        e.time >= began,
        (e.time > began) | (e.kind != "cancelled"),
    )
    carried = (
        executed.where(o.order_id.in_(touched.correlate(None)), e.time < began)
        .distinct(e.order_id)
        .order_by(e.order_id, e.exec_id.desc())
    )
    used: dict[str, dict[str, Finished | None]] = defaultdict(dict)
    for query in (carried, entered, changed):
        rows = connection.execute(query.execution_options(yield_per=20_000))
        for clordid, session, order_id, status in rows:
            end = _ENDS.get(status)
            used[session][clordid] = Finished(order_id, end) if end else None
    return dict(used)
