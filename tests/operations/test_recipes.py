"""The recipes for the market and for time, each seen by a real QuickFIX initiator."""

import shlex
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.support.initiator import Initiator
from tests.support.wire import series, until
from venue.cli.operate import _split
from venue.errors import VenueError
from venue.model.instruments import parse_osi

PAGE = (Path(__file__).parents[2] / "docs/how-to/recipes.md").read_text()
CALL = series()
EXPIRY = parse_osi(CALL).expiry
NOW = "60=20270101-00:00:00"


class Tester:
    __test__ = False

    def __init__(self, venue, engine):
        self.venue, self.engine = venue, engine

    def do(self, recipe, **names):
        assert f"`venue operate {recipe}`" in PAGE
        for name, value in {"SERIES": CALL, **names}.items():
            recipe = recipe.replace(name, f'"{value}"')
        action, *rest = shlex.split(recipe)
        in_order, by_name = _split(rest)
        return self.venue.operate(action, *in_order, **by_name)

    def buy(self, clordid, more="", price="1.00"):
        self.engine.send("D", f"11={clordid}|55={CALL}|54=1|38=10|40=2|44={price}|{NOW}{more}")
        return self.engine.expect("8", {11: clordid})

    def next(self, *tags, msg_type="8"):
        message = self.engine.expect(msg_type)
        return tuple(message.get(tag) for tag in tags)

    def code(self):
        return self.next(58)[0].partition(":")[0]


@pytest.fixture
def tester(venue):
    with Initiator(venue.port, "BROKER1") as engine:
        engine.drain()
        yield Tester(venue, engine)
        assert engine.rejects_sent == []


def test_a_partial_fill_a_correction_a_bust_and_an_unsolicited_cancel(tester):
    order_id = tester.buy("a")[37]
    tester.do("take ORDER quantity=4", ORDER=order_id)
    kind, filled, trade_id = tester.next(150, 14, 527)
    assert (kind, filled) == ("F", "4")
    tester.do('adjust_price TRADE 0.95 reason="obvious error"', TRADE=trade_id)
    assert tester.next(150, 31) == ("G", "0.95")
    tester.do('bust TRADE reason="obvious error"', TRADE=trade_id)
    assert tester.next(150, 14) == ("H", "0")
    tester.do("cancel_order ORDER", ORDER=order_id)
    assert tester.next(150, 151) == ("4", "0")


def test_a_halt_and_the_kill_switch(tester):
    tester.do("halt XYZ")
    assert tester.next(326, msg_type="f") == ("2",)
    assert tester.buy("halted")[58].startswith("HALTED")
    tester.do("resume XYZ")
    assert tester.buy("a")[150] == "0"
    tester.do("block_member BROKER1")
    assert tester.next(11, 150) == ("a", "4")
    assert tester.buy("b")[58].startswith("MEMBER_BLOCKED")
    tester.do("unblock_member BROKER1")
    assert tester.buy("c")[150] == "0"


def test_an_away_fill_in_part_with_a_cancel_pending(tester):
    tester.do("set_away SERIES offer=1.00x10@XCBO")
    tester.do("away_exchange delay_ms=2000 fill_percent=50")
    assert tester.buy("a", "|847=FIND")[150] == "0"
    routed = "SELECT FROM route_steps WHERE kind = 'routed'"
    with tester.venue.runner.database.connect() as connection:
        until(lambda: connection.exec_driver_sql(routed).rowcount, "the order to be routed")
    tester.engine.send("F", f"11=b|41=a|55={CALL}|54=1|{NOW}")
    assert [tester.next(150, 14, 30) for _ in range(3)] == [
        ("6", "0", None),
        ("F", "5", "XCBO"),
        ("4", "5", None),
    ]


def test_rule_201_lasts_through_the_next_day(tester):
    bids = iter(range(1, 5))

    def is_restricted():
        tester.venue.operate("set_stock", "XYZ", next(bids))
        return "Rule 201" in tester.do("set_stock XYZ bid=49.99 offer=50.01")

    assert not is_restricted()
    tester.do("trip_rule_201 XYZ")
    assert is_restricted()
    tester.do("next_day")
    assert is_restricted()
    tester.do("next_day")
    assert not is_restricted()


def test_day_dated_and_good_till_cancelled_orders_through_the_nights(tester):
    soon = date.today() + timedelta(10)
    for clordid, terms in ("day", ""), ("gtd", f"|59=6|432={soon:%Y%m%d}"), ("gtc", "|59=1"):
        assert tester.buy(clordid, terms)[150] == "0"

    def ended():
        return [(it[11], it[39]) for it in tester.engine.drain() if it[35] == "8"]

    tester.do("next_day")
    assert ended() == [("day", "4")]
    tester.do("next_day DATE", DATE=soon + timedelta(1))
    assert ended() == [("gtd", "C")]
    with pytest.raises(VenueError, match="cannot go back"):
        tester.do("next_day DATE", DATE=soon)
    tester.do("next_day DATE", DATE=EXPIRY + timedelta(1))
    assert ended() == [("gtc", "4")]


def test_the_later_day_survives_a_restart_and_sending_time_stays_real(site):
    venue, later = site.serve(), date.today() + timedelta(20)
    later += timedelta(-later.weekday() % 7)
    site.operate("next_day", date=later)
    venue.kill()
    site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("a", 1, 1, "1.00")
    broker.order("b", 2, 1, "1.00")
    fill = broker.sync("8")[-1]
    assert site.query("SELECT trade_date FROM trades") == [(later,)]
    assert abs(date.fromisoformat(fill[52][:8]) - date.today()).days <= 1


def test_the_simulated_market_is_steered_while_it_runs(site):
    site.serve("--simulate")
    for rate in (0, 21, "max"):
        with pytest.raises(VenueError, match=r"from 0\.1 to 20"):
            site.operate("simulator_rate", rate=rate)
    site.operate("simulator_rate", rate=20)
    site.operate("scene", scene="sell_off", target="XYZ")
    until(lambda: site.query("SELECT FROM stocks WHERE symbol = 'XYZ' AND restricted"), wait_s=90)
    for name, given in (
        ("pause_simulator", {}),
        ("resume_simulator", {}),
        ("simulator_rate", {"rate": 2}),
    ):
        said = site.operate(name, **given)
        with pytest.raises(VenueError, match=f"as before, {said}"):
            site.operate(name, **given)
