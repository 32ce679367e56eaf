"""Stands between a broker's engine and the venue: it sees every message, and can lose one."""

import socket
import ssl
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from venue.cert.language.script import Intercept
from venue.cert.runner.fills import FILL_TYPES
from venue.cert.runner.inbox import Inbox
from venue.cert.runner.link import Address, Link
from venue.cert.runner.results import Entry
from venue.config import SessionSettings
from venue.errors import VenueError
from venue.fix.dialects import dialect_of
from venue.fix.edge.adapter import Adapter, required_tags
from venue.fix.notation import vocabulary
from venue.fix.notation.message import (
    DISCONNECT,
    FAULT,
    HEADER_TAGS,
    Message,
    encode,
    framing_fault,
)
from venue.fix.notation.patterns import Field

_CONNECTIONS_MAX = 8
_HANDSHAKE_S = 10
#: What a healthy engine sends whenever it likes. A step may ask for these too.
_ROUTINE = frozenset("0124A")
_REJECTS = frozenset("39j")
_ORDERS = frozenset({"D", "AB", "s", "E", "EB", "F", "G", "AC"})


class Relay:
    def __init__(
        self,
        session: SessionSettings,
        venue: Address,
        record: Callable[[Entry], None],
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self.session, self._venue, self._record, self._tls = session, venue, record, tls
        self.from_broker = Inbox(f"{session.name} sent")
        self.to_broker = Inbox(f"the venue sent {session.name}")
        # So a wrong message or a reject fails its step at once, with no wait for a right one.
        self.from_broker.strict = self.to_broker.strict = True
        self.intercepts: list[Intercept] = []
        #: The venue's end of the connection on which the broker is logged on.
        self.live: Link | None = None
        self._adapter = Adapter(session)
        #: As the broker got it.
        self.last_fill: Message | None = None
        #: While it is clear, a new connection is kept waiting.
        self.admitting = threading.Event()
        self.admitting.set()
        self._links: set[Link] = set()
        family = socket.AF_INET6 if ":" in session.host else socket.AF_INET
        try:
            self._listener = socket.create_server((session.host, session.port), family=family)
        except (OSError, OverflowError) as error:
            raise VenueError(
                f"cannot listen on {session.host}:{session.port}: "
                f"{str(getattr(error, 'strerror', error)).partition(' (')[0]}. "
                "Stop what is using the port, or give another with --port"
            ) from None
        self.address = Address(session.host, self._listener.getsockname()[1], tls is not None)
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self) -> None:
        """The venue sees the broker go, and has done so once `live` is None."""
        self.admitting.clear()
        if live := self.live:
            live.shut(socket.SHUT_WR)

    def close(self) -> None:
        self.admitting.set()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for link in list(self._links):
            link.shut()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                peer, _ = self._listener.accept()
                self.admitting.wait()
                try:
                    self._join(peer)
                except OSError as error:
                    peer.close()
                    self._report(f"a connection failed before any FIX message: {error}")

    def _join(self, peer: socket.socket) -> None:
        if len(self._links) >= 2 * _CONNECTIONS_MAX:
            raise ConnectionError(f"{_CONNECTIONS_MAX} connections are open already")
        if self._tls:
            peer.settimeout(_HANDSHAKE_S)
            peer = self._tls.wrap_socket(peer, server_side=True)
        ends: dict[bool, Link] = {}
        for is_broker, each in ((True, peer), (False, self._venue.open())):
            on_frame, on_close = (
                partial(f, ends, is_broker) for f in (self._pass_on, self._closed)
            )
            ends[is_broker] = Link(each, on_frame, on_close)
        self._links.update(ends.values())
        for link in ends.values():
            link.start()

    def _pass_on(self, ends: dict[bool, Link], from_broker: bool, frame: bytes) -> None:
        message, note = Message.parse(frame), ""
        # Never passed on: the venue's other sessions have no passwords, and this port may be open.
        if from_broker and (fault := framing_fault(frame) or self._misaddressed(message)):
            self._record(Entry(self.session.name, from_broker, message, "not passed on"))
            self._report(f"{self.session.name} sent a bad message: {fault}")
            return
        passed: bytes | None = frame
        if intercept := self._intercept(from_broker, message):
            passed, note = None, "lost on purpose"
            if intercept.substitute:
                header = [pair for pair in message.pairs if pair[0] in HEADER_TAGS - {9, 10}]
                body = [
                    (f.tag, f.value) for f in intercept.substitute.parts if isinstance(f, Field)
                ]
                passed = encode([*(dict(header) | {35: intercept.substitute.type}).items(), *body])
                message, note = Message.parse(passed), "put in by the relay"
        self._record(Entry(self.session.name, from_broker, message, note))
        # Passed on before it can be seen, so that the next line of the step cannot overtake it.
        if passed:
            ends[not from_broker].write(passed)
        written, message = message, self._meaning(message)
        if from_broker and (lacking := self._lacking(written)):
            self._report(
                f"{self.session.name}'s {vocabulary.type_label(message.type)} lacks {lacking}, "
                "which its dialect or profile requires"
            )
        elif from_broker:
            self.from_broker.put(message, optional=message.type in _ROUTINE)
        else:
            self.live = ends[False] if message.type == "A" else self.live
            self.last_fill = written if message.get(150) in FILL_TYPES else self.last_fill
            refused = message.type in _REJECTS or message.get(150) == "8" or message.type == "5"
            self.to_broker.put(message, optional=not refused)

    def _meaning(self, message: Message) -> Message:
        """In the venue's tags, which a checklist is written in, and not a profile's."""
        pairs = self._adapter.meaning([(str(tag), value) for tag, value in message.pairs])
        return Message(tuple((int(tag), value) for tag, value in pairs))

    def _lacking(self, message: Message) -> str:
        """The venue forgives most of these, and another exchange would not."""
        if message.type not in _ORDERS or not dialect_of(self.session).has(message.type):
            return ""
        lacking = (tag for tag in required_tags(self.session, message.type) if not message.get(tag))
        return ", ".join(map(vocabulary.label, sorted(lacking)))

    def _intercept(self, from_broker: bool, message: Message) -> Intercept | None:
        for each in list(self.intercepts):
            if (each.from_broker, each.type) == (from_broker, message.type):
                self.intercepts.remove(each)
                return each
        return None

    def _misaddressed(self, message: Message) -> str | None:
        for name, tag, wanted in (
            ("BeginString", 8, self.session.begin_string),
            ("SenderCompID", 49, self.session.target_comp_id),
            ("TargetCompID", 56, self.session.sender_comp_id),
        ):
            if message.get(tag) != wanted:
                return f"{name} ({tag}) is {message.get(tag)}, not {wanted}"
        return None

    def _report(self, fault: str) -> None:
        self.from_broker.put(Message.event(FAULT, fault))

    def _closed(self, ends: dict[bool, Link], is_broker: bool) -> None:
        self._links.discard(ends[is_broker])
        # The venue is left to close its own end, so that its last words are on record.
        ends[not is_broker].shut(socket.SHUT_WR if is_broker else socket.SHUT_RDWR)
        if not is_broker and self.live is ends[False]:
            event = Message.event(DISCONNECT, f"the connection with {self.session.name} closed")
            is_cut = not self.admitting.is_set()
            self._record(Entry(self.session.name, False, event, "cut on purpose" if is_cut else ""))
            self.live = None
            self.to_broker.put(event, optional=is_cut)
            self.from_broker.put(event, optional=is_cut)
