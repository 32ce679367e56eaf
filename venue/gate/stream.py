"""All that is ever sent to one session, numbered for good.

Each message has a position that never resets, and its MsgSeqNum is its position less the base. A
sequence reset only moves the base. If reports have not been delivered by then, the base is put
just before them, so they follow the new Logon without being stored again.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

from venue.config import SessionSettings
from venue.gate.framing import frame
from venue.model.dates import utc_stamp
from venue.model.text import from_wire, to_wire
from venue.store.reading.messages import Sent


class Resend(NamedTuple):
    """Positions to send from the store: again on request, or anew after a reset."""

    first: int
    last: int
    base: int
    requested: bool
    #: The envelope for its gap fills. A report keeps its own.
    envelope: str = ""


@dataclass(slots=True)
class Marks:
    position: int = 0
    base: int = 0
    #: Everything up to here has reached the client's machine.
    delivered: int = 0
    last_report: int = 0
    #: The reports made while the session was away, or lost to a fault, and not carried since.
    held_first: int = 1
    held_last: int = 0

    @property
    def holds_reports(self) -> bool:
        return self.held_first <= self.held_last

    def hold(self, position: int) -> None:
        if self.held_first > self.held_last:
            self.held_first = position
        if position > self.held_last:
            self.held_last = position


class Stream:
    def __init__(self, settings: SessionSettings, marks: Marks) -> None:
        self.marks = marks
        self._begin_string = settings.begin_string.encode()
        self._comp_ids = f"49={settings.sender_comp_id}\x0156={settings.target_comp_id}"

    @property
    def next_number(self) -> int:
        return self.marks.position - self.marks.base + 1

    def restart(self, logon_body: str, connected: bool) -> tuple[bytes, Resend | None]:
        """Begins again at 1. Gives the Logon, and the reports that must follow it."""
        marks = self.marks
        if (connected and not marks.holds_reports) or marks.last_report <= marks.delivered:
            marks.base, marks.held_first = marks.position, marks.held_last + 1
            marks.position += 1
            return self.frame("A", 1, now(), logon_body), None
        marks.base = marks.delivered - 1
        missed = Resend(marks.delivered + 1, marks.position, marks.base, requested=False)
        return self.frame("A", 1, now(), logon_body), missed

    def renumber(self, number: int, connected: bool) -> None:
        """Makes this the next MsgSeqNum. Numbers that are skipped are a gap with nothing in it.

        Going back moves the base, as a reset does. Reports that wait for the client then take the
        first numbers, so that it asks for them. At 1, the Logon itself brings them.
        """
        marks = self.marks
        if number >= self.next_number:
            marks.position += number - self.next_number
        elif connected or number == 1 or marks.last_report <= marks.delivered:
            marks.base = marks.position + 1 - number
        else:
            marks.base = marks.delivered + 1 - number

    def again(self, report: Sent, resend: Resend) -> bytes:
        msg_type, _, rest = report.message.partition(b"\x0135=")[2].partition(b"\x01")
        first_sent_at, _, body = rest.partition(b"\x0152=")[2].partition(b"\x01")
        number = report.position - resend.base
        flags = f"43=Y\x01122={first_sent_at.decode()}\x01" if resend.requested else ""
        if report.base != resend.base or not resend.requested:
            flags += "97=Y\x01"
        fields = flags + from_wire(body[: -len(b"10=000\x01")])
        return self.frame(msg_type.decode(), number, now(), fields)

    def gap_fill(self, first: int, last: int, base: int, envelope: str = "") -> bytes:
        sent_at = now()
        body = f"43=Y\x01122={sent_at}\x01{envelope}123=Y\x0136={last + 1 - base}\x01"
        return self.frame("4", first - base, sent_at, body)

    def frame(self, msg_type: str, number: int, sent_at: str, body: str) -> bytes:
        fields = f"35={msg_type}\x0134={number}\x01{self._comp_ids}\x0152={sent_at}\x01{body}"
        return frame(self._begin_string, to_wire(fields))


def now() -> str:
    return utc_stamp(time.time_ns())
