"""A recording's progress, on a terminal."""

import asyncio

from venue.model.status import VenueStatus

_REFRESH_S = 0.25


async def show_progress(status: VenueStatus) -> None:
    # Most temporary venues have no terminal, and must start quickly.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(
        *columns, console=Console(stderr=True), auto_refresh=False, redirect_stdout=False
    ) as bar:
        task = bar.add_task("")
        while True:
            if play := status.play:
                bar.update(task, description=f"{play['time']} {play['state']}")
                bar.update(task, completed=play["rows_played"], total=play["rows"], refresh=True)
            await asyncio.sleep(_REFRESH_S)
