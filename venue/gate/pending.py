"""What a session has yet to commit and send."""

from typing import NamedTuple

from venue.gate.output import Chunk, Item, Output
from venue.gate.stream import Stream

#: What a header, or a resend or a close, counts for against the limit on uncommitted output.
_HEADER_BYTES = 100
_ITEM_BYTES = 1024


class Taken(NamedTuple):
    #: The reports to store, each with its position, and the base that they were numbered from.
    reports: list[tuple[int, bytes]]
    base: int
    #: What to release once they are stored.
    output: list[tuple[Output, Item]]


class Pending:
    def __init__(self, stream: Stream) -> None:
        self.size_bytes = 0
        self._stream = stream
        self._marks = stream.marks
        self._unframed: list[tuple[int, str, str, str, bool, bool]] = []
        self._reports: list[tuple[int, bytes]] = []
        self._base = 0
        self._output: list[tuple[Output, Item]] = []

    def add(self, msg_type: str, body: str, sent_at: str, durable: bool, connected: bool) -> None:
        """Numbers a message. It is framed later, with the rest."""
        marks = self._marks
        position = marks.position = marks.position + 1
        self._unframed.append((position, msg_type, body, sent_at, durable, connected))
        self.size_bytes += _HEADER_BYTES + len(body)
        if durable:
            marks.last_report = position
            if not connected:
                marks.hold(position)

    def stage(self, output: Output | None, item: Item | None = None) -> None:
        """Gives a connection the messages so far, and then the item. Do so before a reset."""
        base, frame, unsent = self._marks.base, self._stream.frame, []
        if not self._reports:
            self._base = base
        for position, msg_type, body, sent_at, durable, connected in self._unframed:
            message = frame(msg_type, position - base, sent_at, body)
            if durable:
                self._reports.append((position, message))
            if connected:
                unsent.append(message)
        self._unframed.clear()
        if output is not None and unsent:
            self._output.append((output, Chunk(b"".join(unsent), self._marks.position)))
        if output is not None and item is not None:
            self._output.append((output, item))
            self.size_bytes += _ITEM_BYTES

    def take(self) -> Taken:
        taken = Taken(self._reports, self._base, self._output)
        self._reports, self._output, self.size_bytes = [], [], 0
        return taken
