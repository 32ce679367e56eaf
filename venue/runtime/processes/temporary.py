"""A real venue in a subprocess, on free ports, that leaves nothing behind."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from venue.bundled_files import bundled
from venue.config import FILE_NAMES
from venue.errors import VenueError
from venue.store.postgres.embedded import EmbeddedServer

_STOP_WAIT_S = 20


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class TemporaryVenue:
    """Runs on a copy of `directory`'s settings, or the sandbox's, with every session on `port`.

    Without a `database_url` it has a PostgreSQL of its own, whatever VENUE_DATABASE_URL says.
    """

    host = "127.0.0.1"
    directory: Path
    database_url: str
    _process: subprocess.Popen[str]

    def __init__(
        self,
        directory: Path | None = None,
        *,
        simulate: bool = False,
        database_url: str | None = None,
        backoffice: bool = False,
        port: int | None = None,
    ) -> None:
        self._source = directory or bundled("sessions.cfg").parent
        self._simulate = simulate
        self._given_url = database_url
        self._stack = ExitStack()
        self.port = port or free_port()
        self.http_port = free_port() if backoffice else 0

    def __enter__(self) -> Self:
        with self._stack:
            folder = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="venue-"))
            self.directory = Path(folder)
            for name in FILE_NAMES:
                if (self._source / name).exists():
                    shutil.copyfile(self._source / name, self.directory / name)
            self._start()
            self._stack = self._stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def reset(self) -> None:
        """Drops every connection, empties the database, and reads the settings again."""
        assert self._process.stdin is not None
        self._process.stdin.write("reset\n")
        self._process.stdin.flush()
        self._wait_until_ready()

    def log(self) -> str:
        """What the venue has logged so far."""
        return (self.directory / "venue.log").read_text(errors="replace")

    def _start(self) -> None:
        environment = {key: value for key, value in os.environ.items() if key[:6] != "VENUE_"}
        environment |= {"VENUE_FIX_PORT": str(self.port), "VENUE_HTTP_PORT": str(self.http_port)}
        if self._given_url:
            environment["VENUE_DATABASE_URL"] = self._given_url
        self.database_url = self._given_url or EmbeddedServer(self.directory / "data").url
        arguments = [str(self.directory), *(["--simulate"] if self._simulate else [])]
        with (self.directory / "venue.log").open("w") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "venue.runtime.processes.resettable", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=environment,
                process_group=0,
            )
        self._stack.callback(self._stop)
        self._wait_until_ready()

    def _wait_until_ready(self) -> None:
        assert self._process.stdout is not None
        if not any(line.startswith("ready") for line in iter(self._process.stdout.readline, "")):
            raise VenueError(f"the throw-away venue did not start: {self.log().strip()[-2000:]}")

    def _stop(self) -> None:
        try:
            self._process.communicate(timeout=_STOP_WAIT_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.communicate()
