"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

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
