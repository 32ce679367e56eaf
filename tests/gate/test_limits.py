from contextlib import closing

import pytest

from tests.support.clusters import cluster, crash
from tests.support.database import query
from tests.support.served import Site
from tests.support.wire import series


def test_an_oversize_message_ends_the_connection_and_is_not_asked_for_again(wire):
    client = wire("BROKER1").ready()
    client.socket.sendall(client.message("D", "11=big|58=" + "x" * 70_000)[:1000])
    assert client.read_to_end()[-1][58].startswith("MESSAGE_TOO_LARGE")
    client.log_on()
    assert client.sync("2") == []


def test_a_garbled_message_is_ignored_and_its_number_stays_free(wire):
    client = wire("BROKER1").ready()
    client.socket.sendall(client.message("0", number=client.next_number)[:-4] + b"999\x01")
    assert client.sync() == []


@pytest.mark.parametrize("decimals", range(10))
def test_sending_time_may_have_up_to_nine_decimals(wire, decimals):
    client = wire("BROKER1").ready()
    whole_seconds = client.message("0", number=0).partition(b"52=")[2][:17].decode()
    sent_at = f"{whole_seconds}.{'123456789'[:decimals]}".rstrip(".")
    client.send("D", f"11=A|55={series()}|54=1|38=1|40=2|44=1|60={sent_at}", sent_at=sent_at)
    assert client.reports(150) == [("0",)]


def test_text_in_any_encoding_is_stored_and_goes_back_byte_for_byte(running, wire):
    client = wire("BROKER1").ready()
    names = [
        text.decode("latin-1")
        for text in ("é1".encode(), "é2".encode("latin-1"), "円".encode("shift_jis"))
    ]
    for name in names:
        client.order(name, 1, 1, "1.00", f"1={name}|58=\x00\xff")
    assert client.reports(11, 1, 150) == [(name, name, "0") for name in names]
    assert len(query(running.database_url, "SELECT FROM orders")) == 3


@pytest.mark.parametrize("text", ["null", "\\N", "\\.", 'a","b', "a,b", "],[", "'); --", "\\"])
def test_text_that_looks_like_csv_json_or_sql_is_stored_as_it_came(running, wire, text):
    client = wire("BROKER1").ready()
    client.order("A", 1, 1, "1.00", f"1={text}")
    client.sync()
    assert query(running.database_url, "SELECT account FROM orders") == [(text,)]
    client.send("G", f"11={text}|41=A|55={series()}|54=1|38=2|40=2|44=1.00")
    client.sync()
    assert query(running.database_url, "SELECT clordid FROM orders") == [(text,)]


def test_the_gate_stops_reading_a_client_whose_answers_cannot_be_committed():
    with cluster() as server, closing(Site(server.url)) as site:
        venue = site.serve()
        client = site.wire("BROKER1").ready()
        crash(server)
        venue.wait_for("the database is unavailable")
        client.socket.settimeout(2)
        with pytest.raises(TimeoutError):
            for _ in range(1000):
                client.send("1", "112=" + "x" * 60_000)
