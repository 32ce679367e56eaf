"""The simulator against the real engine, on a made-up clock."""

import pickle
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from venue.config import load_settings
from venue.engine import Engine
from venue.folders import sandbox_directory
from venue.model import events as e
from venue.model.commands import (
    AwayMarket,
    CloseMarket,
    Interrupt,
    NewPixl,
    OpenMarket,
    PreOpen,
    Replace,
    SetHalt,
    StockUpdate,
    Timer,
)
from venue.model.instruments import Series
from venue.model.market import OptionClass
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side
from venue.model.prices import Bbo
from venue.model.state import AuctionKind
from venue.nos import SimulatedNos
from venue.sim import Simulator, with_simulated_members

SECOND = 1_000_000_000
TODAY = date(2027, 1, 4)
START_NS = 1_799_078_400 * SECOND  # 11:00 in New York on that day
CALL_50, CALL_55 = "XYZ   270319C00050000", "XYZ   270319C00055000"
SPREAD = (Leg(CALL_50, Side.BUY, 1), Leg(CALL_55, Side.SELL, 1))
BUY_WRITE = (Leg("XYZ", Side.BUY, 100), Leg(CALL_50, Side.SELL, 1))
SHORT_STOCK = (Leg("XYZ", Side.SELL, 100, Marking.SHORT), Leg(CALL_50, Side.BUY, 1))
REFUSALS = (e.Rejected, e.ChangeRejected, e.QuoteRejected, e.Refused)
SANDBOX = load_settings(sandbox_directory(), TODAY).market


class Run:
    def __init__(self, market=SANDBOX, seed=1):
        self.market, self.seed = with_simulated_members(market), seed
        self.engine = Engine(self.market, SimulatedNos())
        self.simulator = Simulator(self.market, seed)
        self.now_ns = START_NS
        self.commands, self.events = [], []
        self.apply(OpenMarket(TODAY))
        self.wait(0)

    def apply(self, command):
        events = self.engine.apply(command, self.now_ns)
        self.simulator.observe(command, events, self.now_ns)
        self.commands.append(command)
        self.events += events

    def wait(self, seconds):
        until_ns = self.now_ns + int(seconds * SECOND)
        while True:
            timer_ns = self.engine.next_timer_ns or until_ns + 1
            next_ns = max(self.now_ns, min(timer_ns, self.simulator.next_ns))
            self.now_ns = min(next_ns, until_ns)
            if next_ns > until_ns:
                return self
            if timer_ns <= self.now_ns:
                self.apply(Timer())
            for command in self.simulator.due(self.now_ns, self.engine):
                self.apply(command)

    def restart(self):
        self.apply(Interrupt())
        self.engine = Engine(self.market, SimulatedNos(), self.engine.state())
        self.simulator = Simulator(self.market, self.seed)
        self.apply(Interrupt())

    def forget(self):
        self.commands, self.events = [], []
        return self

    def seen(self, kinds):
        return [event for event in self.events if isinstance(event, kinds)]

    def unquoted(self):
        return {s for s in self.engine.listed() if not all(self.engine.depth(s, 1))}

    def net_market(self, legs):
        bid = offer = 0
        for leg in legs or (Leg(CALL_50, Side.BUY, 1),):
            stock = [price // 100 for price in self.engine.stock("XYZ").nbbo_e4]
            low, high = stock if leg.symbol == "XYZ" else self.engine.nbbo(leg.symbol)
            bid, offer = (
                (bid + low, offer + high) if leg.side == "buy" else (bid - high, offer - low)
            )
        return bid, offer

    def fills(self):
        """BROKER1's customer's fills, as contracts by price."""
        fills = Counter()
        for fill in self.seen(e.Filled):
            if fill.order.terms.clordid == "A":
                fills[fill.price_cents] += fill.quantity
        return fills


def order(legs, side, price, clordid="A", capacity=Capacity.CUSTOMER):
    marking = Marking.LONG if legs == BUY_WRITE and side is Side.SELL else None
    terms = NewOrder("BROKER1", "BROKER1", clordid, "XYZ" if legs else CALL_50, side, 60, price)
    return replace(terms, capacity=capacity, legs=legs, reversal_marking=marking)


def pixl(legs, side, stop):
    return NewPixl(order(legs, side, stop), order(legs, side.opposite, stop, "I", Capacity.FIRM))


def test_every_series_is_quoted_before_any_time_passes():
    run = Run()

    assert len(run.engine.listed()) == 132
    assert run.unquoted() == set()
    assert run.seen((*REFUSALS, e.Trade)) == []


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("legs", [(), SPREAD, BUY_WRITE, SHORT_STOCK])
@pytest.mark.parametrize("seed", range(3))
def test_a_lone_brokers_pixl_is_improved_in_full(legs, side, seed):
    run = Run(seed=seed).wait(seed * 7)
    bid, offer = run.net_market(legs)
    stop = offer - 1 if side is Side.BUY else bid + 1

    run.apply(pixl(legs, side, stop))

    fills = run.wait(1).fills()
    assert fills.total() == 60
    assert all(price < stop if side is Side.BUY else price > stop for price in fills)


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("legs", [SPREAD, BUY_WRITE, SHORT_STOCK])
@pytest.mark.parametrize("at_market", [False, True])
def test_a_lone_brokers_cola_is_improved_in_full(legs, side, at_market):
    run = Run()
    bid, offer = run.net_market(legs)

    run.apply(order(legs, side, None if at_market else offer if side is Side.BUY else bid))

    fills = run.wait(1).fills()
    assert fills.total() == 60
    assert all(bid < price < offer for price in fills)


def test_a_stop_one_cent_above_the_bid_is_still_improved():
    run = Run()
    bid, _ = run.net_market(())

    run.apply(pixl((), Side.BUY, bid + 1))

    assert run.wait(1).fills() == {bid: 60}
    assert run.seen(REFUSALS) == []


def test_a_better_stop_is_answered_again():
    run = Run()
    _, offer = run.net_market(())
    auction = pixl((), Side.BUY, offer - 1)
    run.apply(auction)

    run.wait(0.5).apply(
        Replace("I", replace(auction.initiating, clordid="J", price_cents=offer - 6))
    )

    fills = run.wait(1).fills()
    assert (fills.total(), max(fills)) == (60, offer - 7)


def test_every_kind_of_auction_shows_within_seconds():
    assert {start.kind for start in Run().wait(4).seen(e.AuctionStarted)} == set(AuctionKind)


def test_ten_minutes_are_modest_clean_and_clear_of_the_front_months():
    run = Run().forget().wait(600)

    assert 600 * 5 < len(run.commands) < 600 * 20
    assert run.seen(REFUSALS) == []
    assert {trade.kind for trade in run.seen(e.Trade)} >= {
        "book",
        "pixl",
        "cross",
        "legging",
        "cola",
    }
    assert {trade.symbol[6:12] for trade in run.seen(e.Trade)} == {"270617", ""}
    assert not run.engine.stock("XYZ").restricted


def test_with_an_opening_auction_it_opens_with_trades_and_routes():
    run = Run(replace(SANDBOX, opening="auction"))
    run.apply(PreOpen())
    run.forget().wait(20)
    assert run.seen(e.Trade) == []

    run.apply(OpenMarket())
    assert {trade.kind for trade in run.seen(e.Trade)} == {"opening"}

    run.wait(300)
    assert len(run.seen(e.AwayTrade)) > 5
    assert run.seen(REFUSALS) == []


def test_the_rate_does_not_grow_with_the_listing():
    classes = {
        f"S{n}": OptionClass(f"S{n}", strikes_e3=tuple(range(1000, 200_000, 20_000)))
        for n in range(40)
    }
    run = Run(replace(SANDBOX, classes=classes, series=())).wait(0.1)
    assert len(run.engine.listed()) == 4800
    assert run.unquoted() == set()

    assert len(run.forget().wait(30).commands) < 30 * 20
    assert run.seen(REFUSALS) == []


def test_it_keeps_no_growing_state():
    def size_after(seconds):
        simulator = run.forget().wait(seconds).simulator
        parts = (*vars(simulator).values(), *vars(simulator._flow).values())
        return sum(len(part) for part in parts if hasattr(part, "__len__"))

    run = Run()
    assert size_after(60) + 10 > size_after(600)


def test_a_seed_decides_everything():
    first, again, other = (pickle.dumps(Run(seed=seed).wait(20).commands) for seed in (1, 1, 2))

    assert first == again != other


def test_the_only_series_is_left_to_the_newcomer():
    xyz = replace(SANDBOX.classes["XYZ"], strikes_e3=())
    series = (Series("XYZ", date(2027, 3, 19), True, 50_000),)
    market = replace(SANDBOX, classes={"XYZ": xyz}, series=series)
    assert Run(market).wait(20).seen(e.AuctionStarted)

    run = Run(market).wait(10)
    run.apply(order((), Side.BUY, 5))

    assert run.wait(120).seen(e.AuctionStarted) == []


def test_a_class_is_left_to_a_real_feed_until_it_falls_silent():
    run = Run().wait(30)
    far_put = "XYZ   270617P00050000"
    xyz = {symbol for symbol in run.engine.listed() if symbol.startswith("XYZ")}

    run.apply(StockUpdate("XYZ", Bbo(449_000, 449_200), (449_100,)))
    run.apply(AwayMarket(far_put, Bbo(97, 103)))
    run.wait(2).forget().wait(200)

    assert {s: run.engine.nbbo(s) for s in xyz} == dict.fromkeys(xyz, Bbo()) | {far_put: (97, 103)}
    assert {trade.symbol[:3] for trade in run.seen(e.Trade)} == {"ABC", "QRS"}
    assert run.wait(99).unquoted() == set()
    assert abs(run.engine.stock("XYZ").last_e4 - 449_100) <= 1_400


@pytest.mark.parametrize(
    ("stop", "start"),
    [
        (SetHalt("XYZ", True), SetHalt("XYZ", False)),
        (SetHalt("XYZ   270617P00050000", True), SetHalt("XYZ   270617P00050000", False)),
        (CloseMarket(), OpenMarket()),
        (CloseMarket(), OpenMarket(date(2027, 1, 19))),
    ],
)
def test_it_waits_out_a_halt_or_a_close_and_then_quotes_at_once(stop, start):
    run = Run().wait(5.05)
    run.apply(stop)
    assert run.wait(60).unquoted()

    run.apply(start)

    assert run.wait(0).unquoted() == set()
    assert run.wait(30).seen(REFUSALS) == []


def test_a_restart_with_the_same_seed_repeats_no_clordid():
    run = Run().wait(30)
    run.restart()

    assert run.wait(0).unquoted() == set()
    clordids = [event.order.terms.clordid for event in run.wait(30).seen(e.Accepted)]
    assert len(set(clordids)) == len(clordids) > 100
    assert run.seen(REFUSALS) == []
