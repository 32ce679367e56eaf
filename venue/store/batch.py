"""The kinds of write that a batch holds, and how they are put to PostgreSQL in bulk."""

from collections.abc import Iterable
from typing import Any

import orjson
from psycopg import Cursor
from sqlalchemy import Table
from sqlalchemy.dialects.postgresql.base import PGDialect

from venue.store import tables

Row = tuple[Any, ...]
_DIALECT = PGDialect()  # type: ignore[no-untyped-call]


class Append:
    """New rows, with a value for each of the table's columns in order."""

    def __init__(self, table: Table) -> None:
        self.table = table
        names = ", ".join(f'"{column.name}"' for column in table.c if column.identity is None)
        self._copy = f"COPY {table.name} ({names}) FROM STDIN"

    def write(self, cursor: Cursor[Any], rows: list[Row]) -> None:
        # The inside of a JSON array is a line of CSV, unless something in it had to be escaped.
        # Written so, rows take a fifth of the time that psycopg needs for them.
        lines = b"\n".join([orjson.dumps(row)[1:-1] for row in rows])
        if b"\\" in lines:
            with cursor.copy(self._copy) as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            with cursor.copy(f"{self._copy} (FORMAT csv, NULL 'null')") as copy:
                copy.write(lines)


class AppendBinary(Append):
    """New rows that hold bytes. Times in them are datetimes."""

    def __init__(self, table: Table, *types: str) -> None:
        super().__init__(table)
        self._types = types

    def write(self, cursor: Cursor[Any], rows: list[Row]) -> None:
        with cursor.copy(f"{self._copy} (FORMAT binary)") as copy:
            copy.set_types(self._types)
            for row in rows:
                copy.write_row(row)


class Change:
    """New values for rows, each given as the table's key and then `columns`. The last one wins."""

    def __init__(self, table: Table, *columns: str, insert: bool = False) -> None:
        self.table = table
        keys = [column.name for column in table.primary_key]
        columns = columns or tuple(column.name for column in table.c if column.name not in keys)
        self._key_length = len(keys)
        values = ", ".join(
            f'(r->>{index})::{table.c[name].type.compile(_DIALECT)} AS "{name}"'
            for index, name in enumerate((*keys, *columns))
        )
        source = f"SELECT {values} FROM jsonb_array_elements(%s::jsonb) r"
        assignments = ", ".join(f'"{name}" = excluded."{name}"' for name in columns)
        if insert:
            self._statement = (
                f"INSERT INTO {table.name} {source} "
                f"ON CONFLICT ({', '.join(keys)}) DO UPDATE SET {assignments}"
            )
        else:
            match = " AND ".join(f"{table.name}.{key} = excluded.{key}" for key in keys)
            self._statement = (
                f"UPDATE {table.name} SET {assignments} FROM ({source}) excluded WHERE {match}"
            )

    def write(self, cursor: Cursor[Any], rows: list[Row]) -> None:
        latest = {row[: self._key_length]: row for row in rows}
        cursor.execute(self._statement, [orjson.dumps(list(latest.values())).decode()])


class Statement:
    """A statement to run once for each row of values, before the batch's other writes."""

    def __init__(self, statement: str) -> None:
        self._statement = statement

    def write(self, cursor: Cursor[Any], rows: list[Row]) -> None:
        cursor.executemany(self._statement, rows)


Write = Statement | Append | Change
_ORDER_OF_WRITING = {Statement: 0, Append: 1, AppendBinary: 1, Change: 2}

JOURNAL = AppendBinary(tables.journal, "int8", "timestamptz", "text", "text", "bytea", "text")
OUTBOX = AppendBinary(tables.outbox, "int2", "text", "int8", "int8", "int8", "bytea")
CHECKPOINT = AppendBinary(tables.checkpoints, "int8", "int2", "date", "bytea")
ORDER = Append(tables.orders)
LEG = Append(tables.legs)
EXECUTION = Append(tables.executions)
TRADE = Append(tables.trades)
BUST = Append(tables.busts)
AUCTION = Append(tables.auctions)
AUCTION_EVENT = Append(tables.auction_events)
ALLOCATION = Append(tables.allocations)
STOCK_EXECUTION = Append(tables.stock_executions)
REJECT = Append(tables.rejects)

#: The columns of `orders` that a replace can change, and those that change as an order works.
TERMS_COLUMNS = tuple(tables.orders.c.keys()[11:24])
PROGRESS_COLUMNS = tuple(tables.orders.c.keys()[24:])
ORDER_TERMS = Change(tables.orders, *TERMS_COLUMNS)
ORDER_PROGRESS = Change(tables.orders, *PROGRESS_COLUMNS)
LEG_TERMS = Change(tables.legs, insert=True)
AUCTION_END = Change(
    tables.auctions, "ended_at", "end_reason", "ended_by_member", "ended_by_order_id", "cancel_code"
)
DAY = Change(tables.partitions, "trade_date", "previous_date", "is_open", "close_ns")
DAY_BEGAN = Change(tables.partitions, "day_began_at")
SESSION = Change(tables.sessions, insert=True)
STOCK = Change(tables.stocks, insert=True)
AWAY_MARKET = Change(tables.away_markets, insert=True)
HALT = Change(tables.halts, insert=True)
BOOK = Change(tables.books, insert=True)
REQUEST_OUTCOME = Change(tables.operator_requests, "outcome", "detail")
CLASS = Change(tables.classes, insert=True)
DROP_QUOTES = Statement(
    "UPDATE orders SET leaves = 0, status = 'cancelled' WHERE leaves > 0 AND kind = 'quote'"
    f" AND order_id / {tables.IDS_PER_PARTITION} = %s"
)
DROP_BOOKS = Statement("DELETE FROM books WHERE underlying = ANY(%s)")
DROP_EMPTY_BOOKS = Statement("DELETE FROM books WHERE symbol = ANY(%s)")
DROP_SESSIONS = Statement("UPDATE sessions SET logged_on = false WHERE partition = %s")


def write_all(cursor: Cursor[Any], writes: Iterable[tuple[Write, Row]]) -> None:
    grouped: dict[Write, list[Row]] = {}
    for write, row in writes:
        if write in grouped:
            grouped[write].append(row)
        else:
            grouped[write] = [row]
    if ORDER in grouped:
        _fold_progress_into_new_orders(grouped)
    for write in sorted(grouped, key=lambda write: _ORDER_OF_WRITING[type(write)]):
        if grouped[write]:
            write.write(cursor, grouped[write])


def _fold_progress_into_new_orders(grouped: dict[Write, list[Row]]) -> None:
    """Most orders trade in the batch that brings them, and so need only be written once."""
    progress = {row[0]: row for row in grouped.get(ORDER_PROGRESS, ())}
    start = -len(PROGRESS_COLUMNS)
    grouped[ORDER] = [
        row[:start] + progress.pop(row[0])[1:] if row[0] in progress else row
        for row in grouped[ORDER]
    ]
    grouped[ORDER_PROGRESS] = list(progress.values())
