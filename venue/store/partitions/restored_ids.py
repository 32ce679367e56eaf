"""Keeps a restored venue from giving out an ID that it gave out after its backup was made.

Nothing records those IDs, and one backup may be restored many times. So the counters jump to a
reading of the clock, which runs faster than any venue gives out IDs.
"""

import time
from typing import Any

import psycopg

from venue.store.tables import IDS_PER_PARTITION

_IDS_A_SECOND = 20_000
#: 2025 began then. The readings take 14 years to fill the nine tenths of a partition's IDs.
_EPOCH_S, _READINGS = 1_735_689_600, IDS_PER_PARTITION * 9 // 10
_COUNTERS = ("order_id", "exec_id", "trade_id", "auction_id")
# A comment, since it must be set before the migrations run, on a schema of any revision.
_MARK = "restored, and not started since"
_JUMP = "UPDATE partitions SET " + ", ".join(
    f"{name} = greatest({name}, partition * {IDS_PER_PARTITION} + %(reading)s)"
    for name in _COUNTERS
)


def mark(connection: psycopg.Connection[Any], partitions_table: str) -> None:
    connection.execute(f"COMMENT ON TABLE {partitions_table} IS '{_MARK}'".encode())


def jump_if_marked(connection: psycopg.Connection[Any]) -> None:
    """At the start and not at the restore, since the venue that it replaces may run till then."""
    comment = connection.execute("SELECT obj_description('partitions'::regclass, 'pg_class')")
    if comment.fetchone() == (_MARK,):
        reading = int((time.time() - _EPOCH_S) * _IDS_A_SECOND) % _READINGS
        connection.execute(_JUMP, {"reading": reading})
        connection.execute("COMMENT ON TABLE partitions IS NULL")
