"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from venue.errors import VenueError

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
Folder = Annotated[Path | None, typer.Argument(metavar="[DIR]", help="The same as --dir.")]


def one_folder(option: Path | None, argument: Path | None) -> Path | None:
    """For a command that takes its folder either way."""
    if option and argument and option.resolve() != argument.resolve():
        raise VenueError(f"give one folder, not both {argument} and --dir {option}")
    return option or argument
