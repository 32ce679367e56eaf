"""Prepared statements that take many rows at once, as one array for each column.

Any number of them go to the server in one message. COPY would write a tenth less log, but takes a
round trip for each table, and each makes the committing thread wait for the interpreter again.
"""

import re
from binascii import b2a_base64
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import orjson
from sqlalchemy import Column, LargeBinary, Table
from sqlalchemy.dialects.postgresql.base import PGDialect

from venue.store.formats.rows import Row as Row
from venue.store.formats.rows import Shape

_DIALECT = PGDialect()  # type: ignore[no-untyped-call]
#: An array escapes a quotation mark as JSON does, and a journalled command has dozens.
_JSON_ESCAPE = re.compile(rb'\\(?:u00..|[^"])')
#: JSON's escapes that an array does not have. No text in PostgreSQL can hold a NUL.
_UNESCAPED = {orjson.dumps(chr(code))[1:-1]: bytes([code]) for code in range(1, 32)} | {
    rb"\u0000": "\N{REPLACEMENT CHARACTER}".encode()
}
_numbers = count()


class Write(Shape):
    """A statement in which `{rows}` stands for a query that gives these columns."""

    #: A batch's writes are run in order of this.
    stage = 0

    def __init__(self, statement: str, *columns: Column[Any]) -> None:
        super().__init__(*columns)
        name = f"write_{next(_numbers)}"
        values = (_unnested(column, number) for number, column in enumerate(columns, 1))
        self.preparation = f"PREPARE {name} AS " + statement.format(
            rows=f"SELECT {', '.join(values)}"
        )
        self._name = name.encode()

    def call(self, rows: Sequence[Row]) -> bytes:
        return b"EXECUTE %b(%b)" % (self._name, arrays(zip(*rows, strict=True)))


class Append(Write):
    """New rows, with a value for each of the table's columns in order."""

    stage = 1

    def __init__(self, table: Table) -> None:
        columns = [column for column in table.c if column.identity is None]
        names = _listed(column.name for column in columns)
        super().__init__(f"INSERT INTO {table.name} ({names}) {{rows}}", *columns)


class Change(Write):
    """New values for rows, each given as the table's key and then `columns`. The last one wins."""

    stage = 2

    def __init__(self, table: Table, *columns: str, insert: bool = False) -> None:
        keys = [column.name for column in table.primary_key]
        columns = columns or tuple(column.name for column in table.c if column.name not in keys)
        statement = self._statement(table.name, keys, columns, insert)
        super().__init__(statement, *(table.c[name] for name in (*keys, *columns)))

    def _statement(self, table: str, keys: list[str], columns: Sequence[str], insert: bool) -> str:
        assignments = ", ".join(f'"{name}" = excluded."{name}"' for name in columns)
        if insert:
            return (
                f"INSERT INTO {table} ({_listed((*keys, *columns))}) {{rows}} "
                f"ON CONFLICT ({', '.join(keys)}) DO UPDATE SET {assignments}"
            )
        return (
            f"UPDATE {table} SET {assignments} FROM ({{rows}}) excluded WHERE {_match(table, keys)}"
        )

    def call(self, rows: Sequence[Row]) -> bytes:
        latest = dict(zip(map(self.key, rows), rows, strict=True))
        return super().call(list(latest.values()))


class Keep(Change):
    """Whole rows, new or changed. One whose last column is null is deleted. The last one wins."""

    def _statement(self, table: str, keys: list[str], columns: Sequence[str], insert: bool) -> str:
        kept = f'SELECT * FROM given WHERE "{columns[-1]}" IS NOT NULL'
        return (
            f"WITH given AS ({{rows}}), gone AS (DELETE FROM {table} USING given excluded "
            f'WHERE {_match(table, keys)} AND excluded."{columns[-1]}" IS NULL) '
        ) + super()._statement(table, keys, columns, True).format(rows=kept)


def arrays(columns: Iterable[Sequence[Any]]) -> bytes:
    """SQL literals, for a connection with the `server_settings` applied.

    The inside of a JSON array is nearly that of a PostgreSQL array, and far quicker to write.
    JSON has no bare newline, so one can mark where a column ends. A column of nulls is left empty,
    since the server fills out an array that is shorter than the others.
    """
    lines = b"\n".join(
        [
            b""
            if column[0] is None and column.count(None) == len(column)
            else orjson.dumps(column, _base64)[1:-1]
            for column in columns
        ]
    )
    literals = lines.replace(b"'", b"''").replace(b"\n", b"}','{")
    if b"\\" in literals:
        literals = _JSON_ESCAPE.sub(lambda found: _UNESCAPED.get(found[0], found[0]), literals)
    return b"'{%b}'" % literals


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _match(table: str, keys: Iterable[str]) -> str:
    return " AND ".join(f"{table}.{key} = excluded.{key}" for key in keys)


def _base64(value: bytes) -> str:
    return b2a_base64(value, newline=False).decode()


def _unnested(column: Column[Any], number: int) -> str:
    if isinstance(column.type, LargeBinary):
        return f"decode(unnest(${number}::text[]), 'base64')"
    kind = column.type.compile(_DIALECT).partition(" COLLATE")[0]
    return f'unnest(${number}::{kind}[]) AS "{column.name}"'
