"""One side of one trade, as either record has it."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from venue.backoffice.errors import Refusal
from venue.model.instruments import parse_osi, root_of

#: The first and last trade dates.
Days = tuple[date, date]
_ID_DIGITS_MAX = 18


class Unreadable(Refusal):
    """A file that cannot be compared at all. Leaving out a bad row could hide a break."""


class Fill(NamedTuple):
    """None is what a file does not state, and is not compared. No account is an empty text."""

    #: Where it is in the file. 0 for the venue's.
    line: int
    trade_id: int | None
    exec_id: int | None
    order_id: int | None
    clordid: str | None
    day: date | None
    symbol: str | None
    side: str | None
    quantity: int | None
    price: Decimal | None
    account: str | None
    busted: bool = False


class Firm(NamedTuple):
    """What the venue knows that helps to read a member's file."""

    member: str
    #: A log's reports to these are not the member's.
    others_sessions: frozenset[str]
    #: The trade dates that the file may be of, which decide a date such as 3/4/2027.
    trade_dates: frozenset[date]


@dataclass
class Record:
    """A firm's fills as they stand at the end of its file."""

    fills: list[Fill] = field(default_factory=list)
    #: Days that the file covers, whether or not it has fills on them.
    days: set[date] = field(default_factory=set)
    #: What its reader left out or assumed, in sentences.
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
