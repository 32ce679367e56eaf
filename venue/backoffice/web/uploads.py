"""A file in a request's body, by itself or in a form. It waits on disk, not in memory."""

import gzip
import mmap
import re
import zlib
from pathlib import Path

from fastapi import Request

from venue.backoffice.errors import Refusal
from venue.backoffice.reconcile.files import GZIP_MARK
from venue.backoffice.web.access import UPLOAD_BYTES_MAX

_BOUNDARY = re.compile(r'multipart/form-data;.*boundary="?([^";]+)', re.IGNORECASE)
_PART = re.compile(rb'\r\n[^\r]*?; name="([^"]*)"(?:; filename="([^"]*)")?.*?\r\n\r\n', re.DOTALL)
_HEAD_BYTES_MAX = 4096
_CHUNK_BYTES = 1 << 20


async def save_body(request: Request, path: Path) -> None:
    with path.open("wb") as file:
        async for chunk in request.stream():
            file.write(chunk)


def take_form(request: Request, body: Path, file: Path) -> dict[str, str]:
    """Writes the form's `file`, and gives its fields, with the file's name as that one's value."""
    boundary = _BOUNDARY.match(request.headers.get("content-type", ""))
    if boundary is None or not body.stat().st_size:
        raise Refusal("send the form as multipart/form-data")
    mark, fields = b"\r\n--" + boundary[1].encode(), {}
    with body.open("rb") as source, mmap.mmap(source.fileno(), 0, prot=mmap.PROT_READ) as data:
        start = len(mark) - 2
        while (end := data.find(mark, start)) >= 0:
            if part := _PART.match(data[start : min(end, start + _HEAD_BYTES_MAX)]):
                value = data[start + part.end() : end]
                if part[1] == b"file":
                    file.write_bytes(value)
                    value = part[2] or b""
                fields[part[1].decode(errors="replace")] = value.decode(errors="replace")
            start = end + len(mark)
    return fields


def unpacked(path: Path) -> Path:
    """The file, or if it is gzipped its contents, which are held to the same size."""
    with path.open("rb") as file:
        if file.read(len(GZIP_MARK)) != GZIP_MARK:
            return path
    plain = path.with_name("unpacked")
    try:
        with gzip.open(path) as source, plain.open("wb") as target:
            while chunk := source.read(_CHUNK_BYTES):
                if target.write(chunk) and target.tell() > UPLOAD_BYTES_MAX:
                    raise Refusal(f"the file unpacks to over {UPLOAD_BYTES_MAX:,} bytes")
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise Refusal("the file's gzip data is damaged or cut off") from None
    return plain
