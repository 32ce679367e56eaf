"""One TCP connection, from its first byte, through its logon, to its close."""

import asyncio
import logging
import socket
import ssl
from collections import deque
from collections.abc import Awaitable
from contextlib import suppress
from typing import Protocol, cast

from venue.gate import limits
from venue.gate.framing import Framer, first_values, whole_number
from venue.gate.logon import LogonRefusedError, can_be_told, refusal
from venue.gate.message_log import MessageLog
from venue.gate.output import Output
from venue.gate.redaction import without_secrets
from venue.gate.refusals import Cause, Reason
from venue.gate.session import Session
from venue.model.text import from_wire

log = logging.getLogger(__name__)

#: One read is run before any other connection's, so it is kept short.
_READ_BYTES = 16 * 1024
#: A small buffer in the system lets the gate see soon that a client is not reading.
_SEND_BUFFER_BYTES = 256 * 1024
_TOO_LARGE = Reason(
    Cause.MESSAGE_TOO_LARGE, f"a message may have {limits.MESSAGE_BYTES_MAX} bytes at most"
)
_GARBLED = Reason(Cause.GARBLED, "send a FIX Logon with a correct BodyLength and CheckSum")


class Door(Protocol):
    """What a connection needs of the gate."""

    tls: ssl.SSLContext | None

    def admit(self, connection: "Connection") -> None: ...
    def forget(self, connection: "Connection") -> None: ...
    def note_refusal(self, connection: "Connection", reason: Reason) -> None: ...
    async def committed(self) -> None: ...
    async def authenticate(
        self, connection: "Connection", logon: dict[bytes, bytes]
    ) -> Session: ...
    def output_for(self, session: Session, transport: asyncio.Transport) -> Output: ...


class Connection(asyncio.BufferedProtocol):
    transport: asyncio.Transport
    address: str
    port: int

    def __init__(self, door: Door) -> None:
        self._door = door
        self._buffer = memoryview(bytearray(_READ_BYTES))
        self._framer = Framer()
        self._inbox: deque[bytes] = deque()
        self._waits: set[asyncio.Future[object]] = set()
        self._logon: dict[bytes, bytes] = {}
        self._deadline: asyncio.TimerHandle | None = None
        #: The first message, masked and cut short, and the Logout that refused it.
        self.first_message = self.refused_with = b""
        self.session: Session | None = None
        self.output: Output | None = None

    @property
    def sender_comp_id(self) -> str:
        """Who the client says that it is. Empty until it has said."""
        return from_wire(self._logon.get(b"49", b"")[:64])

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.address = (transport.get_extra_info("peername") or ("unknown",))[0]
        self.port = transport.get_extra_info("sockname")[1]
        options = transport.get_extra_info("socket")
        # Some systems refuse options on a connection that has already been reset.
        with suppress(OSError):
            options.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
            options.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._deadline = asyncio.get_running_loop().call_later(
            limits.LOGON_WAIT_S,
            self.refuse,
            Reason(
                Cause.LOGON_TIMEOUT, f"log on within {limits.LOGON_WAIT_S:g} seconds of connecting"
            ),
        )
        self._door.admit(self)
        if self._door.tls is not None and not self.transport.is_closing():
            self.wait_for(self._start_tls(self._door.tls))

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        messages = self._framer.feed(self._buffer[:nbytes])
        if self.session is not None:
            self._log_received(self.session.messages, messages)
        self._inbox.extend(messages)
        self._read_inbox()

    def eof_received(self) -> None:
        if self.output is not None:
            self.output.client_closed()
        self._leave_session()

    def connection_lost(self, exc: Exception | None) -> None:
        assert self._deadline is not None
        self._deadline.cancel()
        for wait in self._waits:
            wait.cancel()
        if self.output is not None:
            self.output.stop(broken=exc is not None)
        if self.session is not None:
            self.session.messages.event("the connection broke" if exc else "disconnected")
        self._leave_session()
        self._door.forget(self)

    def pause_writing(self) -> None:
        if self.output is not None:
            self.output.writable.clear()

    def resume_writing(self) -> None:
        if self.output is not None:
            self.output.writable.set()

    def wait_for(self, work: Awaitable[object]) -> None:
        self.transport.pause_reading()
        wait = asyncio.ensure_future(work)
        self._waits.add(wait)
        wait.add_done_callback(self._waited)

    def put_back(self, message: bytes) -> None:
        self._inbox.appendleft(message)

    def tick(self) -> None:
        if self.output is not None:
            self.output.tick()
        # While we are not reading, the client's silence is our doing.
        if self.session is not None and self.session.link is self and not self._waits:
            self.session.tick()

    def refuse(self, reason: Reason, tell: bool = False) -> None:
        """Turns away a connection that has not logged on."""
        if not self.transport.is_closing():
            if tell or can_be_told(self._logon):
                self.refused_with = refusal(self._logon, str(reason))
                self.transport.write(self.refused_with)
            self._door.note_refusal(self, reason)
            self.transport.close()

    def _log_received(self, messages_log: MessageLog, messages: list[bytes]) -> None:
        logged = 0
        for sound, garbled in self._framer.garbled:
            if sound > logged:
                messages_log.received(messages[logged:sound])
            messages_log.received([garbled], "ignored: its BodyLength or CheckSum is wrong")
            logged = sound
        if len(messages) > logged:
            messages_log.received(messages[logged:])

    def _waited(self, wait: asyncio.Future[object]) -> None:
        self._waits.discard(wait)
        if not wait.cancelled() and wait.exception():
            log.error("closing a connection from %s", self.address, exc_info=wait.exception())
            self.transport.abort()
        if not self._waits and not self.transport.is_closing():
            self.transport.resume_reading()
            self._read_inbox()

    def _read_inbox(self) -> None:
        session, inbox, framer = self.session, self._inbox, self._framer
        if self._waits or self.transport.is_closing():
            return
        if session is None:
            if inbox:
                self.wait_for(self._log_on(inbox.popleft()))
            elif framer.oversize:
                self.refuse(_TOO_LARGE)
            elif framer.skipped:
                self._note_first(framer.garbled[0][1] if framer.garbled else b"")
                self.refuse(_GARBLED)
            return
        self._receive(session)
        if session.link is not self:
            self.transport.pause_reading()
            inbox.clear()
        elif framer.oversize and not inbox:
            number = whole_number(first_values(framer.unread).get(b"34"))
            session.expel(str(_TOO_LARGE), skip=number)
        elif framer.skipped > limits.MESSAGE_BYTES_MAX:
            session.expel("GARBLED: no message with a correct BodyLength and CheckSum has come")

    def _receive(self, session: Session) -> None:
        message = b""
        try:
            while self._inbox and session.link is self and not self._waits:
                message = self._inbox.popleft()
                session.receive(message)
                if session.pending.size_bytes > limits.UNCOMMITTED_BYTES_MAX:
                    self.wait_for(self._door.committed())
            session.run_passed()
        except Exception:
            log.exception("the session protocol failed on a message from %s", session.name)
            number = whole_number(first_values(message).get(b"34"))
            session.expel("BAD_HEADER: the last message's header could not be read", skip=number)

    async def _start_tls(self, context: ssl.SSLContext) -> None:
        loop = asyncio.get_running_loop()
        try:
            secured = await loop.start_tls(self.transport, self, context, server_side=True)
        except OSError as error:
            self._door.note_refusal(self, Reason(Cause.TLS_FAILED, f"TLS failed: {error}"))
            secured = None
        if secured is None:
            self.transport.abort()
            loop.call_soon(self.connection_lost, None)
        else:
            self.transport = secured

    def _note_first(self, message: bytes) -> None:
        self.first_message = without_secrets(message)[: limits.REFUSED_LOGON_BYTES_MAX]

    async def _log_on(self, message: bytes) -> None:
        self._note_first(message)
        logon = first_values(message)
        self._logon = {tag: value for tag, value in logon.items() if tag != b"554"}
        try:
            session = await self._door.authenticate(self, logon)
        except LogonRefusedError as error:
            self.refuse(error.reason, tell=error.reason.cause.code == "UNKNOWN_SESSION")
            return
        if self.transport.is_closing():
            return
        if bad := session.violation_in(message):
            self.refuse(Reason(Cause.BAD_FIELD, bad.text.partition(": ")[2], session.name))
            return
        self.session, self.output = session, self._door.output_for(session, self.transport)
        session.messages.event(f"connected from {self.address}")
        session.messages.received([message, *self._inbox])
        told = session.log_on(self, message)
        if told:
            cause = Cause.BAD_SEQUENCE_NUMBER if "SeqNum" in told else Cause.BAD_FIELD
            self._door.note_refusal(self, Reason(cause, f"{session.name}: {told}", session.name))
        elif session.link is not self:
            text = "a session field of the Logon is empty or cannot be read"
            self.refuse(Reason(Cause.BAD_FIELD, text, session.name))
        assert self._deadline is not None
        self._deadline.cancel()

    def _leave_session(self) -> None:
        if self.session is not None and self.session.link is self:
            self.session.disconnect()
