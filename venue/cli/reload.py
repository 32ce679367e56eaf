"""`venue reload`"""

from typing import Annotated

import typer

from venue.cli.operate import carry_out
from venue.cli.options import Directory


def command(
    directory: Directory = None,
    cancel_unlisted: Annotated[
        bool,
        typer.Option(
            "--cancel-unlisted",
            help="Cancel live orders whose series, member or session is no longer in the settings.",
        ),
    ] = False,
) -> None:
    """Make a running venue take up its edited settings, with nobody disconnected."""
    carry_out(directory, "reload", {"cancel_unlisted": True} if cancel_unlisted else {})
