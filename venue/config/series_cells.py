"""Dates, strikes and option types as spreadsheets write them. Nothing ambiguous is guessed."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from dateutil.parser import parserinfo

from venue.config.problems import shown

_TIME_OF_DAY = re.compile(r"[ T]+[0-9]{1,2}:[0-9]{2}.*")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/. ]?)([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")
_WORDS = parserinfo()
_TYPES = {"C": True, "CALL": True, "CALLS": True, "P": False, "PUT": False, "PUTS": False}
_STRIKE_E3_MAX = 99_999_999


def is_call(text: str) -> bool:
    if text.upper() not in _TYPES:
        raise ValueError(f"must be C or P, not {shown(text)}")
    return _TYPES[text.upper()]


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a file's dates such as 19/03/2027 put the day first. None if they do not show."""
    dates = [match for text in texts if (match := _YEAR_LAST.fullmatch(_TIME_OF_DAY.sub("", text)))]
    day_first = any(int(match[1]) > 12 for match in dates)
    month_first = any(int(match[2]) > 12 for match in dates)
    return None if day_first == month_first else day_first


def expiry(text: str, day_first: bool | None) -> date:
    parts = _year_month_day(_TIME_OF_DAY.sub("", text), day_first)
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
