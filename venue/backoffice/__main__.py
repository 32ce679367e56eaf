"""The back office's process, which `venue serve` starts. It lives until its input ends."""

import argparse
import errno
import gc
import os
import select
import signal
import socket
import sys
import threading
import time
from datetime import date
from pathlib import Path
from types import ModuleType

from venue.backoffice import warm
from venue.backoffice.status_feed import StatusFeed
from venue.collector import collect_seldom
from venue.config import load_settings, resolve_directory
from venue.errors import VenueError

_RETRY_S = 0.25
_FIRST_WORD_S = 0.005


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m venue.backoffice", description=__doc__)
    parser.add_argument("--dir", type=Path, help="the folder of settings")
    parser.add_argument("--port", type=int, help="by default, http_port of venue.toml")
    parser.add_argument(
        "--when-called", action="store_true", help="only listen, until the first caller comes"
    )
    parser.add_argument("--socket", type=int, help="a listening socket, in place of the port")
    parser.add_argument("--date", type=date.fromisoformat, help="list the series as of this day")
    arguments = parser.parse_args()
    # Ctrl-C reaches the whole process group, and it is the venue that decides when to stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    feed, ended = StatusFeed(), threading.Event()
    threading.Thread(target=_follow, args=(feed, ended), daemon=True).start()
    if arguments.socket is not None:
        _serve_temporary_venue(arguments, feed, ended)
        return
    settings = load_settings(resolve_directory(arguments.dir))
    listener = _listen(settings.http_host, arguments.port or settings.http_port, ended)
    if listener is not None:
        while arguments.when_called and not select.select([listener], [], [], _RETRY_S)[0]:
            if ended.is_set():
                return
        # Imported only now: the venue is ready once we listen, and callers wait in the backlog.
        server = _server()
        warm.offer(settings.directory)
        server.serve(settings, feed, listener, ended)


def _serve_temporary_venue(
    arguments: argparse.Namespace, feed: StatusFeed, ended: threading.Event
) -> None:
    """It is started first, so the settings may be read only once the venue has spoken."""
    server = _server()
    while feed.status is None or feed.status.role != "primary":
        if ended.wait(_FIRST_WORD_S):
            return
    settings = load_settings(resolve_directory(arguments.dir), arguments.date)
    listener = socket.socket(fileno=arguments.socket)
    server.serve(settings, feed, listener, ended, arguments.date, lambda: print(flush=True))


def _server() -> ModuleType:
    # Collecting would only walk through the modules again and again.
    gc.disable()
    from venue.backoffice.web import server

    gc.freeze()
    collect_seldom()
    gc.enable()
    return server


def _follow(feed: StatusFeed, ended: threading.Event) -> None:
    # Not sys.stdin, whose lock a thread still reading would hold against the interpreter's exit.
    with open(os.dup(0), "rb") as lines:
        feed.follow(lines)
    ended.set()


def _listen(host: str, port: int, ended: threading.Event) -> socket.socket | None:
    """Waits for the port, which on a standby's machine the primary may hold."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    while not ended.is_set():
        try:
            return socket.create_server((host, port), family=family)
        except (OSError, OverflowError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise VenueError(f"cannot listen on {host} port {port}: {error}") from None
        time.sleep(_RETRY_S)
    return None


if __name__ == "__main__":
    try:
        main()
    except VenueError as error:
        sys.exit(f"error: back office: {error}")
