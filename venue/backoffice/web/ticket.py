"""Orders that operators send for members: the console's ticket, and `POST /api/orders`."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Body, Response
from fastapi.responses import RedirectResponse

from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.orders import ORDERS
from venue.backoffice.queries.series import SERIES
from venue.backoffice.reader import reading
from venue.backoffice.web.asking import Form, IdempotencyKey, outcome_of, perform, respond
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import OperatorsVisit, Visit
from venue.errors import VenueError
from venue.operations import ticket
from venue.operations.asking import Outcome
from venue.operations.catalog import find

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


def _send(visit: Visit, given: dict[str, Any], key: str | None) -> Outcome:
    verb = next((verb for verb in _ON_AN_ORDER if verb in given), None)
    if verb is None:
        return perform(visit, "order", given, key)
    arguments = {"target" if name == verb else name: value for name, value in given.items()}
    try:
        return perform(visit, _ON_AN_ORDER[verb], arguments, key)
    except BadFilter as error:
        raise BadFilter(verb if error.name == "target" else error.name, error.problem) from None


@api.post("/orders", summary="Send or cancel an order for a member")
def send_order(
    visit: OperatorsVisit,
    body: Annotated[dict[str, Any], Body(examples=[_EXAMPLE])],
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """The JSON body has the arguments of the action `order`, which `GET /api/actions` lists. With
    an order's ID in `cancel` it cancels that order, and with one in `take` it trades with it. The
    `outcome` is done (200), with the `order` as it then stands, or refused (409), with the reject's
    code and text in `detail`. It may be expired or waiting too, as for any operation, and an
    `Idempotency-Key` header makes a retry safe."""
    return respond(visit, _send(visit, body, idempotency_key), with_order=True)


@pages.get("/ticket")
def ticket_page(visit: OperatorsVisit) -> Response:
    return _page(visit, 200, dict(visit.request.query_params))


@pages.post("/ticket")
def send_from_ticket(visit: OperatorsVisit, form: Form) -> Response:
    """The ticket comes back filled in, since the next order is usually much like the last."""
    typed = {} if form.given.keys() & _ON_AN_ORDER.keys() else form.given
    try:
        outcome = _send(visit, form.given, form.key)
    except VenueError as error:
        return _page(visit, getattr(error, "status", 400), typed, problem=error)
    return RedirectResponse(f"/ticket?{urlencode(typed | {'request': outcome.key})}", 303)


def _page(visit: Visit, status: int, typed: dict[str, str], **context: object) -> Response:
    viewer, market = visit.viewer, visit.office.market
    # From the primary: a replica may not yet show what the operator has just done.
    with reading(visit.office.primary) as connection:
        sent = Search(ORDERS, viewer, {"session": ticket.SESSION}, True).page(connection, _ROWS)
        series = Search(SERIES, viewer, {}, False, market).page(connection, _SERIES_OFFERED_MAX)
    return render(
        visit.request,
        "ticket.html",
        status,
        parts_of_ticket=ticket.SECTIONS,
        argument=find("order").argument,
        typed=typed,
        members=sorted(market.members) if market else [],
        series=series.items,
        sent=sent.items,
        answer=outcome_of(visit, visit.option("request")),
        **context,
    )
