"""Dates, symbols and IDs as people type them. Each parser raises ValueError with advice."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from venue.files.cells import days
from venue.model.dates import NEW_YORK
from venue.model.instruments import Series, parse_osi
from venue.model.orders import Leg, Side

_DAYS_AGO = {"today": 0, "yesterday": 1}
_TICKER = r"[A-Z0-9.]{0,5}[A-Z0-9]"
_STRIKE = r"\$?(?P<strike>[0-9]{1,5}(?:\.[0-9]{1,3})?)"
_KIND = r"(?P<kind>C|P|CALLS?|PUTS?)"
_SERIES_FORMS = [
    re.compile(rf"(?P<root>{_TICKER}) (?P<expiry>.+?) {ending}")
    for ending in (f"{_KIND} ?{_STRIKE}", f"{_STRIKE} ?{_KIND}")
]
_LEG = re.compile(r"(?P<sign>[-+]|BUY |SELL )? ?(?P<ratio>[0-9]{1,6}) (?P<symbol>.+)")
# A date may have a comma or a slash in it too, but no sign or side follows those.
_BETWEEN_LEGS = re.compile(r" ?[,;/] ?(?=[-+][0-9]|BUY |SELL )| / ")
_ID_MAX = 2**63 - 1
_MOMENT = re.compile(
    r"(?:(?P<day>.+?)(?:,? +|T|-))??(?P<hour>[0-9]{1,2})(?=:| ?[AP]M)"
    r"(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:\.(?P<fraction>[0-9]{1,6}))?)?)?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|[-+][0-9]{2}:?[0-9]{2})?",
    re.IGNORECASE,
)
_YEARS = range(1900, 3000)


class Moment(NamedTuple):
    """A time of day. Like a date, it lasts: 10:15 is the whole of that minute."""

    day: date | None
    clock: time
    length: timedelta

    def start(self, usual_day: date) -> datetime:
        day = self.day or usual_day
        # No record is outside these years, and the calendar's very ends overflow.
        day = min(max(day, date(_YEARS[0], 1, 1)), date(_YEARS[-1], 1, 1))
        return datetime.combine(day, self.clock, self.clock.tzinfo or NEW_YORK)

    def end(self, usual_day: date) -> datetime:
        return self.start(usual_day) + self.length


def parse_moment(text: str) -> Moment | None:
    """None for a text with no time of day in it."""
    match = _MOMENT.fullmatch(text)
    if match is None:
        return None
    hour, minute, second, fraction = match.group("hour", "minute", "second", "fraction")
    if match["half"] and int(hour) <= 12:
        hour = int(hour) % 12 + (12 if match["half"].upper() == "PM" else 0)
    zone = (match["zone"] or "").upper().replace("UTC", "Z")
    try:
        clock = time.fromisoformat(
            f"{hour:0>2}:{minute or '00'}:{second or '00'}.{fraction or 0}{zone}"
        )
    except ValueError:
        raise ValueError(f"{text!r} is not a time; write 09:30, 15:59:30 or 4pm") from None
    first, last = parse_days(match["day"]) if match["day"] else (None, None)
    if first != last:
        raise ValueError(f"{text!r} has a time of day, so it needs one day, not a month")
    length_us = 10 ** (6 - len(fraction or "")) * (1 if second else 60)
    return Moment(first, clock, timedelta(microseconds=length_us))


def parse_days(text: str) -> tuple[date, date]:
    """The first and last day of a day or a month."""
    if text.lower() in _DAYS_AGO:
        today = datetime.now(NEW_YORK).date()
        return (today - timedelta(_DAYS_AGO[text.lower()]),) * 2
    if found := days(text):
        return found
    raise ValueError(f"{text!r} is not a date; write 2027-03-19, 3/19/2027, 2027-03 or today")


def parse_ticker(text: str) -> str:
    if not re.fullmatch(_TICKER, text.upper()):
        raise ValueError(f"{text!r} is not a ticker such as XYZ")
    return text.upper()


def parse_symbol(text: str) -> str:
    """A padded OSI symbol, or a stock's ticker."""
    words = " ".join(text.upper().split())
    if re.fullmatch(_TICKER, words):
        return words
    series = parse_osi(words) or _series_in_words(words)
    if series is None:
        raise ValueError(
            f"{text!r} is not a series or a stock; write XYZ270319C00050000,"
            " XYZ 2027-03-19 50 call, or XYZ"
        )
    return series.symbol


def _series_in_words(words: str) -> Series | None:
    for form in _SERIES_FORMS:
        match = form.fullmatch(words)
        # This is how US markets write a series, and there the month comes first.
        if match and (span := days(match["expiry"], day_first=False)) and span[0] == span[1]:
            strike_e3 = int(Decimal(match["strike"]) * 1000)
            return Series(match["root"], span[0], match["kind"][0] == "C", strike_e3)
    return None


def parse_legs(text: str) -> tuple[Leg, ...]:
    """As people type them, and as a row's `strategy`, a book's name or the console writes them."""
    return tuple(map(parse_leg, _BETWEEN_LEGS.split(" ".join(text.upper().split()))))


def parse_leg(text: str) -> Leg:
    match = _LEG.fullmatch(" ".join(text.upper().split()))
    if not (match and int(match["ratio"])):
        raise ValueError(f"{text!r} is not a leg; write buy 1 XYZ 3/19/27 50 call")
    side = Side.SELL if match["sign"] in ("-", "SELL ") else Side.BUY
    return Leg(parse_symbol(match["symbol"]), side, int(match["ratio"]))


def parse_strategy(text: str) -> tuple[Leg, ...]:
    if len(legs := parse_legs(text)) < 2:
        raise ValueError("give two or more legs: buy 100 XYZ, sell 1 XYZ 3/19/27 50 call")
    return legs


def parse_id(text: str) -> int:
    if not re.fullmatch("[0-9]{1,19}", text) or int(text) > _ID_MAX:
        raise ValueError(f"{text!r} is not an ID, which is a whole number")
    return int(text)
