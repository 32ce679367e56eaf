"""FIX messages as they go over a socket or stand in a log, right or wrong."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from venue.files.fix_log import Pair, fields_of, message_fields, messages_in_line
from venue.model.text import from_wire, printable, to_wire
from venue.model.wire import SOH

#: The types of what an inbox holds besides messages.
DISCONNECT = "disconnect"
FAULT = "fault"

MESSAGE_BYTES_MAX = 1 << 20
SESSION_TYPES = frozenset("012345A")
#: The desks, locations and third parties that a message is from or for.
ENVELOPE_TAGS = frozenset({50, 57, 115, 116, 128, 129, 142, 143, 144, 145})
HEADER_TAGS = ENVELOPE_TAGS | {8, 9, 10, 34, 35, 43, 49, 52, 56, 97, 122, 1128}
SECRET_TAGS = frozenset({96, 554, 925})

_TRAILER = re.compile(rb"\x0110=[^\x01]{0,8}\x01")
_LENGTH = re.compile(rb"8=[^\x01]+\x019=([0-9]{1,9})\x01")


@dataclass(frozen=True, eq=False)
class Message:
    pairs: tuple[Pair, ...]

    @classmethod
    def parse(cls, data: bytes) -> "Message":
        return cls(tuple(fields_of(from_wire(data))))

    @classmethod
    def event(cls, kind: str, text: str) -> "Message":
        return cls(((35, kind), (58, text)))

    @property
    def type(self) -> str:
        return self.get(35) or ""

    def get(self, tag: int) -> str | None:
        return next((value for number, value in self.pairs if number == tag), None)

    def number(self, tag: int) -> int:
        value = self.get(tag) or ""
        return int(value) if value.isascii() and value.isdigit() and len(value) < 19 else 0

    def masked(self) -> "Message":
        return Message(
            tuple((tag, "***" if tag in SECRET_TAGS else value) for tag, value in self.pairs)
        )

    def __str__(self) -> str:
        if self.type in (DISCONNECT, FAULT):
            return printable(self.get(58) or "")
        return "".join(f"{tag}={printable(value)}|" for tag, value in self.masked().pairs)


def timestamp(later: timedelta = timedelta()) -> str:
    return (datetime.now(UTC) + later).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def encode(pairs: Iterable[Pair]) -> bytes:
    """Frames a message. A BodyLength or CheckSum among the pairs is sent in place of the truth."""
    fields = list(pairs)
    given = dict(fields)
    body = to_wire("".join(f"{tag}={value}{SOH}" for tag, value in fields if tag not in (8, 9, 10)))
    data = to_wire(f"8={given.get(8, '')}{SOH}9={given.get(9, len(body))}{SOH}") + body
    return data + to_wire(f"10={given.get(10, f'{sum(data) % 256:03d}')}{SOH}")


def take_frames(buffer: bytearray) -> Iterator[bytes]:
    """Removes whole messages. They end at a CheckSum, so that a wrong length can be reported."""
    while trailer := _TRAILER.search(buffer):
        frame = bytes(buffer[: trailer.end()])
        del buffer[: len(frame)]
        yield frame


def framing_fault(frame: bytes) -> str | None:
    head = _LENGTH.match(frame)
    if head is None:
        return "it does not begin with BeginString (8) and BodyLength (9)"
    if not (end := frame.rfind(b"\x0110=") + 1):
        return "it does not end with CheckSum (10)"
    if int(head[1]) != end - head.end():
        return f"BodyLength (9) is {int(head[1])}, but the body has {end - head.end()} bytes"
    stated, actual = from_wire(frame[end + 3 : -1]), f"{sum(frame[:end]) % 256:03d}"
    return None if stated == actual else f"CheckSum (10) is {stated}, but should be {actual}"


def pasted(line: str) -> list[Message]:
    """The messages in a line of a script or a log, whatever stands around them."""
    return [Message(pairs) for pairs in messages_in_line(line)]


def split(text: str) -> Message:
    return Message(message_fields(text))
