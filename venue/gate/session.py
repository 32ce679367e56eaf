"""A configured FIX session: what it accepts, in order, and what QuickFIX has it answer."""

import logging
import re
import time
import typing
from collections.abc import Awaitable
from datetime import UTC, datetime
from typing import Any

from venue.config import SessionSettings
from venue.gate import limits
from venue.gate.acceptor import Outcome, Protocol, Signal, session_fields
from venue.gate.framing import first_values
from venue.gate.output import Chunk, Close, Item, Output
from venue.gate.pending import Pending, Taken
from venue.gate.stream import Marks, Resend, Stream, now
from venue.model.text import from_wire

log = logging.getLogger(__name__)

_QUICKFIX_HEADER = frozenset(("8", "9", "10", "34", "35", "49", "52", "56"))
#: These never make their connection wait, so several can be taken before the first is run.
_ORDER_OR_QUOTE = re.compile(r"\x0135=(?:[DFGS]|A[BC])\x01")
_RUN_LENGTH_MAX = 32
_PASSWORD = re.compile(rb"\x01(554|925|1402|1404)=[^\x01]*")


class Exchange(typing.Protocol):
    """What the gate needs of the venue behind it."""

    def decode(self, session: "Session", message: bytes, throttled: bool) -> Any:
        """Changes nothing in the market, and never raises."""

    def receive(self, session: "Session", message: bytes, decoded: Any) -> None: ...
    def logged_on(self, session: "Session") -> None: ...
    def logged_out(self, session: "Session") -> None: ...
    def changed(self, session: "Session") -> None:
        """The session has something for the next commit."""


class Link(typing.Protocol):
    """The connection that a session is using."""

    output: Output | None

    def wait_for(self, work: Awaitable[object]) -> None:
        """Reads nothing more until the work is done."""


class Session:
    def __init__(
        self,
        settings: SessionSettings,
        protocol: Protocol,
        exchange: Exchange,
        marks: Marks,
        logged_on_at: datetime | None,
    ) -> None:
        self.settings = settings
        self.name = settings.name
        self.stream = Stream(settings, marks)
        self.link: Link | None = None
        self.logged_on = False
        self.logged_on_at = logged_on_at
        self.pending = Pending(self.stream)
        #: Passes a message only once that has run, so a commit never covers one that has not.
        self.next_inbound = protocol.next_inbound
        self._protocol = protocol
        self._exchange = exchange
        self._arrived: dict[int, bytes] = {}
        self._arrived_bytes = 0
        self._logout_received = False
        self._logout_text = ""
        self._rate = settings.max_messages_per_second
        self._allowance = float(self._rate)
        self._allowance_at_s = 0.0
        self._delivered_when_taken = marks.delivered
        #: Messages that QuickFIX has passed, in order from `next_inbound`, and that have not run.
        self._passed: list[bytes] = []

    def log_on(self, link: Link, logon: bytes) -> str:
        """Gives QuickFIX an authenticated Logon. If it answers with a Logout, gives the reason."""
        # If a new day of the session's own schedule has begun, QuickFIX resets here.
        self._protocol.tick()
        expected = self.next_inbound = self._protocol.next_inbound
        position = self.stream.marks.position
        self.link, self._logout_received, self._logout_text = link, False, "see its Reject"
        self.receive(logon)
        if self.logged_on:
            return ""
        self._protocol.disconnect()
        self.next_inbound = self._protocol.next_inbound = expected
        answered = self.stream.marks.position != position
        if answered:
            self._end()
        self.link = None
        return self._logout_text if answered else ""

    def receive(self, message: bytes) -> None:
        """Call `run_passed` after the last message in hand."""
        expected = self.next_inbound + len(self._passed)
        admin_type, number, fields = session_fields(message, expected)
        in_step = number == expected and not self._arrived
        if admin_type is None and in_step:
            outcomes = self._protocol.read(fields, number)
            if outcomes == [number]:
                self._passed.append(message)
                if len(self._passed) == _RUN_LENGTH_MAX or not _ORDER_OR_QUOTE.search(fields):
                    self.run_passed()
                return
        self.run_passed()
        if number is None:
            self.expel("BAD_HEADER: every message needs MsgType (35) and a whole MsgSeqNum (34)")
            return
        if admin_type is not None or not in_step:
            self._before_reading(admin_type, message)
            outcomes = self._protocol.read(fields, None)
        if number >= self.next_inbound and (admin_type is None or not in_step):
            self._arrived_bytes += len(message) - len(self._arrived.get(number, b""))
            self._arrived[number] = message
        self._follow(outcomes)
        if self._arrived_bytes > limits.EARLY_BYTES_MAX:
            self.expel("GAP_NOT_FILLED: too much was sent without answering the ResendRequest")

    def run_passed(self) -> None:
        """Taking several messages through one step at a time suits the processor's caches."""
        passed, self._passed = self._passed, []
        self._run(passed)

    def send(self, msg_type: str, body: str, durable: bool, sent_at: str) -> None:
        """Numbers a message. It leaves after the next commit, which stores it if it is durable."""
        if durable or self.logged_on:
            self.pending.add(msg_type, body, sent_at, durable, self.logged_on)
            self._exchange.changed(self)

    def tick(self) -> None:
        if outcomes := self._protocol.tick():
            self._follow(outcomes)
        marks = self.stream.marks
        if self._delivered_when_taken < min(marks.delivered, marks.last_report):
            self._exchange.changed(self)

    def log_out(self, reason: str) -> None:
        """Begins an orderly logout, for good."""
        self._follow(self._protocol.log_out(reason))

    def expel(self, reason: str, skip: int | None = None) -> None:
        """Logs out at once. Message `skip` counts as read, or it would only be sent again."""
        self.run_passed()
        log.warning("%s is logged out: %s", self.name, reason)
        self._protocol.next_inbound = self.next_inbound + (skip == self.next_inbound)
        self._send_logout(f"58={reason}\x01")
        self.disconnect()

    def disconnect(self) -> None:
        self._follow(self._protocol.disconnect())

    def take(self) -> Taken:
        self._stage(None)
        self._delivered_when_taken = self.stream.marks.delivered
        return self.pending.take()

    def _before_reading(self, admin_type: bytes | None, message: bytes) -> None:
        fresh = self.next_inbound == 1 and not self.logged_on
        self._protocol.set_next_outbound(1 if fresh else self.stream.next_number)
        if admin_type == b"5":
            self._logout_received = True
        elif admin_type == b"3":
            values = first_values(message)
            about = {tag.decode(): values.get(tag, b"")[:200] for tag in (b"45", b"371", b"58")}
            log.warning("%s rejected a message of ours: %r", self.name, about)

    def _follow(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            if isinstance(outcome, str):
                self._send_for_quickfix(outcome)
            elif isinstance(outcome, int):
                self.next_inbound = outcome
                self._run([self._arrived[outcome]])
            elif outcome is Signal.LOGOUT:
                self._end()
        self.next_inbound = self._protocol.next_inbound
        if self._arrived and min(self._arrived) < self.next_inbound:
            waiting = self._arrived.items()
            self._arrived = {at: message for at, message in waiting if at >= self.next_inbound}
            self._arrived_bytes = sum(map(len, self._arrived.values()))
        if Signal.LOGON in outcomes and self.logged_on:
            self._exchange.logged_on(self)
        self._exchange.changed(self)

    def _run(self, messages: list[bytes]) -> None:
        exchange = self._exchange
        messages = [_PASSWORD.sub(_blank, message) for message in messages]
        decoded = [exchange.decode(self, message, self._over_rate()) for message in messages]
        for message, meaning in zip(messages, decoded, strict=True):
            exchange.receive(self, message, meaning)
            self.next_inbound += 1
            exchange.changed(self)

    def _over_rate(self) -> bool:
        if not self._rate:
            return False
        now_s = time.monotonic()
        allowance = min(self._rate, self._allowance + (now_s - self._allowance_at_s) * self._rate)
        self._allowance_at_s = now_s
        self._allowance = allowance - 1 if allowance >= 1 else allowance
        return allowance < 1

    def _send_for_quickfix(self, message: str) -> None:
        fields = [field.partition("=") for field in message.split("\x01")[:-1]]
        values = {tag: value for tag, _, value in fields}
        body = "".join(
            f"{tag}={value}\x01"
            for tag, _, value in fields
            if value and tag not in _QUICKFIX_HEADER
        )
        msg_type, marks = values["35"], self.stream.marks
        if msg_type == "4":
            # Having no store, QuickFIX would fill the whole gap. We have one.
            first = marks.base + max(1, int(values["34"]))
            last = min(marks.base + int(values["36"]) - 1, marks.position)
            self._stage(Resend(first, last, marks.base, requested=True))
        elif msg_type == "A":
            self._answer_logon(body, restart=values["34"] == "1")
        elif msg_type == "5":
            self._logout_text = values.get("58") or self._logout_text
            self._send_logout(body)
        else:
            self.send(msg_type, body, msg_type in ("3", "j"), now())

    def _answer_logon(self, body: str, restart: bool) -> None:
        connected, self.logged_on = self.logged_on, True
        self.logged_on_at = datetime.now(UTC)
        log.info("%s logged on", self.name)
        if not restart:
            self.send("A", body, False, now())
            return
        self._stage(None)
        logon, missed = self.stream.restart(body, connected)
        self._stage(Chunk(logon, self.stream.marks.base + 1))
        self._stage(missed)

    def _end(self) -> None:
        self._stage(Close(self._logout_received and self.logged_on))
        self.link = None
        self._arrived, self._arrived_bytes = {}, 0
        if self.logged_on:
            self.logged_on = False
            log.info("%s logged out", self.name)
            self._exchange.logged_out(self)

    def _send_logout(self, body: str) -> None:
        self.pending.add("5", body, now(), durable=False, connected=True)

    def _stage(self, item: Item | None) -> None:
        self.pending.stage(self.link.output if self.link else None, item)


def _blank(password: re.Match[bytes]) -> bytes:
    return b"\x01%b=***" % password[1]


def quoted(value: bytes) -> str:
    """A stranger's text, made safe for a log line or a Text field."""
    return ascii(from_wire(value[:64]))
