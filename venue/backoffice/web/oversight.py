"""Surveillance alerts and the pilot report, which only operators see."""

from dataclasses import asdict
from datetime import date, timedelta

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from venue.backoffice.errors import BadFilter
from venue.backoffice.queries.filters import refuse_times
from venue.backoffice.queries.values import Row
from venue.backoffice.reports import pilot, surveillance
from venue.backoffice.reports.document import Report
from venue.backoffice.reports.render import as_csv, as_html
from venue.backoffice.web import openapi
from venue.backoffice.web.rendering import render
from venue.backoffice.web.visit import REPORT_TIMEOUT_S, OperatorsVisit, Visit, csv_file
from venue.errors import VenueError

api = APIRouter(prefix="/api", tags=["Operators"])
pages = APIRouter()

_ALERT_DAYS = 30
_ALERT_FILTERS = ("date", "from", "to", "member")
_MONTHS_OFFERED = 12
_REPORT_PARAMETERS = [
    openapi.parameter("month", "YYYY-MM; by default that of the present trade date"),
    openapi.parameter("format", "html by default", ("html", "csv")),
]


@api.get("/alerts", openapi_extra={"parameters": openapi.filter_parameters(_ALERT_FILTERS)})
def alerts(visit: OperatorsVisit) -> Row:
    """Surveillance alerts, latest first, each with its `evidence`. By default, those of the 30
    days up to the present trade date."""
    filters = visit.filters(_ALERT_FILTERS)
    refuse_times(filters)
    last: date = filters.get("to") or max(visit.dates().today, filters.get("from", date.min))
    first = filters.get("from") or date.fromordinal(max(1, last.toordinal() - _ALERT_DAYS + 1))
    member, market = filters.get("member"), visit.office.market
    with visit.reading(REPORT_TIMEOUT_S) as connection:
        found = surveillance.alerts(connection, first, last, visit.office.thresholds, member)
        notice = None if found else surveillance.not_a_member(connection, member, market)
    page = {"from": first, "to": last, "items": list(map(_alert_row, found)), "next": None}
    return page | ({"notice": notice} if notice else {})


def _alert_row(alert: surveillance.Alert) -> Row:
    evidence = [
        {"kind": kind, "id": str(number), "url": f"/api/{kind}s/{number}"}
        for kind, number in alert.evidence
    ]
    return asdict(alert) | {"evidence": evidence}


@pages.get("/alerts")
def alerts_page(visit: OperatorsVisit) -> Response:
    context = {"patterns": surveillance.PATTERNS, "filter_names": _ALERT_FILTERS}
    try:
        return render(visit.request, "alerts.html", 200, alerts=alerts(visit), **context)
    except BadFilter as problem:
        return render(visit.request, "alerts.html", 400, problem=problem, **context)


@api.get(
    "/reports/pilot", response_class=Response, openapi_extra={"parameters": _REPORT_PARAMETERS}
)
def pilot_report(visit: OperatorsVisit) -> Response:
    """The monthly PIXL pilot report, as a page with charts or as CSV."""
    visit.filters((), besides=("month", "format"))
    wants_csv = visit.choice("format", "html", "csv") == "csv"
    report = _report(visit)
    if wants_csv:
        return Response(as_csv(report), **csv_file(f"pilot-{report.first:%Y-%m}"))
    return HTMLResponse(as_html(report))


def _report(visit: Visit) -> Report:
    month = visit.option("month") or f"{visit.dates().today:%Y-%m}"
    try:
        year_and_month = pilot.parse_month(month)
    except VenueError as error:
        raise BadFilter("month", str(error)) from None
    with visit.reading(REPORT_TIMEOUT_S) as connection:
        return pilot.pilot_report(connection, *year_and_month)


pages.add_api_route("/reports/pilot", pilot_report)


@pages.get("/reports")
def reports_page(visit: OperatorsVisit) -> Response:
    months = [visit.dates().today.replace(day=1)]
    while len(months) < _MONTHS_OFFERED:
        months.append((months[-1] - timedelta(1)).replace(day=1))
    return render(visit.request, "reports.html", months=months)
