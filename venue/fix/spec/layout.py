"""Reads the notation in which `messages` writes a layout."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from venue.files.dictionary import Slot
from venue.fix.spec.messages import COMPONENTS

__all__ = ["Part", "Slot", "parts", "slots", "tags_in"]

_TOKEN = re.compile(r"(\w+)(!?)(?:@([\w.+-]+))?(\[?)")


class Part(NamedTuple):
    """A tag, a group or a component, as it is written for all dialects at once."""

    name: str
    required: bool
    trait: str
    members: tuple["Part", ...]


@cache
def parts(layout: str) -> tuple[Part, ...]:
    return tuple(_read(iter(layout.split())))


@cache
def slots(layout: str, traits: frozenset[str]) -> tuple[Slot, ...]:
    """A layout as it stands in a dialect with these traits."""
    return tuple(_select(parts(layout), traits))


def tags_in(layout: tuple[Slot, ...]) -> Iterator[int]:
    """Every tag, at whatever depth."""
    for slot in layout:
        yield slot.tag
        yield from tags_in(slot.members)


def _read(tokens: Iterator[str]) -> Iterator[Part]:
    for token in tokens:
        if token == "]":
            return
        match = _TOKEN.fullmatch(token)
        assert match, f"{token} is no part of a layout"
        name, required, trait, opens_group = match.groups()
        members = tuple(_read(tokens)) if opens_group else ()
        yield Part(name, bool(required), trait or "any", members)


def _select(layout: tuple[Part, ...], traits: frozenset[str]) -> Iterator[Slot]:
    for part in layout:
        if part.trait not in traits:
            continue
        if part.name in COMPONENTS:
            yield from slots(COMPONENTS[part.name], traits)
        else:
            yield Slot(int(part.name), part.required, tuple(_select(part.members, traits)))
