"""The advisory locks that say who is a partition's primary, and the signs that it is alive.

Advisory locks belong to a whole database, so the key of a partition's lock names its schema too.
"""

from datetime import datetime
from typing import Any, NamedTuple

import psycopg

from venue.store.database import LOCK_SPACE

#: Two bytes that mark the lock as a venue's, two for the partition, and the schema's four.
_KEY = f"""(
    ({LOCK_SPACE >> 16}::bigint << 48) + (%(partition)s::bigint << 32)
    + (SELECT relnamespace::bigint FROM pg_class WHERE oid = 'partitions'::regclass))"""
_TRY = f"SELECT pg_try_advisory_lock({_KEY})"
_HOLDER = f"""
SELECT pid, seen_at, state_change, wait_event_type IS DISTINCT FROM 'Client'
FROM pg_locks JOIN pg_stat_activity USING (pid), partitions
WHERE locktype = 'advisory' AND granted AND partition = %(partition)s
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
  AND objsubid = 1 AND (classid::bigint << 32) + objid::bigint = {_KEY}
"""


class Holder(NamedTuple):
    """A holder that is alive is busy, or else differs from how it was a moment ago."""

    pid: int
    seen_at: datetime
    state_change: datetime | None
    #: It is not waiting on its client.
    is_busy: bool


def try_lock(connection: psycopg.Connection[Any], partition: int) -> bool:
    return connection.execute(_TRY, {"partition": partition}).fetchone() == (True,)


def holder(connection: psycopg.Connection[Any], partition: int) -> Holder | None:
    found = connection.execute(_HOLDER, {"partition": partition}).fetchone()
    return Holder(*found) if found else None
