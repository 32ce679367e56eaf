"""An operation's arguments. They travel and are logged as text, and are parsed at both ends.

An argument is a parameter of the operation's function. pydantic reads its annotation, and gives the
schema from which the console's forms, the API and the command's help describe it.
"""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from typing import Annotated, Any

from pydantic import Field, GetJsonSchemaHandler, TypeAdapter, ValidationError
from pydantic_core import CoreSchema, core_schema

from venue.errors import VenueError
from venue.model.dates import new_york_date
from venue.model.orders import CLORDID_LENGTH_MAX, QUANTITY_MAX
from venue.model.text import from_wire
from venue.store.formats.values import to_ns
from venue.typed import parse_days, parse_id, parse_moment, parse_symbol, parse_ticker

_LENGTH_MAX = 256


class BadArgument(VenueError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")
        self.name, self.problem = name, problem


@dataclass(frozen=True)
class Notation:
    """In an annotation, for what the market writes in a way of its own."""

    #: As in "halt needs a series or a stock".
    what: str
    #: Raises ValueError, with advice.
    parse: Callable[[str], Any]
    example: str = ""
    length_max: int = _LENGTH_MAX

    def __get_pydantic_core_schema__(self, *_: object) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self.parse, core_schema.str_schema())

    def __get_pydantic_json_schema__(
        self, core: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        schema = handler(core) | {"format": self.what, "maxLength": self.length_max}
        return schema | ({"examples": [self.example]} if self.example else {})


def label(title: str = "", help: str = "") -> Any:
    """In an annotation, for the argument's field. With no title, it goes by its name."""
    return Field(title=title, description=help)


@dataclass(frozen=True)
class Argument:
    #: What the operation acts on is always named `target`.
    name: str
    annotation: Any
    #: One that is not required, and not given, is left to its function's default.
    required: bool = False

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        # In a union, an enum's own name and docstring stay out of the field's title and help.
        return TypeAdapter(self.annotation | None)

    @cached_property
    def schema(self) -> dict[str, Any]:
        """JSON Schema, in one piece and without the null that stands for not given."""
        schema = self._adapter.json_schema()
        while "anyOf" in schema:
            schema = schema.pop("anyOf")[0] | schema
        for named in schema.pop("$defs", {}).values():
            schema |= {"type": named["type"], "enum": named["enum"]}
        return {key: value for key, value in schema.items() if key != "$ref" and value != ""}

    @property
    def label(self) -> str:
        return str(self.schema.get("title") or self.name.replace("_", " ").capitalize())

    @property
    def help(self) -> str:
        return str(self.schema.get("description", ""))

    @property
    def example(self) -> str:
        return str(self.schema.get("examples", [""])[0])

    @property
    def choices(self) -> list[str]:
        if self.schema["type"] == "boolean":
            return ["true", "false"]
        return [each.lower() for each in self.schema.get("enum", ())]

    @property
    def what(self) -> str:
        match self.schema:
            case {"format": str(what)}:
                return what
            case {"type": "integer", "minimum": lowest, "maximum": highest}:
                return f"a whole number from {lowest:,} to {highest:,}"
            case {"type": "boolean"}:
                return "true or false"
        return f"one of {', '.join(self.choices)}"

    def is_written_in(self, *notations: Notation) -> bool:
        return any(self.what == each.what for each in notations)

    def parse(self, text: str) -> Any:
        if len(text) > (length_max := self.schema.get("maxLength", _LENGTH_MAX)):
            raise BadArgument(self.name, f"it is longer than {length_max} characters")
        text = text.strip()
        in_any_case = {each.lower(): each for each in self.schema.get("enum", ())}
        try:
            return self._adapter.validate_python(in_any_case.get(text.lower(), text))
        except ValidationError as error:
            advice = error.errors()[0].get("ctx", {}).get("error")
            raise BadArgument(self.name, str(advice or f"{text!r} is not {self.what}")) from None


def parse_price(text: str, places: int = 2) -> int:
    """A whole number: of cents, for two places."""
    if re.fullmatch(r"[0-9]{1,7}(\.[0-9]{0,9})?|\.[0-9]{1,9}", text):
        scaled = Decimal(text).scaleb(places)
        if scaled == int(scaled):
            return int(scaled)
    raise ValueError(f"{text!r} is not a price with up to {places} decimal places")


def _day(text: str) -> date:
    first, last = parse_days(text)
    if first != last:
        raise ValueError(f"{text!r} is a month; give one day")
    return first


def _expiry(text: str) -> date | int:
    """A date, or a moment in nanoseconds. A time alone is the real clock's, as in ExpireTime."""
    if moment := parse_moment(text):
        return to_ns(moment.start(new_york_date(time.time_ns())))
    return _day(text)


def _name(text: str) -> str:
    """As the database would hold it had it come over FIX."""
    if not text.isprintable():
        raise ValueError("it has a control character")
    return from_wire(text.encode())


def _one_line(text: str) -> str:
    """It may go out in a FIX field, where SOH would end it."""
    words = " ".join(text.split())
    if not words.isprintable():
        raise ValueError("it has a control character")
    return words


SYMBOL = Notation("a series or a stock", parse_symbol, "XYZ")
STOCK = Notation("a stock", parse_ticker, "XYZ")
MEMBER = Notation("a member", _name)
SESSION = Notation("a session", _name)
DAY = Notation("a date", _day, "2027-03-19")
EXPIRY = Notation("a date or a time", _expiry)

Symbol = Annotated[str, SYMBOL, label("Series or stock")]
Stock = Annotated[str, STOCK, label("Stock")]
MemberName = Annotated[str, MEMBER, label("Member")]
SessionName = Annotated[str, SESSION, label("Session")]
Name = Annotated[str, Notation("a name", _name, length_max=CLORDID_LENGTH_MAX)]
TradeId = Annotated[int, Notation("a trade's ID", parse_id), label("Trade ID")]
OrderId = Annotated[int, Notation("an order's ID", parse_id), label("Order ID")]
AuctionId = Annotated[int, Notation("an auction's ID", parse_id), label("Auction ID")]
Quantity = Annotated[int, Field(ge=1, le=QUANTITY_MAX)]
Cents = Annotated[int, Notation("a price with up to 2 decimal places", parse_price)]
PriceE4 = Annotated[
    int, Notation("a price with up to 4 decimal places", partial(parse_price, places=4))
]
Day = Annotated[date, DAY]
Expiry = Annotated[date | int, EXPIRY, label(help=EXPIRY.what)]
Text = Annotated[str, Notation("a line of text", _one_line)]

#: Every operation takes one, for the log.
REASON = Argument("reason", Text)
