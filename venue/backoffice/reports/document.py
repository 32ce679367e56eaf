"""The outline of a pilot report."""

from dataclasses import dataclass
from datetime import date

from venue.documents.model import Figure, Table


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
