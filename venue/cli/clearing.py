"""`venue report invoice`, `clearing` and `statement`"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from venue.backoffice import warm
from venue.cli.options import Directory, Output, days_of, one_day
from venue.cli.output import make_folder, names_a_folder, write
from venue.errors import VenueError

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from venue.clearing.reports.invoice import Line
    from venue.documents.model import Document

Day = Annotated[
    str | None,
    typer.Option("--date", metavar="DATE", help="The trade date. By default the venue's own."),
]
Member = Annotated[str | None, typer.Option(help="Only this member.")]


class InvoiceFormat(StrEnum):
    TEXT = "text"
    HTML = "html"
    CSV = "csv"


class StatementFormat(StrEnum):
    TEXT = "text"
    HTML = "html"


_FORMAT = typer.Option("--format", help="By default text, or as FILE ends.")


@warm.command
def invoice(
    month: Annotated[str, typer.Option(metavar="YYYY-MM", help="The month of trade dates.")],
    member: Member = None,
    directory: Directory = None,
    form: Annotated[InvoiceFormat | None, _FORMAT] = None,
    output: Output = None,
) -> None:
    """Each member's fees and rebates for a month, less those of its busts."""
    from venue.clearing.reports.invoice import fee_lines, invoice

    with _reading(directory, member) as connection:
        first, last = days_of(connection, "--month", month)
        if first == last:
            raise VenueError(f"--month: give a month, such as {first:%Y-%m}, not the day {month!r}")
        lines = fee_lines(connection, first, last, member)
    chosen = _chosen(form, output)
    is_csv = chosen == InvoiceFormat.CSV
    write(_csv(first, lines) if is_csv else _shown(invoice(first, lines, member), chosen), output)


@warm.command
def clearing(
    day: Day = None,
    member: Member = None,
    directory: Directory = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="PATH", help="A file, or FOLDER/ for a file to each member."
        ),
    ] = None,
) -> None:
    """A day's trades, corrections and busts as FIXML, in a batch for each member."""
    from venue.clearing.reports.fixml import clearing_file
    from venue.store.reading.trades import entry_counts

    with _reading(directory, member) as connection:
        trade_date = _trade_date(connection, day)
        if output is None or not names_a_folder(output):
            write(clearing_file(connection, trade_date, member), Path(output) if output else None)
            return
        make_folder(Path(output))
        members = [member] if member else list(entry_counts(connection, trade_date, None))
        for name in members:
            file = Path(output, f"{trade_date}-{quote(name, safe='')}.xml")
            write(clearing_file(connection, trade_date, name), file)
        if not members:
            typer.echo(f"nothing was booked on {trade_date}, so no file was written", err=True)


@warm.command
def statement(
    member: Annotated[str, typer.Option(help="Whose statement it is.")],
    day: Day = None,
    directory: Directory = None,
    form: Annotated[StatementFormat | None, _FORMAT] = None,
    output: Output = None,
) -> None:
    """A member's day: opening positions, trades, fees, expiries and closing positions."""
    from venue.clearing.reports.statement import statement

    chosen = _chosen(form, output)
    if chosen == InvoiceFormat.CSV:
        raise VenueError("a statement is text or HTML; `venue trade-sides` writes trades as CSV")
    with _reading(directory, member) as connection:
        document = statement(connection, _trade_date(connection, day), member)
    write(_shown(document, chosen), output)


@contextmanager
def _reading(directory: Path | None, member: str | None) -> Iterator["Connection"]:
    from venue.backoffice.reader import reading
    from venue.backoffice.source import TIMEOUT_S, open_source

    with open_source(directory) as source:
        if member is not None:
            source.check_member(member)
        with reading(source.database, TIMEOUT_S) as connection:
            yield connection


def _trade_date(connection: "Connection", given: str | None) -> date:
    from venue.store.reading.trade_dates import trade_dates

    latest = trade_dates(connection).today
    day = latest if given is None else one_day(connection, "--date", given)
    if day > latest:
        raise VenueError(f"--date: {day} is yet to come; the venue's trade date is {latest}")
    return day


def _chosen(form: str | None, output: Path | None) -> str:
    return form or (output.suffix[1:].lower() if output else "")


def _shown(document: "Document", form: str) -> Iterator[str]:
    from venue.documents.page import as_html
    from venue.documents.text import as_text

    return as_html(document) if form in ("html", "htm") else as_text(document)


def _csv(month: date, lines: Iterable["Line"]) -> Iterator[str]:
    from venue.clearing.reports.invoice import Line
    from venue.documents.model import written
    from venue.documents.spreadsheet import csv_chunks

    rows = (
        (f"{month:%Y-%m}", *(written(it) if isinstance(it, Decimal) else it for it in line))
        for line in lines
    )
    return csv_chunks(("month", *Line._fields), [rows], figures=("rate", "contracts", "amount"))
