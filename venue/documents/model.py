"""What a report is made of. Values are exact, and are rounded only as they are shown."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from venue.model.dates import NEW_YORK
from venue.model.prices import format_e4
from venue.model.text import printable

#: None is a figure with nothing to work it out from, such as a share of no trades.
#: A `Decimal` is money, in dollars, and is never rounded.
Value = int | Fraction | Decimal | str | date | datetime | None


class Unit(StrEnum):
    COUNT = "count"
    PERCENT = "percent"
    DOLLARS = "dollars"
    MILLISECONDS = "ms"
    DATE = "date"
    TIME = "time"
    TEXT = "text"


class Figure(NamedTuple):
    name: str
    value: Value
    unit: Unit = Unit.COUNT


class Column(NamedTuple):
    name: str
    unit: Unit = Unit.COUNT


class Bar(NamedTuple):
    #: Its place on an evenly spaced axis, so that a gap in the data shows as one.
    position: int
    label: str
    height: int


@dataclass(frozen=True)
class Histogram:
    across: str
    up: str
    bars: tuple[Bar, ...]


@dataclass(frozen=True)
class Shares:
    """One bar for each row of its table, divided as the row's percentages are."""


@dataclass(frozen=True)
class Table:
    """The first column labels the rows."""

    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Value, ...], ...]
    chart: Histogram | Shares | None = None
    total: tuple[Value, ...] | None = None

    @classmethod
    def of(
        cls,
        title: str,
        names: Sequence[str],
        rows: Sequence[Sequence[Value]],
        total: Sequence[Value] | None = None,
    ) -> "Table":
        """Of records: None is a blank, and a column of blanks is left out. Give an ID as text."""
        firsts = (
            next((r[at] for r in rows if r[at] is not None), None) for at in range(len(names))
        )
        kept = {
            at: Column(names[at], Unit.TEXT if isinstance(first, str) else Unit.COUNT)
            for at, first in enumerate(firsts)
            if first is not None
        }

        def cells(row: Sequence[Value]) -> tuple[Value, ...]:
            return tuple(["" if row[at] is None else row[at] for at in kept])

        sums = cells(total) if total else None
        return cls(title, tuple(kept.values()), tuple(map(cells, rows)), total=sums)

    def cells(
        self, rows: Iterable[Sequence[Value]], escape: Callable[[str], str] = str
    ) -> Iterator[tuple[str, ...]]:
        """As `shown`, and escaped. A column's values repeat, so each is shown once."""

        def show(unit: Unit, value: Value) -> str:
            return escape(shown(value, unit))

        shows = (lru_cache(None, typed=True)(partial(show, it.unit)) for it in self.columns)
        return zip(*map(map, shows, zip(*rows, strict=True)), strict=True)


@dataclass(frozen=True)
class Document:
    title: str
    note: str
    tables: Sequence[Table]


def written(value: Value, unit: Unit = Unit.COUNT) -> str:
    """A value with no currency sign or separators. Times are New York's."""
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return format_e4(int(value.scaleb(4)))
    if isinstance(value, datetime):
        return value.astimezone(NEW_YORK).isoformat(timespec="milliseconds")
    if isinstance(value, str | date):
        return str(value)
    if unit is Unit.PERCENT:
        return f"{_rounded(value, 2):f}"
    if unit is Unit.DOLLARS:
        return f"{_rounded(value, 4):f}"
    return str(value)


def shown(value: Value, unit: Unit = Unit.COUNT) -> str:
    """A value for people to read."""
    if value is None:
        return "n/a"
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, Decimal):
        whole, _, decimals = written(abs(value)).partition(".")
        return f"{'-' if value < 0 else ''}{int(whole):,}.{decimals}"
    text = written(value, unit)
    if unit is Unit.PERCENT:
        return f"{text}%"
    if unit is Unit.DOLLARS:
        return with_dollar_sign(text)
    if unit is Unit.TIME:
        return text[11:23]
    return f"{value:,}" if isinstance(value, int) else text


def with_dollar_sign(amount: str) -> str:
    return f"-${amount[1:]}" if amount.startswith("-") else f"${amount}"


def _rounded(value: int | Fraction, places: int) -> Decimal:
    """Halves go away from zero."""
    size = math.floor(abs(value) * 10**places + Fraction(1, 2))
    return Decimal(-size if value < 0 else size).scaleb(-places)
