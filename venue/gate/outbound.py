"""A session's own messages, as QuickFIX words them and as the venue numbers and sends them."""

from typing import NamedTuple

from venue.gate.output import Chunk, Item, Output
from venue.gate.pending import Pending
from venue.gate.stream import Resend, Stream, now
from venue.model.wire import split

_QUICKFIX_HEADER = frozenset(("8", "9", "10", "34", "35", "49", "52", "56"))


class Draft(NamedTuple):
    """A message of QuickFIX's, less the header that the stream writes."""

    msg_type: str
    values: dict[str, str]
    body: str

    @classmethod
    def of(cls, message: str) -> "Draft":
        fields = split(message)
        values = dict(fields)
        body = "".join(
            f"{tag}={value}\x01" for tag, value in fields if value and tag not in _QUICKFIX_HEADER
        )
        return cls(values["35"], values, body)


class Outbound:
    def __init__(self, stream: Stream, pending: Pending) -> None:
        #: That of the session's connection, while it has one.
        self.output: Output | None = None
        self._stream = stream
        self._pending = pending

    def stage(self, item: Item | None = None) -> None:
        self._pending.stage(self.output, item)

    def resend(self, gap_fill: Draft, envelope: str) -> None:
        """Having no store, QuickFIX would fill the whole gap. We have one."""
        marks = self._stream.marks
        first = marks.base + max(1, int(gap_fill.values["34"]))
        last = min(marks.base + int(gap_fill.values["36"]) - 1, marks.position)
        self.stage(Resend(first, last, marks.base, requested=True, envelope=envelope))

    def restart(self, logon_body: str, connected: bool, envelope: str) -> None:
        """Sends a Logon as number 1, and then any reports that were not delivered."""
        self.stage()
        logon, missed = self._stream.restart(logon_body, connected)
        self.stage(Chunk(logon, self._stream.marks.base + 1))
        self.stage(missed and missed._replace(envelope=envelope))

    def renumber(self, number: int, envelope: str) -> None:
        """A client that is connected is sent a Heartbeat, so that it notices at once."""
        self.stage()
        stream, output = self._stream, self.output
        if output is not None and number < stream.next_number:
            # The client will throw away what is numbered too low.
            output.withhold(stream.marks.position + 1)
        stream.renumber(number, connected=output is not None)
        if output is not None:
            self._pending.add("0", envelope, now(), durable=False, connected=True)

    def logout(self, body: str) -> None:
        self._pending.add("5", body, now(), durable=False, connected=True)
