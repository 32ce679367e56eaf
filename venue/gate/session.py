"""A configured FIX session: what it accepts, in order, and what QuickFIX has it answer."""

import logging
import re
import typing
from collections.abc import Awaitable
from datetime import UTC, datetime
from typing import Any

from venue.config import SessionSettings
from venue.gate import limits
from venue.gate.acceptor import Outcome, Protocol, Signal, session_fields
from venue.gate.early_messages import EarlyMessages
from venue.gate.framing import first_values
from venue.gate.outbound import Draft, Outbound
from venue.gate.output import Close, Output
from venue.gate.pending import Pending, Taken
from venue.gate.redaction import without_passwords
from venue.gate.stream import Marks, Stream, now
from venue.gate.throttle import Throttle

log = logging.getLogger(__name__)

#: These never make their connection wait, so several can be taken before the first is run.
_ORDER_OR_QUOTE = re.compile(r"\x0135=(?:[DFGS]|A[BC])\x01")
_RUN_LENGTH_MAX = 32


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
        self._outbound = Outbound(self.stream, self.pending)
        self._early = EarlyMessages()
        self._logout_received = False
        self._logout_text = ""
        self._throttle = Throttle(settings.max_messages_per_second)
        self._delivered_when_taken = marks.delivered
        #: Messages that QuickFIX has passed, in order from `next_inbound`, and that have not run.
        self._passed: list[bytes] = []

    def log_on(self, link: Link, logon: bytes) -> str:
        """Gives QuickFIX an authenticated Logon. If it answers with a Logout, gives the reason."""
        # If a new day of the session's own schedule has begun, QuickFIX resets here.
        self._protocol.tick()
        expected = self.next_inbound = self._protocol.next_inbound
        position = self.stream.marks.position
        self._use(link)
        self._logout_received, self._logout_text = False, "see its Reject"
        self.receive(logon)
        if self.logged_on:
            return ""
        self._protocol.disconnect()
        self.next_inbound = self._protocol.next_inbound = expected
        answered = self.stream.marks.position != position
        if answered:
            self._end()
        self._use(None)
        return self._logout_text if answered else ""

    def receive(self, message: bytes) -> None:
        """Call `run_passed` after the last message in hand."""
        expected = self.next_inbound + len(self._passed)
        admin_type, number, fields = session_fields(message, expected)
        in_step = number == expected and not self._early.by_number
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
            self._early.keep(number, message)
        self._follow(outcomes)
        if self._early.size_bytes > limits.EARLY_BYTES_MAX:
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
        self._outbound.logout(f"58={reason}\x01")
        self.disconnect()

    def disconnect(self) -> None:
        self._follow(self._protocol.disconnect())

    def take(self) -> Taken:
        self._outbound.stage()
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
                self._send_for_quickfix(Draft.of(outcome))
            elif isinstance(outcome, int):
                self.next_inbound = outcome
                self._run([self._early.by_number[outcome]])
            elif outcome is Signal.LOGOUT:
                self._end()
        self.next_inbound = self._protocol.next_inbound
        self._early.drop_before(self.next_inbound)
        if Signal.LOGON in outcomes and self.logged_on:
            self._exchange.logged_on(self)
        self._exchange.changed(self)

    def _run(self, messages: list[bytes]) -> None:
        exchange, is_over = self._exchange, self._throttle.is_over
        messages = [without_passwords(message) for message in messages]
        decoded = [exchange.decode(self, message, is_over()) for message in messages]
        for message, meaning in zip(messages, decoded, strict=True):
            exchange.receive(self, message, meaning)
            self.next_inbound += 1
            exchange.changed(self)

    def _send_for_quickfix(self, draft: Draft) -> None:
        msg_type, values, body = draft
        if msg_type == "4":
            self._outbound.resend(draft)
        elif msg_type == "A":
            self._answer_logon(body, restart=values["34"] == "1")
        elif msg_type == "5":
            self._logout_text = values.get("58") or self._logout_text
            self._outbound.logout(body)
        else:
            self.send(msg_type, body, msg_type in ("3", "j"), now())

    def _answer_logon(self, body: str, restart: bool) -> None:
        connected, self.logged_on = self.logged_on, True
        self.logged_on_at = datetime.now(UTC)
        log.info("%s logged on", self.name)
        if restart:
            self._outbound.restart(body, connected)
        else:
            self.send("A", body, False, now())

    def _end(self) -> None:
        self._outbound.stage(Close(self._logout_received and self.logged_on))
        self._use(None)
        self._early = EarlyMessages()
        if self.logged_on:
            self.logged_on = False
            log.info("%s logged out", self.name)
            self._exchange.logged_out(self)

    def _use(self, link: Link | None) -> None:
        self.link = link
        self._outbound.output = link.output if link else None
