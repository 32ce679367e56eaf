"""How an operation is declared, and how a request for it is checked."""

import difflib
import json
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from sqlalchemy import Connection

from venue.operations.arguments import REASON, STOCK, SYMBOL, Argument, BadArgument
from venue.store.requests import ANSWER_WAIT_S, every_partition, partition_of_class

#: Takes a `Call` and the parsed arguments by name. It gives the answer's detail, or None for the
#: usual one, and raises VenueError to refuse. It runs on the sequencer's thread.
Handler = Callable[..., str | Awaitable[str | None] | None]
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
    #: What to say if no reason is given, if it needs one.
    needs_reason: str = ""
    #: By default the partition of a target that is a series or a stock, or else every partition.
    where: Where | None = field(default=None, repr=False)
    wait_s: float = ANSWER_WAIT_S

    @property
    def target(self) -> Argument | None:
        return next((each for each in self.arguments if each.name == "target"), None)

    @property
    def targets_a_symbol(self) -> bool:
        return self.target is not None and self.target.kind in (SYMBOL, STOCK)

    @property
    def usage(self) -> str:
        words = [self.name]
        for each in self.arguments:
            word = each.label.upper().replace(" ", "_") if each is self.target else f"{each.name}="
            words.append(word if each.required else f"[{word}]")
        return " ".join(words)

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
                raise BadArgument(each.name, f"{self.name} needs {each.kind.what}")

    def parse(self, texts: Mapping[str, str]) -> dict[str, Any]:
        self.require(texts)
        return {name: self.argument(name).parse(text) for name, text in texts.items()}

    def partitions(self, connection: Connection, values: Mapping[str, Any]) -> list[int]:
        if self.where is not None:
            return self.where(connection, values)
        if self.targets_a_symbol and "target" in values:
            return partition_of_class(connection, values["target"])
        return every_partition(connection)


def operation(name: str, *arguments: Argument, **options: Any) -> Callable[[_Handler], _Handler]:
    """Declares an operation. Its function's docstring is its help; `options` are `Operation`'s."""

    def declare(handler: _Handler) -> _Handler:
        assert name not in DECLARED, f"{name} is declared twice"
        title = name.replace("_", " ").capitalize()
        help = " ".join((handler.__doc__ or "").split())
        wording: dict[str, Any] = {"card": title, "button": title}
        DECLARED[name] = Operation(name, help, arguments, handler, **wording | options)
        return handler

    return declare


def as_text(value: object) -> str:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, default=str)
    return "" if value is None else str(value)


def advice(name: str, known: Iterable[str]) -> str:
    names = list(known)
    close = difflib.get_close_matches(name[:40], names, n=1)
    return f"did you mean {close[0]}?" if close else f"use {', '.join(names)}"
