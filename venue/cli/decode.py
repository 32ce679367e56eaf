"""`venue decode`: a FIX message or a log, with names and meanings."""

import codecs
import os
import sys
from collections.abc import Iterator
from typing import Annotated, BinaryIO

import typer

from venue.errors import VenueError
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
    """Print FIX messages a field a line. They may be separated by |, ^A or SOH."""
    from venue.cert.decoder import described, messages_in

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
        yield from _read(sys.stdin.buffer)
    elif "=" in source and not os.path.exists(source):
        yield from from_wire(os.fsencode(source)).split("\n")
    else:
        try:
            with open(source, "rb") as file:
                yield from _read(file)
        except OSError as error:
            raise VenueError(f"cannot read {source}: {error.strerror}") from None


def _read(file: BinaryIO) -> Iterator[str]:
    """A line at a time, so that a log can be followed as it grows."""
    first = file.readline()
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield from (first + file.read()).decode("utf-16", errors="replace").split("\n")
        return
    yield from_wire(first.removeprefix(codecs.BOM_UTF8))
    yield from map(from_wire, file)
