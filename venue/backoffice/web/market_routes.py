"""The trader's screens: the option chain, and a page for each series and strategy."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from fastapi import APIRouter, Response

from venue.backoffice.errors import BadFilter, NotFound
from venue.backoffice.queries.filters import TEXT_LENGTH_MAX
from venue.backoffice.queries.instruments import chain, series_record, strategy_record
from venue.backoffice.queries.values import Row
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import AnyVisit, Visit
from venue.typed import parse_strategy, parse_symbol

api, pages = APIRouter(prefix="/api", tags=["Records"]), APIRouter()
_T = TypeVar("_T")


@api.get("/series/{symbol}")
def series(visit: AnyVisit, symbol: str) -> Row:
    """A series' `bids` and `offers`, the day's prices with their `chart`, and its latest `trades`
    and `auctions`. `date` chooses another day."""
    named, day = _named(symbol, parse_symbol), _day(visit)
    with visit.reading() as connection:
        return series_record(connection, visit.viewer, visit.office.market, named, day)


@api.get("/strategies/{legs}")
def strategy(visit: AnyVisit, legs: str) -> Row:
    """The same for a strategy, with the markets of its `legs`. Write it as
    `+1 XYZ270319C00050000,-1 XYZ270319C00055000`."""
    named, day = _named(legs, parse_strategy), _day(visit)
    with visit.reading() as connection:
        return strategy_record(connection, visit.viewer, named, day)


@pages.get("/series/{symbol}")
def series_page(visit: AnyVisit, symbol: str) -> Response:
    return render(visit.request, "instrument.html", it=series(visit, symbol))


@pages.get("/strategies/{legs}")
def strategy_page(visit: AnyVisit, legs: str) -> Response:
    return render(visit.request, "instrument.html", it=strategy(visit, legs))


@pages.get("/chain")
def chain_page(visit: AnyVisit) -> Response:
    filters = visit.filters(("underlying", "expiry"))
    with visit.reading() as connection:
        found = chain(connection, visit.viewer, visit.office.market, filters)
    return render(visit.request, "chain.html", chain=found)


def _named(text: str, parse: Callable[[str], _T]) -> _T:
    try:
        return parse(text[:TEXT_LENGTH_MAX])
    except ValueError as error:
        raise NotFound(str(error)) from None


def _day(visit: Visit) -> date | None:
    filters = visit.filters(("date",))
    if filters.get("from") != filters.get("to"):
        raise BadFilter("date", "give one day, not a month")
    return filters.get("from")
