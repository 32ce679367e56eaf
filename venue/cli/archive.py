"""`venue archive`"""

from pathlib import Path
from typing import Annotated

import typer

from venue.cli.options import Directory, one_day
from venue.errors import VenueError


def command(
    file: Annotated[Path, typer.Argument(help="A new file, or with --restore an archive.")],
    before: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first trade date to leave as it is.")
    ] = None,
    restore: Annotated[bool, typer.Option("--restore", help="Bring the file back.")] = False,
    directory: Directory = None,
) -> None:
    """Move old days' messages and finished orders to a file. Trades and positions stay."""
    from venue.config import resolve_directory
    from venue.store.copies.archive import archive, bring_back
    from venue.store.database import locate, open_database

    if restore == (before is not None):
        raise VenueError("give either --before DATE or --restore")
    folder, file = resolve_directory(directory), file.expanduser()
    with locate(folder) as found, open_database(folder, url=found.url) as database:
        with database.connect() as connection:
            day = None if before is None else one_day(connection, "--before", before)
        rows = bring_back(found.url, file) if day is None else archive(found.url, day, file)
    if not rows:
        print(f"There is nothing from before {day} to archive, so no file was written.")
        return
    print(f"Brought back from {file}:" if restore else f"Moved to {file}:")
    for table, count in rows.items():
        if count:
            print(f"{count:>12,} rows of {table}")
