"""Named tuples that have gained fields since programs began to unpack them."""

from collections.abc import Callable
from typing import Any, TypeVar

_Kind = TypeVar("_Kind", bound=type)


def unpacks_as(count: int) -> Callable[[_Kind], _Kind]:
    """The tuple unpacks as its first `count` fields, and equals a plain tuple of those.

    The later fields are reached by name, as with `os.stat_result`.
    """

    def as_dict(self: Any) -> dict[str, Any]:
        return dict(zip(self._fields, self[:], strict=True))

    def equals(self: Any, other: object) -> bool:
        return isinstance(other, tuple) and other[:] in (self[:], self[:count])

    methods: dict[str, Callable[..., object]] = {
        "__iter__": lambda self: iter(self[:count]),
        "__eq__": equals,
        "__ne__": lambda self, other: not equals(self, other),
        "__hash__": lambda self: hash(self[:count]),
        # A named tuple's own versions of these iterate, and would lose the later fields.
        "__getnewargs__": lambda self: self[:],
        "_asdict": as_dict,
        "_replace": lambda self, **changes: type(self)(**as_dict(self) | changes),
    }

    def decorate(kind: _Kind) -> _Kind:
        for name, method in methods.items():
            setattr(kind, name, method)
        return kind

    return decorate
