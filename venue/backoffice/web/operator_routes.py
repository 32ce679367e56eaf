"""The routes by which operators act."""

from typing import Annotated
from urllib.parse import parse_qsl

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
from venue.store.requests import Action, Outcome

api = APIRouter(prefix="/api", tags=["Operators"])
pages = APIRouter()

_STATUS = {"done": 200, "refused": 409, "expired": 503}
_LOG_ROWS = 25


class Instruction(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    target: str = ""
    reason: str = ""


async def _form(request: Request) -> dict[str, str]:
    return dict(parse_qsl((await request.body()).decode(errors="replace")))


Form = Annotated[dict[str, str], Depends(_form)]


def _perform(visit: Visit, action: Action, target: str, reason: str) -> Outcome:
    return perform(visit.office.primary, visit.viewer.name, action, target, reason)


@api.post("/operations/{action}", summary="Act on the market")
def act(
    visit: OperatorsVisit, action: Action, body: Annotated[Instruction | None, Body()] = None
) -> Response:
    """The JSON body has a `target` and a `reason`. The target is a series or stock for `halt` and
    `resume`, a member for `cancel_member`, a stock for `nos_refuse` and `nos_accept`, and a trade's
    ID for `bust`, which needs a reason. `open` and `close` take none. The `outcome` is done (200),
    refused (409), or expired (503) if no primary took the request up."""
    body = body or Instruction()
    outcome = _perform(visit, action, body.target, body.reason)
    return JSONResponse(outcome._asdict(), _STATUS[outcome.outcome])


@pages.get("/operations")
def operations_page(visit: OperatorsVisit) -> Response:
    return _desk(visit, 200)


@pages.post("/operations")
def act_from_desk(visit: OperatorsVisit, form: Form) -> Response:
    """Every answer of the venue's is in the log, so the page can be reloaded without posting."""
    try:
        if form.get("action") not in tuple(Action):
            raise VenueError(f"action: use one of {', '.join(Action)}")
        _perform(visit, Action(form["action"]), form.get("target", ""), form.get("reason", ""))
    except VenueError as error:
        return _desk(visit, getattr(error, "status", 400), problem=str(error), typed=form)
    return RedirectResponse("/operations?answered=1", 303)


def _desk(visit: Visit, status: int, **context: object) -> Response:
    # From the primary: a replica may not yet show what the operator has just done.
    with reading(visit.office.primary) as connection:
        search = Search(OPERATIONS, visit.viewer, {}, newest_first=True)
        log = search.page(connection, _LOG_ROWS, visit.option("after"))
        market = market_state(connection)
    answers = _latest_answers(log.items, visit.viewer.name) if visit.option("answered") else []
    context |= {"page": log, "market": market, "answers": answers}
    return render(visit.request, "operations.html", status, **context)


def _latest_answers(log: list[Row], operator: str) -> list[Row]:
    """The operator's last request has a row for each partition that it went to, at one time."""
    own = [entry for entry in log if entry["operator"] == operator]
    return [entry for entry in own if entry["time"] == own[0]["time"]]
