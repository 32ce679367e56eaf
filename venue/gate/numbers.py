"""Bounds the numbers in session messages, which QuickFIX would take at any size, or wrap."""

from typing import NamedTuple

from venue.gate import limits
from venue.gate.framing import whole_number
from venue.gate.redaction import quoted


class _Number(NamedTuple):
    tag: bytes
    name: str
    lowest: int = 0
    highest: int = limits.SEQUENCE_NUMBER_MAX
    required: bool = True


_NUMBERS = {
    b"A": (
        _Number(b"108", "HeartBtInt", highest=limits.HEARTBEAT_S_MAX),
        _Number(b"34", "MsgSeqNum", lowest=1),
        _Number(b"789", "NextExpectedMsgSeqNum", required=False),
    ),
    b"2": (_Number(b"7", "BeginSeqNo"), _Number(b"16", "EndSeqNo")),
    b"4": (_Number(b"36", "NewSeqNo"),),
}


class BadField(NamedTuple):
    #: 0 if no tag is to blame.
    tag: int
    #: The SessionRejectReason, if the session's version has one for it.
    reason: int | None
    text: str


def with_open_end(values: dict[bytes, bytes]) -> dict[bytes, bytes]:
    """Some engines ask for everything with the largest EndSeqNo that they can write."""
    end = values.get(b"16", b"")
    return values | {b"16": b"0"} if end.isdigit() and whole_number(end) is None else values


def bad_number(values: dict[bytes, bytes]) -> BadField | None:
    """The first number of a session message that cannot be used."""
    for tag, name, lowest, highest, required in _NUMBERS.get(values.get(b"35", b""), ()):
        value, label = with_open_end(values).get(tag), f"{name} ({tag.decode()})"
        if value is None:
            if required:
                return BadField(int(tag), 1, f"{label} is required")
        elif (number := whole_number(value)) is None or not lowest <= number <= highest:
            reason = 4 if not value else 5 if value.removeprefix(b"-").isdigit() else 6
            text = f"{label} must be a whole number from {lowest} to {highest}, not {quoted(value)}"
            return BadField(int(tag), reason, text)
    return None
