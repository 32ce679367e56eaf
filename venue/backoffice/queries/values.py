"""Database values as users get them: IDs and prices are strings, and times are ISO 8601 in UTC."""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from sqlalchemy import Boolean, ColumnElement, Connection, Date, DateTime, Integer, Numeric, Select
from sqlalchemy.dialects.postgresql import JSONB

from venue.model.prices import format_e4
from venue.model.text import readable

Row = dict[str, Any]
Kind = Literal["id", "price", "count", "flag", "time", "date", "levels", "text"]

_KINDS: tuple[tuple[type[Any], Kind], ...] = (
    (Integer, "count"),
    (Numeric, "price"),
    (Boolean, "flag"),
    (DateTime, "time"),
    (Date, "date"),
    (JSONB, "levels"),
)


@lru_cache(maxsize=4096)
def price_text(dollars: Decimal) -> str:
    return format_e4(round(dollars * 10_000))


def _time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def levels(stored: list[tuple[str, int]]) -> list[Row]:
    return [{"price": price, "size": size} for price, size in stored]


_SHOW: dict[Kind, Callable[[Any], Any]] = {
    "id": str,
    "price": price_text,
    "count": int,
    "flag": bool,
    "time": _time,
    "date": date.isoformat,
    "levels": levels,
    "text": readable,
}


def kinds_of(query: Select[*tuple[Any, ...]]) -> dict[str, Kind]:
    """The kind of each of a query's columns, by name."""
    return {name: _kind(name, column) for name, column in query.selected_columns.items()}


def _kind(name: str, column: ColumnElement[Any]) -> Kind:
    kind = next((kind for base, kind in _KINDS if isinstance(column.type, base)), None)
    return "id" if kind == "count" and name.endswith("_id") else kind or "text"


def shown(kinds: dict[str, Kind], records: Iterable[Sequence[Any]]) -> list[Row]:
    """Rows of the named columns. Any further columns of the records are left out."""
    shows = [(name, _SHOW[kind]) for name, kind in kinds.items()]
    return [
        {
            name: None if value is None else show(value)
            for (name, show), value in zip(shows, record, strict=False)
        }
        for record in records
    ]


def fetch(connection: Connection, query: Select[*tuple[Any, ...]]) -> list[Row]:
    return shown(kinds_of(query), connection.execute(query))
