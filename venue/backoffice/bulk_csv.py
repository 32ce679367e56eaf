"""The CSV of `export.as_csv`, made a column at a time.

Making a Python object of every value takes most of an export's time. Here PostgreSQL joins each
column of a batch into one text, and only a column with something to escape is read value by value.
"""

import re
import string
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, Integer, Text, cast, func, select

from venue.backoffice import export
from venue.backoffice.queries import cursor
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.values import Kind, price_text
from venue.backoffice.reader import STATEMENT_TIMEOUT_S, reading
from venue.documents.spreadsheet import LINE_END, field
from venue.model.text import readable

#: Rows cost so much less here that a batch can be this many times the list's own.
_BATCHES = 5
_JOINT = "\x01"
#: A word or a number that has only these needs nothing of the CSV writer.
_PLAIN_BYTES = f"{string.ascii_letters}{string.digits} -_.:/{_JOINT}".encode()
_NO_WORD = re.compile(f"{_JOINT}[^A-Za-z0-9{_JOINT}]")
_IN_SQL: dict[Kind, Callable[[ColumnElement[Any]], ColumnElement[Any]]] = {
    "time": lambda time: func.to_char(
        func.timezone("UTC", time), 'YYYY-MM-DD"T"HH24:MI:SS.US"+00:00"'
    ),
    "date": lambda day: func.to_char(day, "YYYY-MM-DD"),
}


def chunks(
    database: Engine,
    search: Search,
    after: str | None = None,
    limit: int | None = None,
    timeout_s: float = STATEMENT_TIMEOUT_S,
) -> Iterator[str]:
    """A chunk for each batch, the first with the heading. Each batch is its own transaction."""
    heading = next(export.as_csv(search.kinds, [[]]))
    batch = search.listing.batch * _BATCHES
    while True:
        size = min(limit or batch, batch)
        with reading(database, timeout_s) as connection:
            lines, after = _by_column(connection, search, size, after) or _by_row(
                connection, search, size, after
            )
        yield heading + lines
        if after is None or limit == size:
            return
        heading, limit = "", limit and limit - size


def _by_row(
    connection: Connection, search: Search, size: int, after: str | None
) -> tuple[str, str | None]:
    items, after = search.page(connection, size, after)
    return next(export.as_csv(search.kinds, [items])).partition(LINE_END)[2], after


def _by_column(
    connection: Connection, search: Search, size: int, after: str | None
) -> tuple[str, str | None] | None:
    """None if the batch has a book's levels, or a text with the joint in it."""
    kinds = list(search.kinds.values())
    if "levels" in kinds:
        return None
    # Nothing lies between the ordered rows and the aggregates, so each takes them in that order.
    columns = list(search.statement(connection, size, after).subquery().c)
    joined = [
        func.string_agg(func.coalesce(_as_text(kind, column), ""), _JOINT)
        for kind, column in zip(kinds, columns, strict=False)
    ]
    last_key = [func.array_agg(part)[cast(func.count(), Integer)] for part in columns[len(kinds) :]]
    query = select(func.count(), *joined, *last_key)
    count, *found = connection.execute(query, search.listing.parameters(connection, search)).one()
    if not count:
        return "", None
    cells = [_cells(kind, text) for kind, text in zip(kinds, found, strict=False)]
    if any(len(column) != count for column in cells):
        return None
    lines = LINE_END.join(map(",".join, zip(*cells, strict=True))) + LINE_END
    return lines, cursor.encode(found[len(kinds) :]) if count == size else None


def _as_text(kind: Kind, column: ColumnElement[Any]) -> ColumnElement[Any]:
    return _IN_SQL[kind](column) if kind in _IN_SQL else cast(column, Text)


def _cells(kind: Kind, joined: str) -> list[str]:
    values = joined.split(_JOINT)
    if kind == "price":
        return list(map(_price, values))
    if kind == "text" and not _is_plain(joined):
        return list(map(_escaped, values))
    return values


def _is_plain(joined: str) -> bool:
    unusual = joined.encode().translate(None, _PLAIN_BYTES)
    return not unusual and not _NO_WORD.search(_JOINT + joined)


@lru_cache(maxsize=65_536)
def _price(text: str) -> str:
    return text and price_text(Decimal(text))


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    return field(readable(text))
