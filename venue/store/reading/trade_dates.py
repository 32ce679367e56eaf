"""What `today` means: the venue's trade date, which an operator can move ahead of the clock."""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from venue.model.dates import NEW_YORK
from venue.store.tables import partitions

_WORDS = re.compile(r"\b(?:(today)|yesterday)\b", re.IGNORECASE)


class TradeDates(NamedTuple):
    today: date
    #: The trade date before it, which on a Monday is Friday.
    yesterday: date

    @classmethod
    def of(cls, today: date | None, yesterday: date | None) -> "TradeDates":
        """Until the venue has had such days, they are the calendar's."""
        today = today or datetime.now(NEW_YORK).date()
        return cls(today, yesterday or today - timedelta(1))

    def spelled_out(self, typed: str) -> str:
        return _WORDS.sub(lambda word: str(self.today if word[1] else self.yesterday), typed)


def trade_dates(connection: Connection) -> TradeDates:
    p = partitions.c
    latest = select(func.max(p.trade_date), func.max(p.previous_date))
    return TradeDates.of(*connection.execute(latest).one())
