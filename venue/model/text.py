"""Members' text, whatever its encoding, as strings that PostgreSQL accepts.

UTF-8 is read as such. Any other byte, and NUL, stands as a private-use character, so that an
identifier goes back to its sender byte for byte, even after a restart.
"""

import re

_STAND_IN = 0x10FF00
_NEEDS_STAND_IN = re.compile("[\x00\udc80-\udcff\U0010ff00-\U0010ffff]")
_TO_BYTES = {_STAND_IN + byte: 0xDC00 + byte if byte else 0 for byte in (0, *range(128, 256))}
_TO_LATIN_1 = {
    _STAND_IN + byte: bytes([byte]).decode("cp1252", errors="replace") if byte else "\ufffd"
    for byte in (0, *range(128, 256))
}


def from_wire(data: bytes) -> str:
    if data.isascii() and 0 not in data:
        return data.decode()
    return _NEEDS_STAND_IN.sub(_stand_in, data.decode(errors="surrogateescape"))


def to_wire(text: str) -> bytes:
    if text.isascii():
        return text.encode()
    return text.translate(_TO_BYTES).encode(errors="surrogateescape")


def readable(text: str) -> str:
    """For people: bytes that were not UTF-8 are shown as Latin-1, as Windows extends it."""
    return text if text.isascii() else text.translate(_TO_LATIN_1)


def printable(text: str) -> str:
    """Someone else's text, with nothing in it that a terminal or XML would act on."""
    if text.isprintable():
        return text
    return "".join(it if it.isprintable() else ascii(it)[1:-1] for it in readable(text))


def _stand_in(match: re.Match[str]) -> str:
    return "".join(chr(_STAND_IN + byte) for byte in match[0].encode(errors="surrogateescape"))
