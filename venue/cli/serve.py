"""`venue serve`"""

import datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from venue.cli.options import Directory
from venue.errors import VenueError

if TYPE_CHECKING:
    from venue.config import Settings

Simulate = Annotated[
    bool, typer.Option("--simulate", help="Add a feed, market makers and order flow.")
]
Seed = Annotated[int, typer.Option(help="The simulated market's seed.")]
FirstDate = Annotated[
    str | None,
    typer.Option(
        "--date",
        metavar="DATE",
        help="A temporary venue's first trade date, past or future. Only next_day moves it.",
    ),
]
Play = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Play a file of quotes and prints as a temporary venue's market."
    ),
]
Speed = Annotated[
    str | None,
    typer.Option(
        metavar="N",
        help="How many times faster than life the file plays: 1 by default, 0 to wait, or max.",
    ),
]


def command(
    directory: Directory = None,
    simulate: Simulate = False,
    seed: Seed = 1,
    partition: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Serve the classes of this partition in venue.toml."),
    ] = None,
    cancel_unlisted: Annotated[
        bool,
        typer.Option(
            "--cancel-unlisted",
            help="Cancel live orders whose series, member or session is no longer in the settings.",
        ),
    ] = False,
    temporary: Annotated[
        bool,
        typer.Option(
            "--temporary",
            help="Use free ports and a database that goes with the venue. Prints them as JSON.",
        ),
    ] = False,
    date: FirstDate = None,
    play: Play = None,
    speed: Speed = None,
    until_eof: Annotated[
        bool,
        typer.Option("--until-eof", help="Stop a temporary venue when its standard input ends."),
    ] = False,
    no_http: Annotated[bool, typer.Option("--no-http", hidden=True)] = False,
    copy_settings: Annotated[bool, typer.Option("--copy-settings", hidden=True)] = False,
) -> None:
    """Run the venue, or stand by if one is running on this database. Ctrl-C stops it cleanly."""
    if not temporary:
        if date or play or speed or until_eof or no_http or copy_settings:
            raise VenueError("--date, --play and --until-eof are for a venue that is --temporary")
        _serve(directory, simulate, seed, partition, cancel_unlisted)
        return
    if partition:
        raise VenueError("a temporary venue serves every class, so it takes no --partition")
    from venue.runtime.temporary.start import serve

    serve(
        directory,
        _checked_settings,
        simulate=simulate,
        seed=seed,
        first_date=first_date(date),
        play=play,
        speed=play_speed(play, speed),
        has_http=not no_http,
        copies_settings=copy_settings,
        until_input_ends=until_eof,
    )


def first_date(text: str | None) -> datetime.date | None:
    from venue.typed import parse_days

    if text is None:
        return None
    try:
        first, last = parse_days(text)
    except ValueError as error:
        raise VenueError(f"--date: {error}") from None
    # An OSI symbol has two digits for its year.
    if first != last or not 2000 <= first.year <= 2098:
        raise VenueError(f"--date: give one day from 2000 to 2098, not {text!r}")
    return first


def play_speed(play: Path | None, text: str | None) -> Decimal:
    if text is None:
        return Decimal(1)
    if play is None:
        raise VenueError("--speed is for a file that is played; give --play FILE")
    from venue.model.scenes import parse_speed

    try:
        return parse_speed(text)
    except ValueError as error:
        raise VenueError(f"--speed: {error}") from None


def _checked_settings(folder: Path, today: datetime.date | None = None) -> "Settings":
    from venue.backoffice.reports.thresholds import Thresholds
    from venue.config import check_surveillance, load_settings
    from venue.operations.reaction import standing_reactions

    settings = load_settings(folder, today)
    check_surveillance(settings, Thresholds)
    standing_reactions(settings)
    return settings


def _serve(
    directory: Path | None, simulate: bool, seed: int, partition: str | None, cancel_unlisted: bool
) -> None:
    import asyncio
    import logging
    from functools import partial

    from venue.runtime.processes import process

    with process.building_to_last():
        from venue.config import resolve_directory
        from venue.runtime.primary import Options
        from venue.runtime.processes.turns import timed_loop
        from venue.runtime.server import Server
        from venue.store.database import locate

    folder = resolve_directory(directory)

    def read_settings() -> "Settings":
        return _checked_settings(folder).for_partition(partition)

    process.prepare(logging.INFO)
    settings = read_settings()
    for note in settings.notes:
        logging.getLogger("venue").warning(note)
    say = partial(print, flush=True)

    async def serve() -> None:
        stop, hangup = process.stop_on_signals(), process.reload_on_hangup()
        with locate(settings.directory) as location:
            if location.embedded is not None:
                say(f"Data in {location.embedded.folder}")
            options = Options(simulate, seed, cancel_unlisted, read_settings)
            await Server(settings, options, location, say).serve(stop, hangup)

    with asyncio.Runner(loop_factory=timed_loop) as runner:
        runner.run(serve())
    say("stopped")
