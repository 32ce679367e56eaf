"""The journal: every message and command that the venue ran, in order.

An entry has a row of its own, except in a busy moment. Then a run of members' messages shares one
compressed row, of the kind `Run`, which has the ID and the time of the last of them.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import accumulate, groupby
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, select

from venue.model.envelope_tags import ENVELOPE_TAGS
from venue.store.formats.compression import compress, decompress
from venue.store.tables import journal
from venue.store.writing.bulk import Append, Row

RUN = "Run"
#: A shorter run saves too little, and a longer one makes it slow to read one entry.
RUN_LENGTH_MIN, RUN_LENGTH_MAX = 16, 256
#: A checkpoint is never taken at one of these, so a replay never begins or ends inside a run.
_KINDS_IN_RUNS = frozenset(
    ("NewOrder", "NewPixl", "Cancel", "Replace", "Quote", "MassQuote", "AwayMarket", "StockUpdate")
)
#: A restart searches the rows for these, so a message with one keeps its own.
_ENVELOPE = re.compile(rb"\x01(?:%b)=" % b"|".join(b"%d" % tag for tag in ENVELOPE_TAGS))
_ROWS_PER_READ = 500


class Entry(NamedTuple):
    journal_id: int
    time: datetime
    source: str
    kind: str
    message: bytes | None
    command: str | None


class AppendEntries(Append):
    def __init__(self) -> None:
        super().__init__(journal)
        assert self.names == Entry._fields

    def call(self, rows: Sequence[Row]) -> bytes:
        return super().call(rows if len(rows) < RUN_LENGTH_MIN else list(_in_runs(rows)))


def entries(connection: Connection, first: int, last: int) -> Iterator[Entry]:
    """From one checkpoint up to another, or to the partition's last ID."""
    query = select(journal).where(journal.c.journal_id.between(first, last))
    query = query.order_by(journal.c.journal_id).execution_options(yield_per=_ROWS_PER_READ)
    for row in connection.execute(query):
        yield from entries_in(row)


def entry(connection: Connection, journal_id: int) -> Entry | None:
    from_here = select(journal).where(journal.c.journal_id >= journal_id)
    row = connection.execute(from_here.order_by(journal.c.journal_id).limit(1)).first()
    return next(
        (it for it in (entries_in(row) if row else ()) if it.journal_id == journal_id), None
    )


def entries_in(row: Sequence[Any]) -> Iterator[Entry]:
    """Those of a row that has the table's columns."""
    stored = Entry._make(row)
    if stored.kind != RUN:
        yield stored
        return
    index, _, messages = decompress(stored.message or b"").partition(b"\n")
    *columns, lengths = orjson.loads(index)
    numbered = enumerate(
        zip(*columns, lengths, accumulate(lengths), strict=True),
        stored.journal_id - len(lengths) + 1,
    )
    for journal_id, (time, source, kind, length, end) in numbered:
        message = messages[end - length : end]
        yield Entry(journal_id, datetime.fromisoformat(time), source, kind, message, None)


def _in_runs(rows: Sequence[Row]) -> Iterator[Row]:
    for may_share, group in groupby(rows, _may_share):
        alike = list(group)
        for at in range(0, len(alike), RUN_LENGTH_MAX):
            run = alike[at : at + RUN_LENGTH_MAX]
            yield from _packed(run) if may_share and len(run) >= RUN_LENGTH_MIN else run


def _may_share(row: Row) -> bool:
    _, _, _, kind, message, _ = row
    return message is not None and kind in _KINDS_IN_RUNS


def _packed(run: list[Row]) -> list[Row]:
    ids, times, sources, kinds, messages, _ = zip(*run, strict=True)
    text = b"".join(messages)
    if _ENVELOPE.search(text):
        return run
    index = orjson.dumps((times, sources, kinds, list(map(len, messages))))
    packed = compress(b"%b\n%b" % (index, text))
    return [(ids[-1], times[-1], "venue", RUN, packed, None)]
