"""The right to write a partition: an advisory lock, and a term that fences off former holders.

The lock lives on the one connection that commits. A standby waits for it, and ends that
connection if its owner falls silent. Taking over raises the term, and every transaction begins by
updating the partition's row *at its own term*, so a former primary can never commit again.
"""

import time
from collections.abc import Iterable
from typing import Any, NamedTuple

import psycopg
from psycopg.errors import DivisionByZero, error_from_result
from psycopg.pq import ExecStatus

from venue.errors import VenueError
from venue.model.state import Counters
from venue.store.database import LOCK_SPACE, SCHEMA_LOCK, open_connection, parameters
from venue.store.partitions import partition_lock, restored_ids
from venue.store.postgres import server_settings
from venue.store.tables import IDS_PER_PARTITION, metadata
from venue.store.writing import batch
from venue.store.writing.bulk import Row, Write

SILENCE_MAX_S = 3.0

_REGISTER = f"""
INSERT INTO partitions (partition, name, term, batch, seen_at, is_open,
                        journal_id, order_id, exec_id, trade_id, auction_id, priority)
SELECT number, %(name)s, 0, 0, now(), false, first, first, first, first, first, 0
FROM (SELECT coalesce(max(partition) + 1, 0) AS number FROM partitions) next,
     LATERAL (SELECT number::bigint * {IDS_PER_PARTITION} AS first) ids
WHERE NOT EXISTS (SELECT FROM partitions WHERE name = %(name)s)
"""
#: At any other term this divides by zero, which aborts the batch that follows it.
_PREPARE_FENCE = """
PREPARE fence AS WITH held AS (
    UPDATE partitions SET seen_at = now(), batch = $3, journal_id = $4,
           order_id = $5, exec_id = $6, trade_id = $7, auction_id = $8, priority = $9
    WHERE partition = $1 AND term = $2 RETURNING 1
) SELECT 1 / count(*) FROM held
"""
_FENCE = b"EXECUTE fence(%d, %d, %d, %d, %d, %d, %d, %d, %d)"
#: The last statement of a batch. Whatever time follows it is the commit's.
_PREPARE_SPENT = """
PREPARE spent AS SELECT extract(epoch FROM clock_timestamp() - statement_timestamp())
"""
# On a test's few rows DELETE is far quicker than TRUNCATE, and it keeps no reader waiting.
# A reset just before this one stays, as does a request that is cut short, so that whoever asked
# for it can read the answer.
_EMPTY = (
    "".join(f"DELETE FROM {it};" for it in metadata.tables if it != "operator_requests")
    + """
UPDATE operator_requests SET outcome = 'refused', detail = 'the venue was reset', time = now()
WHERE request_id < %(first)d AND outcome IS NULL;
DELETE FROM operator_requests WHERE request_id < %(first)d AND NOT (
    (action = 'reset' OR detail = 'the venue was reset') AND time > now() - interval '2 seconds');
UPDATE operator_requests SET term = NULL, time = now() WHERE outcome IS NULL;
SELECT setval(oid, 1, false) FROM pg_class
WHERE relkind = 'S' AND oid <> pg_get_serial_sequence('operator_requests', 'request_id')::regclass
"""
)
_SETTINGS = (
    "SET jit = off",
    "SET plan_cache_mode = force_generic_plan",
    # Rows are only ever changed by key, but a plan made while a table is small would scan it.
    *(f"SET enable_{plan} = off" for plan in ("seqscan", "mergejoin", "hashjoin")),
    *(f"SET enable_{plan} = on" for plan in ("indexscan", "nestloop")),
)


class FencedError(VenueError):
    """This process may not write any more."""


class Spent(NamedTuple):
    """Where a commit's time went."""

    #: Making the SQL.
    preparing_s: float = 0.0
    #: The server's running it, with any wait for a lock.
    running_s: float = 0.0
    #: The disk, any synchronous replica, and the way there and back.
    syncing_s: float = 0.0


class Lease:
    def __init__(self, url: str, name: str) -> None:
        parameters(url)  # A bad URL is refused now.
        self._url = url
        self._name = name
        self._connection: psycopg.Connection[Any] | None = None
        self._backend: int | None = None
        self._holder: partition_lock.Holder | None = None
        self._holder_seen_s = 0.0
        self.partition = 0
        self.term = 0
        #: The number of the last batch known to be committed.
        self.batch = 0

    def connect(self) -> None:
        """Connects, and gives the partition its number if it is new."""
        self._connection = self._connect()
        with self._connection.transaction():
            self._ask(f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, {SCHEMA_LOCK})")
            self._connection.execute(_REGISTER, {"name": self._name})
            restored_ids.jump_if_marked(self._connection)
            (self.partition,) = self._ask(
                "SELECT partition FROM partitions WHERE name = %s", self._name
            )

    def try_acquire(self) -> bool:
        """Becomes the primary if nobody is. Call it again and again to stand by."""
        if self._connection is None:
            self.connect()
        if not self._try_lock():
            self._end_silent_holder()
            return False
        self.term, self.batch = self._ask(
            "UPDATE partitions SET term = term + 1 WHERE partition = %s RETURNING term, batch",
            self.partition,
        )
        return True

    def commit(
        self,
        journal_id: int,
        counters: Counters,
        writes: batch.Statements | Iterable[tuple[Write, Row]],
    ) -> Spent:
        """Commits the next batch. After an error, call `close` and then this again, unchanged."""
        spent = Spent()
        if self._connection is None and self._resume() > self.batch:
            # It was the answer that was lost. The beat makes sure that replicas have it too.
            self.beat()
        else:
            ids = (counters.order_id, counters.exec_id, counters.trade_id, counters.auction_id)
            held = (self.partition, self.term, self.batch + 1, journal_id)
            made = writes if isinstance(writes, batch.Statements) else batch.Statements(writes)
            began_s = time.monotonic() - made.took_s
            statements = [_FENCE % (*held, *ids, counters.priority), *made]
            sent_s = time.monotonic()
            running_s = self._transact(statements)
            spent = Spent(sent_s - began_s, running_s, time.monotonic() - sent_s - running_s)
        self.batch += 1
        return spent

    def beat(self) -> None:
        """Shows standbys that the primary is alive, and finds out whether the database is."""
        if self._connection is None:
            self._resume()
        if not self._ask(
            "UPDATE partitions SET seen_at = now() WHERE partition = %s AND term = %s RETURNING 1",
            self.partition,
            self.term,
        ):
            raise self._fenced()

    def empty(self, first_request_id: int) -> None:
        """Leaves a temporary venue's database as new, but for the requests from this one on,
        which wait to be taken up afresh."""
        assert self._connection is not None
        with self._connection.transaction():
            self._connection.execute(_EMPTY % {"first": first_request_id})
            self._connection.execute(_REGISTER, {"name": self._name})
        self.term = self.batch = 0

    def risks(self) -> list[str]:
        """What in the server's settings could lose a commit that it has confirmed."""
        assert self._connection is not None
        return list(server_settings.risks(self._connection))

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _resume(self) -> int:
        """Takes the lock again on a new connection, and gives the last batch stored."""
        self._connection = self._connect()
        former = self._backend
        locked = self._try_lock()
        term, stored = self._ask(
            "SELECT term, batch FROM partitions WHERE partition = %s", self.partition
        ) or (0, 0)
        if term > self.term:
            raise self._fenced()
        if term < self.term or stored < self.batch:
            raise FencedError(
                "the database has lost commits that it had confirmed: it was restored, or failed "
                "over to a replica that was not synchronous. Reconcile with members, then restart"
            )
        if not locked:
            # The server may not have noticed that our own former connection is dead.
            holder = partition_lock.holder(self._connection, self.partition)
            if holder and holder.pid == former:
                self._ask("SELECT pg_terminate_backend(%s)", former)
            raise psycopg.OperationalError("the partition's lock is not free yet")
        return int(stored)

    def _connect(self) -> psycopg.Connection[Any]:
        connection = open_connection(self._url, autocommit=True, prepare_threshold=None)
        try:
            server_settings.check_writable(connection)
            prepared = (_PREPARE_FENCE, _PREPARE_SPENT, *batch.preparations())
            connection.execute(";".join([*_SETTINGS, *prepared]))
        except BaseException:
            connection.close()
            raise
        return connection

    def _transact(self, statements: list[bytes]) -> float:
        """One message is one transaction. Gives the seconds that it ran for."""
        assert self._connection is not None
        result = self._connection.pgconn.exec_(b";".join([*statements, b"EXECUTE spent"]))
        if result.status not in (ExecStatus.COMMAND_OK, ExecStatus.TUPLES_OK):
            error = error_from_result(result)
            raise self._fenced() if isinstance(error, DivisionByZero) else error
        return float(result.get_value(0, 0) or 0)

    def _try_lock(self) -> bool:
        assert self._connection is not None
        locked = partition_lock.try_lock(self._connection, self.partition)
        if locked:
            (self._backend,) = self._ask("SELECT pg_backend_pid()")
        return locked

    def _end_silent_holder(self) -> None:
        assert self._connection is not None
        holder = partition_lock.holder(self._connection, self.partition)
        if holder is None or holder != self._holder or holder.is_busy:
            self._holder, self._holder_seen_s = holder, time.monotonic()
        elif time.monotonic() - self._holder_seen_s > SILENCE_MAX_S:
            self._ask("SELECT pg_terminate_backend(%s)", holder.pid)

    def _ask(self, query: str, *values: object) -> tuple[Any, ...]:
        assert self._connection is not None
        return self._connection.execute(query, values).fetchone() or ()

    def _fenced(self) -> FencedError:
        return FencedError(f"another venue has taken over partition {self._name}; stopping")
