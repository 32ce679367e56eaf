"""The cells of a file of quotes. Each reader raises ValueError with the rest of a sentence."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from venue.files import cells
from venue.files.cells import CELL_LENGTH_MAX, shown
from venue.model.dates import NEW_YORK
from venue.model.orders import QUANTITY_MAX
from venue.model.prices import E4_PER_CENT
from venue.typed import parse_moment

#: The highest price that can be rounded up to any increment and still be quoted.
_PRICE_E4_MAX = 9_999_990 * E4_PER_CENT
_BLANKS = frozenset(("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"))
#: Seconds since 1970, or thousandths of them and so on, as the number of digits shows.
_EPOCH = re.compile(r"([0-9]{10})(?:\.([0-9]+)|((?:[0-9]{3}){0,3}))")
_SERIAL = re.compile(r"[0-9]{5}[.,]([0-9]+)")
_STAMP = re.compile(r"(?:(.+?)(?:,? +|T|-))??([0-9]{1,2}:[0-9]{2}.*)")
_FRACTION = re.compile(r"[.,]([0-9]{1,6})[0-9]*")
_DAY_MS = 86_400_000


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def price_e4(text: str, mark: str | None) -> int | None:
    """Rounded, since many a file has been through binary fractions."""
    if is_blank(text):
        return None
    price = round(cells.number(text, mark) * 10_000)
    if not 0 <= price <= _PRICE_E4_MAX:
        raise ValueError(f"must be a price from 0 to 99999.90, not {shown(text)}")
    return price


def size(text: str, mark: str | None) -> int | None:
    if is_blank(text):
        return None
    number = cells.number(text, mark)
    if number < 0 or number != int(number):
        raise ValueError(f"must be a whole number, not {shown(text)}")
    return min(int(number), QUANTITY_MAX)


def moment(text: str, day: date | None, day_first: bool | None) -> datetime:
    """As New York's clocks show it. `day` is for a time that has no date of its own."""
    found = None
    if text[4:5] == "-" and ":" in text:
        try:  # noqa: SIM105 (a context manager would double the cost of the usual form)
            found = datetime.fromisoformat(text)
        except ValueError:
            pass
    found = found or _in_another_form(text[:CELL_LENGTH_MAX], day, day_first)
    if not 2000 <= found.year <= 2098:
        raise ValueError(f"{shown(text)} is outside 2000 to 2098, the years of an OSI symbol")
    return found.astimezone(NEW_YORK).replace(tzinfo=None) if found.tzinfo else found


def since_midnight(text: str, day: date | None, day_first: bool | None) -> datetime:
    """For a column of milliseconds."""
    if not (text.isdecimal() and len(text) <= 8 and int(text) < _DAY_MS):
        raise ValueError(f"must be milliseconds since midnight, not {shown(text)}")
    return datetime.combine(_dated(text, day), time()) + timedelta(milliseconds=int(text))


def _in_another_form(text: str, day: date | None, day_first: bool | None) -> datetime:
    if match := _EPOCH.fullmatch(text):
        microsecond = int((match[2] or match[3] or "").ljust(6, "0")[:6])
        return datetime.fromtimestamp(int(match[1]), UTC).replace(microsecond=microsecond)
    if match := _SERIAL.fullmatch(text):
        elapsed = timedelta(milliseconds=round(int(match[1]) * _DAY_MS / 10 ** len(match[1])))
        return datetime.combine(cells.day(text), time()) + elapsed
    clock = None
    if match := _STAMP.fullmatch(text):
        with suppress(ValueError):
            clock = parse_moment(_FRACTION.sub(r".\1", match[2]))
    if not (match and clock):
        raise ValueError(f"must be a time such as 2026-03-02 09:30:00.250, not {shown(text)}")
    day = cells.day(match[1], day_first) if match[1] else _dated(text, day)
    is_fix_stamp = text[8:9] == "-" and text[:8].isdecimal()
    return datetime.combine(day, clock.clock, clock.clock.tzinfo or (UTC if is_fix_stamp else None))


def _dated(text: str, day: date | None) -> date:
    if day is None:
        raise ValueError(f"{shown(text)} has no date; add a date column, or give --date")
    return day
