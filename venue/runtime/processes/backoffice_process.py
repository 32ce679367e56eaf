"""Keeps the back office running beside the venue, in a process of its own, and tells it the
venue's status. It ends when its input does, so not even a killed venue leaves it behind."""

import asyncio
import json
import logging
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict

from venue.config import Settings
from venue.model.status import VenueStatus

log = logging.getLogger(__name__)

_STATUS_S = 0.25
_RESTART_S = 2.0
_START_WAIT_S = 20.0


class BackOfficeProcess:
    def __init__(
        self, settings: Settings, database_url: str, status: VenueStatus, recovering: bool = False
    ) -> None:
        """Its slow imports would take a processor from a venue that is `recovering`, so they then
        wait for a caller. Await `accepting` before any reload, or it would not follow that."""
        self._settings = settings
        self._environment = os.environ | {"VENUE_DATABASE_URL": database_url}
        self._status = status
        self._process = self._start("--when-called") if recovering else self._start()
        self._keeper = asyncio.create_task(self._keep())

    def tell(self) -> None:
        assert self._process.stdin is not None
        # A line this short is written whole or not at all, and a newer one always follows.
        with suppress(OSError):
            os.write(self._process.stdin.fileno(), f"{json.dumps(asdict(self._status))}\n".encode())

    async def accepting(self) -> None:
        """Waits until it takes connections, but lets trading begin without it if it fails to."""
        wildcards = {"0.0.0.0": "127.0.0.1", "::": "::1"}
        host = wildcards.get(self._settings.http_host, self._settings.http_host)
        deadline = asyncio.get_running_loop().time() + _START_WAIT_S
        while self._process.poll() is None and asyncio.get_running_loop().time() < deadline:
            try:
                _, writer = await asyncio.open_connection(host, self._settings.http_port)
            except OSError:
                await asyncio.sleep(0.02)
            else:
                writer.close()
                return
        log.error("the back office has not started")

    def close(self) -> None:
        self._keeper.cancel()
        try:
            self._process.communicate(timeout=3)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self, *flags: str) -> subprocess.Popen[bytes]:
        where = ["--dir", str(self._settings.directory), "--port", str(self._settings.http_port)]
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "venue.backoffice", *where, *flags],
            stdin=subprocess.PIPE,
            env=self._environment,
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
