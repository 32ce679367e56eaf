"""The tables as data dictionaries, in the XML that QuickFIX and its relatives read."""

from collections.abc import Iterator
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from venue.fix.dialects import DIALECTS, FIX42, FIX44, FIX50, PHLX, Dialect
from venue.fix.spec import FIELDS, MESSAGES, Message, words
from venue.fix.spec.layout import Slot, slots, tags_in
from venue.fix.spec.messages import HEADER, TRAILER

_MSG_TYPE = 35
#: Type, major, minor and service pack.
_VERSIONS = {FIX42: "FIX 4 2 0", PHLX: "FIX 4 2 0", FIX44: "FIX 4 4 0", FIX50: "FIX 5 0 2"}


def dictionaries() -> Iterator[tuple[str, str]]:
    """Each file's name and text. FIX 5.0 keeps its session layer in a file of its own."""
    for dialect in DIALECTS.values():
        messages = [message for message in MESSAGES.values() if dialect.has(message.msg_type)]
        if dialect is FIX50:
            session = [message for message in messages if message.direction == "session"]
            yield "FIXT11.xml", _xml(dialect, "FIXT 1 1 0", session, framed=True)
            messages = [message for message in messages if message not in session]
        yield dialect.dictionary, _xml(dialect, _VERSIONS[dialect], messages, dialect is not FIX50)


def _xml(dialect: Dialect, version: str, messages: list[Message], framed: bool) -> str:
    attributes = zip(("type", "major", "minor", "servicepack"), version.split(), strict=True)
    root = Element("fix", dict(attributes))
    root.append(Comment(" Written by `python -m venue.fix.spec`; change venue/fix/spec/ instead. "))
    tags: set[int] = set()

    def add(parent: Element, layout: tuple[Slot, ...]) -> None:
        tags.update(tags_in(layout))
        _add_slots(parent, layout)

    add(SubElement(root, "header"), slots(HEADER, dialect.traits) if framed else ())
    listed = SubElement(root, "messages")
    for message in messages:
        category = "admin" if message.direction == "session" else "app"
        about = {"name": message.name, "msgtype": message.msg_type, "msgcat": category}
        add(SubElement(listed, "message", about), dialect.layout(message.msg_type))
    add(SubElement(root, "trailer"), slots(TRAILER, dialect.traits) if framed else ())
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag in sorted(tags):
        _add_field(fields, dialect, tag)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _add_slots(parent: Element, layout: tuple[Slot, ...]) -> None:
    for slot in layout:
        about = {"name": FIELDS[slot.tag].name, "required": "Y" if slot.required else "N"}
        _add_slots(SubElement(parent, "group" if slot.members else "field", about), slot.members)


def _add_field(parent: Element, dialect: Dialect, tag: int) -> None:
    field = FIELDS[tag]
    element = SubElement(parent, "field", number=str(tag), name=field.name, type=field.type)
    values = field.values
    if tag == _MSG_TYPE:
        values = {key: message.name for key, message in MESSAGES.items() if dialect.has(key)}
    for value, name in values.items():
        if value not in dialect.stand_ins.get(tag, ()):
            description = words(name).upper().replace(" ", "_")
            SubElement(element, "value", enum=value, description=description)
