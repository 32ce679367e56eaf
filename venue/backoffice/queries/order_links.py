"""How other tables find their orders: by ClOrdID, by leg, by auction and by party."""

from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    CompoundSelect,
    Text,
    any_,
    case,
    exists,
    func,
    literal,
    literal_column,
    select,
    true,
    union_all,
)
from sqlalchemy.dialects.postgresql import aggregate_order_by

from venue.backoffice.queries.listing import Condition, Conditions, Query, equal
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import Leg
from venue.store.tables import (
    allocations,
    auction_events,
    auctions,
    executions,
    legs,
    orders,
    trades,
)


def among(column: ColumnElement[Any], ids: Query | CompoundSelect[Any]) -> Condition:
    """Like IN, but PostgreSQL collects the few IDs first and then looks each up by its index."""
    return column == any_(func.array(ids.scalar_subquery(), type_=ARRAY(BigInteger)))


def orders_called(clordids: list[str]) -> CompoundSelect[Any]:
    """The orders that have ever had one of these ClOrdIDs."""
    first, later = orders.alias(), executions.alias()
    # Written into the SQL, to match the partial index.
    renaming = [literal_column(f"'{kind}'", Text) for kind in ("replaced", "cancelled")]
    return union_all(
        select(first.c.order_id).where(first.c.first_clordid.in_(clordids)),
        select(later.c.order_id).where(later.c.kind.in_(renaming), later.c.clordid.in_(clordids)),
    )


def participants() -> Query:
    """Each auction's ID with each order that began, answered or joined it, or was allocated."""
    own, events, steps, fills = (
        t.alias().c for t in (auctions, auction_events, allocations, trades)
    )
    # The leg markets are one step of an allocation, and an opening has no steps.
    only_in_trades = fills.package_id.is_not(None) | (fills.kind == "opening")
    pairs = union_all(
        select(events.auction_id, events.order_id, (events.kind != "unrelated").label("took_part")),
        select(own.auction_id, own.order_id, true()),
        select(own.auction_id, own.initiating_order_id, true()),
        select(steps.auction_id, steps.order_id, true()),
        select(fills.auction_id, fills.buy_order_id, only_in_trades),
        select(fills.auction_id, fills.sell_order_id, only_in_trades),
    ).subquery()
    auction_id = pairs.c.auction_id
    return select(auction_id, pairs.c.order_id).where(pairs.c.took_part, auction_id.is_not(None))


def in_auction(auction_id: int) -> Condition:
    """For a row of `orders`."""
    pairs = participants().subquery().c
    return among(orders.c.order_id, select(pairs.order_id).where(pairs.auction_id == auction_id))


def strategy_of(order_id: ColumnElement[int], is_complex: Condition) -> ColumnElement[Any]:
    """A complex order's legs as written: `buy 1 XYZ   270319C00050000, sell 100 XYZ`."""
    leg = func.concat_ws(" ", legs.c.side, legs.c.ratio, legs.c.symbol)
    written = select(
        func.string_agg(leg, aggregate_order_by(literal(", "), legs.c.number), type_=Text)
    )
    return case((is_complex, written.where(legs.c.order_id == order_id).scalar_subquery()))


def writes(order_id: ColumnElement[int], strategy: Sequence[Leg]) -> Condition:
    """Whether an order's legs are these, in any order."""
    own = legs.alias().c
    leg = func.concat_ws(" ", own.side, own.ratio, own.symbol)
    written = select(func.string_agg(leg, aggregate_order_by(literal(","), own.symbol), type_=Text))
    wanted = ",".join(f"{it.side} {it.ratio} {it.symbol}" for it in sorted(strategy))
    return (
        written.where(own.order_id == order_id)
        .correlate_except(own.order_id.table)
        .scalar_subquery()
        == wanted
    )


def reverse_of(strategy: Sequence[Leg]) -> list[Leg]:
    return [leg._replace(side=leg.side.opposite) for leg in strategy]


def trades_strategy(order_id: ColumnElement[int], strategy: Sequence[Leg]) -> Condition:
    return writes(order_id, strategy) | writes(order_id, reverse_of(strategy))


def in_strategy(
    symbol: ColumnElement[str], order_id: ColumnElement[int]
) -> Callable[[Sequence[Leg]], Condition]:
    return lambda legs: (symbol == underlying_of(legs[0].symbol)) & trades_strategy(order_id, legs)


def in_series(
    symbol: ColumnElement[str], order_id: ColumnElement[int]
) -> Callable[[str], Condition]:
    """A simple order matches its series, and a complex one any of its legs.

    A complex order's symbol is its underlying, so an index on symbols finds every candidate.
    """

    def condition(wanted: str) -> Condition:
        has_leg = exists().where(legs.c.order_id == order_id, legs.c.symbol == wanted)
        matches = has_leg if is_stock(wanted) else (symbol == wanted) | has_leg
        return symbol.in_([wanted, underlying_of(wanted)]) & matches

    return condition


def sender() -> Conditions:
    """The filters on whoever sent a row of `orders`."""
    return equal(member=orders.c.member, capacity=orders.c.capacity, order=orders.c.order_id) | {
        "account": orders.c.account.in_,
        "clordid": lambda clordids: among(orders.c.order_id, orders_called(clordids)),
    }
