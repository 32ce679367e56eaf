"""What one command costs among much that rests: `python -m benchmarks.crowds`.

Each crowd is gathered at two sizes, ten times apart. A command that can reach it may cost ten times
as much, and one that cannot should cost the same. `tests/engine/test_scale.py` counts their work.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import count, cycle
from time import process_time
from typing import NamedTuple

from benchmarks.engine import SERIES, SYMBOLS, TODAY, TRADED, order
from venue.engine import Engine
from venue.model.commands import AwayMarket, Command, OpenMarket, Quote, StockUpdate
from venue.model.events import Trade
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, NewOrder, Routing, Side
from venue.model.prices import Bbo
from venue.nos import SimulatedNos

BUY, SELL = Side.BUY, Side.SELL
SIZES = 400, 4_000


class Crowd(NamedTuple):
    #: The commands that gather so many, and those that are then timed.
    gather: Callable[[int], Iterable[Command]]
    timed: Callable[[], Iterator[Command]]
    is_reached: bool


def limit(side, size, price_cents, symbol=TRADED, **terms) -> NewOrder:
    made = order(symbol, side, size, price_cents, Capacity.FIRM)
    for name, value in terms.items():
        setattr(made, name, value)
    return made


def strategy(side, size, price_cents, *legs, **terms) -> NewOrder:
    return limit(side, size, price_cents, "XYZ", legs=legs, do_not_auction=True, **terms)


def spread(side, size, price_cents, other=1, **terms) -> NewOrder:
    legs = Leg(TRADED, BUY, 1), Leg(SYMBOLS[other], SELL, 1)
    return strategy(side, size, price_cents, *legs, **terms)


def buy_write(multiple) -> NewOrder:
    legs = Leg("XYZ", BUY, 100 * multiple), Leg(TRADED, SELL, multiple)
    return strategy(BUY, 1, 4_890 * multiple, *legs)


def multiples(size):
    yield StockUpdate("XYZ", Bbo(500_000, 501_000))
    yield Quote("B", "B", "q", TRADED, 100, 10, 110, 10)
    yield from map(buy_write, range(1, size + 1))


def all_or_none(make):
    """Every bid reaches every offer, and no odd size is a sum of even ones."""

    def gather(size):
        for n in range(size // 2):
            yield make(BUY, 3_001 + 2 * n, 20_000 + n, all_or_none=True)
            yield make(SELL, 2_000, 10_000 + n, all_or_none=True)

    return gather


def held_orders(size):
    yield AwayMarket(TRADED, Bbo(50, 100))
    yield from (limit(BUY, 1, 200 + n, routing=Routing.DNR) for n in range(size))


def strategies_on_one_leg(size):
    yield Quote("B", "B", "q", TRADED, 100, 10, 110, 10)
    yield from (spread(BUY, 1, -500, other) for other in range(1, size + 1))


def again(make, *terms, **named):
    return lambda: (make(*terms, **named) for _ in count())


def away_ticks(*markets):
    return lambda: (AwayMarket(TRADED, Bbo(*market)) for market in cycle(markets))


def better_bids():
    return (limit(BUY, 1, price_cents) for price_cents in cycle(range(101, 110)))


CROWDS = {
    "buy-writes at many multiples, and one more": Crowd(multiples, again(buy_write, 1), False),
    "all-or-none orders, and a bid below them": Crowd(
        all_or_none(limit), again(limit, BUY, 1, 5), False
    ),
    "all-or-none orders, and one more": Crowd(
        all_or_none(limit), again(limit, BUY, 2_001, 30_000, all_or_none=True), True
    ),
    "all-or-none spreads, and a bid below them": Crowd(
        all_or_none(spread), again(spread, BUY, 1, 5), False
    ),
    "all-or-none spreads, and an order in a leg": Crowd(
        all_or_none(spread), again(limit, BUY, 1, 5), True
    ),
    "held orders, and their away market ticks": Crowd(
        held_orders, away_ticks((50, 99), (50, 101)), True
    ),
    "held orders, and its other side ticks": Crowd(
        held_orders, away_ticks((49, 100), (51, 100)), False
    ),
    "strategies on a leg, and a bid behind its best": Crowd(
        strategies_on_one_leg, again(limit, BUY, 1, 90), False
    ),
    "strategies on a leg, and a better bid": Crowd(strategies_on_one_leg, better_bids, True),
}


def gathered(crowd: Crowd, size: int) -> tuple[Engine, Iterator[Command]]:
    members = {"B": Member("B", True, "AGU", frozenset({"XYZ"}))}
    classes = {"XYZ": OptionClass("XYZ", "penny-all")}
    engine = Engine(Market(classes, tuple(SERIES[: size + 1]), members), SimulatedNos())
    for command in (OpenMarket(TODAY), *crowd.gather(size)):
        assert not any(isinstance(event, Trade) for event in engine.apply(command, 0))
    assert len(list(engine.live_orders("B"))) >= min(size, 16)
    return engine, crowd.timed()


def cost_ms(crowd: Crowd, size: int) -> float:
    engine, commands = gathered(crowd, size)
    timed = [next(commands) for _ in range(8)]
    started = process_time()
    for command in timed:
        engine.apply(command, 0)
    return (process_time() - started) * 1000 / len(timed)


def main() -> None:
    print(f"{'ms a command, among':<50}{SIZES[0]:>9,}{SIZES[1]:>9,}  ratio")
    for name, crowd in CROWDS.items():
        few, many = (cost_ms(crowd, size) for size in SIZES)
        print(f"{name:<50}{few:>9.3f}{many:>9.3f}{many / few:>7.1f}", flush=True)


if __name__ == "__main__":
    main()
