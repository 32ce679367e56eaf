"""A reaction as it is written: which of a session's messages it is for, and its steps.

Both are in the words of the script language, such as `Account=X ioc` and `fill 3; wait 2s; bust 1`.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from venue.config import Settings, settings_file
from venue.config.files import VENUE_FILE
from venue.config.problems import suggestion
from venue.errors import VenueError
from venue.fix.notation import vocabulary
from venue.fix.notation.fields import FieldReader, Scope
from venue.fix.notation.matching import compare
from venue.fix.notation.message import HEADER_TAGS, Message
from venue.fix.notation.patterns import Field, Part, Pattern, Test
from venue.fix.notation.words import Mistake, Words
from venue.model.orders import QUANTITY_MAX
from venue.model.text import from_wire
from venue.operations.arguments import parse_price

_NEW_ORDERS = ("D", "AB", "s", "E", "EB")
_CHANGES = {"cancel": ("F",), "replace": ("G", "AC")}
_MSG_TYPE = 35
_STEP = re.compile(r'(?:"[^"]*"?|\u201c[^\u201d]*\u201d?|[^;"\u201c])+')
_RELATIVE = re.compile(r"(limit|stop)(?:([-+])(.+))?")


class Price(NamedTuple):
    cents: int
    #: "limit" or "stop", if `cents` is to be added to that.
    base: str = ""


@dataclass(frozen=True)
class Step:
    written: str


@dataclass(frozen=True)
class Reject(Step):
    #: None takes the tag out.
    tags: tuple[tuple[int, str | None], ...]


@dataclass(frozen=True)
class Trading(Step):
    #: None for all that is left.
    quantity: int | None
    price: Price | None


class Fill(Trading):
    pass


class Respond(Trading):
    pass


@dataclass(frozen=True)
class Wait(Step):
    seconds: float


class Cancel(Step):
    pass


@dataclass(frozen=True)
class Bust(Step):
    fill: int


@dataclass(frozen=True)
class Adjust(Step):
    fill: int
    price: Price


@dataclass(frozen=True)
class When:
    written: str = ""
    msg_types: tuple[str, ...] = _NEW_ORDERS
    parts: tuple[Part, ...] = ()

    def matches(self, message: Message) -> bool:
        kind = message.type
        return kind in self.msg_types and compare(Pattern(kind, self.parts), message).agrees


@dataclass
class Reaction:
    session: str
    when: When
    steps: tuple[Step, ...]
    #: How often it may fire. None is for ever.
    count: int | None = None
    is_from_settings: bool = False
    fired: int = 0

    def __post_init__(self) -> None:
        is_for_new_orders = self.when.msg_types[0] in _NEW_ORDERS
        if is_for_new_orders and len(self.steps) > 1 and isinstance(self.steps[-1], Reject):
            raise VenueError("a new order that is rejected cannot have other steps")

    @property
    def do(self) -> str:
        return "; ".join(step.written for step in self.steps)


def parse_when(text: str) -> When:
    with _explained(""):
        words, msg_types = Words(text), _NEW_ORDERS
        changes = _CHANGES.get(words.peek())
        words.accept(*_CHANGES)
        parts = []
        for part in FieldReader(words, Scope(), sending=False).parts():
            if isinstance(part, Field) and (part.tag, part.test) == (_MSG_TYPE, Test.EQUALS):
                changes = (vocabulary.message_type(part.value),)
            else:
                parts.append(part)
        words.end()
        if changes and changes[0] not in (*msg_types, *sum(_CHANGES.values(), ())):
            raise Mistake(f"35={changes[0]} is no order, cancel or replace")
    return When(text, changes or msg_types, tuple(parts))


def parse_steps(text: str) -> tuple[Step, ...]:
    steps: list[Step] = []
    for written in filter(None, map(str.strip, _STEP.findall(text))):
        with _explained(f"{written[:60]!r}: "):
            words = Words(written)
            step = _READERS[words.choice("a step", _READERS)](written, words)
            words.end()
            if steps and isinstance(steps[-1], Reject):
                raise Mistake("reject must be the last step")
            if isinstance(step, Reject) and not all(isinstance(it, Fill | Cancel) for it in steps):
                raise Mistake(
                    "a reject is sent at once, so only fill and cancel can go before it. "
                    "To make it late, give the session the fault `delay`"
                )
        steps.append(step)
    if not steps:
        raise ValueError(f"it has no step; choose from {', '.join(_READERS)}")
    return tuple(steps)


def standing_reactions(settings: Settings) -> list[Reaction]:
    """Those of venue.toml, checked."""
    reactions, trading = [], [it.name for it in settings.sessions if it.role == "trading"]
    for number, table in enumerate(settings.reactions, 1):
        try:
            if not settings.test_controls:
                raise VenueError("it needs test_controls = true under [venue]")
            if table.session not in trading:
                hint = suggestion(table.session, trading)
                raise VenueError(f"{table.session} is not a trading session{hint}")
            read = parse_when(table.when), parse_steps(table.do)
            reactions.append(Reaction(table.session, *read, table.count, is_from_settings=True))
        except (ValueError, VenueError) as error:
            path = settings_file(settings.directory, VENUE_FILE)
            raise VenueError(f"{path}: reaction {number}: {error}") from None
    return reactions


@contextmanager
def _explained(where: str) -> Iterator[None]:
    try:
        yield
    except (Mistake, ValueError) as mistake:
        raise ValueError(f"{where}{mistake}") from None


def _reject(written: str, words: Words) -> Reject:
    tags = []
    for part in FieldReader(words, Scope(), sending=True).parts():
        if not isinstance(part, Field):
            raise Mistake("a reject has no groups")
        if part.tag in HEADER_TAGS or not part.tag:
            raise Mistake(f"{vocabulary.label(part.tag)} is the session's to set")
        if not part.value.isprintable():
            raise Mistake(f"{vocabulary.label(part.tag)} has a control character")
        tags.append(
            (part.tag, None if part.test is Test.ABSENT else from_wire(part.value.encode()))
        )
    return Reject(written, tuple(tags))


def _trading(kind: type[Trading]) -> Callable[[str, Words], Step]:
    def read(written: str, words: Words) -> Step:
        is_rest = words.accept("rest") or not words or words.peek() in ("@", "at")
        quantity = None if is_rest else _positive(words, "a quantity, or `rest`,")
        return kind(written, quantity, _price(words) if words else None)

    return read


def _positive(words: Words, wanted: str) -> int:
    if not 0 < (number := words.count(wanted)) <= QUANTITY_MAX:
        raise Mistake(f"{number} is not from 1 to {QUANTITY_MAX:,}")
    return number


def _price(words: Words) -> Price:
    words.at()
    text = words.plain("a price").lower()
    while words and text.startswith(("limit", "stop")):
        text += words.plain("an amount")
    if found := _RELATIVE.fullmatch(text):
        return Price(parse_price(found[3] or "0") * (-1 if found[2] == "-" else 1), found[1])
    return Price(parse_price(text.removeprefix("-")) * (-1 if text.startswith("-") else 1))


_READERS: dict[str, Callable[[str, Words], Step]] = {
    "reject": _reject,
    "fill": _trading(Fill),
    "wait": lambda written, words: Wait(written, words.seconds()),
    "cancel": lambda written, _: Cancel(written),
    "bust": lambda written, words: Bust(written, _positive(words, "the fill's number")),
    "adjust": lambda it, words: Adjust(it, _positive(words, "the fill's number"), _price(words)),
    "respond": _trading(Respond),
}
