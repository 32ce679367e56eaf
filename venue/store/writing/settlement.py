"""The write that settles an expiry. It is SQL so that it can be in the commit that ends the day.

It settles only what is still held after earlier settlements, so running it again changes nothing.
A routed order can be filled just after the close. That is settled later, at the first one's price.

With no price, or with exercise turned off, a position is taken out of the holdings as `unsettled`.
Those rows make way for the real ones once it can be settled.
"""

from collections.abc import Sequence

from sqlalchemy import Boolean, Column

from venue.store.reading.trades import STANDING_SHARES, account_type_of
from venue.store.tables import expiries, settlements
from venue.store.writing.bulk import Row, Write

# A class's series of one expiry are a range of symbols, which each table has an index for.
_IN_RANGE = "symbol > due.prefix AND symbol < due.prefix || 'Q'"

_SETTLE = f"""
    WITH due AS (
        SELECT underlying, expiry, time, rpad(underlying, 6) || to_char(expiry, 'YYMMDD') AS prefix,
            price AS closing_price,
            price IS NOT NULL AND (exercise OR s.is_settled IS TRUE) AS is_settled
        FROM ({{rows}}) given LEFT JOIN settlements s USING (underlying, expiry),
            coalesce(s.closing_price, given.closing_price) price
    ), held AS (
        SELECT due.*, position.*
        FROM due, LATERAL (
            SELECT symbol, member, account, account_type, sum(quantity) AS net
            FROM (
                SELECT symbol, member, account, {account_type_of("capacity")} AS account_type,
                    bought AS quantity
                FROM {STANDING_SHARES} shares WHERE {_IN_RANGE}
                UNION ALL
                SELECT symbol, member, account, account_type, quantity FROM expiries
                WHERE {_IN_RANGE} AND NOT (is_settled AND kind = 'unsettled')
            ) changes
            GROUP BY symbol, member, account, account_type
        ) position
    ), made_way AS (
        DELETE FROM expiries USING due WHERE {_IN_RANGE} AND is_settled AND kind = 'unsettled'
    ), noted AS (
        INSERT INTO settlements (underlying, expiry, closing_price, is_settled)
        SELECT underlying, expiry, closing_price, is_settled FROM due
        WHERE (SELECT true FROM trades WHERE {_IN_RANGE} LIMIT 1)
            OR (SELECT true FROM orders WHERE {_IN_RANGE} LIMIT 1)
        ON CONFLICT (underlying, expiry) DO UPDATE
        SET closing_price = excluded.closing_price, is_settled = excluded.is_settled
        WHERE NOT settlements.is_settled
    )
    INSERT INTO expiries (
        trade_date, time, underlying, symbol, series, member, account, account_type, kind,
        quantity, cash, closing_price)
    SELECT expiry, time, underlying, change.symbol, held.symbol, member, account, account_type,
        kind, quantity, cash, closing_price
    FROM held,
    LATERAL (
        SELECT round(substr(symbol, 14)::numeric / 1000, 3) AS strike,
            CASE substr(symbol, 13, 1) WHEN 'C' THEN 1 ELSE -1 END AS sign
    ) series,
    LATERAL (
        SELECT is_settled AND sign * (closing_price - strike) >= 0.01 AS delivers,
            sign * net * 100 AS shares
    ) outcome,
    LATERAL (
        VALUES (
            held.symbol,
            CASE WHEN NOT is_settled THEN 'unsettled' WHEN NOT delivers THEN 'lapsed'
                WHEN net > 0 THEN 'exercised' ELSE 'assigned' END,
            -net, 0.00),
        (underlying, 'delivered', shares, round(-shares * strike, 2))
    ) change (symbol, kind, quantity, cash)
    WHERE net <> 0 AND (delivers OR kind <> 'delivered')
    ORDER BY expiry, held.symbol, member, account, account_type, kind = 'delivered'
"""


class Settle(Write):
    """Each row is a class, an expiry date, the stock's close, the setting and the time."""

    #: After the trades of the auctions that the close has ended.
    stage = 3

    def __init__(self) -> None:
        given = settlements.c["underlying", "expiry", "closing_price"]
        super().__init__(_SETTLE, *given, Column("exercise", Boolean), expiries.c.time)

    def call(self, rows: Sequence[Row]) -> bytes:
        """A statement cannot see its own rows, so each date is given to it once: the first time."""
        first = {self.key(row): row for row in reversed(rows)}
        return super().call(list(first.values()))
