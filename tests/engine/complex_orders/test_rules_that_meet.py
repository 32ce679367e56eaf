"""Where priority, away markets, multiples and auctions meet. A less B is 0.40 to 0.70."""

import pytest

from tests.engine.pit import BUY_WRITE, IOC, SPREAD, A, B, legs

STRADDLE = legs((A, 1), (B, 1))
TWO_BUY_WRITES = legs(("XYZ", 200), (A, -2))


def test_a_guarantee_leaves_the_away_markets_before_it_leaves_this_venues(plain):
    plain.quote("MM3", "0.32", "0.46")
    pixl = plain.pixl(1, "0.55", on=STRADDLE)
    plain.away("0.34", None)
    plain.away("0.35", "0.53", on=B)

    assert pixl.finish() == [("initiator", 1, "0.55")]
    assert pixl.leg_fills == [(A, 1, "0.32"), (B, 1, "0.23")]


def test_spread_priority_comes_before_keeping_to_an_away_market(stocks):
    stocks.away("1.10", "1.20")
    cola = stocks.buy(5, "48.95", on=BUY_WRITE)
    cola.respond("MM1", 5, "48.95")

    assert cola.finish() == [("MM1", 5, "48.95")]
    assert cola.leg_fills == [("XYZ", 500, "50.04"), (A, 5, "1.09")]


@pytest.mark.parametrize("seller", [BUY_WRITE, TWO_BUY_WRITES], ids=["100 to 1", "200 to 2"])
def test_the_better_limit_goes_first_when_two_multiples_are_moved_to_one_price(stocks, seller):
    stocks.stock("50.00", "50.00")
    better = stocks.bid(4, "49.30", "MM1", on=BUY_WRITE)
    worse = stocks.bid(2, "98.11", on=TWO_BUY_WRITES)

    stocks.offer(*((4, "48.95") if seller == BUY_WRITE else (2, "97.90")), "BD", on=seller)

    assert better.fills == [("BD", 4, "48.99")]
    assert worse.fills == []


def test_a_customers_all_or_none_order_goes_before_a_dealer_who_could_fill_the_cola(spreads):
    spreads.offer(10, "0.60", "BD")
    spreads.offer(10, "0.60", "CUST2", all_or_none=True)

    assert spreads.buy(10, "0.60", on=SPREAD).finish() == [("CUST2", 10, "0.60")]


def test_a_new_order_does_not_leg_ahead_of_one_that_is_held_for_a_cola(spreads):
    held = spreads.offer(15, "0.45", "BD1")
    cola = spreads.buy(5, "0.45", on=SPREAD)
    spreads.quote("MM1", "1.10", "1.20", 10)

    later = spreads.offer(10, "0.50", "BD2", time_in_force=IOC)
    cola.finish()

    assert (held.leaves, later.fills) == (0, [])
