"""Cells as spreadsheets and data vendors write them. Nothing ambiguous is guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from dateutil.parser import parserinfo

from venue.config.problems import shown
from venue.config.values import ticker
from venue.model.instruments import Series, parse_osi

#: A time of day, or a remark such as (w) for a weekly.
_AFTER_DATE = re.compile(r"[ T]+[0-9]{1,2}:[0-9]{2}.*| *\([A-Za-z]\)$")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
#: The day that Excel counts from.
_SERIAL_ZERO = date(1899, 12, 30)
#: pandas writes 20270319.0 in a column that has an empty cell.
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/. ]?)([0-9]{1,2})\2([0-9]{1,2})(?:\.0)?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")
_WORDS = parserinfo()
_TYPES = {"C": True, "CALL": True, "CALLS": True, "P": False, "PUT": False, "PUTS": False}
_STRIKE_E3_MAX = 99_999_999
#: The middle of an option's symbol, which marks even a damaged one.
SYMBOL_MARK = re.compile(r"[0-9]{6}[CPcp][0-9]")
#: Polygon writes O: first. Nasdaq pads the root with dashes, at the end of a link.
_OSI = re.compile(r"(?:O:|.*/|[.-])?([A-Z0-9][A-Z0-9.]{0,5}?)[ _-]*([0-9]{6}[CP][0-9]{8})")
#: thinkorswim's and Fidelity's, with the strike in dollars: .XYZ270319C52.5
_SHORT = re.compile(r"[.-]([A-Z0-9]{1,6}?)([0-9]{6}[CP])([0-9]{1,5}(?:\.[0-9]{1,3})?)")


def stock(text: str) -> str:
    """A ticker. Vendors write BRK.B as BRK/B, BRK-B or BRK B, and mark an index with ^ or $."""
    dotted = re.sub(r"(?<=[A-Za-z])[/ -](?=[A-Za-z]$)", ".", text)
    return ticker(re.sub(r"^[$^](?=[A-Za-z])", "", dotted))


def symbol(text: str) -> Series:
    """The series that an option's symbol names. Its `underlying` is only a root."""
    series = None
    if match := _OSI.fullmatch(text.upper()):
        series = parse_osi(match[1].ljust(6) + match[2])
    elif match := _SHORT.fullmatch(text.upper()):
        series = parse_osi(f"{match[1]:<6}{match[2]}{int(Decimal(match[3]) * 1000):08d}")
    if series is None or not series.strike_e3:
        raise ValueError(f"must be an OSI symbol such as XYZ270319C00050000, not {shown(text)}")
    return series


def readable_symbols(texts: Iterable[str]) -> list[Series]:
    named = []
    for text in texts:
        with suppress(ValueError):
            named.append(symbol(text))
    return named


def is_call(text: str) -> bool:
    if text.upper() not in _TYPES:
        raise ValueError(f"must be C or P, not {shown(text)}")
    return _TYPES[text.upper()]


def calls_or_puts(text: str) -> tuple[bool, ...]:
    """Whether each series of a row is a call. OCC writes `C P` for a row that has both."""
    return (True, False) if text.upper().split() == ["C", "P"] else (is_call(text),)


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a file's dates such as 19/03/2027 put the day first. None if they do not show."""
    dates = [match for text in texts if (match := _YEAR_LAST.fullmatch(_AFTER_DATE.sub("", text)))]
    day_first = any(int(match[1]) > 12 for match in dates)
    month_first = any(int(match[2]) > 12 for match in dates)
    return None if day_first == month_first else day_first


def expiry(text: str, day_first: bool | None) -> date:
    parts = _year_month_day(_AFTER_DATE.sub("", text), day_first)
    if parts is None:
        raise ValueError(f"must be a date such as 2027-03-19, not {shown(text)}")
    year, month, day = parts
    try:
        found = date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        raise ValueError(f"{shown(text)} is not a day of the calendar") from None
    if not 2000 <= found.year <= 2099:
        raise ValueError(f"{shown(text)} is outside 2000 to 2099, the years of an OSI symbol")
    return found


def _year_month_day(text: str, day_first: bool | None) -> tuple[int, int, int] | None:
    if match := _SERIAL.fullmatch(text):
        day_counted = _SERIAL_ZERO + timedelta(int(match[1]))
        return day_counted.year, day_counted.month, day_counted.day
    if (match := _YEAR_FIRST.fullmatch(text)) and len(text) >= len("20270319"):
        return int(match[1]), int(match[3]), int(match[4])
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        if day_first is None and first != second and max(first, second) <= 12:
            raise ValueError(f"{shown(text)} may have its day or its month first; write YYYY-MM-DD")
        return (year, second, first) if day_first or first > 12 else (year, first, second)
    words = re.findall(r"[^\W0-9]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)", "", text))
    months = [_WORDS.month(word) for word in words if _WORDS.weekday(word) is None]
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,4}", text)]
    if len(months) != 1 or months[0] is None or len(numbers) != 2:
        return None
    day, year = numbers if numbers[0] <= 31 else numbers[::-1]
    return year, months[0], day


def strike_e3(text: str, comma_separated: bool) -> int:
    """A strike in thousandths. In a file separated by commas, a lone point is a decimal point."""
    figure = re.sub(r"^(US)?\$|^USD|\$$|USD$|(?<=[0-9])[ '\u2019](?=[0-9]{3})", "", text).strip()
    if re.fullmatch(r"[1-9][0-9]?,[0-9]{3}", figure) or (
        re.fullmatch(r"[1-9][0-9]?\.[0-9]{3}", figure) and not comma_separated
    ):
        whole, rest = figure[:-4], figure[-3:]
        raise ValueError(f"{shown(text)} is ambiguous; write {whole}{rest} or {whole}.{rest}0")
    grouped = re.fullmatch(r"([0-9]{1,2})([.,])([0-9]{3}(?!\2)[.,][0-9]+)", figure)
    figure = (grouped[1] + grouped[3] if grouped else figure).replace(",", ".")
    if not re.fullmatch(r"\+?([0-9]{1,12}\.?|[0-9]{0,12}\.[0-9]{1,12})([Ee][+-]?0?[0-9])?", figure):
        raise ValueError(f"must be a price such as 52.50, not {shown(text)}")
    strike = Decimal(figure) * 1000
    if strike != int(strike) or not 0 < strike <= _STRIKE_E3_MAX:
        raise ValueError(f"must be from 0.001 to 99999.999, in thousandths, not {shown(text)}")
    return int(strike)
