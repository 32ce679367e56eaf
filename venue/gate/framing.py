"""Bytes to whole FIX messages, and back. No I/O."""

import re
import zlib
from collections.abc import Iterator

from venue.gate.limits import MESSAGE_BYTES_MAX, SEQUENCE_NUMBER_MAX
from venue.model.wire import split

ADMIN_TYPES = frozenset((b"0", b"1", b"2", b"3", b"4", b"5", b"A"))
_START = re.compile(rb"8=FIXT?\.[0-9]\.[0-9]\x019=([0-9]{1,18})\x01")
_START_BYTES_MAX = 32
_TRAILER_BYTES = 7
_GARBLED_KEPT_MAX = 16
_DIGITS_MAX = len(str(SEQUENCE_NUMBER_MAX))
#: By the sum of a message's bytes, modulo 256.
_TRAILERS = [b"10=%03d\x01" % total for total in range(256)]
#: Adler-32's low half is the sum of the bytes, and far quicker, while that is under 65,521.
_ADLER_BYTES_MAX = 65_520 // 127
_CHECKSUMS = {b"\x01" + trailer: total for total, trailer in enumerate(_TRAILERS)}


class Framer:
    """Splits a stream into messages. What is garbled is skipped, as FIX prescribes: the gap in
    sequence numbers then has it sent again."""

    def __init__(self) -> None:
        self.unread = b""
        #: Bytes skipped since the last sound message.
        self.skipped = 0
        #: The message at the start of `unread` is over the limit. Nothing more is read.
        self.oversize = False
        #: What the last feed skipped that began as a message, after how many sound ones.
        self.garbled: list[tuple[int, bytes]] = []

    def feed(self, data: bytes | memoryview) -> list[bytes]:
        if self.oversize:
            return []
        buffer = self.unread + data
        messages: list[bytes] = []
        self.garbled.clear()
        at = 0
        while True:
            start = _START.search(buffer, at)
            first = start.start() if start else max(at, len(buffer) - _START_BYTES_MAX)
            self.skipped += first - at
            at = first
            if start is None:
                break
            body_end = start.end() + int(start[1])
            end = body_end + _TRAILER_BYTES
            if end - at > MESSAGE_BYTES_MAX:
                self.oversize = True
                break
            if end > len(buffer):
                break
            trailer = buffer[body_end - 1 : end]
            if trailer in _CHECKSUMS and _CHECKSUMS[trailer] == checksum(buffer[at:body_end]):
                messages.append(buffer[at:end])
                self.skipped = 0
                at = end
            else:
                if len(self.garbled) < _GARBLED_KEPT_MAX:
                    following = _START.search(buffer, start.end())
                    piece = buffer[at : following.start() if following else None]
                    self.garbled.append((len(messages), piece))
                self.skipped += start.end() - at
                at = start.end()
        self.unread = buffer[at:]
        return messages


def frame(begin_string: bytes, fields: bytes) -> bytes:
    """Adds BeginString, BodyLength and CheckSum to fields that begin with MsgType."""
    message = b"8=%b\x019=%d\x01%b" % (begin_string, len(fields), fields)
    return message + _TRAILERS[checksum(message)]


def whole_messages(framed: bytes) -> Iterator[bytes]:
    """Splits what the venue itself has framed."""
    at = 0
    while start := _START.match(framed, at):
        at = start.end() + int(start[1]) + _TRAILER_BYTES
        yield framed[start.start() : at]


def checksum(message: bytes) -> int:
    if len(message) <= _ADLER_BYTES_MAX and message.isascii():
        return zlib.adler32(message, 0) & 0xFF
    return sum(message) & 0xFF


def first_values(message: bytes) -> dict[bytes, bytes]:
    """The first value of each tag."""
    return dict(reversed(split(message)))


def whole_number(value: bytes | None) -> int | None:
    """A field's value, if it is digits that QuickFIX can hold."""
    if not (value and value.isdigit()):
        return None
    digits = value.lstrip(b"0") or b"0"
    return int(digits) if len(digits) <= _DIGITS_MAX else None
