"""The API's values as people read them, in the console and on the command line."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from venue.model.dates import NEW_YORK
from venue.model.instruments import parse_osi
from venue.model.orders import Leg

_NAMES = {
    "pixl": "PIXL",
    "complex_pixl": "Complex PIXL",
    "cola": "COLA",
    "cbook": "Complex book",
    "legging": "Against the legs",
    "qcc": "QCC",
    "routed": "Away fill",
    "buy_pressure": "Buyers left over",
    "sell_pressure": "Sellers left over",
    "timer": "Ran to its end",
    "stop_crossed": "Market passed the stop",
    "interrupt": "Venue stopped",
    "gtc": "Good till cancelled",
    "gtd": "Good till a date or time",
    "opg": "At the opening",
    "ioc": "Immediate or cancel",
    "fok": "Fill or kill",
    "broker_dealer": "Broker-dealer",
    "non_customer": "Non-customer",
    "legs": "Leg markets",
    "dropcopy": "Drop copy",
    "nos_refuse": "NOS to refuse",
    "nos_accept": "NOS to accept",
    "cancel_member": "Cancel member's orders",
}
#: The engine's shorthand for its sums, and each as a sentence. The records keep the shorthand.
_SUMS = [
    (re.compile(shorthand), sentence)
    for shorthand, sentence in (
        (
            r"(\d+)/\1 of the (\d+) left for (.+?)(?=:)",
            r"it alone offered among \3, and \2 were left for them",
        ),
        (
            r"(\d+)/(\d+) of the (\d+) left for (.+?)(?=[,:])",
            r"\4 share the \3 that were left by size, and it offered \1 of their \2",
        ),
        (r", rounded down", "; the share is rounded down"),
        (r", and 1 left over by time", ", and it came early enough for a spare contract"),
        (
            r"the (\d+) left cover all (\d+) offered by (.+?)(?=:)",
            r"\3 offered \2 in all, and \1 were left",
        ),
        (r"(\d+) offered with (\d+) left", r"it offered \1, and \2 were left"),
        (r"^matches the", "the initiator matches the"),
        (
            r"(\d+% of the \d+) left after customers",
            r"the initiator's share is \1 left after customers",
        ),
        (r": 0$", ", so it gets none"),
        (r": (\d+)$", r", so it gets \1"),
    )
]


def step_in_words(explanation: str) -> str:
    """A step of an auction's allocation."""
    for shorthand, sentence in _SUMS:
        explanation = shorthand.sub(sentence, explanation)
    return f"{explanation[:1].upper()}{explanation[1:]}."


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
    return f"{series.underlying} {day(series.expiry)} {strike} {kind}"


def strategy_text(legs: Iterable[Leg]) -> str:
    """As a row's `strategy`."""
    return ", ".join(f"{leg.side} {leg.ratio} {leg.symbol}" for leg in legs)


def leg_lines(strategy: str) -> list[str]:
    """A line for each leg of a row's `strategy`: `+1 XYZ 19 Mar 27 50 call`."""
    legs = (leg.split(" ", 2) for leg in strategy.split(", "))
    return [leg_line(symbol, side, int(ratio)) for side, ratio, symbol in legs]


def leg_line(symbol: str, side: str, ratio: int) -> str:
    return f"{'+' if side == 'buy' else '-'}{ratio} {instrument(symbol)}"


def day(when: date) -> str:
    return f"{when.day} {when:%b %y}"


def duration(seconds: int) -> str:
    """What follows "each": `minute`, or `5 minutes`."""
    size, unit = next(
        it for it in ((3600, "hour"), (60, "minute"), (1, "second")) if seconds >= it[0]
    )
    return unit if seconds == size else f"{seconds // size} {unit}s"


def in_new_york(time: str) -> datetime:
    return datetime.fromisoformat(time).astimezone(NEW_YORK)


def clock(time: str) -> str:
    return in_new_york(time).time().isoformat("milliseconds")


def day_and_clock(time: str) -> str:
    return f"{in_new_york(time).date()} {clock(time)}"


def thousands(number: int | str | Decimal) -> str:
    return f"{Decimal(number):,}"


def dollars(amount: str | Decimal) -> str:
    return f"{'-' if Decimal(amount) < 0 else ''}${abs(Decimal(amount)):,}"
