"""Reads a FIX data dictionary, in the XML that QuickFIX and its relatives share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from venue.errors import VenueError

#: The standard's largest has under 2 MB, and its longest message some thousands of fields.
_BYTES_MAX, _SLOTS_MAX = 16 << 20, 100_000


class Slot(NamedTuple):
    """A place in a message. A repeating group is its count, with the `members` of one entry."""

    tag: int
    required: bool
    members: tuple["Slot", ...]


class Definition(NamedTuple):
    name: str
    type: str
    #: Empty if the field may have any value of its type.
    values: frozenset[str]


@dataclass(frozen=True, slots=True)
class Dictionary:
    path: Path
    digest: str
    #: As a BeginString has it: FIX.4.4, FIX.5.0 or FIXT.1.1.
    version: str
    fields: Mapping[int, Definition] = field(compare=False, repr=False)
    #: By MsgType, and under "header" and "trailer".
    layouts: Mapping[str, tuple[Slot, ...]] = field(compare=False, repr=False)

    def __str__(self) -> str:
        return str(self.path)


def read_dictionary(path: Path) -> Dictionary:
    try:
        with path.open("rb") as file:
            return _parse(path, file.read(_BYTES_MAX + 1))
    except OSError as error:
        raise VenueError(f"{path} cannot be read: {error.strerror}") from None
    except KeyError as error:
        problem = f"{error} is used and not defined"
    except RecursionError:
        problem = "a component contains itself"
    except (ParseError, ValueError, LookupError) as error:
        problem = str(error)
    raise VenueError(f"{path} is not a QuickFIX data dictionary: {problem}")


@lru_cache(maxsize=16)
def _parse(path: Path, data: bytes) -> Dictionary:
    if len(data) > _BYTES_MAX:
        raise ValueError(f"it is over {_BYTES_MAX >> 20} MB")
    root = fromstring(data)
    defined = root.findall("fields/field")
    if root.tag != "fix" or not defined:
        raise ValueError("it has no <fix> with <fields>")
    tags = {each.attrib["name"]: int(each.attrib["number"]) for each in defined}
    components = {each.attrib["name"]: each for each in root.iterfind("components/component")}

    @cache
    def slots(parent: Element, may_require: bool = True) -> tuple[Slot, ...]:
        found = tuple(read(parent, may_require))
        if len(found) > _SLOTS_MAX:
            raise ValueError(f"{parent.get('name')} has over {_SLOTS_MAX:,} fields")
        return found

    def read(parent: Element, may_require: bool) -> Iterator[Slot]:
        for part in parent:
            required = may_require and part.get("required", "").upper() == "Y"
            if part.tag == "component":
                yield from slots(components[part.attrib["name"]], required)
            elif part.tag in ("field", "group"):
                yield Slot(tags[part.attrib["name"]], required, slots(part))

    parts = (*root.findall("messages/message"), *root.findall("header"), *root.findall("trailer"))
    return Dictionary(
        path,
        sha256(data).hexdigest(),
        f"{root.get('type', 'FIX')}.{root.get('major')}.{root.get('minor')}",
        {tags[each.attrib["name"]]: _definition(each) for each in defined},
        {part.get("msgtype", part.tag): slots(part) for part in parts},
    )


def _definition(element: Element) -> Definition:
    is_open = element.get("allowOtherValues", "").lower() == "true"
    values = () if is_open else (value.attrib["enum"] for value in element.iterfind("value"))
    return Definition(element.attrib["name"], element.attrib["type"].upper(), frozenset(values))
