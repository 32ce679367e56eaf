"""Work and memory do not grow with what a command leaves untouched, or with the days gone by."""

import gc
import sys
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from benchmarks import crowds
from tests.engine.pit import BUY_WRITE, NOW_NS, SECOND, SPREAD, A, B, Pit, legs, market
from venue.model.commands import Timer
from venue.model.instruments import Series
from venue.model.orders import Side


def lines_run(engine, command, now_ns=NOW_NS):
    """A measure of work that the machine's load does not disturb."""
    lines = Counter()

    def trace(frame, event, arg):
        lines[event] += 1
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        engine.apply(command, now_ns)
    finally:
        sys.settrace(before)
    return lines["line"]


def a_queue_with_one_large_order(pit, resting):
    for _ in range(resting):
        pit.buy(10, "1.10", "BD")
    pit.buy(100 * resting, "1.10", "BD")
    return Side.SELL, 5, "1.10"


def all_or_none_orders_too_large_to_fill(pit, resting):
    for _ in range(resting):
        pit.buy(1000, "1.20", "BD", all_or_none=True)
    return Side.SELL, 1, "1.15"


def complex_all_or_none_orders_too_large_to_fill(pit, resting):
    for _ in range(resting):
        pit.bid(1000, "0.70", "BD", all_or_none=True)
    return Side.SELL, 1, "1.20"


def complex_orders_out_of_reach(pit, resting):
    for n in range(resting):
        pit.bid(1, f"-{n}", "BD")
    return Side.SELL, 1, "1.15"


@pytest.mark.parametrize(
    "crowd",
    [
        a_queue_with_one_large_order,
        all_or_none_orders_too_large_to_fill,
        complex_all_or_none_orders_too_large_to_fill,
        complex_orders_out_of_reach,
    ],
)
def test_an_order_costs_no_more_among_many_that_it_does_not_trade_with(crowd):
    def work(resting):
        pit = Pit()
        pit.quote_spread()
        terms = crowd(pit, resting)
        return min(lines_run(pit.engine, pit.terms(*terms, "CUST", A)) for _ in range(3))

    assert work(1000) == work(50) > 0


@pytest.mark.parametrize("name", crowds.CROWDS)
def test_ten_times_the_resting_interest_costs_at_most_ten_times_as_much(name):
    crowd = crowds.CROWDS[name]

    def work(size):
        engine, commands = crowds.gathered(crowd, size)
        return [lines_run(engine, next(commands)) for _ in range(4)][-1]

    few, many = work(20), work(200)

    assert 0 < many <= (10 if crowd.is_reached else 1) * few


def test_a_colas_end_does_not_compare_every_order_with_every_one_that_is_too_large():
    def work(joined):
        pit = Pit()
        pit.quote_spread()
        pit.buy(1, "0.60", on=SPREAD)
        pit.sell(1, "0.55", on=SPREAD)
        for _ in range(joined):
            pit.buy(2, "0.60", "BD", on=SPREAD)
            pit.sell(9_999, "0.55", "BD1", on=SPREAD, all_or_none=True)
        return lines_run(pit.engine, Timer(), NOW_NS + SECOND)

    assert work(100) <= 10 * work(10)


@pytest.mark.rule("5.22")
def test_a_strategy_rests_at_no_more_than_sixteen_multiples_besides_its_lowest_terms(stocks):
    def buy(multiple):
        return stocks.bid(1, "1.00", on=legs(("XYZ", 100 * multiple), (A, -multiple)))

    first, *_ = [buy(multiple) for multiple in range(2, 18)]
    refused = buy(18)

    assert refused.code == "NONCONFORMING_RATIO" and "100:1, and 18 times" in refused.text
    assert (buy(1).code, buy(17).code) == (None, None)
    first.cancel()
    assert buy(18).code is None


def items_held(engine):
    """How many references the engine holds, through its own objects and plain containers."""
    seen, unread, count = {id(engine)}, [engine], 0
    while unread:
        held = unread.pop()
        referents = gc.get_referents(held)
        count += len(held) if isinstance(held, dict | set | list) else 1
        for each in referents:
            is_data = isinstance(each, dict | set | list | tuple)
            if id(each) not in seen and (is_data or type(each).__module__.startswith("venue.")):
                seen.add(id(each))
                unread.append(each)
    return count


def trade_for_a_day(pit, day, series):
    pit.quote_spread()
    pit.stock("50.00", "50.10")
    for n in range(20):
        pit.sell(5, "1.10", "BD1").replace(4)
        pit.buy(4, "1.10")
        pit.buy(1, "0.90").cancel()
        pit.buy(1, "0.80")
        other = series[20 * day + n].symbol
        pit.bid(1, "0.10", on=legs((A, 1), (other, -1)))
        assert pit.bid(0, "0.10", on=legs((B, 1), (other, 1))).code == "INVALID_QUANTITY"
    for on, stop in ((A, "1.10"), (SPREAD, "0.55"), (BUY_WRITE, "49.00")):
        auction = pit.pixl(10, stop, on=on)
        auction.respond("MM1", 5, stop)
        assert len(auction.finish()) == 2
    assert pit.buy(1, "0.70", on=SPREAD).finish() == [("legs", 1, "0.70")]
    pit.next_day()
    pit.engine.take_changed()


def test_nothing_is_kept_of_the_days_gone_by():
    series = [Series("XYZ", date(2027, 3, 19), True, 100_000 + 500 * n) for n in range(80)]
    pit = Pit(settings=replace(market(), series=(*market().series, *series)))
    for each in series:
        pit.buy(1, "0.01", on=each.symbol).cancel()
    held = []

    for day in range(4):
        trade_for_a_day(pit, day, series)
        held.append(items_held(pit.engine))

    assert held == [held[0]] * 4
