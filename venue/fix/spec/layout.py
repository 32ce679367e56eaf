"""Reads the notation in which `messages` writes a layout."""

import re
from collections.abc import Iterator
from functools import cache

from venue.files.dictionary import Slot

__all__ = ["Slot", "slots", "tags_in"]

_TOKEN = re.compile(r"(\d+)(!?)(?:@([\w.+-]+))?(\[?)")


@cache
def slots(layout: str, traits: frozenset[str]) -> tuple[Slot, ...]:
    """A layout as it stands in a dialect with these traits."""
    return tuple(_read(iter(layout.split()), traits))


def tags_in(layout: tuple[Slot, ...]) -> Iterator[int]:
    """Every tag, at whatever depth."""
    for slot in layout:
        yield slot.tag
        yield from tags_in(slot.members)


def _read(tokens: Iterator[str], traits: frozenset[str]) -> Iterator[Slot]:
    for token in tokens:
        if token == "]":
            return
        match = _TOKEN.fullmatch(token)
        assert match, f"{token} is no part of a layout"
        tag, required, trait, opens_group = match.groups()
        members = tuple(_read(tokens, traits)) if opens_group else ()
        if trait is None or trait in traits:
            yield Slot(int(tag), bool(required), members)
