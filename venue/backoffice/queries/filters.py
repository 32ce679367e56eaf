"""Every filter: its name, its help, and how its text is read."""

import difflib
from collections.abc import Callable, Collection, Iterable
from enum import StrEnum
from typing import Any, NamedTuple

from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.typed import parse_days, parse_id, parse_symbol, parse_ticker
from venue.model.events import TradeKind
from venue.model.orders import Capacity, OrderKind, Side, Status
from venue.model.state import AuctionKind
from venue.model.text import from_wire

#: Parsed values by filter name. `date` has become `from` and `to`.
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
    "from": Filter("From", "The first trade date", lambda text: parse_days(text)[0]),
    "to": Filter("To", "The last trade date", lambda text: parse_days(text)[1]),
    "member": Filter("Member", "A member's name", stored),
    "account": Filter("Account", "An account, as sent in tag 1", _spellings),
    "underlying": Filter("Underlying", "A ticker: its options and the stock", parse_ticker),
    "symbol": Filter(
        "Series or stock", "XYZ270319C00050000, XYZ 3/19/27 50 call, or a ticker", parse_symbol
    ),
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
_ALIASES = {
    "series": "symbol",
    "trade_date": "date",
    "date_from": "from",
    "date_to": "to",
    **{f"{name}_id": name for name in ("auction", "order", "trade", "reject")},
}


def parse_filters(given: Iterable[tuple[str, str]], allowed: Collection[str]) -> Filters:
    """Reads names and texts. An empty text is no filter, as a form sends its blank fields."""
    filters: Filters = {}
    for typed_name, text in given:
        name = _ALIASES.get(typed_name, typed_name)
        if name not in allowed:
            raise BadFilter(typed_name, _unknown(typed_name, allowed))
        if not text.strip():
            continue
        if name in filters:
            raise BadFilter(typed_name, "it is given twice")
        filters[name] = parse_value(typed_name, text, FILTERS[name].parse)
    return _with_date_range(filters)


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


def _with_date_range(filters: Filters) -> Filters:
    if "date" in filters:
        if "from" in filters or "to" in filters:
            raise BadFilter("date", "give either date, or from and to")
        filters["from"], filters["to"] = filters.pop("date")
    if "from" in filters and "to" in filters and filters["from"] > filters["to"]:
        raise BadFilter("from", f"{filters['from']} is after to, {filters['to']}")
    return filters
