"""Holds what a session is sent to its client's own dictionary.

A field, a value or a group that the dictionary lacks is left out, and a group's fields take its
order. A message that would still be refused is not sent, unless it is owed: a fill that the
client's engine rejects can be put right, and one that never left cannot.
"""

import logging
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from venue.config import SessionSettings
from venue.files.dictionary import Dictionary, Slot
from venue.fix.dialects import FIX50, dialect_of
from venue.fix.edge.fields import Pairs, Passed, counts_in
from venue.fix.edge.strict import allows
from venue.fix.spec import MESSAGES
from venue.fix.spec.standard import standard
from venue.model.wire import is_digits

_log = logging.getLogger(__name__)

#: For a reject's reason that the dictionary lacks, the catch-alls to try.
_CATCH_ALLS = {103: ("99", "0"), 102: ("99", "2"), 380: ("0",), 300: ("99",), 368: ("99",)}

#: By tag, a value or a group's entries.
_Tree = dict[str, "str | list[_Tree]"]
#: A message's tags, with the values of those that count groups.
_Shape = tuple[str | tuple[str, str], ...]
_Refused = set[tuple[str, str]]


class _Place(NamedTuple):
    number: int
    slot: Slot


def dictionary_of(session: SessionSettings) -> Dictionary | None:
    """The client's own, if the session names it. FIX 5.0 keeps its session layer in another."""
    own = session.dictionary
    if own is None or dialect_of(session) is not FIX50:
        return own
    transport = session.transport_data_dictionary or standard("FIXT11.xml")
    return replace(
        own,
        digest=own.digest + transport.digest,
        fields={**transport.fields, **own.fields},
        layouts={**own.layouts, **transport.layouts},
    )


class Fitter:
    def __init__(
        self, session: SessionSettings, dictionary: Dictionary, their_tags: Mapping[str, str]
    ) -> None:
        self._session = session.name
        self._dialect = dialect_of(session)
        self._dictionary = dictionary
        self._their_tags = their_tags
        #: By the identity of a layout, which the dialect or the dictionary keeps alive.
        self._places: dict[int, tuple[dict[str, _Place], frozenset[str]]] = {}
        self._warned: set[str] = set()
        layouts = (self._dialect.layout(key) for key in MESSAGES if self._dialect.has(key))
        counts = {tag for layout in layouts for tag in counts_in(layout)}
        self._counts = counts | {their_tags.get(tag, tag) for tag in counts}
        self._passed = Passed()
        self._template = lru_cache(maxsize=256)(self._lay_out)

    def fit(self, msg_type: str, pairs: Pairs, is_owed: bool) -> str | None:
        """Values are judged one by one. The rest follows from the structure, which recurs."""
        unfit: dict[tuple[str, str], str | None] = {}
        for pair in self._passed.others(pairs):
            if (taken := self._value(*pair)) == pair[1]:
                self._passed.add(pair)
            else:
                unfit[pair] = taken
        values = [value for _, value in pairs]
        refused: list[int] = []
        for at, pair in enumerate(pairs if unfit else ()):
            if stand_in := unfit.get(pair):
                values[at] = stand_in
            elif pair in unfit:
                refused.append(at)
        shape = tuple([pair if pair[0] in self._counts else pair[0] for pair in pairs])
        template = self._template(msg_type, shape, frozenset(refused), is_owed)
        return template and template.format(*values)

    def _lay_out(
        self, msg_type: str, shape: _Shape, refused_at: frozenset[int], is_owed: bool
    ) -> str | None:
        """The message, with each value's position in braces. Counts stand as they are."""
        pairs = [_blank(field, at, len(shape)) for at, field in enumerate(shape)]
        refused = {pairs[at] for at in refused_at}
        tree, _ = self._read(self._dialect.layout(msg_type), pairs, 0, is_entry=False)
        theirs = self._dictionary.layouts.get(msg_type)
        fields, is_whole = self._write(theirs, tree, refused) if theirs else ({}, False)
        if not is_whole and msg_type not in self._warned:
            self._warned.add(msg_type)
            fate = "are sent all the same" if is_owed else "are not sent"
            text = "%s: messages with 35=%s do not fit its dictionary, and %s; run `venue check`"
            _log.warning(text, self._session, msg_type, fate)
        if not theirs:
            return "".join(_text(tag, value) for tag, value in tree.items()) if is_owed else None
        return "".join(fields.values()) if is_whole or is_owed else None

    def _read(
        self, layout: tuple[Slot, ...], pairs: Pairs, at: int, is_entry: bool
    ) -> tuple[_Tree, int]:
        """The venue wrote the message, so each entry has its fields in the layout's order."""
        places, _ = self._places_in(layout, self._their_tags)
        tree: _Tree = {}
        last = 0
        while at < len(pairs):
            tag, value = pairs[at]
            place = places.get(tag)
            if is_entry:
                if place is None or place.number < last or tag in tree:
                    break
                last = place.number
            at += 1
            tree[tag] = value
            # An echo may have a group's tag, and any value.
            if place and place.slot.members and _is_count(value, len(pairs)):
                tree[tag] = entries = list[_Tree]()
                for _number in range(int(value)):
                    entry, at = self._read(place.slot.members, pairs, at, is_entry=True)
                    entries.append(entry)
        return tree, at

    def _write(
        self, layout: tuple[Slot, ...], tree: _Tree, refused: _Refused
    ) -> tuple[dict[str, str], bool]:
        """Each field's text, in the dictionary's order, and whether it has all that is required."""
        places, required = self._places_in(layout, {})
        fields, is_whole = {}, True
        for _, slot in sorted(places[tag] for tag in tree if tag in places):
            tag = str(slot.tag)
            value = tree[tag]
            if isinstance(value, list):
                if text := self._group(slot, value, refused):
                    fields[tag] = text
            elif not slot.members:
                is_taken = (tag, value) not in refused
                if is_taken or slot.required:
                    fields[tag] = f"{tag}={value}\x01"
                    is_whole = is_whole and is_taken
        return fields, is_whole and required <= fields.keys()

    def _group(self, slot: Slot, entries: list[_Tree], refused: _Refused) -> str | None:
        """Some of a strategy's legs would be worse than none."""
        if not slot.members:
            return None
        first = str(slot.members[0].tag)
        written = (self._write(slot.members, entry, refused) for entry in entries)
        kept = ["".join(it.values()) for it, is_whole in written if is_whole and first in it]
        if len(kept) < len(entries) and not (slot.required and kept):
            return None
        return f"{slot.tag}={len(kept)}\x01{''.join(kept)}"

    def _value(self, tag: str, value: str) -> str | None:
        field = self._dictionary.fields.get(int(tag)) if is_digits(tag) else None
        if not field or allows(field, value):
            return value
        others = value.split(" ") if field.type.startswith("MULTIPLE") else []
        stand_ins = (it for it in _CATCH_ALLS.get(int(tag), ()) if allows(field, it))
        return " ".join(it for it in others if allows(field, it)) or next(stand_ins, None)

    def _places_in(
        self, layout: tuple[Slot, ...], names: Mapping[str, str]
    ) -> tuple[dict[str, _Place], frozenset[str]]:
        if id(layout) not in self._places:
            places = {str(slot.tag): _Place(number, slot) for number, slot in enumerate(layout)}
            places |= {names[tag]: place for tag, place in places.items() if tag in names}
            required = frozenset(str(slot.tag) for slot in layout if slot.required)
            self._places[id(layout)] = places, required
        return self._places[id(layout)]


def _blank(field: str | tuple[str, str], at: int, fields: int) -> tuple[str, str]:
    tag, value = (field, "") if isinstance(field, str) else field
    return tag, value if _is_count(value, fields) else f"{{{at}}}"


def _is_count(value: str, fields: int) -> bool:
    return is_digits(value) and int(value) <= fields


def _text(tag: str, value: str | list[_Tree]) -> str:
    if isinstance(value, str):
        return f"{tag}={value}\x01"
    members = (_text(*field) for entry in value for field in entry.items())
    return f"{tag}={len(value)}\x01{''.join(members)}"
