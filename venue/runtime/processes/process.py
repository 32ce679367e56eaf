"""What belongs to the whole process: logging, signals and the interpreter's settings."""

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

#: Small collections are short. Orders hold no cycles, and a full collection over a day's worth
#: would stall the market.
GC_THRESHOLDS = (10_000, 0, 2500)
#: A database that has frozen can hold up a clean stop for ever.
STOP_S_MAX = 30.0
#: Some supervisors send their signal twice, to the process and to its group.
_SAME_SIGNAL_S = 1.0


def prepare(log_level: int) -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(
        level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s", datefmt="%FT%TZ"
    )
    logging.getLogger("venue").setLevel(log_level)
    # The committing thread needs the interpreter twice a batch, and reports wait meanwhile.
    sys.setswitchinterval(0.0005)
    gc.set_threshold(*GC_THRESHOLDS)


@contextmanager
def building_to_last() -> Iterator[None]:
    """Keeps what is made here out of the collector's way, now and later: it would find nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def stop_on_signals() -> asyncio.Future[None]:
    """Call this after importing QuickFIX, which resets SIGINT."""
    loop = asyncio.get_running_loop()
    stop = loop.create_future()

    asked_at_s: float | None = None

    def begin_to_stop() -> None:
        if not stop.done():
            stop.set_result(None)

    # Not the loop's own kind of handler, which would never run if the loop were stuck.
    def on_signal(*_: object) -> None:
        nonlocal asked_at_s
        if asked_at_s is None:
            asked_at_s = time.monotonic()
            deadline = threading.Timer(STOP_S_MAX, _exit_at_once)
            deadline.daemon = True
            deadline.start()
            if not loop.is_closed():
                loop.call_soon_threadsafe(begin_to_stop)
        elif time.monotonic() - asked_at_s > _SAME_SIGNAL_S:
            _exit_at_once()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, on_signal)
    return stop


def reload_on_hangup() -> asyncio.Event:
    """SIGHUP sets the event, unless it says that the terminal has gone: then the venue stops."""
    asked = asyncio.Event()
    is_detached = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    terminals = [] if is_detached else [number for number in (0, 1, 2) if os.isatty(number)]

    def on_hangup() -> None:
        if all(map(os.isatty, terminals)):
            asked.set()
        else:
            signal.raise_signal(signal.SIGTERM)

    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, on_hangup)
    return asked


def _exit_at_once() -> None:
    os.write(
        sys.stderr.fileno(),
        b"error: stopped without waiting for the database. Nothing uncommitted was reported, "
        b"and the next start recovers as from a crash\n",
    )
    os._exit(1)
