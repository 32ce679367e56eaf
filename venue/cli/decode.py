"""`venue decode`: a FIX message or a log, with names and meanings."""

import os
import sys
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path
from typing import Annotated, cast

import typer

from venue.cli.output import escape_missing_letters
from venue.errors import VenueError
from venue.files.fix_log import NEWLINE
from venue.files.text import file_lines, stream_lines
from venue.model.text import from_wire


def command(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="MESSAGE|FILE",
            help="Messages in quotes, or logs. By default, standard input.",
            show_default=False,
        ),
    ] = None,
    brief: Annotated[
        bool, typer.Option("--brief", help="Leave out heartbeats and test requests.")
    ] = False,
) -> None:
    """Print FIX messages a field a line. Any separator will do, and a log may be gzipped."""
    from venue.cert.reporting.decoder import described, messages_in

    escape_missing_letters()
    found = False
    for source in sources or ["-"]:
        for message in messages_in(_lines(source)):
            found = True
            if not (brief and message.type in ("0", "1")):
                print("\n".join(described(message)), end="\n\n", flush=True)
    if not found:
        raise VenueError("found no FIX message; one looks like '8=FIX.4.4|9=...|35=D|...'")


def _lines(source: str) -> Iterator[str]:
    if source == "-":
        if sys.stdin.isatty():
            print("Paste FIX messages, and end with Ctrl-D.", file=sys.stderr)
        yield from stream_lines(cast(BufferedReader, sys.stdin.buffer), "standard input", NEWLINE)
    elif "=" in source and not os.path.exists(source):
        yield from from_wire(os.fsencode(source)).split("\n")
    else:
        yield from file_lines(Path(source), NEWLINE)
