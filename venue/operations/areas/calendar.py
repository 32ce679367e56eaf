"""Skipping to a later trading day. Only the trade date moves: the clock stays real."""

import datetime
import time
from typing import Annotated

from venue.errors import VenueError
from venue.model.commands import CloseMarket
from venue.model.dates import new_york_date
from venue.operations.answer import Done
from venue.operations.arguments import Day, label
from venue.operations.call import Call
from venue.operations.operation import operation

#: Enough to reach the longest-dated series. There is no way back from a slip in the year.
_DAYS_AHEAD_MAX = 1200
#: On a long skip, heartbeats go out this often.
_BREATH_S = 0.25


@operation(
    test_control=True,
    confirm="Close the market and move the trade date on? It cannot be moved back.",
    wait_s=120.0,
)
async def next_day(
    call: Call,
    date: Annotated[Day | None, label("As far as", "by default the next trading day")] = None,
) -> str:
    """Closes, does the night's work and opens the next trading day, or each one up to a date."""
    now_ns = time.time_ns()
    earliest = call.primary.schedule.first_date or new_york_date(now_ns) - datetime.timedelta(1)
    today = max(call.sequencer.engine.day.trade_date or earliest, earliest)
    if date is not None and date <= today:
        raise VenueError(f"the trade date cannot go back or stand still: give one after {today}")
    if date is not None and (date - today).days > _DAYS_AHEAD_MAX:
        raise VenueError(f"{date} is more than {_DAYS_AHEAD_MAX:,} days after {today}")
    breathed_s = time.monotonic()
    for opening in call.primary.schedule.opens_after(today, date, now_ns):
        call.run(CloseMarket())
        if time.monotonic() - breathed_s > _BREATH_S:
            # While it is closed, so that nobody trades on a day that is being skipped.
            await call.committer.committed()
            breathed_s = time.monotonic()
        call.run(opening)
    trade_date = call.sequencer.engine.day.trade_date
    return Done(f"the trade date is {trade_date}", trade_date=trade_date)
