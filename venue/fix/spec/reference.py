"""The tables as the reference pages in `docs/`, which say each thing once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from venue.fix.decode import READERS
from venue.fix.decode.capacity import ALLOWED
from venue.fix.dialects import DIALECTS, FIX42, FIX44, FIX50, PHLX
from venue.fix.encode import reasons
from venue.fix.spec import FIELDS, MESSAGES, Field, Message, words
from venue.fix.spec.layout import Part, parts, tags_in
from venue.fix.spec.messages import COMPONENTS, HEADER
from venue.fix.spec.order_fields import ORDER_FIELDS, OrderField, Treatment
from venue.model.codes import MEANINGS

_NOTICE = "<!-- Written by `python -m venue.fix.spec`. -->"
_DIALECT_NAMES = {FIX42: "4.2", PHLX: "phlx", FIX44: "4.4", FIX50: "5.0"}
_SENDERS = {
    ("session",): "Session messages",
    ("trading",): "From a `trading` session",
    ("trading", "dropcopy"): "From a `trading` or `dropcopy` session",
    ("feed",): "From a `feed` session, and from the venue",
    ("out",): "From the venue",
}
_FIRST_USER_DEFINED = 5000
#: Standard fields whose values are explained, as they choose an order or are not the standard's.
_EXPLAINED = {18, 40, 59, 204, 847}


def pages() -> Iterator[tuple[str, str]]:
    """Each page's name and text."""
    yield "fix-reference.md", "\n".join(_reference())
    yield "fix-fields.md", "\n".join(_order_fields())
    yield "fix-codes.md", "\n".join(_codes())


def _reference() -> Iterator[str]:
    yield f"# FIX reference\n\n{_NOTICE}\n"
    yield (
        "**Bold** tags are required. A repeating group's fields follow its count in square\n"
        "brackets, and a name stands for a [component](#components). What is in round brackets\n"
        "is only in the [dialects](fix-dialects.md) named there. 4.4+ means 4.4 and 5.0, and\n"
        "4.2 does not include `phlx`.\n"
    )
    for senders, heading in _SENDERS.items():
        yield f"## {heading}\n"
        rows = (_message_row(each) for each in MESSAGES.values() if _senders(each) == senders)
        yield from _table(("Message", "Tags"), rows)
    yield "## Components\n"
    components = {"Header": HEADER} | COMPONENTS
    rows = ((name, _tags(parts(layout))) for name, layout in components.items())
    yield from _table(("Name", "Tags"), rows)
    yield from _fields()


def _senders(message: Message) -> tuple[str, ...]:
    reader = READERS.get(message.msg_type)
    return reader.roles if reader else (message.direction,)


def _message_row(message: Message) -> tuple[str, str]:
    only = "" if message.trait == "any" else f" ({_dialects(message.trait)})"
    return f"{message.msg_type} {message.name}{only}", _tags(parts(message.layout))


def _tags(layout: tuple[Part, ...]) -> str:
    runs = []
    for trait, run in groupby(layout, lambda part: part.trait):
        tags = " ".join(
            (f"**{part.name}**" if part.required else part.name)
            + (f" [{_tags(part.members)}]" if part.members else "")
            for part in run
        )
        runs.append(tags if trait == "any" else f"({_dialects(trait)}: {tags})")
    return " ".join(runs)


def _dialects(trait: str) -> str:
    lacking = [_DIALECT_NAMES[each] for each in DIALECTS.values() if trait not in each.traits]
    if len(lacking) == 1:
        return f"not {lacking[0]}"
    having = ", ".join(name for name in _DIALECT_NAMES.values() if name not in lacking)
    return having.replace("4.4, 5.0", "4.4+")


def _fields() -> Iterator[str]:
    """Fields of which the same is said share a row. Those with only standard values come last."""
    layouts = (dialect.layout(key) for dialect in DIALECTS.values() for key in MESSAGES)
    fields = [FIELDS[tag] for tag in sorted({tag for each in layouts for tag in tags_in(each)})]
    by_remark = defaultdict(list)
    for field in fields:
        by_remark[_remark(field)].append(field)
    plain = by_remark.pop("")
    yield "## Fields\n"
    yield (
        "The values in brackets are those that the venue knows. Any other, in a field that it\n"
        "reads, is rejected. What [these pages](fix.md) do not explain means what the standard\n"
        "says.\n"
    )
    yield from _table(("Field", "Meaning"), ((_names(it), key) for key, it in by_remark.items()))
    yield "These fields also have a fixed set of values:\n"
    yield from (f"- {_names([field])}" for field in plain if field.values)
    yield ""


def _is_explained(field: Field) -> bool:
    return field.tag in _EXPLAINED or field.tag >= _FIRST_USER_DEFINED


def _remark(field: Field) -> str:
    values = field.values if _is_explained(field) else {}
    meanings = ", ".join(f"`{value}` {words(name)}" for value, name in values.items())
    remark = ". ".join(filter(None, (meanings, field.note)))
    assert remark or not _is_explained(field), f"nothing says what tag {field.tag} means"
    return remark


def _names(fields: Iterable[Field]) -> str:
    return ", ".join(
        f"{field.tag} {field.name}"
        + (f" ({' '.join(field.values)})" if field.values and not _is_explained(field) else "")
        for field in fields
    )


def _order_fields() -> Iterator[str]:
    yield f"# Order fields\n\n{_NOTICE}\n"
    yield (
        "On an order, a replace, a cross or a quote, in every dialect, the venue reads the fields\n"
        "in [the reference](fix-reference.md) and refuses those below. It ignores all others,\n"
        "such as user-defined tags, commissions, regulatory marks and descriptions of the\n"
        "instrument, because they cannot change how an order trades. Of a cancel it checks only\n"
        "11, 41 and 37.\n"
    )
    yield "## Refused\n"
    yield (
        "The message, even a whole mass quote, is rejected as `UNSUPPORTED_FIELD`. The values in\n"
        "the last column ask for nothing, and pass. There `all` stands for the order's quantity\n"
        "or more, and `us` for the venue's CompID.\n"
    )
    refused = (field for field in ORDER_FIELDS.values() if field.treatment is Treatment.REFUSED)
    rows = (_refused_row(key, list(it)) for key, it in groupby(refused, lambda field: field.reason))
    yield from _table(("Because", "Refused", "Refused unless"), rows)
    yield from _capacities()


def _refused_row(reason: str, fields: list[OrderField]) -> tuple[str, str, str]:
    return (
        reason,
        " ".join(_valued(it.tag, it.refused_values) for it in fields if not it.harmless_values),
        " ".join(_valued(it.tag, it.harmless_values) for it in fields if it.harmless_values),
    )


def _valued(tag: int, values: Iterable[str]) -> str:
    return f"`{tag}={','.join(values)}`" if values else f"`{tag}`"


def _capacities() -> Iterator[str]:
    yield "## Whose order it is\n"
    yield (
        "CustomerOrFirm (204) decides, and these tags must agree with it. Without 204, the order\n"
        "has the session's `DefaultCapacity` if they allow it, and otherwise the first that they\n"
        "do allow. A value that is not listed needs 204. A replace keeps the order's capacity\n"
        "unless it has 204 or a value that allows only some.\n"
    )
    by_allowed = defaultdict(list)
    for tag, meanings in ALLOWED.items():
        for allowed in dict.fromkeys(meanings.values()):
            values = [value for value in meanings if meanings[value] == allowed]
            by_allowed[", ".join(allowed).replace("_", " ") or "any"].append(_valued(tag, values))
    yield from _table(("Values", "Allow"), ((" ".join(it), key) for key, it in by_allowed.items()))


def _codes() -> Iterator[str]:
    yield f"# Reject and cancel codes\n\n{_NOTICE}\n"
    yield (
        "Text (58) of a reject, or of a cancel by the venue, is a code, a colon and a sentence\n"
        "that says what to change. Program against the code, as only that is stable. A rejected\n"
        "order's OrdRejReason (103) is given in brackets, or else is 99.\n"
    )
    for code, meaning in sorted(MEANINGS.items()):
        reason = reasons.ORDER_REJECT_REASONS.get(code)
        yield f"- `{code}`{f' ({reason})' if reason else ''}: {meaning}"
    yield ""


def _table(heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    yield f"| {' | '.join(heads)} |"
    yield "|---" * len(heads) + "|"
    for row in rows:
        yield f"| {' | '.join(row)} |"
    yield ""
