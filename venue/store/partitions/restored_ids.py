"""Keeps a restored venue from giving out an ID that it gave out after its backup was made.

Nothing records those IDs, and one backup may be restored many times. So the counters jump to a
reading of the clock, which runs faster than any venue gives out IDs.
"""

import time
from typing import Any

import psycopg

from venue.store.tables import IDS_PER_PARTITION

#: 2025 began then. Eight years later the readings have used half of their share of the IDs.
_EPOCH_MS, _HALF_WAY_MS = 1_735_689_600_000, 8 * 365 * 86_400_000
_READINGS = IDS_PER_PARTITION * 9 // 10
_COUNTERS = ("order_id", "exec_id", "trade_id", "auction_id")
# A comment, since it must be set before the migrations run, on a schema of any revision.
_MARK = "restored, and not started since"
_JUMP = "UPDATE partitions SET " + ", ".join(
    f"{name} = greatest({name}, partition * {IDS_PER_PARTITION} + %(reading)s)"
    for name in _COUNTERS
)


def reading_at(now_ns: int) -> int:
    """It slows as it nears the end of its share, so that it always rises and never wraps."""
    age_ms = max(0, now_ns // 10**6 - _EPOCH_MS)
    return _READINGS * age_ms // (age_ms + _HALF_WAY_MS)


def mark(connection: psycopg.Connection[Any], partitions_table: str) -> None:
    connection.execute(f"COMMENT ON TABLE {partitions_table} IS '{_MARK}'".encode())


def jump_if_marked(connection: psycopg.Connection[Any]) -> None:
    """At the start and not at the restore, since the venue that it replaces may run till then."""
    comment = connection.execute("SELECT obj_description('partitions'::regclass, 'pg_class')")
    if comment.fetchone() == (_MARK,):
        connection.execute(_JUMP, {"reading": reading_at(time.time_ns())})
        connection.execute("COMMENT ON TABLE partitions IS NULL")
