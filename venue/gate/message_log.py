"""What has crossed a session's connections since it was last stored.

An order pays almost nothing for it: a whole read or write is kept as it is, and only what is still
here when it is stored is split and masked.
"""

import time
from collections import deque
from collections.abc import Iterator

from venue.gate import limits
from venue.gate.framing import whole_messages
from venue.gate.redaction import without_secrets
from venue.store.formats.session_messages import Direction, Logged

#: Its time, direction, messages, note and size in bytes.
_Run = tuple[int, Direction, list[bytes] | bytes, str, int]


class MessageLog:
    def __init__(self) -> None:
        self._runs: deque[_Run] = deque()
        self._size_bytes = 0
        self._overflowed = False

    def __bool__(self) -> bool:
        return bool(self._runs)

    def received(self, messages: list[bytes], note: str = "") -> None:
        self._add("in", messages, note, sum(map(len, messages)))

    def sent(self, messages: bytes, note: str = "") -> None:
        self._add("out", messages, note, len(messages))

    def event(self, note: str) -> None:
        self._add("event", [b""], note, len(note))

    def take(self) -> Iterator[Logged]:
        runs, overflowed = self._runs, self._overflowed
        self._runs, self._size_bytes, self._overflowed = deque(), 0, False
        return _entries(runs, overflowed)

    def _add(self, direction: Direction, run: list[bytes] | bytes, note: str, size: int) -> None:
        self._runs.append((time.time_ns(), direction, run, note, size))
        self._size_bytes += size
        while self._size_bytes > limits.LOG_WAITING_BYTES_MAX and len(self._runs) > 1:
            self._size_bytes -= self._runs.popleft()[-1]
            self._overflowed = True


def _entries(runs: deque[_Run], overflowed: bool) -> Iterator[Logged]:
    if overflowed:
        yield Logged(runs[0][0], "event", b"", "messages came too fast to keep them all")
    for time_ns, direction, run, note, _ in runs:
        for message in whole_messages(run) if isinstance(run, bytes) else run:
            shown = without_secrets(message) if direction == "in" else message
            yield Logged(time_ns, direction, shown, note)
