"""Orders that are good till a date or a time."""

from datetime import timedelta

import pytest

from tests.engine.pit import BUY_WRITE, EXPIRY, GTC, GTD, IOC, NOW_NS, SECOND, SPREAD, TODAY
from venue.model import commands
from venue.model import events as ev

DAY = timedelta(days=1)
EXPIRED = ("expired", "EXPIRED", 0)


def till(days=None, ns=None):
    if ns is None:
        return {"time_in_force": GTD, "expire_date": TODAY + days * DAY}
    return {"time_in_force": GTD, "expire_ns": NOW_NS + ns}


def end_of(order):
    return order.ending and (order.ending.status, order.code, order.ending.leaves)


@pytest.mark.rule("10.8")
def test_an_order_expires_at_the_close_of_its_date(spreads):
    day = spreads.buy(1, "0.90")
    today = [spreads.buy(1, "0.90", **till(0)), spreads.bid(1, "0.45", **till(0))]
    tomorrow = [spreads.buy(1, "0.90", **till(1)), spreads.bid(1, "0.45", **till(1))]

    spreads.next_day()
    assert end_of(day) == ("cancelled", "EXPIRED", 0)
    assert [end_of(order) for order in today + tomorrow] == [EXPIRED, EXPIRED, None, None]
    spreads.apply(commands.CloseMarket())
    assert [end_of(order) for order in tomorrow] == [EXPIRED, EXPIRED]


@pytest.mark.rule("10.8")
@pytest.mark.parametrize("closes", [True, False], ids=["after a close", "at midnight"])
def test_a_date_with_no_close_of_its_own_expires_as_a_later_day_starts(pit, closes):
    passed, later = pit.buy(1, "1.00", **till(1)), pit.buy(1, "1.00", **till(2))

    if closes:
        pit.apply(commands.CloseMarket())
    pit.apply(commands.OpenMarket(TODAY + 2 * DAY))

    assert (end_of(passed), end_of(later)) == (EXPIRED, None)


@pytest.mark.rule("10.9")
def test_an_order_expires_at_its_time_and_no_sooner(spreads):
    orders = [spreads.buy(5, "1.05", **till(ns=SECOND)), spreads.bid(5, "0.45", **till(ns=SECOND))]
    spreads.sell(2, "1.05", "BD1")

    assert spreads.engine.next_timer_ns == NOW_NS + SECOND
    spreads.wait(SECOND - 1)
    assert [order.leaves for order in orders] == [3, 5]
    spreads.wait(1)
    assert [end_of(order) for order in orders] == [EXPIRED, EXPIRED]
    assert (orders[0].ending.filled, orders[0].cancel()) == (2, "TOO_LATE")
    assert (spreads.depth()[0], spreads.engine.next_timer_ns) == ([("1.00", 100)], None)


@pytest.mark.rule("10.9")
@pytest.mark.parametrize(
    "state", [commands.CloseMarket(), commands.SetHalt("XYZ", True)], ids=["closed", "halted"]
)
def test_a_time_comes_while_nothing_trades(pit, state):
    order = pit.buy(5, "1.00", **till(ns=SECOND))

    pit.apply(state)
    assert order.code is None
    pit.wait(SECOND)
    assert end_of(order) == EXPIRED


@pytest.mark.rule("10.9")
def test_a_time_that_passed_while_the_venue_was_down_expires_at_the_restart(pit):
    passed, later = pit.buy(5, "1.00", **till(ns=SECOND)), pit.buy(5, "1.00", **till(ns=3 * SECOND))

    pit.restart(2 * SECOND)
    assert (end_of(passed), end_of(later)) == (EXPIRED, None)
    pit.wait(SECOND)
    assert end_of(later) == EXPIRED


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({"time_in_force": GTD}, "INVALID_EXPIRY"),
        (till(1) | till(ns=SECOND), "INVALID_EXPIRY"),
        (till(-1), "INVALID_EXPIRY"),
        (till(ns=0), "INVALID_EXPIRY"),
        (till(ns=1), None),
        ({"expire_date": TODAY}, "CONFLICTING_TERMS"),
        (till(1) | {"time_in_force": GTC}, "CONFLICTING_TERMS"),
        (till(ns=SECOND) | {"time_in_force": IOC}, "CONFLICTING_TERMS"),
    ],
)
def test_an_order_has_one_date_or_one_time_that_has_not_passed(plain, terms, code):
    assert plain.buy(1, "1.00", **terms).code == plain.bid(1, "0.50", **terms).code == code


@pytest.mark.rule("10.10")
def test_a_replace_may_move_the_expiry(pit):
    sooner, later = (pit.buy(5, "1.00", **till(ns=2 * SECOND)) for _ in range(2))

    assert sooner.replace(**till(ns=-1)) == "INVALID_EXPIRY"
    assert sooner.replace(**till(ns=SECOND)) is later.replace(**till(ns=3 * SECOND)) is None
    for expected in ([0, 5], [0, 5], [0, 0]):
        pit.wait(SECOND)
        assert [sooner.leaves, later.leaves] == expected


@pytest.mark.rule("10.10")
def test_a_replace_may_give_an_order_an_expiry_or_take_it_away(pit):
    dated, freed = pit.buy(5, "1.00"), pit.buy(5, "1.00", **till(ns=SECOND))

    assert dated.replace(**till(ns=SECOND)) is None
    assert freed.replace(time_in_force=GTC, expire_ns=None) is None
    pit.wait(SECOND)

    assert (end_of(dated), end_of(freed)) == (EXPIRED, None)


def test_an_order_that_is_done_does_not_expire(pit):
    filled, cancelled = (pit.buy(5, "1.00", **till(ns=SECOND)) for _ in range(2))
    cancelled.cancel()
    pit.sell(5, "1.00", "BD1")

    pit.wait(SECOND)

    assert (filled.story, cancelled.story) == (["Accepted", "Filled"], ["Accepted", "Cancelled"])


@pytest.mark.rule("10.10")
def test_a_good_till_order_outlasts_a_disconnect_but_not_its_series(pit):
    order = pit.buy(5, "1.00", **till(30))

    pit.apply(commands.Disconnect("CUST", True))
    assert order.code is None
    pit.apply(commands.OpenMarket(EXPIRY))
    pit.apply(commands.CloseMarket())
    assert (order.code, order.leaves) == ("EXPIRED", 0)


def test_a_stop_expires_unelected(pit):
    timed, dated = (pit.buy(5, trigger="1.05", **terms) for terms in (till(ns=SECOND), till(1)))

    pit.next_day()
    pit.wait(SECOND)
    assert (end_of(timed), end_of(dated)) == (EXPIRED, None)
    pit.next_day()
    pit.trade("1.05")
    assert dated.story == timed.story == ["Accepted", "Cancelled"]


@pytest.mark.rule("10.9")
def test_an_order_expires_in_the_middle_of_its_cola(spreads):
    order = spreads.buy(5, "0.60", on=SPREAD, **till(ns=1))
    sweep = order.respond("MM1", 2, "0.60")

    spreads.wait(1)

    assert (order.fills, end_of(order), sweep.code) == ([], EXPIRED, "AUCTION_ENDED")


def test_a_resting_order_that_expires_during_a_pixl_takes_no_part(pit):
    order = pit.pixl(100, "1.00")
    pit.sell(10, "0.99", "BD1", **till(ns=SECOND // 2))

    pit.wait(SECOND // 2)

    assert order.finish() == [("initiator", 100, "1.00")]


def test_a_stock_option_order_expires(stocks):
    order = stocks.bid(1, "48.95", on=BUY_WRITE, **till(ns=SECOND))

    stocks.wait(SECOND)
    stocks.offer(1, "48.95", "BD1", on=BUY_WRITE)

    assert (end_of(order), stocks.heard(ev.Trade)) == (EXPIRED, [])
