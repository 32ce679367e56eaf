"""A configured FIX session: what it accepts, in order, and what QuickFIX has it answer."""

import logging
import re
import typing
from collections.abc import Awaitable
from datetime import UTC, datetime
from typing import Any

from venue.config import SessionSettings
from venue.errors import VenueError
from venue.gate import limits
from venue.gate.acceptor import Outcome, Protocol, Signal, header_only, session_fields
from venue.gate.early_messages import EarlyMessages
from venue.gate.envelopes import Envelopes, envelope_of
from venue.gate.faults import Faults
from venue.gate.framing import ADMIN_TYPES, first_values, whole_number
from venue.gate.logon import fault_in
from venue.gate.message_log import MessageLog
from venue.gate.numbers import BadField, bad_number
from venue.gate.outbound import Draft, Outbound
from venue.gate.output import Close, Output
from venue.gate.pending import Pending, Taken
from venue.gate.redaction import PASSWORD_TAGS, without_passwords
from venue.gate.stream import Marks, Stream, now
from venue.gate.throttle import Throttle
from venue.model.envelope_tags import ENVELOPE_TAGS

log = logging.getLogger(__name__)

#: These never make their connection wait, so several can be taken before the first is run.
_ORDER_OR_QUOTE = re.compile(r"\x0135=(?:[DFGS]|A[BC])\x01")
_RUN_LENGTH_MAX = 128
#: One look for both keeps plain orders clear of either.
_PASSWORD_OR_ENVELOPE = re.compile(
    rb"\x01(?:%b)=" % b"|".join(b"%d" % tag for tag in (*PASSWORD_TAGS, *ENVELOPE_TAGS))
)
_HOURS_OVER = "the session's hours are over"
_FLOODING = (
    "FLOODING: the session kept sending far over its MaxMessagesPerSecond; slow down, and log on "
    "again in a few seconds"
)
_BAD_HEADER = (
    "BAD_HEADER: every message needs MsgType (35) and a whole MsgSeqNum (34) of up to "
    f"{limits.SEQUENCE_NUMBER_MAX}"
)


class Application(typing.Protocol):
    """What the gate needs of the venue behind it."""

    def decode(self, session: "Session", message: bytes, throttled: bool) -> Any:
        """Changes nothing in the market, and never raises."""

    def session_fault(self, session: "Session", message: bytes) -> BadField | None:
        """What a strict session's dictionary has against a session message."""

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

    def put_back(self, message: bytes) -> None:
        """Makes a message the next to be read."""


class Session:
    def __init__(
        self,
        settings: SessionSettings,
        protocol: Protocol,
        application: Application,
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
        self.faults = Faults()
        self.messages = MessageLog()
        self.envelopes = Envelopes(settings.client_ids)
        #: Passes a message only once that has run, so a commit never covers one that has not.
        self.next_inbound = protocol.next_inbound
        self._protocol = protocol
        self._application = application
        self._outbound = Outbound(self.stream, self.pending)
        self._early = EarlyMessages()
        self._hours = settings.hours
        self._hours_end_at: datetime | None = None
        self._logout_received = False
        self._logout_text = ""
        self._throttle = Throttle(settings.max_messages_per_second)
        self._delivered_when_taken = marks.delivered
        #: Messages that QuickFIX has passed, in order from `next_inbound`, and that have not run.
        self._passed: list[bytes] = []
        #: The application already knows that there is something for the next commit.
        self._is_noted = False

    def adopt(self, settings: SessionSettings) -> None:
        """Takes settings that differ in nothing that says which session this is."""
        if settings.max_messages_per_second != self.settings.max_messages_per_second:
            self._throttle = Throttle(settings.max_messages_per_second)
        self.settings = settings

    def log_on(self, link: Link, logon: bytes) -> str:
        """Gives QuickFIX an authenticated Logon. If it answers with a Logout, gives the reason."""
        self._protocol.tick()
        self._protocol.allow_logon()
        at = datetime.now(UTC)
        if self._is_new_run(at):
            self._protocol.next_inbound = 1
        self._hours_end_at = self._hours.next_end(at)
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
        # A feed is never held to its rate.
        if self._throttle.is_flooded() and self.logged_on and self.settings.role != "feed":
            self.expel(_FLOODING)
            return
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
        elif self._passed and self.link is not None:
            # An order's answer may need the database, and a TestRequest must not overtake it.
            self.link.put_back(message)
            self.run_passed()
            return
        self.run_passed()
        if number is None:
            self.expel(_BAD_HEADER)
            return
        if number >= self.next_inbound and (admin_type is None or not in_step):
            self._early.keep(number, message)
        if admin_type is not None:
            self._read_admin(message, number, fields)
        else:
            if not in_step:
                outcomes = self._read(fields)
            self._follow(outcomes, envelope_of(message))
        if self._early.size_bytes > limits.EARLY_BYTES_MAX:
            self.expel("GAP_NOT_FILLED: too much was sent without answering the ResendRequest")

    def violation_in(self, message: bytes) -> BadField | None:
        """Of Strict=Y. An application message is judged as it is decoded."""
        if not self.settings.strict or first_values(message).get(b"35") not in ADMIN_TYPES:
            return None
        return self._application.session_fault(self, without_passwords(message))

    def run_passed(self) -> None:
        """Taking several messages through one step at a time suits the processor's caches."""
        if passed := self._passed:
            self._passed = []
            self._run(passed)

    def send(self, msg_type: str, body: str, durable: bool, sent_at: str) -> None:
        """Numbers a message. It leaves after the next commit, which stores it if it is durable."""
        if self.envelopes.in_use:
            body = self.envelopes.header(msg_type, body) + body
        if durable or self.logged_on:
            self.pending.add(msg_type, body, sent_at, durable, self.logged_on)
            if not self._is_noted:
                self._note_change()

    def tick(self) -> None:
        if self._hours_end_at is not None and self.logged_on:
            self._keep_hours(self._hours_end_at)
        if outcomes := self._protocol.tick():
            self._follow(outcomes)
        marks = self.stream.marks
        if self._delivered_when_taken < min(marks.delivered, marks.last_report):
            self._application.changed(self)

    def log_out(self, reason: str) -> None:
        """Begins an orderly logout."""
        self._follow(self._protocol.log_out(reason))

    def expel(self, reason: str, skip: int | None = None) -> None:
        """Logs out at once. Message `skip` counts as read, or it would only be sent again."""
        self.run_passed()
        log.warning("%s is logged out: %s", self.name, reason)
        self._protocol.next_inbound = self.next_inbound + (skip == self.next_inbound)
        self._outbound.logout(f"{self.envelopes.usual}58={reason}\x01")
        self.disconnect()

    def disconnect(self) -> None:
        self._follow(self._protocol.disconnect())

    def clear_faults(self) -> None:
        self.faults.clear()
        if self._outbound.output is not None:
            self._outbound.output.end_pauses()

    def set_numbers(self, next_in: int | None, next_out: int | None) -> None:
        """Sets either MsgSeqNum, or raises VenueError and sets neither."""
        at = datetime.now(UTC)
        if self._early.by_number:
            raise VenueError(f"{self.name} is filling a gap; wait, or disconnect it first")
        if next_in == 1 and (self.logged_on or next_out != 1):
            raise VenueError(
                "next_in=1 begins the session afresh: log it out first, and give next_out=1 too"
            )
        if not self.logged_on:
            if self._is_new_run(at):
                next_in, next_out = next_in or 1, next_out or 1
            if (next_in or self.next_inbound) == 1 and (next_out or 1) != 1:
                raise VenueError(f"{self.name} is to begin afresh at 1; give a higher next_in too")
            # Or the next Logon would take the numbers for an earlier run's, and reset them.
            self.logged_on_at = at if self._is_new_run(at) else self.logged_on_at
        if next_in is not None:
            self.next_inbound = self._protocol.next_inbound = next_in
        if next_out is not None:
            self._outbound.renumber(next_out, self.envelopes.usual)
        self._application.changed(self)

    def take(self) -> Taken:
        self._outbound.stage()
        self._delivered_when_taken = self.stream.marks.delivered
        self._is_noted = False
        return self.pending.take()

    def _note_change(self) -> None:
        self._is_noted = True
        self._application.changed(self)

    def _is_new_run(self, at: datetime) -> bool:
        return self.logged_on_at is not None and not self._hours.is_same_run(self.logged_on_at, at)

    def _keep_hours(self, end_at: datetime) -> None:
        at = datetime.now(UTC)
        if at < end_at:
            return
        self._hours_end_at = None
        if not self._hours.is_same_run(self.logged_on_at or at, at):
            # The next run may have begun, so no wait for an answer must hold up its Logon.
            self._outbound.logout(f"{self.envelopes.usual}58={_HOURS_OVER}\x01")
            self.disconnect()
        elif not self._hours.is_open(at):
            self.log_out(_HOURS_OVER)
        else:
            self._hours_end_at = self._hours.next_end(at)

    def _read(self, fields: str) -> list[Outcome]:
        fresh = self.next_inbound == 1 and not self.logged_on
        self._protocol.set_next_outbound(1 if fresh else self.stream.next_number)
        return self._protocol.read(fields, None)

    def _read_admin(self, message: bytes, number: int, fields: str) -> None:
        values, envelope = first_values(message), envelope_of(message)
        msg_type = values[b"35"]
        if msg_type == b"A" and self.logged_on and (fault := fault_in(values, self.settings)):
            self.expel(str(fault), skip=number)
        elif bad := bad_number(values) or self.violation_in(message):
            if msg_type == b"4" and values.get(b"123") != b"Y":
                # The MsgSeqNum of a reset is ignored, and is not used up.
                self._reject(message, bad)
            else:
                self._early.keep(number, message)
                self._follow(self._read(header_only(values)), envelope)
        else:
            if msg_type == b"5":
                self._logout_received = True
            elif msg_type == b"3":
                about = {it.decode(): values.get(it, b"")[:200] for it in (b"45", b"371", b"58")}
                log.warning("%s rejected a message of ours: %r", self.name, about)
            shows_gap = msg_type == b"2" and number > self.next_inbound
            outcomes = self._read(fields)
            if shows_gap and any("\x0135=4\x01" in str(outcome) for outcome in outcomes):
                # QuickFIX answers the request, but overlooks its number.
                outcomes += self._read(header_only(values, heartbeat=True))
            self._follow(outcomes, envelope)

    def _reject(self, message: bytes, bad: BadField) -> None:
        values = first_values(message)
        about = {45: whole_number(values[b"34"]), 371: bad.tag or None, 372: values[b"35"].decode()}
        about |= {373: bad.reason, 58: bad.text}
        body = "".join(f"{tag}={value}\x01" for tag, value in about.items() if value is not None)
        self._answer("3", self.envelopes.answering(envelope_of(message)) + body)
        self._application.changed(self)

    def _follow(self, outcomes: list[Outcome], envelope: str = "") -> None:
        """`envelope` is that of the message that QuickFIX has just read."""
        for outcome in outcomes:
            if isinstance(outcome, str):
                self._send_for_quickfix(Draft.of(outcome), envelope)
            elif isinstance(outcome, int):
                self.next_inbound = outcome
                message = self._early.by_number[outcome]
                if bad := bad_number(first_values(message)) or self.violation_in(message):
                    self._reject(message, bad)
                else:
                    self._run([message])
            elif outcome is Signal.LOGOUT:
                self._end()
        self.next_inbound = self._protocol.next_inbound
        self._early.drop_before(self.next_inbound)
        if Signal.LOGON in outcomes and self.logged_on:
            self._application.logged_on(self)
        self._application.changed(self)

    def _run(self, messages: list[bytes]) -> None:
        application, envelopes, is_over = self._application, self.envelopes, self._throttle.is_over
        is_plain = not (envelopes.in_use or _PASSWORD_OR_ENVELOPE.search(b"".join(messages)))
        if not is_plain:
            messages = [without_passwords(message) for message in messages]
        decoded = [application.decode(self, message, is_over(message)) for message in messages]
        for message, meaning in zip(messages, decoded, strict=True):
            if is_plain:
                application.receive(self, message, meaning)
            else:
                envelopes.begin(message)
                application.receive(self, message, meaning)
                envelopes.end()
            self.next_inbound += 1
            if not self._is_noted:
                self._note_change()

    def _send_for_quickfix(self, draft: Draft, envelope: str) -> None:
        msg_type, values, body = draft
        if msg_type == "A":
            self.envelopes.logged_on(envelope)
        body = self.envelopes.answering(envelope) + body
        if msg_type == "4":
            self._outbound.resend(draft, self.envelopes.usual)
        elif msg_type == "A":
            self._answer_logon(body, restart=values["34"] == "1")
        elif msg_type == "5":
            self._logout_text = values.get("58") or self._logout_text
            self._outbound.logout(body)
        else:
            self._answer(msg_type, body)

    def _answer(self, msg_type: str, body: str) -> None:
        durable = msg_type in ("3", "j")
        if durable:
            # What is rejected here never reaches `_run`, and its reject is stored all the same.
            self._throttle.is_over(b"")
        if durable or self.logged_on:
            self.pending.add(msg_type, body, now(), durable, self.logged_on)

    def _answer_logon(self, body: str, restart: bool) -> None:
        connected, self.logged_on = self.logged_on, True
        self.logged_on_at = datetime.now(UTC)
        log.info("%s logged on", self.name)
        if restart:
            self._outbound.restart(body, connected, self.envelopes.usual)
        else:
            self._answer("A", body)

    def _end(self) -> None:
        self._outbound.stage(Close(self._logout_received and self.logged_on))
        self._use(None)
        self._early = EarlyMessages()
        if self.logged_on:
            self.logged_on = False
            log.info("%s logged out", self.name)
            self._application.logged_out(self)

    def _use(self, link: Link | None) -> None:
        self.link = link
        self._outbound.output = link.output if link else None
