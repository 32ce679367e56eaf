"""A series that somebody holds stays listed until it expires, whatever the settings say.

Otherwise its holders could not close. It stays for its live orders too once they have closed, or
the next start would refuse those as strangers.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import ARRAY, Connection, Text, bindparam, column, func, select, table, text, union

from venue.model.instruments import Series, monthly_series, parse_osi
from venue.model.market import Market, OptionClass, Protections
from venue.store.tables import classes, legs, orders, partitions
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write

log = logging.getLogger(__name__)

_positions = table("positions", column("symbol"), column("net")).c
#: The unexpired series that have traded, in one step down the index for each, however many trades.
_TRADED = text("""
    WITH RECURSIVE traded (last, symbol) AS (
        SELECT rpad(root, 6) || ':', (rpad(root, 6) || :today) COLLATE "C"
        FROM unnest(CAST(:roots AS text[])) root
        UNION ALL
        SELECT last, (
            SELECT min(symbol) FROM trades WHERE symbol > traded.symbol AND symbol < last)
        FROM traded WHERE symbol IS NOT NULL
    )
    SELECT symbol FROM traded WHERE length(symbol) = 21
""")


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


def class_rows(partition: int, configured: Market, market: Market) -> Iterator[tuple[Write, Row]]:
    """Notes whose each class is, and for the back office what `with_held_series` has added."""
    held = defaultdict(list)
    for series in market.series[len(configured.series) :]:
        held[series.underlying].append(series.symbol)
    for name in market.classes:
        symbols = ",".join(held[name]) or None
        yield (
            batch.CLASS,
            batch.CLASS.row(underlying=name, partition=partition, held_series=symbols),
        )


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
    ours = select(classes.c.underlying).where(classes.c.partition == partition)
    roots = {*market.classes, *connection.scalars(ours)} - market.elsewhere.keys()
    symbols = set(connection.scalars(_TRADED, {"roots": list(roots), "today": f"{today:%y%m%d}"}))
    if not (left_out := symbols - {it.symbol for it in (*market.series, *monthly)}):
        return
    traded = connection.execute(
        select(_positions.symbol, func.bool_or(_positions.net != 0))
        .where(_positions.symbol == func.any(bindparam("left_out", list(left_out), ARRAY(Text))))
        .group_by(_positions.symbol)
    ).all()
    ordered = set() if cancel_unlisted else _with_live_orders(connection)
    for symbol, is_open in traded:
        if (is_open or symbol in ordered) and (series := parse_osi(symbol)):
            yield series


def _with_live_orders(connection: Connection) -> set[str]:
    is_live = (orders.c.leaves > 0) & (orders.c.kind != "quote")
    in_legs = select(legs.c.symbol).join(orders, orders.c.order_id == legs.c.order_id)
    return set(
        connection.scalars(union(select(orders.c.symbol).where(is_live), in_legs.where(is_live)))
    )
