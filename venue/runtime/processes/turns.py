"""Logs any turn of the event loop that holds up the market, with where its time went.

A turn is all that runs between two looks at the sockets. No message is read during one.
"""

import asyncio
import gc
import logging
import selectors
import time
from collections import defaultdict

log = logging.getLogger(__name__)

SLOW_S = 0.1
#: Anything shorter is not worth naming.
NOTABLE_S = 0.005


class _Turn:
    def __init__(self) -> None:
        #: A start is one long turn, which keeps nobody waiting.
        self.is_watched = False
        self.commands = 0
        self._spent_s: dict[str, float] = defaultdict(float)
        self._began_s = self._began_cpu_s = self._collecting_since_s = 0.0

    def begin(self) -> None:
        self._began_s, self._began_cpu_s = time.monotonic(), time.thread_time()
        self.commands = 0
        self._spent_s.clear()

    def note(self, what: str, since_s: float) -> None:
        if (spent_s := time.monotonic() - since_s) > NOTABLE_S:
            self._spent_s[what] += spent_s

    def end(self) -> None:
        if self.is_watched and (took_s := time.monotonic() - self._began_s) > SLOW_S:
            longest = sorted(self._spent_s.items(), key=lambda each: -each[1])[:3]
            parts = (f"; {what} took {spent_s * 1000:.0f} ms" for what, spent_s in longest)
            log.warning(
                "a turn of the sequencer took %.0f ms, %.0f ms of it on a processor, "
                "and ran %d commands%s",
                took_s * 1000,
                (time.thread_time() - self._began_cpu_s) * 1000,
                self.commands,
                "".join(parts),
            )

    def on_collection(self, phase: str, _: object) -> None:
        if phase == "start":
            self._collecting_since_s = time.monotonic()
        else:
            self.note("collecting garbage", self._collecting_since_s)


#: A process has one sequencer, on one loop.
turn = _Turn()


class _Selector(selectors.DefaultSelector):
    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        turn.end()
        ready = super().select(timeout)
        turn.begin()
        return ready


def timed_loop() -> asyncio.AbstractEventLoop:
    gc.callbacks.append(turn.on_collection)
    return asyncio.SelectorEventLoop(_Selector())
