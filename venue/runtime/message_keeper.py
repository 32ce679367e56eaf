"""Stores each session's messages and the refused logons, a moment behind, for people to read."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

from venue.gate import limits
from venue.gate.refusals import Refusals
from venue.gate.session import Session
from venue.model.text import from_wire
from venue.store import batch
from venue.store.recorder import Recorder
from venue.store.session_messages import Logged, pack

#: Old rows are deleted each time that so much more has been stored.
_TRIM_BYTES = 64 * 1024
_MESSAGES_PER_COMMIT = 32


class MessageKeeper:
    def __init__(self, recorder: Recorder, last_numbers: dict[str, int]) -> None:
        self._recorder = recorder
        self._numbers = last_numbers
        self._due_s: dict[str, float] = {}
        self._waiting: deque[tuple[Session, Iterator[Logged]]] = deque()

    def note_due(self, sessions: Iterable[Session], *, last: bool = False) -> None:
        """Sets aside, for `write`, the messages of each session whose turn has come."""
        now_s = time.monotonic()
        for session in sessions:
            if session.messages and (last or now_s >= self._due_s.get(session.name, 0)):
                self._due_s[session.name] = now_s
                self._waiting.append((session, session.messages.take()))

    def write(self) -> bool:
        """Adds a piece of what is set aside to the batch, and tells whether there was any."""
        room = _MESSAGES_PER_COMMIT
        while room and self._waiting:
            session, entries = self._waiting[0]
            piece = list(islice(entries, room))
            room -= len(piece)
            if piece:
                self._due_s[session.name] += self._store(session, piece) / limits.LOG_BYTES_PER_S
            if room:
                self._waiting.popleft()
        return room < _MESSAGES_PER_COMMIT

    def write_refusals(self, sessions: Iterable[Session], refusals: Refusals) -> bool:
        recorder = self._recorder
        members = {session.name: session.settings.member for session in sessions}
        if refused := refusals.take_new():
            recorder.write(batch.TRIM_REFUSED_LOGONS, partition=recorder.partition)
        for refusal in refused:
            reason = refusal.reason
            recorder.write(
                batch.REFUSED_LOGON,
                partition=recorder.partition,
                address=refusal.address,
                sender_comp_id=refusal.sender_comp_id,
                cause=reason.cause.value,
                time=refusal.last_at.isoformat(),
                times=refusal.times,
                port=refusal.port,
                session=reason.session,
                member=members.get(reason.session or ""),
                text=str(reason),
                logon=from_wire(refusal.logon),
            )
        return bool(refused)

    def _store(self, session: Session, entries: list[Logged]) -> int:
        recorder, before = self._recorder, self._numbers.get(session.name, 0)
        number, packed = pack(entries, before)
        self._numbers[session.name] = number
        key = {"partition": recorder.partition, "session": session.name}
        member = session.settings.member
        recorder.write(batch.SESSION_MESSAGES, **key, number=number, member=member, messages=packed)
        if number // _TRIM_BYTES != before // _TRIM_BYTES:
            recorder.write(batch.TRIM_MESSAGES, **key, number=number - limits.LOG_BYTES_MAX)
        return number - before
