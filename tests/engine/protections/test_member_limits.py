"""A member's limits on its orders, and the kill switch."""

from datetime import timedelta

import pytest

from tests.engine.pit import GTC, IOC, SECOND, SPREAD, A, B, Pit, market, with_member
from venue.model import commands
from venue.model import events as ev
from venue.model.commands import OpenMarket
from venue.model.orders import Side


def limited(view="plain", member="BD1", **limits):
    return Pit(view, with_member(market(), member, **limits))


def test_an_order_or_a_replace_over_the_largest_size_is_rejected(view):
    pit = limited(view, max_order_qty=100)
    order, large = pit.buy(100, "1.00", "BD1"), pit.buy(101, "1.00", "BD1")

    assert (order.code, large.code, "100" in large.text) == (None, "MAX_ORDER_QTY", True)
    assert (order.replace(101), order.leaves) == ("MAX_ORDER_QTY", 100)
    assert pit.buy(101, "1.00", "BD2").code is None


@pytest.mark.rule("13.5")
def test_the_largest_size_binds_every_kind_of_order_and_no_quote(view):
    pit, maker = limited(view, "BROKER", max_order_qty=10), limited(view, "MM1", max_order_qty=10)

    orders = [
        pit.bid(11, "0.50", "BROKER"),
        pit.buy(11, by="BROKER", trigger="1.05"),
        pit.pixl(11, "1.00"),
        pit.qcc(1000, "1.00"),
        maker.pixl(50, "1.00").respond("MM1", 11, "1.00"),
    ]

    assert [order.code for order in orders] == ["MAX_ORDER_QTY"] * 5
    assert maker.quote("MM1", "0.90", "1.10", 100) is None


@pytest.mark.rule("13.5")
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("price", "on", "most"), [("2.00", A, 5), ("0.50", SPREAD, 20), ("-0.50", SPREAD, 20)]
)
def test_an_orders_value_is_its_price_times_a_hundred_a_contract(side, price, on, most):
    pit = limited(max_order_value_cents=1000_00)

    large, order = (pit.send(side, size, price, "BD1", on) for size in (most + 1, most))

    assert (large.code, order.code) == ("MAX_ORDER_VALUE", None)
    assert "1000" in large.text.replace(",", "")


@pytest.mark.rule("13.5")
@pytest.mark.parametrize(("side", "most"), [(Side.BUY, 5), (Side.SELL, 10)])
def test_a_market_order_is_valued_at_the_other_side_of_the_nbbo(side, most):
    pit = limited(max_order_value_cents=1000_00)
    pit.quote("MM1", "1.00", "2.00")

    codes = [pit.send(side, size, None, "BD1", A).code for size in (most + 1, most)]

    assert codes == ["MAX_ORDER_VALUE", None]


def test_no_kind_of_market_order_escapes_the_limit_on_value():
    pit = limited(member="BROKER", max_order_value_cents=1000_00)

    assert pit.buy(100, by="BROKER", trigger="2.00").code == "MAX_ORDER_VALUE"
    assert pit.pixl(100, "2.00").code == "MAX_ORDER_VALUE"
    pit.quote_spread()
    assert pit.bid(100, by="BROKER").code == "MAX_ORDER_VALUE"


@pytest.mark.rule("13.6")
@pytest.mark.parametrize("limit", ["max_order_value", "max_day_value"])
def test_a_stop_at_the_market_is_valued_again_when_it_is_elected(limit):
    pit = limited(**{f"{limit}_cents": 1000_00})
    stop = pit.buy(4, by="BD1", trigger="2.00")
    pit.sell(100, "9.00", "BD2")

    pit.buy(1, "9.00")

    assert (stop.fills, stop.code) == ([], limit.upper())


def room(pit):
    """In hundreds of dollars, the most that BD1 may still send."""
    sizes = range(20, 0, -1)
    return next((n for n in sizes if pit.buy(n, "1.00", "BD1", B, time_in_force=IOC).order), 0)


@pytest.fixture
def capped():
    return limited(max_day_value_cents=1000_00)


@pytest.mark.rule("13.7")
def test_the_days_value_is_what_has_traded_and_what_is_open_on_both_sides(capped):
    assert room(capped) == 10
    capped.sell(1, "1.00", "CUST")
    order = capped.buy(2, "2.00", "BD1")
    assert room(capped) == 7
    capped.sell(1, "3.00", "BD1")
    assert room(capped) == 4
    order.cancel()
    assert room(capped) == 6
    refused = capped.buy(7, "1.00", "BD1")
    assert (refused.code, "1000" in refused.text.replace(",", "")) == ("MAX_DAY_VALUE", True)


def test_a_replace_counts_in_place_of_its_order(capped):
    order = capped.buy(8, "1.00", "BD1")

    assert [order.replace(10), order.replace(11), order.replace(4)] == [None, "MAX_DAY_VALUE", None]
    assert room(capped) == 6


def test_stops_and_complex_orders_count_towards_the_day(capped):
    capped.buy(2, "1.00", "BD1", trigger="1.50")
    capped.bid(4, "0.50", "BD1")
    assert room(capped) == 6

    capped.offer(4, "0.50", "CUST")

    assert room(capped) == 6


@pytest.mark.rule("13.7")
def test_the_days_value_outlasts_a_restart_and_only_open_orders_outlast_the_day(capped):
    capped.buy(7, "1.00", "BD1", time_in_force=GTC)
    capped.sell(4, "1.00", "CUST")

    capped.restart()
    assert room(capped) == 3
    capped.next_day()
    assert room(capped) == 7


def test_a_pixl_that_the_date_roll_ends_counts_towards_the_old_day():
    pit = limited(member="BROKER", max_day_value_cents=1000_00)
    pixl = pit.pixl(5, "1.00")

    pit.apply(OpenMarket(pit.engine.day.trade_date + timedelta(1)))

    assert pixl.fills == [("initiator", 5, "1.00")]
    assert pit.buy(10, "1.00", "BROKER").code is None


@pytest.mark.rule("13.7")
def test_a_bust_gives_its_value_back(capped):
    order = capped.buy(4, "1.00", "BD1")
    capped.sell(4, "1.00", "CUST")

    capped.bust(order)

    assert room(capped) == 10


@pytest.mark.rule("13.8")
def test_blocking_cancels_all_that_a_member_has(spreads):
    pit = spreads
    pixl = pit.pixl(100, "1.10")
    orders = [
        pit.buy(1, "0.90", "MM3", time_in_force=GTC),
        pit.buy(9, "0.90", "MM3", all_or_none=True),
        pit.buy(1, by="MM3", trigger="1.50"),
        pit.bid(1, "0.45", "MM3"),
        pixl.respond("MM3", 10, "1.09"),
    ]
    others = pit.buy(1, "0.90", "MM1")

    pit.block("MM3")

    assert [order.code for order in orders] == ["MEMBER_BLOCKED"] * 5
    assert [removed.code for removed in pit.heard(ev.QuoteRemoved)] == ["MEMBER_BLOCKED"] * 4
    assert (others.code, pixl.finish()) == (None, [("initiator", 100, "1.10")])


@pytest.mark.rule("13.8")
def test_a_blocked_member_is_rejected_through_restarts_and_days_until_it_is_unblocked(pit):
    pit.block("MM1")
    pit.block("BROKER")
    pit.restart()
    pit.next_day()

    orders = [
        pit.buy(1, "1.00", "MM1"),
        pit.bid(1, "0.50", "MM1"),
        pit.pixl(50, "1.00"),
        pit.qcc(1000, "1.00"),
    ]
    assert [order.code for order in orders] == ["MEMBER_BLOCKED"] * 4
    assert pit.quote("MM1", "0.90", "1.10", reenter=True) == "MEMBER_BLOCKED"
    pit.block("MM1", False)
    pit.restart()
    assert pit.buy(1, "1.00", "MM1").code is pit.quote("MM1", "0.90", "1.10") is None


@pytest.mark.rule("13.8")
def test_a_blocked_members_pixl_keeps_its_guarantee(pit):
    order = pit.pixl(100, "1.00")

    pit.block("BROKER")

    assert order.finish() == [("initiator", 100, "1.00")]


def test_blocking_ends_a_members_cola_with_no_trade(spreads):
    order = spreads.buy(5, "0.70", "BD1", SPREAD)

    spreads.block("BD1")
    spreads.wait(SECOND)

    assert (order.code, order.fills) == ("MEMBER_BLOCKED", [])


def test_a_member_can_be_blocked_while_the_market_is_closed(pit):
    order = pit.buy(1, "1.00", time_in_force=GTC)
    pit.apply(commands.CloseMarket())

    pit.block("CUST")

    assert order.code == "MEMBER_BLOCKED"
