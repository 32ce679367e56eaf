"""How stored messages and checkpoints are compressed."""

import zlib

import zstandard

#: On FIX this is also smaller than the default level.
_CHEAPEST = 1
_ZLIB_START = b"x"


def compress(plain: bytes) -> bytes:
    return zstandard.compress(plain, _CHEAPEST)


def decompress(packed: bytes) -> bytes:
    """Earlier releases used zlib."""
    if packed.startswith(_ZLIB_START):
        return zlib.decompress(packed)
    return zstandard.decompress(packed)
