"""The routes by which operators act."""

import json
from collections.abc import Mapping
from typing import Annotated, Any
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Body, Depends, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel, ConfigDict

from venue.backoffice.operations import perform
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.market import OPERATIONS, market_state
from venue.backoffice.queries.values import Row
from venue.backoffice.reader import reading
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import OperatorsVisit, Visit
from venue.errors import VenueError
from venue.operations.arguments import SESSION
from venue.operations.catalog import operations
from venue.operations.operation import Operation
from venue.store.requests import Outcome

api = APIRouter(prefix="/api", tags=["Operators"])
pages = APIRouter()

STATUS = {"done": 200, "refused": 409, "expired": 503}
_LOG_ROWS = 25


class Instruction(BaseModel):
    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    target: str = ""
    reason: str = ""


async def _form(request: Request) -> dict[str, str]:
    return dict(parse_qsl((await request.body()).decode(errors="replace")))


Form = Annotated[dict[str, str], Depends(_form)]


def _perform(visit: Visit, action: str, given: Mapping[str, object]) -> Outcome:
    return perform(visit.office.primary, visit.viewer.name, action, arguments=given)


@api.get("/actions", summary="What an operator can do")
def actions(visit: OperatorsVisit) -> dict[str, Any]:
    """Each operation that `POST /api/operations/{action}` takes, with its arguments."""
    return {"items": [_described(each) for each in operations().values()]}


def _described(operation: Operation) -> dict[str, Any]:
    arguments = [
        {"name": it.name, "takes": it.kind.what, "required": it.required, "help": it.help}
        for it in operation.arguments
    ]
    return {
        "action": operation.name,
        "help": operation.help,
        "test_control": operation.test_control,
        "arguments": arguments,
    }


@api.post("/operations/{action}", summary="Act on the venue")
def act(
    visit: OperatorsVisit, action: str, body: Annotated[Instruction | None, Body()] = None
) -> Response:
    """`GET /api/actions` lists the actions. The JSON body has the action's arguments, such as its
    `target`, and may have a `reason`, which `bust` needs. The `outcome` is done (200), refused
    (409), or expired (503) if no primary took the request up."""
    outcome = _perform(visit, action, dict(body or {}))
    return JSONResponse(outcome._asdict(), STATUS[outcome.outcome])


@pages.get("/operations")
def operations_page(visit: OperatorsVisit) -> Response:
    return _desk(visit, 200)


@pages.post("/operations")
def act_from_desk(visit: OperatorsVisit, form: Form) -> Response:
    """Every answer of the venue's is in the log, so the page can be reloaded without posting."""
    try:
        given = {name: text for name, text in form.items() if name != "action"}
        _perform(visit, form.get("action", ""), given)
    except VenueError as error:
        return _desk(visit, getattr(error, "status", 400), problem=str(error), typed=form)
    query, target = {"answered": "1"}, operations()[form["action"]].target
    if target is not None and target.kind is SESSION:
        query["session"] = form["target"].strip()
    return RedirectResponse(f"/operations?{urlencode(query)}", 303)


def _desk(visit: Visit, status: int, **context: object) -> Response:
    # From the primary: a replica may not yet show what the operator has just done.
    with reading(visit.office.primary) as connection:
        search = Search(OPERATIONS, visit.viewer, {}, newest_first=True)
        log = search.page(connection, _LOG_ROWS, visit.option("after"))
        market = market_state(connection)
    answers = _latest_answers(log.items, visit.viewer.name) if visit.option("answered") else []
    for entry in log.items:
        entry["arguments"] = json.loads(entry["arguments"] or "{}")
    cards: dict[str, list[Operation]] = {}
    for operation in operations().values():
        if operation.card:
            cards.setdefault(operation.card, []).append(operation)
    context |= {"page": log, "market": market, "answers": answers, "cards": list(cards.values())}
    return render(visit.request, "operations.html", status, **context)


def _latest_answers(log: list[Row], operator: str) -> list[Row]:
    """The operator's last request has a row for each partition that it went to, at one time."""
    own = [entry for entry in log if entry["operator"] == operator]
    return [entry for entry in own if entry["time"] == own[0]["time"]]
