"""What a pilot report is made of. Values are exact, and are rounded only as they are shown."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

#: None is a figure with nothing to work it out from, such as a share of no trades.
Value = int | Fraction | str | date | datetime | None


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


@dataclass(frozen=True)
class Item:
    #: The filing numbers each of its four lists from 1. Here they are lettered A to D.
    number: str
    title: str
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()


@dataclass(frozen=True)
class Section:
    letter: str
    title: str
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Part:
    """The whole list of items, for PIXL or for Complex PIXL."""

    product: str
    scope: str
    overview: Item
    sections: tuple[Section, ...]

    @property
    def items(self) -> dict[str, Item]:
        return {item.number: item for section in self.sections for item in section.items}


@dataclass(frozen=True)
class Report:
    first: date
    last: date
    parts: tuple[Part, ...]
