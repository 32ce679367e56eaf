"""Lets one user pass through a folder, and nobody else, with a POSIX access control list."""

import errno
import os
import stat
import struct
from pathlib import Path

_ATTRIBUTE = "system.posix_acl_access"
#: Linux's form of the list: a version, and then each entry's tag, permissions and ID.
_VERSION, _ENTRY, _NO_ID = struct.pack("<I", 2), struct.Struct("<HHI"), 0xFFFFFFFF
_OWNER, _USER, _OWNING_GROUP, _GROUP, _MASK, _OTHERS = 1, 2, 4, 8, 16, 32
_PASS = 1


def let_through(folder: Path, uid: int) -> None:
    """Raises OSError if the folder is closed and its file system has no such lists."""
    found = folder.stat()
    if found.st_mode & stat.S_IXOTH or found.st_uid == uid:
        return
    entries = _entries(folder, found.st_mode)
    mask = entries.get((_MASK, _NO_ID), entries[_OWNING_GROUP, _NO_ID])
    if entries.get((_USER, uid), 0) & mask & _PASS:
        return
    # A wider mask must give nothing to those whom it has been holding back.
    for tag, who in entries:
        if tag in (_USER, _OWNING_GROUP, _GROUP):
            entries[tag, who] &= mask | ~_PASS
    entries[_USER, uid] = entries.get((_USER, uid), 0) | _PASS
    entries[_MASK, _NO_ID] = mask | _PASS
    packed = (_ENTRY.pack(tag, allowed, who) for (tag, who), allowed in sorted(entries.items()))
    os.setxattr(folder, _ATTRIBUTE, _VERSION + b"".join(packed))


def _entries(folder: Path, mode: int) -> dict[tuple[int, int], int]:
    try:
        packed = os.getxattr(folder, _ATTRIBUTE).removeprefix(_VERSION)
    except OSError as error:
        if error.errno != errno.ENODATA:
            raise
        shifts = {_OWNER: 6, _OWNING_GROUP: 3, _OTHERS: 0}
        return {(tag, _NO_ID): mode >> shift & 7 for tag, shift in shifts.items()}
    return {(tag, who): allowed for tag, allowed, who in _ENTRY.iter_unpack(packed)}
