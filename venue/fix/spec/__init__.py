"""The one description of the venue's FIX interface.

The encoders, the dictionaries in `fix_specs/` and the reference pages all follow its tables.
`python -m venue.fix.spec` writes those files again.
"""

import re

from venue.fix.spec.fields import FIELDS, Field
from venue.fix.spec.messages import MESSAGES, Message

__all__ = ["FIELDS", "MESSAGES", "Field", "Message", "describe", "label", "tag_named", "words"]

_MSG_TYPE = 35
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_FIX_42_NAMES = {"LastShares": 32, "OpenClose": 77, "QuoteAckStatus": 297, "IDSource": 22}
_TAGS = {field.name.lower(): tag for tag, field in FIELDS.items()} | {
    name.lower(): tag for name, tag in _FIX_42_NAMES.items()
}


def describe(tag: int, value: str) -> tuple[str, str | None]:
    """A field's name, or its number if it is unknown, and the meaning of its value."""
    field = FIELDS.get(tag)
    if field is None:
        return str(tag), None
    if tag == _MSG_TYPE:
        return field.name, MESSAGES[value].name if value in MESSAGES else None
    parts = value.split() if field.type == "MULTIPLEVALUESTRING" else [value]
    meanings = [field.values[part] for part in parts if part in field.values]
    return field.name, ", ".join(meanings) or None


def tag_named(name: str) -> int | None:
    """The tag of a field's name, in any case."""
    return _TAGS.get(name.lower())


def label(tag: int) -> str:
    """How a reject names a field: `OrderQty (38)`."""
    return f"{FIELDS[tag].name} ({tag})" if tag in FIELDS else f"tag {tag}"


def words(name: str) -> str:
    """A value's name for a sentence: `BrokerDealer` gives `broker dealer`. Initials stay."""
    return " ".join(w if w[1:2].isupper() else w.lower() for w in _WORD_BREAK.split(name))
