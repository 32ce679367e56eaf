"""Operators' requests, which reach the sequencer through PostgreSQL and so need no port.

A request runs once or never, and its asker is never told otherwise:

- The primary marks a request with its term, durably, before it runs it, and only while it is fresh.
  Its answer is stored by the commit that carries it out.
- One that is not marked in time can never run, so anyone may withdraw it.
- One that is marked and not answered is still waiting, until a primary that knows its commit can
  never come withdraws it.

A NOTIFY only saves a wait. It holds a lock of the whole server until its commit is confirmed, so
none is sent in a transaction that may have to wait for a replica.
"""

import json
import time
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, cast

import psycopg
from sqlalchemy import Connection, Engine, Row, Select, select, text
from sqlalchemy.exc import InterfaceError, OperationalError

from venue.errors import VenueError
from venue.model.instruments import underlying_of
from venue.store import tables
from venue.store.tables import classes, trades

#: How long a request stays fresh, and how long its asker usually waits.
ANSWER_WAIT_S = 5.0
#: An answer that is slower than this is not worth holding a connection for.
_LISTEN_S = 0.5
_LOOK_AGAIN_S = 0.1
_ASKED, _ANSWERED = "venue_asked", "venue_answered"
_CUT_OFF = (OperationalError, InterfaceError, psycopg.OperationalError)
_PARTITIONS = select(classes.c.partition).distinct().order_by(classes.c.partition)

_STALE = f"(term IS NULL AND time <= now() - interval '{ANSWER_WAIT_S} seconds')"
_NOT_TAKEN_UP = "the venue did not take it up, and now never will; is it running?"
#: The asker never waits for a disk or a replica. Marking a request makes it durable too, and a
#: withdrawal that is lost leaves one that is too old to run.
_NO_WAIT = "set_config('synchronous_commit', 'off', true)"
_FIND = text(f"""
    SELECT partition, action, target, reason, arguments, time, outcome, detail, fields,
           (SELECT name FROM partitions WHERE partition = asked.partition) AS partition_name,
           outcome IS NULL AND {_STALE} AS is_stale
    FROM operator_requests asked WHERE operator = :operator AND key = :key ORDER BY partition
""")
_INSERT = text(f"""
    WITH posted AS (
        INSERT INTO operator_requests (partition, operator, key, action, target, reason, arguments)
        SELECT unnest(CAST(:partitions AS smallint[])),
               :operator, :key, :action, :target, :reason, :arguments
        ON CONFLICT (operator, key, partition) DO NOTHING
    ) SELECT {_NO_WAIT}, pg_notify('{_ASKED}', '')
""")
_FREE_KEY = text(f"""
    WITH freed AS (
        UPDATE operator_requests SET key = NULL
        WHERE operator = :operator AND key = :key AND outcome = 'expired'
    ) SELECT {_NO_WAIT}
""")
# One that is locked is being marked.
_WITHDRAW = text(f"""
    WITH withdrawn AS (
        UPDATE operator_requests SET outcome = 'expired', detail = '{_NOT_TAKEN_UP}'
        WHERE request_id IN (
            SELECT request_id FROM operator_requests
            WHERE operator = :operator AND key = :key AND outcome IS NULL AND {_STALE}
            FOR UPDATE SKIP LOCKED)
    ) SELECT {_NO_WAIT}
""")
_TAKE = text(f"""
    WITH abandoned AS (
        UPDATE operator_requests SET
            outcome = CASE WHEN term IS NOT NULL AND action = ANY(:in_steps)
                           THEN 'refused' ELSE 'expired' END,
            detail = CASE WHEN term IS NULL THEN '{_NOT_TAKEN_UP}'
                          WHEN action = ANY(:in_steps)
                          THEN 'the venue was interrupted, and may have done a part of it'
                          ELSE 'the venue was interrupted, and did none of it' END
        WHERE partition = :partition AND outcome IS NULL AND (term <= :term OR {_STALE})
          AND request_id <> ALL(CAST(:under_way AS bigint[]))
    )
    UPDATE operator_requests SET term = :term WHERE request_id = (
        SELECT request_id FROM operator_requests
        WHERE partition = :partition AND outcome IS NULL AND term IS NULL AND NOT {_STALE}
        ORDER BY request_id LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING request_id, operator, action, target, reason, arguments
""")

#: A request's row for each partition. `outcome` is None in those that are still waiting.
Answers = Sequence[Row[Any]]


class KeyReused(VenueError):
    pass


def new_key() -> str:
    return uuid.uuid4().hex


def post(
    database: Engine,
    request: Mapping[str, object],
    partitions: Iterable[int],
    wait_s: float = ANSWER_WAIT_S,
) -> Answers:
    """Asks each of these partitions, and waits for the answers. There are none if the database
    was lost meanwhile, and nothing is known.

    Under a `key` that its operator has used, it is asked again only where it was withdrawn."""
    request = {"key": new_key(), "arguments": None, **request}
    answers: Answers = ()
    with database.connect() as connection, suppress(*_CUT_OFF), _listening(connection) as listener:
        answers = _insert(connection, request, partitions)
        listen_until_s = time.monotonic() + _LISTEN_S
        while time.monotonic() < listen_until_s and not _are_in(answers):
            for _ in listener.notifies(timeout=_LOOK_AGAIN_S, stop_after=1):
                pass
            answers = _find(connection, request)
    # The last look comes once the request is stale.
    deadline_s = time.monotonic() + wait_s - (_LISTEN_S - _LOOK_AGAIN_S)
    while time.monotonic() < deadline_s and not _are_in(answers):
        time.sleep(_LOOK_AGAIN_S)
        with suppress(*_CUT_OFF):
            answers = look_up(database, request["operator"], request["key"])
    _check_same(answers, request)
    return answers


def look_up(database: Engine, operator: object, key: object) -> Answers:
    with database.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        return _find(connection, {"operator": operator, "key": key})


def _are_in(answers: Answers) -> bool:
    return bool(answers) and all(each.outcome for each in answers)


def _find(connection: Connection, request: Mapping[str, object]) -> Answers:
    answers = connection.execute(_FIND, request).all()
    if any(each.is_stale for each in answers):
        connection.execute(_WITHDRAW, request)
        return connection.execute(_FIND, request).all()
    return answers


def _insert(
    connection: Connection, request: Mapping[str, Any], partitions: Iterable[int]
) -> Answers:
    """Gives the request as it stands, if there is nothing new to ask."""
    if earlier := _find(connection, request):
        _check_same(earlier, request)
        partitions = [each.partition for each in earlier if each.outcome == "expired"]
        if not partitions:
            return earlier
        connection.execute(_FREE_KEY, request)
    connection.execute(_INSERT, {**request, "partitions": list(partitions)})
    return ()


def _check_same(answers: Answers, request: Mapping[str, Any]) -> None:
    if answers and _terms(answers[0]._asdict()) != _terms(request):
        raise KeyReused(f"the key {request['key']!r} belongs to a different request")


def _terms(request: Mapping[str, Any]) -> list[object]:
    arguments = json.loads(request["arguments"] or "{}")
    return [request["action"], request["target"], request["reason"], arguments]


@contextmanager
def _listening(connection: Connection) -> Iterator[psycopg.Connection[Any]]:
    listener = _listen(connection, _ANSWERED)
    try:
        yield listener
    finally:
        if not connection.invalidated:
            connection.exec_driver_sql(f"UNLISTEN {_ANSWERED}")


def _listen(connection: Connection, channel: str) -> psycopg.Connection[Any]:
    connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql(f"LISTEN {channel}")
    return cast("psycopg.Connection[Any]", connection.connection.driver_connection)


def listen_for_requests(connection: Connection) -> psycopg.Connection[Any]:
    """For a primary: it becomes readable when a request is posted."""
    return _listen(connection, _ASKED)


def take_next(
    connection: Connection,
    partition: int,
    term: int,
    in_steps: Collection[str],
    under_way: Collection[int],
    has_answered: bool,
) -> Row[Any] | None:
    """For a primary whose answers are all committed but for those `under_way`, so that any other
    request that was taken up is abandoned. The actions `in_steps` take more than one commit."""
    connection.execution_options(isolation_level="AUTOCOMMIT")
    if has_answered:
        connection.exec_driver_sql(f"NOTIFY {_ANSWERED}")
    wanted = {"partition": partition, "term": term, "in_steps": list(in_steps)}
    return connection.execute(_TAKE, wanted | {"under_way": list(under_way)}).one_or_none()


def every_partition(connection: Connection) -> list[int]:
    if serving := list(connection.scalars(_PARTITIONS)):
        return serving
    # In the middle of a reset, a partition has no classes yet.
    registered = select(tables.partitions.c.partition)
    return _found(connection, registered, "the venue has never run on this database")


def partition_of_class(connection: Connection, symbol: str) -> list[int]:
    query = _PARTITIONS.where(classes.c.underlying == underlying_of(symbol))
    return _found(connection, query, f"{symbol!r} is not listed")


def partition_of_trade(connection: Connection, text: str) -> list[int]:
    trade_id = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0
    query = _PARTITIONS.join(trades, trades.c.underlying == classes.c.underlying).where(
        (trades.c.trade_id == trade_id) | (trades.c.package_id == trade_id)
    )
    return _found(connection, query, f"there is no trade {text!r}")


def _found(connection: Connection, query: Select[Any], missing: str) -> list[int]:
    numbers = list(connection.scalars(query))
    if not numbers:
        raise VenueError(missing)
    return numbers
