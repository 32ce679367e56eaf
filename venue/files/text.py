"""A file's lines, gzipped or not, however an editor or a spreadsheet saved it. Memory is flat."""

import gzip
import io
import json
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import cast

from venue.errors import VenueError
from venue.model.text import from_wire, readable

LINE_LENGTH_MAX = 2**20
#: Of a file whose size is limited, since empty lines cost time and hardly any room.
LINES_MAX = 4_000_000
_GZIP_START = b"\x1f"
_WORKBOOK_MARKS = ("PK\x03\x04", "\xd0\xcf\x11\xe0")
_NUL = from_wire(b"\0")
# No-break spaces, zero-width spaces, byte-order marks and DOS's end of file.
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff\x1a")


class Unreadable(VenueError):
    """A file that cannot be used at all. Its text begins with the file's name."""


class NotText(Unreadable):
    pass


def plain_lines(path: Path, size_max: int | None = None) -> Iterator[str]:
    """As people see them: with plain line ends and no invisible characters."""
    for number, line in enumerate(file_lines(path, None, size_max), 1):
        if number == 1 and readable(line).startswith(_WORKBOOK_MARKS):
            raise NotText(f"{path}: this is a workbook or a document; save it as CSV or plain text")
        if not line.isascii() or "\x1a" in line:
            if _NUL in line:
                raise NotText(f"{path}: this is not a text file; save it as UTF-8")
            line = readable(line).translate(_INVISIBLE)
        if len(line) >= LINE_LENGTH_MAX:
            raise NotText(f"{path}, line {number}: it has over {LINE_LENGTH_MAX:,} characters")
        yield line


def file_lines(path: Path, newline: str | None, size_max: int | None = None) -> Iterator[str]:
    try:
        with path.open("rb") as file:
            yield from stream_lines(file, str(path), newline, size_max)
    except OSError as error:
        raise Unreadable(f"{path}: cannot be read: {error.strerror}") from None


def stream_lines(
    stream: io.BufferedReader, name: str, newline: str | None, size_max: int | None = None
) -> Iterator[str]:
    """Each line as soon as it has come, and a very long one in pieces.

    Bytes that are not Unicode are kept as they are off the wire, so a log's CheckSums still hold.
    """
    # One byte is all that a pipe is sure to have ready, and no text begins with this one.
    if stream.peek(1).startswith(_GZIP_START):
        stream = cast(io.BufferedReader, gzip.GzipFile(fileobj=stream))
    size = count = 0
    try:
        # It tells the forms of Unicode apart by rule. A statistical guess fails on short files.
        head = stream.peek(4)[:4]
        encoding = json.detect_encoding(head if any(head) else b"")
        errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
        with io.TextIOWrapper(stream, encoding, errors, newline) as text:
            for line in iter(partial(text.readline, LINE_LENGTH_MAX), ""):
                if size_max:
                    size, count = size + len(line), count + 1
                    if size > size_max or count > LINES_MAX:
                        limits = f"{size_max:,} bytes or {LINES_MAX:,} lines"
                        raise Unreadable(f"{name}: it unpacks to over {limits}")
                is_plain = line.isascii() and "\0" not in line
                yield line if is_plain else from_wire(line.encode(errors="surrogateescape"))
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise Unreadable(f"{name}: its gzip data is damaged or cut off") from None
