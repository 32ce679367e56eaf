"""Faults that an operator has ordered for a session, to test the engine behind it.

They touch only the wire. Every message is numbered and stored as it would have been. None
strikes a message that is being resent, so that recovery always ends.
"""

from dataclasses import dataclass
from enum import StrEnum, auto

from venue.gate.framing import ADMIN_TYPES, first_values

_NEW_ORDERS = frozenset((b"D", b"AB", b"s", b"E"))


class Kind(StrEnum):
    DROP = auto()
    DUPLICATE = auto()
    GARBLE = auto()
    DELAY = auto()
    REJECT = auto()


@dataclass(slots=True)
class Fault:
    kind: Kind
    #: How many messages it has yet to strike.
    count: int
    #: With none, a new order on its way in, or any application message on its way out.
    msg_type: bytes | None = None
    delay_s: float = 0.0


class Faults:
    """They wait in the order given, and outlast a connection. A message meets one at most."""

    def __init__(self) -> None:
        self.inbound: list[Fault] = []
        self.outbound: list[Fault] = []

    def add(self, fault: Fault) -> None:
        (self.inbound if fault.kind is Kind.REJECT else self.outbound).append(fault)

    def clear(self) -> None:
        self.inbound.clear()
        self.outbound.clear()

    def rejects(self, message: bytes) -> bool:
        values = first_values(message)
        if values.get(b"43") == b"Y":
            return False
        msg_type = values[b"35"]
        return _take(self.inbound, msg_type, msg_type in _NEW_ORDERS) is not None

    def on_the_way_out(self, msg_type: bytes) -> Fault | None:
        # When a heartbeat falls due is a matter of chance, so it is struck only on request.
        return _take(self.outbound, msg_type, msg_type not in ADMIN_TYPES)


def _take(faults: list[Fault], msg_type: bytes, is_usual: bool) -> Fault | None:
    for index, fault in enumerate(faults):
        if fault.msg_type == msg_type or (fault.msg_type is None and is_usual):
            fault.count -= 1
            if not fault.count:
                del faults[index]
            return fault
    return None


def garbled(message: bytes) -> bytes:
    """Only the CheckSum is wrong, so that a reader can still find the next message."""
    return b"%b%03d\x01" % (message[:-4], (int(message[-4:-1]) + 1) % 256)
