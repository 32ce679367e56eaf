"""One side of a FIX session, which keeps the session level itself until a script takes it over."""

import socket
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import count

from venue.cert.runner.inbox import BROADCASTS, PENDING, Inbox
from venue.cert.runner.link import ANSWER_WAIT_S, Address, Link
from venue.cert.runner.results import Entry, Failure
from venue.config import SessionSettings
from venue.files.fix_log import Pair
from venue.fix.notation.message import (
    DISCONNECT,
    FAULT,
    HEADER_TAGS,
    SESSION_TYPES,
    Message,
    encode,
    framing_fault,
    timestamp,
)
from venue.fix.notation.patterns import Field, Group, Part, Pattern, Test
from venue.fix.notation.vocabulary import strike_text

_BARRIER = "BARRIER-"
_CLORDID_TAGS = frozenset({11, 41, 379, 20001})
_HOUSEKEEPING = SESSION_TYPES - {"3", "5"}


class Client:
    def __init__(
        self,
        name: str,
        settings: SessionSettings,
        address: Address,
        record: Callable[[Entry], None],
        password: str | None = None,
    ) -> None:
        self.name, self.settings, self.address, self.password = name, settings, address, password
        self.inbox = Inbox(f"{name} received")
        #: Added to each ClOrdID on the wire, for a venue that may have seen the script before.
        self.suffix = ""
        #: The last report of each order that is still working, by OrderID.
        self.working: dict[str, Message] = {}
        self.connected = self.logged_on = False
        self._record = record
        self._link: Link | None = None
        self._sending = threading.Lock()
        self._next_out = self._next_in = 1
        self._barriers = count(1)
        #: The TestReqID that is still to be answered.
        self._barrier: str | None = None
        self._leaving = False

    @property
    def automatic(self) -> bool:
        return self.logged_on and not self.inbox.strict

    def connect(self) -> None:
        if self.connected:
            raise Failure(f"{self.name} is already connected")
        try:
            peer = self.address.open()
        except OSError as error:
            raise Failure(f"cannot connect to {self.address}: {error.strerror or error}") from None
        self._link = Link(peer, self._receive, self._closed)
        self.connected, self._leaving, self.inbox.strict = True, False, True
        self._link.start()

    def logon(self, parts: Iterable[Part] = ()) -> None:
        """The first logon resets the sequence numbers. Later ones carry on from them."""
        first = (Field(141, "Y"),) if self._link is None else ()
        if self.inbox.strict and self.connected and not self.logged_on:
            self.close()
        self.connect()
        self.inbox.strict = False
        given = {part.tag for part in parts if isinstance(part, Field)}
        self.send(Pattern("A", (*(each for each in first if each.tag not in given), *parts)))
        self.inbox.wait(lambda: self.logged_on or not self.connected, ANSWER_WAIT_S)
        if not self.logged_on:
            said = [each.get(58) for each in self.inbox.unexpected() if each.type == "5"]
            why = said[-1] if said else "the venue did not answer with a Logon"
            raise Failure(f"{self.name} could not log on to {self.address}: {why}")

    def leave(self, *, with_logout: bool) -> None:
        """Returns once the venue has closed its end, and so has seen the session go."""
        link = self._open_link()
        self._leaving = True
        if with_logout:
            self.send(Pattern("5"))
            self._await(lambda: not self.logged_on, "answer the Logout")
        link.shut(socket.SHUT_WR)
        self._await(lambda: not self.connected, "close the connection")

    def close(self) -> None:
        self._leaving = True
        if self._link:
            self._link.close()

    def take_over(self, skipped: int) -> None:
        self.inbox.strict = True
        self._next_out += skipped

    def send(self, message: Pattern) -> None:
        self._write(self._open_link(), message)

    def begin_barrier(self) -> None:
        if self.automatic and self._link:
            self._barrier = f"{_BARRIER}{next(self._barriers)}"
            self._write(self._link, Pattern("1", (Field(112, self._barrier),)))

    def pass_barrier(self) -> None:
        """Once a TestRequest is answered, all that was due to this session before it has come."""
        self._await(
            lambda: not self.automatic or self._barrier is None,
            "answer a TestRequest",
        )

    def _await(self, condition: Callable[[], bool], what: str) -> None:
        with self.inbox.changed:
            if not self.inbox.changed.wait_for(condition, ANSWER_WAIT_S):
                raise Failure(f"the venue did not {what} of {self.name} in {ANSWER_WAIT_S:g} s")

    def _open_link(self) -> Link:
        if self._link is None or not (self.connected or self.inbox.strict):
            if unexpected := self.inbox.unexpected():
                raise self.inbox.surprise(unexpected[0])
            raise Failure(f"{self.name} is not connected; write `{self.name} logon` first")
        return self._link

    def _write(self, link: Link, pattern: Pattern) -> None:
        with self._sending:
            data = encode(self._compose(pattern))
            message = Message.parse(data)
            following = max(message.number(34) + 1, message.number(36))
            self._next_out = max(self._next_out, following)
            self._note(message, to_venue=True)
            link.write(data)

    def _compose(self, pattern: Pattern) -> list[Pair]:
        body = [
            (tag, value + self.suffix if tag in _CLORDID_TAGS and value else value)
            for tag, value in _flattened(pattern.parts)
        ]
        given = dict(body)
        if pattern.type == "A":
            body = [pair for pair in self._logon_fields() if pair[0] not in given] + body
            if given.get(141) == "Y":
                self._next_out = self._next_in = 1
        header = {8: self.settings.begin_string, 35: pattern.type, 34: str(self._next_out)}
        header |= {49: self.settings.target_comp_id, 56: self.settings.sender_comp_id}
        header |= self.settings.client_ids
        header |= {52: timestamp()} | {tag: given[tag] for tag in given if tag in HEADER_TAGS}
        if header.get(43) == "Y":
            header.setdefault(122, header[52])
        left_out = {
            part.tag
            for part in pattern.parts
            if isinstance(part, Field) and part.test is Test.ABSENT
        }
        pairs = [*header.items(), *(pair for pair in body if pair[0] not in HEADER_TAGS)]
        return [pair for pair in pairs if pair[0] not in left_out]

    def _logon_fields(self) -> Iterator[Pair]:
        yield from ((98, "0"), (108, "30"))
        if self.password is not None:
            yield 554, self.password
        if self.settings.begin_string == "FIXT.1.1":
            yield 1137, "9"

    def _note(self, message: Message, *, to_venue: bool) -> None:
        if not (message.get(112) or "").startswith(_BARRIER):
            self._record(Entry(self.name, to_venue, message))

    def _receive(self, frame: bytes) -> None:
        message = Message.parse(frame)
        self._note(message, to_venue=False)
        if fault := framing_fault(frame) or self._count(message):
            self.inbox.put(
                Message.event(FAULT, f"the venue sent {self.name} a bad message: {fault}")
            )
        if not self.inbox.strict:
            self._answer(message)
        if message.type == "8" and (order_id := message.get(37)):
            self.working[order_id] = message
            if not message.number(151):
                del self.working[order_id]
        with self.inbox.changed:
            self._deliver(message)
            self.inbox.changed.notify_all()

    def _deliver(self, message: Message) -> None:
        if message.type in ("A", "5"):
            self.logged_on = message.type == "A"
        test_id = message.get(112) or ""
        if message.type == "0" and test_id == self._barrier:
            self._barrier = None
            return
        quiet = message.type == "0" and not test_id
        routine = message.type in _HOUSEKEEPING and not self.inbox.strict
        optional = quiet or routine or (self._leaving and message.type == "5")
        optional |= self.settings.pending_reports and message.get(150) in PENDING
        pairs = tuple(
            (tag, value.removesuffix(self.suffix) if tag in _CLORDID_TAGS else value)
            for tag, value in message.pairs
        )
        self.inbox.put(Message(pairs), optional=optional or message.type in BROADCASTS)

    def _count(self, message: Message) -> str | None:
        """Follows the venue's sequence numbers, and asks for what is missing."""
        number, expected = message.number(34), self._next_in
        self._next_in = max(expected, number + 1, message.number(36))
        if self.inbox.strict or message.get(43) == "Y" or message.type == "5":
            return None
        if number > expected and self._link:
            wanted = (Field(7, str(expected)), Field(16, str(number - 1)))
            self._write(self._link, Pattern("2", wanted))
        return f"MsgSeqNum (34) is {number}, not {expected}" if number < expected else None

    def _answer(self, message: Message) -> None:
        if message.type == "1" and self._link:
            self._write(self._link, Pattern("0", (Field(112, message.get(112) or ""),)))
        elif message.type == "2" and self._link:
            fill = {34: message.number(7), 43: "Y", 123: "Y", 36: self._next_out}
            self._write(self._link, Pattern("4", tuple(Field(t, str(v)) for t, v in fill.items())))

    def _closed(self) -> None:
        with self.inbox.changed:
            self.connected = self.logged_on = False
            if not self._leaving:
                event = Message.event(DISCONNECT, f"the venue disconnected {self.name}")
                self._record(Entry(self.name, False, event))
                self.inbox.put(event)
            self.inbox.changed.notify_all()


def _flattened(parts: Iterable[Part]) -> Iterator[Pair]:
    for part in parts:
        if isinstance(part, Field):
            yield part.tag, part.value
        elif isinstance(part, Group):
            yield part.tag, str(len(part.entries))
            for entry in part.entries:
                yield from _flattened(entry)
        else:
            root, expiry, is_call, strike_e3 = part.series
            yield from ((55, root), (541, f"{expiry:%Y%m%d}"), (201, str(int(is_call))))
            yield 202, strike_text(strike_e3)
