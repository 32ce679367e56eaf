"""Every operation that is declared."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from venue.operations import areas
from venue.operations.arguments import BadArgument
from venue.operations.operation import DECLARED, Operation, advice


@cache
def operations() -> Mapping[str, Operation]:
    """In the order in which they are shown: the market's first, and the test controls last."""
    for module in iter_modules(areas.__path__, f"{areas.__name__}."):
        import_module(module.name)

    def place(each: Operation) -> tuple[bool, bool, str]:
        area = each.handler.__module__
        return each.test_control, not area.endswith(".market"), area

    return {each.name: each for each in sorted(DECLARED.values(), key=place)}


def find(name: str) -> Operation:
    known = operations()
    if name not in known:
        raise BadArgument("action", f"there is no {name[:40]!a}; {advice(name, known)}")
    return known[name]
