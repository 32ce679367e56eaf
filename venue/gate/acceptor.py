"""QuickFIX's acceptor sessions, driven from the gate's thread.

The acceptor creates the sessions and is never started: its listener would be a way round the
gate, on every interface. Messages go in through `Session.next` and come out through callbacks.
QuickFIX sees only the fields that the session protocol needs, because a malformed body can crash
its parser, and it would refuse the unknown repeating groups that the venue ignores.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from enum import Enum
from typing import Any

import quickfix

from venue.config import SessionSettings
from venue.config.quickfix_keys import FOR_QUICKFIX
from venue.errors import VenueError
from venue.gate.framing import ADMIN_TYPES, first_values, whole_number
from venue.gate.numbers import with_open_end
from venue.model.text import from_wire

_FIXED = {
    "ConnectionType": "acceptor",
    "DefaultApplVerID": "FIX.5.0SP2",
    # The venue keeps each session's hours itself.
    "NonStopSession": "Y",
    "PersistMessages": "N",
    "UseDataDictionary": "N",
    "ValidateLengthAndChecksum": "N",
}
_HEADER_TAGS = (b"34", b"49", b"56", b"52", b"43", b"122")
_ADMIN_TAGS = (*_HEADER_TAGS, *b"108 141 789 1137 112 7 16 123 36".split())
#: QuickFIX takes any type that it does not know for an application message.
_OPAQUE_TYPE = b"U"
#: The header of nearly every application message, in whatever order its engine writes it.
_USUAL_HEADER = re.compile(
    rb"8=[^\x01]++\x019=[0-9]++\x0135=(?![0-5A]\x01)[!-~]++\x01"
    rb"(?:(?:34=([0-9]{1,9})|(49)=[ -~]++|(56)=[ -~]++|(52)=[ -~]++|5[07]=[ -~]++)\x01)+"
)

#: `Session.next`, less SWIG's wrapping, which is a third of its time.
_session_next = quickfix._quickfix.Session_next


class Signal(Enum):
    LOGON = "logon"
    LOGOUT = "logout"


#: A message to send, the sequence number of an application message to run, or a change of state.
Outcome = str | int | Signal


class _Callbacks(quickfix.Application):  # type: ignore[misc]
    """These only take notes: an exception in a callback would end the process."""

    def __init__(self) -> None:
        super().__init__()
        self.outcomes: list[Outcome] = []
        self.session: Any = None
        #: The number of the message being read, unless earlier arrivals may follow it.
        self.sequence_number: int | None = None

    def fromApp(self, message: Any, session_id: Any) -> None:
        self.outcomes.append(self.sequence_number or self.session.getExpectedTargetNum())

    def toAdmin(self, message: Any, session_id: Any) -> None:
        self.outcomes.append(message.toString())

    toApp = toAdmin

    def onLogon(self, session_id: Any) -> None:
        self.outcomes.append(Signal.LOGON)

    def onLogout(self, session_id: Any) -> None:
        self.outcomes.append(Signal.LOGOUT)

    def fromAdmin(self, message: Any, session_id: Any) -> None:
        pass

    def onCreate(self, session_id: Any) -> None:
        pass


def session_fields(message: bytes, expected: int) -> tuple[bytes | None, int | None, str]:
    """A message's type if it is an admin message, its number, and the text for QuickFIX."""
    usual = _USUAL_HEADER.match(message)
    if usual and all(usual.groups()) and int(usual[1]) == expected:
        return None, expected, usual[0].decode()
    values = first_values(message)
    msg_type = values.get(b"35", b"")
    admin = msg_type in ADMIN_TYPES
    fields = _text(with_open_end(values), _ADMIN_TAGS if admin else _HEADER_TAGS)
    number = whole_number(values.get(b"34")) if msg_type else None
    return msg_type if admin else None, number, fields


def header_only(values: dict[bytes, bytes], heartbeat: bool = False) -> str:
    """Text with which QuickFIX checks a message's place in the sequence, and acts on nothing else.
    Unless it is to pass as a heartbeat, its number comes back when its turn comes."""
    return _text(values | {b"35": b"0" if heartbeat else _OPAQUE_TYPE}, _HEADER_TAGS)


def _text(values: dict[bytes, bytes], tags: tuple[bytes, ...]) -> str:
    present = (tag for tag in (b"8", b"9", b"35", *tags) if tag in values)
    return from_wire(b"".join(b"%b=%b\x01" % (tag, values[tag]) for tag in present))


class Protocol:
    """One QuickFIX session. Each call gives what QuickFIX did in answer, in order."""

    def __init__(self, session: Any, callbacks: _Callbacks, now: Any) -> None:
        self._session = session
        self._callbacks = callbacks
        self._now = now

    def read(self, fields: str, only_number: int | None) -> list[Outcome]:
        callbacks, session = self._callbacks, self._session
        callbacks.sequence_number, callbacks.session = only_number, session
        _session_next(session.this, fields, self._now.this)
        outcomes, callbacks.outcomes = callbacks.outcomes, []
        return outcomes

    def tick(self) -> list[Outcome]:
        """Heartbeats and time-outs."""
        self._now.setCurrent()
        self._session.next(self._now)
        return self._outcomes()

    def log_out(self, reason: str) -> list[Outcome]:
        self._session.logout(reason)
        return self.tick()

    def allow_logon(self) -> None:
        """After `log_out`, QuickFIX takes no Logon until it is told to."""
        self._session.logon()

    def disconnect(self) -> list[Outcome]:
        self._session.disconnect()
        return self._outcomes()

    def resume(self, next_inbound: int, logged_on_at: datetime | None, was_cut: bool) -> None:
        """Carries on from another process. A reset by the session's hours waits for its Logon."""
        self.next_inbound = next_inbound
        if was_cut:
            self._session.disconnect()
        self._outcomes()

    @property
    def next_inbound(self) -> int:
        return int(self._session.getExpectedTargetNum())

    @next_inbound.setter
    def next_inbound(self, number: int) -> None:
        self._session.setNextTargetMsgSeqNum(number)

    def set_next_outbound(self, number: int) -> None:
        self._session.setNextSenderMsgSeqNum(number)

    def _outcomes(self) -> list[Outcome]:
        outcomes, self._callbacks.outcomes = self._callbacks.outcomes, []
        return outcomes


class Acceptor:
    def __init__(self, sessions: Sequence[SessionSettings]) -> None:
        self.protocols: dict[str, Protocol] = {}
        self._callbacks = _Callbacks()
        self._now = quickfix.UtcTimeStamp()
        self._acceptors: list[Any] = []
        self._made: list[Protocol] = []
        self.add(sessions)

    def add(self, sessions: Sequence[SessionSettings]) -> None:
        """A QuickFIX acceptor's sessions are fixed when it is made, so these get one more."""
        if not sessions:
            return
        settings = quickfix.SessionSettings()
        suffix = f" {len(self._acceptors)}" if self._acceptors else ""
        ids = {
            # QuickFIX knows no sub IDs, so it is the qualifier that keeps sessions apart.
            it.name: quickfix.SessionID(
                it.begin_string, it.sender_comp_id, it.target_comp_id, f"{it.name}{suffix}"
            )
            for it in sessions
        }
        try:
            for session in sessions:
                settings.set(ids[session.name], _dictionary(session))
            store = quickfix.MemoryStoreFactory()
            self._acceptors.append(quickfix.SocketAcceptor(self._callbacks, store, settings))
        except quickfix.ConfigError as error:
            raise VenueError(f"sessions.cfg: {error}") from None
        for name, session_id in ids.items():
            session = quickfix.Session.lookupSession(session_id)
            self.protocols[name] = Protocol(session, self._callbacks, self._now)
            self._made.append(self.protocols[name])

    def close(self) -> None:
        """Destroys the sessions, which QuickFIX registers for the whole process."""
        for protocol in self._made:
            protocol._session = None
        self._callbacks.session = None
        self._acceptors.clear()


def _dictionary(session: SessionSettings) -> Any:
    values = {key: value for key, value in session.quickfix.items() if key in FOR_QUICKFIX} | _FIXED
    dictionary = quickfix.Dictionary()
    for key, value in values.items():
        dictionary.setString(key, value)
    return dictionary
