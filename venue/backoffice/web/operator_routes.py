"""The routes by which operators act."""

import json
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Body, Response
from fastapi.responses import RedirectResponse

from venue.backoffice.errors import NotFound
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.market import OPERATIONS, market_state
from venue.backoffice.reader import reading
from venue.backoffice.web.asking import Form, IdempotencyKey, outcome_of, perform, respond
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import OperatorsVisit, Visit
from venue.errors import VenueError
from venue.operations.arguments import SESSION
from venue.operations.catalog import find, operations
from venue.operations.operation import Operation

api = APIRouter(prefix="/api", tags=["Operators"])
pages = APIRouter()

_LOG_ROWS = 25


@api.get("/actions", summary="What an operator can do")
def actions(visit: OperatorsVisit) -> dict[str, Any]:
    """Each operation that `POST /api/operations/{action}` takes, with its arguments, and
    the JSON `schema` of its body."""
    return {"items": [_described(each) for each in operations().values()]}


def _described(operation: Operation) -> dict[str, Any]:
    arguments = [
        {"name": it.name, "takes": it.what, "required": it.required, "help": it.help}
        for it in operation.arguments
    ]
    return {
        "action": operation.name,
        "help": operation.help,
        "test_control": operation.test_control,
        "arguments": arguments,
        "schema": operation.schema,
    }


@api.post("/operations/{action}", summary="Act on the venue")
def act(
    visit: OperatorsVisit,
    action: str,
    body: Annotated[dict[str, Any] | None, Body(examples=[{"target": "XYZ"}])] = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """`GET /api/actions` lists the actions. The JSON body has the action's arguments, such as its
    `target`, and may have a `reason`, which `bust` needs. The `outcome` is done (200), refused
    (409), expired (503) if it was withdrawn and will never run, or waiting (202), in which case ask
    again at the address in `request`. An `Idempotency-Key` header makes a retry safe."""
    return respond(visit, perform(visit, action, body or {}, idempotency_key))


@api.get("/requests/{key:path}", summary="How a request stands")
def request_by_key(visit: OperatorsVisit, key: str) -> Response:
    """The answer to one of your own requests, with the status that it has now. `key` is its
    `Idempotency-Key`, or the one that it was given."""
    if (outcome := outcome_of(visit, key)) is None:
        raise NotFound("you have made no request with that key")
    return respond(visit, outcome, with_order=True)


@pages.get("/operations")
def operations_page(visit: OperatorsVisit) -> Response:
    return _desk(visit, 200)


@pages.post("/operations")
def act_from_desk(visit: OperatorsVisit, form: Form) -> Response:
    """Every answer of the venue's is in the log, so the page can be reloaded without posting."""
    given = dict(form.given)
    action = given.pop("action", "")
    is_confirmed = given.pop("confirmed", None)
    try:
        operation = find(action)
        if operation.preview and not is_confirmed:
            return RedirectResponse(f"/operations/confirm?{urlencode(form.given)}", 303)
        outcome = perform(visit, action, given, form.key)
    except VenueError as error:
        return _desk(visit, getattr(error, "status", 400), problem=str(error), typed=form.given)
    query, target = {"request": outcome.key}, operation.target
    if target is not None and target.is_written_in(SESSION):
        query["session"] = given["target"].strip()
    return RedirectResponse(f"/operations?{urlencode(query)}", 303)


@pages.get("/operations/confirm")
def confirm_page(visit: OperatorsVisit) -> Response:
    """It has an address, since a browser cannot go Back to the answer to a post."""
    typed = dict(visit.request.query_params)
    given = dict(typed)
    try:
        operation = find(given.pop("action", ""))
        if operation.preview is None:
            raise NotFound(f"{operation.name} has nothing to confirm")
        values = operation.parse(operation.named((), given))
        with reading(visit.office.primary) as connection:
            preview = operation.preview(connection, values)
    except VenueError as error:
        return _desk(visit, getattr(error, "status", 400), problem=str(error), typed=typed)
    return render(visit.request, "confirm.html", operation=operation, preview=preview, typed=typed)


def _desk(visit: Visit, status: int, **context: object) -> Response:
    # From the primary: a replica may not yet show what the operator has just done.
    with reading(visit.office.primary) as connection:
        search = Search(OPERATIONS, visit.viewer, {}, newest_first=True)
        log = search.page(connection, _LOG_ROWS, visit.option("after"))
        market = market_state(connection)
    answer = outcome_of(visit, visit.option("request"))
    for entry in log.items:
        entry["arguments"] = json.loads(entry["arguments"] or "{}")
    cards: dict[str, list[Operation]] = {}
    for operation in operations().values():
        if operation.card:
            cards.setdefault(operation.card, []).append(operation)
    context |= {"page": log, "market": market, "answer": answer, "cards": list(cards.values())}
    return render(visit.request, "operations.html", status, **context)
