"""The model's values as JSON, for what is stored whole and never searched."""

from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def dump(kind: type, value: object) -> str:
    """A subclass of a dataclass is written as the class that `kind` names."""
    return _adapter(kind).serializer.to_json(value).decode()


def load(kind: type[T], text: str | bytes) -> T:
    named: type = kind
    value: T = _adapter(named).validate_json(text)
    return value
