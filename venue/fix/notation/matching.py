"""Compares a message with what was expected of it, field by field."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from venue.files.fix_log import Pair
from venue.fix.notation import vocabulary
from venue.fix.notation.message import HEADER_TAGS, Message
from venue.fix.notation.patterns import Field, Group, Instrument, Part, Pattern, Test
from venue.fix.notation.vocabulary import in_words
from venue.fix.notation.words import decimal_of
from venue.model.instruments import Series, parse_osi
from venue.model.text import printable

_ABSENT = "(absent)"
_SERIES_TAGS = frozenset({55, 167, 200, 201, 202, 205, 461, 541})
#: CFI codes agree if their first letters do: `OC` stands for `OCXXXX`.
_CFI_TAGS = (461, 608)
_EXEC_INST = 18


class Row(NamedTuple):
    """One field, side by side. `agrees` is None for a field that the script says nothing of."""

    name: str
    expected: str
    received: str
    agrees: bool | None


@dataclass
class Comparison:
    rows: list[Row] = field(default_factory=list)
    captured: dict[str, str] = field(default_factory=dict)
    #: The places in the message that have a row.
    seen: set[int] = field(default_factory=set)

    @property
    def agrees(self) -> bool:
        return all(row.agrees for row in self.rows)

    @property
    def differences(self) -> str:
        wrong = (row for row in self.rows if not row.agrees)
        return "; ".join(
            f"{row.name.strip()} is {row.received}, not {row.expected}" for row in wrong
        )


def compare(pattern: Pattern, message: Message) -> Comparison:
    result = Comparison()
    _compare((Field(35, pattern.type), *pattern.parts), message, range(len(message.pairs)), result)
    return result


def side_by_side(pattern: Pattern | None, message: Message | None) -> list[Row]:
    """The expected fields beside the received ones, and then the rest of the message."""
    if message is None:
        rows = compare(pattern, Message(())).rows if pattern else []
        return [Row(row.name, row.expected, "", None) for row in rows]
    result = compare(pattern, message) if pattern else Comparison()
    return result.rows + [
        Row(vocabulary.label(tag), "", vocabulary.shown(tag, value), None)
        for place, (tag, value) in enumerate(message.masked().pairs)
        if place not in result.seen and (tag == 35 or tag not in HEADER_TAGS)
    ]


def series_of(message: Message) -> Series | None:
    symbol = message.get(55) or ""
    if osi := parse_osi(symbol):
        return osi
    expiry = message.get(541) or (message.get(200) or "") + (message.get(205) or "").zfill(2)
    kind = message.get(201) or {"OC": "1", "OP": "0"}.get((message.get(461) or "")[:2])
    if (strike := decimal_of(message.get(202))) is not None and kind in ("0", "1"):
        with suppress(ValueError):
            return Series(symbol, date.fromisoformat(expiry[:8]), kind == "1", int(strike * 1000))
    return None


def _compare(
    parts: tuple[Part, ...], message: Message, span: range, result: Comparison, indent: str = ""
) -> None:
    #: A tag that is expected to be one thing and then another is a tag that repeats.
    occurrences: Counter[int] = Counter()
    for part in parts:
        if isinstance(part, Instrument):
            _compare_series(part.series, message, span, result, indent)
            continue
        places = [place for place in span if message.pairs[place][0] == part.tag]
        if isinstance(part, Field) and part.test in (Test.EQUALS, Test.CAPTURE):
            places = places[occurrences[part.tag] :]
            occurrences[part.tag] += 1
        received = message.pairs[places[0]][1] if places else None
        result.seen.update(places[:1])
        if isinstance(part, Group):
            _judge(Field(part.tag, str(len(part.entries))), received, result, indent)
            spans = _entries(message.pairs, range(places[0] + 1, span.stop)) if places else ()
            for entry, entry_span in zip(part.entries, spans, strict=False):
                _compare(entry, message, entry_span, result, indent + "  ")
        else:
            _judge(part, received, result, indent)


def _entries(pairs: tuple[Pair, ...], span: range) -> Iterator[range]:
    starts = [place for place in span if pairs[place][0] == pairs[span.start][0]]
    return map(range, starts, [*starts[1:], span.stop])


def _compare_series(
    series: Series, message: Message, span: range, result: Comparison, indent: str
) -> None:
    received = series_of(Message(message.pairs[span.start : span.stop]))
    shown = printable(in_words(received)) if received else _ABSENT
    agrees = received is not None and received.osi == series.osi
    result.rows.append(Row(f"{indent}Series", in_words(series), shown, agrees))
    if received:
        result.seen.update(place for place in span if message.pairs[place][0] in _SERIES_TAGS)


def _judge(field: Field, received: str | None, result: Comparison, indent: str) -> None:
    shown = _ABSENT if received is None else vocabulary.shown(field.tag, received)
    name = indent + vocabulary.label(field.tag)
    result.rows.append(Row(name, _wording(field), shown, _passes(field, received)))
    if field.test is Test.CAPTURE and received is not None:
        result.captured[field.value] = received


def _passes(field: Field, received: str | None) -> bool:
    if received is None:
        return field.test in (Test.ABSENT, Test.DIFFERS)
    match field.test:
        case Test.EQUALS:
            return _same(field.tag, field.value, received)
        case Test.DIFFERS:
            return not _same(field.tag, field.value, received)
        case Test.CONTAINS:
            return field.value in received
        case Test.CODE:
            return received.partition(":")[0] == field.value
    return field.test is not Test.ABSENT


def _same(tag: int, expected: str, received: str) -> bool:
    if tag in _CFI_TAGS:
        return received.startswith(expected)
    if tag == _EXEC_INST:
        return set(expected.split()) == set(received.split())
    if vocabulary.is_number(tag) and (number := decimal_of(expected)) is not None:
        return number == decimal_of(received)
    return expected == received


def _wording(field: Field) -> str:
    value = vocabulary.shown(field.tag, field.value)
    return {
        Test.EQUALS: value,
        Test.DIFFERS: f"other than {value}",
        Test.CONTAINS: f'text with "{printable(field.value)}"',
        Test.CODE: f"{field.value}: ...",
        Test.ABSENT: _ABSENT,
    }.get(field.test, "(any value)")
