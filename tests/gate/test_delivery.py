"""Every committed report reaches its session."""

import socket
import struct

import pytest

from tests.support.database import query
from tests.support.wire import series, until

HEADER = {8, 9, 10, 34, 43, 52, 97, 122}


def body(message):
    return [(tag, value) for tag, value in message["pairs"] if tag not in HEADER]


def fill_while_away(wire, name, leave):
    buyer = wire(name).ready()
    buyer.order("rests", 1, 5, "1.00")
    buyer.sync()
    leave(buyer)
    seller = wire("BROKER2").ready()
    seller.order("hits", 2, 5, "1.00")
    seller.sync()
    return buyer


def delivered(site):
    return site.query("SELECT delivered FROM sessions WHERE session = 'BROKER1'")[0].delivered


@pytest.mark.parametrize("asks_for", ["nothing", "other messages", "the fill"])
def test_a_fill_that_was_never_sent_stays_owed_until_it_is(site, asks_for):
    site.serve(prelude="from venue.gate import limits; limits.RESEND_GRACE_S = 0")
    buyer = fill_while_away(site.wire, "BROKER1", lambda client: client.log_out())
    logon = int(buyer.log_on(heartbeat_s=1)[34])
    if asks_for != "nothing":
        number = logon - 1 if asks_for == "the fill" else 1
        buyer.send("2", f"7={number}|16={number}")
    # By the venue's first heartbeat, it has taken stock of the connection several times.
    buyer.expect("0")
    buyer.log_out()

    buyer.log_on(reset=True)
    assert buyer.reports(11, 150) == ([] if asks_for == "the fill" else [("rests", "F")])


def test_a_client_that_asks_for_nothing_after_a_crash_is_not_sent_its_day_again(site):
    venue = site.serve()
    client = site.wire("BROKER1").ready()
    client.order("before", 1, 1, "1.00")
    client.sync()
    venue.kill()
    site.query("UPDATE sessions SET delivered = 0")

    site.serve(prelude="from venue.gate import limits; limits.RESEND_GRACE_S = 0")
    logon = int(client.log_on()[34])
    until(lambda: delivered(site) >= logon - 2)
    client.log_out()
    client.log_on(reset=True)
    assert client.reports(11) == []


@pytest.mark.parametrize("how", ["log_out", "close"])
def test_it_follows_a_logon_that_resets_and_nothing_else_is_repeated(wire, how):
    buyer = fill_while_away(wire, "BROKER1", lambda client: getattr(client, how)())
    assert buyer.log_on(reset=True)[34] == "1"
    assert buyer.reports(34, 97, 11, 150) == [("2", "Y", "rests", "F")]

    buyer.send("2", "7=1|16=2")
    assert [(it[35], it[34], it.get(36)) for it in buyer.sync()] == [
        ("4", "1", "2"),
        ("8", "2", None),
    ]
    buyer.log_out()
    buyer.log_on(reset=True)
    assert buyer.reports(11) == []


def test_it_survives_a_session_that_resets_on_disconnect(wire):
    buyer = fill_while_away(wire, "FORGETFUL", lambda client: client.log_out())
    buyer.next_number = 1
    assert buyer.log_on()[34] == "1"
    assert buyer.reports(11, 150) == [("rests", "F")]


def test_a_report_left_unread_in_a_broken_connection_is_repeated_after_a_reset(running, wire):
    client = wire("BROKER1").ready()
    client.order("unread", 1, 5, "1.00")
    client.socket.recv(1, socket.MSG_PEEK)
    arrived = "SELECT FROM sessions WHERE last_report BETWEEN 1 AND delivered"
    until(lambda: query(running.database_url, arrived))
    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()
    until(lambda: not query(running.database_url, "SELECT FROM sessions WHERE logged_on"))
    client.log_on(reset=True)
    assert client.reports(11, 150, 97) == [("unread", "0", "Y")]


def test_a_resent_message_is_the_same_with_its_groups_intact(wire):
    client = wire("BROKER1").ready()
    legs = f"555=2|600={series()}|624=1|623=1|600={series(strike=55)}|624=2|623=1"
    client.send("AB", f"11=spread|38=1|40=2|44=0.10|9368=D|{legs}")
    first = client.expect("8")
    client.send("2", "7=1|16=0")
    again = client.expect("8")

    assert [tag for tag, _ in first["pairs"]].count(600) == 2
    assert body(again) == body(first)
    assert (again[34], again[43], again[122]) == (first[34], "Y", first[52])


def test_a_resend_covers_every_number_once_over_many_batches(wire):
    client = wire("BROKER1").ready()
    for number in range(30):
        client.order(f"o{number}", 1, 1, "1.00")
        last = int(client.sync()[-1][34]) + 1
    client.send("2", "7=1|16=0")
    resent = client.sync()

    starts = [int(it[34]) for it in resent]
    ends = [int(it.get(36, int(it[34]) + 1)) for it in resent]
    assert [*starts, last + 1] == [1, *ends]
    assert [it[11] for it in resent if it[35] == "8"] == [f"o{number}" for number in range(30)]


def test_orders_behind_a_gap_wait_and_then_run_once_in_order(wire):
    client = wire("BROKER1").ready()
    missing = client.next_number
    client.next_number += 1
    client.order("second", 1, 1, "1.00")
    assert client.receive()[7] == str(missing)

    again = "43=Y|122=20200101-00:00:00"
    for number, clordid in enumerate(("first", "second"), missing):
        terms = f"11={clordid}|55={series()}|54=1|38=1|40=2|44=1.00"
        client.send("D", terms, number=number, header=again)
    assert client.reports(11, 150) == [("first", "0"), ("second", "0")]


#: On a busy machine, the client may take longer than this over a piece of the resend too.
IMPATIENT_ONCE = """
from venue.gate import limits, output
usual_s, give_up = limits.OUTPUT_STALL_S_MAX, output.Output._give_up
def patient_from_now(self, reason):
    limits.OUTPUT_STALL_S_MAX = usual_s
    give_up(self, reason)
limits.OUTPUT_STALL_S_MAX, output.Output._give_up = 0.5, patient_from_now
"""


def test_a_client_that_stops_reading_is_cut_off_alone_and_recovers_by_resend(site):
    site.set_session("BROKER1", "MaxMessagesPerSecond=0")
    venue = site.serve(prelude=IMPATIENT_ONCE)
    deaf, other = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    deaf.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    terms = f"55={series()}|54=1|38=1|40=2|44=1.00"
    deaf.socket.sendall(b"".join(deaf.message("D", f"11=o{n}|{terms}") for n in range(4000)))

    other.order("unhindered", 1, 1, "1.00")
    assert other.reports(150) == [("0",)]
    venue.wait_for("it has stopped reading").wait_for("BROKER1 logged out")

    stored = site.query("SELECT clordid FROM orders WHERE member = 'BROKER1' ORDER BY order_id")
    deaf.next_number = site.query("SELECT next_inbound FROM sessions WHERE session = 'BROKER1'")[0][
        0
    ]
    deaf.log_on()
    deaf.send("2", "7=1|16=0")
    assert deaf.reports(11) == stored
