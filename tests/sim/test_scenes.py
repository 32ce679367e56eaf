"""What an operator can ask of the simulated market."""

from decimal import Decimal

import pytest

from tests.sim.test_simulator import REFUSALS, Run, pixl
from venue.model import events as e
from venue.model.commands import SetHalt, StockUpdate
from venue.model.orders import Side
from venue.model.prices import Bbo
from venue.sim import Scene


def prices_e4(run, symbol):
    return [it.stock.last_e4 for it in run.seen(e.StockChanged) if it.stock.symbol == symbol]


def test_paused_it_sends_nothing_and_leaves_its_quotes():
    run = Run().wait(20)
    run.simulator.pause()
    stop = run.net_market(())[1] - 1
    run.forget().apply(pixl((), Side.BUY, stop))

    assert run.wait(30).fills() == {stop: 60}
    assert {type(command).__name__ for command in run.commands} == {"NewPixl", "Timer"}
    run.simulator.resume()
    assert run.forget().wait(5).seen(e.Trade)
    assert run.seen(REFUSALS) == []


@pytest.mark.parametrize("rate", ["0.2", "5", "20"])
def test_the_rate_scales_its_activity(rate):
    def orders(run, seconds):
        return len(run.wait(15).forget().wait(seconds).seen(e.Accepted))

    run = Run()
    run.simulator.set_rate(Decimal(rate))

    assert 0.6 < orders(run, 60 / float(rate)) / orders(Run(), 60) < 1.5
    assert run.seen(REFUSALS) == []


def test_a_fast_market_moves_further_than_a_calm_one_and_trips_nothing():
    run = Run()
    run.simulator.play(Scene.FAST)

    prices = prices_e4(run.wait(20), "XYZ")
    assert 3_000 < max(prices) - min(prices) <= 30_000
    assert not run.engine.stock("XYZ").restricted
    assert run.seen(REFUSALS) == []


def test_a_sell_off_trips_rule_201_and_stops_there():
    run = Run().wait(3)
    call = "XYZ   270319C00045000"
    before = run.engine.nbbo(call)
    run.simulator.play(Scene.SELL_OFF, ["XYZ"])

    assert run.wait(8).engine.stock("XYZ").restricted
    assert 440_000 < min(prices_e4(run.wait(60), "XYZ")) <= 450_000
    assert run.engine.nbbo(call).offer < before.bid - 300
    assert not run.engine.stock("ABC").restricted
    assert not run.simulator.play(Scene.SELL_OFF, ["XYZ"])
    assert run.seen(REFUSALS) == []


def test_halts_come_and_go_and_none_outlasts_the_scene():
    run = Run().wait(1)
    run.simulator.play(Scene.HALTS)
    run.wait(32)
    assert [it.halted for it in run.seen(e.HaltChanged)] == [True, False, True, False, True]

    run.simulator.play(Scene.CALM)

    assert run.wait(0).engine.halted() == set()
    assert run.forget().wait(60).seen((e.HaltChanged, *REFUSALS)) == []


def test_a_halt_that_a_feed_confirms_is_not_the_scenes_to_end():
    run = Run().wait(1)
    run.simulator.play(Scene.HALTS, ["XYZ"])
    assert run.wait(1).engine.halted() == {"XYZ"}

    run.apply(SetHalt("XYZ", True))

    assert run.forget().wait(20).seen(e.HaltChanged) == []


def test_it_stays_for_word_of_rule_201_and_takes_a_class_back_when_told():
    run = Run()
    run.apply(StockUpdate("XYZ", restricted=True))
    assert run.wait(0.1).unquoted() == set()
    run.apply(StockUpdate("XYZ", Bbo(479_900, 480_100), (480_000,)))
    assert run.wait(1).unquoted()

    run.simulator.resume()

    assert run.wait(0).unquoted() == set()
    assert run.engine.stock("XYZ").last_e4 == 480_000
