"""The pure engine's speed, and that it does not depend on what a command leaves untouched.

Each workload runs in a market of 1,000 resting orders, 100 series and 50 strategies, and again with
100,000 resting orders, 50,000 series and 5,000 strategies. A third of the resting orders queue in
the very series that is traded, which has an away market. The figure to watch is the ratio of the
two. Times are CPU time, and each is the best of its repeats.
"""

import gc
from collections.abc import Callable, Iterator
from datetime import date
from itertools import count
from time import process_time

from venue.engine import Engine
from venue.model.commands import AwayMarket, Cancel, Command, NewPixl, OpenMarket, Quote, Timer
from venue.model.events import Event, Rejected, Trade
from venue.model.instruments import Series
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, NewOrder, Side
from venue.model.prices import Bbo
from venue.nos import SimulatedNos
from venue.runtime.processes.process import GC_THRESHOLDS

#: Resting orders, series and strategies.
SMALL, LARGE = (1_000, 100, 50), (100_000, 50_000, 5_000)
REPEATS = 9
TODAY = date(2027, 1, 4)
SERIES = [Series("XYZ", date(2027, 3, 19), True, 1_000 + 10 * n) for n in range(LARGE[1])]
SYMBOLS = [series.symbol for series in SERIES]
TRADED = SYMBOLS[0]
_names = map(str, count())


def order(symbol: str, side: Side, size: int, price_cents: int, capacity: Capacity) -> NewOrder:
    return NewOrder("B", "B", next(_names), symbol, side, size, price_cents, capacity)


def spread(first: int, side: Side, price_cents: int) -> NewOrder:
    terms = order("XYZ", side, 1, price_cents, Capacity.CUSTOMER)
    terms.legs = Leg(SYMBOLS[first], Side.BUY, 1), Leg(SYMBOLS[first + 1], Side.SELL, 1)
    terms.do_not_auction = True
    return terms


def build(resting: int, series: int, strategies: int) -> Engine:
    members = {"B": Member("B", market_maker=frozenset({"XYZ"}))}
    classes = {"XYZ": OptionClass("XYZ", "penny-all")}
    engine = Engine(Market(classes, tuple(SERIES[:series]), members), SimulatedNos())
    engine.apply(OpenMarket(TODAY), 0)
    engine.apply(AwayMarket(TRADED, Bbo(45, 400)), 0)
    for n in range(resting // 3):
        engine.apply(order(TRADED, Side.BUY, 900_000, 50 - n % 2 * (n % 40), Capacity.FIRM), 0)
        engine.apply(order(SYMBOLS[2 + n % (series - 2)], Side.SELL, 5, 200, Capacity.FIRM), 0)
        engine.apply(spread(2 + n % strategies, Side.BUY, -300 - n % 7), 0)
    engine.apply(order(SYMBOLS[1], Side.BUY, 900_000, 40, Capacity.FIRM), 0)
    return engine


def simple_orders() -> Iterator[Command]:
    for n in range(20_000):
        yield order(TRADED, Side.SELL, 10, 100 + n % 3, Capacity.CUSTOMER)
        yield order(TRADED, Side.BUY, 10, 102, Capacity.CUSTOMER)


def into_the_long_queue() -> Iterator[Command]:
    return (order(TRADED, Side.SELL, 1, 50, Capacity.CUSTOMER) for _ in range(10_000))


def orders_and_cancels() -> Iterator[Command]:
    for _ in range(10_000):
        yield (terms := order(TRADED, Side.BUY, 10, 50, Capacity.FIRM))
        yield Cancel("B", "B", next(_names), terms.clordid)


def quotes() -> Iterator[Command]:
    return (Quote("B", "B", "q", TRADED, 60 + n % 5, 10, 300 + n % 5, 10) for n in range(10_000))


def legging() -> Iterator[Command]:
    for _ in range(1_000):
        yield spread(0, Side.BUY, 60)
        yield order(TRADED, Side.SELL, 1, 100, Capacity.CUSTOMER)


def pixl_auctions() -> Iterator[Command]:
    for _ in range(1_000):
        agency = order(TRADED, Side.BUY, 10, 100, Capacity.CUSTOMER)
        yield NewPixl(agency, order(TRADED, Side.SELL, 10, 100, Capacity.FIRM))
        yield Timer()


#: Each workload, and how many trades it must make.
WORKLOADS: dict[str, tuple[Callable[[], Iterator[Command]], int]] = {
    "simple orders, half trading": (simple_orders, 20_000),
    "one lot into a pro-rata queue": (into_the_long_queue, 10_000),
    "orders and their cancels": (orders_and_cancels, 0),
    "two-sided quotes": (quotes, 0),
    "complex orders that leg later": (legging, 2_000),
    "PIXL auctions and their timers": (pixl_auctions, 1_000),
}
_clock_ns = count(0, 10**9)


def commands_a_second(engine: Engine, commands: list[Command], trades: int) -> float:
    """Also checks that the engine did the work that was timed."""
    apply, before = engine.apply, engine.counters.trade_id
    started = process_time()
    for command, now_ns in zip(commands, _clock_ns, strict=False):
        events: list[Event] = apply(command, now_ns)
    elapsed = process_time() - started
    assert engine.counters.trade_id - before >= trades
    assert not isinstance(events[0], Rejected)
    assert any(isinstance(event, Trade) for event in events) == bool(trades)
    return len(commands) / elapsed


def measure(engine: Engine, name: str) -> float:
    workload, trades = WORKLOADS[name]
    return commands_a_second(engine, list(workload()), trades)


def collect_as_the_venue_does() -> None:
    """What lives long is kept out of the collector's rounds."""
    gc.freeze()
    gc.set_threshold(*GC_THRESHOLDS)


def main() -> None:
    engines = build(*SMALL), build(*LARGE)
    collect_as_the_venue_does()
    print(
        f"{'commands a second, with resting orders':<40}{SMALL[0]:>10,}{LARGE[0]:>10,}  cost ratio"
    )
    for name in WORKLOADS:
        runs = [[measure(engine, name) for engine in engines] for _ in range(REPEATS)]
        small, large = map(max, zip(*runs, strict=True))
        print(f"{name:<40}{small:>10,.0f}{large:>10,.0f}{small / large:>12.2f}")


if __name__ == "__main__":
    main()
