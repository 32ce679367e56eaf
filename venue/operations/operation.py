"""How an operation is declared, and how a request for it is checked."""

import difflib
import inspect
import json
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, get_args, get_type_hints

from sqlalchemy import Connection

from venue.operations.arguments import DAY, EXPIRY, REASON, STOCK, SYMBOL, Argument, BadArgument
from venue.store.reading.trade_dates import TradeDates
from venue.store.requests import ANSWER_WAIT_S, every_partition, partition_of_class

#: Takes a `Call` and the parsed arguments by name. It says what changed, in a `Done` if it has
#: fields, and raises VenueError to refuse. It runs on the sequencer's thread.
Handler = Callable[..., str | Awaitable[str]]
#: Gives the partitions to ask, from the parsed arguments.
Where = Callable[[Connection, Mapping[str, Any]], list[int]]
_Handler = TypeVar("_Handler", bound=Handler)

DECLARED: dict[str, "Operation"] = {}


@dataclass(frozen=True)
class Operation:
    name: str
    help: str
    arguments: tuple[Argument, ...]
    handler: Handler
    #: It fakes a fault, a price or the date, and so needs `test_controls`.
    test_control: bool = False
    #: Its form in the console. Operations with the same arguments may share one.
    #: It is empty for one that has a page of its own.
    card: str = ""
    button: str = ""
    #: What the console asks first. `{target}` stands for the target.
    confirm: str = ""
    #: Says what it would do, from the parsed arguments. The console shows that and then asks.
    preview: Callable[[Connection, Mapping[str, Any]], list[str]] | None = None
    #: What to say if no reason is given, if it needs one.
    needs_reason: str = ""
    #: By default the partition of a target that is a series or a stock, or else every partition.
    where: Where | None = field(default=None, repr=False)
    wait_s: float = ANSWER_WAIT_S
    #: It only waits for something else, so later requests are taken up meanwhile.
    gives_way: bool = False

    @property
    def target(self) -> Argument | None:
        return next((each for each in self.arguments if each.name == "target"), None)

    @property
    def targets_a_symbol(self) -> bool:
        return self.target is not None and self.target.is_written_in(SYMBOL, STOCK)

    @property
    def usage(self) -> str:
        words = [self.name]
        for each in self.arguments:
            word = each.label.upper().replace(" ", "_") if each is self.target else f"{each.name}="
            words.append(word if each.required else f"[{word}]")
        return " ".join(words)

    @property
    def schema(self) -> dict[str, Any]:
        """JSON Schema for a request's body."""
        required = [each.name for each in self.arguments if each.required]
        return {
            "type": "object",
            "properties": {each.name: each.schema for each in (*self.arguments, REASON)},
            "required": required + (["reason"] if self.needs_reason else []),
            "additionalProperties": False,
        }

    def argument(self, name: str) -> Argument:
        known = {each.name: each for each in (*self.arguments, REASON)}
        if name in known:
            return known[name]
        if name == "target":
            # Ignoring it would close the whole market for someone who meant one class.
            raise BadArgument(name, f"{self.name} is for the whole market and takes none")
        shown = name if name.isascii() and name.isidentifier() else ascii(name)
        raise BadArgument(shown[:40], f"{self.name} has no such argument; {advice(name, known)}")

    def named(self, in_order: Sequence[object], by_name: Mapping[str, object]) -> dict[str, str]:
        """Values as text. Those with no name fill the arguments that are left, as declared."""
        texts = {name: as_text(value) for name, value in by_name.items()}
        left = [each.name for each in self.arguments if each.name not in texts]
        if len(in_order) > len(left):
            raise BadArgument(self.name, f"{in_order[len(left)]!r} is one too many: {self.usage}")
        texts |= {name: as_text(value) for name, value in zip(left, in_order, strict=False)}
        return {name: text for name, text in texts.items() if text.strip()}

    def require(self, given: Iterable[str]) -> None:
        names = {self.argument(name).name for name in given}
        for each in self.arguments:
            if each.required and each.name not in names:
                raise BadArgument(each.name, f"{self.name} needs {each.what}")

    def parse(self, texts: Mapping[str, str]) -> dict[str, Any]:
        self.require(texts)
        return {name: self.argument(name).parse(text) for name, text in texts.items()}

    def dated(self, texts: Mapping[str, str], dates: TradeDates) -> dict[str, str]:
        """With `today` and `yesterday` as the venue's trade dates, where a date is meant."""
        return {
            name: dates.spelled_out(text)
            if self.argument(name).is_written_in(DAY, EXPIRY)
            else text
            for name, text in texts.items()
        }

    def partitions(self, connection: Connection, values: Mapping[str, Any]) -> list[int]:
        if self.where is not None:
            return self.where(connection, values)
        if self.targets_a_symbol and "target" in values:
            return partition_of_class(connection, values["target"])
        return every_partition(connection)


def operation(name: str = "", **options: Any) -> Callable[[_Handler], _Handler]:
    """Declares an operation, by default under its function's name. The docstring is its help, and
    `options` are `Operation`'s."""

    def declare(handler: _Handler) -> _Handler:
        known_as = name or handler.__name__
        assert known_as not in DECLARED, f"{known_as} is declared twice"
        title = known_as.replace("_", " ").capitalize()
        help = " ".join((handler.__doc__ or "").split())
        wording: dict[str, Any] = {"card": title, "button": title}
        arguments = tuple(_arguments(handler))
        DECLARED[known_as] = Operation(known_as, help, arguments, handler, **wording | options)
        return handler

    return declare


def _arguments(handler: Handler) -> Iterator[Argument]:
    """Many arguments can be gathered in a TypedDict, and taken as `**given: Unpack[Ticket]`.
    It is not total, and marks those that are `Required`."""
    _, *parameters = inspect.signature(handler).parameters.values()
    for each in parameters:
        if each.kind is each.VAR_KEYWORD:
            (gathered,) = get_args(each.annotation)
            for name, hint in get_type_hints(gathered, include_extras=True).items():
                required = name in gathered.__required_keys__
                yield Argument(name, get_args(hint)[0] if required else hint, required)
        else:
            yield Argument(each.name, each.annotation, each.default is each.empty)


def as_text(value: object) -> str:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, default=str)
    return "" if value is None else str(value)


def advice(name: str, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(name[:40], names, n=1)
    return f"did you mean {close[0]}?" if close else f"use {', '.join(names)}"
