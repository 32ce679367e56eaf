"""`venue serve`"""

from typing import Annotated

import typer

from venue.cli.options import Directory


def command(
    directory: Directory = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Add a feed, market makers and order flow.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The simulated market's seed.")] = 1,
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
) -> None:
    """Run the venue, or stand by if one is running on this database. Ctrl-C stops it cleanly."""
    import asyncio
    import logging
    from functools import partial

    from venue.runtime.processes import process

    with process.building_to_last():
        from venue.backoffice.reports.thresholds import Thresholds
        from venue.config import Settings, check_surveillance, load_settings, resolve_directory
        from venue.runtime.primary import Options
        from venue.runtime.processes.turns import timed_loop
        from venue.runtime.server import Server
        from venue.store.database import locate

    folder = resolve_directory(directory)

    def read_settings() -> Settings:
        settings = load_settings(folder).for_partition(partition)
        check_surveillance(settings, Thresholds)
        return settings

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
