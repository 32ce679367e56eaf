"""No complex order trades while one that outranks it could have."""

import pytest

from tests.engine.pit import BUY_WRITE, GTC, IOC, SPREAD, A, B, legs
from tests.engine.where_rules_meet.markets import (
    CUSTOMER,
    DOUBLE,
    TRIPLE,
    halt_the_stock,
    prints,
)
from venue.model.orders import Side


def held_by_ace(pit, on=SPREAD, limit="1.40"):
    """A customer bids for 4. Two trade at 1.60 in A, and the next offer there is 1.75."""
    pit.quote("MM3", "1.50", "1.60", 2, on=A)
    pit.quote("MM3", "0.40", "0.50", on=B)
    pit.sell(3, "1.75", "BD3")
    return pit.bid(4, limit, on=on)


@pytest.mark.rule("5.9")
@pytest.mark.parametrize("terms", [{}, {"time_in_force": IOC}, {"do_not_auction": True}])
@pytest.mark.parametrize(
    ("on", "limit", "first", "then"),
    [(SPREAD, "1.40", "1.20", "1.35"), (legs((A, 1), (B, -2)), "1.00", "0.80", "0.95")],
)
def test_an_order_that_ace_held_goes_before_a_later_one(unmirrored, terms, on, limit, first, then):
    customer = held_by_ace(unmirrored, on, limit)
    assert customer.fills == [("legs", 2, first)]

    dealer = unmirrored.buy(3, then, "BD1", on=on, **terms)

    assert dealer.finish() == [("legs", 1, then)]
    assert customer.fills == [("legs", 2, first), ("legs", 2, then)]


@pytest.mark.rule("5.9")
def test_an_order_that_ace_held_goes_before_one_replaced_to_reach_the_legs(empty):
    dealer = empty.bid(3, "0.50", "BD1")
    customer = held_by_ace(empty)

    dealer.replace(price="1.35")

    assert (customer.leaves, dealer.fills) == (0, [("legs", 1, "1.35")])


@pytest.mark.rule("5.9")
def test_an_order_that_waited_out_a_halt_goes_before_a_later_one(quoted):
    customer = quoted.buy(5, "1.15", on=SPREAD, time_in_force=GTC)
    quoted.sell(5, "1.10", "BD2", on=SPREAD, time_in_force=GTC)
    halt_the_stock(quoted)

    dealer = quoted.bid(5, "1.10", "BD1")

    assert (customer.leaves, dealer.fills) == (0, [])


@pytest.mark.rule("7.8")
@pytest.mark.parametrize("resting", ["BD1", "CUST1"])
def test_the_cola_order_gets_the_legs_before_a_resting_order(quoted, resting):
    earlier = quoted.bid(5, "1.10", resting)
    order = quoted.buy(5, "1.15", "BD2", on=SPREAD)

    quoted.quote("MM3", "1.40", "1.50", 7)

    assert order.finish() == [("legs", 5, "1.10")]
    assert earlier.fills == [("legs", 2, "1.10")]


@pytest.mark.rule("7.9")
@pytest.mark.parametrize("price", ["1.10", "1.18"])
def test_a_do_not_auction_order_does_not_trade_ahead_of_the_cola_order(quoted, price):
    order = quoted.buy(5, "1.15", on=SPREAD)
    quoted.offer(5, "1.10", "BD1")

    later = quoted.bid(5, price, "BD2")

    assert (order.finish(), later.fills) == ([("BD1", 5, "1.10")], [])


@pytest.mark.rule("7.9")
def test_an_offer_does_not_pass_the_cola_order_to_reach_a_resting_bid(quoted):
    earlier = quoted.bid(5, "1.10", "BD1")
    order = quoted.buy(5, "1.15", on=SPREAD)

    quoted.offer(5, "1.10", "BD2")

    assert (order.finish(), earlier.fills) == ([("BD2", 5, "1.10")], [])


@pytest.mark.rule("7.8")
def test_the_cola_order_gets_an_offer_that_the_stocks_move_frees(stocks):
    earlier = stocks.bid(5, "49.00", "BD1", on=BUY_WRITE)
    order = stocks.buy(5, "49.05", on=BUY_WRITE)
    stocks.offer(5, "49.00", "BD2", on=BUY_WRITE)

    stocks.stock("50.01", "50.11")

    assert (order.finish(), earlier.fills) == ([("BD2", 5, "49.00")], [])


@pytest.mark.rule("5.18")
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("resting", "written", "through", "at", "better"),
    [
        ((BUY_WRITE, "49.05"), BUY_WRITE, "49.00", "49.05", "49.06"),
        ((BUY_WRITE, "49.05"), DOUBLE, "98.00", "98.10", "98.11"),
        ((DOUBLE, "98.10"), BUY_WRITE, "49.00", "49.05", "49.06"),
        ((DOUBLE, "98.10"), TRIPLE, "147.00", "147.15", "147.16"),
    ],
)
@pytest.mark.parametrize("contra", [{}, CUSTOMER], ids=["pixl", "cross"])
def test_a_stop_or_cross_beats_a_customer_in_every_multiple(
    stocks, side, resting, written, through, at, better, contra
):
    stocks.bid(6, resting[1], on=resting[0])

    orders = [
        stocks.pixl(1, price, on=written, side=side, contra=contra)
        for price in (through, at, better)
    ]

    assert [order.finish() for order in orders] == [[], [], [("initiator", 1, better)]]


@pytest.mark.rule("3.49")
def test_a_cross_may_match_a_dealers_complex_order_but_not_pass_it(quoted):
    quoted.bid(5, "1.10", "BD1")
    quoted.offer(5, "1.15", "BD1")

    codes = [
        quoted.pixl(1, price, on=SPREAD, contra=CUSTOMER).code
        for price in ("1.09", "1.10", "1.15", "1.16")
    ]

    assert codes == ["CROSS_OUTSIDE_MARKET", None, None, "CROSS_OUTSIDE_MARKET"]


@pytest.mark.rule("5.19")
def test_a_response_does_not_trade_through_a_bid_in_another_multiple(stocks):
    stocks.bid(1, "49.05", on=BUY_WRITE)
    auction = stocks.pixl(4, "98.16", on=DOUBLE)
    auction.respond("MM1", 4, "98.00")

    assert auction.finish() == [("MM1", 4, "98.11")]


@pytest.mark.rule("5.19")
def test_a_cola_does_not_trade_through_a_bid_in_another_multiple(stocks):
    stocks.bid(1, "49.05", on=BUY_WRITE)
    order = stocks.buy(4, "98.16", "BD1", on=DOUBLE)
    order.respond("MM1", 4, "98.00")

    [(_, quantity, price)] = order.finish()

    assert (quantity, price) in {(4, "98.10"), (4, "98.11")}


@pytest.mark.rule("5.19")
def test_the_cbook_does_not_trade_through_a_bid_in_another_multiple(stocks):
    stocks.bid(1, "49.05", on=BUY_WRITE)
    stocks.bid(4, "98.00", "BD1", on=DOUBLE)

    stocks.offer(4, "98.00", "BD2", on=DOUBLE)

    assert prints(stocks) == []


@pytest.mark.rule("5.23")
def test_crossed_orders_in_two_multiples_trade_in_whole_units_of_both(stocks):
    single = stocks.bid(5, "49.05", on=BUY_WRITE)

    double = stocks.offer(4, "98.00", "BD1", on=DOUBLE)

    assert (single.fills, double.fills) == ([("BD1", 4, "49.05")], [("CUST", 2, "98.10")])
    assert single.leg_fills == double.leg_fills


@pytest.mark.rule("5.25")
def test_the_multiples_of_a_strategy_have_one_auction_at_a_time(stocks):
    stocks.pixl(1, "49.00", on=BUY_WRITE)

    assert stocks.pixl(1, "98.00", on=DOUBLE).code == "AUCTION_IN_PROGRESS"
    assert stocks.buy(1, "97.90", on=DOUBLE).auction_id is None


@pytest.mark.rule("5.26")
def test_an_offer_in_another_multiple_that_beats_a_running_stop_is_rejected(stocks):
    stocks.pixl(2, "49.00", on=BUY_WRITE)

    assert stocks.offer(1, "97.98", on=DOUBLE).code == "AUCTION_IN_PROGRESS"
    assert stocks.offer(1, "98.02", on=DOUBLE).code is None


@pytest.mark.rule("5.25")
def test_a_bid_in_another_multiple_above_the_stop_ends_the_pixl(stocks):
    auction = stocks.pixl(2, "49.00", on=BUY_WRITE)

    stocks.bid(1, "98.02", on=DOUBLE)

    assert (auction.ended.reason, auction.fills) == ("stop_crossed", [("initiator", 2, "49.00")])


@pytest.mark.rule("5.24")
def test_only_resting_orders_of_a_whole_unit_trade_across_multiples(stocks):
    single = stocks.bid(3, "49.05", on=BUY_WRITE)

    assert stocks.offer(1, "98.00", "BD1", on=DOUBLE, time_in_force=IOC).code == "NOT_FILLED"
    double = stocks.offer(2, "98.00", "BD1", on=DOUBLE)
    stocks.bid(1, "98.00", "BD2", on=DOUBLE)

    assert (single.leaves, double.fills) == (1, [("CUST", 1, "98.10")])


@pytest.mark.rule("5.21")
def test_at_an_equal_price_an_order_trades_in_its_own_multiple_first(stocks):
    customer = stocks.bid(2, "49.05", on=BUY_WRITE)
    stocks.bid(1, "98.10", "BD2", on=DOUBLE)

    seller = stocks.offer(2, "98.10", "BD1", on=DOUBLE)

    assert seller.fills == [("BD2", 1, "98.10"), ("CUST", 1, "98.10")]
    assert customer.leaves == 0
