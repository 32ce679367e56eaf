"""Filters on trade dates for large tables, whose indexes are mostly ordered by time.

The table needs an index that begins with its trade date and time.
"""

from collections.abc import Callable
from datetime import date
from typing import Any

from sqlalchemy import Connection, Table, false, func, text

from venue.backoffice.queries.filters import Filters
from venue.backoffice.queries.listing import Condition, timed

# Steps from one trade date to the next along the index, and reads each date's two ends.
_TIMES_OF_DATES = """
    WITH RECURSIVE starts AS (
        (SELECT trade_date, time FROM {table} WHERE trade_date >= :first
         ORDER BY trade_date, time LIMIT 1)
        UNION ALL
        SELECT next.* FROM starts, LATERAL (
            SELECT trade_date, time FROM {table} WHERE trade_date > starts.trade_date
            ORDER BY trade_date, time LIMIT 1) next
        WHERE starts.trade_date < :last)
    SELECT min(time), max((
        SELECT time FROM {table} WHERE trade_date <= starts.trade_date
        ORDER BY trade_date DESC, time DESC LIMIT 1))
    FROM starts WHERE trade_date <= :last
"""


def time_bounds(table: Table) -> Callable[[Connection, Filters], list[Condition]]:
    """A listing's hints, which turn a range of trade dates into one of times."""
    times_of_dates = text(_TIMES_OF_DATES.format(table=table.name))

    def hints(connection: Connection, filters: Filters) -> list[Condition]:
        if "from" not in filters and "to" not in filters:
            return []
        days = {"first": filters.get("from", date.min), "last": filters.get("to", date.max)}
        earliest, latest = connection.execute(times_of_dates, days).one()
        return [false() if earliest is None else table.c.time.between(earliest, latest)]

    return hints


def unweighed_dates(table: Table) -> dict[str, Callable[[Any], Condition]]:
    """The dates' conditions, hidden from the planner. It would count both these and the bounds
    on time, expect far too few rows, and choose to sort them all."""
    return timed(table.c.time) | {
        "from": lambda day: func.coalesce(table.c.trade_date >= day, false()),
        "to": lambda day: func.coalesce(table.c.trade_date <= day, false()),
    }
