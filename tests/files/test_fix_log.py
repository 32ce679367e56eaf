import gzip
import os

import pytest

from venue.errors import VenueError
from venue.files.fix_log import logged_messages, read_log
from venue.files.text import LINE_LENGTH_MAX, stream_lines

ORDER = (
    (8, "FIX.4.4"),
    (9, "61"),
    (35, "D"),
    (55, "XYZ   310117C00050000"),
    (58, "up ^Again, a|b; c"),
    (10, "123"),
)


def written(separator="\x01", pairs=ORDER):
    return "".join(f"{tag}={value}{separator}" for tag, value in pairs)


def read(*lines):
    return [message.pairs for message in logged_messages(lines)]


@pytest.mark.parametrize(
    "separator", ["\x01", "|", " | ", "^", "^A", "<SOH>", "\\001", " ", ";", ",", "~", "[SOH]"]
)
@pytest.mark.parametrize(
    "line",
    [
        "{}\n",
        "20270104-15:00:00.123456000 : {}\r\n",
        "<20270104-15:00:00, FIX.4.4:A->B, incoming> ({})",
    ],
)
def test_a_message_is_the_same_however_it_was_logged(separator, line):
    assert read(line.format(written(separator))) == [ORDER]


@pytest.mark.parametrize("separator", ["|", "^", "^A", "\x01", " "])
def test_fields_need_no_header(separator):
    assert read(f"54=2{separator}38=10") == [((54, "2"), (38, "10"))]


def test_messages_know_their_lines_and_other_lines_are_passed_over():
    messages = list(logged_messages(["Created session", written() * 2, "", written("|")]))

    assert [(each.line_number, each.get(35), each.get(11)) for each in messages] == [
        (2, "D", None),
        (2, "D", None),
        (4, "D", None),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_is_known_by_its_content_and_not_its_name(encoding, pack, tmp_path):
    pairs = ((35, "D"), (58, "Caf\u00e9"))
    (tmp_path / "log").write_bytes(pack(f"{written(pairs=pairs)}\n{written()}".encode(encoding)))

    assert [message.pairs for message in read_log(tmp_path / "log")] == [pairs, ORDER]


def test_a_gzip_file_that_is_cut_off_gives_what_it_has_and_then_says_so(tmp_path):
    (tmp_path / "log.gz").write_bytes(gzip.compress(f"{written()}\n".encode() * 1000)[:-8])
    messages = read_log(tmp_path / "log.gz")

    assert next(messages).pairs == ORDER
    with pytest.raises(VenueError, match=r"log\.gz: its gzip data is damaged or cut off"):
        list(messages)


def test_a_line_is_given_before_the_log_ends():
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        sink.write(f"{written()}\n".encode())

        assert next(logged_messages(stream_lines(source, "a pipe", "\n"))).pairs == ORDER


@pytest.mark.parametrize("separator", ["\x01", "|", "^A", " "])
def test_messages_may_be_joined_straight_after_the_checksum(separator):
    assert read(written(separator).removesuffix(separator) * 3) == [ORDER] * 3


def test_a_colour_code_does_not_hide_a_message():
    (pairs,) = read(written("|").replace("8=FIX.4.4", "\x1b[01;31m8=FIX.4.4\x1b[m"))
    assert pairs[1:] == ORDER[1:]


def test_messages_with_no_header_may_share_a_line():
    assert read(written("|", ORDER[2:]) * 2) == [ORDER[2:]] * 2


@pytest.mark.parametrize("separator", ["\x01", "|"])
def test_a_data_field_may_hold_what_looks_like_fields(separator):
    pairs = (*ORDER[:3], (354, "13"), (355, "a\x0132=9\x0110=000"), ORDER[-1])

    assert read(written(pairs=pairs).replace("\x01", separator)) == [pairs]


def test_a_capture_with_no_line_ends_may_be_longer_than_any_line(tmp_path):
    pairs = (*ORDER[:3], (58, "x" * 9999), ORDER[-1])
    count = 3 * LINE_LENGTH_MAX // 10_000
    (tmp_path / "log").write_text(f"{written(pairs=pairs) * count}\n{written()}")

    assert list(read_log(tmp_path / "log")) == [(1, pairs)] * count + [(2, ORDER)]


@pytest.mark.timeout(30)
@pytest.mark.parametrize("unit", ["; ", " ", "|", "|x", "| ", "1", "8=FIX.4", ";1", "\x01x"])
@pytest.mark.parametrize("start", ["35=8", "35=8|1=", "8=FIX.4.4,9=1"])
def test_no_line_costs_more_than_its_length(start, unit):
    """At this length a quadratic pattern takes minutes."""
    assert len(read(start + unit * 100_000 + "x")) <= 1
