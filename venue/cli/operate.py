"""`venue operate`"""

import textwrap
from collections.abc import Iterator
from typing import Annotated

import typer

from venue.backoffice import warm
from venue.cli.options import Directory
from venue.errors import VenueError

#: So that an operation's own arguments may be written as options.
SETTINGS = {"ignore_unknown_options": True}


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[OPERATION [TARGET] [NAME=VALUE]...]",
            help="Such as: halt XYZ reason=news. With none, the operations are listed.",
            show_default=False,
        ),
    ] = None,
    key: Annotated[
        str | None,
        typer.Option(help="However often it is asked with one key, it is carried out once."),
    ] = None,
    directory: Directory = None,
) -> None:
    """Act on a running venue: halt a class, block a member, or bring about a fault."""
    if words:
        warm.run("operate", directory, words[0], *_split(words[1:]), key)
    else:
        print("\n".join(_listing()))


def _split(words: list[str]) -> tuple[list[str], dict[str, str]]:
    in_order, by_name, left = [], {}, iter(words)
    for word in left:
        name, equals, value = word.removeprefix("--").partition("=")
        name = name.replace("-", "_")
        if not (word.startswith("--") or (equals and name.isidentifier())):
            in_order.append(word)
        elif name in by_name:
            raise VenueError(f"{name} is given twice")
        elif not (value := value if equals else next(left, "")):
            raise VenueError(f"{word} needs a value")
        else:
            by_name[name] = value
    return in_order, by_name


def _listing() -> Iterator[str]:
    from venue.operations.catalog import operations

    for operation in operations().values():
        yield operation.usage
        lines = [operation.help + (" Needs test_controls." if operation.test_control else "")]
        lines += [
            f"{each.name}: {'; '.join(filter(None, (each.what, each.help)))}"
            for each in operation.arguments
            if each is not operation.target
        ]
        for line in lines:
            yield textwrap.fill(line, 96, initial_indent=" " * 4, subsequent_indent=" " * 4)
    yield "\nEach also takes reason=, for the log that `venue operations` lists."
