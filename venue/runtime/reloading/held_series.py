"""A series that somebody holds stays listed until it expires, whatever the settings say.

Otherwise its holders could not close. It stays for its live orders too once they have closed, or
the next start would refuse those as strangers.
"""

import logging
from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import ARRAY, Connection, Text, bindparam, column, func, select, table, union

from venue.model.instruments import Series, monthly_series, parse_osi
from venue.model.market import Market, OptionClass, Protections
from venue.store.tables import classes, legs, orders, partitions

log = logging.getLogger(__name__)

_positions = table("positions", column("underlying"), column("symbol"), column("net")).c


def with_held_series(
    connection: Connection, partition: int, market: Market, cancel_unlisted: bool
) -> Market:
    """A class that has left the settings altogether stays with the default ones."""
    held = sorted(_held(connection, partition, market, cancel_unlisted))
    if not held:
        return market
    log.warning("%d series that the settings leave out stay listed for their holders", len(held))
    gone = {it.underlying: OptionClass(it.underlying, protections=Protections()) for it in held}
    kept = market.classes | {root: it for root, it in gone.items() if root not in market.classes}
    return replace(market, classes=kept, series=(*market.series, *held))


def _held(
    connection: Connection, partition: int, market: Market, cancel_unlisted: bool
) -> Iterator[Series]:
    today = connection.scalar(
        select(partitions.c.trade_date).where(partitions.c.partition == partition)
    )
    if today is None:
        return
    monthly = (
        series
        for root, option_class in market.classes.items()
        for series in monthly_series(root, option_class.strikes_e3, today)
    )
    listed = bindparam("listed", [it.symbol for it in (*market.series, *monthly)], ARRAY(Text))
    ours = select(classes.c.underlying).where(classes.c.partition == partition)
    roots = {*market.classes, *connection.scalars(ours)} - market.elsewhere.keys()
    traded = connection.execute(
        select(_positions.symbol, func.bool_or(_positions.net != 0))
        .where(_positions.underlying.in_(roots), _positions.symbol != func.all(listed))
        .where(func.substr(_positions.symbol, 7, 6) >= f"{today:%y%m%d}")
        .group_by(_positions.symbol)
    ).all()
    ordered = set() if cancel_unlisted or not traded else _with_live_orders(connection)
    for symbol, is_open in traded:
        if (is_open or symbol in ordered) and (series := parse_osi(symbol)):
            yield series


def _with_live_orders(connection: Connection) -> set[str]:
    is_live = (orders.c.leaves > 0) & (orders.c.kind != "quote")
    in_legs = select(legs.c.symbol).join(orders, orders.c.order_id == legs.c.order_id)
    return set(
        connection.scalars(union(select(orders.c.symbol).where(is_live), in_legs.where(is_live)))
    )
