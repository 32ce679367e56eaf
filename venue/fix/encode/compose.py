"""Writes fields in a dialect's layout, leaving out those for which it has no place."""

import re
from collections.abc import Mapping
from typing import Any

from venue.fix.dialects import Dialect
from venue.fix.spec.layout import Slot

#: Values by tag; None is left out. A repeating group is a list of these under its count's tag.
Values = dict[int, Any]

_CONTROL = re.compile("[\x00-\x1f\x7f]")


def compose(dialect: Dialect, msg_type: str, values: Values) -> str:
    """A body, or part of one. Callers give a field under every tag that any dialect has for it."""
    return _write(dialect.layout(msg_type), values, dialect.stand_ins)


def _write(
    layout: tuple[Slot, ...], values: Values, stand_ins: Mapping[int, Mapping[str, str | None]]
) -> str:
    fields = []
    for tag, _, members in layout:
        value = values.get(tag)
        if value is not None and tag in stand_ins:
            value = stand_ins[tag].get(value, value)
        if value is None or value == "":
            continue
        if members:
            fields.append(f"{tag}={len(value)}\x01")
            fields += (_write(members, entry, stand_ins) for entry in value)
        else:
            fields.append(f"{tag}={value}\x01")
    return "".join(fields)


def reason_text(code: str | None, text: str | None) -> str:
    """Tag 58. An operator may have written the text, so it could hold SOH."""
    return _CONTROL.sub(" ", ": ".join(filter(None, (code, text))))
