"""The tables as the reference pages in `docs/`."""

from collections.abc import Iterable, Iterator

from venue.fix.dialects import DIALECTS, Dialect
from venue.fix.encode import reasons
from venue.fix.spec import FIELDS, MESSAGES, Message, words
from venue.fix.spec.layout import Slot, tags_in
from venue.model.codes import MEANINGS

_NOTICE = "<!-- Written by `python -m venue.fix.spec`; change the tables in the source instead. -->"
_SENDERS = {"session": "either", "in": "member", "out": "venue", "both": "feed, venue"}


def pages() -> Iterator[tuple[str, str]]:
    """Each page's name and text."""
    yield "fix-reference.md", "\n".join(_reference())
    yield "fix-codes.md", "\n".join(_codes())


def _reference() -> Iterator[str]:
    yield f"# FIX reference\n\n{_NOTICE}\n"
    yield (
        "Every message and field, from the same tables as the dictionaries in `fix_specs/`.\n"
        "[The FIX interface](fix.md) says how they are used. **Bold** tags are required, and a\n"
        "repeating group's fields follow its count in brackets. Any tag not listed is ignored.\n"
    )
    yield "## Messages\n"
    rows = (row for message in MESSAGES.values() for row in _message_rows(message))
    yield from _table(("35", "Message", "From", "Dialects", "Tags"), rows)
    yield "## Fields\n"
    yield from _table(("Tag", "Name", "Values", "Notes"), _field_rows())


def _message_rows(message: Message) -> Iterator[tuple[str, ...]]:
    """One row for each set of dialects that share a layout."""
    layouts: dict[tuple[Slot, ...], list[Dialect]] = {}
    for dialect in DIALECTS.values():
        if dialect.has(message.msg_type):
            layouts.setdefault(dialect.layout(message.msg_type), []).append(dialect)
    about = message.msg_type, message.name, _SENDERS[message.direction]
    for layout, dialects in layouts.items():
        names = ", ".join(dialect.name.removeprefix("FIX ") for dialect in dialects)
        yield *about, "all" if len(dialects) == len(DIALECTS) else names, _tags(layout)
        about = "", "", ""


def _tags(layout: tuple[Slot, ...]) -> str:
    return " ".join(
        (f"**{slot.tag}**" if slot.required else str(slot.tag))
        + (f" [{_tags(slot.members)}]" if slot.members else "")
        for slot in layout
    )


def _field_rows() -> Iterator[tuple[str, ...]]:
    layouts = (dialect.layout(key) for dialect in DIALECTS.values() for key in MESSAGES)
    for tag in sorted({tag for layout in layouts for tag in tags_in(layout)}):
        field = FIELDS[tag]
        values = ", ".join(f"`{value}` {words(name)}" for value, name in field.values.items())
        yield str(tag), field.name, values, field.note


def _codes() -> Iterator[str]:
    yield f"# Reject and cancel codes\n\n{_NOTICE}\n"
    yield (
        "Tag 58 of a reject, or of a cancel by the venue, is a code, a colon and a sentence that\n"
        "says what to change. Program against the code: it is stable, and the sentence is not.\n\n"
        "When an order is rejected, OrdRejReason (103) is the number given here, or else 99.\n"
        "FIX 4.2 has no reason above 8, and gets 0 in its place.\n"
    )
    rows = (
        (f"`{code}`", reasons.ORDER_REJECT_REASONS.get(code, ""), meaning)
        for code, meaning in sorted(MEANINGS.items())
    )
    yield from _table(("Code", "103", "Meaning"), rows)


def _table(heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    for row in (heads, ("---",) * len(heads), *rows):
        yield f"| {' | '.join(row)} |"
    yield ""
