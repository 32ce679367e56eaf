"""Operations on a FIX session."""

import asyncio
import re
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import Connection, select

from venue.errors import VenueError
from venue.fix.dialects import DIALECTS
from venue.fix.spec.messages import MESSAGES
from venue.gate import limits
from venue.gate.faults import Fault, Kind
from venue.gate.framing import ADMIN_TYPES
from venue.gate.output import Output, Pause
from venue.model.dates import utc_stamp
from venue.operations.answer import Done, Unchanged, if_changed
from venue.operations.arguments import Notation, SessionName, Text, label
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.store.tables import partitions, sessions

if TYPE_CHECKING:
    from venue.gate.session import Session

_DELAY_MS = 1000
_SILENCE, _CLEAR = "silence", "clear"
_GAP_FILL = b"4"
_END = "End a session"


def _msg_type(text: str) -> bytes:
    if not re.fullmatch("[0-9A-Za-z]{1,2}", text):
        raise ValueError(f"{text!r} is not a value of MsgType (35), such as 8")
    return text.encode()


def _test_req_id(text: str) -> str:
    if not re.fullmatch("[!-~]+", text):
        raise ValueError("a TestReqID is one word of ASCII")
    return text


_TestReqID = Annotated[str, Notation("a word", _test_req_id, length_max=64)]
Partition = Annotated[Text, label(help="where it is logged on")]
_Number = Annotated[int, Field(ge=1, le=limits.SEQUENCE_NUMBER_MAX)]
_MsgType = Annotated[bytes, Notation("a MsgType", _msg_type), label("MsgType", "only this type")]


def where_session_is(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    """Every partition has each session, with numbers of its own."""
    name, wanted = values["target"], values.get("partition")
    rows = connection.execute(
        select(sessions.c.partition, sessions.c.logged_on, partitions.c.name)
        .join(partitions, partitions.c.partition == sessions.c.partition)
        .where(sessions.c.session == name, ~sessions.c.removed)
    ).all()
    if not rows:
        raise VenueError(f"there is no session {name!r}")
    chosen = [row for row in rows if wanted in (None, row.name)]
    if len(chosen) > 1:
        chosen = [row for row in chosen if row.logged_on]
    if len(chosen) != 1:
        raise VenueError(f"partition: give one of {', '.join(sorted(row.name for row in rows))}")
    return [chosen[0].partition]


@operation(where=where_session_is, card=_END, confirm="Cut {target} off?")
def disconnect(call: Call, target: SessionName, partition: Partition = "") -> str:
    """Closes a session's connection, with no Logout."""
    session = session_named(call, target)
    _output(session).cut()
    session.messages.event("disconnected by an operator")
    session.disconnect()
    return f"{target} is disconnected"


@operation(
    where=where_session_is,
    card=_END,
    button="Log out",
    confirm="Log {target} out?",
)
def logout(call: Call, target: SessionName, partition: Partition = "") -> str:
    """Sends a Logout, with the reason as its Text. The client may log on again."""
    session = session_named(call, target)
    _output(session).end_pauses()
    session.log_out(call.reason or "logged out by an operator")
    return f"{target} is sent a Logout"


@operation(where=where_session_is, card="Test a session", button="Send")
def test_request(
    call: Call,
    target: SessionName,
    request_id: Annotated[_TestReqID, label("TestReqID", "OPERATOR by default")] = "OPERATOR",
    partition: Partition = "",
) -> str:
    """Sends a TestRequest, which the client should answer with a Heartbeat."""
    session = session_named(call, target)
    _output(session)
    session.send("1", f"112={request_id}\x01", durable=False, sent_at=utc_stamp(time.time_ns()))
    return f"{target} is sent a TestRequest"


@operation(
    where=where_session_is,
    card="Sequence numbers",
    button="Set",
    confirm="Change the sequence numbers of {target}?",
)
def set_sequence(
    call: Call,
    target: SessionName,
    next_in: Annotated[_Number | None, label(help="from the client")] = None,
    next_out: Annotated[_Number | None, label(help="to the client")] = None,
    partition: Partition = "",
) -> str:
    """Sets the MsgSeqNum that the venue expects next, the one that it sends next, or both."""
    if next_in is None and next_out is None:
        raise VenueError("give next_in, next_out or both")
    session = session_named(call, target)
    before = _numbering(session)
    session.set_numbers(next_in, next_out)
    numbers = f"next in {session.next_inbound}, next out {session.stream.next_number}"
    if session.logged_on and next_out is not None:
        numbers += f", after a Heartbeat numbered {next_out}"
    elif next_out is not None and session.stream.next_number != next_out:
        numbers += f", after undelivered reports numbered from {next_out}"
    said = if_changed(_numbering(session) != before, f"{target}: {numbers}")
    session.messages.event(f"sequence numbers set by an operator: {numbers}")
    return Done(said, next_in=session.next_inbound, next_out=session.stream.next_number)


def _numbering(session: "Session") -> tuple[object, ...]:
    """The same numbers are a change if they were an earlier run's, or a Heartbeat is sent."""
    stream = session.stream
    return session.next_inbound, stream.next_number, stream.marks.position, session.logged_on_at


@operation(
    where=where_session_is,
    test_control=True,
    card="Fault in a session",
    button="Bring about",
)
def fault(
    call: Call,
    target: SessionName,
    kind: Literal["drop", "duplicate", "garble", "delay", "reject", "silence", "clear"],
    count: Annotated[
        int | None, Field(ge=1, le=1_000_000), label(help="1 message by default")
    ] = None,
    msg_type: _MsgType | None = None,
    delay_ms: Annotated[
        int | None, Field(ge=1, le=600_000), label("Delay in ms", f"{_DELAY_MS} by default")
    ] = None,
    partition: Partition = "",
) -> str:
    """Drops, duplicates, garbles or delays the next messages out, rejects the next orders in, or
    keeps silence for a count of seconds. Clear takes back the faults that are still to come."""
    session = session_named(call, target)
    for name, given, is_taken in (
        ("delay_ms", delay_ms, kind == "delay"),
        ("msg_type", msg_type, kind not in (_SILENCE, _CLEAR)),
        ("count", count, kind != _CLEAR),
    ):
        if given is not None and not is_taken:
            raise VenueError(f"{kind} takes no {name}")
    if kind == _CLEAR:
        output, faults = session.link and session.link.output, session.faults
        if not (faults.inbound or faults.outbound or (output and output.is_paused)):
            raise Unchanged(f"{target} has no faults to clear")
        session.clear_faults()
        done = "no faults"
    elif kind == _SILENCE:
        _output(session).put(Pause(count and asyncio.get_running_loop().time() + count))
        done = f"silence for {count} s" if count else "silence until the connection ends"
    else:
        done = _add(session, Fault(Kind(kind), count or 1, msg_type, (delay_ms or _DELAY_MS) / 1e3))
    session.messages.event(f"fault set by an operator: {done}")
    return f"{target}: {done}"


def _add(session: "Session", fault: Fault) -> str:
    faults, is_inbound = session.faults, fault.kind is Kind.REJECT
    if is_inbound and fault.msg_type in ADMIN_TYPES:
        raise VenueError("a session message cannot be rejected; give an application message's type")
    if fault.msg_type == _GAP_FILL:
        raise VenueError("a SequenceReset is only sent in a resend, which no fault strikes")
    if fault.msg_type is not None:
        msg_type, never = fault.msg_type.decode(), "out" if is_inbound else "in"
        dialect = DIALECTS[session.settings.begin_string, session.settings.dialect]
        if not dialect.has(msg_type) or MESSAGES[msg_type].direction == never:
            verb = "takes no" if is_inbound else "never sends"
            to = "from" if is_inbound else "to"
            raise VenueError(f"the venue {verb} 35={msg_type} {to} {session.name}")
    if len(faults.inbound) + len(faults.outbound) >= limits.FAULTS_WAITING_MAX:
        raise VenueError(f"{limits.FAULTS_WAITING_MAX} faults are waiting; clear them first")
    faults.add(fault)
    what = "order" if is_inbound and not fault.msg_type else "message"
    what = what if fault.count == 1 else f"{fault.count} {what}s"
    which = f" with 35={fault.msg_type.decode()}" if fault.msg_type else ""
    return f"{fault.kind} the next {what} {'in' if is_inbound else 'out'}{which}"


def session_named(call: Call, name: str) -> "Session":
    if all(name != each.name for each in call.sequencer.settings.sessions):
        raise VenueError(f"there is no session {name!r}")
    return call.sequencer.sessions[name]


def _output(session: "Session") -> Output:
    if not session.logged_on or session.link is None or session.link.output is None:
        raise VenueError(f"{session.name} is not logged on")
    return session.link.output
