"""Keeps the back office running beside the venue, in a process of its own, and tells it the
venue's status. It ends when its input does, so not even a killed venue leaves it behind."""

import asyncio
import json
import logging
import os
import socket
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from pathlib import Path

from venue.errors import VenueError
from venue.model.status import VenueStatus

log = logging.getLogger(__name__)

_STATUS_S = 0.25
_RESTART_S = 2.0
_START_WAIT_S = 20.0


class BackOfficeProcess:
    def __init__(
        self,
        directory: Path | None,
        database_url: str,
        port: int | socket.socket,
        recovering: bool = False,
        first_date: date | None = None,
    ) -> None:
        """Its slow imports would take a processor from a venue that is `recovering`, so they then
        wait for a caller. Await `accepting` before any reload, or it would not follow that."""
        self._handed = [] if isinstance(port, int) else [port.fileno()]
        where = f"--socket={self._handed[0]}" if self._handed else f"--port={port}"
        self._arguments = [where, *([f"--dir={directory}"] if directory else [])]
        self._arguments += [f"--date={first_date}"] if first_date else []
        self._environment = os.environ | {"VENUE_DATABASE_URL": database_url}
        self._process = self._start("--when-called") if recovering else self._start()
        self._keeper: asyncio.Task[None] | None = None

    def keep_informed(self, status: VenueStatus) -> None:
        self._status = status
        self._keeper = asyncio.create_task(self._keep())

    def tell(self) -> None:
        assert self._process.stdin is not None
        # A line this short is written whole or not at all, and a newer one always follows.
        with suppress(OSError):
            os.write(self._process.stdin.fileno(), f"{json.dumps(asdict(self._status))}\n".encode())

    async def accepting(self, host: str, port: int) -> None:
        """Waits until it takes connections, but lets trading begin without it if it fails to."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        deadline = asyncio.get_running_loop().time() + _START_WAIT_S
        while self._process.poll() is None and asyncio.get_running_loop().time() < deadline:
            try:
                _, writer = await asyncio.open_connection(host, port)
            except OSError:
                await asyncio.sleep(0.02)
            else:
                writer.close()
                return
        log.error("the back office has not started")

    async def answering(self) -> None:
        """Waits until one that was handed its socket says that it serves the latest status."""
        assert self._process.stdout is not None
        self.tell()
        if not await asyncio.to_thread(self._process.stdout.readline):
            raise VenueError("the back office did not start")

    def close(self) -> None:
        if self._keeper is None:
            self._process.kill()
        else:
            self._keeper.cancel()
        try:
            self._process.communicate(timeout=3)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self, *flags: str) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "venue.backoffice", *self._arguments, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE if self._handed else None,
            env=self._environment,
            pass_fds=self._handed,
            process_group=0,
        )
        assert process.stdin is not None
        os.set_blocking(process.stdin.fileno(), False)
        return process

    async def _keep(self) -> None:
        while True:
            self.tell()
            await asyncio.sleep(_STATUS_S)
            if self._process.poll() is not None:
                log.error("the back office ended with code %s", self._process.returncode)
                await asyncio.sleep(_RESTART_S)
                self._process.communicate()
                self._process = self._start()
