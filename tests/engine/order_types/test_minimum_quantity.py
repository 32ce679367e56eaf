"""Orders that trade at least so many at once, or none."""

import pytest

from tests.engine.pit import BUY_WRITE, FOK, GTC, IOC, SPREAD


@pytest.mark.rule("10.11")
@pytest.mark.parametrize(("minimum", "filled"), [(1, 7), (7, 7), (8, 0), (10, 0)])
def test_the_minimum_may_be_made_up_over_several_prices(pit, minimum, filled):
    for size, price in ((3, "1.00"), (4, "1.01"), (9, "1.02")):
        pit.sell(size, price, "BD1")

    order = pit.buy(10, "1.01", time_in_force=IOC, min_quantity=minimum)

    assert (order.order.filled, order.code) == (filled, "NOT_FILLED")
    assert sum(size for _, size in pit.depth()[1]) == 16 - filled


@pytest.mark.rule("10.11")
@pytest.mark.parametrize(
    ("price", "terms", "code"),
    [
        ("1.00", {"time_in_force": FOK}, "NOT_FILLED"),
        ("1.00", {"iso": True}, "NOT_FILLED"),
        (None, {}, "NOT_FILLED"),
        ("1.00", {}, "CONFLICTING_TERMS"),
        ("1.00", {"time_in_force": GTC}, "CONFLICTING_TERMS"),
        ("1.00", {"all_or_none": True}, "CONFLICTING_TERMS"),
        ("1.00", {"time_in_force": IOC, "min_quantity": 11}, "CONFLICTING_TERMS"),
        ("1.00", {"time_in_force": IOC, "min_quantity": -1}, "INVALID_QUANTITY"),
        (None, {"on": SPREAD}, "CONFLICTING_TERMS"),
    ],
)
def test_only_an_order_that_cannot_rest_has_a_minimum(pit, price, terms, code):
    pit.sell(4, "1.00", "BD1")

    order = pit.buy(10, price, **{"min_quantity": 5} | terms)

    assert (order.code, order.fills) == (code, [])


def test_a_resting_order_is_not_replaced_to_have_a_minimum(pit):
    assert pit.buy(10, "1.00").replace(min_quantity=5) == "CONFLICTING_TERMS"


@pytest.mark.parametrize(("iso", "filled"), [(False, 0), (True, 8)])
def test_what_lies_beyond_an_away_market_does_not_count(pit, iso, filled):
    pit.sell(4, "1.00", "BD1")
    pit.sell(4, "1.02", "BD1")
    pit.away("0.90", "1.01")

    order = pit.buy(10, "1.02", time_in_force=IOC, min_quantity=5, iso=iso)

    assert (order.order.filled, order.leaves) == (filled, 0)


@pytest.mark.parametrize(("size", "filled"), [(7, 10), (8, 0)])
def test_an_all_or_none_order_counts_only_if_it_fits(pit, size, filled):
    pit.sell(3, "1.00", "BD1")
    pit.sell(size, "1.00", "BD2", all_or_none=True)

    assert pit.buy(10, "1.00", time_in_force=IOC, min_quantity=5).order.filled == filled


def test_a_market_order_with_a_minimum_does_not_wait_for_a_pixl_to_trade_less(pit):
    order = pit.pixl(3, "1.00")

    seller = pit.sell(10, by="BD1", min_quantity=5)

    assert order.finish() == [("initiator", 3, "1.00")]
    assert (seller.fills, seller.code) == ([], "NOT_FILLED")


@pytest.mark.rule("10.12")
@pytest.mark.parametrize(("minimum", "filled"), [(103, 103), (104, 0)])
def test_a_complex_minimum_counts_the_cbook_and_the_legs(spreads, minimum, filled):
    spreads.offer(3, "0.60", "BD1")

    order = spreads.buy(200, "0.70", on=SPREAD, time_in_force=IOC, min_quantity=minimum)

    assert (order.order.filled, order.code) == (filled, "NOT_FILLED")


@pytest.mark.rule("10.12")
def test_a_complex_minimum_never_joins_a_cola(spreads):
    cola = spreads.buy(3, "0.60", on=SPREAD)

    order = spreads.sell(10, "0.55", "BD1", SPREAD, time_in_force=IOC, min_quantity=5)

    assert (order.code, cola.finish()) == ("NOT_FILLED", [])


@pytest.mark.parametrize(("minimum", "filled"), [(3, 3), (4, 0)])
def test_a_stock_option_order_may_have_a_minimum(stocks, minimum, filled):
    stocks.offer(3, "49.00", "BD1", BUY_WRITE)

    order = stocks.bid(10, "49.00", on=BUY_WRITE, time_in_force=IOC, min_quantity=minimum)

    assert (order.order.filled, order.code) == (filled, "NOT_FILLED")
