"""`venue serve --temporary` in a subprocess, which ends when this process does."""

import json
import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from venue.bundled_files import bundled
from venue.errors import VenueError

if TYPE_CHECKING:
    from sqlalchemy import Engine

HOST = "127.0.0.1"
_STOP_WAIT_S = 20
_OF_ANOTHER_VENUE = ("VENUE_DATABASE_URL", "VENUE_REPLICA_URL", "VENUE_FIX_PORT", "VENUE_HTTP_PORT")


def free_port() -> int:
    """It is left in TIME_WAIT, so the system gives it to nobody else before the caller listens."""
    with (
        socket.create_server((HOST, 0)) as probe,
        socket.create_connection(probe.getsockname()),
    ):
        probe.accept()[0].close()
        return int(probe.getsockname()[1])


def without_other_venues(environment: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in environment.items() if name not in _OF_ANOTHER_VENUE}


class TemporaryVenue:
    """Runs the settings in `directory`, or else a copy of the sandbox's. Either way they are then
    in `self.directory`, where a reset or a reload reads them again."""

    host = HOST
    port: int
    #: 0, and no URL, without a back office.
    http_port: int
    http_url: str
    database_url: str
    directory: Path

    def __init__(
        self,
        directory: Path | None = None,
        *,
        simulate: bool = False,
        seed: int = 1,
        first_date: date | None = None,
        play: Path | None = None,
        speed: str | None = None,
        backoffice: bool = False,
        shows_log: bool = False,
    ) -> None:
        self._arguments = [f"--dir={directory or bundled('sessions.cfg').parent}", f"--seed={seed}"]
        flags = {
            "--copy-settings": directory is None,
            "--simulate": simulate,
            f"--date={first_date}": first_date,
            f"--play={play}": play,
            f"--speed={speed}": speed,
            "--no-http": not backoffice,
        }
        self._arguments += filter(flags.get, flags)
        self._shows_log = shows_log
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        command = [sys.executable, "-P", "-m", "venue", "serve", "--temporary", "--until-eof"]
        with self._stack:
            self._log = self._stack.enter_context(tempfile.TemporaryFile())
            self.process = subprocess.Popen(
                [*command, *self._arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if self._shows_log else self._log,
                process_group=0,
            )
            self._stack.callback(self._stop)
            self._learn_address()
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @cached_property
    def database(self) -> "Engine":
        from venue.store.database import connect

        database = connect(self.database_url)
        self._stack.callback(database.dispose)
        return database

    def reset(self, **arguments: object) -> None:
        """Drops every connection, empties the database, and reads the settings again."""
        from venue.operations.asking import insist

        insist(self.database, "tests", "reset", arguments)

    def log(self) -> str:
        """What the venue has logged so far."""
        number = self._log.fileno()
        return os.pread(number, os.fstat(number).st_size, 0).decode(errors="replace")

    def _learn_address(self) -> None:
        assert self.process.stdout is not None
        if not (line := self.process.stdout.readline()):
            self.process.wait()
            why = self.log().strip().removeprefix("error: ")[-2000:]
            raise VenueError(f"the temporary venue did not start{why and ': '}{why}")
        address = json.loads(line)
        self.port, self.http_port = address["fix_port"], address["http_port"]
        self.http_url, self.database_url = address["http_url"] or "", address["database_url"]
        self.directory = Path(address["directory"])

    def _stop(self) -> None:
        try:
            self.process.communicate(timeout=_STOP_WAIT_S)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.communicate()
