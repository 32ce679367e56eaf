"""A halt that is heard of late, over FIX. `orders/late-halt.script` has the plain case."""

import time
from datetime import date

import pytest

from tests.support.wire import series
from venue.backoffice.reports.surveillance import alerts
from venue.backoffice.reports.thresholds import Thresholds
from venue.model.dates import utc_stamp
from venue.store.database import open_database

BUSTED = "SELECT buy_clordid FROM trades JOIN busts USING (trade_id) ORDER BY trade_id"
DIES_AT_A_BUST = """
import os
from venue.engine import Engine
apply = Engine.apply
def dying(engine, command, now_ns):
    return os._exit(9) if type(command).__name__ == "Bust" else apply(engine, command, now_ns)
Engine.apply = dying
"""


def ago(seconds):
    return utc_stamp(time.time_ns() - seconds * 10**9)


@pytest.mark.rule("2.16")
def test_only_a_stocks_recent_time_busts_and_a_doubtful_one_raises_an_alert(site):
    site.edit("venue.toml", "[venue]", "[venue]\nlate_halt_ms = 60000")
    site.serve()
    feed, broker = site.wire("FEED").ready(), site.wire("BROKER1").ready()
    broker.order("offer", 2, 9, "1.00")
    broker.order("bid", 1, 1, "1.00")
    made_at = broker.reports(60)[-1][0]

    for what in (
        "55=XYZ",
        f"55=XYZ|60={made_at.partition('.')[0]}",
        f"55=XYZ|60={ago(-30)}",
        f"55={series()}|60={ago(30)}",
        f"55=XYZ|60={ago(61)}",
        "55=XYZ|60=noon",
    ):
        for status in (2, 2, 3):
            feed.send("f", f"{what}|326={status}")
        assert feed.sync() == []
        assert [each[326] for each in broker.sync("f")][-1:] == ["3"]
    assert site.query(BUSTED) == []
    old, unreadable = site.query("SELECT text FROM rejects ORDER BY reject_id")
    assert "more than 60000 ms old" in old[0]
    assert "not a UTC time" in unreadable[0]
    with open_database(site.directory, url=site.url) as database, database.connect() as reading:
        (alert,) = alerts(reading, date.min, date.max, Thresholds())
    assert (alert.pattern, alert.member, len(alert.evidence)) == ("late_halts", "FEED", 2)

    # The operator was quicker than the feed, whose time counts all the same.
    site.operate("halt", target="XYZ")
    feed.send("f", f"55=XYZ|326=2|60={ago(30)}")
    feed.sync()
    assert site.query(BUSTED) == [("bid",)]


@pytest.mark.rule("2.15")
def test_a_halt_and_its_busts_are_one_commit_and_replay(site):
    site.edit("venue.toml", "[venue]", "[venue]\nlate_halt_ms = 60000")
    venue = site.serve(prelude=DIES_AT_A_BUST)
    feed, broker = site.wire("FEED").ready(), site.wire("BROKER1").ready()
    halted_at = ago(1)
    broker.order("offer", 2, 3, "1.00")
    for clordid in "abc":
        broker.order(clordid, 1, 1, "1.00")
    broker.sync()
    number = feed.next_number
    feed.send("f", f"55=XYZ|326=2|60={halted_at}")
    assert venue.process.wait(30) == 9
    assert site.query("SELECT FROM halts") == site.query(BUSTED) == []

    site.serve()
    broker.ready()
    feed.log_on()
    assert feed.expect("2")[7] == str(number)
    resent = f"43=Y|122={halted_at}"
    feed.send("f", f"55=XYZ|326=2|60={halted_at}", number=number, header=resent)
    feed.sync()

    assert [it for it in broker.reports(11, 150, 14) if it[0] == "offer"] == [
        ("offer", "H", filled) for filled in "210"
    ]
    assert site.query(BUSTED) == [("a",), ("b",), ("c",)]
    assert site.query("SELECT DISTINCT filled, notional FROM orders") == [(0, 0)]
    assert site.run("replay").stdout.endswith("the same 3 trades\n")
