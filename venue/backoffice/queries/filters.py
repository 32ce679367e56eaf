"""Every filter: its name, its help, and how its text is read."""

import difflib
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

from venue.backoffice.errors import BadFilter
from venue.model.dates import NEW_YORK
from venue.model.events import TradeKind
from venue.model.orders import Capacity, OrderKind, Side, Status
from venue.model.state import AuctionKind
from venue.model.text import from_wire
from venue.store.reading.trade_dates import TradeDates
from venue.typed import (
    Moment,
    parse_days,
    parse_id,
    parse_moment,
    parse_strategy,
    parse_symbol,
    parse_ticker,
)

#: Parsed values by filter name. `date` has become `from` and `to`, which are trade dates. A time
#: of day in either adds `since` or `until`, the first moment left out. With a zone that is an
#: instant. With none it is a trade date and a time of day, whichever day the clock then showed.
Filters = dict[str, Any]
TEXT_LENGTH_MAX = 256


class Filter(NamedTuple):
    label: str
    help: str
    parse: Callable[[str], Any]
    choices: tuple[str, ...] = ()


def _one_of(label: str, help: str, words: Iterable[str | StrEnum]) -> Filter:
    choices = tuple(str(word) for word in words)

    def parse(text: str) -> str:
        word = text.lower().replace("-", "_").replace(" ", "_")
        if word not in choices:
            raise ValueError(f"{text!r} is not one of {', '.join(choices)}")
        return word

    return Filter(label, help, parse, choices)


def stored(text: str) -> str:
    """Typed text as the database would hold it had it come over FIX in UTF-8."""
    return from_wire(text.encode(errors="surrogateescape"))


def _spellings(text: str) -> list[str]:
    """A member's Latin-1 is shown as the letters that it stands for, so those must find it."""
    if text.isascii() or max(text) > "\xff":
        return [stored(text)]
    return [stored(text), from_wire(text.encode("latin-1"))]


FILTERS = {
    "date": Filter(
        "Date", "A trade date or month: 2027-03-19, 3/19/27, 2027-03, today", parse_days
    ),
    "from": Filter(
        "From",
        "The first trade date, or a time in New York: 2027-03-19 09:30, 09:30",
        lambda text: parse_moment(text) or parse_days(text)[0],
    ),
    "to": Filter(
        "To",
        "The last trade date, or a time in New York: 2027-03-19 16:00, 4pm",
        lambda text: parse_moment(text) or parse_days(text)[1],
    ),
    "member": Filter("Member", "A member's name", stored),
    "account": Filter("Account", "An account, as sent in tag 1", _spellings),
    "underlying": Filter("Underlying", "A ticker: its options and the stock", parse_ticker),
    "symbol": Filter(
        "Series or stock", "XYZ270319C00050000, XYZ 3/19/27 50 call, or a ticker", parse_symbol
    ),
    "strategy": Filter(
        "Strategy",
        "Its legs, either way round: buy 100 XYZ, sell 1 XYZ 3/19/27 50 call",
        parse_strategy,
    ),
    "expiry": Filter("Expiry", "An expiry date or month: 2027-03-19, 2027-03", parse_days),
    "type": _one_of("Type", "Calls or puts", ["call", "put"]),
    "clordid": Filter("ClOrdID", "Any ClOrdID that an order has had, or a QuoteID", _spellings),
    "auction": Filter("Auction", "An auction's ID", parse_id),
    "order": Filter("Order", "An order's ID", parse_id),
    "trade": Filter("Trade", "A trade's ID, or a complex trade's package ID", parse_id),
    "reject": Filter("Reject", "A reject's ID", parse_id),
    "session": Filter("Session", "A FIX session's name", stored),
    "code": Filter("Code", "A reject code, such as RULE_201", lambda text: stored(text).upper()),
    "capacity": _one_of("Capacity", "The capacity in which an order was sent", Capacity),
    "side": _one_of("Side", "The order's side", Side),
    "status": _one_of("Status", "The order's status; live is any that works", ["live", *Status]),
    "trade_kind": _one_of("Kind", "How the trade came about", TradeKind),
    "order_kind": _one_of("Kind", "The kind of order", OrderKind),
    "auction_kind": _one_of("Kind", "The kind of auction", AuctionKind),
    "busted": _one_of("Busted", "Only busted trades, or none of them", ["yes", "no"]),
}
_DATED = ("date", "from", "to", "expiry")
_ALIASES = {
    "series": "symbol",
    "trade_date": "date",
    "date_from": "from",
    "date_to": "to",
    **{f"{name}_id": name for name in ("auction", "order", "trade", "reject")},
}


def parse_filters(
    given: Iterable[tuple[str, str]], allowed: Collection[str], dates: Callable[[], TradeDates]
) -> Filters:
    """Reads names and texts. An empty text is no filter, as a form sends its blank fields."""
    dates = cache(dates)
    filters: Filters = {}
    for typed_name, text in given:
        name = _ALIASES.get(typed_name, typed_name)
        if name not in allowed:
            raise BadFilter(typed_name, _unknown(typed_name, allowed))
        if not text.strip():
            continue
        if name in filters:
            raise BadFilter(typed_name, "it is given twice")
        typed = dates().spelled_out(text) if name in _DATED else text
        filters[name] = parse_value(typed_name, typed, FILTERS[name].parse)
    moments = {n: filters.pop(n) for n in ("from", "to") if isinstance(filters.get(n), Moment)}
    day = (_day_of_times(filters, moments) or dates().today) if moments else date.min
    return _with_times(_with_date_range(filters), moments, day)


def parse_value(name: str, text: str, parse: Callable[[str], Any]) -> Any:
    if len(text) > TEXT_LENGTH_MAX:
        raise BadFilter(name, f"it is longer than {TEXT_LENGTH_MAX} characters")
    try:
        return parse(text.strip())
    except ValueError as error:
        raise BadFilter(name, str(error)) from None


def _unknown(name: str, allowed: Collection[str]) -> str:
    close = difflib.get_close_matches(name, allowed, n=1)
    advice = f"did you mean {close[0]}?" if close else f"use {', '.join(allowed) or 'none'}"
    return f"there is no such filter here; {advice}"


def refuse_times(filters: Filters) -> None:
    """For what is kept by the day."""
    for name, typed_name in (("until", "to"), ("since", "from")):
        if name in filters:
            raise BadFilter(typed_name, "give a date here, with no time of day")


def _with_times(filters: Filters, moments: dict[str, Moment], day: date) -> Filters:
    start, end = moments.get("from"), moments.get("to")
    if start and end and start.start(day) >= end.end(day):
        raise BadFilter("from", "it is after to")
    if start:
        filters["since"] = _bound(start, start.start(day))
        if not _is_instant(start):
            filters["from"] = max(filters["since"].date(), filters.get("from", date.min))
    if end:
        filters["until"] = _bound(end, end.end(day))
        if not _is_instant(end):
            last = _bound(end, end.start(day)).date()
            filters["to"] = min(last, filters.get("to", date.max))
            if end.day is None and not start:
                filters.setdefault("from", last)
    return filters


def _is_instant(moment: Moment) -> bool:
    """As a row's `time` is written."""
    return bool(moment.day and moment.clock.tzinfo)


def _bound(moment: Moment, at: datetime) -> datetime:
    return at if _is_instant(moment) else at.astimezone(NEW_YORK).replace(tzinfo=None)


def _day_of_times(filters: Filters, moments: dict[str, Moment]) -> date | None:
    """A time alone is on the day that `date` or the other end names, if one does."""
    days: list[date] = [moment.day for moment in moments.values() if moment.day]
    if "date" in filters:
        first, last = filters["date"]
        if first != last and len(days) < len(moments):
            raise BadFilter("date", "a time of day needs one day, not a month")
        days.insert(0, first)
    days += [filters[name] for name in ("from", "to") if name in filters]
    return days[0] if days else None


def _with_date_range(filters: Filters) -> Filters:
    if "date" in filters:
        if "from" in filters or "to" in filters:
            raise BadFilter("date", "give either date, or from and to")
        filters["from"], filters["to"] = filters.pop("date")
    if "from" in filters and "to" in filters and filters["from"] > filters["to"]:
        raise BadFilter("from", f"{filters['from']} is after to, {filters['to']}")
    return filters
