import itertools
import random
import tracemalloc
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.wire import framed
from venue.gate.framing import Framer, frame
from venue.gate.limits import MESSAGE_BYTES_MAX
from venue.gate.stream import Marks, Stream
from venue.model.text import from_wire, readable, to_wire

HEARTBEAT = b"8=FIX.4.4\x019=5\x0135=0\x0110=163\x01"


def of_size(size):
    overhead = len(framed(b"35=0\x0158=" + b"x" * 60_000 + b"\x01")) - 60_000
    return framed(b"35=0\x0158=" + b"x" * (size - overhead) + b"\x01")


def test_a_frame_has_the_length_and_checksum_that_fix_prescribes():
    assert frame(b"FIX.4.4", b"35=0\x01") == HEARTBEAT


def test_the_checksum_is_right_at_every_length_for_the_largest_bytes():
    for byte, length in itertools.product((b"\x7f", b"\xff"), range(1100)):
        assert frame(b"FIX.4.4", byte * length) == framed(byte * length)


def test_a_report_is_framed_rightly_at_every_length_in_any_alphabet():
    session = SimpleNamespace(begin_string="FIXT.1.1", sender_comp_id="V", target_comp_id="B")
    stream = Stream(session, Marks())
    for letter, length in itertools.product("\x7fé", range(1100)):
        fields = f"35=8|34=7|49=V|56=B|52=now|58={letter * length}|".replace("|", "\x01")
        expected = frame(b"FIXT.1.1", to_wire(fields))
        assert stream.frame("8", 7, "now", f"58={letter * length}\x01") == expected


def test_messages_come_whole_however_the_stream_is_cut():
    stream = HEARTBEAT * 3
    for cut in range(len(stream)):
        framer = Framer()
        assert framer.feed(stream[:cut]) + framer.feed(stream[cut:]) == [HEARTBEAT] * 3
        assert framer.skipped == 0


def test_a_wrong_checksum_or_length_loses_only_that_message():
    for garbled in (b"10=164", b"9=4", b"9=9"):
        tag = garbled.partition(b"=")[0]
        bad = HEARTBEAT.replace({b"10": b"10=163", b"9": b"9=5"}[tag], garbled)
        assert Framer().feed(bad + HEARTBEAT) == [HEARTBEAT]


def test_64_kib_passes_and_one_byte_more_is_known_from_the_header():
    assert Framer().feed(of_size(65_536)) == [of_size(65_536)]
    framer = Framer()
    assert framer.feed(of_size(65_537)[:30]) == []
    assert framer.oversize


def test_fuzzed_streams_give_only_sound_messages_in_bounded_memory():
    dice = random.Random(7)
    pieces = [
        HEARTBEAT,
        b"8=FIX.4.4\x019=",
        b"65000\x01",
        b"\x0110=",
        b"0\x01",
        b"8=FIX",
        b"9" * 30,
    ]
    found = 0
    tracemalloc.start()
    for _ in range(300):
        framer = Framer()
        for _ in range(100):
            data = bytearray(
                b"".join(dice.choices(pieces, k=3)) + dice.randbytes(dice.choice([0, 2000]))
            )
            data[dice.randrange(len(data))] = dice.randrange(256)
            for message in framer.feed(bytes(data)):
                assert int(message[-4:-1]) == sum(message[:-7]) % 256
                found += 1
            assert len(framer.unread) <= MESSAGE_BYTES_MAX + len(data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found > 100
    assert peak < 2_000_000


@settings(derandomize=True, database=None)
@given(st.binary() | st.text().map(str.encode) | st.just("\U0010ff85".encode()))
def test_any_bytes_become_storable_text_and_come_back_the_same(data):
    text = from_wire(data)
    assert b"\x00" not in text.encode()
    assert to_wire(text) == data


def test_people_see_utf_8_and_latin_1_alike():
    assert readable(from_wire("Müller".encode())) == "Müller"
    assert readable(from_wire("Müller".encode("latin-1"))) == "Müller"
