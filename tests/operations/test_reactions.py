"""Reactions: how they are written, listed and refused. The bundled scripts show their steps."""

from contextlib import closing
from datetime import date

import httpx
import pytest

from tests.support.database import query
from tests.support.wire import Wire, until
from venue.config import load_settings
from venue.errors import VenueError
from venue.fix.notation.message import split
from venue.operations.asking import insist
from venue.operations.reaction import parse_steps, parse_when, standing_reactions
from venue.runtime.processes.temporary import TemporaryVenue
from venue.runtime.recovery.replay import replay

CALL = "XYZ   240315C00050000"
STRADDLE = f"555=2|600={CALL}|624=1|623=1|600={CALL.replace('C', 'P')}|624=1|623=1"
STANDING = '\n[[reactions]]\nsession = "BROKER2"\nwhen = "Account=X"\ndo = "reject 58=standing"\n'


@pytest.fixture(scope="module")
def running():
    with TemporaryVenue(first_date=date(2024, 3, 8), backoffice=True) as venue:
        with (venue.directory / "venue.toml").open("a") as file:
            file.write(STANDING)
        venue.operate = lambda name, **given: insist(venue.database, "tester", name, given)
        yield venue


@pytest.fixture
def broker(running):
    running.reset()
    with closing(Wire(running.port, "BROKER2").ready()) as wire:
        yield wire


@pytest.mark.parametrize(
    ("when", "message", "matches"),
    [
        ("", "35=AB|11=A", True),
        ("", "35=F|11=A", False),
        ("Account=X ioc", "35=D|1=X|59=3", True),
        ("Account=X ioc", "35=D|1=X", False),
        ("Price=1.5 no Account", "35=D|44=1.50", True),
        ("replace ClOrdID~B", "35=AC|11=AB1", True),
        ("MsgType=OrderCancelRequest", "35=F|11=A", True),
        ("cancel", "35=D|11=A", False),
    ],
)
def test_which_messages_a_reaction_is_for(when, message, matches):
    assert parse_when(when).matches(split(message)) is matches


@pytest.mark.parametrize(
    ("parse", "text", "advice"),
    [
        (parse_when, "Acount=X", "did you mean Account"),
        (parse_when, "35=V", "no order, cancel or replace"),
        (parse_steps, "fil 3", "did you mean fill"),
        (parse_steps, " ; ", "no step"),
        (parse_steps, "fill 0", "not from 1"),
        (parse_steps, "fill 3 @ 1.005", "not a price"),
        (parse_steps, "fill 3 fill 4", "a price is missing"),
        (parse_steps, "wait 1s; reject", "sent at once"),
        (parse_steps, "reject; fill", "last step"),
        (parse_steps, "reject 34=1", "the session's to set"),
        (parse_steps, 'reject 58="a\x0135=8"', "control character"),
        (parse_steps, 'reject 58="a; b', "not closed"),
    ],
)
def test_a_mistake_is_named(parse, text, advice):
    with pytest.raises(ValueError, match=advice):
        parse(text)


def test_a_semicolon_in_quotes_is_text():
    assert parse_steps('reject 58="a; b";')[0].tags == ((58, "a; b"),)


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ('"BROKER2"\nwhen', '"FEED"\nwhen', "FEED is not a trading session"),
        ("test_controls = true", "", "needs test_controls"),
        ("reject 58=standing", "rejct", "reaction 1: .*did you mean reject"),
    ],
)
def test_the_settings_reactions_are_checked(running, tmp_path, old, new, advice):
    for name in ("sessions.cfg", "venue.toml"):
        (tmp_path / name).write_text((running.directory / name).read_text().replace(old, new))
    with pytest.raises(VenueError, match=advice):
        standing_reactions(load_settings(tmp_path))


def test_a_test_overrides_the_settings_until_a_reset(running, broker):
    def listed():
        items = httpx.get(f"{running.http_url}/api/reactions?session=BROKER2").json()["items"]
        return [(it["do"], it["fired"], it["from_settings"]) for it in items]

    running.operate("react", target="BROKER2", do='reject 58="<b>mine"', count=2)
    broker.order("A", 1, 1, "1.00", "1=X", CALL)
    assert broker.reports(58) == [("<b>mine",)]
    assert listed() == [('reject 58="<b>mine"', 1, False), ("reject 58=standing", 0, True)]
    assert "&lt;b&gt;mine" in httpx.get(f"{running.http_url}/sessions/BROKER2").text

    for clordid in "BC":
        broker.order(clordid, 1, 1, "1.00", "1=X", CALL)
    assert broker.reports(58) == [("<b>mine",), ("standing",)]
    running.operate("clear_reactions")
    assert listed() == []
    running.reset()
    assert listed() == [("reject 58=standing", 0, True)]


@pytest.mark.parametrize(
    ("do", "terms", "fills", "why"),
    [
        ("fill 11", "", [], "`fill 11` was not done: the order has 10 left"),
        ("fill 4; fill 7", "59=3", ["4"], "`fill 7` was not done: the order is already cancelled"),
        ("fill 4 @ 1.06; cancel", "", [], "1.06 is worse than its limit"),
        ("wait 1ms; fill @ 1.04", "", [], "a resting order trades at its own price, 1.05"),
        ("wait 1ms; fill", "59=3", ["10"], "`wait 1ms` was not done: the order cannot rest"),
        ("fill 4", "18=G", [], "an all-or-none order is filled whole"),
        ("fill 4", "59=4", [], "the order took 0 of them, and is cancelled"),
        ("fill; bust 2", "", ["10"], "the order is over, and had no fill 2"),
        ("respond", "", [], "the order is in no auction"),
        ("fill", "9373=P|20001=I|20002=1|20004=1.02", [], "a PIXL is filled by its auction"),
    ],
)
def test_what_the_rules_forbid_is_logged_and_not_faked(running, broker, do, terms, fills, why):
    running.operate("react", target="BROKER2", do=do)

    broker.order("A", 1, 10, "1.05", terms, CALL)

    logged = "SELECT outcome, target, detail FROM operator_requests WHERE operator = 'reaction'"
    ((outcome, target, detail),) = until(lambda: query(running.database_url, logged))
    assert (outcome, target) == ("refused", "BROKER2")
    assert detail.startswith("for A, ")
    assert why in detail
    if "9373" not in terms:
        assert [size for kind, size in broker.reports(150, 32) if kind == "F"] == fills
    left = "SELECT FROM orders WHERE member = 'SIM-HOUSE' AND leaves > 0"
    assert query(running.database_url, left) == []


@pytest.mark.parametrize(("price", "terms"), [("1.04", ""), ("1.05", ""), ("1.04", "59=3")])
def test_an_order_that_ranks_ahead_is_not_filled_in_its_place(running, broker, price, terms):
    broker.order("AHEAD", 1, 10, "1.05", symbol=CALL)
    broker.sync()
    running.operate("react", target="BROKER2", do="fill rest")

    broker.order("A", 1, 10, price, terms, CALL)

    assert ("F",) not in broker.reports(150)
    assert query(running.database_url, "SELECT FROM operator_requests WHERE operator = 'reaction'")


def test_clearing_stops_a_reaction_that_is_waiting(running, broker):
    running.operate("react", target="BROKER2", do="bust 1", count=1)
    broker.order("A", 1, 10, "1.05", symbol=CALL)
    broker.sync()
    assert running.operate("clear_reactions", target="BROKER2").cleared == 2
    running.operate("take", target="1")
    assert broker.reports(150) == [("F",)]


def test_a_day_of_reactions_replays(running, broker):
    running.operate("react", target="BROKER2", do="fill 3 @ 1.04; fill 3; wait 1ms; fill 4; bust 2")
    broker.order("A", 1, 10, "1.05", symbol=CALL)
    while broker.expect("8")[150] != "H":
        pass
    with running.database.connect() as connection:
        result = replay(connection, date(2024, 3, 8))
    assert (result.trades, result.difference) == (3, None)


@pytest.mark.parametrize(
    ("msg_type", "order"),
    [
        ("D", f"55={CALL}|40=4|44=1.05|99=1.10|59=1|77=O"),
        ("D", f"55={CALL}|40=2|44=1.05|9373=P|20001=I|20002=1|20004=1.02"),
        ("AB", f"{STRADDLE}|40=2|44=1.05"),
    ],
)
@pytest.mark.parametrize("how", [("react", {"do": "reject"}), ("fault", {"kind": "reject"})])
def test_a_reject_on_purpose_has_the_terms_of_any_other(running, broker, msg_type, order, how):
    def rejects():
        broker.send(msg_type, f"11=A|54=1|38=10|{order}")
        own = (9, 10, 17, 34, 52, 58, 60, 103)
        return [[it for it in each["pairs"] if it[0] not in own] for each in broker.sync("8")]

    running.operate("close")
    ordinary = rejects()
    running.operate(how[0], target="BROKER2", **how[1])

    assert {(150, "8"), (44, "1.05")} <= {*ordinary[0]}
    assert rejects() == ordinary
    assert query(running.database_url, "SELECT FROM rejects WHERE code = 'REJECTED_ON_PURPOSE'")


@pytest.mark.parametrize(
    ("msg_type", "order", "answer", "why"),
    [
        ("D", f"55={CALL}|40=3|99=1.10", "0", "a stop order with no limit is not filled"),
        ("AB", f"{STRADDLE}|40=1", "8", "rejected (MARKET_TOO_WIDE"),
    ],
)
def test_a_market_order_that_cannot_be_filled_is_logged_at_once(
    running, broker, msg_type, order, answer, why
):
    running.operate("react", target="BROKER2", do="fill rest")

    broker.send(msg_type, f"11=A|54=1|38=10|{order}")

    assert broker.reports(150) == [(answer,)]
    logged = "SELECT detail FROM operator_requests WHERE operator = 'reaction'"
    assert [why in it.detail for it in query(running.database_url, logged)] == [True]
