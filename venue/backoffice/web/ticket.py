"""Orders that operators send for members: the console's ticket, and `POST /api/orders`."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Body, Response
from fastapi.responses import JSONResponse, RedirectResponse

from venue.backoffice.errors import BadFilter
from venue.backoffice.operations import perform
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.market import OPERATIONS
from venue.backoffice.queries.orders import ORDERS
from venue.backoffice.queries.series import SERIES
from venue.backoffice.reader import reading
from venue.backoffice.web.operator_routes import STATUS, Form
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import OperatorsVisit, Visit
from venue.errors import VenueError
from venue.operations import ticket
from venue.operations.areas.orders import order_id_in
from venue.store.requests import Outcome

api = APIRouter(prefix="/api", tags=["Operators"])
pages = APIRouter()

#: By the key that names the order to act on.
_ON_AN_ORDER = {"cancel": "cancel_order", "take": "take"}
_SERIES_OFFERED_MAX = 500
_ROWS = 10
_EXAMPLE = {
    "member": "BROKER2",
    "side": "sell",
    "quantity": 10,
    "symbol": "XYZ270319C00050000",
    "price": "1.05",
}


def _send(visit: Visit, given: dict[str, Any]) -> Outcome:
    key = next((key for key in _ON_AN_ORDER if key in given), None)
    if key is None:
        return perform(visit.office.primary, visit.viewer.name, "order", arguments=given)
    arguments = {"target" if name == key else name: value for name, value in given.items()}
    try:
        return perform(
            visit.office.primary, visit.viewer.name, _ON_AN_ORDER[key], arguments=arguments
        )
    except BadFilter as error:
        raise BadFilter(key if error.name == "target" else error.name, error.problem) from None


@api.post("/orders", summary="Send or cancel an order for a member")
def send_order(
    visit: OperatorsVisit, body: Annotated[dict[str, Any], Body(examples=[_EXAMPLE])]
) -> Response:
    """The JSON body has the arguments of the action `order`, which `GET /api/actions` lists. With
    an order's ID in `cancel` it cancels that order, and with one in `take` it trades with it. The
    `outcome` is done (200), with the `order` as it then stands, or refused (409), with the reject's
    code and text in `detail`."""
    outcome = _send(visit, body)
    answer: dict[str, Any] = outcome._asdict()
    if outcome.outcome == "done" and (order_id := order_id_in(outcome.detail)):
        with reading(visit.office.primary) as connection:
            order = Search(ORDERS, visit.viewer, {"order": order_id}).one(connection, "the order")
        answer |= {"order_id": order["order_id"], "order": order}
    return JSONResponse(answer, STATUS[outcome.outcome])


@pages.get("/ticket")
def ticket_page(visit: OperatorsVisit) -> Response:
    return _page(visit, 200, dict(visit.request.query_params))


@pages.post("/ticket")
def send_from_ticket(visit: OperatorsVisit, form: Form) -> Response:
    """The ticket comes back filled in, since the next order is usually much like the last."""
    typed = {} if form.keys() & _ON_AN_ORDER.keys() else form
    try:
        _send(visit, form)
    except VenueError as error:
        return _page(visit, getattr(error, "status", 400), typed, problem=error)
    return RedirectResponse(f"/ticket?{urlencode(typed | {'answered': 1})}", 303)


def _page(visit: Visit, status: int, typed: dict[str, str], **context: object) -> Response:
    viewer, market = visit.viewer, visit.office.market
    # From the primary: a replica may not yet show what the operator has just done.
    with reading(visit.office.primary) as connection:
        log = Search(OPERATIONS, viewer, {}, True).page(connection, _ROWS).items
        sent = Search(ORDERS, viewer, {"session": ticket.SESSION}, True).page(connection, _ROWS)
        series = Search(SERIES, viewer, {}, False, market).page(connection, _SERIES_OFFERED_MAX)
    own = (entry for entry in log if entry["operator"] == viewer.name)
    answer = next(own, None) if visit.option("answered") else None
    return render(
        visit.request,
        "ticket.html",
        status,
        parts_of_ticket=ticket.SECTIONS,
        typed=typed,
        members=sorted(market.members) if market else [],
        series=series.items,
        sent=sent.items,
        answer=answer,
        order_id=answer and order_id_in(answer["detail"] or ""),
        **context,
    )
