"""A session's messages and the refused logons: in the API, the console and `venue log`."""

import signal
import subprocess
import sys
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.backoffice.office import OPERATOR, bearer, columns, items, record
from tests.backoffice.test_console import sign_in, watched
from tests.support.database import query
from tests.support.initiator import Initiator
from tests.support.wire import Wire, series, until

SECRET = "open sesame"


def logged(live, name, count, who=OPERATOR, **filters):
    def found():
        rows = items(live.http, f"sessions/{name}/messages", who, **filters)
        return rows if len(rows) >= count else None

    return until(found, f"{count} messages of {name}", every_s=0.1)


@pytest.fixture(scope="module")
def visit(live):
    """BROKER1's engine logs on with a password, sends an order, and leaves."""
    with Initiator(live.port, "BROKER1", password=SECRET) as broker:
        broker.expect("h")
        broker.send("D", f"11=<b>A</b>|55={series()}|54=1|38=10|40=2|44=1.05")
        ack = broker.expect("8")
        broker.drain()
        broker.log_out()
    return ack, logged(live, "BROKER1", 11)


@pytest.fixture(scope="module")
def knocks(live):
    for name, fields in (("broker2", f"554={SECRET}"), ("NOBODY", ""), ("NOBODY", "")):
        with closing(Wire(live.port, name)) as stranger:
            assert stranger.log_on(reset=True, fields=fields)[35] == "5"
    until(lambda: sum(it["times"] for it in items(live.http, "refused-logons")) == 3, every_s=0.1)


def test_both_directions_are_shown_in_order_and_decoded(visit):
    ack, rows = visit
    assert columns(rows, "direction", "name", "seq_num") == [
        ("event", None, None),
        ("in", "Logon", "1"),
        ("out", "Logon", "1"),
        ("out", "TradingSessionStatus", "2"),
        ("in", "NewOrderSingle", "2"),
        ("out", "ExecutionReport", "3"),
        ("in", "TestRequest", "3"),
        ("out", "Heartbeat", "4"),
        ("in", "Logout", "4"),
        ("out", "Logout", "5"),
        ("event", None, None),
    ]
    assert {(it["tag"], it["value"]) for it in rows[5]["fields"]} == set(ack.pairs)
    assert ("Side", "1", "Buy") in columns(rows[4]["fields"], "name", "value", "meaning")


def test_a_password_is_masked_and_its_length_is_not_given_away(visit):
    logon = visit[1][1]["message"]
    _, length, body = logon.split("\x01", 2)
    assert "\x01554=***\x01" in logon and length == f"9={len(body) - len('10=000|')}"


def test_the_log_is_paged_both_ways(live, visit):
    rows, path = visit[1], "sessions/BROKER1/messages"
    assert items(live.http, path, after=rows[2]["id"], limit=2) == rows[3:5]
    assert items(live.http, path, before=rows[5]["id"], limit=3) == rows[2:5]
    assert items(live.http, path, after=0, heartbeats="hide")[:9] == rows[:6] + rows[8:]
    for bad, status in ((f"{path}?after=x", 400), ("sessions/NOBODY/messages", 404)):
        assert live.http.get(f"/api/{bad}", headers=bearer(OPERATOR)).status_code == status


def test_a_refused_logon_is_shown_with_its_cause(live, knocks):
    refused = items(live.http, "refused-logons")
    assert columns(refused, "sender_comp_id", "session", "times") == [
        ("NOBODY", None, 2),
        ("broker2", "BROKER2", 1),
    ]
    logon, logout = logged(live, "BROKER2", 2)[:2]
    assert "another case" in logon["note"] and logout["name"] == "Logout"
    assert record(live.http, "sessions/BROKER2/messages")["refused_logons"] == refused[1:]
    page = live.http.get("/sessions", headers=bearer(OPERATOR)).text
    assert "another case" in page and "NOBODY" in page and SECRET not in page
    assert SECRET not in str(query(live.database_url, "SELECT * FROM refused_logons"))


def test_a_members_token_sees_only_its_own(live, visit, knocks):
    assert logged(live, "BROKER1", 11, "BROKER1")[:11] == visit[1]
    for path in ("/api/sessions/{}/messages", "/sessions/{}"):
        for name in ("BROKER1", "FEED"):
            assert live.http.get(path.format(name), headers=bearer("BROKER2")).status_code == 404
    assert columns(items(live.http, "refused-logons", "BROKER2"), "session") == [("BROKER2",)]
    assert items(live.http, "refused-logons", "BROKER1") == []
    assert "NOBODY" not in live.http.get("/sessions", headers=bearer("BROKER1")).text
    assert live.http.get("/api/sessions/BROKER1/messages").status_code == 401


def test_the_command_prints_the_latest_and_follows(live, monkeypatch):
    monkeypatch.setenv("VENUE_DATABASE_URL", live.database_url)
    command = [
        sys.executable,
        "-m",
        "venue",
        "log",
        "MM1",
        "-f",
        "-n",
        "1",
        "--dir",
        live.directory,
    ]
    with closing(Wire(live.port, "MM1").ready()) as maker:
        logged(live, "MM1", 6)
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
            try:
                assert "out   Heartbeat" in follower.stdout.readline()
                maker.socket.sendall(maker.message("0", number=99)[:-4] + b"999\x01")
                assert "|34=99|" in follower.stdout.readline()
                assert "ignored: its BodyLength or CheckSum" in follower.stdout.readline()
            finally:
                follower.send_signal(signal.SIGTERM)


def test_a_fault_is_set_from_a_sessions_page_and_seen_there(browser, live, visit):
    with watched(browser, live.http_port) as page, closing(Wire(live.port, "BROKER3")) as broker:
        page.set_viewport_size({"width": 375, "height": 700})
        broker.ready()
        page.goto("/sessions")
        sign_in(page, OPERATOR)
        page.get_by_role("link", name="BROKER3").click()
        page.get_by_role("link", name="Set a fault").click()
        form = page.get_by_role("form", name="Fault in a session")
        form.get_by_label("Kind").select_option("drop")
        form.get_by_role("button", name="Bring about").click()
        expect(page.get_by_role("status")).to_contain_text("drop the next message out")
        page.get_by_role("link", name="Its messages").click()
        broker.order("<b>B</b>", 1, 1, "0.05")
        assert broker.reports(11) == []
        expect(page.get_by_text("Dropped on purpose")).to_be_visible()
        page.get_by_text("Received: NewOrderSingle").click()
        expect(page.locator("details[open] tr", has_text="ClOrdID")).to_contain_text("<b>B</b>")
        box = page.locator("details[open]").bounding_box()
        assert box["width"] > 300 and box["x"] + box["width"] <= 375
