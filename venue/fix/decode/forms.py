"""The pydantic base of every inbound message, and the reading of fields into its groups.

A form's aliases are the tags that the venue reads. Any other tag that `instructions` has let by is
ignored wherever it stands, and that is all it takes to ignore an unknown repeating group.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, Self, get_args

from pydantic import BaseModel, ValidationError

from venue.fix.faults import Fault, invalid, missing, shown
from venue.fix.spec import label
from venue.model.codes import Code
from venue.model.orders import CLORDID_LENGTH_MAX
from venue.model.wire import is_digits

#: Values by tag. A repeating group is a list of these under its count's tag.
Fields = dict[str, Any]

_CLORDID_TAGS = (11, 41, 117, 20001)


class Form(BaseModel):
    @classmethod
    def read(cls, fields: object) -> Self:
        """Validates a message or an entry, and raises the first Fault in it."""
        try:
            form: Self = cls.__pydantic_validator__.validate_python(fields)
        except ValidationError as error:
            raise _fault(error.errors()[0]) from None
        return form


class Shape(NamedTuple):
    """The tags that a form reads, with the shape of each group's entries."""

    tags: frozenset[str]
    groups: Mapping[str, "Shape"]

    def all_tags(self) -> frozenset[str]:
        """At whatever depth."""
        return self.tags.union(*(group.all_tags() for group in self.groups.values()))


@cache
def shape_of(form: type[Form]) -> Shape:
    fields = {str(field.alias): field for field in form.model_fields.values()}
    groups = {
        tag: shape_of(entry)
        for tag, field in fields.items()
        for entry in _forms_in(field.annotation)
    }
    return Shape(frozenset(fields), groups)


def _forms_in(annotation: object) -> Iterator[type[Form]]:
    for argument in get_args(annotation):
        if isinstance(argument, type) and issubclass(argument, Form):
            yield argument
        else:
            yield from _forms_in(argument)


class _OpenGroup:
    """A group being read. Whichever of its fields comes first begins each entry."""

    def __init__(self, tag: str, count: str, shape: Shape) -> None:
        self.tag = int(tag)
        if not is_digits(count) or len(count) > 9:
            raise _malformed(self.tag, f"must count its entries, not be {shown(count)}", "6")
        self.count = int(count)
        self.shape = shape
        self.entries: list[Fields] = []
        self.first_tag: str | None = None

    def close(self) -> None:
        if len(self.entries) != self.count:
            advice = f"is {self.count}, but {len(self.entries)} entries follow it"
            raise _malformed(self.tag, advice, "16")


def gather(pairs: Iterable[tuple[str, str]], shape: Shape) -> Fields:
    """Sorts a message's fields into its groups. A tag belongs to the innermost open group that
    reads it, and closes any group within that."""
    body: Fields = {}
    stack: list[_OpenGroup] = []
    # Where the last tag went, which is where most tags go.
    fields, (tags, groups), first_tag = body, shape, None
    for tag, value in pairs:
        if tag not in tags:
            if not is_digits(tag):
                raise _not_a_field(tag, value)
            depth = _depth_of(tag, stack) if stack else 0
            if not depth and tag not in shape.tags:
                continue
            while len(stack) > depth:
                stack.pop().close()
            if stack:
                group = stack[-1]
                first_tag = group.first_tag = group.first_tag or tag
                fields, (tags, groups) = group.entries[-1] if group.entries else {}, group.shape
            else:
                fields, (tags, groups), first_tag = body, shape, None
        if tag == first_tag:
            group.entries.append(fields := {})
        if fields.setdefault(tag, value) != value:
            raise _malformed(int(tag), "appears more than once", "13")
        if tag in groups:
            stack.append(_OpenGroup(tag, value, groups[tag]))
            fields[tag], tags = stack[-1].entries, frozenset()
    for group in reversed(stack):
        group.close()
    return body


def _not_a_field(tag: str, value: str) -> Fault:
    piece = shown(f"{tag}={value}" if tag else value)
    text = f"every field must be a tag's number, = and a value, not {piece}"
    return Fault(Code.MALFORMED_MESSAGE, text, reason="0")


def _depth_of(tag: str, stack: list[_OpenGroup]) -> int:
    """That of the innermost open group that reads the tag, or 0 if none does."""
    depth = len(stack)
    while depth and not (stack[depth - 1].count and tag in stack[depth - 1].shape.tags):
        depth -= 1
    return depth


def _malformed(tag: int, advice: str, reason: str) -> Fault:
    return Fault(Code.MALFORMED_MESSAGE, f"{label(tag)} {advice}", tag, reason)


def _fault(error: Mapping[str, Any]) -> Fault:
    *path, last = error["loc"]
    tag = int(last)
    if error["type"] == "missing":
        fault = missing(tag)
    elif error["input"] == "":
        fault = Fault(Code.INVALID_FIELD, f"{label(tag)} is empty; give it a value", tag, "4")
    elif error["type"] == "string_too_long":
        code = Code.INVALID_CLORDID if tag in _CLORDID_TAGS else Code.INVALID_FIELD
        advice = f"may have up to {CLORDID_LENGTH_MAX} characters, not {len(error['input'])}"
        fault = invalid(tag, advice, code)
    else:
        fault = blame(tag, error["ctx"]["error"])
    return in_entry(int(path[-2]), path[-1], fault) if path else fault


def blame(tag: int, fault: Fault) -> Fault:
    """Names the field whose value was refused."""
    return Fault(fault.code, f"{label(tag)} {fault.text}", tag, fault.reason)


def in_entry(group: int, index: int, fault: Fault) -> Fault:
    """Says where in a group a fault is."""
    text = f"in entry {index + 1} of {label(group)}, {fault.text}"
    return Fault(fault.code, text, fault.tag, fault.reason)
