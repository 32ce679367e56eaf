"""How stored messages and checkpoints are compressed."""

import threading
import zlib
from collections.abc import Iterable

import zstandard

#: On FIX this is also smaller than the default level.
_CHEAPEST = 1
_ZLIB_START = b"x"


class _PerThread(threading.local):
    """A compressor takes a while to make, and cannot be shared."""

    def __init__(self) -> None:
        self.compressor = zstandard.ZstdCompressor(_CHEAPEST)


_own = _PerThread()


def compress(plain: bytes) -> bytes:
    return _own.compressor.compress(plain)


def compress_pieces(pieces: Iterable[bytes]) -> bytes:
    """As `compress` of them all joined, which would take more memory."""
    stream = zstandard.ZstdCompressor(_CHEAPEST).compressobj()
    return b"".join([*map(stream.compress, pieces), stream.flush()])


def decompress(packed: bytes) -> bytes:
    """Earlier releases used zlib."""
    if packed.startswith(_ZLIB_START):
        return zlib.decompress(packed)
    stream = zstandard.ZstdDecompressor().decompressobj()
    plain = stream.decompress(packed)
    if not stream.eof:
        raise zstandard.ZstdError("the compressed data is cut short")
    return plain
