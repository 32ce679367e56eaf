"""A temporary venue, as a test suite in any language meets it."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

import httpx
import psutil
import pytest

from tests.support.database import query
from tests.support.wire import Wire, until
from venue.errors import VenueError
from venue.operations.asking import insist
from venue.runtime.hours import Schedule
from venue.runtime.processes.temporary import TemporaryVenue
from venue.runtime.recovery.replay import replay
from venue.store.tables import metadata

VENUE = [sys.executable, "-m", "venue"]
#: A Friday, long past, and a call that expired a week later.
FIRST, CALL = date(2024, 3, 8), "XYZ   240315C00050000"


@pytest.fixture(scope="module")
def running():
    with TemporaryVenue(first_date=FIRST, backoffice=True) as venue:
        yield venue


def operate(venue, action, **arguments):
    answer = httpx.post(f"{venue.http_url}/api/operations/{action}", json=arguments, timeout=60)
    assert answer.status_code == 200, answer.text
    return answer.json()


def test_a_reset_leaves_every_table_as_it_was_at_the_start(running):
    def counts():
        lagging = {"operator_requests", "session_messages", "books"}
        tables = sorted(metadata.tables.keys() - lagging)
        return {it: query(running.database_url, f"SELECT count(*) FROM {it}")[0] for it in tables}

    def trade():
        with closing(Wire(running.port, "BROKER1").ready()) as broker:
            for clordid, side, quantity in (("A", 1, 5), ("B", 2, 5), ("C", 1, 0)):
                broker.order(clordid, side, quantity, "1.00", symbol=CALL)
            reports = broker.reports(34, 11, 37, 17, 150)
            operate(running, "bust", target="1", reason="a test")
            rejects = query(running.database_url, "SELECT reject_id FROM rejects")
            operate(running, "reset")
            broker.read_to_end()
        return reports, rejects

    operate(running, "reset")
    as_new = counts()

    reports, rejects = trade()

    assert counts() == as_new
    assert [report[-1] for report in reports] == ["0", "0", "F", "F", "8"]
    assert trade() == (reports, rejects)


def test_resets_that_overlap_are_each_answered(running):
    with ThreadPoolExecutor(3) as pool:
        answers = pool.map(lambda _: operate(running, "reset")["outcome"], range(9))
        assert list(answers) == ["done"] * 9


def test_a_past_date_stands_until_an_operator_moves_it(running):
    assert operate(running, "reset")["trade_date"] == "2024-03-08"
    listed = httpx.get(f"{running.http_url}/api/series?underlying=XYZ").json()["items"]
    assert CALL in [series["symbol"] for series in listed]
    assert operate(running, "next_day")["trade_date"] == "2024-03-11"
    operate(running, "close")
    assert operate(running, "open")["trade_date"] == "2024-03-12"


def test_a_feed_opens_the_day_after_a_past_date_and_that_day_replays(running):
    operate(running, "reset")
    with closing(Wire(running.port, "FEED").ready()) as feed:
        feed.send("h", "336=1|340=3")
        feed.send("h", "336=1|340=2")
        feed.sync()
    with closing(Wire(running.port, "BROKER1").ready()) as broker:
        for side in (1, 2):
            broker.order(side, side, 5, "1.00", symbol=CALL)
        broker.sync()

    monday = date(2024, 3, 11)
    assert query(running.database_url, "SELECT trade_date FROM trades") == [(monday,)]
    with running.database.connect() as connection:
        result = replay(connection, monday)
    assert (result.trades, result.difference) == (1, None)


def test_under_a_calendar_the_first_date_must_be_a_session():
    with pytest.raises(VenueError, match="2024-03-29 is not a trading day"):
        Schedule("XNYS", first_date=date(2024, 3, 29))
    after_thursday = Schedule("XNYS", first_date=FIRST).opens_after(date(2024, 3, 28))
    assert [(it.trade_date, it.close_ns) for it in after_thursday] == [(date(2024, 4, 1), None)]


def test_the_same_seed_and_messages_trade_the_same_however_they_are_paced(running):
    def trades(seed, is_patient):
        operate(running, "reset", simulate=True, seed=seed)
        with closing(Wire(running.port, "BROKER1").ready()) as broker:
            orders = [f"11={number}|55={CALL}|54=1|38=70|40=1" for number in range(8)]
            messages = [broker.message("D", order) for order in orders]
            if is_patient:
                for message in messages:
                    broker.socket.sendall(message)
                    while broker.expect("8")[151] != "0":
                        pass
            else:
                broker.socket.sendall(b"".join(messages))
            broker.sync()
        columns = "trade_id, quantity, price, buy_order_id, sell_order_id, sell_clordid"
        return query(running.database_url, f"SELECT {columns} FROM trades ORDER BY 1")

    first = trades(7, is_patient=True)

    assert sum(trade.quantity for trade in first) == 8 * 70
    assert trades(7, is_patient=False) == first
    assert trades(8, is_patient=False) != first


def test_settings_that_cannot_be_read_refuse_the_reset_and_lose_nothing(running):
    operate(running, "reset")
    operate(running, "halt", target="XYZ")
    file = running.directory / "venue.toml"
    sound = file.read_text()
    try:
        file.write_text("[venue")
        with pytest.raises(VenueError, match=r"venue\.toml"):
            running.reset()
    finally:
        file.write_text(sound)
    insist(running.database, "tester", "resume", {"target": "XYZ"})


def test_any_other_venue_refuses_a_reset(site):
    site.serve()
    with pytest.raises(VenueError, match="only a temporary venue"):
        site.operate("reset")


def test_killed_with_all_its_descendants_it_leaves_nothing(tmp_path):
    elsewhere = {"VENUE_DATABASE_URL": "postgresql:///not_its_own", "VENUE_FIX_PORT": "1"}
    command = [*VENUE, "serve", "--temporary"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, cwd=tmp_path, env=os.environ | elsewhere
    ) as process:
        try:
            address = json.loads(process.stdout.readline())
            with closing(Wire(address["fix_port"], "BROKER1")) as broker:
                assert broker.log_on()[35] == "A"
            health = httpx.get(f"http://127.0.0.1:{address['http_port']}/health/primary")
            assert health.status_code == 200
            ((cluster,),) = query(address["database_url"], "SHOW data_directory")
            server = psutil.Process(int(Path(cluster, "postmaster.pid").read_text().split()[0]))
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
        finally:
            process.kill()

    until(lambda: not Path(cluster).parent.exists(), "its folder to go")
    with suppress(psutil.NoSuchProcess):
        until(lambda: server.status() == psutil.STATUS_ZOMBIE, "PostgreSQL to end")
    assert list(tmp_path.iterdir()) == []


def test_exec_gives_a_command_the_venue_and_passes_on_its_status(tmp_path):
    program = """
import os, socket, sys, urllib.request
socket.create_connection(("127.0.0.1", int(os.environ["VENUE_FIX_PORT"]))).close()
print(urllib.request.urlopen(os.environ["VENUE_HTTP_URL"] + "/health").status, *sys.argv[1:])
sys.exit(7)
"""
    command = [*VENUE, "exec", "--", sys.executable, "-c", program, "--seed"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (7, "200 --seed\n", "")


def test_bad_settings_are_named_once_and_nothing_starts(tmp_path):
    (tmp_path / "sessions.cfg").write_text("[SESSION]\n")
    with pytest.raises(VenueError, match=r"did not start: .*sessions\.cfg") as raised:
        TemporaryVenue(tmp_path, backoffice=True).__enter__()
    assert "back office" not in str(raised.value)
