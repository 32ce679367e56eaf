"""Splits a message into its fields, without judging them."""

from collections.abc import Iterator
from typing import AnyStr

from venue.model.text import from_wire, to_wire

SOH = "\x01"

#: The standard's data fields, which may hold SOH, by the tag that gives their length in bytes.
DATA_AFTER = {
    str(length): str(length + 1)
    for length in (
        *(90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621, 1184),
        *(1277, 1280, 1282, 1397, 1401, 1403, 1468, 1578, 1620, 1664, 1733, 1871, 1874),
        *(2072, 2074, 2111, 2179, 2287, 2351, 2481, 2637, 2651, 2665, 2715, 2718, 2721, 2797),
    )
} | {"93": "89", "1525": "1527", "1678": "1697", "2372": "2371", "2494": "2493", "2522": "2521"}

_ALL_BUT_SEPARATORS = bytes(set(range(256)) - set(b"=\x01"))
_LENGTH_TAGS = frozenset([*DATA_AFTER, *map(str.encode, DATA_AFTER)])


def split(message: AnyStr) -> list[tuple[AnyStr, AnyStr]]:
    """Each tag and value in order. A piece that has no `=` comes as a value with no tag.

    A data field whose length is wrong ends at the next SOH, like any other field.
    """
    if isinstance(message, str):
        parts, data = message.replace("=", SOH).split(SOH), message.encode(errors="ignore")
    else:
        parts, data = message.replace(b"=", b"\x01").split(b"\x01"), message
    tags = parts[:-1:2]
    is_regular = data.translate(None, _ALL_BUT_SEPARATORS) == b"=\x01" * len(tags)
    if is_regular and not parts[-1] and _LENGTH_TAGS.isdisjoint(tags):
        return list(zip(tags, parts[1::2], strict=True))
    if isinstance(message, str):
        return list(_fields(message.removesuffix(SOH).split(SOH)))
    return [(to_wire(tag), to_wire(value)) for tag, value in split(from_wire(message))]


def is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()


def _fields(pieces: list[str]) -> Iterator[tuple[str, str]]:
    data_tag, length = None, ""
    index = 0
    while index < len(pieces):
        tag, value = _plain_field(pieces[index])
        index += 1
        if tag == data_tag and is_digits(length) and len(length) < 10:
            end = _end_of_data(pieces, index, int(length) - len(to_wire(value)))
            if end is None:
                # Trusting no later length keeps the work linear in the message's size.
                yield tag, value
                yield from map(_plain_field, pieces[index:])
                return
            value, index = SOH.join((value, *pieces[index:end])), end
        yield tag, value
        data_tag, length = DATA_AFTER.get(tag), value


def _plain_field(piece: str) -> tuple[str, str]:
    tag, equals, value = piece.partition("=")
    return (tag, value) if equals else ("", piece)


def _end_of_data(pieces: list[str], index: int, bytes_owed: int) -> int | None:
    """Where a data field's pieces end, or None if its length falls on no boundary."""
    while bytes_owed > 0 and index < len(pieces):
        bytes_owed -= 1 + len(to_wire(pieces[index]))
        index += 1
    return index if bytes_owed == 0 else None
