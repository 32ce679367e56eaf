"""Dates and numbers as people and spreadsheets write them. Nothing ambiguous is guessed.

Each reader raises ValueError with the rest of a sentence that begins with the column's name.
"""

import calendar
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from dateutil import parser

#: No date, number or symbol is longer, and a longer cell is not worth a pattern's time.
CELL_LENGTH_MAX = 200
_SHOWN_LENGTH_MAX = 40

#: A time of day, a remark such as (w) for a weekly, or what pandas adds to 20270319.
_AFTER_DATE = re.compile(r",?[ T]+[0-9]{1,2}:[0-9]{2}.*| *\([A-Za-z]\)$|(?<=^[0-9]{8})\.0$")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
#: The day that Excel counts from.
_SERIAL_ZERO = date(1899, 12, 30)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+(?:[0-9]{4}|[0-9]{2})")
_IN_FIGURES = re.compile(r"[0-9]+([-/. ][0-9]+){2}|[0-9]{8}")
_ORDINAL = re.compile(r"(?<=[0-9])(st|nd|rd|th)")
_WORD = re.compile(r"[0-9]+|[^\W\d_]+")
#: dateutil takes what a text lacks from a default, so two defaults show what that is.
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 3))

_DECORATION = re.compile(r"US\$|USD|[$\s'\u2019]")
_FIGURE = re.compile(r"([0-9]{1,15}\.?[0-9]{0,20}|\.[0-9]{1,20})([Ee][-+]?0?[0-9])?")
_UNCLEAR = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SURELY_DECIMAL = re.compile(r"([.,])(?:[0-9]{1,2}|[0-9]{4,})\)?$|^-?0([.,])")
#: A spreadsheet's binary fractions show beyond this, as in 1.0500000000000000444.
_FINEST = Decimal("1e-10")


class Ambiguous(ValueError):
    """The rest of the file may settle it."""


class _ThisCentury(parser.parserinfo):
    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if year > 99 or century_specified else 2000 + year


_PARSER = parser.parser(_ThisCentury())


def shown(value: object) -> str:
    """A value as it is quoted in a message."""
    text = str(value)
    return repr(text if len(text) <= _SHOWN_LENGTH_MAX else text[:_SHOWN_LENGTH_MAX] + "...")


@lru_cache(maxsize=4096)
def days(text: str, day_first: bool | None = None) -> tuple[date, date] | None:
    """The first and last day of a day or a month. None if the text is neither."""
    if match := _YEAR_LAST.fullmatch(text):
        first, second = map(int, match.groups())
        if day_first is None and first != second and max(first, second) <= 12:
            raise Ambiguous(f"{shown(text)} may have its day or its month first; write YYYY-MM-DD")
    words = _WORD.findall(_ORDINAL.sub("", text[:CELL_LENGTH_MAX]))
    if len(words) == 1 and len(text) != len("20270319"):
        return None
    try:
        one, other = (
            _PARSER.parse(
                " ".join(words), default, ignoretz=True, dayfirst=bool(match and day_first)
            )
            for default in _DEFAULTS
        )
    except (ValueError, OverflowError):
        return None
    if (one.year, one.month) != (other.year, other.month) or one.hour or one.minute:
        return None
    last = one.day if one == other else calendar.monthrange(one.year, one.month)[1]
    return one.date(), one.date().replace(day=last)


def day(text: str, day_first: bool | None = None) -> date:
    """A cell's date, which may have a time after it or be a spreadsheet's serial number."""
    bare = _AFTER_DATE.sub("", text[:CELL_LENGTH_MAX])
    if serial := _SERIAL.fullmatch(bare):
        found = _SERIAL_ZERO + timedelta(int(serial[1]))
    elif (span := days(bare, day_first)) and span[0] == span[1]:
        found = span[0]
    elif _IN_FIGURES.fullmatch(bare):
        raise ValueError(f"{shown(text)} is not a day of the calendar")
    else:
        raise ValueError(f"must be a date such as 2027-03-19, not {shown(text)}")
    if not 2000 <= found.year <= 2099:
        raise ValueError(f"{shown(text)} is outside 2000 to 2099, the years of an OSI symbol")
    return found


def year_last(text: str) -> str | None:
    """The date that a cell begins with, if it is like 3/4/2027."""
    match = _YEAR_LAST.match(text)
    return match[0] if match else None


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a file's dates such as 19/03/2027 put the day first. None if they do not show."""
    dates = filter(None, map(_YEAR_LAST.match, texts))
    shows = {int(it[1]) > 12 for it in dates if max(int(it[1]), int(it[2])) > 12}
    return shows.pop() if len(shows) == 1 else None


def decimal_mark(figures: Iterable[str]) -> str | None:
    """The mark that a file's figures use, if they show it."""
    found = (_SURELY_DECIMAL.search(_DECORATION.sub("", text)) for text in figures)
    marks = {match[1] or match[2] for match in found if match}
    return marks.pop() if len(marks) == 1 else None


def number(text: str, mark: str | None = None) -> Decimal:
    """`mark` is the file's decimal mark, which only a figure such as 1.250 needs."""
    figure = _DECORATION.sub("", text[:CELL_LENGTH_MAX]).replace("\u2212", "-")
    is_negative = figure[:1] in "-(" or figure.endswith("-")
    figure = figure.strip("+-()")
    if _UNCLEAR.fullmatch(figure):
        if mark is None:
            whole, rest = figure[:-4], figure[-3:]
            raise Ambiguous(f"{shown(text)} is ambiguous; write {whole}{rest} or {whole}.{rest}0")
    else:
        # The last mark is the decimal one, unless it comes twice.
        last = "," if figure.rfind(",") > figure.rfind(".") else "."
        mark = last if figure.count(last) < 2 else ".,".replace(last, "")
    grouping = "," if mark == "." else "."
    if re.fullmatch(rf"[0-9]{{1,3}}([{grouping}][0-9]{{3}})+([{mark}][0-9]*)?", figure):
        figure = figure.replace(grouping, "")
    if not _FIGURE.fullmatch(figure := figure.replace(mark, ".")):
        raise ValueError(f"must be a number, not {shown(text)}")
    value = Decimal(figure)
    value = value.quantize(_FINEST) if len(figure) > 16 and value < 10**15 else value
    return -value if is_negative else value
