"""Expiries that passed with no settlement, as they do while `exercise` is off.

Each is settled at the stock's last trade on its own day, never at a later price.
"""

from collections.abc import Mapping
from datetime import date
from functools import cache, partial

from sqlalchemy import Connection, exists, select, text

from venue.clearing.expiry import pricing_day, settlement, settlements
from venue.engine import Engine
from venue.model.state import EngineState
from venue.runtime.recovery.checkpoints import load_checkpoint
from venue.store.tables import checkpoints, journal, trades
from venue.store.writing.bulk import Row, Write

# It hops through the index of symbols from one expiry to the next, and so reads few trades.
_OVERDUE = text("""
    WITH RECURSIVE traded (underlying, prefix) AS (
        SELECT underlying, rpad(underlying, 6) FROM classes WHERE partition = :partition
        UNION ALL
        SELECT underlying, left(next, 12) FROM traded, LATERAL (
            SELECT min(symbol) AS next FROM trades
            WHERE symbol > prefix || CASE length(prefix) WHEN 12 THEN 'Q' ELSE '' END
                AND symbol < rpad(traded.underlying, 6) || 'A'
        ) hop WHERE next IS NOT NULL
    )
    SELECT underlying, expiry, s.expiry IS NOT NULL
    FROM (
        SELECT underlying, to_date('20' || nullif(substr(prefix, 7), ''), 'YYYYMMDD') AS expiry
        FROM traded
    ) due LEFT JOIN settlements s USING (underlying, expiry)
    WHERE expiry < :today
        AND (s.expiry IS NULL OR :exercise AND NOT is_settled AND closing_price IS NOT NULL)
    ORDER BY expiry, underlying
""")


def overdue_settlements(
    connection: Connection, partition: int, engine: Engine, now_ns: int
) -> list[tuple[Write, Row]]:
    exercise = engine.market.exercise
    given = {"partition": partition, "today": engine.day.trade_date, "exercise": exercise}
    closes_on = cache(partial(_closes_e4, connection, partition, engine))
    writes = list(settlements(engine, engine.day, (), now_ns))
    for underlying, expiry, has_price in connection.execute(_OVERDUE, given).all():
        price_e4 = None if has_price else closes_on(expiry).get(underlying)
        writes.append(settlement(underlying, expiry, price_e4, exercise, now_ns))
    return writes


def _closes_e4(
    connection: Connection, partition: int, engine: Engine, expiry: date
) -> Mapping[str, int | None]:
    """By stock, from the checkpoint that ended the day."""
    weekday = pricing_day(expiry)
    c = checkpoints.c
    ours = select(c.state).where(c.partition == partition).limit(1)
    is_a_start = exists().where(journal.c.journal_id == c.journal_id, journal.c.kind == "Interrupt")
    ending = ours.where(c.trade_date.between(weekday, expiry), ~is_a_start)
    if packed := connection.scalar(ending.order_by(c.journal_id.desc())):
        return {stock.symbol: stock.last_e4 for stock in load_checkpoint(packed).state.stocks}
    # A day that ends during an auction has no such checkpoint, but gives the next its closes.
    if not connection.scalar(select(exists().where(trades.c.trade_date == weekday))):
        return {}
    packed = connection.scalar(ours.where(c.trade_date > weekday).order_by(c.journal_id))
    after: EngineState = load_checkpoint(packed).state if packed else engine.state(False)
    if after.day.previous_date != weekday:
        return {}
    # A close that was known before may only have been carried over a day with no print.
    earlier = ours.where(c.trade_date <= weekday).order_by(c.journal_id.desc())
    known = {(name, it.previous_close_e4) for name, it in engine.market.classes.items()}
    if packed := connection.scalar(earlier):
        before = load_checkpoint(packed).state
        known |= {(stock.symbol, stock.previous_close_e4) for stock in before.stocks}
        if before.day.trade_date != weekday:
            known |= {(stock.symbol, stock.last_e4) for stock in before.stocks}
    return dict({(stock.symbol, stock.previous_close_e4) for stock in after.stocks} - known)
