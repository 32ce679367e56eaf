"""`venue replay`"""

from typing import Annotated

import typer

from venue.cli.options import Directory, one_day
from venue.errors import VenueError


def command(
    day: Annotated[
        str, typer.Option("--date", metavar="DATE", help="The trading day, such as 2027-03-19.")
    ] = "today",
    directory: Directory = None,
) -> None:
    """Run a day's journal through the engine: confirm its trades, or show what differs."""
    from venue.config import resolve_directory
    from venue.model.text import from_wire
    from venue.runtime.recovery.replay import replay
    from venue.store.database import open_database

    with open_database(resolve_directory(directory)) as database, database.connect() as connection:
        connection.execution_options(isolation_level="REPEATABLE READ")
        first = one_day(connection, "--date", day)
        result = replay(connection, first)
    if result.difference is None:
        if not result.commands:
            raise VenueError(f"the journal has nothing for the trading day {first}")
        print(f"{first}: {result.commands} journal entries gave the same {result.trades} trades")
        return
    recorded, replayed, entry = result.difference
    print(f"{first}: {result.trades} trades are the same, and then the replay differs")
    print(f"  recorded  {recorded or 'no more trades'}")
    print(f"  replayed  {replayed or 'no more trades'}")
    if entry is not None:
        cause = entry.command or from_wire(entry.message or b"").replace("\x01", "|")
        print(f"  from journal entry {entry.journal_id}, of {entry.source}: {cause!a}")
    if result.rules_may_differ:
        print(
            "Another release recorded this part of the day. A rule that has been corrected since "
            "can be the cause; the recorded trades stand."
        )
    raise typer.Exit(1)
