"""A recorded day against the real engine on a made-up clock, and then over FIX."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import httpx
import pytest
from sqlalchemy import text

from tests.sim.test_simulator import REFUSALS, SECOND, Run
from tests.support.wire import Wire, until
from venue.cert.pytest_plugin import venue_directory, venue_playing  # noqa: F401
from venue.config import load_settings
from venue.config.files import sandbox_directory
from venue.engine import Engine
from venue.errors import VenueError
from venue.model import events as e
from venue.model.commands import NewPixl, OpenMarket, SetHalt
from venue.model.house import with_house
from venue.model.orders import Capacity, Leg, NewOrder, Routing, Side, TimeInForce
from venue.nos import SimulatedNos
from venue.operations.asking import insist
from venue.runtime.hours import Schedule
from venue.runtime.processes.temporary import TemporaryVenue
from venue.sim import Playback, Recording, Simulator, with_simulated_members

DAY = date(2026, 3, 2)
CALL, PUT = "XYZ   260320C00050000", "XYZ   260320P00050000"
NEW = CALL.replace("XYZ", "NEW")
SANDBOX = load_settings(sandbox_directory(), DAY).market
BUY, SELL = Side.BUY, Side.SELL


class Played(Run):
    def __init__(self, path, speed):
        recording = Recording(path)
        market = with_simulated_members(with_house(recording.listed_in(SANDBOX)))
        self.engine = Engine(market, SimulatedNos())
        opens_after = Schedule.of(market, DAY).opens_after
        self.playback = Playback(recording, Decimal(speed), opens_after)
        self.simulator = Simulator(market, 1, True, self.playback)
        self.now_ns = 1_799_078_400 * SECOND
        self.commands, self.events = [], []
        self.apply(OpenMarket(DAY))

    def to(self, minute, day=2):
        self.playback.seek(datetime(2026, 3, day, 10, minute))
        while self.playback.is_seeking:
            self.simulator.next_ns = 0
            self.wait(0)
        assert self.seen(REFUSALS) == []
        return self

    def send(self, side, quantity, price, symbol=CALL, **terms):
        self.apply(replace(order(side, quantity, price, symbol), **terms))
        return self


def order(side, quantity, price, symbol=CALL):
    return NewOrder("BROKER1", "BROKER1", "A", symbol, side, quantity, price, Capacity.CUSTOMER)


@pytest.fixture
def play(tmp_path):
    def play(*rows, speed=0):
        """A row a minute from 10:00, in CALL unless it says, and on the 2nd until one is a day."""
        lines, day, minute = ["time,symbol,bid,bid_size,ask,ask_size,last"], 2, 0
        for row in rows:
            if isinstance(row, int):
                day, minute = row, 0
                continue
            named = row if row.startswith("XYZ") else f"{CALL},{row}"
            lines.append(f"2026-03-{day:02} 10:{minute:02},{named}")
            minute += 1
        (path := tmp_path / "day.csv").write_text("\n".join(lines))
        return Played(path, speed)

    return play


def test_a_market_order_takes_the_rows_size_and_the_away_market_agrees(play):
    run = play("1.00,20,1.10,30").to(0)

    assert run.engine.depth(CALL, 5) == ([(100, 20)], [(110, 30)])
    assert run.send(BUY, 50, None).fills() == {110: 30}
    assert run.engine.nbbo(CALL) == (100, 110)


@pytest.mark.rule("17.8")
@pytest.mark.parametrize("routing", [None, Routing.DNR])
@pytest.mark.parametrize(
    ("side", "price", "after"), [(BUY, 232, "1.56,9,1.66,30"), (SELL, 258, "2.90,30,2.99,9")]
)
def test_a_resting_order_fills_as_the_market_gaps_through_it(play, side, price, after, routing):
    run = play("2.40,9,2.50,9", after, after).to(0).send(side, 50, price, routing=routing)

    assert run.to(1).fills().total() == 30
    assert run.to(2).fills().total() == 50
    assert routing or run.fills() == {price: 50}


@pytest.mark.parametrize(
    ("side", "stop", "after", "price"),
    [(BUY, 120, "1.20,9,1.30,9", 130), (SELL, 90, "0.80,9,0.90,9", 80)],
)
def test_a_stop_is_elected_and_trades_in_the_new_market(play, side, stop, after, price):
    run = play("1.00,9,1.10,9", after).to(0).send(side, 5, None, trigger_cents=stop)

    assert run.to(1).fills() == {price: 5}


def test_a_resting_strategy_legs_when_the_rows_reach_it(play):
    run = play("1.00,9,1.10,9", f"{PUT},1.00,9,1.10,9", "0.85,9,0.95,9").to(1)
    run.simulator.pause()  # Or the makers would fill it in its COLA.
    run.send(BUY, 5, 205, "XYZ", legs=(Leg(CALL, BUY, 1), Leg(PUT, BUY, 1))).wait(2)

    assert run.seen(e.Trade) == []
    assert [(it.symbol, it.price_e4) for it in run.to(2).seen(e.Trade)] == [
        (CALL, 9_500),
        (PUT, 11_000),
    ]


def test_the_makers_answer_an_auction_while_the_file_waits(play):
    run = play("1.00,9,1.10,9", "2.00,9,2.10,9").to(0)
    contra = replace(order(SELL, 60, 108), clordid="I", capacity=Capacity.FIRM)

    run.apply(NewPixl(order(BUY, 60, 108), contra))

    assert run.wait(2).fills().total() == 60
    assert max(run.fills()) == 107


@pytest.mark.parametrize(
    ("row", "book"),
    [
        ("1.20,5,1.15,5", ([(100, 9)], [(110, 9)])),
        ("1.20,5,1.20,5", ([(100, 9)], [(110, 9)])),
        (",,,,1.05", ([(100, 9)], [(110, 9)])),
        ("0,0,0.05,5", ([], [(5, 5)])),
        ("3.02,5,3.11,5", ([(300, 5)], [(315, 5)])),
        ("1.005,,1.015,", ([(100, 10)], [(102, 10)])),
        ("0,0,0,0", ([], [])),
    ],
)
def test_a_flawed_row(play, row, book):
    assert play("1.00,9,1.10,9", row).to(1).engine.depth(CALL, 5) == book


def test_a_halt_takes_no_quotes_and_ends_at_the_latest_row(play):
    run = play("1.00,9,1.10,9", "1.20,9,1.30,9").to(0)
    run.apply(SetHalt("XYZ", True))

    assert run.to(1).engine.depth(CALL, 5) == ([], [])
    run.apply(SetHalt("XYZ", False))
    assert run.wait(1).engine.depth(CALL, 5) == ([(120, 9)], [(130, 9)])


def test_each_day_closes_and_opens_and_rule_201_lasts_for_two(play):
    stock = "XYZ,{0},1,{0},1,{0}".format
    run = play(stock(20), "1.00,9,1.10,9", stock(18), 3, stock(18), 5, "0.80,9,0.90,9").to(1)
    run.send(BUY, 5, 95, time_in_force=TimeInForce.GTC).send(BUY, 7, 95, clordid="DAY")

    assert not run.engine.stock("XYZ").restricted
    assert run.to(59).engine.day.trade_date == DAY
    assert run.to(0, day=3).engine.stock("XYZ").restricted
    assert not run.to(0, day=5).engine.stock("XYZ").restricted
    assert [it.day.trade_date.day for it in run.seen(e.DayChanged) if it.day.is_open] == [
        2,
        3,
        4,
        5,
    ]
    assert [it.quantity for it in run.seen(e.Trade)] == [5]


def test_it_keeps_its_speed_through_a_pause_and_skips_the_night(play):
    run = play(*["1.00,9,1.10,9"] * 4, 3, *["1.00,9,1.10,9"] * 2, speed=60)

    assert run.wait(1.5).playback.played == 2
    run.simulator.pause()
    assert run.wait(10).playback.played == 2
    run.simulator.resume()
    assert run.wait(0.9).playback.played == 3
    assert run.wait(1).playback.played == 5
    assert run.playback.status(False)["state"] == "playing"
    assert run.wait(1).playback.status(False)["state"] == "ended"


def test_the_recipe_over_fix_with_a_class_that_the_settings_lack(tmp_path):
    day = (Path(__file__).parents[2] / "examples" / "day.csv").read_text()
    (path := tmp_path / "day.csv").write_text(day.replace("XYZ", "NEW"))
    call = CALL.replace("XYZ", "NEW")
    with TemporaryVenue(play=path, speed="0", backoffice=True) as venue:

        def operate(name, target=None):
            return insist(venue.database, "tests", name, {"target": target})

        def page(path):
            return httpx.get(venue.http_url + path, timeout=60).text

        assert operate("play_until", "10:00:01").trade_date == "2026-03-02"
        with closing(Wire(venue.port, "BROKER1").ready()) as broker:
            broker.order("A", 1, 10, "2.32", symbol=call)
            assert broker.reports(150) == [("0",)]
            assert "held" not in operate("reload")
            operate("play_until", "10:30:00")
            assert broker.reports(150, 31, 32) == [("F", "2.32", "10")]
        with pytest.raises(VenueError, match="has played to 2026-03-02 10:30:00"):
            operate("play_until", "10:00")
        until(lambda: "2026-03-02 10:30:00</b>" in page("/"), every_s=0.1)
        assert "NEW260320C00055000" in page("/chain?underlying=NEW").replace("%20", "")
        operate("play_until", "16:00:01")
        assert "Rule 201</span> NEW" in page("/")
        venue.reset()
        assert operate("play_until", "09:30:00.250").rows_played == 2
        for rate, said in ("60", "at 60 times"), ("0", "at 0 times"), ("max", "at full speed"):
            assert said in insist(venue.database, "tests", "simulator_rate", {"rate": rate})
        until(lambda: "2026-03-02 16:00:0" in page("/"), every_s=0.1)


@pytest.fixture(scope="module")
def long_day(tmp_path_factory):
    """A few rows, and then more than can be played while an operation is asked for."""
    rows = ["10:00,NEW,49.99,50.01", f"10:01,{NEW},1.00,1.10", f"10:02,{NEW},2.00,2.10"]
    rows += [f"11:00,{NEW},2.00,2.10"] * 40_000
    path = tmp_path_factory.mktemp("play") / "long.csv"
    path.write_text("\n2026-03-02 ".join(["time,symbol,bid,ask", *rows]))
    return path


def ask(venue, query):
    with venue.runner.database.begin() as connection:
        result = connection.execute(text(query))
        return result.all() if result.returns_rows else None


@pytest.mark.parametrize(
    ("operation", "answer"), [("pause_simulator", "was paused at"), ("reset", "was reset")]
)
def test_operations_are_taken_up_during_a_long_play(venue_playing, long_day, operation, answer):  # noqa: F811
    venue = venue_playing(long_day)
    assert NEW in [it.symbol for it in venue.series]
    with ThreadPoolExecutor(1) as pool:
        playing = pool.submit(venue.operate, "play_until", "12:00")
        until(lambda: ask(venue, "SELECT FROM away_markets"))
        with pytest.raises(VenueError, match="already playing to 2026-03-02 12:00"):
            venue.operate("play_until", "12:00")
        venue.operate(operation)
        with pytest.raises(VenueError, match=answer):
            playing.result()


def test_it_keeps_its_place_when_the_database_refuses_a_commit(venue_playing, long_day):  # noqa: F811
    venue = venue_playing(long_day)
    venue.operate("play_until", "10:02")
    ask(venue, "ALTER TABLE orders ADD CHECK (quantity <> 777)")
    with closing(Wire(venue.port, "BROKER1").ready()) as broker:
        broker.order("refused", 1, 777, "1.90", symbol=NEW)
        assert broker.read_to_end() == []
    with closing(Wire(venue.port, "BROKER2").ready()) as broker:
        broker.order("A", 1, 1, "2.10", symbol=NEW)
        assert broker.reports(150, 31) == [("0", None), ("F", "2.10")]
    assert ask(venue, "SELECT bid::float FROM stocks WHERE symbol = 'NEW'") == [(49.99,)]
    with pytest.raises(VenueError, match="has played to 2026-03-02 10:02"):
        venue.operate("play_until", "10:01")


@pytest.mark.rule("17.8")
@pytest.mark.parametrize("routing", [Routing.FIND, Routing.SRCH])
@pytest.mark.parametrize(("side", "limit", "price"), [(BUY, 115, 110), (SELL, 95, 100)])
def test_a_routable_order_gets_each_rows_size_once(play, side, limit, price, routing):
    run = play(*["1.00,20,1.10,20"] * 2).to(0).send(side, 70, limit, routing=routing)

    assert run.wait(5).fills() == {price: 20}
    assert run.to(1).wait(5).fills() == {price: 40}
    assert run.seen(e.OrderRouted) == []
    assert run.engine.away_bbo(CALL) == (100, 110)


def test_a_routable_market_order_over_fix_ends_with_the_rows_size(venue_playing, long_day):  # noqa: F811
    venue = venue_playing(long_day)
    venue.operate("play_until", "10:01")
    with closing(Wire(venue.port, "BROKER1").ready()) as broker:
        broker.send("D", f"11=A|55={NEW}|54=1|38=25|40=1|847=FIND")
        while (report := broker.expect("8"))[151] != "0":
            pass
    assert (report[150], report[14]) == ("4", "10")
