"""Gathers, from the records, everything that busting a trade must undo."""

from sqlalchemy import Connection, select

from venue.errors import VenueError
from venue.model.commands import Bust, RecordedFill
from venue.model.orders import Side
from venue.store.recovery import load_orders
from venue.store.tables import busts, executions, orders, trades


def load_bust(connection: Connection, trade_id: int, operator: str, reason: str) -> Bust:
    """The bust of a trade, or of its whole package if it is one leg of a complex trade."""
    package = connection.scalar(select(trades.c.package_id).where(trades.c.trade_id == trade_id))
    whole = package or trade_id
    found = connection.execute(
        select(*trades.c["trade_id", "trade_date", "market", "buy_order_id", "sell_order_id"])
        .where((trades.c.trade_id == whole) | (trades.c.package_id == whole))
        .order_by(trades.c.trade_id)
    ).all()
    trade_ids = tuple(row.trade_id for row in found)
    if not trade_ids:
        raise VenueError(f"there is no trade {trade_id}")
    if market := found[0].market:
        raise VenueError(
            f"trade {trade_id} was made on {market}, and only that exchange can bust it"
        )
    if connection.scalar(select(busts.c.trade_id).where(busts.c.trade_id.in_(trade_ids)).limit(1)):
        raise VenueError(f"trade {trade_id} is busted already")
    order_ids = {order_id for row in found for order_id in (row.buy_order_id, row.sell_order_id)}
    by_id = {
        order.order_id: order for order in load_orders(connection, orders.c.order_id.in_(order_ids))
    }
    rows = connection.execute(
        select(executions)
        .where(executions.c.order_id.in_(order_ids), executions.c.trade_id.in_((whole, *trade_ids)))
        .order_by(executions.c.exec_id)
    )
    fills = tuple(
        RecordedFill(
            by_id[row.order_id],
            row.exec_id,
            row.trade_id,
            row.quantity,
            int(row.price * 10_000),
            row.auction_id,
            row.leg_symbol,
            row.leg_side and Side(row.leg_side),
            found[0].trade_date,
        )
        for row in rows
    )
    return Bust(trade_ids, fills, operator, reason)
