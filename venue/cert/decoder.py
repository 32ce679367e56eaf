"""FIX messages for people: a field a line, with its name and meaning."""

import re
from collections.abc import Iterable, Iterator

from venue.cert.matching import series_of
from venue.cert.message import SOH, Message, framing_fault, pasted, printable, split
from venue.cert.names import in_words
from venue.cert.vocabulary import type_label
from venue.fix.explain import explain
from venue.model.text import to_wire

_VALUE_WIDTH_MAX = 24
#: What is left of SOH when a message is copied from a terminal or a web page.
_GAP = re.compile(r"[ ;\t]+(?=[0-9]+=)")


def messages_in(lines: Iterable[str]) -> Iterator[Message]:
    """The messages of a log. A line of tag=value pairs will do, even with no header."""
    for line in lines:
        if found := pasted(line) or pasted(_GAP.sub(SOH, line)):
            yield from found
        elif re.match(r"\s*[0-9]{1,9}=", line):
            yield split(line if "|" in line or "^A" in line else _GAP.sub(SOH, line))


def described(message: Message) -> Iterator[str]:
    yield _heading(message)
    text = "".join(f"{tag}={value}{SOH}" for tag, value in message.pairs)
    fields = explain(text)
    names = [f"{'  ' * field.depth}{field.name}" for field in fields]
    name_width = max(map(len, names))
    width = max((len(f.value) for f in fields if f.meaning), default=0)
    for field, name in zip(fields, names, strict=True):
        value = printable(field.value).ljust(min(width, _VALUE_WIDTH_MAX))
        yield f"{field.tag:>7}  {name:<{name_width}}  {value}  {field.meaning or ''}".rstrip()
    if message.get(8) and message.get(10) and (fault := framing_fault(to_wire(text))):
        yield f"  Note: {printable(fault)}"


def _heading(message: Message) -> str:
    parts = [type_label(message.type) if message.type else "Fields"]
    if message.get(49) and message.get(56):
        parts.append(f"from {message.get(49)} to {message.get(56)}")
    if series := series_of(message):
        parts.append(f"in {in_words(series)}")
    return printable(" ".join(parts))
