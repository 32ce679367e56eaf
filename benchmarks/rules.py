"""What stop orders and the opening cost over FIX: `python -m benchmarks.rules`."""

import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks import engine, scale, trading, workloads
from benchmarks.driver import Message
from benchmarks.rig import rig, take
from benchmarks.turns import compare_floods, heading
from venue.engine import Engine
from venue.model.commands import OpenMarket, PreOpen, Timer
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Side
from venue.nos import SimulatedNos

WAITING = 100_000
ROUNDS = 15


def stops_and_dated_orders():
    """Both venues have as many orders resting, so that only their kind differs."""
    with (
        rig(trading.SERIES) as first,
        rig(trading.SERIES) as second,
        first.driver() as one,
        second.driver() as other,
    ):
        one.flood(take(workloads.resting(first.symbols), WAITING))
        other.flood(take(workloads.stops_and_dated(second.symbols), WAITING))
        heading(f"plain orders, with {WAITING:,} resting", "GTC", "stop, dated")
        sides = (first, one), (second, other)
        compare_floods(ROUNDS, *((it, driver, workloads.plain(it.symbols)) for it, driver in sides))


def opening():
    """Every series has a bid and an offer that cross. The baseline is their entry."""
    with (
        rig(scale.SERIES, settings='opening = "auction"') as venue,
        venue.driver() as broker,
        venue.driver("BROKER2") as bystander,
        venue.driver("FEED") as feed,
        ThreadPoolExecutor(1) as pool,
    ):
        feed.sync(Message("h", "336=1|340=4|"))
        orders = 2 * len(venue.symbols)
        entry_s = orders / broker.flood(workloads.crossing(venue.symbols))
        started, waits_s = time.perf_counter(), []
        filled = pool.submit(broker.wait_for, orders)
        feed.sync(Message("h", "336=1|340=2|"))
        waits_s.append(time.perf_counter() - started)
        while not filled.done():
            asked = time.perf_counter()
            bystander.sync()
            waits_s.append(time.perf_counter() - asked)
        opening_s = filled.result() - started
    print(f"\n{len(venue.symbols):,} series with {orders:,} orders open in {opening_s:.1f} s")
    print(f"That is {opening_s / entry_s:.2f} times the {entry_s:.1f} s that their entry took")
    print(f"The slowest of {len(waits_s)} TestRequests meanwhile took {max(waits_s) * 1000:.0f} ms")


def opening_in_the_engine():
    """The same books, with no reports to write and nothing to store."""
    classes, members = {"XYZ": OptionClass("XYZ", "penny-all")}, {"B": Member("B")}
    market = Market(classes, tuple(engine.SERIES), members, opening="auction")
    alone = Engine(market, SimulatedNos())
    alone.apply(PreOpen(engine.TODAY), 0)
    for symbol in engine.SYMBOLS:
        alone.apply(engine.order(symbol, Side.BUY, 1, 102, Capacity.CUSTOMER), 0)
        alone.apply(engine.order(symbol, Side.SELL, 1, 100, Capacity.CUSTOMER), 0)
    engine.collect_as_the_venue_does()
    started = time.process_time()
    alone.apply(OpenMarket(), 0)
    while alone.next_timer_ns is not None:
        alone.apply(Timer(), 0)
    elapsed_s = time.process_time() - started
    assert alone.counters.trade_id == len(engine.SYMBOLS)
    print(f"The engine alone opens them in {elapsed_s:.1f} s")


if __name__ == "__main__":
    stops_and_dated_orders()
    opening()
    opening_in_the_engine()
