"""Finds the FIX messages in a log, whatever separates their fields or stands around them.

Nothing is validated here, because a log is most often read when something in it is wrong. Every
pattern is possessive, so that no line costs more than its length.
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from venue.files.text import LINE_LENGTH_MAX, file_lines
from venue.model.wire import SOH, is_digits, split

Pair = tuple[int, str]
Pairs = tuple[Pair, ...]

#: A field may hold a carriage return, so only this ends a log's line.
NEWLINE = "\n"
_CHECKSUM = f"{SOH}10="
#: How logs and people write SOH. `^A` must be tried before `^`.
_SPELLINGS = (SOH, "^A", "\u2401", "<SOH>", "\\x01", "\\u0001", "\\001", "|", "^")
_SEPARATOR = "|".join(map(re.escape, _SPELLINGS))
#: No digit comes before it, unless that is the end of the last message's CheckSum.
_BEGIN_STRING = r"8=FIX(?:(?<![0-9].{5})|(?<=10=[0-9]{3}.{5}))T?\.[0-9.]++"
#: A colour code may follow it, as from grep.
_START = re.compile(rf"{_BEGIN_STRING}(?: *+(?:{_SEPARATOR})|[^=]{{1,20}}?[|{SOH}]9=[0-9])")
_HEADLESS = re.compile(rf"\s*+(?=35=\w++ *+(?:{_SEPARATOR}))")
_FIRST_SEPARATOR = re.compile(rf"({_SEPARATOR})\s*+(?:[0-9]++=|$)")
#: BodyLength always follows BeginString, so whatever lies between the two is the separator.
_OTHER_SEPARATOR = re.compile(rf"{_BEGIN_STRING}([^=]{{1,8}}?)9=[0-9]")
#: What is left of SOH when a message is copied from a terminal or a web page.
_GAP = re.compile(r"(?<![ ;\t])[ ;\t]++(?=[0-9]++=)")
_FIELD = re.compile(r"\s*+[0-9]{1,9}=")
_TAG_DIGITS_MAX = 9
#: A message with SOH between its fields, and what stood there in the log.
Found = tuple[str, str]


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
    for line, found in _found_in(lines):
        yield from (LoggedMessage(line, pairs) for pairs in _messages(*found))


def logged_values(lines: Iterable[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each message's line, and the last value of each of its tags."""
    for line, (text, separator) in _found_in(lines):
        values = dict(split(text))
        is_tidy = "" not in values and "".join(values).isdigit() and text.count(_CHECKSUM) < 2
        if is_tidy and (separator == SOH or f" {SOH}" not in text):
            yield line, values
        else:
            for pairs in _messages(text, separator):
                yield line, {str(tag): value for tag, value in pairs}


def messages_in_line(line: str) -> list[Pairs]:
    """The messages that begin with tag 8 or 35 and have SOH, or a usual spelling of it."""
    return [pairs for found in _headed(line) for pairs in _messages(*found)]


def message_fields(text: str) -> Pairs:
    return _messages(*_with_soh(text))[0]


def fields_of(text: str, separator: str = SOH) -> list[Pair]:
    """A piece that is no field belongs to the value before it, as in free text."""
    fields: list[tuple[int, list[str]]] = []
    for tag, value in split(text):
        if is_digits(tag.lstrip()) and len(tag.lstrip()) <= _TAG_DIGITS_MAX:
            fields.append((int(tag.lstrip()), [value]))
        elif fields and (tag or value):
            fields[-1][1].append(f"{tag}={value}" if tag else value)
    joined = [(tag, separator.join(parts)) for tag, parts in fields]
    return joined if separator == SOH else [(tag, value.rstrip()) for tag, value in joined]


def _found_in(lines: Iterable[str]) -> Iterator[tuple[int, Found]]:
    """Lines with no message are passed over. A line of tag=value pairs needs no header."""
    number, held = 1, ""
    for piece in lines:
        line, held = held + piece, ""
        goes_on = len(piece) >= LINE_LENGTH_MAX and not piece.endswith(NEWLINE)
        if goes_on:
            # A capture with no line ends comes in pieces, and its last message is not yet whole.
            cut = line.rfind("8=FIX", len(line) - LINE_LENGTH_MAX)
            line, held = (line[:cut], line[cut:]) if cut >= 0 else (line, "")
        if "=" in line:
            for found in _headed(line) or _loosely_written(line):
                yield number, found
        number += not goes_on
    yield from ((number, found) for found in _headed(held))


def _headed(line: str) -> list[Found]:
    start = _START.search(line) or _HEADLESS.match(line)
    found = []
    while start:
        following = _START.search(line, start.end())
        found.append(_with_soh(line[start.start() : following.start() if following else None]))
        start = following
    return found


def _loosely_written(line: str) -> list[Found]:
    if (other := _OTHER_SEPARATOR.search(line)) and other[1].strip():
        return _headed(re.sub(rf"{re.escape(other[1])}(?=[0-9]++=|\s*+$)", SOH, line))
    closed_up = _GAP.sub(SOH, line)
    if found := _headed(closed_up):
        return found
    if _FIELD.match(line):
        return [_with_soh(line if _FIRST_SEPARATOR.search(line) else closed_up)]
    return []


def _with_soh(text: str) -> Found:
    """Up to its last CheckSum. The first separator in it is the only one."""
    first = None if SOH in text else _FIRST_SEPARATOR.search(text)
    separator = first[1] if first else SOH
    body, checksum, rest = text.rstrip().replace(separator, SOH).rpartition(_CHECKSUM)
    return f"{body}{checksum}{rest[:3]}{SOH}" if checksum else rest.removesuffix(
        SOH
    ) + SOH, separator


def _messages(text: str, separator: str) -> list[Pairs]:
    """One, unless others with no header follow its CheckSum."""
    messages: list[list[Pair]] = [[]]
    for tag, value in fields_of(text, separator):
        messages[-1].append((tag, value[:3] if tag == 10 else value))
        if tag == 10:
            messages.append([])
    return [tuple(each) for n, each in enumerate(messages) if not n or 35 in dict(each)]
