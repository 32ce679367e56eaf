"""The market keeps New York's time."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def new_york_date(time_ns: int) -> date:
    return datetime.fromtimestamp(time_ns // 1_000_000_000, NEW_YORK).date()
