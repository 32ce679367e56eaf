"""The process behind `TemporaryVenue`. A line of input starts it afresh; end of input ends it."""

import asyncio
import gc
import logging
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from venue.config import load_settings
from venue.errors import VenueError
from venue.runtime.primary import Options
from venue.runtime.processes import process
from venue.runtime.server import Server
from venue.store.database import locate, open_connection
from venue.store.tables import metadata


async def serve(directory: Path, options: Options) -> None:
    loop = asyncio.get_running_loop()
    ending = process.stop_on_signals()
    again = asyncio.Event()

    def on_input() -> None:
        if os.read(0, 64):
            again.set()
        else:
            loop.remove_reader(0)
            with suppress(asyncio.InvalidStateError):
                ending.set_result(None)

    loop.add_reader(0, on_input)
    with locate(directory) as location:
        while not ending.done():
            server = Server(load_settings(directory), options, location, partial(print, flush=True))
            serving = asyncio.create_task(server.serve(ending))
            asked = asyncio.create_task(again.wait())
            await asyncio.wait([serving, asked], return_when=asyncio.FIRST_COMPLETED)
            if serving.done():
                return serving.result()
            serving.cancel()
            await asyncio.wait([serving])
            again.clear()
            gc.unfreeze()
            with open_connection(location.url) as connection:
                connection.execute(";".join(f"DELETE FROM {name}" for name in metadata.tables))
    return None


if __name__ == "__main__":
    process.prepare(logging.WARNING)
    try:
        asyncio.run(serve(Path(sys.argv[1]), Options(simulate="--simulate" in sys.argv)))
    except VenueError as error:
        sys.exit(str(error))
