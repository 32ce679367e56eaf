"""`venue serve --temporary`. Its database and its back office start while it is still importing."""

import logging
import os
import shutil
import socket
from collections.abc import Callable
from contextlib import ExitStack, closing
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from venue.runtime.processes import process
from venue.runtime.processes.backoffice_process import BackOfficeProcess
from venue.runtime.processes.temporary import HOST, without_other_venues
from venue.store.postgres.disposable import DisposableServer

if TYPE_CHECKING:
    from venue.config import Settings


def serve(
    directory: Path | None,
    load: "Callable[[Path, date | None], Settings]",
    *,
    simulate: bool,
    seed: int,
    first_date: date | None,
    play: Path | None,
    speed: Decimal,
    has_http: bool,
    copies_settings: bool,
    until_input_ends: bool,
) -> None:
    with ExitStack() as stack:
        database = stack.enter_context(DisposableServer())
        # Held from now on, so that no venue beside this one can take the same ports.
        fix = stack.enter_context(socket.create_server((HOST, 0), backlog=512))
        http = stack.enter_context(socket.create_server((HOST, 0))) if has_http else None
        ports = {"VENUE_FIX_PORT": _port(fix), "VENUE_HTTP_PORT": _port(http)}
        environment = without_other_venues(os.environ) | ports
        os.environ.clear()
        os.environ.update(environment)
        folder = database.folder / "settings" if copies_settings else directory
        recording, dates = None, [first_date] if first_date else []
        if play is not None:
            from venue.sim import Recording

            recording = Recording(play, first_date)
            dates, first_date = recording.days, recording.days[0]
        backoffice = None
        if http is not None:
            backoffice = BackOfficeProcess(folder, database.url, http, first_date=first_date)
            stack.enter_context(closing(backoffice))

        with process.building_to_last():
            from venue.config import FILE_NAMES, resolve_directory, settings_file
            from venue.runtime.primary import Options
            from venue.runtime.simulation import Play
            from venue.runtime.temporary.server import TemporaryServer, as_temporary
            from venue.store.database import Location

            source = resolve_directory(directory)
            if folder is not None and copies_settings:
                folder.mkdir()
                for file in filter(Path.exists, (settings_file(source, it) for it in FILE_NAMES)):
                    shutil.copyfile(file, folder / file.name)
                source = folder
            options = Options(
                simulate or recording is not None,
                seed,
                read_settings=lambda: as_temporary(load(source, first_date), dates),
                first_date=first_date,
                is_temporary=True,
                play=Play(recording, speed) if recording else None,
            )
            server = TemporaryServer(options, Location(database.url), fix, backoffice)
            # For the migrations, while the database is still being made.
            import alembic.command  # noqa: F401

        process.prepare(logging.WARNING)
        database.wait_until_ready()
        server.run(until_input_ends)


def _port(listener: socket.socket | None) -> str:
    return str(listener.getsockname()[1] if listener else 0)
