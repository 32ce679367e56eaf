"""`venue backup` and `venue restore`"""

from pathlib import Path
from typing import Annotated

import typer

from venue.cli.options import Directory


def command(
    file: Annotated[Path, typer.Argument(help="A new file for the backup.")],
    directory: Directory = None,
) -> None:
    """Copy the whole database to a file, whether or not the venue is running."""
    from venue.config import resolve_directory
    from venue.store.copies.backup import back_up
    from venue.store.database import locate

    with locate(resolve_directory(directory)) as location:
        back_up(location.url, file)
    print(f"Backed up to {file}")


def restore_command(
    file: Annotated[Path, typer.Argument(help="A file that `venue backup` wrote.")],
    directory: Directory = None,
) -> None:
    """Load a backup into a new folder or an empty database."""
    from venue.config import resolve_directory
    from venue.store.copies.backup import restore
    from venue.store.database import locate

    with locate(resolve_directory(directory)) as location:
        restore(location.url, file)
    print(f"Restored from {file}")
