"""FIX messages for people: a field a line, with its name and meaning."""

from collections.abc import Iterable, Iterator

from venue.files.fix_log import logged_messages
from venue.fix.notation.matching import series_of
from venue.fix.notation.message import Message, framing_fault
from venue.fix.notation.vocabulary import in_words, type_label
from venue.fix.text.explain import explain
from venue.model.text import printable, to_wire
from venue.model.wire import SOH

_VALUE_WIDTH_MAX = 24


def messages_in(lines: Iterable[str]) -> Iterator[Message]:
    """The messages of a log. A line of tag=value pairs will do, even with no header."""
    return (Message(logged.pairs) for logged in logged_messages(lines))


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
