"""Gathers, from the records, everything that busting or correcting a trade must report again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, select

from venue.errors import VenueError
from venue.model.commands import Bust, RecordedFill
from venue.model.instruments import parse_osi
from venue.model.orders import Order, Side
from venue.model.prices import E4_PER_CENT
from venue.store.copies.archived import check_not_archived
from venue.store.formats.values import to_e4
from venue.store.reading.recovery import load_orders
from venue.store.reading.trades import ENTRIES
from venue.store.tables import busts, executions, orders, settlements, trades
from venue.store.writing.clearing_rows import stored_booking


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
        select(settlements.c.expiry).filter_by(underlying=trade.underlying, expiry=series.expiry)
    ):
        raise VenueError(
            f"trade {trade.trade_id} is in a series that expired on {series.expiry}, "
            f"so {consequence}"
        )


def recorded_fills(connection: Connection, found: Sequence[Row[Any]]) -> tuple[RecordedFill, ...]:
    """The fills that reported a package or a lone trade, in order, as they stand now."""
    by_id = {trade.trade_id: trade for trade in found}
    order_ids = {each for row in found for each in (row.buy_order_id, row.sell_order_id) if each}
    owners = {it.order_id: it for it in load_orders(connection, orders.c.order_id.in_(order_ids))}
    e, whole = executions.c, found[0].package_id or found[0].trade_id
    rows = connection.execute(
        select(executions)
        .where(e.order_id.in_(order_ids), e.trade_id.in_((whole, *by_id)))
        .order_by(e.exec_id)
    ).all()
    versions = select(ENTRIES.c.trade_id, ENTRIES.c.side, ENTRIES.c.version)
    versions = versions.where(ENTRIES.c.trade_id.in_(by_id)).order_by(ENTRIES.c.version)
    told = {(it.trade_id, it.side): it.version for it in connection.execute(versions)}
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
            fill.version, fill.told_version = trade.version or 0, told[trade.trade_id, side]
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
