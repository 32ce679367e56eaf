"""The write that settles an expiry. It is SQL so that it can be in the commit that ends the day.

It settles only what is still held after earlier settlements, so running it again changes nothing.
A routed order can be filled just after the close. That is settled later, at the first one's price.
"""

from collections.abc import Sequence

from venue.store.tables import expiries, settlements
from venue.store.writing.bulk import Row, Write

# A class's series of one expiry are a range of symbols, which both tables have an index for.
_IN_RANGE = "symbol > due.prefix AND symbol < due.prefix || 'Q'"

_SETTLE = f"""
    WITH due AS (
        SELECT underlying, expiry, time, rpad(underlying, 6) || to_char(expiry, 'YYMMDD') AS prefix,
            CASE WHEN s.expiry IS NULL THEN given.closing_price ELSE s.closing_price END
                AS closing_price
        FROM ({{rows}}) given LEFT JOIN settlements s USING (underlying, expiry)
    ), held AS (
        SELECT due.*, position.*
        FROM due, LATERAL (
            SELECT symbol, member, account, sum(quantity) AS net
            FROM (
                SELECT symbol, side.*
                FROM trades t, LATERAL (
                    VALUES (buy_member, buy_account, quantity),
                        (sell_member, sell_account, -quantity)
                ) side (member, account, quantity)
                WHERE {_IN_RANGE}
                    AND NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)
                UNION ALL
                SELECT symbol, member, account, quantity FROM expiries WHERE {_IN_RANGE}
            ) changes
            GROUP BY symbol, member, account
        ) position
    ), noted AS (
        INSERT INTO settlements (underlying, expiry, closing_price)
        SELECT DISTINCT underlying, expiry, closing_price FROM held ON CONFLICT DO NOTHING
    )
    INSERT INTO expiries (
        trade_date, time, underlying, symbol, series, member, account, kind, quantity, cash,
        closing_price)
    SELECT expiry, time, underlying, change.symbol, held.symbol, member, account, kind, quantity,
        cash, closing_price
    FROM held,
    LATERAL (
        SELECT round(substr(symbol, 14)::numeric / 1000, 3) AS strike,
            CASE substr(symbol, 13, 1) WHEN 'C' THEN 1 ELSE -1 END AS sign
    ) series,
    LATERAL (
        SELECT coalesce(sign * (closing_price - strike) >= 0.01, false) AS in_the_money,
            sign * net * 100 AS shares
    ) outcome,
    LATERAL (
        VALUES (
            held.symbol,
            CASE WHEN NOT in_the_money THEN 'lapsed' WHEN net > 0 THEN 'exercised'
                ELSE 'assigned' END,
            -net, 0.00),
        (underlying, 'delivered', shares, round(-shares * strike, 2))
    ) change (symbol, kind, quantity, cash)
    WHERE net <> 0 AND (in_the_money OR kind <> 'delivered')
    ORDER BY expiry, held.symbol, member, account, kind = 'delivered'
"""


class Settle(Write):
    """Each row is a class, an expiry date, the stock's closing price and the time."""

    #: After the trades of the auctions that the close has ended.
    stage = 3

    def __init__(self) -> None:
        super().__init__(_SETTLE, *settlements.c, expiries.c.time)

    def call(self, rows: Sequence[Row]) -> bytes:
        """A statement cannot see its own rows, so each date is given to it once: the first time."""
        first = {self.key(row): row for row in reversed(rows)}
        return super().call(list(first.values()))
