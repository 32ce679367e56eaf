"""The market keeps New York's time, and its messages are stamped in UTC."""

from datetime import UTC, date, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def new_york_date(time_ns: int) -> date:
    return datetime.fromtimestamp(time_ns // 1_000_000_000, NEW_YORK).date()


def utc_stamp(time_ns: int) -> str:
    """Such as 20270319-14:30:00.000."""
    return _millisecond(time_ns // 1_000_000)


@lru_cache(maxsize=8)
def _millisecond(time_ms: int) -> str:
    return f"{_second(time_ms // 1000)}.{time_ms % 1000:03d}"


@lru_cache(maxsize=8)
def _second(time_s: int) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y%m%d-%H:%M:%S}"
