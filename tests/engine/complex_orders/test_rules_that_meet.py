"""Where priority, away markets, multiples and auctions meet. A less B is 0.40 to 0.70."""

import pytest

from tests.engine.pit import BUY_WRITE, IOC, SPREAD, A, B, legs

STRADDLE = legs((A, 1), (B, 1))
TWO_BUY_WRITES = legs(("XYZ", 200), (A, -2))


@pytest.mark.rule("4.12")
def test_a_guarantee_leaves_the_away_markets_before_it_leaves_this_venues(plain):
    plain.quote("MM3", "0.32", "0.46")
    pixl = plain.pixl(1, "0.55", on=STRADDLE)
    plain.away("0.34", None)
    plain.away("0.35", "0.53", on=B)

    assert pixl.finish() == [("initiator", 1, "0.55")]
    assert pixl.leg_fills == [(A, 1, "0.32"), (B, 1, "0.23")]


@pytest.mark.rule("4.10")
def test_spread_priority_comes_before_keeping_to_an_away_market(stocks):
    stocks.away("1.10", "1.20")
    cola = stocks.buy(5, "48.95", on=BUY_WRITE)
    cola.respond("MM1", 5, "48.95")

    assert cola.finish() == [("MM1", 5, "48.95")]
    assert cola.leg_fills == [("XYZ", 500, "50.04"), (A, 5, "1.09")]


@pytest.mark.rule("5.20")
@pytest.mark.parametrize("seller", [BUY_WRITE, TWO_BUY_WRITES], ids=["100 to 1", "200 to 2"])
def test_the_better_limit_goes_first_when_two_multiples_are_moved_to_one_price(stocks, seller):
    stocks.stock("50.00", "50.00")
    better = stocks.bid(4, "49.30", "MM1", on=BUY_WRITE)
    worse = stocks.bid(2, "98.11", on=TWO_BUY_WRITES)

    stocks.offer(*((4, "48.95") if seller == BUY_WRITE else (2, "97.90")), "BD", on=seller)

    assert better.fills == [("BD", 4, "48.99")]
    assert worse.fills == []


@pytest.mark.rule("7.15")
def test_a_customers_all_or_none_order_goes_before_a_dealer_who_could_fill_the_cola(spreads):
    spreads.offer(10, "0.60", "BD")
    spreads.offer(10, "0.60", "CUST2", all_or_none=True)

    assert spreads.buy(10, "0.60", on=SPREAD).finish() == [("CUST2", 10, "0.60")]


@pytest.mark.rule("7.9")
def test_a_new_order_does_not_leg_ahead_of_one_that_is_held_for_a_cola(spreads):
    held = spreads.offer(15, "0.45", "BD1")
    cola = spreads.buy(5, "0.45", on=SPREAD)
    spreads.quote("MM1", "1.10", "1.20", 10)

    later = spreads.offer(10, "0.50", "BD2", time_in_force=IOC)
    cola.finish()

    assert (held.leaves, later.fills) == (0, [])


@pytest.mark.rule("5.11")
def test_legging_does_not_take_a_stray_order_in_a_cheap_leg(plain):
    plain.quote("MM3", "124.50", "124.60")
    plain.away("0.05", "0.10", on=B)
    plain.sell(5, "4.00", "BD", on=B)

    order = plain.bid(5, on=STRADDLE)
    assert (order.fills, order.leaves) == ([], 5)

    plain.quote("MM3", "0.05", "0.10", on=B)
    assert order.fills == [("legs", 5, "124.70")]


@pytest.mark.rule("5.11")
def test_legging_does_not_sell_a_leg_to_a_stray_bid(plain):
    plain.quote("MM3", "124.50", "124.60")
    plain.away("2.00", "2.10", on=B)
    plain.buy(5, "0.01", "BD", on=B)

    order = plain.bid(5, "125.00")

    assert (order.fills, order.leaves) == ([], 5)


@pytest.mark.rule("3.32")
def test_one_small_response_does_not_price_a_waiting_market_order(pit):
    pit.quote("MM3", "0.97", "1.03", 10)
    pixl = pit.pixl(100, "1.02")
    seller = pit.sell(110, by="CUST2")
    pixl.respond("MM1", 1, "0.01")

    pixl.finish()

    assert seller.fills == [("MM3", 10, "0.97"), ("BROKER", 99, "0.97")]


@pytest.mark.rule("5.9")
def test_a_waiting_displayed_order_goes_before_an_all_or_none_one(spreads):
    spreads.quote("MM3", "1.00", "1.20", 1)
    spreads.sell(20, "1.30", "BD3")
    whole = spreads.bid(20, "0.80", "BD2", all_or_none=True)
    held = spreads.bid(3, "0.85", "BD1")
    assert held.leaves == 2

    spreads.bid(50, "0.80", "BD3", all_or_none=True)

    assert (held.leaves, whole.fills) == (0, [])


@pytest.mark.rule("8.9")
def test_a_resting_market_order_goes_first_where_no_market_gives_a_midpoint(plain):
    plain.away("1.00", "1.10")
    plain.quote("MM3", "0.50", None, on=B)
    plain.sell(5, "1.50", "BD3")
    held, limit = plain.bid(5, by="CUST1"), plain.bid(5, "0.55", "CUST2")

    plain.offer(5, by="BD")

    assert (held.fills, limit.fills) == ([("BD", 5, "0.55")], [])
