"""Who goes first in an auction: customers in the legs, market orders and all-or-none orders."""

import pytest

from tests.engine.pit import BUY_WRITE, IOC, SPREAD, A, B, legs
from tests.engine.where_rules_meet.markets import CUSTOMER, quote_legs
from venue.model.orders import Capacity, Side

AON = {"all_or_none": True}
RANKED_AS_CUSTOMERS = pytest.mark.parametrize(
    "capacity", [Capacity.CUSTOMER, Capacity.PROFESSIONAL]
)


def buy_write_by(pit, way, price, side=Side.BUY):
    if way == "cola":
        order = pit.send(side, 10, price, "BD1", BUY_WRITE)
        order.respond("MM1", 10, price, side.opposite)
    else:
        contra = CUSTOMER if way == "cross" else {}
        order = pit.pixl(10, price, on=BUY_WRITE, side=side, contra=contra)
    order.finish()
    return order


@pytest.mark.rule("5.14")
@pytest.mark.parametrize("way", ["pixl", "cross", "cola"])
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("customer", "price", "stock"),
    [((Side.SELL, 5, "1.02"), "48.99", "50.00"), ((Side.BUY, 5, "1.00"), "49.09", "50.10")],
)
def test_an_auction_prices_the_option_inside_its_market(
    unmirrored, way, side, customer, price, stock
):
    unmirrored.stock("50.00", "50.10")
    unmirrored.quote("MM3", "1.00", "1.02")
    unmirrored.send(*customer, "CUST1", A)

    order = buy_write_by(unmirrored, way, price, side)

    assert order.leg_fills == [("XYZ", 1000, stock), (A, 10, "1.01")]


@pytest.mark.rule("5.15")
@pytest.mark.parametrize("way", ["pixl", "cross", "cola"])
@pytest.mark.parametrize(
    ("customer", "option", "stock"),
    [((Side.SELL, 5, "1.01"), "1.00", "50.05"), ((Side.BUY, 5, "1.00"), "1.01", "50.06")],
)
def test_a_penny_wide_option_trades_on_the_side_with_no_customer(
    unmirrored, way, customer, option, stock
):
    unmirrored.stock("50.00", "50.10")
    unmirrored.quote("MM3", "1.00", "1.01")
    unmirrored.send(*customer, "CUST1", A)

    order = buy_write_by(unmirrored, way, "49.05")

    assert order.leg_fills == [("XYZ", 1000, stock), (A, 10, option)]


@pytest.mark.rule("5.15")
@pytest.mark.parametrize("way", ["pixl", "cross", "cola"])
def test_with_customers_on_both_sides_of_a_penny_no_auction_trades(unmirrored, way):
    unmirrored.stock("50.00", "50.10")
    unmirrored.buy(5, "1.00", "CUST1")
    unmirrored.sell(5, "1.01", "CUST2")

    assert buy_write_by(unmirrored, way, "49.05").fills == []


@pytest.mark.rule("5.16")
@pytest.mark.parametrize(
    ("on", "price", "customer", "units"),
    [
        (SPREAD, "1.20", (Side.SELL, 3, "1.60", "CUST1", A), 3),
        (SPREAD, "1.20", (Side.BUY, 3, "0.40", "CUST1", B), 3),
        (legs((A, 1), (B, -2)), "0.80", (Side.BUY, 3, "0.40", "CUST1", B), 2),
    ],
)
def test_customers_in_the_legs_before_a_cola_keep_their_priority(
    quoted, on, price, customer, units
):
    earlier = quoted.send(*customer)
    order = quoted.buy(10, price, "BD1", on=on)
    order.respond("MM1", 10, price)

    assert order.finish() == [("legs", units, price), ("MM1", 10 - units, price)]
    assert earlier.leaves == 0
    assert "spread_priority" in {step.rule for step in order.ended.steps}


@pytest.mark.rule("5.17")
def test_legs_that_improve_during_a_cola_come_after_its_sweeps(quoted):
    order = quoted.buy(10, "1.20", "BD1", on=SPREAD)
    order.respond("MM1", 10, "1.18")
    quoted.sell(3, "1.58", "CUST1")

    assert order.finish() == [("MM1", 10, "1.18")]


@pytest.mark.rule("7.12")
@pytest.mark.parametrize("market_first", [True, False])
def test_a_customers_market_order_goes_before_another_customers_limit(quoted, market_first):
    order = quoted.buy(10, "1.18", "BD1", on=SPREAD)
    arrivals = [(None, "CUST1"), ("1.04", "CUST2")]
    for price, by in arrivals if market_first else arrivals[::-1]:
        quoted.sell(10, price, by, on=SPREAD)

    assert order.finish() == [("CUST1", 10, "1.02")]


@pytest.mark.rule("7.12")
def test_best_is_the_lowest_limit_of_anyone_else(quoted):
    """1.04 is half way to 1.10, and 1.10 is not better than 1.04."""
    order = quoted.buy(30, "1.18", "BD1", on=SPREAD)
    quoted.sell(10, "1.04", "CUST1", on=SPREAD)
    quoted.sell(10, "1.10", "CUST2", on=SPREAD)
    order.respond("MM1", 10, "1.16")

    assert order.finish() == [("CUST1", 10, "1.07"), ("CUST2", 10, "1.10"), ("MM1", 10, "1.16")]


@pytest.mark.rule("7.10")
def test_an_order_that_rested_before_the_cola_trades_at_its_limit(quoted):
    quoted.offer(10, "1.04", "CUST1")
    order = quoted.buy(20, "1.18", "BD1", on=SPREAD)
    order.respond("MM1", 10, "1.16")

    assert order.finish() == [("CUST1", 10, "1.04"), ("MM1", 10, "1.16")]


@pytest.mark.rule("3.30")
def test_what_is_left_of_a_market_order_takes_part_in_a_pixl(pit):
    pit.quote("MM3", "0.97", "1.03", 10)
    auction = pit.pixl(100, "1.02")
    unrelated = pit.sell(30, by="CUST1")
    assert (unrelated.fills, unrelated.leaves) == ([("MM3", 10, "0.97")], 20)
    assert pit.depth() == ([], [("1.03", 10)])

    assert auction.finish() == [("CUST1", 20, "1.02"), ("initiator", 80, "1.02")]


@pytest.mark.rule("3.32")
def test_a_waiting_market_order_takes_the_best_price_of_any_other_interest(pit):
    auction = pit.pixl(100, "1.02")
    auction.respond("MM1", 10, "1.00")
    pit.sell(30, by="CUST1")

    assert auction.finish() == [
        ("CUST1", 30, "1.00"),
        ("MM1", 10, "1.00"),
        ("initiator", 60, "1.02"),
    ]


@pytest.mark.rule("3.30")
def test_what_is_left_of_a_complex_market_order_takes_part_in_a_pixl(empty):
    quote_legs(empty, size=10)
    auction = empty.pixl(100, "1.10", on=SPREAD)
    unrelated = empty.sell(30, by="CUST1", on=SPREAD)
    assert unrelated.fills == [("legs", 10, "1.00")]

    assert auction.finish() == [("CUST1", 20, "1.10"), ("initiator", 80, "1.10")]


@pytest.mark.rule("3.30")
def test_what_is_left_of_a_buy_write_at_the_market_takes_part_in_a_pixl(stocks):
    auction = stocks.pixl(10, "49.00", on=BUY_WRITE)
    stocks.sell(4, by="CUST1", on=BUY_WRITE)

    assert auction.finish() == [("CUST1", 4, "49.00"), ("initiator", 6, "49.00")]


@pytest.mark.rule("3.33")
def test_a_limit_that_would_lock_an_away_market_waits_for_the_pixl(pit):
    pit.away("0.97", "1.03")
    auction = pit.pixl(100, "1.02")
    unrelated = pit.sell(130, "0.97", "CUST1")
    assert pit.depth() == ([], [])

    assert auction.finish() == [("CUST1", 100, "0.97")]
    assert unrelated.code == "AWAY_MARKET"


@pytest.mark.rule("3.31")
def test_a_waiting_order_may_be_cancelled_and_an_ioc_does_not_wait(pit):
    auction = pit.pixl(100, "1.02")

    assert pit.sell(30, by="CUST1").cancel() is None
    assert pit.sell(30, by="CUST2", time_in_force=IOC).code == "NOT_FILLED"
    assert auction.finish() == [("initiator", 100, "1.02")]


@pytest.mark.rule("3.34")
def test_what_a_pixl_leaves_of_a_market_order_goes_back_to_the_book(pit):
    auction = pit.pixl(100, "1.02")
    unrelated = pit.sell(130, by="CUST1")

    assert auction.finish() == [("CUST1", 100, "1.02")]
    assert unrelated.code == "NOT_FILLED"


@pytest.mark.rule("3.42")
@RANKED_AS_CUSTOMERS
@pytest.mark.parametrize(("on", "stop"), [(A, "1.55"), (SPREAD, "1.10")], ids=["simple", "complex"])
@pytest.mark.parametrize("responds", [True, False], ids=["response", "order"])
def test_all_or_none_interest_keeps_a_customers_priority_in_a_pixl(
    quoted, capacity, on, stop, responds
):
    auction = quoted.pixl(100, stop, on=on)
    auction.respond("MM1", 100, stop)
    terms = {"auction_id": auction.auction_id} if responds else {}
    quoted.sell(70, stop, "CUST1", on=on, capacity=capacity, **AON, **terms)

    assert auction.finish() == [("CUST1", 70, stop), ("initiator", 15, stop), ("MM1", 15, stop)]


@pytest.mark.rule("3.42")
def test_customers_fill_in_time_order_and_one_that_cannot_fill_whole_is_passed(pit):
    auction = pit.pixl(100, "1.02")
    auction.respond("CUST1", 60, "1.02", **AON)
    auction.respond("CUST2", 50, "1.02", **AON)
    auction.respond("CUST3", 50, "1.02")

    assert auction.finish() == [("CUST1", 60, "1.02"), ("CUST3", 40, "1.02")]


@pytest.mark.rule("7.15")
@RANKED_AS_CUSTOMERS
def test_all_or_none_interest_keeps_a_customers_priority_in_a_cola(quoted, capacity):
    order = quoted.buy(10, "1.15", "BD1", on=SPREAD)
    order.respond("MM1", 10, "1.10")
    quoted.sell(7, "1.10", "CUST1", on=SPREAD, capacity=capacity, **AON)

    assert order.finish() == [("CUST1", 7, "1.10"), ("MM1", 3, "1.10")]


@pytest.mark.rule("1.3")
def test_a_professional_is_a_broker_dealer_unless_all_or_none(pit):
    auction = pit.pixl(100, "1.02")
    auction.respond("CUST1", 70, "1.02", capacity=Capacity.PROFESSIONAL)
    auction.respond("MM1", 100, "1.02")

    assert auction.finish() == [("initiator", 40, "1.02"), ("MM1", 60, "1.02")]


@pytest.mark.rule("1.3")
def test_a_professionals_all_or_none_order_ranks_as_a_customers_on_the_book(pit):
    pit.sell(5, "1.00", "MM1", **AON)
    pit.sell(5, "1.00", "CUST1", capacity=Capacity.PROFESSIONAL, **AON)

    assert pit.buy(5, "1.00").fills == [("CUST1", 5, "1.00")]


@pytest.mark.rule("1.3")
def test_a_professionals_own_pixl_order_is_no_customers_though_all_or_none(pit):
    pit.quote("MM3", "0.97", "1.03")

    order = pit.pixl(100, "0.97", capacity=Capacity.PROFESSIONAL, **AON)

    assert order.code == "STOP_NOT_IMPROVED"
