"""Reads the standard's own dictionaries, which are installed with QuickFIX."""

import site
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, parse

from venue.errors import VenueError
from venue.fix.spec.fields import Field
from venue.fix.spec.layout import Slot


class Standard(NamedTuple):
    fields: Mapping[int, Field]
    #: By MsgType, and under "header" and "trailer".
    layouts: Mapping[str, tuple[Slot, ...]]


@cache
def standard(name: str) -> Standard:
    """`name` is a dictionary's, such as FIX44.xml."""
    root = parse(_path(name)).getroot()
    fields = {each.attrib["name"]: _field(each) for each in root.iterfind("fields/field")}
    components = {each.attrib["name"]: each for each in root.iterfind("components/component")}

    @cache
    def slots(parent: Element, may_require: bool = True) -> tuple[Slot, ...]:
        return tuple(read(parent, may_require))

    def read(parent: Element, may_require: bool) -> Iterator[Slot]:
        for part in parent:
            required = may_require and part.get("required") == "Y"
            if part.tag == "component":
                yield from slots(components[part.attrib["name"]], required)
            else:
                yield Slot(fields[part.attrib["name"]].tag, required, slots(part))

    parts = (
        *root.iterfind("messages/message"),
        *root.iterfind("header"),
        *root.iterfind("trailer"),
    )
    layouts = {part.get("msgtype", part.tag): slots(part) for part in parts}
    return Standard({field.tag: field for field in fields.values()}, layouts)


def _field(element: Element) -> Field:
    values = {value.attrib["enum"]: value.get("description", "") for value in element}
    about = element.attrib
    return Field(int(about["number"]), about["name"], about["type"], values, "")


def _path(name: str) -> Path:
    roots = sysconfig.get_path("data"), site.getuserbase()
    paths = [Path(root, "share", "quickfix", name) for root in roots]
    for path in paths:
        if path.exists():
            return path
    raise VenueError(f"Strict=Y needs {paths[0]}, which is missing; install quickfix again")
