"""The API's values as people read them, in the console and on the command line."""

from datetime import datetime
from decimal import Decimal

from venue.model.dates import NEW_YORK
from venue.model.instruments import parse_osi

_NAMES = {
    "pixl": "PIXL",
    "complex_pixl": "Complex PIXL",
    "cola": "COLA",
    "cbook": "CBOOK",
    "timer": "Full time",
    "gtc": "GTC",
    "ioc": "IOC",
    "fok": "FOK",
    "broker_dealer": "Broker-dealer",
    "non_customer": "Non-customer",
    "legs": "Leg markets",
    "dropcopy": "Drop copy",
    "nos_refuse": "NOS to refuse",
    "nos_accept": "NOS to accept",
    "cancel_member": "Cancel member's orders",
}


def words(name: str) -> str:
    """A stored word, such as `partially_filled`."""
    return _NAMES.get(name) or name.replace("_", " ").capitalize()


def instrument(symbol: str) -> str:
    """`XYZ 19 Mar 27 50 call`, which the filters also read. Any other symbol stays as it is."""
    series = parse_osi(symbol)
    if series is None:
        return symbol
    strike = Decimal(series.strike_e3) / 1000
    kind = "call" if series.is_call else "put"
    return f"{series.underlying} {series.expiry.day} {series.expiry:%b %y} {strike} {kind}"


def leg_lines(strategy: str) -> list[str]:
    """A line for each leg of a row's `strategy`: `+1 XYZ 19 Mar 27 50 call`."""
    legs = (leg.split(" ", 2) for leg in strategy.split(", "))
    return [leg_line(symbol, side, int(ratio)) for side, ratio, symbol in legs]


def leg_line(symbol: str, side: str, ratio: int) -> str:
    return f"{'+' if side == 'buy' else '-'}{ratio} {instrument(symbol)}"


def in_new_york(time: str) -> datetime:
    return datetime.fromisoformat(time).astimezone(NEW_YORK)


def clock(time: str) -> str:
    return in_new_york(time).time().isoformat("milliseconds")


def day_and_clock(time: str) -> str:
    return f"{in_new_york(time).date()} {clock(time)}"


def thousands(number: int | str | Decimal) -> str:
    return f"{Decimal(number):,}"
