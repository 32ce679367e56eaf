"""`venue init`: a folder of commented settings to edit."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from venue.bundled_files import bundled
from venue.errors import VenueError


def command(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it is not there.")],
    realistic: Annotated[
        bool,
        typer.Option(
            "--realistic",
            help="Turn on every rule that is off by default, such as the opening auction.",
        ),
    ] = False,
) -> None:
    """Write a commented sessions.cfg, venue.toml and series.csv to edit."""
    from venue.config import FILE_NAMES
    from venue.config.files import VENUE_FILE
    from venue.config.realistic import with_every_rule

    try:
        if present := [name for name in FILE_NAMES if (directory / name).exists()]:
            raise VenueError(f"{directory} already has {', '.join(present)}; nothing was written")
        directory.mkdir(parents=True, exist_ok=True)
        for name in FILE_NAMES:
            (directory / name).write_bytes(bundled(name).read_bytes())
        if realistic:
            (directory / VENUE_FILE).write_text(with_every_rule(bundled(VENUE_FILE).read_text()))
    except OSError as error:
        raise VenueError(f"cannot write to the folder {directory}: {error.strerror}") from None
    option = f"--dir {shlex.quote(str(directory))}"
    print(f"Wrote {', '.join(FILE_NAMES)} in {directory}. Edit them, then:")
    print(f"  venue check {option}\n  venue serve {option} --simulate")
