"""The cells that name a series, as data vendors write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from venue.config.values import ticker
from venue.files.cells import Ambiguous, number, shown
from venue.model.instruments import Series, parse_osi

_TYPES = {"C": True, "CALL": True, "CALLS": True, "P": False, "PUT": False, "PUTS": False}
_STRIKE_E3_MAX = 99_999_999
_HUNDREDS = re.compile(r"[0-9]{3}[.,][0-9]{3}$")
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


def strike_e3(text: str, comma_separated: bool) -> int:
    """A strike in thousandths. In a file separated by commas, a lone point is a decimal point."""
    mark = "." if comma_separated and "," not in text else None
    try:
        # No strike reaches 100,000, so 125.000 is not in doubt.
        strike = number(text, text[-4] if _HUNDREDS.search(text) else mark) * 1000
    except Ambiguous:
        raise
    except ValueError:
        strike = Decimal(-1)
    if strike < 0:
        raise ValueError(f"must be a price such as 52.50, not {shown(text)}")
    if strike != int(strike) or not 0 < strike <= _STRIKE_E3_MAX:
        raise ValueError(f"must be from 0.001 to 99999.999, in thousandths, not {shown(text)}")
    return int(strike)
