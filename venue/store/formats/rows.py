"""Rows that are written and read by their columns' names, and carried as plain tuples.

Every order makes several rows. A named tuple takes some times longer to make than a plain one, and
the collector never stops tracking it.
"""

from collections import namedtuple
from collections.abc import Callable
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, ColumnDefault

Row = tuple[Any, ...]


class Shape:
    """Some columns, in the order in which a row holds them."""

    def __init__(self, *columns: Column[Any]) -> None:
        self.columns = columns
        self.names = tuple(column.name for column in columns)
        #: Makes a row of keyword arguments. One that is left out has its column's `default`, or is
        #: null if it may be. A name that is unknown or missing raises TypeError.
        self.row: Callable[..., Row] = _row_maker(columns)
        keys = [place for place, column in enumerate(columns) if column.primary_key]
        #: Gives a row's primary key. With none among these columns, that is the whole row.
        self.key: Callable[[Row], Any] = itemgetter(*keys) if keys else tuple
        #: Gives a row's values their names again.
        self.named: Callable[[Row], Any] = namedtuple("Named", self.names)._make  # type: ignore[attr-defined]


def _row_maker(columns: tuple[Column[Any], ...]) -> Callable[..., Row]:
    # Compiled, as a dataclass's __init__ is, so that a call with up to 15 arguments builds no dict.
    defaults = {column.name: None for column in columns if column.nullable} | {
        column.name: column.default.arg
        for column in columns
        if isinstance(column.default, ColumnDefault)
    }
    names = [column.name for column in columns]
    # Not keyword-only, since such defaults are each looked up in a dict.
    parameters = ", ".join([*(name for name in names if name not in defaults), *defaults])
    maker = eval(f"lambda {parameters}: ({', '.join(names)},)", {})
    maker.__qualname__ = f"{columns[0].table.name} row"
    maker.__defaults__ = tuple(defaults.values())
    return maker  # type: ignore[no-any-return]
