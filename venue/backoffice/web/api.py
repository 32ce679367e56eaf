"""The API's reading routes: every list, and the records behind their rows."""

from collections.abc import Callable

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from venue.backoffice.queries.auctions import auction_record
from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.queries.listing import Listing
from venue.backoffice.queries.market import market_state
from venue.backoffice.queries.members import unknown_member_in
from venue.backoffice.queries.openings import opening_record
from venue.backoffice.queries.orders import order_record
from venue.backoffice.queries.rejects import reject_record
from venue.backoffice.queries.trades import trade_record
from venue.backoffice.queries.values import Row
from venue.backoffice.web import openapi
from venue.backoffice.web.visit import AnyVisit, record_id

router = APIRouter(prefix="/api")


def _list_route(listing: Listing) -> Callable[[AnyVisit], Response]:
    def route(visit: AnyVisit) -> Response:
        search = visit.search(listing)
        if visit.choice("format", "json", "csv") == "csv":
            return visit.download(search)
        with visit.reading() as connection:
            page = search.page(connection, visit.limit(), visit.option("after"))
            notice = None if page.items else unknown_member_in(connection, search)
        return JSONResponse(page._asdict() | ({"notice": notice} if notice else {}))

    return route


for _listing in LISTINGS.values():
    router.add_api_route(
        f"/{_listing.name}",
        _list_route(_listing),
        name=_listing.name,
        summary=_listing.name.replace("-", " ").capitalize(),
        description=_listing.description,
        tags=["Lists"],
        openapi_extra=openapi.describe(_listing),
    )


@router.get("/trades/{trade_id}", tags=["Records"])
def trade(visit: AnyVisit, trade_id: str) -> Row:
    """A row of the list, with the trades of its `package`, its `versions` if it has been
    corrected, and its `bust` if it has one."""
    with visit.reading() as connection:
        return trade_record(connection, visit.viewer, record_id("trade", trade_id))


@router.get("/orders/{order_id}", tags=["Records"], openapi_extra={"parameters": [openapi.AFTER]})
def order(visit: AnyVisit, order_id: str) -> Row:
    """A row of the list, with its `legs`, its `rejects`, and its `history`: each execution report,
    with the FIX messages `received` and `sent`. `routes` has each step of its routing. A long
    history goes on at `next`."""
    with visit.reading() as connection:
        wanted = record_id("order", order_id)
        return order_record(connection, visit.viewer, wanted, visit.option("after"))


@router.get("/auctions/{auction_id}", tags=["Records"])
def auction(visit: AnyVisit, auction_id: str) -> Row:
    """A row of the list, with its `legs`, its `events`, each step of its `allocation` in words,
    its `trades` and its `stock_executions`."""
    with visit.reading() as connection:
        return auction_record(connection, visit.viewer, record_id("auction", auction_id))


@router.get("/openings/{auction_id}", tags=["Records"])
def opening(visit: AnyVisit, auction_id: str) -> Row:
    """A row of the list, with the `levels` that were weighed, each order's share in `fills`, and
    its `trades`."""
    with visit.reading() as connection:
        return opening_record(connection, visit.viewer, record_id("opening", auction_id))


@router.get("/rejects/{reject_id}", tags=["Records"])
def reject(visit: AnyVisit, reject_id: str) -> Row:
    """A row of the list, with the FIX message `received`."""
    with visit.reading() as connection:
        return reject_record(connection, visit.viewer, record_id("reject", reject_id))


@router.get("/market", tags=["Records"])
def market(visit: AnyVisit) -> Row:
    """The trading day of the `partitions`, the symbols that are `halted` or `restricted`, the
    members that are `blocked`, and the classes in which members have had their `quotes_pulled`."""
    with visit.reading() as connection:
        return market_state(connection, visit.viewer)
