"""A member's positions at the end of a trade date, from the views that the back office reads."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, text

_NOW = """
    SELECT member, account, account_type, underlying, symbol, bought, sold, net, net_cash
    FROM positions
"""
_THEN = """
    SELECT member, account, account_type, underlying, symbol, sum(bought) AS bought,
        sum(sold) AS sold, sum(bought - sold + expired) AS net, sum(cash) AS net_cash
    FROM (
        SELECT trade_date, member, nullif(account, '') AS account, account_type, underlying, symbol,
            bought, sold, 0 AS expired, received - paid AS cash
        FROM standing_amounts
        UNION ALL
        SELECT trade_date, member, account, account_type, underlying, symbol, 0, 0, quantity, cash
        FROM expiries
    ) changes WHERE trade_date <= :day
    GROUP BY member, account, account_type, underlying, symbol
"""


def positions(
    connection: Connection, day: date | None, limit: int, **equal: str | None
) -> Sequence[Row[Any]]:
    """With no `day`, as they are now. `equal` has the values of any columns that must match."""
    given = {name: value for name, value in equal.items() if value is not None}
    query = f"""
        SELECT * FROM ({_THEN if day else _NOW}) held
        WHERE {" AND ".join(f"{name} = :{name}" for name in given)}
        ORDER BY account NULLS FIRST, symbol, account_type LIMIT :limit
    """
    return connection.execute(text(query), {**given, "day": day, "limit": limit}).all()
