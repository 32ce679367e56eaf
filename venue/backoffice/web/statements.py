"""A member's statement for a day, and the invoice for a month, as the commands write them."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import parse_value
from venue.backoffice.web import openapi
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import REPORT_TIMEOUT_S, AnyVisit
from venue.clearing.reports.invoice import fee_lines, invoice
from venue.clearing.reports.statement import statement
from venue.documents.page import as_html
from venue.typed import parse_days

api, pages = APIRouter(prefix="/api", tags=["Records"]), APIRouter()

_MEMBER = openapi.parameter("member", "A member's name; by default the token's own")
_DATE = openapi.parameter("date", "A trade date; by default today")
_MONTH = openapi.parameter("month", "YYYY-MM; by default that of the present trade date")


@pages.get("/statements")
def form_page(visit: AnyVisit) -> Response:
    members, today = sorted(visit.members()), visit.dates().today
    return render(visit.request, "statements.html", members=members, today=today)


@pages.get("/reports/statement")
@api.get(
    "/reports/statement",
    response_class=HTMLResponse,
    openapi_extra={"parameters": [_MEMBER, _DATE]},
)
def statement_page(visit: AnyVisit) -> Response:
    """A member's day, from its opening positions to its closing ones, as a page."""
    filters, today = visit.filters(("member", "date")), visit.dates().today
    member, day = visit.member(filters), filters.get("from", today)
    if member is None:
        raise BadFilter("member", "say whose statement this is")
    if day != filters.get("to", day):
        raise BadFilter("date", "give one day, not a month")
    if day > today:
        raise BadFilter("date", f"{day} is yet to come; the venue's trade date is {today}")
    with visit.reading(REPORT_TIMEOUT_S) as connection:
        document = statement(connection, day, member)
    return HTMLResponse("".join(as_html(document)))


@pages.get("/reports/invoice")
@api.get(
    "/reports/invoice", response_class=HTMLResponse, openapi_extra={"parameters": [_MEMBER, _MONTH]}
)
def invoice_page(visit: AnyVisit) -> Response:
    """A month's fees and rebates, as a page. An operator who names no member gets them all."""
    member = visit.member(visit.filters(("member",), besides=("month",)))
    month = visit.option("month") or f"{visit.dates().today:%Y-%m}"
    first, last = parse_value("month", month, parse_days)
    if first == last:
        raise BadFilter("month", f"give a month, such as {first:%Y-%m}, not a day")
    with visit.reading(REPORT_TIMEOUT_S) as connection:
        lines = fee_lines(connection, first, last, member)
    return HTMLResponse("".join(as_html(invoice(first, lines, member))))
