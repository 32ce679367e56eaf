"""What a route works with: the office's resources, and one request with its viewer."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import chain
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import StreamingResponse
from sqlalchemy import Connection, Engine

from venue.backoffice import bulk
from venue.backoffice.errors import BadFilter, Forbidden, NotFound
from venue.backoffice.queries.filters import Filters, parse_filters, parse_value
from venue.backoffice.queries.listing import Listing, Search
from venue.backoffice.queries.members import known_members, unknown_member
from venue.backoffice.queries.viewer import Viewer
from venue.backoffice.reader import STATEMENT_TIMEOUT_S, reading
from venue.backoffice.reports.thresholds import Thresholds
from venue.backoffice.status_feed import StatusFeed
from venue.backoffice.web.access import Access
from venue.model.market import Market
from venue.store.reading.trade_dates import TradeDates, trade_dates
from venue.typed import parse_id

REPORT_TIMEOUT_S = 120
PAGE_SIZE = 100
PAGE_SIZE_MAX = 10_000
#: The parameters of a list that are not filters.
PAGING = ("limit", "after", "sort", "format")


@dataclass(frozen=True)
class Office:
    #: Takes operators' requests.
    primary: Engine
    #: Answers every query. It is the primary if there is no replica.
    replica: Engine
    access: Access
    thresholds: Thresholds
    feed: StatusFeed
    market: Market | None = None


@dataclass(frozen=True)
class Visit:
    request: Request
    office: Office
    viewer: Viewer

    def reading(self, timeout_s: float = STATEMENT_TIMEOUT_S) -> AbstractContextManager[Connection]:
        return reading(self.office.replica, timeout_s)

    def option(self, name: str) -> str | None:
        return self.request.query_params.get(name) or None

    def choice(self, name: str, default: str, *others: str) -> str:
        chosen = (self.option(name) or default).lower()
        if chosen != default and chosen not in others:
            raise BadFilter(name, f"use {' or '.join((default, *others))}")
        return chosen

    def filters(self, allowed: Collection[str], *, besides: Collection[str] = ()) -> Filters:
        given = self.request.query_params.multi_items()
        return parse_filters((it for it in given if it[0] not in besides), allowed, self.dates)

    def dates(self) -> TradeDates:
        with self.reading() as connection:
            return trade_dates(connection)

    def members(self) -> set[str]:
        """Those whose business the viewer may ask about."""
        if self.viewer.member is not None:
            return {self.viewer.member}
        market = self.office.market
        with self.reading() as connection:
            return known_members(connection) | set(market.members if market else ())

    def member(self, filters: Filters) -> str | None:
        """The one named, or else the viewer's own. None if an operator names nobody."""
        own = self.viewer.member
        member: str | None = filters.get("member", own)
        if own not in (None, member):
            raise Forbidden(f"member: this token sees only the business of {own}")
        if member is not None and (problem := unknown_member(member, self.members())):
            raise BadFilter("member", problem)
        return member

    def search(
        self, listing: Listing, *, newest_first: bool = False, besides: Collection[str] = ()
    ) -> Search:
        orders = ("newest", "oldest") if newest_first else ("oldest", "newest")
        filters = self.filters(listing.filter_names, besides=(*PAGING, *besides))
        newest = self.choice("sort", *orders) == "newest"
        return Search(listing, self.viewer, filters, newest, self.office.market)

    def limit(self) -> int:
        size: int = parse_value("limit", self.option("limit") or str(PAGE_SIZE), _page_size)
        return size

    def download(self, search: Search) -> StreamingResponse:
        """The first batch is read before the headers go, so that its failure has a status."""
        chunks = bulk.as_csv(self.office.replica, search, self.option("after"))
        first = next(chunks)
        return StreamingResponse(chain([first], chunks), **csv_file(search.listing.name))


def csv_file(name: str) -> dict[str, Any]:
    """The arguments that make a response a file to save."""
    disposition = f'attachment; filename="{name}.csv"'
    return {"media_type": "text/csv", "headers": {"Content-Disposition": disposition}}


def record_id(what: str, text: str) -> int:
    try:
        return parse_id(text)
    except ValueError:
        raise NotFound(f"there is no {what} {text[:40]!r}; an ID is a whole number") from None


def _page_size(text: str) -> int:
    """More than the most is taken as the most, since `next` leads to the rest."""
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ValueError(f"{text!r} is not a number of rows from 1 to {PAGE_SIZE_MAX}")
    return min(int(text), PAGE_SIZE_MAX)


def office_of(request: Request) -> Office:
    office: Office = request.app.state.office
    return office


def cookie_name(request: Request) -> str:
    """Browsers share cookies among a host's ports, and each partition has its own sign-ins."""
    return f"venue_{request.url.port or 0}"


async def _visit(request: Request) -> Visit:
    office = office_of(request)
    cookie = request.cookies.get(cookie_name(request))
    request.state.viewer = office.access.identify(request.headers.get("authorization"), cookie)
    return Visit(request, office, request.state.viewer)


AnyVisit = Annotated[Visit, Depends(_visit)]


async def _operators_visit(visit: AnyVisit) -> Visit:
    if not visit.viewer.is_operator:
        raise Forbidden("this needs an operator's token")
    return visit


OperatorsVisit = Annotated[Visit, Depends(_operators_visit)]
