"""One side of one trade, as either record has it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

from venue.files.text import Unreadable
from venue.model.instruments import parse_osi, root_of

#: The first and last trade dates.
Days = tuple[date, date]
BATCH = 10_000
#: What is compared, by the name of its break.
TERMS = ("quantity", "price", "side", "account", "symbol", "date")
_ID_DIGITS_MAX = 18


class Fill(NamedTuple):
    """None is what a file does not state, and is not compared. No account is an empty text."""

    #: Where it is in the file. 0 for the venue's.
    line: int
    trade_id: int | None
    exec_id: int | None
    order_id: int | None
    clordid: str | None
    quantity: int | None = None
    price: Decimal | None = None
    side: str | None = None
    account: str | None = None
    symbol: str | None = None
    day: date | None = None
    #: In a file, it is no fill but takes back an earlier one that has all that it states.
    busted: bool = False
    #: New York's date at its time. A file's `day` is only that, if it has this.
    clock_day: date | None = None


def fills_of(*columns: Iterable[Any]) -> list[Fill]:
    return list(map(tuple.__new__, repeat(Fill), zip(*columns, strict=False)))


class Firm(NamedTuple):
    """What the venue knows that helps to read a member's file."""

    member: str
    #: A log's reports to these are not the member's.
    others_sessions: frozenset[str]
    #: The trade dates that the file may be of, which decide a date such as 3/4/2027.
    trade_dates: frozenset[date]
    #: An upload's limits: its size once unpacked, and its fills.
    size_max: int | None = None
    fills_max: int | None = None

    def check_count(self, fills: int, path: Path) -> None:
        if self.fills_max and fills > self.fills_max:
            raise Unreadable(
                f"{path}: it has over {self.fills_max:,} fills, far more than {self.member} has "
                "at the venue; send part of it, or use `venue reconcile`"
            )


@dataclass
class Record:
    """A firm's file. The rest is whole only once `fills` has been read."""

    fills: Iterator[Fill]
    #: The heading or tag of each column that is used.
    columns: dict[str, str] = field(default_factory=dict)
    #: The headings of the others.
    ignored: list[str] = field(default_factory=list)
    #: What stands in place of fills that were taken back.
    corrected: list[Fill] = field(default_factory=list)
    #: Days that the file covers, whether or not it has fills on them.
    days: set[date | None] = field(default_factory=set)
    left_out: Counter[str] = field(default_factory=Counter)
    #: What its reader assumed, in sentences.
    notes: list[str] = field(default_factory=list)


def venue_id(text: str | None) -> int | None:
    """None for what cannot be an ID of the venue's, such as a firm's own T-17."""
    if text and text.isascii() and text.isdigit() and len(text) <= _ID_DIGITS_MAX:
        return int(text)
    return None


@lru_cache(maxsize=131_072)
def industry_symbol(symbol: str) -> str:
    """Begins with the root, so that BRK.B and BRKB compare equal."""
    series = parse_osi(symbol)
    return series.osi if series else root_of(symbol)
