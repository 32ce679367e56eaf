"""The session's recipes, each against a real QuickFIX initiator that must end with every report
once. QuickFIX takes a second to reconnect, so they run side by side, on a session each."""

import shlex
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import pytest

from tests.support.database import query
from tests.support.initiator import Initiator
from tests.support.wire import until
from venue.backoffice.queries.session_log import messages, session_record
from venue.backoffice.queries.viewer import LOCAL_OPERATOR
from venue.bundled_files import bundled
from venue.cli.operate import _split
from venue.config import load_settings
from venue.operations.asking import insist
from venue.operations.catalog import find
from venue.runtime.processes.temporary import TemporaryVenue
from venue.store.database import connect

PAGE = (Path(__file__).parents[2] / "docs/how-to/recipes.md").read_text()
RECIPES = {}


def recipe(**initiator):
    def add(steps):
        RECIPES[steps.__name__] = steps, initiator
        return steps

    return add


class Broker:
    """It trades with itself, in a series of its own: four reports a time."""

    def __init__(self, engine, name, symbol, venue, database):
        self.engine, self.name, self.symbol = engine, name, symbol
        self.url, self.database, self.trades = venue.database_url, database, 0

    def operate(self, words, on_page=True):
        assert not on_page or f"`venue operate {words}`" in PAGE
        name, *rest = shlex.split(words.replace("BROKER1", self.name))
        return insist(self.database, "test", name, find(name).named(*_split(rest)))

    def trade(self):
        self.trades += 1
        for side in (1, 2):
            terms = f"54={side}|38=1|40=2|44=1.00|60=20270101-00:00:00"
            self.engine.send("D", f"11={self.trades}-{side}|55={self.symbol}|{terms}")

    def stored(self):
        statement = """SELECT exec_id::text FROM executions e JOIN orders USING (order_id)
                       WHERE session = %s ORDER BY e.exec_id"""
        return [row.exec_id for row in query(self.url, statement, self.name)]

    def log(self):
        with self.database.connect() as connection:
            session = session_record(connection, LOCAL_OPERATOR, self.name, None)
            return messages(connection, LOCAL_OPERATOR, session, 1000)

    def wait_for(self, direction, *fields, times=1):
        """Until the venue's log has so many such messages. Gives them."""

        def found():
            rows = [row for row in self.log() if row["direction"] == direction]
            rows = [it for it in rows if all(f"\x01{each}" in it["message"] for each in fields)]
            return rows if len(rows) >= times else None

        return until(found, f"{direction} {fields}", every_s=0.1)

    def noted(self):
        return [row["note"].split()[0] for row in self.log() if row["note"] and row["message"]]

    def reports(self):
        until(self.engine.is_in_step, "the session to be in step")
        return [message for message in self.engine.drain() if message[35] == "8"]


@recipe()
def a_gap(broker):
    broker.operate("fault BROKER1 drop count=2")
    broker.trade()
    broker.wait_for("out", "35=8", "43=Y", times=2)
    assert broker.noted() == ["dropped"] * 2


@recipe(heartbeat_s=2)
def a_gap_that_only_a_heartbeat_shows(broker):
    broker.operate("fault BROKER1 drop count=4")
    broker.trade()
    broker.wait_for("out", "35=8", "43=Y", times=4)


@recipe(reset=True)
def a_reset_after_a_loss(broker):
    broker.engine.drain()
    broker.operate("fault BROKER1 drop count=4")
    broker.trade()
    broker.wait_for("out", "35=8", times=4)
    broker.operate("logout BROKER1", on_page=False)
    broker.wait_for("out", "35=A", "141=Y", times=2)


@recipe()
def a_garbled_message(broker):
    broker.operate("fault BROKER1 garble")
    broker.trade()
    broker.wait_for("out", "35=8", "43=Y")
    assert broker.noted() == ["garbled"]


@recipe()
def duplicates(broker):
    broker.operate("fault BROKER1 duplicate count=3")
    broker.trade()
    assert len(broker.wait_for("out", "35=8", times=7)) == 7
    assert broker.noted() == ["sent"] * 3


@recipe()
def a_late_answer(broker):
    broker.operate("fault BROKER1 delay delay_ms=2000")
    broker.trade()
    order, answer = broker.wait_for("in", "35=D")[0], broker.wait_for("out", "35=8")[0]
    asked, answered = (datetime.fromisoformat(row["time"]) for row in (order, answer))
    assert (answered - asked).total_seconds() >= 2


@recipe()
def rejects(broker):
    broker.operate("fault BROKER1 reject count=2")
    broker.trade()
    for side in (1, 2):
        reject = broker.engine.expect("8", {11: f"1-{side}", 150: "8"})
        assert reject[58].startswith("REJECTED_ON_PURPOSE")
    assert not broker.stored()
    broker.trades = 0


@recipe()
def a_rejected_cancel(broker):
    broker.operate("fault BROKER1 reject msg_type=F")
    broker.trade()
    broker.engine.send("F", f"11=C|41=1-1|55={broker.symbol}|54=1")
    assert broker.engine.expect("9")[58].startswith("REJECTED_ON_PURPOSE")


@recipe(heartbeat_s=1)
def a_venue_that_falls_silent(broker):
    broker.operate("fault BROKER1 silence")
    broker.trade()
    broker.wait_for("out", "35=8", "43=Y", times=4)
    assert broker.wait_for("in", "35=1") and broker.wait_for("in", "35=A", times=2)


@recipe()
def a_stall(broker):
    broker.operate("fault BROKER1 silence count=2")
    broker.trade()
    answer = broker.wait_for("out", "35=8")[0]
    began = next(row for row in broker.log() if "silence" in (row["note"] or ""))
    since, until_ = (datetime.fromisoformat(row["time"]) for row in (began, answer))
    assert (until_ - since).total_seconds() > 1.99


@recipe()
def a_cut_with_reports_on_their_way(broker):
    broker.operate("fault BROKER1 silence")
    broker.trade()
    broker.wait_for("in", "35=D", times=2)
    broker.operate("disconnect BROKER1")
    broker.wait_for("out", "35=8", "43=Y", times=4)
    assert not [row for row in broker.log() if row["msg_type"] == "5"]


@recipe()
def a_logout(broker):
    broker.trade()
    broker.wait_for("out", "35=8", times=4)
    broker.operate('logout BROKER1 reason="end of day"')
    assert broker.wait_for("out", "35=5", "58=end of day") and broker.wait_for("in", "35=5")
    broker.wait_for("out", "35=A", times=2)


@recipe()
def a_number_too_high(broker):
    broker.trade()
    broker.operate("set_sequence BROKER1 next_out=5000")
    broker.wait_for("out", "35=4", "123=Y", "36=500")


@recipe(reset=True)
def a_number_too_low(broker):
    broker.engine.drain()
    broker.operate("set_sequence BROKER1 next_out=1")
    broker.wait_for("in", "35=5", "58=MsgSeqNum too low")
    broker.wait_for("out", "35=A", times=2)


@recipe()
def a_resend_request(broker):
    broker.trade()
    broker.wait_for("out", "35=8", times=4)
    broker.operate("set_sequence BROKER1 next_in=2")
    broker.engine.is_in_step()
    broker.wait_for("in", "35=D", "43=Y", times=2)
    for _ in range(2):
        broker.engine.expect("8", {150: "I"})


@recipe(reset=True)
def a_venue_that_expects_more(broker):
    broker.operate("set_sequence BROKER1 next_in=5000")
    broker.engine.send("0", "112=late")
    broker.wait_for("out", "35=5", "58=MsgSeqNum too low")
    broker.wait_for("out", "35=A", times=2)


def play(name, symbol, venue, database):
    steps, options = RECIPES[name]
    with Initiator(venue.port, name, **{"reset": False} | options) as engine:
        broker = Broker(engine, name, symbol, venue, database)
        # The market's status follows the Logon, and is not what a fault is meant for.
        engine.expect("h")
        steps(broker)
        engine.wait_for_logon()
        broker.trade()
        until(lambda: len(broker.stored()) == 4 * broker.trades, "the trades", every_s=0.1)
        return [report[17] for report in broker.reports()], broker.stored()


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    sessions = "".join(f"\n[SESSION]\nTargetCompID={name}\n" for name in RECIPES)
    (folder / "sessions.cfg").write_text(bundled("sessions.cfg").read_text() + sessions)
    (folder / "venue.toml").write_text(bundled("venue.toml").read_text())
    symbols = [each.symbol for each in load_settings(folder).market.series[::-1]]
    with TemporaryVenue(folder) as venue:
        database = connect(venue.database_url)
        with ThreadPoolExecutor(len(RECIPES)) as pool:
            yield {
                name: pool.submit(play, name, symbol, venue, database)
                for name, symbol in zip(RECIPES, symbols, strict=False)
            }
        database.dispose()


@pytest.mark.parametrize("name", RECIPES)
def test_an_engine_ends_with_every_report_once_and_in_order(outcomes, name):
    received, stored = outcomes[name].result()
    assert received == stored
