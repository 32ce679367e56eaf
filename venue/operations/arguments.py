"""An operation's arguments. They travel and are logged as text, and are parsed at both ends."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from venue.errors import VenueError
from venue.model.text import from_wire
from venue.typed import parse_days, parse_id, parse_symbol, parse_ticker

_FLAGS = dict.fromkeys(("true", "yes", "y"), True) | dict.fromkeys(("false", "no", "n"), False)


class BadArgument(VenueError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name, self.problem = name, problem


@dataclass(frozen=True)
class Kind:
    #: As in "halt needs a series or a stock".
    what: str
    #: Raises ValueError, with advice.
    parse: Callable[[str], Any]
    example: str = ""
    choices: tuple[str, ...] = ()
    length_max: int = 256


@dataclass(frozen=True)
class Argument:
    #: What the operation acts on is always named `target`.
    name: str
    kind: Kind
    #: For its field in the console.
    label: str
    help: str = ""
    #: One that is not required, and not given, is left to its function's default.
    required: bool = False

    def parse(self, text: str) -> Any:
        if len(text) > self.kind.length_max:
            raise BadArgument(self.name, f"it is longer than {self.kind.length_max} characters")
        try:
            return self.kind.parse(text.strip())
        except ValueError as error:
            raise BadArgument(self.name, str(error)) from None


def target(kind: Kind, label: str) -> Argument:
    return Argument("target", kind, label, required=True)


def whole(lowest: int, highest: int) -> Kind:
    what = f"a whole number from {lowest:,} to {highest:,}"

    def parse(text: str) -> int:
        if not (re.fullmatch("-?[0-9]{1,18}", text) and lowest <= int(text) <= highest):
            raise ValueError(f"{text!r} is not {what}")
        return int(text)

    return Kind(what, parse)


def price(places: int) -> Kind:
    """Parses to a whole number: of cents, for two places."""
    what = f"a price with up to {places} decimal places"

    def parse(text: str) -> int:
        if re.fullmatch(r"[0-9]{1,7}(\.[0-9]{0,9})?|\.[0-9]{1,9}", text):
            scaled = Decimal(text).scaleb(places)
            if scaled == int(scaled):
                return int(scaled)
        raise ValueError(f"{text!r} is not {what}")

    return Kind(what, parse)


def choice(*choices: str) -> Kind:
    what = f"one of {', '.join(choices)}"

    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"{text!r} is not {what}")
        return text.lower()

    return Kind(what, parse, choices=choices)


def _flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise ValueError(f"{text!r} is not true or false")
    return _FLAGS[text.lower()]


def _day(text: str) -> date:
    first, last = parse_days(text)
    if first != last:
        raise ValueError(f"{text!r} is a month; give one day")
    return first


def _name(text: str) -> str:
    """As the database would hold it had it come over FIX."""
    return from_wire(text.encode(errors="surrogateescape"))


def _one_line(text: str) -> str:
    """It may go out in a FIX field, where SOH would end it."""
    words = " ".join(text.split())
    if not words.isprintable():
        raise ValueError("it has a control character")
    return words


SYMBOL = Kind("a series or a stock", parse_symbol, "XYZ")
STOCK = Kind("a stock", parse_ticker, "XYZ")
MEMBER = Kind("a member", _name)
SESSION = Kind("a session", _name)
TRADE_ID = Kind("a trade's ID", parse_id)
DATE = Kind("a date", _day, "2027-03-19")
FLAG = Kind("true or false", _flag, choices=("true", "false"))
TEXT = Kind("a line of text", _one_line)

#: Every operation takes one, for the log.
REASON = Argument("reason", TEXT, "Reason")
