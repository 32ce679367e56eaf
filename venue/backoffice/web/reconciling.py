"""Reconciling an uploaded file: a page for people, and a route for programs."""

import threading
from collections.abc import AsyncIterator, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.responses import JSONResponse

from venue.backoffice import export
from venue.backoffice.errors import BadFilter, Forbidden, Refusal, Unavailable
from venue.backoffice.queries.filters import parse_filters
from venue.backoffice.queries.members import known_members, unknown_member
from venue.backoffice.reconcile import reconcile, recorded
from venue.backoffice.reconcile.files import read_record
from venue.backoffice.reconcile.fills import Unreadable
from venue.backoffice.reconcile.result import KINDS, Result
from venue.backoffice.web import openapi, uploads
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import AnyVisit, Visit, csv_file

api = APIRouter(prefix="/api", tags=["Reconciling"])
pages = APIRouter()

_FILTERS = ("member", "date")
_TIMEOUT_S = 120
_BREAKS_SHOWN_MAX = 500
#: Both records are held in memory, so files take turns.
_turn = threading.Lock()


async def _body(visit: AnyVisit) -> AsyncIterator[Path]:
    """Nothing is read before the sender is known, and nothing is kept afterwards."""
    with TemporaryDirectory(prefix="venue-") as folder:
        await uploads.save_body(visit.request, path := Path(folder, "body"))
        yield path


Body = Annotated[Path, Depends(_body)]


@api.post("/reconcile", openapi_extra={"parameters": openapi.filter_parameters(_FILTERS)})
def reconcile_file(visit: AnyVisit, body: Body) -> Response:
    """Compares the request's body, a FIX log or a CSV file, with the member's trades. Gives how
    many fills `agreed`, the `breaks`, and `notes` on what was left out."""
    result = _compare(visit, body, "the file", visit.request.query_params.multi_items())
    return JSONResponse(result.as_dict())


@pages.get("/reconcile")
def form_page(visit: AnyVisit) -> Response:
    return _page(visit, {})


@pages.post("/reconcile")
def result_page(visit: AnyVisit, body: Body) -> Response:
    file = body.with_name("file")
    form = uploads.take_form(visit.request, body, file)
    try:
        if not form.get("file"):
            raise Refusal("choose a file")
        result = _compare(visit, file, form["file"], [(n, form.get(n, "")) for n in _FILTERS])
    except Refusal as problem:
        return _page(visit, form, problem.status, problem=problem)
    if form.get("format") == "csv":
        rows = [each.row for each in result.breaks]
        return Response("".join(export.as_csv(KINDS, [rows])), **csv_file("breaks"))
    shown = [each.row for each in result.breaks[:_BREAKS_SHOWN_MAX]]
    return _page(visit, form, result=result, rows=shown)


def _page(visit: Visit, form: dict[str, str], status: int = 200, **context: object) -> Response:
    members = [visit.viewer.member] if visit.viewer.member else sorted(_members(visit))
    return render(visit.request, "reconcile.html", status, form=form, members=members, **context)


def _members(visit: Visit) -> set[str]:
    market = visit.office.market
    with visit.reading() as connection:
        return known_members(connection) | set(market.members if market else ())


def _compare(visit: Visit, file: Path, name: str, given: Iterable[tuple[str, str]]) -> Result:
    filters, own = parse_filters(given, _FILTERS, visit.dates), visit.viewer.member
    member = filters.get("member", own)
    if member is None:
        raise BadFilter("member", "say whose record this is")
    if own not in (None, member):
        raise Forbidden(f"member: this token sees only the business of {own}")
    if own is None and (problem := unknown_member(member, _members(visit))):
        raise BadFilter("member", problem)
    days = (filters["from"], filters["to"]) if "from" in filters else None
    if not _turn.acquire(blocking=False):
        raise Unavailable("another file is being reconciled; try again shortly")
    try:
        with visit.reading() as connection:
            firm = recorded.firm(connection, member, days)
        file = uploads.unpacked(file)
        record = read_record(file, firm)
        with visit.reading(_TIMEOUT_S) as connection:
            return reconcile(connection, record, member, days)
    except Unreadable as problem:
        raise Unreadable(str(problem).replace(str(file), name)) from None
    finally:
        _turn.release()
