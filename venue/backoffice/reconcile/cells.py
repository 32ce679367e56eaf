"""Cells as spreadsheets write them. Each reader raises ValueError with the rest of a sentence."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

from venue.backoffice.reconcile.fills import industry_symbol, venue_id
from venue.config import series_cells
from venue.config.problems import shown
from venue.model.dates import NEW_YORK
from venue.model.instruments import Series
from venue.typed import parse_symbol

_SIDES = {
    **dict.fromkeys(("1", "b", "buy", "bot", "bought", "bto", "btc"), "buy"),
    **dict.fromkeys(("2", "5", "6", "s", "sell", "sld", "sold", "sto", "stc", "ss"), "sell"),
    "short": "sell",
}
_BUSTED = frozenset({"true", "yes", "y", "1", "bust", "busted", "broken"})
_DECORATION = re.compile(r"US\$|USD|[$\s'\u2019]")
_FIGURE = re.compile(r"([0-9]{1,15}\.?[0-9]{0,20}|\.[0-9]{1,20})([Ee][-+]?0?[0-9])?")
_UNCLEAR = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SURELY_DECIMAL = re.compile(r"([.,])(?:[0-9]{1,2}|[0-9]{4,})\)?$|^-?0([.,])")
_FIX_STAMP = re.compile(r"[0-9]{8}-[0-9]{2}:")
_CLOCK_ALONE = re.compile(r"[0-9]{1,2}:[0-9:.]+ ?([AP]M)?", re.IGNORECASE)
#: A spreadsheet's binary fractions show beyond this, as in 1.0500000000000000444.
_FINEST = Decimal("1e-10")


def decimal_mark(figures: Iterable[str]) -> str | None:
    """The mark that a file's figures use, if they show it."""
    found = (_SURELY_DECIMAL.search(_DECORATION.sub("", text)) for text in figures)
    marks = {match[1] or match[2] for match in found if match}
    return marks.pop() if len(marks) == 1 else None


def number(text: str, mark: str | None) -> Decimal:
    figure = _DECORATION.sub("", text).replace("\u2212", "-")
    is_negative = figure[:1] in "-(" or figure.endswith("-")
    figure = figure.strip("+-()")
    if mark is None and _UNCLEAR.fullmatch(figure):
        whole, rest = figure[:-4], figure[-3:]
        raise ValueError(f"{shown(text)} is ambiguous; write {whole}{rest} or {whole}.{rest}0")
    mark = decimal_mark([figure]) or mark or "."
    grouping = "," if mark == "." else "."
    if re.fullmatch(rf"[0-9]{{1,3}}([{grouping}][0-9]{{3}})+([{mark}][0-9]*)?", figure):
        figure = figure.replace(grouping, "")
    if not _FIGURE.fullmatch(figure := figure.replace(mark, ".")):
        raise ValueError(f"must be a number, not {shown(text)}")
    value = Decimal(figure)
    value = value.quantize(_FINEST) if len(figure) > 16 and value < 10**15 else value
    return -value if is_negative else value


def whole_number(text: str, mark: str | None) -> int:
    value = number(text, mark)
    if value != int(value):
        raise ValueError(f"must be a whole number, not {shown(text)}")
    return int(value)


def identifier(text: str) -> int | None:
    """A spreadsheet may show 1234 as 1,234 or 1234.0. One that it cut to 1E+13 is lost."""
    if not text or text.isdigit():
        return venue_id(text)
    text = plain_text(text).lstrip("'")
    if re.fullmatch(r"[0-9]{1,3}([., '][0-9]{3})+", text):
        return venue_id(re.sub("[^0-9]", "", text))
    return venue_id(re.sub(r"[.,]0+$", "", text))


def plain_text(text: str) -> str:
    """Without what keeps a spreadsheet from taking it for a number or a formula."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text


def side(text: str) -> str:
    word = re.split(r"[ _.,-]", text.lower())[0]
    if word not in _SIDES:
        raise ValueError(f"must be buy or sell, not {shown(text)}")
    return _SIDES[word]


def is_busted(text: str) -> bool:
    return text.lower() in _BUSTED


def day(text: str, day_first: bool) -> date | None:
    """A time with no zone is New York's, unless it is written as FIX writes UTC."""
    if text[:4].isdigit() and ":" in text:
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(text)
            if _FIX_STAMP.match(text):
                moment = moment.replace(tzinfo=UTC)
            return (moment.astimezone(NEW_YORK) if moment.tzinfo else moment).date()
    if not text or _CLOCK_ALONE.fullmatch(text):
        return None
    return series_cells.expiry(text, day_first)


def symbol(text: str) -> str:
    with suppress(ValueError):
        return series_cells.symbol(text).osi
    with suppress(ValueError):
        return industry_symbol(parse_symbol(text))
    with suppress(ValueError):
        return industry_symbol(series_cells.stock(text))
    raise ValueError(f"must be a ticker or a series such as XYZ270319C00050000, not {shown(text)}")


def is_call(text: str) -> bool:
    """FIX's PutOrCall has 1 for a call."""
    return text == "1" if text in ("0", "1") else series_cells.is_call(text)


def series(root: str, expiry: date, call: bool, strike: Decimal) -> str:
    return Series(root, expiry, call, int(strike * 1000)).osi
