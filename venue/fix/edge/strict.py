"""For a session with Strict=Y: holds each message to a dictionary.

That is the client's own, if the session names one. Otherwise it is the standard's, with what
`fix_specs/` adds to it, or for `phlx` the one in `fix_specs/`, with the tags that PHLX requires.
QuickFIX cannot do this for us: it takes one dictionary, and trusts a data field's length.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from venue.files.dictionary import Definition, Dictionary, Slot
from venue.fix.decode import phlx
from venue.fix.dialects import FIX50, PHLX, Dialect
from venue.fix.edge.fields import Pairs, Passed, counts_in
from venue.fix.faults import Violation, shown
from venue.fix.spec import FIELDS, MESSAGES
from venue.fix.spec.layout import tags_in
from venue.fix.spec.standard import standard
from venue.model.codes import Code
from venue.model.wire import is_digits

_PLACES = ("first", "second", "third")
#: Of the structures that are remembered as good: how many, and the fields in each.
_SHAPES_MAX, _SHAPE_LENGTH_MAX = 256, 256
_DAY = r"[0-9]{4}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
_TIME = r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.([0-9]{3}){1,4})?"
#: By a field's type, how it is written and how to say so.
_FORMATS = {
    kind: (re.compile(pattern), words)
    for kinds, pattern, words in (
        ("INT", "-?[0-9]+", "a whole number"),
        ("LENGTH NUMINGROUP SEQNUM DAYOFMONTH", "[0-9]+", "a whole number"),
        (
            "FLOAT QTY PRICE PRICEOFFSET AMT PERCENTAGE",
            r"-?([0-9]+(\.[0-9]*)?|\.[0-9]+)",
            "a decimal",
        ),
        ("CHAR", ".", "one character"),
        ("BOOLEAN", "[YN]", "Y or N"),
        ("LOCALMKTDATE UTCDATE UTCDATEONLY", _DAY, "a date, as YYYYMMDD"),
        ("MONTHYEAR", f"[0-9]{{4}}(0[1-9]|1[0-2])(w[1-5])?|{_DAY}", "a month, as YYYYMM"),
        ("UTCTIMEONLY", _TIME, "a time, as HH:MM:SS"),
        ("UTCTIMESTAMP", f"{_DAY}-{_TIME}", "a time, as YYYYMMDD-HH:MM:SS or with .sss"),
    )
    for kind in kinds.split()
}


@dataclass(frozen=True, slots=True)
class _Part:
    """A header, a body, a trailer or an entry of a group."""

    #: Its tags, each with its entries' part if it counts a group.
    tags: Mapping[str, "_Part | None"]
    required: tuple[str, ...]
    #: Each dictionary's order of the tags. An entry follows any one of them.
    orders: tuple[Mapping[str, int], ...]
    first: frozenset[str]


def _part(
    layouts: Sequence[tuple[Slot, ...]], required: Mapping[int, Sequence[int]], group: int = 0
) -> _Part:
    """What any of the layouts allows or requires. `required` adds to that, by group."""
    slots: dict[int, list[Slot]] = {}
    for layout in layouts:
        for slot in layout:
            slots.setdefault(slot.tag, []).append(slot)
    tags: dict[str, _Part | None] = {}
    for tag, each in slots.items():
        members = [slot.members for slot in each if slot.members]
        tags[str(tag)] = _part(members, required, tag) if members else None
    marked = (tag for tag, each in slots.items() if any(slot.required for slot in each))
    return _Part(
        tags,
        tuple(map(str, (*marked, *required.get(group, ())))),
        tuple({str(slot.tag): place for place, slot in enumerate(each)} for each in layouts),
        frozenset(str(layout[0].tag) for layout in layouts if layout),
    )


def allows(field: Definition, value: str) -> bool:
    pattern, _ = _FORMATS.get(field.type, (None, ""))
    if not field.values:
        return not pattern or bool(pattern.fullmatch(value))
    return field.values >= {*(value.split(" ") if field.type.startswith("MULTIPLE") else [value])}


def standard_of(dialect: Dialect) -> Dictionary:
    return standard("FIX42.xml" if dialect is PHLX else dialect.dictionary)


class Rules:
    def __init__(self, dialect: Dialect, own: Dictionary | None, expected: frozenset[str]) -> None:
        """`expected` are a profile's tags, which may stand anywhere unless there is an `own`."""
        self._name = own.path.name if own else dialect.name
        self._is_own = own is not None
        self._is_phlx = dialect is PHLX and not own
        base = own or standard_of(dialect)
        session = standard("FIXT11.xml") if dialect is FIX50 and not own else base
        self._fields = {**session.fields, **base.fields}
        self._header = _part([session.layouts.get("header", ())], {})
        self._trailer = _part([session.layouts.get("trailer", ())], {})
        #: None for a message that the client's dictionary lacks.
        self._bodies: dict[str, _Part | None] = {}
        self._unplaced: dict[str, frozenset[str]] = {}
        self._passed = Passed()
        self._shapes: set[tuple[object, ...]] = set()
        self._counts = {*counts_in(session.layouts.get("header", ()))}
        for key, message in MESSAGES.items():
            if not dialect.has(key) or message.direction == "out":
                continue
            is_session = message.direction == "session"
            theirs = (session if is_session else base).layouts.get(key)
            self._counts.update(counts_in((*(theirs or ()), *dialect.layout(key))))
            if own:
                self._bodies[key] = None if theirs is None else _part([theirs], {})
                continue
            layouts = [dialect.layout(key)]
            if theirs and (is_session or not self._is_phlx):
                layouts.append(theirs)
            self._bodies[key] = _part(layouts, phlx.REQUIRED.get(key, {}) if self._is_phlx else {})
            if expected:
                placed = (
                    tag for it in (*layouts, session.layouts["header"]) for tag in tags_in(it)
                )
                self._unplaced[key] = expected.difference(map(str, placed))

    def violation(self, msg_type: str, pairs: Pairs) -> Violation | None:
        """The first in a message. One that the venue does not take is not for this to judge."""
        if unplaced := self._unplaced.get(msg_type):
            pairs = [pair for pair in pairs if pair[0] not in unplaced]
        try:
            if msg_type in self._bodies:
                self._check(msg_type, pairs)
        except Violation as violation:
            return violation
        return None

    def _check(self, msg_type: str, pairs: Pairs) -> None:
        """An engine writes few structures, so each is judged once."""
        shape = msg_type, *[pair if pair[0] in self._counts else pair[0] for pair in pairs]
        if shape not in self._shapes:
            self._check_structure(msg_type, pairs)
            if len(self._shapes) >= _SHAPES_MAX:
                self._shapes.clear()
            if len(shape) <= _SHAPE_LENGTH_MAX:
                self._shapes.add(shape)
        for pair in self._passed.others(pairs):
            self._check_value(*pair)
            self._passed.add(pair)

    def _check_structure(self, msg_type: str, pairs: Pairs) -> None:
        for tag, value in pairs:
            if not is_digits(tag) or len(tag) > 9 or tag[0] == "0":
                piece = shown(f"{tag}={value}" if tag else value)
                raise Violation(Code.MALFORMED_MESSAGE, f"{piece} is not tag=value", reason="0")
        for tag, place, (written, _) in zip(("8", "9", "35"), _PLACES, pairs, strict=False):
            if written != tag:
                raise self._violation(Code.MALFORMED_MESSAGE, tag, f"must come {place}", "14")
        body = self._bodies[msg_type]
        if body is None:
            advice = f"has no value {shown(msg_type)} in {self._name}"
            raise self._violation(Code.MALFORMED_MESSAGE, "35", advice, "11")
        _, index = self._read(self._header, pairs, 0)
        found, index = self._read(body, pairs, index)
        _, index = self._read(self._trailer, pairs, index)
        if index < len(pairs):
            raise self._misplaced(pairs[index][0], msg_type)
        self._require(body, found, "")

    def _read(
        self, part: _Part, pairs: Pairs, index: int, is_entry: bool = False
    ) -> tuple[list[str], int]:
        """Reads as far as a part goes. Gives its tags, and where the next begins."""
        found: dict[str, None] = {}
        while index < len(pairs) and pairs[index][0] in part.tags:
            tag, value = pairs[index]
            if is_entry and found and tag == next(iter(found)):
                break
            if tag in found:
                raise self._violation(Code.MALFORMED_MESSAGE, tag, "appears more than once", "13")
            found[tag] = None
            index += 1
            if entry := part.tags[tag]:
                self._check_value(tag, value)
                index = self._read_group(tag, value, entry, pairs, index)
        return [*found], index

    def _read_group(self, group: str, count: str, entry: _Part, pairs: Pairs, index: int) -> int:
        entries: list[list[str]] = []
        while count.strip("0") and index < len(pairs) and pairs[index][0] in entry.tags:
            if pairs[index][0] not in entry.first:
                advice = f"must come first in each entry of {self._label(group)}"
                raise self._violation(Code.MALFORMED_MESSAGE, min(entry.first), advice, "15")
            found, index = self._read(entry, pairs, index, is_entry=True)
            entries.append(found)
        if index < len(pairs) and self._is_unknown(pairs[index][0]):
            raise self._misplaced(pairs[index][0], "")
        for number, found in enumerate(entries, 1):
            where = f" in entry {number} of {self._label(group)}"
            # PHLX's manual and its dictionary here order a leg's fields differently.
            late = [next(_out_of_order(found, order), None) for order in entry.orders]
            if not self._is_phlx and all(late):
                tag, other = late[-1] or ("", "")
                advice = f"must come before {self._label(other)}{where}"
                raise self._violation(Code.MALFORMED_MESSAGE, tag, advice, "15")
            self._require(entry, found, where)
        if (count.lstrip("0") or "0") != str(len(entries)):
            advice = f"is {shown(count)}, but {len(entries)} entries follow it"
            raise self._violation(Code.MALFORMED_MESSAGE, group, advice, "16")
        return index

    def _require(self, part: _Part, found: Sequence[str], where: str) -> None:
        for tag in part.required:
            if tag not in found:
                raise self._violation(Code.MISSING_FIELD, tag, f"is required{where}", "1")

    def _check_value(self, tag: str, value: str) -> None:
        if not value:
            raise self._violation(Code.INVALID_FIELD, tag, "is empty; give it a value", "4")
        number = int(tag)
        if self._is_phlx and (number, value) in phlx.ABSENT_VALUES:
            raise self._violation(Code.INVALID_FIELD, tag, f"cannot be {value} on PHLX", "5")
        ours = None if self._is_own else FIELDS.get(number)
        known = frozenset(ours.values if ours else ())
        field = self._fields.get(number) or (ours and Definition(ours.name, ours.type, known))
        if self._is_phlx and number == 204:
            known |= phlx.MORE_CAPACITIES
        if not field or value in known or tag == "35":
            return
        pattern, words = _FORMATS.get(field.type, (None, ""))
        if pattern and value not in field.values and not pattern.fullmatch(value):
            advice = f"must be {words}, not {shown(value)}"
            raise self._violation(Code.INVALID_FIELD, tag, advice, "6")
        parts = value.split(" ") if field.type.startswith("MULTIPLE") else [value]
        if field.values and not all(each in field.values or each in known for each in parts):
            advice = f"has no value {shown(value)} in {self._name}"
            raise self._violation(Code.INVALID_FIELD, tag, advice, "5")

    def _is_unknown(self, tag: str) -> bool:
        return int(tag) not in self._fields and (self._is_own or int(tag) not in FIELDS)

    def _misplaced(self, tag: str, msg_type: str) -> Violation:
        if self._is_unknown(tag):
            advice, reason = f"is not defined in {self._name}", "3"
        elif tag in self._header.tags:
            advice, reason = "belongs in the header, before the body", "14"
        elif (body := self._bodies[msg_type]) and tag in body.tags:
            advice, reason = "belongs in the body, before the trailer", "14"
        else:
            advice, reason = f"has no place there in a {MESSAGES[msg_type].name}", "2"
        return self._violation(Code.MALFORMED_MESSAGE, tag, advice, reason)

    def _violation(self, code: str, tag: str, advice: str, reason: str) -> Violation:
        return Violation(code, f"{self._label(tag)} {advice} (Strict=Y)", int(tag), reason)

    def _label(self, tag: str) -> str:
        field = FIELDS.get(int(tag)) or self._fields.get(int(tag))
        return f"{field.name} ({tag})" if field else f"tag {tag}"


rules_of = lru_cache(maxsize=64)(Rules)


def _out_of_order(tags: Sequence[str], order: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    """Each tag that follows one that it should precede, with that one."""
    known = [tag for tag in tags if tag in order]
    for earlier, tag in pairwise(known):
        if order[tag] < order[earlier]:
            yield tag, earlier
