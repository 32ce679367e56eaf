"""Every row of a search as CSV or JSON, made a column at a time, in flat memory.

Making a Python object of every value takes most of an export's time. Here PostgreSQL joins each
column of a batch into one text, and only a column with something to rewrite is read value by value.
"""

import json
import re
import string
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from itertools import repeat
from secrets import token_hex
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, Integer, Text, cast, func, select

from venue.backoffice import export
from venue.backoffice.queries import cursor
from venue.backoffice.queries.listing import Search
from venue.backoffice.queries.values import Kind, levels, price_text
from venue.backoffice.reader import STATEMENT_TIMEOUT_S
from venue.documents.spreadsheet import LINE_END, field
from venue.model.text import readable

#: A batch: its joint, and each column's values joined by that.
_Columns = tuple[str, list[str]]

#: Rows cost so much less here that a batch can be this many times the list's own.
_BATCHES = 5
_JOINT = "\x01"
#: JSON must tell a null from any text that a member may have sent.
_NULL = token_hex(6)
#: A word or a number that has only these needs no escaping.
_PLAIN_BYTES = f"{string.ascii_letters}{string.digits} -_.:/{_JOINT}".encode()
_NO_WORD = re.compile(f"{_JOINT}[^A-Za-z0-9{_JOINT}]")
_IN_SQL: dict[Kind, Callable[[ColumnElement[Any]], ColumnElement[Any]]] = {
    "time": lambda time: func.to_char(
        func.timezone("UTC", time), 'YYYY-MM-DD"T"HH24:MI:SS.US"+00:00"'
    ),
    "date": lambda day: func.to_char(day, "YYYY-MM-DD"),
}
#: PostgreSQL's text of any other kind is already as users get it.
_SHOW: dict[Kind, Callable[[str], Any]] = {
    "price": lambda text: price_text(Decimal(text)),
    "levels": lambda text: levels(json.loads(text)),
    "text": readable,
}


def as_csv(
    database: Engine,
    search: Search,
    after: str | None = None,
    limit: int | None = None,
    timeout_s: float = STATEMENT_TIMEOUT_S,
) -> Iterator[str]:
    """A chunk for each batch, the first with the heading."""
    kinds = search.kinds
    heading = next(export.as_csv(kinds, [[]]))
    for joint, columns in _batches(database, search, "", after, limit, timeout_s):
        rows = zip(*map(_csv_cells, kinds.values(), columns, repeat(joint)), strict=True)
        yield heading + LINE_END.join([*map(",".join, rows), ""])
        heading = ""


def as_json(database: Engine, search: Search, limit: int | None, timeout_s: float) -> Iterator[str]:
    kinds = search.kinds
    form = "{" + ", ".join(f'"{name}": %s' for name in kinds) + "}"
    return export.json_array(
        map(form.__mod__, zip(*map(_json_cells, kinds.values(), it, repeat(joint)), strict=True))
        for joint, it in _batches(database, search, _NULL, None, limit, timeout_s)
    )


def _batches(
    database: Engine,
    search: Search,
    null: str,
    after: str | None,
    limit: int | None,
    timeout_s: float,
) -> Iterator[_Columns]:
    read, batch = partial(_read, search, null), search.listing.batch * _BATCHES
    return export.paged(database, read, batch, after, limit, timeout_s)


def _read(
    search: Search, null: str, connection: Connection, size: int, after: str | None
) -> tuple[_Columns, str | None]:
    kinds, joint = list(search.kinds.values()), _JOINT
    # Nothing lies between the ordered rows and the aggregates, so each takes them in that order.
    columns = list(search.statement(connection, size, after).subquery().c)
    texts = [
        func.coalesce(_IN_SQL[kind](column) if kind in _IN_SQL else cast(column, Text), null)
        for kind, column in zip(kinds, columns, strict=False)
    ]
    last_key = [func.array_agg(part)[cast(func.count(), Integer)] for part in columns[len(kinds) :]]
    parameters = search.listing.parameters(connection, search)
    while True:
        query = select(func.count(), *(func.string_agg(it, joint) for it in texts), *last_key)
        count, *found = connection.execute(query, parameters).one()
        joined, key = found[: len(kinds)] if count else [], found[len(kinds) :]
        if all(column.count(joint) == count - 1 for column in joined):
            return (joint, joined), cursor.encode(key) if count == size else None
        # A text has the joint in it.
        joint = f"<{token_hex(6)}>"


def _csv_cells(kind: Kind, joined: str, joint: str) -> Iterable[str]:
    values = joined.split(joint)
    return values if _is_as_shown(kind, joined) else _each_once(partial(_in_csv, kind), values)


def _json_cells(kind: Kind, joined: str, joint: str) -> Iterable[str]:
    if not _is_as_shown(kind, joined):
        return _each_once(partial(_in_json, kind), joined.split(joint))
    mark = "" if kind in ("count", "flag") else '"'
    quoted = mark + joined.replace(joint, mark + joint + mark) + mark
    return quoted.replace(mark + _NULL + mark, "null").split(joint)


def _is_as_shown(kind: Kind, joined: str) -> bool:
    if kind != "text":
        return kind not in _SHOW
    unusual = joined.encode().translate(None, _PLAIN_BYTES)
    return not unusual and not _NO_WORD.search(_JOINT + joined)


def _each_once(rewrite: Callable[[str], str], values: list[str]) -> Iterable[str]:
    return map({it: rewrite(it) for it in set(values)}.__getitem__, values)


def _in_csv(kind: Kind, text: str) -> str:
    if kind == "text":
        return field(readable(text))
    return text and (export.levels_text if kind == "levels" else str)(_SHOW[kind](text))


def _in_json(kind: Kind, text: str) -> str:
    return json.dumps(None if text == _NULL else _SHOW[kind](text))
