"""A folder with a PostgreSQL in it, which lasts only as long as the process that asked for it.

A killed process cannot clear up after itself, so a keeper does: this module, run as a program. It
makes the server, and takes everything away when its input ends.
"""

import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Self

from venue.errors import VenueError
from venue.store.postgres.embedded import EmbeddedServer

_READY = "ready\n"


class DisposableServer:
    """Entering only begins the work, so that the caller can do its own meanwhile."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.gettempdir()).resolve() / f"venue-{secrets.token_hex(8)}"
        self.url = EmbeddedServer(self.folder).url

    def __enter__(self) -> Self:
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.folder.mkdir(mode=0o700, exist_ok=True)
        return self

    def __exit__(self, *_: object) -> None:
        self._keeper.communicate()

    def wait_until_ready(self) -> None:
        assert self._keeper.stdout is not None
        if (said := self._keeper.stdout.readline()) != _READY:
            raise VenueError(said.strip() or "the temporary database did not start")


def _keep(folder: Path) -> None:
    # As an orphan, it is spared by whoever kills the venue with all its descendants.
    if os.fork():
        os._exit(0)
    signal.signal(signal.SIGTERM, lambda *_: None)
    server = EmbeddedServer(folder, is_durable=False)
    try:
        with server:
            _say(_READY)
            sys.stdin.read()
    except VenueError as error:
        _say(f"{' '.join(str(error).splitlines())}\n")
        sys.stdin.read()
    finally:
        for made in (folder, server.sockets):
            shutil.rmtree(made, ignore_errors=True)


def _say(line: str) -> None:
    with suppress(BrokenPipeError):
        os.write(sys.stdout.fileno(), line.encode())


if __name__ == "__main__":
    _keep(Path(sys.argv[1]))
