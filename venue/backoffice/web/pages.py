"""The console's pages for everyone: the overview, the lists and the records."""

from collections.abc import Callable
from datetime import date

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from venue.backoffice.errors import BadFilter, Forbidden, Unavailable
from venue.backoffice.queries import charts
from venue.backoffice.queries.auctions import AUCTIONS, auction_record
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.queries.filters import parse_filters
from venue.backoffice.queries.listing import Listing, Page, Search
from venue.backoffice.queries.market import market_state
from venue.backoffice.queries.members import unknown_member_in
from venue.backoffice.queries.openings import is_opening, opening_record
from venue.backoffice.queries.orders import order_record
from venue.backoffice.queries.rejects import reject_record
from venue.backoffice.queries.session_log import refusals
from venue.backoffice.queries.trades import TRADES, trade_record
from venue.backoffice.web.auction_story import Story
from venue.backoffice.web.opening_story import OpeningStory
from venue.backoffice.web.order_story import OrderStory
from venue.backoffice.web.rendering import changed_url, render
from venue.backoffice.web.visit import PAGING, AnyVisit, Visit, record_id

router = APIRouter()

_LATEST = 7
#: What the search box takes its text for, in the order tried.
_GUESSES = (
    *("underlying", "symbol", "trade", "member", "clordid", "order", "auction"),
    *("account", "session", "code"),
)


@router.get("/")
def overview(visit: AnyVisit) -> Response:
    with visit.reading() as connection:
        market = market_state(connection, visit.viewer)
        day = max((p["trade_date"] for p in market["partitions"] if p["trade_date"]), default=None)
        traded = day and charts.traded_day(connection, date.fromisoformat(day))
        drawn = {
            chart.__name__: chart(connection, visit.viewer, traded) if traded else {"times": []}
            for chart in (charts.volume, charts.improvement)
        }
        latest = {
            listing.name: Search(listing, visit.viewer, {}, True).page(connection, _LATEST).items
            for listing in (AUCTIONS, TRADES)
        }
    return render(
        visit.request, "overview.html", market=market, day=day, latest=latest, charts=drawn
    )


def _list_route(listing: Listing) -> Callable[[AnyVisit], Response]:
    def route(visit: AnyVisit) -> Response:
        try:
            return _list_page(visit, listing)
        except (BadFilter, Unavailable) as problem:
            # The form stays, so that a filter can be put right, or a slow search narrowed.
            return render(
                visit.request, "list.html", problem.status, listing=listing, problem=problem
            )

    return route


def _list_page(visit: Visit, listing: Listing) -> Response:
    if text := visit.option("q"):
        guess = _guess(visit, listing, text)
        if guess is None:
            return render(visit.request, "list.html", listing=listing, page=Page([], None))
        return RedirectResponse(changed_url(visit.request, q=None, **{guess: text}), 303)
    search = visit.search(listing, newest_first=listing.is_a_log, besides=("q",))
    if visit.choice("format", "html", "csv") == "csv":
        return visit.download(search)
    with visit.reading() as connection:
        page = search.page(connection, visit.limit(), visit.option("after"))
        notice = None if page.items else unknown_member_in(connection, search)
        refused = refusals(connection, visit.viewer) if listing.name == "sessions" else None
    return render(
        visit.request,
        "list.html",
        listing=listing,
        page=page,
        notice=notice,
        refused=refused,
    )


def _guess(visit: Visit, listing: Listing, text: str) -> str | None:
    """The first filter that finds something with this text, among the filters already chosen."""
    chosen = visit.filters(listing.filter_names, besides=(*PAGING, "q"))
    with visit.reading() as connection:
        for name in _GUESSES:
            try:
                filters = chosen | parse_filters([(name, text)], listing.filter_names, visit.dates)
                search = Search(listing, visit.viewer, filters, True, visit.office.market)
                if search.page(connection, 1).items:
                    return name
            except (BadFilter, Forbidden):
                continue
    return None


for _listing in LISTINGS.values():
    if not _listing.operators_only:
        router.add_api_route(f"/{_listing.name}", _list_route(_listing))


@router.get("/trades/{trade_id}")
def trade(visit: AnyVisit, trade_id: str) -> Response:
    with visit.reading() as connection:
        record = trade_record(connection, visit.viewer, record_id("trade", trade_id))
    return render(visit.request, "trade.html", trade=record)


@router.get("/orders/{order_id}")
def order(visit: AnyVisit, order_id: str) -> Response:
    with visit.reading() as connection:
        wanted = record_id("order", order_id)
        record = order_record(connection, visit.viewer, wanted, visit.option("after"))
    return render(visit.request, "order.html", order=record, story=OrderStory(record))


@router.get("/auctions/{auction_id}")
def auction(visit: AnyVisit, auction_id: str) -> Response:
    with visit.reading() as connection:
        wanted = record_id("auction", auction_id)
        if is_opening(connection, wanted):
            return RedirectResponse(f"/openings/{wanted}", 303)
        record = auction_record(connection, visit.viewer, wanted)
    return render(visit.request, "auction.html", auction=record, story=Story(record))


@router.get("/openings/{auction_id}")
def opening(visit: AnyVisit, auction_id: str) -> Response:
    with visit.reading() as connection:
        record = opening_record(connection, visit.viewer, record_id("opening", auction_id))
    return render(visit.request, "opening.html", opening=record, story=OpeningStory(record))


@router.get("/rejects/{reject_id}")
def reject(visit: AnyVisit, reject_id: str) -> Response:
    with visit.reading() as connection:
        record = reject_record(connection, visit.viewer, record_id("reject", reject_id))
    return render(visit.request, "reject.html", reject=record)


@router.get("/docs")
def api_reference(visit: AnyVisit) -> Response:
    return render(visit.request, "api.html", schema=visit.request.app.openapi())
