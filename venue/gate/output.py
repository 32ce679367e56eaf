"""One connection's output: in order, bounded, and with a record of how much of it arrived."""

import asyncio
import fcntl
import logging
import sys
import termios
import time
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from venue.gate import limits
from venue.gate.faults import Faults, Kind, garbled
from venue.gate.framing import first_values, whole_messages
from venue.gate.message_log import MessageLog
from venue.gate.missed_reports import MissedReports
from venue.gate.stream import Resend, Stream
from venue.store.reading.messages import Sent

log = logging.getLogger(__name__)


class Chunk(NamedTuple):
    data: bytes
    #: The position of its last message.
    position: int
    #: The fault that has struck it. It is then one message.
    fault: Kind | None = None


class Close(NamedTuple):
    #: The client asked or answered with a Logout, and so reads to the end.
    agreed: bool


class Pause(NamedTuple):
    #: On the event loop's clock. With none, it lasts as long as the connection.
    until_s: float | None


Item = Chunk | Resend | Close | Pause
_LOSSES = (Kind.DROP, Kind.GARBLE)
_NOTES = {
    None: "",
    Kind.DROP: "dropped on purpose, and not sent",
    Kind.DUPLICATE: "sent twice on purpose",
    Kind.GARBLE: "garbled on purpose: its CheckSum is wrong",
    Kind.DELAY: "delayed on purpose",
}


class Output:
    def __init__(
        self,
        name: str,
        transport: asyncio.Transport,
        stream: Stream,
        load: Callable[[int], Awaitable[list[Sent]]],
        faults: Faults | None = None,
        messages: MessageLog | None = None,
    ) -> None:
        self._faults = faults or Faults()
        self._messages = MessageLog() if messages is None else messages
        self._unpaused = asyncio.Event()
        self._unpaused.set()
        self._name = name
        self._transport = transport
        self._stream = stream
        self._load = load
        self._waiting: deque[Item] = deque()
        self._waiting_bytes = 0
        self._resending: asyncio.Task[None] | None = None
        self.writable = asyncio.Event()
        self.writable.set()
        self._delivered_at_logon = stream.marks.delivered
        self._missed = MissedReports(stream.marks)
        self._written_position = self._written_bytes = 0
        self._written_at_last_tick = (0, 0)
        self._taken_bytes = 0
        #: The last message that a fault has lost and that has not been resent, or 0.
        self._lost_position = 0
        self._lost_logon = False
        self._taken_at_s = time.monotonic()

    @property
    def has_left_a_gap(self) -> bool:
        return self._lost_position > 0

    @property
    def is_paused(self) -> bool:
        return not self._unpaused.is_set() or any(isinstance(it, Pause) for it in self._waiting)

    def put(self, item: Item) -> None:
        if isinstance(item, Close):
            self.end_pauses()
        elif self._faults.outbound and isinstance(item, Chunk):
            self._put_with_faults(item)
            return
        self._put(item)

    def end_pauses(self) -> None:
        self._waiting = deque(item for item in self._waiting if not isinstance(item, Pause))
        self._unpaused.set()

    def withhold(self, position: int) -> None:
        self._missed.withhold(position)

    def cut(self) -> None:
        """Closes the connection now. What has not been written stays owed."""
        self.stop(broken=False)
        self._transport.close()

    def _put_with_faults(self, chunk: Chunk) -> None:
        messages = [(message, first_values(message)) for message in whole_messages(chunk.data)]
        base = chunk.position - int(messages[-1][1][b"34"])
        now_s = asyncio.get_running_loop().time()
        for message, values in messages:
            position = base + int(values[b"34"])
            is_open = not self._transport.is_closing()
            fault = self._faults.on_the_way_out(values[b"35"]) if is_open else None
            kind = fault.kind if fault else None
            if kind in _LOSSES:
                self._lost_position = position
                self._lost_logon |= values[b"35"] == b"A"
            if fault and kind is Kind.DELAY:
                self._put(Pause(now_s + fault.delay_s))
            elif kind is Kind.DUPLICATE:
                self._put(Chunk(message, position))
                again = Resend(position, position, base, requested=True)
                message = self._stream.again(Sent(position, base, message), again)
            elif kind is Kind.GARBLE:
                message = garbled(message)
            self._put(Chunk(message, position, kind))

    def _put(self, item: Item) -> None:
        if self._transport.is_closing():
            return
        if self._resending is None and isinstance(item, (Chunk, Close)):
            self._write(item)
        else:
            self._waiting.append(item)
            if isinstance(item, Chunk):
                self._waiting_bytes += len(item.data)
            elif isinstance(item, Resend) and self._resends_waiting() > limits.RESENDS_WAITING_MAX:
                self._give_up("it asks for resends faster than it takes them")
            if self._resending is None:
                self._resending = asyncio.create_task(self._drain())
        if self._waiting_bytes + self._transport.get_write_buffer_size() > limits.OUTPUT_BYTES_MAX:
            self._give_up("it is too far behind in reading")

    def _resends_waiting(self) -> int:
        return sum(isinstance(item, Resend) for item in self._waiting)

    def tick(self) -> None:
        """Cuts off a client that has stopped reading, and notes what the others have been given."""
        buffered = self._transport.get_write_buffer_size()
        taken = self._written_bytes - buffered
        if not buffered or taken != self._taken_bytes:
            self._taken_bytes, self._taken_at_s = taken, time.monotonic()
        elif time.monotonic() - self._taken_at_s > limits.OUTPUT_STALL_S_MAX:
            self._give_up("it has stopped reading")
            return
        if self._resending is None:
            self._missed.tick()
        position, size = self._written_at_last_tick
        if taken - self._unacknowledged_bytes() >= size:
            self._delivered(position)
            self._written_at_last_tick = (self._complete_position(), self._written_bytes)

    def client_closed(self) -> None:
        """A socket closed with unread data sends a reset, so an orderly end means all was read."""
        if not self._transport.get_write_buffer_size() and not self._unacknowledged_bytes():
            self._delivered(self._complete_position())

    def stop(self, broken: bool) -> None:
        """If the connection broke, there is no telling how much of it the client had read."""
        if self._resending is not None:
            self._resending.cancel()
        if broken:
            marks = self._stream.marks
            marks.delivered = min(marks.delivered, self._delivered_at_logon)

    def _write(self, item: Chunk | Close) -> None:
        if isinstance(item, Chunk):
            self._messages.sent(item.data, _NOTES[item.fault])
            if item.fault in _LOSSES:
                self._missed.withhold(item.position)
                if item.fault is Kind.DROP:
                    return
            self._transport.write(item.data)
            self._written_bytes += len(item.data)
            self._written_position = max(self._written_position, item.position)
            return
        if item.agreed and not self._transport.get_write_buffer_size():
            self._delivered(self._complete_position())
        self._transport.close()

    async def _drain(self) -> None:
        try:
            while self._waiting and not self._transport.is_closing():
                item = self._waiting.popleft()
                if isinstance(item, Resend):
                    await self._resend(item)
                elif isinstance(item, Pause):
                    self._unpaused.clear()
                    with suppress(TimeoutError):
                        async with asyncio.timeout_at(item.until_s):
                            await self._unpaused.wait()
                    self._unpaused.set()
                else:
                    self._waiting_bytes -= len(item.data) if isinstance(item, Chunk) else 0
                    self._write(item)
        except Exception as error:
            self._give_up(f"its reports could not be read from the database: {error!r}")
        self._resending = None

    async def _resend(self, resend: Resend) -> None:
        stream, at = self._stream, resend.first
        gap_fill = partial(stream.gap_fill, base=resend.base, envelope=resend.envelope)
        while at <= resend.last:
            await self.writable.wait()
            # Number 1 is always a Logon, whatever else once had its position.
            found = await self._load(max(at, resend.base + 2))
            reports = [report for report in found if report.position <= resend.last]
            messages = []
            for report in reports:
                if report.position > at:
                    messages.append(gap_fill(at, report.position - 1))
                messages.append(stream.again(report, resend))
                at = report.position + 1
            if at <= resend.last and (not reports or len(reports) < len(found)):
                messages.append(gap_fill(at, resend.last))
                at = resend.last + 1
            if self._transport.is_closing():
                return
            self._write(Chunk(b"".join(messages), at - 1))
            if not self._lost_logon:
                self._missed.resent(resend.first, at - 1)
            if resend.first <= self._lost_position < at:
                self._lost_position = 0

    def _complete_position(self) -> int:
        # A client that has had no Logon throws away all that follows.
        return 0 if self._lost_logon else self._missed.short_of(self._written_position)

    def _delivered(self, position: int) -> None:
        self._stream.marks.delivered = max(self._stream.marks.delivered, position)

    def _give_up(self, reason: str) -> None:
        log.warning("%s is disconnected: %s", self._name, reason)
        self._messages.event(f"cut off: {reason}")
        self.stop(broken=True)
        self._transport.abort()

    def _unacknowledged_bytes(self) -> int:
        """What the system has sent without an answer yet, where it will tell (Linux does)."""
        socket = self._transport.get_extra_info("socket")
        try:
            return int.from_bytes(fcntl.ioctl(socket, termios.TIOCOUTQ, bytes(4)), sys.byteorder)
        except (OSError, TypeError, ValueError):
            return 0
