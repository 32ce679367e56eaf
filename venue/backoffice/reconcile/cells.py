"""The cells of a table of trades. Each reader raises ValueError with the rest of a sentence."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from venue.backoffice.reconcile.fills import industry_symbol, venue_id
from venue.config import series_cells
from venue.files.cells import CELL_LENGTH_MAX, shown
from venue.model.dates import NEW_YORK
from venue.model.instruments import Series
from venue.typed import parse_symbol

_Value = TypeVar("_Value")

_SIDES = {
    **dict.fromkeys(("1", "b", "buy", "bot", "bought", "bto", "btc"), "buy"),
    **dict.fromkeys(("2", "5", "6", "s", "sell", "sld", "sold", "sto", "stc", "ss"), "sell"),
    "short": "sell",
}
_YES = frozenset({"true", "yes", "y", "1"})
#: Interactive Brokers marks a cancel `SELL (Ca.)`.
_CANCEL = re.compile(
    r"(?<![a-z])(?<!not )(bust|broken|cancel|cxl|cncl|void|revers|reject|delet|nullif|ca\b)"
)
_ALL_IDS = re.compile(r"[0-9]{1,18}+(?:\0[0-9]{1,18}+)*+")
_FIX_STAMP = re.compile(r"[0-9]{8}-[0-9]{2}:")
_CLOCK_ALONE = re.compile(r"[0-9]{1,2}:[0-9:.]+ ?([AP]M)?", re.IGNORECASE)


def named(name: str, read: Callable[[Any], _Value], cell: object) -> _Value:
    """Makes the sentence whole."""
    try:
        return read(cell)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def whole(quantity: Decimal) -> int:
    if quantity != int(quantity):
        raise ValueError(f"must be a whole number, not {shown(quantity)}")
    return int(quantity)


def identifiers(texts: Sequence[str]) -> list[int | None]:
    if not any(texts):
        return [None] * len(texts)
    return list(map(int if _ALL_IDS.fullmatch("\0".join(texts)) else identifier, texts))


def identifier(text: str) -> int | None:
    """A spreadsheet may show 1234 as 1,234 or 1234.0. One that it cut to 1E+13 is lost."""
    if not text or text.isdigit() or len(text) > CELL_LENGTH_MAX:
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


def side(text: str) -> tuple[str, bool]:
    """The side, and whether the cell marks the row as a cancel."""
    if (word := _first_word(text)) not in _SIDES:
        raise ValueError(f"must be buy or sell, not {shown(text)}")
    return _SIDES[word], bool(_CANCEL.search(text.lower()))


def is_side_in_words(text: str) -> bool:
    return _first_word(text) in _SIDES and not text[0].isdigit()


def _first_word(text: str) -> str:
    return re.split(r"[ _.,(/-]", text.lower(), maxsplit=1)[0]


def is_cancelled(text: str) -> bool:
    return text.lower() in _YES or bool(_CANCEL.search(text.lower()))


def trade_day(text: str, read: Callable[[str], date]) -> tuple[date | None, date | None]:
    """Its date, and that again if it has a time, which is New York's unless it says or is FIX's."""
    if not text or _CLOCK_ALONE.fullmatch(text):
        return None, None
    if text[:4].isdigit() and ":" in text:
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(text)
            if _FIX_STAMP.match(text):
                moment = moment.replace(tzinfo=UTC)
            day = (moment.astimezone(NEW_YORK) if moment.tzinfo else moment).date()
            return day, day
    day = read(text)
    return day, day if ":" in text else None


def symbol(text: str) -> str:
    text = text[:CELL_LENGTH_MAX]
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
