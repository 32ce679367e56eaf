"""The FIX messages that the venue received and sent, as the journal and the outbox hold them."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from sqlalchemy import Connection, select

from venue.model.text import from_wire
from venue.store.formats import journal_entries
from venue.store.formats.compression import compress, decompress
from venue.store.tables import outbox
from venue.store.writing.bulk import Append, Row

#: Ends each message in a row of the outbox. No FIX message that we send has an empty field.
_END = b"\x01\x01"
_ROWS_PER_READ = 8
#: A longer row is compressed here, which costs less than to have the server do so.
_PLAIN_BYTES_MAX = 1800


class Sent(NamedTuple):
    position: int
    #: The session's base when the message was first numbered.
    base: int
    #: The whole message as first framed.
    message: bytes


class AppendReports(Append):
    def __init__(self) -> None:
        super().__init__(outbox)

    def call(self, rows: Sequence[Row]) -> bytes:
        return super().call([(*row[:-1], _compressed(row[-1])) for row in rows])


def _compressed(packed: bytes) -> bytes:
    return compress(packed) if len(packed) > _PLAIN_BYTES_MAX else packed


def pack(reports: list[tuple[int, bytes]]) -> bytes:
    return b"%d %b\x01" * len(reports) % tuple(chain.from_iterable(reports))


def _unpack(packed: bytes) -> Iterator[tuple[int, bytes]]:
    # A plain row begins with a position.
    if packed and not packed[:1].isdigit():
        packed = decompress(packed)
    for entry in packed.split(_END)[:-1]:
        position, _, message = entry.partition(b" ")
        yield int(position), message + b"\x01"


def reports_from(connection: Connection, partition: int, session: str, first: int) -> list[Sent]:
    """Some of a session's stored reports, in order from a position. None means there are none."""
    rows = connection.execute(
        select(outbox.c.base, outbox.c.messages)
        .where(outbox.c.partition == partition, outbox.c.session == session)
        .where(outbox.c.position >= first)
        .order_by(outbox.c.position)
        .limit(_ROWS_PER_READ)
    )
    return [
        Sent(position, base, message)
        for base, packed in rows
        for position, message in _unpack(packed)
        if position >= first
    ]


def received(connection: Connection, journal_id: int, session: str | None = None) -> str | None:
    """A journal entry's message. If a session is named, only one that came from it."""
    entry = journal_entries.entry(connection, journal_id)
    if entry is None or entry.message is None or session not in (None, entry.source):
        return None
    return from_wire(entry.message)


def sent(connection: Connection, session: str, journal_id: int, exec_id: int) -> str | None:
    """The execution report with this ExecID, which a journal entry caused."""
    packed = connection.scalar(
        select(outbox.c.messages)
        .where(outbox.c.session == session, outbox.c.journal_id >= journal_id)
        .order_by(outbox.c.journal_id, outbox.c.position)
        .limit(1)
    )
    wanted = b"\x0117=%d\x01" % exec_id
    return next((from_wire(text) for _, text in _unpack(packed or b"") if wanted in text), None)
