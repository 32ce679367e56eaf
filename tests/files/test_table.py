import gzip
import tracemalloc

import pytest

from venue.files.table import Table

HEADINGS = {"symbol": "symbol ticker", "note": "note"}
TEXT = "Quotes\n\nTicker;Note\nXYZ; Café €5\u00a0\n;\nticker;note\nABC;x\n"


def rows(path):
    table = Table(path)
    return table.rows(max(table.headers(HEADINGS), key=lambda header: len(header.columns)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_rows_and_their_lines_are_the_same_however_saved(tmp_path, encoding, line_end, pack):
    (tmp_path / "t").write_bytes(pack(TEXT.replace("\n", line_end).encode(encoding)))

    assert list(rows(tmp_path / "t")) == [(4, ["XYZ", "Café €5"]), (7, ["ABC", "x"])]


def test_memory_does_not_grow_with_the_file(tmp_path):
    (tmp_path / "t").write_bytes(gzip.compress(b"symbol,note\n" + b"XYZ,%099d\n" % 1 * 40_000))
    tracemalloc.start()
    try:
        assert sum(1 for _ in rows(tmp_path / "t")) == 40_000
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()
