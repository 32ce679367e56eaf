"""Limits far through the market, market orders into a wide one, and the trade range.

A percentage of a price has no mirror image, so those tests give their own figures for a sale.
"""

import pytest

from tests.engine.pit import FOK, IOC, SPREAD, A, B, Pit, market
from venue.model import events as ev
from venue.model.market import Protections
from venue.model.orders import SelfTrade, Side

BUY, SELL = Side


def protected(view="plain", **figures):
    return Pit(view, market(protections=Protections(**figures)))


@pytest.fixture
def ranged(view):
    """A trade range of 0.10 at any price, and five offered at each of four prices."""
    pit = protected(view, trade_range_cents=10, trade_range_percent=0)
    pit.buy(1, "0.90", "BD2")
    for price in ("1.00", "1.10", "1.11", "1.30"):
        pit.sell(5, price, "BD1")
    return pit


def prices(order):
    return [price for *_, price in order.fills]


def test_protections_are_off_unless_the_class_has_them(plain):
    plain.sell(1, "1.34", "BD1")
    plain.sell(1, "90.00", "BD1")

    assert prices(plain.buy(2, "131.00")) == ["1.34", "90.00"]


@pytest.mark.rule("12.1")
@pytest.mark.parametrize("where", ["here", "away"])
@pytest.mark.parametrize(
    ("side", "other", "last", "too_far"),
    [
        (BUY, "1.34", "2.01", "2.02"),
        (BUY, "1.01", "1.51", "1.52"),
        (BUY, "1.00", "2.00", "2.01"),
        (BUY, "0.80", "1.60", "1.61"),
        (SELL, "1.34", "0.67", "0.66"),
        (SELL, "1.01", "0.51", "0.50"),
    ],
)
def test_a_limit_too_far_through_the_nbbo_is_rejected(where, side, other, last, too_far):
    pit = protected()
    if where == "here":
        pit.send(side.opposite, 5, other, "BD1", A)
    else:
        pit.away(*((None, other) if side is BUY else (other, None)))

    refused, taken = (pit.send(side, 1, price, "CUST", A) for price in (too_far, last))

    assert (refused.code, taken.story[0]) == ("LIMIT_TOO_FAR", "Accepted")
    assert last in refused.text


@pytest.mark.rule("12.1")
def test_a_cheap_bid_or_an_empty_side_sets_no_limit():
    pit = protected()
    pit.buy(1, "1.00", "BD1")

    assert pit.sell(1, "0.01").fills == [("BD1", 1, "1.00")]
    assert pit.buy(1, "131.00").code is None


def test_the_figures_are_settings():
    pit = protected(limit_percent=10, cheap_limit_percent=20, cheap_cents=200)
    pit.sell(5, "2.00", "BD1")
    pit.sell(5, "3.00", "BD1", B)

    orders = [
        pit.buy(1, "2.40"),
        pit.buy(1, "2.41"),
        pit.buy(1, "3.30", on=B),
        pit.buy(1, "3.31", on=B),
    ]

    assert [order.code for order in orders] == [None, "LIMIT_TOO_FAR"] * 2


@pytest.mark.rule("12.1")
def test_isos_and_quotes_may_be_priced_far_through():
    pit = protected()
    pit.sell(2, "1.34", "BD1")

    assert pit.buy(1, "9.00", iso=True).fills == [("BD1", 1, "1.34")]
    assert pit.quote("MM1", "9.00", "9.10", 1) is None
    assert len(pit.heard(ev.Trade)) == 2


def test_a_replace_that_goes_too_far_leaves_the_order():
    pit = protected()
    pit.sell(5, "1.34", "BD1")
    order = pit.buy(1, "1.30")

    assert (order.replace(price="131.00"), pit.depth()[0]) == ("LIMIT_TOO_FAR", [("1.30", 1)])


@pytest.mark.rule("12.2")
@pytest.mark.parametrize(("offer", "code"), [("6.00", None), ("6.01", "MARKET_TOO_WIDE")])
def test_a_market_order_needs_a_narrow_nbbo(view, offer, code):
    pit = protected(view)
    pit.quote("MM1", "0.50", offer)
    pit.away("1.00", "9.00")

    order = pit.buy(1)

    assert order.code == code
    assert code is None or "5.00" in order.text


@pytest.mark.rule("12.2")
def test_a_market_order_needs_another_side(view):
    pit = protected(view)
    pit.buy(1, "1.00", "BD1")

    assert pit.buy(1).code == "MARKET_TOO_WIDE"


@pytest.mark.rule("12.2")
@pytest.mark.parametrize(("offer", "code"), [("5.00", None), ("5.01", "MARKET_TOO_WIDE")])
def test_a_missing_bid_is_a_bid_of_zero_for_a_market_order(offer, code):
    pit = protected()
    pit.sell(1, offer, "BD1")

    assert pit.buy(1).code == code


@pytest.mark.rule("12.4")
@pytest.mark.parametrize(
    ("limit", "terms", "code"),
    [
        (None, {}, "TRADE_RANGE"),
        ("1.11", {}, "TRADE_RANGE"),
        ("1.30", {"time_in_force": IOC}, "TRADE_RANGE"),
        ("1.10", {}, None),
    ],
)
def test_an_order_trades_within_a_range_of_the_nbbo_on_arrival(ranged, limit, terms, code):
    order = ranged.buy(20, limit, **terms)

    assert (prices(order), order.code) == (["1.00", "1.10"], code)
    assert code is None or ranged.shown(110, A) in order.text


def test_each_order_has_a_range_of_its_own(ranged):
    ranged.buy(20)

    assert prices(ranged.buy(20)) == ["1.11"]


@pytest.mark.rule("12.4")
@pytest.mark.parametrize(
    ("side", "book"),
    [
        (BUY, ["2.00", "2.50", "2.51"]),
        (BUY, ["10.09", "11.09", "11.10"]),
        (SELL, ["2.00", "1.50", "1.49"]),
        (SELL, ["10.09", "9.09", "9.08"]),
    ],
)
def test_the_range_is_the_wider_of_an_amount_and_a_percentage(side, book):
    pit = protected()
    for price in book:
        pit.send(side.opposite, 1, price, "BD1", A)

    order = pit.send(side, 3, book[-1], "CUST", A)

    assert (prices(order), order.code) == (book[:2], "TRADE_RANGE")


@pytest.mark.parametrize(
    "terms",
    [{"time_in_force": FOK}, {"time_in_force": IOC, "min_quantity": 11}, {"all_or_none": True}],
    ids=["fok", "minimum", "aon"],
)
def test_an_order_that_needs_enough_counts_only_what_is_in_range(ranged, terms):
    order = ranged.buy(11, "1.30", **terms)

    assert (order.fills, order.leaves) == ([], 0)


def test_a_replace_has_a_range_too(ranged):
    order = ranged.buy(20, "0.95")

    order.replace(price="1.30")

    assert (prices(order), order.code) == (["1.00", "1.10"], "TRADE_RANGE")


def test_an_own_order_beyond_the_range_is_not_cancelled(ranged):
    own = ranged.sell(5, "1.11", "CUST")

    ranged.buy(20, self_trade=SelfTrade.CANCEL_RESTING)

    assert own.code is None


@pytest.mark.rule("12.4")
def test_a_quote_has_no_range(ranged):
    ranged.quote("MM1", "1.30", "1.40", 20)

    assert len(ranged.heard(ev.Trade)) == 4


@pytest.mark.rule("10.4")
def test_a_stop_meets_the_protections_when_it_is_elected():
    pit = protected()
    pit.sell(5, "9.00", "BD1")
    at_market, far = pit.buy(1, trigger="1.05"), pit.buy(1, "14.00", trigger="1.05")

    assert (at_market.code, far.code) == (None, None)
    pit.trade("1.05")
    assert (at_market.code, far.code) == ("MARKET_TOO_WIDE", "LIMIT_TOO_FAR")
    assert at_market.story == far.story == ["Accepted", "Elected", "Cancelled"]


def test_an_elected_stop_has_the_range_of_its_election(ranged):
    stop = ranged.buy(20, trigger="1.00")

    ranged.buy(5, "1.00", "BD2")

    assert (prices(stop), stop.code) == (["1.10", "1.11"], "TRADE_RANGE")


def test_a_pixl_at_the_market_has_its_stop_price_for_protection(view):
    assert protected(view).pixl(100, "1.00").finish() == [("initiator", 100, "1.00")]


def test_a_complex_order_is_not_measured_against_one_series():
    pit = protected()
    pit.quote_spread()

    assert pit.bid(1, "4.00", on=SPREAD).fills == [("legs", 1, "0.70")]
