"""A server that is handed its ports, says where it is in JSON, and can start afresh."""

import asyncio
import gc
import json
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from datetime import date

from venue.config import Settings
from venue.errors import VenueError
from venue.runtime.hours import Schedule
from venue.runtime.primary import Options, Reset
from venue.runtime.processes import process
from venue.runtime.processes.backoffice_process import BackOfficeProcess
from venue.runtime.processes.temporary import HOST
from venue.runtime.server import Server
from venue.runtime.simulation import Bookmark
from venue.runtime.temporary.progress import show_progress
from venue.store.database import Location

log = logging.getLogger(__name__)


def as_temporary(settings: Settings, dates: Iterable[date]) -> Settings:
    """On loopback, and with every partition's classes in this one process."""
    for day in dates:
        Schedule.of(settings.market, day)  # A date on which it cannot open is refused now.
    sessions = tuple(session.model_copy(update={"host": HOST}) for session in settings.sessions)
    return replace(settings, sessions=sessions, http_host=HOST, partitions={})


class TemporaryServer(Server):
    def __init__(
        self,
        options: Options,
        location: Location,
        listener: socket.socket,
        backoffice: BackOfficeProcess | None,
    ) -> None:
        assert options.read_settings is not None
        super().__init__(options.read_settings(), options, location, print)
        self._as_started = options
        self._listener = listener
        self._backoffice = backoffice

    def run(self, until_input_ends: bool) -> None:
        async def serve() -> None:
            self._stop, hangup = process.stop_on_signals(), process.reload_on_hangup()
            if until_input_ends:
                threading.Thread(target=_stop_at_end_of_input, daemon=True).start()
            if self._backoffice is not None:
                self._backoffice.keep_informed(self._status)
            await self.serve(self._stop, hangup)

        asyncio.run(serve())

    def _warn_of_risks(self) -> None:
        """Its database does not sync, on purpose."""

    async def _open_ports(
        self, stack: ExitStack, stop: asyncio.Future[None], taking_over: bool
    ) -> list[socket.socket]:
        return [self._listener]

    def _start_afresh(self, reset: Reset) -> None:
        gc.collect()
        self._lease.empty(reset.request_id)
        play = self._as_started.play and replace(self._as_started.play, bookmark=Bookmark())
        self._options = replace(self._as_started, play=play, **reset.changes)
        self._reloaded(reset.settings)

    async def _announce(self) -> None:
        settings, http_url = self._settings, None
        if self._backoffice is not None:
            try:
                await self._backoffice.answering()
            except VenueError as error:
                self._stop.set_exception(error)
                return
            http_url = f"{'https' if settings.tls else 'http'}://{HOST}:{settings.http_port}"
        address = {
            "fix_port": self._listener.getsockname()[1],
            "http_port": settings.http_port,
            "http_url": http_url,
            "database_url": self._location.url,
            "directory": str(settings.directory),
        }
        print(json.dumps(address), flush=True)
        for note in settings.notes:
            log.warning(note)
        if play := self._options.play:
            print(*play.recording.summary(settings.market), sep="\n", file=sys.stderr, flush=True)
            play.announced.set()
            if sys.stderr.isatty():
                await show_progress(self._status)


def _stop_at_end_of_input() -> None:
    while os.read(0, 4096):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
