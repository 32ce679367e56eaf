import zlib

import pytest
from zstandard import ZstdError

from venue.store.formats.compression import compress, compress_pieces, decompress

MESSAGES = b"8=FIX.4.4\x019=5\x0135=0\x0110=163\x01" * 100


def test_messages_come_back_whole_from_less_space():
    assert len(compress(MESSAGES)) < len(MESSAGES) / 10
    assert decompress(compress(MESSAGES)) == MESSAGES


def test_what_an_earlier_release_compressed_is_read():
    assert [decompress(zlib.compress(MESSAGES, level)) for level in (1, 6)] == [MESSAGES] * 2


def test_pieces_come_back_joined():
    assert decompress(compress_pieces([MESSAGES, b"", b"end"])) == MESSAGES + b"end"


def test_what_is_cut_short_is_not_taken_for_the_whole():
    with pytest.raises(ZstdError, match="cut short"):
        decompress(compress_pieces([MESSAGES] * 100)[:-1])
