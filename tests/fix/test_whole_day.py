"""A realistic venue's day over real sockets, with a strict QuickFIX broker in each dialect."""

from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest

from tests.fix.market import (
    CALL,
    DIALECTS,
    OSI,
    WHOLE_ORDER,
    whole_spread,
    write_settings,
)
from tests.fix.offline import columns
from tests.support.initiator import Initiator
from venue.operations.asking import insist
from venue.runtime.processes.temporary import TemporaryVenue
from venue.store.database import connect


@pytest.fixture(scope="module")
def venue(tmp_path_factory):
    keys = "Strict=Y\nPendingReports=Y\nDefaultRouting=FIND"
    directory = write_settings(tmp_path_factory.mktemp("day"), realistic=True, broker_keys=keys)
    with TemporaryVenue(directory) as running:
        yield running


@pytest.fixture(scope="module")
def sessions(venue):
    def log_on(name):
        dialect = DIALECTS[name[-2:]]
        path = dialect.validating_dictionary(takes_notices=name.startswith("MM"))
        return Initiator(venue.port, name, dialect.begin_string, validate_with=path)

    names = ["FEED42", "MM44", "COPY50", *(f"BROKER{suffix}" for suffix in DIALECTS)]
    with ExitStack() as stack:
        yield {name: stack.enter_context(log_on(name)) for name in names}


@pytest.fixture
def operate(venue):
    database = connect(venue.database_url)
    yield lambda action, **given: insist(database, "test", action, given)
    database.dispose()


def enter(broker, clordid, terms, time_in_force="0"):
    whole = WHOLE_ORDER.replace("59=0", f"59={time_in_force}")
    broker.send("D", f"11={clordid}|{whole}|{terms}")
    broker.expect("8", {11: clordid, 150: "A"})
    return broker.expect("8", {11: clordid})


def feed_in(feed, msg_type, body):
    feed.send(msg_type, body)
    assert feed.drain() == []


def test_a_day(sessions, operate, dialect):
    feed, maker, broker = map(sessions.get, ("FEED42", "MM44", f"BROKER{dialect}"))

    order, tell = partial(enter, broker), partial(feed_in, feed)

    def quote(prices):
        maker.send("S", f"117=Q|{CALL}|{prices}")
        return maker.drain()[-1]

    # The pre-open shows 4 matched at 1.00, with 6 more to buy.
    tell("h", "336=1|340=3")
    tell("W", f"{CALL}|268=0")
    for session in sessions.values():
        session.drain()
    tell("h", "336=1|340=4")
    broker.expect("h", {340: "4"})
    quote("132=0.90|133=1.00|134=20|135=4|20005=Y")
    assert order("OPEN", "54=1|38=10|40=2|44=1.00", "2")[150] == "0"
    broker.send("V", f"262=R|263=0|264=0|267=3|269=0|269=4|269=A|146=1|55={OSI}")
    book = broker.expect("W")
    assert book.all(269) == ["0", "0", "4", "A"] and book.all(271) == ["10", "20", "4", "6"]
    tell("h", "336=1|340=2")
    assert broker.expect("8", {11: "OPEN", 32: "4"})[31] == "1.00"
    assert broker.expect("8", {11: "OPEN", 39: "4"})[14] == "4"

    # A stop is elected by a trade.
    quote("132=0.97|133=1.03|134=60|135=60")
    assert order("STOP", "54=1|38=5|40=3|99=1.03")[150] == "0"
    order("LIFT", "54=1|38=1|40=1")
    broker.expect("8", {11: "STOP", 150: "L" if dialect == "50" else "D"})
    assert broker.expect("8", {11: "STOP", 39: "2"})[31] == "1.03"
    assert order("FAR", "54=1|38=1|40=2|44=131")[39] == "8"

    # The maker passes its limit of 50 contracts, and comes back.
    order("SWEEP", "54=1|38=52|40=1")
    assert maker.expect("b", {297: "3"})[58].startswith("QUOTE_RISK")
    assert quote("132=0.97|134=5")[297] == "5"
    assert quote("132=0.97|134=5|20005=Y")[297] == "0"

    # Strictness takes what QuickFIX writes, and rejects a tag that no dictionary has.
    broker.drain()
    broker.send("AB", f"11=SPREAD|{whole_spread(dialect)}|38=1|40=2|44=0.10")
    broker.send("D", f"11=ODD|{WHOLE_ORDER}|54=1|38=1|40=2|44=0.50|7777=x")
    assert columns(broker.drain(), 35, 150, 371) == [
        ("8", "A", None),
        ("8", "0", None),
        ("3", None, "7777"),
    ]

    # The kill switch.
    operate("block_member", target="BROKER")
    assert broker.expect("8", {11: "SPREAD", 150: "4"})[58].startswith("MEMBER_BLOCKED")
    sessions["BROKERPH"].expect("r", {531: "K", 530: "2"})
    operate("unblock_member", target="BROKER")


def test_orders_expire_and_cancels_wait_for_a_slow_away_market(sessions, operate):
    feed, copy = sessions["FEED42"], sessions["COPY50"]
    brokers = [sessions[f"BROKER{suffix}"] for suffix in DIALECTS]
    operate("away_exchange", delay_ms="3000", fill_percent="50")
    copy.send("V", f"262=R|263=1|264=1|267=1|269=0|146=1|55={OSI}")
    copy.expect("W")

    for broker in brokers:
        soon = datetime.now(UTC) + timedelta(seconds=3)
        dated = f"54=1|38=1|40=2|44=0.50|126={soon:%Y%m%d-%H:%M:%S}"
        assert enter(broker, "DATED", dated, "6")[150] == "0"
        feed_in(feed, "W", f"{CALL}|268=1|269=1|270=1.05|271=8|275=CBOE")
        enter(broker, "AWAY", "54=1|38=10|40=2|44=1.05")
        # Once 8 have gone by the session's default routing, 2 are shown.
        copy.expect("X", {271: "2"})
        broker.send("F", f"11=PULL|41=AWAY|{CALL}|54=1|38=10|60=20270104-15:00:00")
        broker.expect("8", {11: "PULL", 150: "6"})

    for broker in brokers:
        assert broker.expect("8", {30: "CBOE"}).has({11: "AWAY", 39: "6", 32: "4", 31: "1.05"})
        assert broker.expect("8", {11: "PULL"}).has({150: "4", 14: "4"})
        assert copy.expect("8", {30: "CBOE"})[851] == "3"
        assert broker.expect("8", {11: "DATED"}).has({150: "C", 39: "C"})
