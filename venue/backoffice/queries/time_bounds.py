"""Filters on trade dates for large tables, whose indexes are mostly ordered by time.

The table needs an index that begins with its trade date and time.
"""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Table, false, func, text

from venue.backoffice.queries.filters import Filters
from venue.backoffice.queries.listing import Condition, timed
from venue.model.dates import NEW_YORK

_DAY = timedelta(1)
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

    def span(connection: Connection, first: date, last: date) -> list[datetime]:
        found = connection.execute(times_of_dates, {"first": first, "last": last}).one()
        return list(filter(None, found))

    def hints(connection: Connection, filters: Filters) -> list[Condition]:
        if "from" not in filters and "to" not in filters:
            return []
        first, last = filters.get("from", date.min), filters.get("to", date.max)
        if not (times := span(connection, first, last)):
            return [false()]
        earliest, latest = times
        # A time of day narrows its own date's rows. Other dates may have been on the same day.
        if (since := filters.get("since")) and not since.tzinfo and since.date() == first:
            later = span(connection, first + _DAY, last) if first < last else []
            earliest = min([_on_day_of(earliest, since), *later])
        if (until := filters.get("until")) and not until.tzinfo and until.date() == last:
            earlier = span(connection, first, last - _DAY) if first < last else []
            latest = max([_on_day_of(latest, until), *earlier])
        return [table.c.time.between(max(earliest, times[0]), min(latest, times[1]))]

    return hints


def _on_day_of(time: datetime, clock: datetime) -> datetime:
    return datetime.combine(time.astimezone(NEW_YORK), clock.time(), NEW_YORK)


def unweighed_dates(table: Table) -> dict[str, Callable[[Any], Condition]]:
    """The dates' conditions, kept from the planner. It would count both these and the bounds
    on time, expect far too few rows, and choose to sort them all."""
    return timed(table) | {
        "from": lambda day: func.coalesce(table.c.trade_date >= day, false()),
        "to": lambda day: func.coalesce(table.c.trade_date <= day, false()),
    }
