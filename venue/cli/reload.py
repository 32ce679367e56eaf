"""`venue reload`"""

from typing import Annotated

import typer

from venue.backoffice import warm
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
    given = {"cancel_unlisted": True} if cancel_unlisted else {}
    warm.run("operate", directory, "reload", [], given)
