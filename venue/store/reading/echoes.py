"""The client's own fields that come back on each order's reports."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import Connection, select

from venue.model.text import from_wire
from venue.store.reading.busts import ANY_ID
from venue.store.tables import executions, in_partition, order_echoes, orders, partitions

_OF_ORDERS = select(order_echoes).where(order_echoes.c.order_id == ANY_ID)


def current_echoes(connection: Connection, partition: int, day: date | None) -> dict[int, str]:
    """Of the orders that are live or have ended today, whose status may still be asked."""
    began = select(partitions.c.day_began_at).where(partitions.c.partition == partition)
    touched = select(executions.c.order_id).where(executions.c.time >= began.scalar_subquery())
    carried = touched.join(orders, orders.c.order_id == executions.c.order_id)
    carried = carried.where(orders.c.trade_date != day).correlate(None)
    query = (
        select(order_echoes)
        .join(orders, orders.c.order_id == order_echoes.c.order_id)
        .where(in_partition(order_echoes.c.order_id, partition))
        .where(
            (orders.c.leaves > 0) | (orders.c.trade_date == day) | orders.c.order_id.in_(carried)
        )
    )
    return {order_id: from_wire(fields) for order_id, fields in connection.execute(query)}


def echoes_of(connection: Connection, order_ids: Collection[int]) -> dict[int, str]:
    rows = connection.execute(_OF_ORDERS, {"ids": list(order_ids)})
    return {order_id: from_wire(fields) for order_id, fields in rows}
