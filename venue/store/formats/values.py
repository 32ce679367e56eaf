"""Times and prices on their way into the database and out again."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from venue.model.prices import format_cents, format_e4

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_MICROSECONDS = [f"{number:03d}Z" for number in range(1000)]


def timestamp(time_ns: int) -> datetime:
    return _EPOCH + _MICROSECOND * (time_ns // 1000)


def timestamp_text(time_ns: int) -> str:
    """As `timestamp`, for a batch: text is quicker both to make and to send."""
    return _millisecond_text(time_ns // 10**6) + _MICROSECONDS[time_ns // 1000 % 1000]


@lru_cache(maxsize=4)
def _millisecond_text(time_ms: int) -> str:
    return f"{_second_text(time_ms // 1000)}.{time_ms % 1000:03d}"


@lru_cache(maxsize=4)
def _second_text(time_s: int) -> str:
    return timestamp(time_s * 10**9).isoformat().removesuffix("+00:00")


def to_ns(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND * 1000


@lru_cache(maxsize=65_536)
def dollars(price_cents: int | None) -> str | None:
    return None if price_cents is None else format_cents(price_cents)


def stock_dollars(price_e4: int | None) -> str | None:
    return None if price_e4 is None else format_e4(price_e4)


def to_cents(price: Decimal | None) -> int | None:
    return None if price is None else int(price * 100)


def to_e4(price: Decimal | None) -> int | None:
    return None if price is None else int(price * 10_000)
