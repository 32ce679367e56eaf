"""Rows in batches, and as CSV or JSON, in flat memory.

Each batch is its own short transaction, so a slow reader holds no connection and no snapshot.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from sqlalchemy import Connection, Engine

from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.values import Kind, Row
from venue.backoffice.reader import STATEMENT_TIMEOUT_S, reading
from venue.documents.spreadsheet import csv_chunks

_Batch = TypeVar("_Batch")


def levels_text(levels: list[Row]) -> str:
    return "; ".join(f"{level['size']} at {level['price']}" for level in levels)


_IN_CSV: dict[Kind, Callable[[Any], str]] = {
    "flag": lambda flag: "true" if flag else "false",
    "levels": levels_text,
}


def batches(
    database: Engine,
    search: Search,
    after: str | None = None,
    limit: int | None = None,
    timeout_s: float = STATEMENT_TIMEOUT_S,
) -> Iterator[list[Row]]:
    return paged(database, search.page, search.listing.batch, after, limit, timeout_s)


def paged(
    database: Engine,
    read: Callable[[Connection, int, str | None], tuple[_Batch, str | None]],
    batch: int,
    after: str | None,
    limit: int | None,
    timeout_s: float,
) -> Iterator[_Batch]:
    """At least one batch, which may be empty. `read` gives so many rows after a cursor, and the
    next cursor."""
    while True:
        size = min(limit or batch, batch)
        with reading(database, timeout_s) as connection:
            items, after = read(connection, size, after)
        yield items
        if after is None or limit == size:
            return
        limit = limit and limit - size


def as_csv(kinds: dict[str, Kind], source: Iterable[list[Row]]) -> Iterator[str]:
    """A chunk for each batch, the first with the heading."""
    changes = [(name, _IN_CSV[kind]) for name, kind in kinds.items() if kind in _IN_CSV]

    def cells(row: Row) -> Iterable[object]:
        return (row | {n: change(row[n]) for n, change in changes if row[n] is not None}).values()

    figures = [name for name, kind in kinds.items() if kind != "text"]
    return csv_chunks(list(kinds), (map(cells, rows) for rows in source), figures)


def as_json(source: Iterable[list[Row]]) -> Iterator[str]:
    return json_array(map(json.dumps, rows) for rows in source)


def json_array(batches: Iterable[Iterable[str]]) -> Iterator[str]:
    """One array, with a row on each line."""
    opening = "[\n"
    for rows in batches:
        if lines := ",\n".join(rows):
            yield opening + lines
            opening = ",\n"
    yield "[]\n" if opening == "[\n" else "\n]\n"
