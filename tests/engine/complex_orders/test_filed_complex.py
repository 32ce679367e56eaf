"""The worked examples of SR-Phlx-2013-46 and 2013-72, with the filings' own figures."""

from decimal import Decimal

import pytest

from tests.engine.pit import SECOND, SPREAD, A, B, legs
from venue.model.orders import Side
from venue.model.prices import format_cents


def accepted_stops(pit):
    stops = []
    for stop in range(35, 76):
        if pit.pixl(10, format_cents(stop), on=SPREAD).code is None:
            stops.append(stop)
            pit.wait(SECOND)
    return stops


@pytest.mark.rule("6.1", "18.2")
def test_a_complex_stop_is_strictly_inside_the_cpbbo_and_the_cbook(spreads):
    assert accepted_stops(spreads) == list(range(41, 70))

    spreads.bid(1, "0.50")
    assert accepted_stops(spreads) == list(range(51, 70))


@pytest.mark.rule("4.12", "6.6", "18.2")
def test_the_legs_crossing_the_stop_end_the_auction_at_the_stop(spreads):
    spreads.quote("MM3", "0.90", "1.00", on=A)
    spreads.quote("MM3", "0.30", "0.40", on=B)
    auction = spreads.pixl(20, "0.60", on=SPREAD)
    response = auction.respond("MM1", 10, "0.55")

    spreads.quote("MM3", "1.05", "1.15", on=A)

    assert auction.fills == [("initiator", 10, "0.60"), ("MM1", 10, "0.60")]
    assert (auction.ended.reason, auction.ended.ended_by.terms.symbol) == ("stop_crossed", A)
    # The cPBBO bid is 0.65, so the legs are five cents outside their markets between them.
    assert response.leg_fills in (
        [(A, 10, "1.02"), (B, 10, "0.42")],
        [(A, 10, "1.03"), (B, 10, "0.43")],
    )


@pytest.mark.rule("18.2")
def test_a_cpbbo_bid_of_61_ends_an_auction_stopped_at_60(spreads):
    auction = spreads.pixl(20, "0.60", on=SPREAD)
    auction.respond("MM1", 5, "0.55")
    spreads.sell(5, "0.58", "CUST1", on=SPREAD)

    spreads.quote("MM3", "1.21", "1.30", on=A)

    assert auction.fills == [("CUST1", 5, "0.60"), ("initiator", 10, "0.60"), ("MM1", 5, "0.60")]


@pytest.mark.rule("6.6", "18.2")
def test_a_cbook_bid_of_61_ends_an_auction_stopped_at_60(spreads):
    auction = spreads.pixl(20, "0.60", on=SPREAD)
    auction.respond("MM1", 5, "0.55")

    bid = spreads.buy(5, "0.61", "BD1", on=SPREAD)

    assert auction.fills == [("initiator", 15, "0.60"), ("MM1", 5, "0.60")]
    assert (auction.ended.ended_by, bid.leaves) == (bid.order, 5)


def auction_with_five_sellers(pit):
    auction = pit.pixl(100, "0.60", on=SPREAD)
    auction.respond("MM1", 10, "0.55")
    auction.respond("MM1", 10, "0.60")
    dealer = auction.respond("BD", 5, "0.60")
    pit.sell(30, "0.60", "CUST", on=SPREAD)
    auction.respond("MM2", 20, "0.60")
    return auction, dealer


@pytest.mark.rule("18.2")
def test_single_stop_with_the_legs_at_55(spreads):
    auction, dealer = auction_with_five_sellers(spreads)
    in_the_leg = spreads.sell(20, "1.05", "CUST2", on=A)

    assert auction.finish() == [
        ("MM1", 10, "0.55"),
        ("legs", 20, "0.55"),
        ("CUST", 30, "0.60"),
        ("initiator", 16, "0.60"),
        ("MM1", 8, "0.60"),
        ("MM2", 16, "0.60"),
    ]
    assert (dealer.fills, dealer.code, in_the_leg.leaves) == ([], "AUCTION_ENDED", 0)
    assert [(step.rule, step.explanation) for step in auction.ended.steps[3:]] == [
        ("initiator_share", "40% of the 40 left after customers: 16"),
        ("pro_rata", "10/30 of the 24 left for market makers: 8"),
        ("pro_rata", "20/30 of the 24 left for market makers: 16"),
        ("pro_rata", "nothing was left for broker-dealers: 0"),
    ]


@pytest.mark.rule("6.9", "18.2")
def test_single_stop_with_the_legs_at_60(spreads):
    auction, _ = auction_with_five_sellers(spreads)
    earlier_dealer = spreads.sell(10, "1.10", "BD2", on=A)
    customer = spreads.sell(10, "1.10", "CUST2", on=A)

    assert auction.finish() == [
        ("MM1", 10, "0.55"),
        ("CUST", 30, "0.60"),
        ("initiator", 24, "0.60"),
        ("MM1", 10, "0.60"),
        ("MM2", 20, "0.60"),
        ("BD", 5, "0.60"),
        ("legs", 1, "0.60"),
    ]
    assert (customer.leaves, earlier_dealer.leaves) == (9, 10)


@pytest.mark.rule("18.2")
def test_a_complex_nwt(spreads):
    auction = spreads.pixl(100, "0.60", nwt="0.55", on=SPREAD)
    auction.respond("MM1", 10, "0.55")
    auction.respond("MM1", 25, "0.60")
    spreads.sell(10, "0.60", "CUST", on=SPREAD)
    auction.respond("MM2", 25, "0.60")

    assert auction.finish() == [
        ("initiator", 10, "0.55"),
        ("MM1", 10, "0.55"),
        ("CUST", 10, "0.60"),
        ("initiator", 28, "0.60"),
        ("MM1", 21, "0.60"),
        ("MM2", 21, "0.60"),
    ]


@pytest.mark.rule("6.7", "18.2")
@pytest.mark.parametrize(
    ("bid", "fills"),
    [
        ("0.58", [("MM1", 10, "0.59"), ("initiator", 10, "0.60")]),
        ("0.60", [("initiator", 10, "0.60"), ("MM1", 10, "0.60")]),
    ],
)
def test_a_cbook_order_on_the_same_side_moves_the_response(spreads, bid, fills):
    auction = spreads.pixl(20, "0.60", on=SPREAD)
    auction.respond("MM1", 10, "0.58")
    resting = spreads.buy(10, bid, on=SPREAD)
    assert auction.ended is None

    assert auction.finish() == fills
    assert resting.leaves == 10


BOTH = legs((A, 1), (B, 1))
LOW = ("4.50", "4.60"), ("2.90", "3.00")
HIGH = ("124.50", "124.60"), ("12.90", "13.00")
TINY = ("0.25", "0.28"), ("0.20", "0.25")


@pytest.mark.rule("8.1", "18.4")
@pytest.mark.parametrize("view", ["plain", "reversed"])
@pytest.mark.parametrize(
    ("percent", "nbbos", "on", "side", "limit", "last", "beyond"),
    [
        (10, LOW, BOTH, Side.BUY, "8.40", "8.36", "8.37"),
        (10, HIGH, BOTH, Side.BUY, None, "151.36", "151.37"),
        (1, HIGH, BOTH, Side.BUY, None, "138.97", "138.98"),
        (10, TINY, SPREAD, Side.BUY, "0.08", "0.08", "0.09"),
        # A limit of 0.09 shows that it is the band, and not the filing's limit, that holds it.
        (10, TINY, SPREAD, Side.BUY, "0.09", "0.08", "0.09"),
        # The same markets for a seller: 7.40 less 0.74, 137.40 less 13.74 and 1.37, and 0.00.
        (10, LOW, BOTH, Side.SELL, "6.60", "6.66", "6.65"),
        (10, HIGH, BOTH, Side.SELL, None, "123.66", "123.65"),
        (1, HIGH, BOTH, Side.SELL, None, "136.03", "136.02"),
        (10, TINY, SPREAD, Side.SELL, "-0.01", "0.00", "-0.01"),
    ],
)
@pytest.mark.parametrize("with_cola", [True, False], ids=["cola", "no_cola"])
def test_ace_bands(pit_of, view, percent, nbbos, on, side, limit, last, beyond, with_cola):
    pit = pit_of(view, ace_percent=Decimal(percent))
    pit.away(*nbbos[0], on=A)
    pit.away(*nbbos[1], on=B)
    pit.send(side.opposite, 10, last, "MM1", on)
    pit.send(side.opposite, 10, beyond, "MM2", on)

    order = pit.send(side, 30, limit, "CUST", on, do_not_auction=not with_cola)

    assert order.finish() == [("MM1", 10, last)]
    assert (order.ended is not None) == with_cola
    assert (order.leaves, order.code) == (20, None)


@pytest.mark.rule("18.4")
@pytest.mark.parametrize("view", ["plain", "reversed"])
@pytest.mark.parametrize(
    ("side", "deeper", "limit", "prices"),
    [
        (Side.BUY, ("5.36", "5.37"), "8.40", ("7.60", "8.36")),
        (Side.SELL, ("3.76", "3.75"), "6.60", ("7.40", "6.66")),
    ],
)
def test_ace_stops_an_order_of_30_that_walks_the_legs(pit_of, view, side, deeper, limit, prices):
    pit = pit_of(view, ace_percent=Decimal(10))
    pit.quote("MM1", *LOW[0], 10, on=A)
    pit.quote("MM1", *LOW[1], 30, on=B)
    for price in deeper:
        pit.send(side.opposite, 10, price, "BD1", A)

    order = pit.send(side, 30, limit, "CUST", BOTH)

    assert order.finish() == [("legs", 10, price) for price in prices]
    assert order.leaves == 10
