"""Stores each session's messages and the refused logons, a moment behind, for people to read."""

import sys
import time
from collections.abc import Collection, Iterator
from itertools import islice
from math import ceil

from venue.gate import limits
from venue.gate.refusals import Refusals
from venue.gate.session import Session
from venue.model.text import from_wire
from venue.store.formats.session_messages import Logged, pack
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

#: Old rows are deleted each time that so much more has been stored.
_TRIM_BYTES = 64 * 1024
#: For all sessions together.
_MESSAGES_PER_S = 4000


class MessageKeeper:
    def __init__(self, recorder: Recorder, last_numbers: dict[str, int]) -> None:
        self._recorder = recorder
        self._numbers = last_numbers
        self._due_s: dict[str, float] = {}
        #: What has been taken from each session and is not stored yet. They take turns.
        self._waiting: dict[Session, Iterator[Logged]] = {}

    def write(
        self, sessions: Collection[Session], refusals: Refusals, seconds: float | None
    ) -> bool:
        """Adds so many seconds' worth of what is due to the batch, or with None all that is left.
        Tells whether there was any."""
        before, now_s = len(self._recorder.writes), time.monotonic()
        self._write_refusals(sessions, refusals)
        if seconds is None:
            self._write_waiting(sys.maxsize)
        for session in sessions:
            is_due = seconds is None or now_s >= self._due_s.get(session.name, 0)
            if session.messages and is_due and session not in self._waiting:
                self._due_s[session.name] = now_s
                self._waiting[session] = session.messages.take()
        self._write_waiting(sys.maxsize if seconds is None else ceil(seconds * _MESSAGES_PER_S))
        return len(self._recorder.writes) > before

    def _write_waiting(self, room: int) -> None:
        while room and self._waiting:
            session = next(iter(self._waiting))
            entries = self._waiting.pop(session)
            if piece := list(islice(entries, room)):
                self._due_s[session.name] += self._store(session, piece) / limits.LOG_BYTES_PER_S
            if not (room := room - len(piece)):
                self._waiting[session] = entries

    def _write_refusals(self, sessions: Collection[Session], refusals: Refusals) -> None:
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
