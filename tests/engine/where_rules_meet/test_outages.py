"""Nothing trades because the venue takes the market down or brings it back."""

import pytest

from tests.engine.pit import BUY_WRITE, GTC, SECOND, SPREAD, A, B, legs
from tests.engine.where_rules_meet.markets import (
    away_legs,
    crash,
    halt_a_leg,
    prints,
    quote_legs,
    stop,
)
from venue.model import commands
from venue.model import events as ev

RATIO = legs((A, 1), (B, -2))


def strays(pit):
    """Once the quotes have gone, these make the spread 8.99 offered."""
    pit.sell(20, "9.00", "BD1", on=A, time_in_force=GTC)
    pit.buy(20, "0.01", "BD1", on=B, time_in_force=GTC)


@pytest.mark.rule("17.18")
@pytest.mark.parametrize("on", [SPREAD, RATIO], ids=["spread", "ratio"])
@pytest.mark.parametrize("limit", [None, "9.00"])
def test_a_cola_cut_short_trades_nothing(quoted, outage, on, limit):
    strays(quoted)
    order = quoted.buy(5, limit, on=on, time_in_force=GTC)
    order.respond("MM1", 5, "0.75" if on is RATIO else "1.10")

    outage(quoted)
    quoted.wait(SECOND)

    assert prints(quoted) == []
    assert order.ended is not None
    resting = [order.leaves for order in quoted.engine.state().orders if order.terms.legs]
    assert resting == ([5] if limit else [])


@pytest.mark.rule("17.18")
def test_orders_that_joined_a_cola_do_not_trade_when_it_is_cut_short(quoted, outage):
    quoted.buy(5, "1.15", on=SPREAD, time_in_force=GTC)
    quoted.sell(5, "1.05", "BD2", on=SPREAD, time_in_force=GTC)
    quoted.sell(5, None, "CUST2", on=SPREAD, time_in_force=GTC)

    outage(quoted)

    assert prints(quoted) == []


@pytest.mark.rule("17.16")
@pytest.mark.parametrize("limit", [None, "9.00"])
def test_an_order_that_ace_holds_does_not_trade_when_the_quotes_go(empty, outage, limit):
    quote_legs(empty, size=2)
    strays(empty)
    empty.quote("MM2", "1.40", "1.90", 2, on=A)
    empty.quote("MM2", "0.30", "0.60", 2, on=B)
    order = empty.bid(5, limit, time_in_force=GTC)
    before = prints(empty)
    assert order.fills == [("legs", 2, "1.20")]

    outage(empty)

    assert prints(empty) == before


@pytest.mark.rule("17.16")
def test_an_outage_trades_a_pixls_guarantee_and_nothing_else(quoted, outage):
    strays(quoted)
    auction = quoted.pixl(10, "1.10", on=SPREAD)
    auction.respond("MM1", 10, "1.05")
    quoted.offer(10, "1.08", "CUST2", time_in_force=GTC)

    outage(quoted)

    trades = [fill for fill in quoted.events if isinstance(fill, ev.Filled)]
    assert sorted(fill.order.kind for fill in trades) == ["initiating", "pixl"]
    assert [(symbol, quantity) for symbol, quantity, _ in prints(quoted)] == [(A, 10), (B, 10)]
    prices = {price for _, _, price in prints(quoted)}
    assert prices == ({"8.45", "9.55"} if quoted.mirrored else {"1.55", "0.45"})


@pytest.mark.rule("3.34")
def test_a_market_order_that_waits_for_a_pixl_does_not_trade_in_an_outage(pit, outage):
    pit.quote("MM1", "0.97", "1.03", 10)
    pit.pixl(100, "1.02")
    pit.sell(30, by="CUST2", time_in_force=GTC)
    pit.buy(5, "0.01", "BD1", time_in_force=GTC)

    outage(pit)

    assert [quantity for _, quantity, _ in prints(pit)] == [10, 100]
    assert [order.terms.member for order in pit.engine.state().orders] == ["BD1"]


@pytest.mark.rule("17.16")
def test_all_or_none_orders_do_not_trade_when_the_quotes_go(pit, outage):
    pit.quote("MM1", "0.97", "1.03", 1)
    pit.buy(10, "1.10", "BD1", all_or_none=True, time_in_force=GTC)
    pit.sell(11, "1.05", "BD2", all_or_none=True, time_in_force=GTC)

    outage(pit)

    assert prints(pit) == []


@pytest.mark.rule("17.16")
def test_orders_that_spread_priority_holds_do_not_trade_when_the_quotes_go(unmirrored, outage):
    unmirrored.stock("50.00", "50.10")
    unmirrored.quote("MM3", "1.00", "1.01")
    unmirrored.bid(5, "49.05", on=BUY_WRITE, time_in_force=GTC)
    unmirrored.offer(5, "49.05", "BD1", on=BUY_WRITE, time_in_force=GTC)

    outage(unmirrored)

    assert prints(unmirrored) == []


@pytest.mark.rule("17.19")
def test_after_a_resume_the_next_change_in_a_leg_tries_the_cbook_again(quoted):
    order = quoted.buy(5, "1.15", on=SPREAD)
    quoted.sell(5, "1.15", "BD1", on=SPREAD)
    halt_a_leg(quoted)
    assert order.fills == []

    quoted.quote("MM3", "1.50", "1.60")

    assert order.fills == [("BD1", 5, "1.15")]


@pytest.mark.rule("17.20")
@pytest.mark.parametrize("outage", [stop, crash, halt_a_leg])
@pytest.mark.parametrize("away", [True, False])
def test_a_resting_market_order_outlasts_an_outage_only_under_away_offers(empty, outage, away):
    empty.quote("MM3", "1.50", "1.60", 2, on=A)
    empty.quote("MM3", "0.40", "0.50", on=B)
    empty.sell(10, "1.90", "BD1")
    if away:
        away_legs(empty)
    empty.bid(5)

    outage(empty)

    resting = [order.leaves for order in empty.engine.state().orders if order.terms.legs]
    assert resting == ([3] if away else [])


@pytest.mark.rule("9.5")
@pytest.mark.parametrize("mode", [{}, {"nwt": "market"}])
def test_nos_refuses_a_halted_stock_and_both_orders_are_cancelled_back(stocks, mode):
    auction = stocks.pixl(10, "49.00", on=BUY_WRITE, **mode)
    response = auction.respond("MM1", 10, "48.95")

    stocks.halt("XYZ")
    stocks.halt("XYZ", False)

    assert prints(stocks) == []
    assert (auction.code, auction.initiating.code) == ("NOS_REFUSED", "NOS_REFUSED")
    assert "halted" in auction.text
    assert response.leaves == 0


@pytest.mark.rule("9.5")
def test_a_halt_of_the_option_alone_leaves_a_buy_write_its_guarantee(stocks):
    auction = stocks.pixl(10, "49.00", on=BUY_WRITE)

    stocks.halt(A)

    assert auction.fills == [("initiator", 10, "49.00")]


@pytest.mark.rule("17.19")
@pytest.mark.parametrize("outage", [stop, crash])
def test_the_cancels_on_disconnect_that_follow_a_stop_trade_nothing(quoted, outage):
    strays(quoted)
    quoted.buy(1, "1.00", "BD2")
    quoted.buy(5, "9.00", on=SPREAD)
    outage(quoted)

    quoted.apply(commands.Disconnect("BD2", cancel_orders=True))

    assert prints(quoted) == []
