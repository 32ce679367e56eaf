"""What belongs to the whole process: logging, signals and the interpreter's settings."""

import asyncio
import gc
import logging
import signal
import sys
import time


def prepare(log_level: int) -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(
        level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s", datefmt="%FT%TZ"
    )
    logging.getLogger("venue").setLevel(log_level)
    # The committing thread needs the interpreter a dozen times a batch, each for a moment.
    sys.setswitchinterval(0.0005)
    # Orders hold no cycles, and a full collection over a day's worth would stall the market.
    gc.set_threshold(5000, 10, 1000)


def stop_on_signals() -> asyncio.Future[None]:
    """Call this after importing QuickFIX, which resets SIGINT."""
    loop = asyncio.get_running_loop()
    stop = loop.create_future()

    def on_signal() -> None:
        if not stop.done():
            stop.set_result(None)

    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, on_signal)
    return stop
