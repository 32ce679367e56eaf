"""Moves old days' bulky records to a file and back, while trading goes on.

The file is a zip of a manifest and each table's rows in COPY's text format. Rows are deleted by
loading the finished file again and matching it, so nothing goes that the file does not hold.
Only one archive is made or brought back at a time.
"""

import json
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import psycopg
from sqlalchemy import Table

from venue.errors import VenueError
from venue.store import tables
from venue.store.copies.whole_file import written_aside
from venue.store.database import LOCK_SPACE, cause, open_connection

_Connection = psycopg.Connection[Any]

FORMAT = 1
_MANIFEST = "manifest.json"
_ROWS_PER_DELETE = 5000
_BYTES_PER_READ = 1 << 20
_CHEAPEST = 1
#: Beside the partitions' locks and the schema's.
_ARCHIVE_LOCK = -2
_PER = tables.IDS_PER_PARTITION


class _Move(NamedTuple):
    table: Table
    #: Which rows `t` go to the file.
    which: str
    #: What must still hold when they are deleted.
    still: str = "true"


def _old(journal_id: str) -> str:
    return f"{journal_id} < (SELECT first_kept FROM bounds WHERE partition = {journal_id} / {_PER})"


def _with_its(parent: str, key: str, *children: Table) -> Iterator[_Move]:
    """A row goes with its parent, or after it if an earlier run was cut short."""
    orphan = f"NOT EXISTS (SELECT FROM {parent} p WHERE p.{key} = t.{key})"
    leaving = f"NOT EXISTS (SELECT FROM kept_{parent} p WHERE p.{key} = t.{key})"
    return (_Move(child, leaving, orphan) for child in children)


# A replay of the first day that stays begins at the last checkpoint from an earlier day.
_BOUNDS = """
    CREATE TEMP TABLE bounds AS
    SELECT p.partition, coalesce(max(c.journal_id), 0) AS first_kept FROM partitions p
    LEFT JOIN checkpoints c ON c.partition = p.partition
        AND coalesce(c.trade_date, '-infinity') < '{before}'
    GROUP BY p.partition;

    CREATE TEMP TABLE kept_orders AS
    SELECT order_id FROM orders WHERE leaves > 0 OR trade_date >= '{before}'
    UNION SELECT order_id FROM executions JOIN bounds ON partition = order_id / {per}
        WHERE journal_id >= first_kept;

    CREATE TEMP TABLE kept_auctions AS
    SELECT auction_id FROM auctions WHERE ended_at IS NULL OR trade_date >= '{before}'
        OR order_id IN (SELECT order_id FROM kept_orders);

    CREATE TEMP TABLE kept_entries AS
    SELECT DISTINCT (SELECT min(journal_id) FROM journal WHERE journal_id >= e.journal_id) AS id
    FROM executions e JOIN kept_orders USING (order_id) JOIN bounds ON partition = order_id / {per}
    WHERE journal_id < first_kept AND kind IN ('accepted', 'replaced');

    ANALYZE bounds, kept_orders, kept_auctions, kept_entries
"""
# A client may ask again for anything since its last reset, and is owed all that it has not had.
_NO_RESEND = """NOT EXISTS (
    SELECT FROM sessions s WHERE (s.partition, s.session) = (t.partition, t.session)
    AND t.position > least(
        s.base, s.delivered, CASE WHEN held_first <= held_last THEN held_first - 1 END))"""
_MOVES = (
    _Move(tables.checkpoints, _old("t.journal_id")),
    _Move(
        tables.journal,
        _old("t.journal_id") + " AND NOT EXISTS (SELECT FROM kept_entries WHERE id = t.journal_id)",
    ),
    _Move(tables.outbox, f"{_old('t.journal_id')} AND {_NO_RESEND}", _NO_RESEND),
    _Move(tables.rejects, _old("t.journal_id")),
    _Move(
        tables.auctions, "NOT EXISTS (SELECT FROM kept_auctions WHERE auction_id = t.auction_id)"
    ),
    *_with_its("auctions", "auction_id", tables.auction_events, tables.allocations),
    _Move(tables.orders, "NOT EXISTS (SELECT FROM kept_orders WHERE order_id = t.order_id)"),
    *_with_its("orders", "order_id", tables.legs, tables.route_steps, tables.executions),
    *_with_its("orders", "order_id", tables.order_echoes),
)
_FIRST_DATE = f"""
    SELECT least(
        (SELECT min(trade_date) FROM orders t
            WHERE NOT EXISTS (SELECT FROM kept_orders WHERE order_id = t.order_id)),
        (SELECT min(coalesce(trade_date + 1, '0001-01-01')) FROM checkpoints t
            WHERE {_old("t.journal_id")}))
"""


def archive(url: str, before: date, file: Path) -> dict[str, int]:
    """Gives the number of rows moved from each table. If there are none, no file is left.

    A run that was cut short after it had written the file is finished."""
    with _connected(url) as connection:
        ((today,),) = connection.execute("SELECT min(trade_date) FROM partitions").fetchall()
        if today is None:
            raise VenueError("this venue has not yet had a trading day")
        if before > today:
            raise VenueError(f"--before: the trade date is {today}, which cannot be archived yet")
        if (moved := _finish(connection, before, file)) is not None:
            return moved
        try:
            with written_aside(file) as aside:
                first_date = _write(connection, before, aside)
                manifest = _read_back(connection, aside)
                if not any(each["rows"] for each in manifest["tables"].values()):
                    raise _NothingToMove
        except _NothingToMove:
            return {}
        # From here on, nothing busts or corrects these days' trades.
        connection.execute(
            "INSERT INTO archives (archive_id, time, file, first_date, before_date)"
            " VALUES (%s, now(), %s, %s, %s)",
            (manifest["id"], _place(file), first_date or before, before),
        )
        return _delete_all(connection, manifest)


class _NothingToMove(Exception):
    pass


def _finish(connection: _Connection, before: date, file: Path) -> dict[str, int] | None:
    """None unless the file is this very archive, and some of its rows were still here."""
    query = "SELECT archive_id FROM archives WHERE file = %s AND before_date = %s"
    listed = [name for (name,) in connection.execute(query, (_place(file), before))]
    if not (listed and file.exists()):
        return None
    manifest = _read_back(connection, file)
    moved = _delete_all(connection, manifest) if manifest["id"] in listed else {}
    return moved if any(moved.values()) else None


def _place(file: Path) -> str:
    return ascii(str(file.resolve()))[1:-1]


def _read_back(connection: _Connection, file: Path) -> dict[str, Any]:
    with _opened(file) as (source, manifest):
        for move in _MOVES:
            _load(connection, source, manifest, move.table)
    return manifest


def _delete_all(connection: _Connection, manifest: dict[str, Any]) -> dict[str, int]:
    return {
        move.table.name: _delete(connection, move, manifest["tables"][move.table.name]["rows"])
        for move in _MOVES
    }


def bring_back(url: str, file: Path) -> dict[str, int]:
    """Gives the number of rows added to each table. It is all or nothing."""
    with _connected(url) as connection, _opened(file) as (source, manifest):
        added = {}
        with connection.transaction():
            listed = "DELETE FROM archives WHERE archive_id = %s"
            if not connection.execute(listed, (manifest["id"],)).rowcount:
                raise VenueError(f"{file} is back already, or was made from another database")
            for table in (move.table for move in _MOVES if move.table.name in manifest["tables"]):
                names = _load(connection, source, manifest, table)
                added[table.name] = connection.execute(
                    f"INSERT INTO {table.name} ({names}) OVERRIDING SYSTEM VALUE"
                    f" SELECT {names} FROM filed_{table.name} ON CONFLICT DO NOTHING"
                ).rowcount
        return added


@contextmanager
def _connected(url: str) -> Iterator[_Connection]:
    try:
        with open_connection(url, autocommit=True, prepare_threshold=None) as connection:
            connection.execute("SET jit = off; SET max_parallel_workers_per_gather = 0")
            # The server needs a moment to notice that a run was killed.
            lock = f"SELECT pg_advisory_lock({LOCK_SPACE}, {_ARCHIVE_LOCK})"
            connection.execute(f"SET LOCAL lock_timeout = '1s'; {lock}")
            yield connection
    except psycopg.errors.LockNotAvailable:
        raise VenueError(
            "another `venue archive` is at work on this database; try again when it has ended"
        ) from None
    except psycopg.Error as error:
        raise VenueError(f"cannot use the database: {cause(error)}") from None


def _write(connection: _Connection, before: date, file: Path) -> date | None:
    """Writes one snapshot, and gives the first trade date that it has records of."""
    with connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        connection.execute(_BOUNDS.format(before=before, per=_PER))
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, True, _CHEAPEST) as target:
            copied = {move.table.name: _copy(connection, move, target) for move in _MOVES}
            manifest = {"format": FORMAT, "id": uuid.uuid4().hex, "before": str(before)}
            target.writestr(_MANIFEST, json.dumps(manifest | {"tables": copied}, indent=1))
        first_date: date | None = connection.execute(_FIRST_DATE).fetchall()[0][0]
    return first_date


def _copy(connection: _Connection, move: _Move, target: zipfile.ZipFile) -> dict[str, Any]:
    name, columns, cursor = move.table.name, move.table.c.keys(), connection.cursor()
    query = f"COPY (SELECT {_listed(columns)} FROM {name} t WHERE {move.which}) TO STDOUT"
    with target.open(f"{name}.tsv", "w", force_zip64=True) as entry, cursor.copy(query) as rows:
        for row in rows:
            entry.write(row)
    return {"columns": columns, "rows": cursor.rowcount}


@contextmanager
def _opened(file: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    try:
        with zipfile.ZipFile(file) as source:
            manifest = json.loads(source.read(_MANIFEST))
            if manifest["format"] > FORMAT:
                raise VenueError(f"{file} was written by a later release")
            yield source, manifest
    except OSError as error:
        raise VenueError(f"cannot read {file}: {error.strerror}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise VenueError(f"{file} is damaged, or is not an archive: {error}") from None


def _load(
    connection: _Connection, source: zipfile.ZipFile, manifest: dict[str, Any], table: Table
) -> str:
    """Reads a table's rows into a temporary one, and gives the list of their columns."""
    filed, name, cursor = manifest["tables"][table.name], table.name, connection.cursor()
    names = _listed([table.c[column].name for column in filed["columns"]])
    connection.execute(
        f"CREATE TEMP TABLE filed_{name} AS SELECT {names} FROM {name} WITH NO DATA;"
        f"ALTER TABLE filed_{name} ADD line bigserial PRIMARY KEY"
    )
    copying = cursor.copy(f"COPY filed_{name} ({names}) FROM STDIN")
    with source.open(f"{name}.tsv") as entry, copying as rows:
        while data := entry.read(_BYTES_PER_READ):
            rows.write(data)
    if cursor.rowcount != filed["rows"]:
        raise ValueError(f"{name} has {cursor.rowcount:,} rows, not {filed['rows']:,}")
    connection.execute(f"ANALYZE filed_{name}")
    return names


def _delete(connection: _Connection, move: _Move, rows: int) -> int:
    """In short transactions, so that no commit of the venue's waits long for the log."""
    name, columns = move.table.name, move.table.c.keys()
    key = " AND ".join(f"t.{each.name} = f.{each.name}" for each in move.table.primary_key)
    statement = (
        f"DELETE FROM {name} t USING filed_{name} f WHERE f.line > %s AND f.line <= %s AND {key}"
        f" AND ({_listed(columns, 't.')}) IS NOT DISTINCT FROM ({_listed(columns, 'f.')})"
        f" AND {move.still}"
    )
    deleted = sum(
        connection.execute(statement, (done, done + _ROWS_PER_DELETE)).rowcount
        for done in range(0, rows, _ROWS_PER_DELETE)
    )
    # Tomorrow's rows take the room. Giving it back to the system would lock the table.
    connection.execute(f"VACUUM (TRUNCATE false) {name}")
    return deleted


def _listed(columns: list[str], prefix: str = "") -> str:
    return ", ".join(f'{prefix}"{name}"' for name in columns)
