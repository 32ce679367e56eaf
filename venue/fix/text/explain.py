"""A FIX message for people: each field with its name and meaning, and groups indented."""

from functools import cache
from typing import NamedTuple

from venue.fix.dialects import DIALECTS
from venue.fix.spec import FIELDS, MESSAGES, describe
from venue.fix.spec.layout import Slot
from venue.model.text import readable
from venue.model.wire import is_digits, split

_SECRETS = (96, 554, 925)


class ExplainedField(NamedTuple):
    #: 0 for a piece of the message that is not tag=value.
    tag: int
    name: str
    value: str
    meaning: str | None
    #: How many repeating groups it is inside.
    depth: int


def explain(message: str) -> list[ExplainedField]:
    """Explains an SOH-separated message, however bad. Passwords are masked."""
    fields = [_numbered(tag, value) for tag, value in split(message) if tag or value]
    msg_type = next((value for tag, value in fields if tag == 35), "")
    groups = _groups(msg_type if msg_type in MESSAGES else "AB")
    explained = []
    inside: list[set[int]] = []
    for tag, value in fields:
        while inside and tag in FIELDS and tag not in inside[-1]:
            inside.pop()
        name, meaning = describe(tag, value) if tag else ("?", "not tag=value")
        shown = "***" if tag in _SECRETS else readable(value)
        explained.append(ExplainedField(tag, name, shown, meaning, len(inside)))
        if tag in groups:
            inside.append(groups[tag])
    return explained


def _numbered(tag: str, value: str) -> tuple[int, str]:
    if is_digits(tag) and len(tag) < 10:
        return int(tag), value
    return 0, f"{tag}={value}" if tag else value


@cache
def _groups(msg_type: str) -> dict[int, set[int]]:
    """The tags in each of a message's groups, in any dialect. Legs and parties turn up anywhere."""
    groups: dict[int, set[int]] = {}

    def collect(layout: tuple[Slot, ...]) -> None:
        for slot in layout:
            if slot.members:
                groups.setdefault(slot.tag, set()).update(member.tag for member in slot.members)
                collect(slot.members)

    for dialect in DIALECTS.values():
        collect(dialect.layout("AB") + dialect.layout(msg_type))
    return groups
