"""What is to be sent, or is expected of a message."""

from dataclasses import dataclass
from enum import Enum, auto

from venue.model.instruments import Series


class Test(Enum):
    __test__ = False

    EQUALS = auto()
    DIFFERS = auto()
    CONTAINS = auto()
    CODE = auto()
    PRESENT = auto()
    ABSENT = auto()
    CAPTURE = auto()


@dataclass(frozen=True)
class Field:
    """A field to send, or a test of one. `value` may hold `$names`, filled in as it runs."""

    tag: int
    value: str = ""
    test: Test = Test.EQUALS
    #: It came from a shorthand, so a field that the script spells out takes its place.
    implied: bool = False


@dataclass(frozen=True)
class Group:
    tag: int
    entries: tuple[tuple["Part", ...], ...]


@dataclass(frozen=True)
class Instrument:
    """A series, which a message may name in several ways."""

    series: Series


Part = Field | Group | Instrument


@dataclass(frozen=True)
class Pattern:
    type: str
    parts: tuple[Part, ...] = ()
