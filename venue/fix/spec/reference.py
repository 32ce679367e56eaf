"""The tables as the reference pages in `docs/`."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from venue.fix.decode import READERS
from venue.fix.decode.capacity import ALLOWED
from venue.fix.dialects import DIALECTS, Dialect
from venue.fix.encode import reasons
from venue.fix.spec import FIELDS, MESSAGES, Message, label, words
from venue.fix.spec.layout import Slot, tags_in
from venue.fix.spec.order_fields import (
    ORDER_FIELDS,
    OWN_COMP_ID,
    WHOLE_ORDER,
    OrderField,
    Treatment,
)
from venue.model.codes import MEANINGS

_NOTICE = "<!-- Written by `python -m venue.fix.spec`; change the tables in the source instead. -->"
_SENDERS = {"session": "either", "in": "member", "out": "venue", "both": "feed, venue"}
_SPECIAL_VALUES = {WHOLE_ORDER: "38 or more", OWN_COMP_ID: "the venue's CompID"}


def pages() -> Iterator[tuple[str, str]]:
    """Each page's name and text."""
    yield "fix-reference.md", "\n".join(_reference())
    yield "fix-fields.md", "\n".join(_order_fields())
    yield "fix-codes.md", "\n".join(_codes())


def _reference() -> Iterator[str]:
    yield f"# FIX reference\n\n{_NOTICE}\n"
    yield (
        "Every message and field, from the same tables as the dictionaries in `fix_specs/`.\n"
        "[The FIX interface](fix.md) says how they are used. **Bold** tags are required, and a\n"
        "repeating group's fields follow its count in brackets.\n"
        "[Order fields](fix-fields.md) says which other tags are refused. The rest are ignored.\n"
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


def _order_fields() -> Iterator[str]:
    yield f"# Order fields\n\n{_NOTICE}\n"
    yield (
        "Every field that FIX 4.2, 4.4, 5.0 SP2 or PHLX's layout allows on an order, a replace, a\n"
        "cross or a quote is read, refused or harmless, in every dialect alike. Any other\n"
        "tag is user-defined, and harmless. So is any field of a cancel but 11, 41 and 37.\n"
    )
    yield "## Read\n"
    yield (
        "The [reference](fix-reference.md) lists the values that each may have. Any other is\n"
        "rejected as `INVALID_FIELD`, and so are two tags that disagree.\n"
    )
    read = {key: reader.shape.all_tags() for key, reader in READERS.items() if reader.watched}
    by_readers: dict[str, list[OrderField]] = {}
    for tag, field in sorted(ORDER_FIELDS.items()):
        if readers := ", ".join(key for key, tags in read.items() if str(tag) in tags):
            by_readers.setdefault(readers, []).append(field)
    yield from _table(("In", "Fields"), ((key, _names(each)) for key, each in by_readers.items()))
    yield from _capacities()
    yield "## Refused\n"
    yield (
        "The message is rejected as `UNSUPPORTED_FIELD`, with the tag in the text. A mass quote\n"
        "is rejected whole. The values in brackets ask for nothing, and pass. Where a field is\n"
        "also read, the row is about the messages that do not read it.\n"
    )
    yield from _table(("Because", "Fields"), _sections(Treatment.REFUSED))
    yield "## Harmless\n"
    yield "These cannot change how an order trades. They are ignored, and are not echoed.\n"
    yield from _table(("What", "Fields"), _sections(Treatment.HARMLESS))


def _capacities() -> Iterator[str]:
    yield "## Whose order it is\n"
    yield (
        "CustomerOrFirm (204) decides, and these tags must agree with it. Without 204, the order\n"
        "has the session's `DefaultCapacity` if they allow it, and otherwise the first that they\n"
        "do allow. A value that is not listed needs 204. A replace keeps the order's capacity\n"
        "unless it has 204 or a value that allows only some.\n"
    )
    rows = []
    for tag, meanings in ALLOWED.items():
        name = label(tag)
        for allowed in dict.fromkeys(meanings.values()):
            values = " ".join(f"`{value}`" for value in meanings if meanings[value] == allowed)
            rows.append((name, values, ", ".join(allowed).replace("_", " ") or "any"))
            name = ""
    yield from _table(("Field", "Values", "Allows"), rows)


def _sections(treatment: Treatment) -> Iterator[tuple[str, str]]:
    fields = (field for field in ORDER_FIELDS.values() if field.treatment is treatment)
    for reason, section in groupby(fields, lambda field: field.reason):
        yield reason, _names(section, with_values=True)


def _names(fields: Iterable[OrderField], with_values: bool = False) -> str:
    """Fields that have no name in the table are given as runs of tags."""
    named, runs = [], list[list[int]]()
    for field in fields:
        if field.name:
            named.append(f"{field.tag} {field.name}{_values(field) if with_values else ''}")
        elif runs and runs[-1][-1] == field.tag - 1:
            runs[-1][1:] = [field.tag]
        else:
            runs.append([field.tag])
    return ", ".join(named + ["-".join(map(str, run)) for run in runs])


def _values(field: OrderField) -> str:
    values = field.refused_values or field.harmless_values
    listed = ", ".join(_SPECIAL_VALUES.get(value, f"`{value}`") for value in values)
    return f" ({'all but ' if field.refused_values else ''}{listed})" if values else ""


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
