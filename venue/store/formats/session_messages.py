"""A session's latest messages, as they are packed into the rows of `session_messages`."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import orjson
from sqlalchemy import Connection, func, select

from venue.store.formats.compression import compress, decompress
from venue.store.tables import session_messages

Direction = Literal["in", "out", "event"]

#: What an entry counts for beside its text.
_ENTRY_BYTES = 32


class Logged(NamedTuple):
    time_ns: int
    direction: Direction
    #: Empty for an event, such as a disconnection.
    message: bytes
    note: str


def pack(entries: Iterable[Logged], after: int) -> tuple[int, bytes]:
    """Gives the last entry's number. Numbers count bytes, so they tell how much is stored."""
    rows, number = [], after
    for time_ns, direction, message, note in entries:
        number += _ENTRY_BYTES + len(message) + len(note)
        rows.append((number, time_ns, direction, message.decode("latin-1"), note))
    return number, compress(orjson.dumps(rows))


def unpack(packed: bytes) -> list[tuple[int, Logged]]:
    return [
        (number, Logged(time_ns, direction, message.encode("latin-1"), note))
        for number, time_ns, direction, message, note in orjson.loads(decompress(packed))
    ]


def last_numbers(connection: Connection, partition: int) -> dict[str, int]:
    table = session_messages.c
    query = select(table.session, func.max(table.number)).where(table.partition == partition)
    return dict(connection.execute(query.group_by(table.session)).all())
