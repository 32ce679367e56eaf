"""Reconciling an uploaded file: a page for people, and a route for programs."""

import shutil
import threading
from collections.abc import AsyncIterator, Iterable
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.responses import JSONResponse, StreamingResponse
from starlette.datastructures import FormData, UploadFile
from starlette.requests import ClientDisconnect

from venue.backoffice import export
from venue.backoffice.errors import BadFilter, Refusal, Unavailable
from venue.backoffice.queries.filters import parse_filters
from venue.backoffice.reconcile import recorded
from venue.backoffice.reconcile.columns import named_headings
from venue.backoffice.reconcile.comparison import reconcile
from venue.backoffice.reconcile.files import read_record
from venue.backoffice.reconcile.result import KINDS, Result
from venue.backoffice.web import openapi
from venue.backoffice.web.access import UPLOAD_BYTES_MAX
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import AnyVisit, Visit, csv_file
from venue.files.text import Unreadable

api = APIRouter(prefix="/api", tags=["Reconciling"])
pages = APIRouter()

_FILTERS = ("member", "date")
_TIMEOUT_S = 120
_BREAKS_SHOWN_MAX = 500
BREAKS_LISTED_MAX = 10_000
#: Beyond two for each of the member's trades. The rest of a file is held in memory.
SPARE_FILLS_MAX = 100_000
_PARAMETERS = [
    *openapi.filter_parameters(_FILTERS),
    openapi.parameter("column", "A heading of your own, as side=Transaction Type. Repeatable"),
    openapi.parameter("format", "csv gives the breaks alone, and all of them", ("json", "csv")),
]
#: A comparison may need much memory, so files take turns.
_turn = threading.Lock()


async def _body(visit: AnyVisit) -> AsyncIterator[Path]:
    """Nothing is read before the sender is known, and nothing is kept afterwards."""
    with NamedTemporaryFile(prefix="venue-") as file:
        try:
            async for chunk in visit.request.stream():
                file.write(chunk)
        except ClientDisconnect:
            raise Refusal("the upload was broken off") from None
        file.flush()
        yield Path(file.name)


async def _form(visit: AnyVisit) -> AsyncIterator[FormData]:
    """As a route's own parameters, these would be read before the sender was known."""
    try:
        async with visit.request.form(max_files=1, max_fields=10) as form:
            yield form
    except ClientDisconnect:
        raise Refusal("the upload was broken off") from None


@api.post("/reconcile", openapi_extra={"parameters": _PARAMETERS})
def reconcile_file(visit: AnyVisit, body: Annotated[Path, Depends(_body)]) -> Response:
    """Compares the request's body, a FIX log or a CSV file, with the member's trades. Gives how
    many fills `agreed`, the `break_count`, the first 10,000 `breaks`, what was `compared` and
    `not_compared`, and `notes` on what was left out."""
    as_csv = visit.choice("format", "json", "csv") == "csv"
    given = visit.request.query_params
    filters = [it for it in given.multi_items() if it[0] not in ("column", "format")]
    result = _compare(visit, body, "the file", filters, given.getlist("column"))
    return _csv(result) if as_csv else JSONResponse(result.as_dict(BREAKS_LISTED_MAX))


@pages.get("/reconcile")
def form_page(visit: AnyVisit) -> Response:
    return _page(visit, {})


@pages.post("/reconcile")
def result_page(visit: AnyVisit, sent: Annotated[FormData, Depends(_form)]) -> Response:
    form = {name: value for name, value in sent.items() if isinstance(value, str)}
    try:
        if not (isinstance(upload := sent.get("file"), UploadFile) and upload.filename):
            raise Refusal("choose a file")
        form["file"] = upload.filename
        filters = [(name, form.get(name, "")) for name in _FILTERS]
        with NamedTemporaryFile(prefix="venue-") as file:
            shutil.copyfileobj(upload.file, file)
            file.flush()
            columns = form.get("columns", "").split(",")
            result = _compare(visit, Path(file.name), upload.filename, filters, columns)
    except Refusal as problem:
        return _page(visit, form, problem.status, problem=problem)
    if form.get("format") == "csv":
        return _csv(result)
    shown = [each.row for each in result.breaks[:_BREAKS_SHOWN_MAX]]
    return _page(visit, form, result=result, rows=shown)


def _csv(result: Result) -> Response:
    breaks, size = result.breaks, BREAKS_LISTED_MAX
    rows = ([it.row for it in breaks[at : at + size]] for at in range(0, len(breaks) or 1, size))
    return StreamingResponse(export.as_csv(KINDS, rows), **csv_file("breaks"))


def _page(visit: Visit, form: dict[str, str], status: int = 200, **context: object) -> Response:
    members = sorted(visit.members())
    return render(visit.request, "reconcile.html", status, form=form, members=members, **context)


def _compare(
    visit: Visit, file: Path, name: str, given: Iterable[tuple[str, str]], columns: list[str]
) -> Result:
    filters = parse_filters(given, _FILTERS, visit.dates)
    if (member := visit.member(filters)) is None:
        raise BadFilter("member", "say whose record this is")
    days = (filters["from"], filters["to"]) if "from" in filters else None
    if not _turn.acquire(blocking=False):
        raise Unavailable("another file is being reconciled; try again shortly")
    try:
        with visit.reading() as connection:
            firm = recorded.firm(connection, member, days)
            fills_max = SPARE_FILLS_MAX + 2 * recorded.trade_count(connection, member)
        firm = firm._replace(size_max=UPLOAD_BYTES_MAX, fills_max=fills_max)
        record = read_record(file, firm, named_headings(columns))
        return reconcile(partial(visit.reading, _TIMEOUT_S), record, member, days)
    except Unreadable as problem:
        raise Refusal(str(problem).replace(str(file), name)) from None
    finally:
        _turn.release()
