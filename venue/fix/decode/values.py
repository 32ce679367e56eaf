"""Field types for pydantic: each turns a value's text into the venue's own, or says why not."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, TypeVar

from pydantic import PlainValidator, StringConstraints

from venue.config.sessions import CAPACITIES
from venue.fix.faults import Fault, shown
from venue.fix.spec import FIELDS, words
from venue.fix.spec.order_fields import ORDER_FIELDS
from venue.fix.text import vocabulary
from venue.model.codes import Code
from venue.model.orders import CLORDID_LENGTH_MAX, QUANTITY_MAX, Marking, Side
from venue.model.orders import Capacity as CapacityWord
from venue.model.orders import TimeInForce as TimeInForceWord
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, format_cents
from venue.model.wire import is_digits

_Value = TypeVar("_Value")

# The bounds on length keep int() quick and the caches' keys small.
_DECIMAL = re.compile(r"(-?)(?=\.?[0-9])([0-9]{0,30})(?:\.([0-9]{0,60}))?")
_DATE = re.compile(r"(20[0-9]{2})([0-9]{2})([0-9]{2})")
_TIMESTAMP = re.compile(r"([0-9]{8})-([0-9]{2}):([0-9]{2}):([0-9]{2})(?:\.([0-9]{0,12}))?")
_PRICE_MAX = format_cents(PRICE_CENTS_MAX)


def _number(decimals: int, least: int, most: int, code: str, rule: str) -> Callable[[str], int]:
    """A reader of plain decimals, as whole numbers of their last place."""

    @lru_cache(maxsize=16_384)
    def read(text: str) -> int:
        if match := _DECIMAL.fullmatch(text):
            sign, whole, fraction = match.groups("")
            if not fraction[decimals:].strip("0"):
                number = int(f"{sign}0{whole}{fraction[:decimals].ljust(decimals, '0')}")
                if least <= number <= most:
                    return number
        raise Fault(code, f"must be {rule}, not {shown(text)}", reason="5" if match else "6")

    return read


def one_of(tag: int, choices: Mapping[str, _Value] | str) -> PlainValidator:
    """Accepts a table's keys and gives its values, or accepts a string's characters."""
    table = {value: value for value in choices} if isinstance(choices, str) else choices
    *others, last = (f"{value} ({words(FIELDS[tag].values[value])})" for value in table)
    listed = f"{', '.join(others)} or {last}" if others else last

    @lru_cache(maxsize=len(table))
    def read(text: str) -> object:
        if text not in table:
            raise Fault(Code.INVALID_FIELD, f"must be {listed}, not {shown(text)}")
        return table[text]

    return PlainValidator(read)


def read_date(text: str) -> date:
    try:
        if match := _DATE.fullmatch(text):
            return date(*map(int, match.groups()))
    except ValueError:
        pass
    advice = f"must be a date in this century, as YYYYMMDD, not {shown(text)}"
    raise Fault(Code.INVALID_FIELD, advice, reason="6")


def _timestamp(text: str) -> datetime:
    try:
        if match := _TIMESTAMP.fullmatch(text):
            day, hour, minute, second, fraction = match.groups("")
            if second == "60":
                # FIX allows a leap second, and datetime has no place for one.
                second, fraction = "59", "999999"
            clock = int(hour), int(minute), int(second), int(fraction[:6].ljust(6, "0"))
            return datetime(*read_date(day).timetuple()[:3], *clock, tzinfo=UTC)
    except ValueError:
        pass
    advice = f"must be a UTC time such as 20270319-14:30:00.000, not {shown(text)}"
    raise Fault(Code.INVALID_FIELD, advice, reason="6")


def _instructions(text: str) -> tuple[str, ...]:
    """The terms that an ExecInst turns on."""
    obeyed, given = vocabulary.INSTRUCTIONS, set(text) - {" "}
    if not given or not given - obeyed.keys() <= set(ORDER_FIELDS[18].harmless_values):
        listed = ", ".join(f"{value} ({words(FIELDS[18].values[value])})" for value in obeyed)
        raise Fault(Code.INVALID_FIELD, f"may hold {listed}, but not {shown(text)}")
    return tuple(term for value, term in obeyed.items() if value in given)


def _average_price(text: str) -> Decimal:
    if not _DECIMAL.fullmatch(text):
        raise Fault(Code.INVALID_PRICE, f"must be a plain decimal, not {shown(text)}", reason="6")
    return Decimal(text)


def _order_id(text: str) -> int | None:
    """Engines that have no OrderID yet fill the tag with NONE, 0 or the like."""
    return (int(text) or None) if is_digits(text) and len(text) < 30 else None


def _whole_number(least: int) -> PlainValidator:
    rule = f"a whole number from {least} to {QUANTITY_MAX:,}"
    return PlainValidator(_number(0, least, QUANTITY_MAX, Code.INVALID_QUANTITY, rule))


def _cents(least: int) -> PlainValidator:
    rule = f"a plain decimal in whole cents, from {format_cents(least)} to {_PRICE_MAX}"
    return PlainValidator(_number(2, least, PRICE_CENTS_MAX, Code.INVALID_PRICE, rule))


read_strike = _number(
    3, 1, 99_999_999, Code.INVALID_FIELD, "from 0.001 to 99999.999, with up to three decimals"
)
_read_e4 = _number(
    4,
    0,
    PRICE_CENTS_MAX * E4_PER_CENT,
    Code.INVALID_PRICE,
    f"a plain decimal from 0 to {_PRICE_MAX}, with up to four decimals",
)
_read_away_size = _number(0, 0, 10**9, Code.INVALID_QUANTITY, "a whole number of contracts")
_read_volume = _number(0, 1, 10**12, Code.INVALID_QUANTITY, "a whole number above 0")
_read_depth = _number(0, 0, 2**31, Code.INVALID_FIELD, "a number of prices, or 0 for all")
_read_id = _number(0, 0, 10**18, Code.INVALID_FIELD, "a number that the venue gave out")

Text = Annotated[str, StringConstraints(min_length=1, max_length=CLORDID_LENGTH_MAX)]
Quantity = Annotated[int, _whole_number(1)]
Size = Annotated[int, _whole_number(0)]
AwaySize = Annotated[int, PlainValidator(_read_away_size)]
#: Contracts or shares, of any number of fills.
Volume = Annotated[int, PlainValidator(_read_volume)]
AveragePrice = Annotated[Decimal, PlainValidator(_average_price)]
Depth = Annotated[int, PlainValidator(_read_depth)]
NetCents = Annotated[int, _cents(-PRICE_CENTS_MAX)]
Cents = Annotated[int, _cents(0)]
PriceE4 = Annotated[int, PlainValidator(_read_e4)]
VenueId = Annotated[int, PlainValidator(_read_id)]
Date = Annotated[date, PlainValidator(read_date)]
Timestamp = Annotated[datetime, PlainValidator(_timestamp)]
Instructions = Annotated[tuple[str, ...], PlainValidator(_instructions)]
OrderId = Annotated[int | None, PlainValidator(_order_id)]
PlainSide = Annotated[Side, one_of(54, vocabulary.SIDES)]
OrderSide = Annotated[Side, one_of(54, vocabulary.ORDER_SIDES)]
IsMarket = Annotated[bool, one_of(40, {"1": True, "2": False, "3": True, "4": False})]
Capacity = Annotated[CapacityWord, one_of(204, CAPACITIES)]
TimeInForce = Annotated[TimeInForceWord, one_of(59, vocabulary.TIMES_IN_FORCE)]
#: PHLX's layout also has 1, a purchase, which needs no marking.
SaleMarking = Annotated[Marking | None, one_of(9377, {"1": None} | vocabulary.MARKINGS)]
Reentry = Annotated[bool, one_of(20005, {"Y": True, "N": False})]
OpenClose = Annotated[str, one_of(77, "OC")]
Subscription = Annotated[str, one_of(263, "012")]
