"""Reads the FIX messages in a log, whatever separates their fields and whatever stands around them.

Nothing is validated here, because a log is most often read when something in it is wrong.
"""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from venue.errors import VenueError
from venue.model.text import from_wire

SOH = "\x01"
Pair = tuple[int, str]
Pairs = tuple[Pair, ...]

_CHECKSUM = 10
_GZIP_START = b"\x1f"
#: How logs and people write SOH. `^A` must be tried before `^`.
_SPELLINGS = (SOH, "^A", "\u2401", "<SOH>", "\\x01", "\\u0001", "\\001", "|", "^")
_SEPARATOR = "|".join(map(re.escape, _SPELLINGS))
_BEGIN_STRING = r"(?<![0-9])8=FIXT?\.[0-9.]+"
_START = re.compile(rf"{_BEGIN_STRING} *(?:{_SEPARATOR})")
_HEADLESS = re.compile(rf"\s*(?=35=\w+ *(?:{_SEPARATOR}))")
_FIRST_SEPARATOR = re.compile(rf"({_SEPARATOR})\s*(?:[0-9]+=|$)")
#: BodyLength always follows BeginString, so whatever lies between the two is the separator.
_OTHER_SEPARATOR = re.compile(rf"{_BEGIN_STRING}([^0-9.][^=]{{0,7}}?)9=[0-9]")
#: What is left of SOH when a message is copied from a terminal or a web page.
_GAP = re.compile(r"[ ;\t]+(?=[0-9]+=)")
_FIELD = re.compile(r"\s*([0-9]{1,9})=(.*)", re.DOTALL)


class LoggedMessage(NamedTuple):
    line_number: int
    #: Every field in the order logged, with the header and the trailer.
    pairs: Pairs

    def get(self, tag: int) -> str | None:
        """The tag's first value."""
        return next((value for number, value in self.pairs if number == tag), None)


def read_log(path: Path) -> Iterator[LoggedMessage]:
    """The messages of a file, plain or gzipped, which is read a line at a time."""
    return logged_messages(file_lines(path))


def file_lines(path: Path) -> Iterator[str]:
    try:
        with path.open("rb") as file:
            yield from stream_lines(file, str(path))
    except OSError as error:
        raise VenueError(f"cannot read {path}: {error.strerror}") from None


def stream_lines(stream: io.BufferedReader, name: str) -> Iterator[str]:
    """Gives each line as soon as it has come, so that a log can be followed as it grows."""
    # One byte is all that a pipe is sure to have ready, and no text begins with this one.
    file = gzip.GzipFile(fileobj=stream) if stream.peek(1).startswith(_GZIP_START) else stream
    try:
        if file.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            yield from io.TextIOWrapper(file, "utf-16", errors="replace")
        else:
            yield from_wire(file.readline().removeprefix(codecs.BOM_UTF8))
            yield from map(from_wire, file)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise VenueError(
            f"cannot read all of {name}: its gzip data is damaged or cut off"
        ) from None


def logged_messages(lines: Iterable[str]) -> Iterator[LoggedMessage]:
    """Lines with no message are passed over. A line of tag=value pairs needs no header."""
    for number, line in enumerate(lines, 1):
        for pairs in messages_in_line(line) or _loosely_written(line):
            yield LoggedMessage(number, pairs)


def messages_in_line(line: str) -> list[Pairs]:
    """The messages that begin with tag 8 or 35 and have SOH, or a usual spelling of it."""
    starts = [found.start() for found in _START.finditer(line)]
    if not starts and (headless := _HEADLESS.match(line)):
        starts = [headless.end()]
    ends = [*starts[1:], len(line)]
    return [message_fields(line[start:end]) for start, end in zip(starts, ends, strict=False)]


def message_fields(text: str) -> Pairs:
    """One message, up to its CheckSum. The first separator in it is the only one."""
    found = _FIRST_SEPARATOR.search(text)
    separator = found[1] if found and SOH not in text else SOH
    pairs: list[Pair] = []
    for tag, value in split_fields(text.rstrip(), separator):
        if tag == _CHECKSUM:
            return (*pairs, (tag, value[:3]))
        pairs.append((tag, value if separator == SOH else value.rstrip()))
    return tuple(pairs)


def split_fields(text: str, separator: str = SOH) -> list[Pair]:
    pairs: list[Pair] = []
    for part in text.split(separator):
        if field := _FIELD.fullmatch(part):
            pairs.append((int(field[1]), field[2]))
        elif pairs and part:
            # A separator inside a value, as in free text.
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + separator + part)
    return pairs


def _loosely_written(line: str) -> list[Pairs]:
    if (other := _OTHER_SEPARATOR.search(line)) and other[1].strip():
        return messages_in_line(re.sub(rf"{re.escape(other[1])}(?=[0-9]+=|\s*$)", SOH, line))
    closed_up = _GAP.sub(SOH, line)
    if found := messages_in_line(closed_up):
        return found
    if _FIELD.match(line):
        return [message_fields(line if _FIRST_SEPARATOR.search(line) else closed_up)]
    return []
