"""Gathers, from the records, everything that busting or correcting a trade must report again."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from sqlalchemy import ARRAY, BigInteger, Connection, Row, any_, bindparam, exists, select

from venue.errors import VenueError
from venue.model.commands import Bust, RecordedFill
from venue.model.events import EndReason
from venue.model.instruments import parse_osi
from venue.model.orders import Order, Side
from venue.model.prices import E4_PER_CENT
from venue.store.copies.archived import check_not_archived
from venue.store.formats.values import timestamp, to_e4
from venue.store.reading.recovery import load_orders
from venue.store.reading.trades import ENTRIES, IS_PRINTED
from venue.store.tables import auctions, busts, executions, orders, settlements, trades
from venue.store.writing.clearing_rows import stored_booking

#: As IN, which cannot take more than 65,535 values.
ANY_ID = any_(bindparam("ids", type_=ARRAY(BigInteger)))
_e, _v = executions.c, ENTRIES.c
# Built once, since building one of these takes longer than running it.
_SETTLED = select(settlements.c.expiry).filter_by(
    underlying=bindparam("underlying"), expiry=bindparam("expiry")
)
_REPORTS = (
    select(executions)
    .where(_e.order_id == ANY_ID, _e.trade_id.between(bindparam("first"), bindparam("last")))
    .order_by(_e.exec_id)
)
_VERSIONS = (
    select(*_v["trade_id", "side", "version"]).where(_v.trade_id == ANY_ID).order_by(_v.version)
)


def load_bust(connection: Connection, trade_id: int, operator: str, reason: str) -> Bust:
    """The bust of a trade, or of its whole package if it is one leg of a complex trade."""
    found = standing_trades(connection, trade_id)
    if market := found[0].market:
        raise VenueError(
            f"trade {trade_id} was made on {market}, and only that exchange can bust it"
        )
    for trade in found:
        check_not_settled(connection, trade, "it cannot be busted")
    trade_ids = tuple(row.trade_id for row in found)
    return Bust(trade_ids, recorded_fills(connection, found), operator, reason)


def load_busts_since(
    connection: Connection, underlying: str, from_ns: int, operator: str, reason: str
) -> list[Bust]:
    """The busts of all that a class has traded here since then, to be run in this order. The
    guarantee that a halt traded for an earlier PIXL stands."""
    t, a, since = trades.c, auctions.c, timestamp(from_ns)
    is_guarantee = exists().where(
        a.auction_id == t.auction_id, a.end_reason == EndReason.HALT.value, a.time < since
    )
    found = connection.execute(
        select(trades)
        .where(t.time >= since, t.underlying == underlying, IS_PRINTED, ~is_guarantee)
        .order_by(t.trade_id)
    ).all()
    if not found:
        return []
    by_series = {parse_osi(each.symbol): each for each in found}
    for trade in {it.expiry: each for it, each in by_series.items() if it}.values():
        check_not_settled(connection, trade, "it cannot be busted")
    packages = [list(legs) for _, legs in groupby(sorted(found, key=_whole), _whole)]
    result: list[Bust] = []
    # Each order as the busts before will have left it, since the engine forgets one that is done.
    left: dict[int, Order] = {}
    for package, fills in zip(packages, fills_of_each(connection, packages), strict=True):
        for fill in fills:
            fill.order = left.get(fill.order.order_id, fill.order)
        for fill in (each for each in fills if each.leg_symbol is None):
            order = left.get(fill.order.order_id, fill.order)
            left[order.order_id] = replace(
                order,
                filled=order.filled - fill.quantity,
                notional_cents=order.notional_cents - fill.notional_cents,
            )
        result.append(Bust(tuple(row.trade_id for row in package), fills, operator, reason))
    return result


def standing_trades(connection: Connection, trade_id: int) -> Sequence[Row[Any]]:
    """A trade, with the rest of its package."""
    package = connection.scalar(select(trades.c.package_id).where(trades.c.trade_id == trade_id))
    whole = package or trade_id
    found = connection.execute(
        select(trades)
        .where((trades.c.trade_id == whole) | (trades.c.package_id == whole))
        .order_by(trades.c.trade_id)
    ).all()
    if not found:
        raise VenueError(f"there is no trade {trade_id}")
    if connection.scalar(select(busts.c.trade_id).where(busts.c.trade_id == found[0].trade_id)):
        raise VenueError(f"trade {trade_id} is busted already")
    check_not_archived(connection, found[0].trade_date)
    return found


def check_not_settled(connection: Connection, trade: Row[Any], consequence: str) -> None:
    """Positions that an expiry has closed cannot change any more."""
    series = parse_osi(trade.symbol)
    if series and connection.scalar(
        _SETTLED, {"underlying": trade.underlying, "expiry": series.expiry}
    ):
        raise VenueError(
            f"trade {trade.trade_id} is in a series that expired on {series.expiry}, "
            f"so {consequence}"
        )


def recorded_fills(connection: Connection, found: Sequence[Row[Any]]) -> tuple[RecordedFill, ...]:
    """The fills that reported a package or a lone trade, in order, as they stand now."""
    return next(fills_of_each(connection, [found]))


def fills_of_each(
    connection: Connection, packages: Sequence[Sequence[Row[Any]]]
) -> Iterator[tuple[RecordedFill, ...]]:
    """However many there are, they take the same few queries."""
    found = [trade for package in packages for trade in package]
    whole_of = {each: _whole(it) for it in found for each in (it.trade_id, _whole(it))}
    ids = list({each for row in found for each in (row.buy_order_id, row.sell_order_id) if each})
    owned = load_orders(connection, orders.c.order_id == ANY_ID, ids=ids)
    owners = {order.order_id: order for order in owned}
    rows = defaultdict(list)
    for row in connection.execute(
        _REPORTS, {"ids": ids, "first": min(whole_of), "last": max(whole_of)}
    ):
        rows[whole_of.get(row.trade_id)].append(row)
    told = _told_versions(connection, [it.trade_id for it in found if it.version])
    for package in packages:
        yield _fills(package, rows[_whole(package[0])], owners, told)


def _told_versions(connection: Connection, corrected: list[int]) -> dict[tuple[int, str], int]:
    """By trade and side, the last version that its member was told of."""
    versions = connection.execute(_VERSIONS, {"ids": corrected}) if corrected else ()
    return {(it.trade_id, it.side): it.version for it in versions}


def _whole(trade: Row[Any]) -> int:
    whole: int = trade.package_id or trade.trade_id
    return whole


def _fills(
    found: Sequence[Row[Any]],
    rows: Sequence[Row[Any]],
    owners: Mapping[int, Order],
    told: Mapping[tuple[int, str], int],
) -> tuple[RecordedFill, ...]:
    by_id, whole = {trade.trade_id: trade for trade in found}, _whole(found[0])
    fills: dict[tuple[int, int], RecordedFill] = {}
    for row in rows:
        key = row.order_id, row.trade_id
        if key in fills:
            fills[key].corrected_by = row.exec_id
            continue
        fill = fills[key] = _as_made(row, owners[row.order_id], found[0])
        if trade := by_id.get(row.trade_id):
            side = fill.leg_side or fill.order.terms.side
            fill.booking = stored_booking(trade, side)
            fill.fee_e4 = to_e4(getattr(trade, f"{side}_fee"))
            fill.version = trade.version or 0
            fill.told_version = told.get((trade.trade_id, side), 0)
            price_e4 = int(trade.price * 10_000)
            if fill.leg_symbol and price_e4 != fill.price_e4:
                key = row.order_id, whole
                fills[key] = with_leg_at(fills[key], fill, price_e4)
            fill.price_e4 = price_e4
    return tuple(fills.values())


def with_leg_at(whole: RecordedFill, leg: RecordedFill, price_e4: int) -> RecordedFill:
    """A complex order's fill, once one of its option legs has another price."""
    change = leg.quantity * (price_e4 - leg.price_e4) // E4_PER_CENT
    # The net price is that of the legs as written, which an order to sell trades in reverse.
    cents = whole.notional_cents + (change if leg.leg_side is whole.order.terms.side else -change)
    net_e4 = (2 * cents * E4_PER_CENT + whole.quantity) // (2 * whole.quantity)
    return replace(whole, price_e4=net_e4, exact_cents=cents)


def _as_made(execution: Row[Any], order: Order, first_trade: Row[Any]) -> RecordedFill:
    return RecordedFill(
        order,
        execution.exec_id,
        execution.trade_id,
        execution.quantity,
        int(execution.price * 10_000),
        execution.auction_id,
        execution.leg_symbol,
        execution.leg_side and Side(execution.leg_side),
        first_trade.trade_date,
        package_id=first_trade.package_id,
        market=execution.market,
    )
