import signal
import ssl
import subprocess
import sys
import time

import psutil
import pytest

from tests.support.database import query
from tests.support.wire import framed
from venue.gate.gate import listen
from venue.gate.limits import LOGON_DELAY_S_MIN, REPEAT_LINES_MAX
from venue.runtime.processes.temporary import free_port

PASSWORD = "554=open sesame"


def code(logout):
    assert logout[35] == "5"
    return logout[58].partition(":")[0]


@pytest.mark.parametrize(
    ("name", "fields", "expected"),
    [
        ("STRANGER", "", "UNKNOWN_SESSION"),
        ("LOCKED", "", "BAD_PASSWORD"),
        ("LOCKED", "554=open barley", "BAD_PASSWORD"),
    ],
)
def test_a_refused_logon_is_told_why_and_disconnected(wire, name, fields, expected):
    client = wire(name)
    assert code(client.log_on(fields=fields)) == expected
    assert client.receive() is None


@pytest.mark.parametrize(
    ("msg_type", "fields", "header", "expected"),
    [
        ("D", "11=A", {}, "NOT_A_LOGON"),
        ("A", "98=0", {}, "BAD_LOGON"),
        ("A", "98=0|108=-1", {}, "BAD_LOGON"),
        ("A", "98=0|108=30", {"sent_at": "20200101-00:00:00"}, "BAD_LOGON"),
    ],
)
def test_a_bad_first_message_is_refused(wire, msg_type, fields, header, expected):
    client = wire("BROKER1").connect()
    client.send(msg_type, fields, **header)
    assert code(client.receive()) == expected
    assert wire("BROKER1").log_on()[34] == "1"


def test_what_is_not_fix_is_turned_away(wire):
    client = wire("BROKER1").connect()
    client.socket.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n\r\n")
    assert code(client.receive()) == "GARBLED"


def test_a_failed_logon_that_asks_for_a_reset_changes_nothing(wire):
    real = wire("LOCKED").ready(fields=PASSWORD)
    real.send("5")
    last = int(real.read_to_end()[-1][34])

    assert code(wire("LOCKED").log_on(reset=True, fields="554=guess")) == "BAD_PASSWORD"
    late = wire("LOCKED").connect()
    late.send("A", f"98=0|108=30|141=Y|{PASSWORD}", sent_at="20200101-00:00:00")
    assert code(late.receive()) == "BAD_LOGON"

    assert int(real.log_on(fields=PASSWORD)[34]) == last + 1
    assert real.sync("2") == []


def test_a_client_in_mid_sequence_gets_no_logout_that_would_put_its_count_out(wire):
    client = wire("LOCKED")
    client.next_number = 7
    assert client.log_on(fields="554=guess") is None


def test_a_logon_with_too_low_a_number_is_told_and_logged(running, wire):
    wire("BROKER1").ready().log_out()
    reason = "MsgSeqNum too low, expecting 4 but received 1"
    assert wire("BROKER1").log_on()[58] == reason
    assert f"BAD_LOGON: BROKER1: {reason}" in running.log()


def test_a_duplicate_logon_leaves_the_real_session_alone(wire):
    real = wire("BROKER1").ready()
    real.order("A", 1, 1, "1.00")
    before = int(real.expect("8")[34])

    assert code(wire("BROKER1").log_on(reset=True)) == "DUPLICATE_LOGON"

    real.order("B", 1, 1, "1.00")
    assert int(real.receive()[34]) == before + 1


def test_repeated_failures_are_slowed(wire):
    started = time.monotonic()
    for _ in range(3):
        assert code(wire("LOCKED").log_on(fields="554=guess")) == "BAD_PASSWORD"
    assert time.monotonic() - started >= LOGON_DELAY_S_MIN * (1 + 2)


def test_passwords_reach_no_log_or_table(running, wire):
    wire("LOCKED").log_on(fields="554=open sesamE")
    client = wire("LOCKED").ready(fields=PASSWORD)
    client.send("BE", f"923=1|924=3|553=me|{PASSWORD}|925=open sesame too")
    client.order("A", 1, 1, "1.00", PASSWORD)
    client.sync()

    stored = query(running.database_url, "SELECT message FROM journal WHERE source = 'LOCKED'")
    sent = query(running.database_url, "SELECT messages FROM outbox")
    assert len(stored) == 2
    assert "sesam" not in repr(stored) + repr(sent) + running.log()


def test_idle_connections_cannot_lock_a_member_out(wire):
    idlers = [wire("IDLER").connect() for _ in range(16)]
    assert wire("BROKER1").log_on()[35] == "A"
    assert code(idlers[0].receive()) == "TOO_MANY_CONNECTIONS"


def test_idlers_lock_nobody_out_and_flood_no_log_when_few_files_may_be_open(site):
    venue = site.serve(prelude="import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (128, 128))")
    venue.process.send_signal(signal.SIGSTOP)
    # Paused, it finds them all waiting at once.
    for _ in range(120):
        site.wire("IDLER").connect()
    venue.process.send_signal(signal.SIGCONT)

    assert site.wire("BROKER1").log_on()[35] == "A"
    assert "only 128 files may be open" in venue.output
    assert venue.output.count("TOO_MANY_CONNECTIONS") == REPEAT_LINES_MAX
    assert "Too many open files" not in venue.output


def test_the_limit_on_open_files_is_raised_where_that_is_allowed():
    program = (
        "import resource as r; from venue.gate.listeners import connections_possible; "
        "r.setrlimit(r.RLIMIT_NOFILE, (64, 256)); "
        "print(connections_possible(100, 1), r.getrlimit(r.RLIMIT_NOFILE)[0])"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"100", b"165"]


def test_a_connection_that_does_not_log_on_is_closed(site):
    site.serve(prelude="from venue.gate import limits; limits.LOGON_WAIT_S = 0.2")
    client = site.wire("BROKER1").connect()
    client.socket.sendall(framed(b"35=A\x01")[:-3])
    assert [code(message) for message in client.read_to_end()] == ["LOGON_TIMEOUT"]


def test_a_port_that_is_open_on_every_address_is_not_opened_again(monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda address, **_: address)
    wanted = [("0.0.0.0", 1), ("127.0.0.1", 1), ("127.0.0.1", 2), ("::1", 1)]
    assert listen(wanted, "port") == [("0.0.0.0", 1), ("127.0.0.1", 2), ("::1", 1)]


def test_every_port_is_on_loopback(site):
    http_port = free_port()
    venue = psutil.Process(site.serve(VENUE_HTTP_PORT=str(http_port)).process.pid)
    listening = {
        tuple(connection.laddr)
        for process in (venue, *venue.children(recursive=True))
        for connection in process.net_connections()
        if connection.status == "LISTEN"
    }
    assert listening == {("127.0.0.1", site.port), ("127.0.0.1", http_port)}


def test_tls_carries_a_session_and_plain_text_is_refused(site):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -keyout venue.key -out venue.crt -days 1"
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([*request.split(), *names], cwd=site.directory, check=True, capture_output=True)
    site.append("venue.toml", '[tls]\ncertificate = "venue.crt"\nkey = "venue.key"')
    venue = site.serve()

    assert site.wire("BROKER2").log_on() is None
    trusting = ssl.create_default_context(cafile=site.directory / "venue.crt")
    client = site.wire("BROKER1", tls=trusting).ready()
    client.order("A", 1, 1, "1.00")
    assert client.reports(11, 150) == [("A", "0")]
    client.log_out()
    assert venue.stop() == 0
    assert "Traceback" not in venue.output
