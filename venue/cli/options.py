"""Options that several commands share."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from venue.cli.output import one_file
from venue.errors import VenueError

if TYPE_CHECKING:
    from sqlalchemy import Connection

Directory = Annotated[
    Path | None,
    typer.Option(
        "--dir",
        metavar="DIR",
        help="The folder of settings and data. By default the current one if it has a "
        "sessions.cfg, else the built-in sandbox.",
        show_default=False,
    ),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        parser=one_file,
        help="Write here, not to standard output.",
    ),
]
Folder = Annotated[Path | None, typer.Argument(metavar="[DIR]", help="The same as --dir.")]


def one_folder(option: Path | None, argument: Path | None) -> Path | None:
    """For a command that takes its folder either way."""
    if option and argument and option.resolve() != argument.resolve():
        raise VenueError(f"give one folder, not both {argument} and --dir {option}")
    return option or argument


def days_of(connection: "Connection", option: str, text: str) -> tuple[date, date]:
    """The first and the last day of a date or a month."""
    from venue.store.reading.trade_dates import trade_dates
    from venue.typed import parse_days

    try:
        return parse_days(trade_dates(connection).spelled_out(text))
    except ValueError as error:
        raise VenueError(f"{option}: {error}") from None


def one_day(connection: "Connection", option: str, text: str) -> date:
    first, last = days_of(connection, option, text)
    if first != last:
        raise VenueError(f"{option}: {text!r} is a month; give one day")
    return first
