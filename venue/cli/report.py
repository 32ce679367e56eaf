"""`venue report`, with the regulator's two: the pilot report and surveillance alerts."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from venue.backoffice import warm
from venue.cli import clearing
from venue.cli.options import Directory, Output, days_of
from venue.cli.output import write
from venue.errors import VenueError

if TYPE_CHECKING:
    from sqlalchemy import Connection

app = typer.Typer(help="Reports for members and for the regulator.", no_args_is_help=True)
for _command in (clearing.invoice, clearing.clearing, clearing.statement):
    app.command()(_command)

#: A month of a busy venue is far more work than a page of the console.
_TIMEOUT_S = 3600


class PilotFormat(StrEnum):
    HTML = "html"
    CSV = "csv"


class AlertFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


@app.command()
@warm.command
def pilot(
    month: Annotated[str, typer.Option(metavar="YYYY-MM", help="The month of trade dates.")],
    directory: Directory = None,
    form: Annotated[
        PilotFormat | None,
        typer.Option("--format", help="By default html, or csv if FILE ends in .csv."),
    ] = None,
    output: Output = None,
) -> None:
    """The 27 monthly items of SR-Phlx-2010-108, for PIXL and Complex PIXL."""
    from venue.backoffice.reader import reading
    from venue.backoffice.reports import render
    from venue.backoffice.reports.pilot import parse_month, pilot_report
    from venue.config import resolve_directory
    from venue.store.database import open_database

    year, number = parse_month(month)
    with (
        open_database(resolve_directory(directory)) as database,
        reading(database, _TIMEOUT_S) as connection,
    ):
        report = pilot_report(connection, year, number)
    as_csv = form is PilotFormat.CSV or (form is None and _suffix(output) == PilotFormat.CSV)
    write(render.as_csv(report) if as_csv else render.as_html(report), output)


@app.command()
@warm.command
def alerts(
    directory: Directory = None,
    period: Annotated[
        str | None, typer.Option("--date", "--month", metavar="DATE", help="A day or a month.")
    ] = None,
    since: Annotated[
        str | None, typer.Option("--from", metavar="DATE", help="The first trade date.")
    ] = None,
    until: Annotated[
        str | None, typer.Option("--to", metavar="DATE", help="The last trade date.")
    ] = None,
    member: Annotated[str | None, typer.Option(help="Only this member's alerts.")] = None,
    form: Annotated[
        AlertFormat | None,
        typer.Option("--format", help="By default table, or as FILE ends in .csv or .json."),
    ] = None,
    output: Output = None,
) -> None:
    """Surveillance alerts with their evidence, for all dates unless some are given."""
    from venue.backoffice.reader import reading
    from venue.backoffice.reports import alert_formats, surveillance
    from venue.backoffice.reports.thresholds import Thresholds
    from venue.config import check_surveillance, load_settings, resolve_directory
    from venue.store.database import open_database

    settings = load_settings(resolve_directory(directory))
    check_surveillance(settings, Thresholds)
    thresholds = Thresholds.model_validate(settings.surveillance)
    with (
        open_database(settings.directory) as database,
        reading(database, _TIMEOUT_S) as connection,
    ):
        first, last = _dates(connection, period, since, until)
        found = surveillance.alerts(connection, first, last, thresholds, member)
        if problem := not found and surveillance.not_a_member(connection, member, settings.market):
            raise VenueError(f"--member: {problem}")
    show = alert_formats.FORMATS.get(form or _suffix(output), alert_formats.as_text)
    write(show(found), output)


def _dates(
    connection: "Connection", period: str | None, since: str | None, until: str | None
) -> tuple[date, date]:
    if period is not None:
        if since is not None or until is not None:
            raise VenueError("give either --date, or --from and --to")
        return days_of(connection, "--date", period)
    first = date.min if since is None else days_of(connection, "--from", since)[0]
    last = date.max if until is None else days_of(connection, "--to", until)[1]
    if first > last:
        raise VenueError(f"--from {first} is after --to {last}")
    return first, last


def _suffix(output: Path | None) -> str:
    return output.suffix[1:].lower() if output else ""
