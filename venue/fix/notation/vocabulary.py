"""FIX's names for fields, values and message types, as people write them."""

import re

from venue.fix.notation.message import DISCONNECT, FAULT, SECRET_TAGS
from venue.fix.notation.words import unknown
from venue.fix.spec import FIELDS, MESSAGES, describe, tag_named
from venue.model.instruments import Series
from venue.model.text import printable

_NUMBER_TYPES = frozenset({"AMT", "PRICE", "QTY", "INT", "FLOAT", "SEQNUM", "NUMINGROUP", "LENGTH"})
_TYPE_NAMES = {message.name: kind for kind, message in MESSAGES.items()}
_TYPE_WORDS = {"notice": "R", "report": "8", DISCONNECT: DISCONNECT}
_TYPES = {name.lower(): kind for name, kind in (_TYPE_NAMES | _TYPE_WORDS).items()}
_SYNONYMS = {"cancelled": "canceled", "gtc": "goodtillcancel", "ioc": "immediateorcancel"}
_SYNONYMS |= {"fok": "fillorkill", "iso": "intermarketsweep", "aon": "allornone"}
#: Anything shorter, or with other characters, is taken for a code, right or wrong.
_VALUE_NAME = re.compile(r"[A-Za-z][A-Za-z_-]{2,}")


def is_field(name: str) -> bool:
    return tag_named(name) is not None


def tag(name: str) -> int:
    if name.isascii() and name.isdigit() and len(name) < 10:
        return int(name)
    if (number := tag_named(name)) is None:
        raise unknown("a field's name or a tag", name, (each.name for each in FIELDS.values()))
    return number


def value(number: int, text: str) -> str:
    """The code for a value that may be written by its name."""
    names = FIELDS[number].values if number in FIELDS else {}
    if not names or text in names or not _VALUE_NAME.fullmatch(text):
        return text
    wanted = re.sub("[_-]", "", text).lower()
    for code, name in names.items():
        if _SYNONYMS.get(wanted, wanted) == name.lower() or wanted == code.lower():
            return code
    raise unknown(f"a value of {label(number)}", text, names.values())


def message_type(name: str) -> str:
    if len(name) <= 2:
        return name
    if name.lower() not in _TYPES:
        raise unknown("a message type", name, _TYPE_NAMES | _TYPE_WORDS)
    return _TYPES[name.lower()]


def is_number(number: int) -> bool:
    return number in FIELDS and FIELDS[number].type in _NUMBER_TYPES


def label(number: int) -> str:
    return f"{FIELDS[number].name} ({number})" if number in FIELDS else f"Tag {number}"


def type_label(kind: str) -> str:
    if kind in (DISCONNECT, FAULT):
        return kind
    return f"{MESSAGES[kind].name} ({kind})" if kind in MESSAGES else f"message {printable(kind)}"


def in_words(series: Series) -> str:
    kind = "call" if series.is_call else "put"
    return f"{series.underlying} {series.expiry} {strike_text(series.strike_e3)} {kind}"


def strike_text(strike_e3: int) -> str:
    return f"{strike_e3 // 1000}.{strike_e3 % 1000:03d}".rstrip("0").rstrip(".")


def shown(number: int, text: str) -> str:
    if number in SECRET_TAGS:
        return "***"
    meaning = describe(number, text)[1]
    return f"{printable(text)} ({meaning})" if meaning else printable(text)
