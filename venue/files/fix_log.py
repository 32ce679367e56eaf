"""Finds the FIX messages in a log, whatever separates their fields or stands around them.

Nothing is validated here, because a log is most often read when something in it is wrong. Every
pattern is possessive, so that no line costs more than its length.
"""

import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from venue.files.text import LINE_LENGTH_MAX, file_lines
from venue.model.wire import SOH, is_digits, split

Pair = tuple[int, str]
Pairs = tuple[Pair, ...]
#: Tags are left as text for a reader that is in a hurry.
Fields = list[tuple[str, str]]

#: A field may hold a carriage return, so only this ends a log's line.
NEWLINE = "\n"
_CHECKSUM = f"{SOH}10="
#: How logs and people write SOH. `^A` must be tried before `^`.
_SPELLINGS = (SOH, "^A", "\u2401", "<SOH>", "\\x01", "\\u0001", "\\001", "|", "^")
_SEPARATOR = "|".join(map(re.escape, _SPELLINGS))
#: No digit comes before it, unless that is the end of the last message's CheckSum.
_BEGIN_STRING = r"8=FIX(?:(?<![0-9].{5})|(?<=10=[0-9]{3}.{5}))T?\.[0-9.]++"
_START = re.compile(rf"{_BEGIN_STRING} *+(?:{_SEPARATOR})")
_HEADLESS = re.compile(rf"\s*+(?=35=\w++ *+(?:{_SEPARATOR}))")
_FIRST_SEPARATOR = re.compile(rf"({_SEPARATOR})\s*+(?:[0-9]++=|$)")
#: BodyLength always follows BeginString, so whatever lies between the two is the separator.
_OTHER_SEPARATOR = re.compile(rf"{_BEGIN_STRING}([^=]{{1,8}}?)9=[0-9]")
#: What is left of SOH when a message is copied from a terminal or a web page.
_GAP = re.compile(r"(?<![ ;\t])[ ;\t]++(?=[0-9]++=)")
_FIELD = re.compile(r"\s*+[0-9]{1,9}=")
_TAG_DIGITS_MAX = 9
_tag_of = itemgetter(0)


class LoggedMessage(NamedTuple):
    line_number: int
    #: Every field in the order logged, with the header and the trailer.
    pairs: Pairs

    def get(self, tag: int) -> str | None:
        """The tag's first value."""
        return next((value for number, value in self.pairs if number == tag), None)


def read_log(path: Path) -> Iterator[LoggedMessage]:
    return logged_messages(file_lines(path, NEWLINE))


def logged_messages(lines: Iterable[str]) -> Iterator[LoggedMessage]:
    return (LoggedMessage(line, numbered(fields)) for line, fields in logged_fields(lines))


def logged_fields(lines: Iterable[str]) -> Iterator[tuple[int, Fields]]:
    """Each message with its line's number. A line of tag=value pairs needs no header."""
    number, held = 1, ""
    for piece in lines:
        line, held = held + piece, ""
        goes_on = len(piece) >= LINE_LENGTH_MAX and not piece.endswith(NEWLINE)
        if goes_on:
            # A capture with no line ends comes in pieces, and its last message is not yet whole.
            cut = line.rfind("8=FIX", len(line) - LINE_LENGTH_MAX)
            line, held = (line[:cut], line[cut:]) if cut >= 0 else (line, "")
        if "=" in line:
            for fields in messages_in_line(line) or _loosely_written(line):
                yield number, fields
        number += not goes_on
    yield from ((number, fields) for fields in messages_in_line(held))


def messages_in_line(line: str) -> list[Fields]:
    """The messages that begin with tag 8 or 35 and have SOH, or a usual spelling of it."""
    starts = [found.start() for found in _START.finditer(line)]
    if not starts and (headless := _HEADLESS.match(line)):
        starts = [headless.end()]
    found: list[Fields] = []
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        found += messages_in(line[start:end])
    return found


def messages_in(text: str) -> list[Fields]:
    """One, unless more follow its CheckSum. The first separator in it is the only one."""
    found = None if SOH in text else _FIRST_SEPARATOR.search(text)
    separator = found[1] if found else SOH
    body, checksum, rest = text.rstrip().replace(separator, SOH).rpartition(_CHECKSUM)
    text = f"{body}{checksum}{rest[:3]}{SOH}" if checksum else rest
    fields = split(text)
    tags = list(map(_tag_of, fields))
    is_spaced = separator != SOH and f" {SOH}" in text
    if is_spaced or not (all(tags) and is_digits("".join(tags))) or _CHECKSUM in body:
        return _up_to_checksums(tidied(fields, separator))
    return [fields]


def tidied(pieces: Fields, separator: str = SOH) -> Fields:
    """A piece that is no field belongs to the value before it, as in free text."""
    fields: list[tuple[str, list[str]]] = []
    for tag, value in pieces:
        if is_digits(tag.lstrip()):
            fields.append((tag.lstrip(), [value]))
        elif fields and (tag or value):
            fields[-1][1].append(f"{tag}={value}" if tag else value)
    joined = [(tag, separator.join(parts)) for tag, parts in fields]
    return joined if separator == SOH else [(tag, value.rstrip()) for tag, value in joined]


def numbered(fields: Fields) -> Pairs:
    return tuple((int(tag), value) for tag, value in fields if len(tag) <= _TAG_DIGITS_MAX)


def _up_to_checksums(fields: Fields) -> list[Fields]:
    messages: list[Fields] = [[]]
    for tag, value in fields:
        messages[-1].append((tag, value[:3] if tag == "10" else value))
        if tag == "10":
            messages.append([])
    return messages[:1] + [each for each in messages[1:] if "35" in map(_tag_of, each)]


def _loosely_written(line: str) -> list[Fields]:
    if (other := _OTHER_SEPARATOR.search(line)) and other[1].strip():
        return messages_in_line(re.sub(rf"{re.escape(other[1])}(?=[0-9]++=|\s*+$)", SOH, line))
    closed_up = _GAP.sub(SOH, line)
    if found := messages_in_line(closed_up):
        return found
    if _FIELD.match(line):
        return messages_in(line if _FIRST_SEPARATOR.search(line) else closed_up)
    return []
