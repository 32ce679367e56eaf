"""The worked examples of SR-Phlx-2010-108 and 2013-87, with the filings' own figures."""

import pytest

from tests.engine.pit import BUY_WRITE, SECOND, A, B, legs
from venue.model.orders import Capacity
from venue.model.prices import format_cents


def accepted_stops(pit, quantity, **terms):
    stops = []
    for stop in map(format_cents, range(90, 111)):
        if pit.pixl(quantity, stop, **terms).code is None:
            stops.append(stop)
            pit.wait(SECOND)
    return stops


@pytest.mark.rule("18.1")
def test_a_large_customer_order_is_stopped_above_a_booked_bid(pit):
    pit.buy(10, "1.00")
    pit.quote("MM1", None, "1.01", 9999)

    assert accepted_stops(pit, 100) == ["1.01"]


@pytest.mark.rule("18.1")
def test_a_small_customer_order_is_stopped_inside_the_offer(pit):
    pit.quote("MM1", "1.00", "1.03")
    assert accepted_stops(pit, 25) == ["1.00", "1.01", "1.02"]

    pit.buy(10, "1.00")
    assert accepted_stops(pit, 25) == ["1.01", "1.02"]


@pytest.mark.rule("3.1", "18.1")
@pytest.mark.parametrize(
    ("capacity", "quantity", "lowest", "highest"),
    [
        (Capacity.CUSTOMER, 50, 97, 103),
        (Capacity.CUSTOMER, 49, 97, 102),
        (Capacity.BROKER_DEALER, 50, 98, 103),
        (Capacity.BROKER_DEALER, 49, 98, 102),
        (Capacity.PROFESSIONAL, 49, 98, 102),
    ],
)
def test_stop_ranges_at_97_to_103(pit, capacity, quantity, lowest, highest):
    pit.quote("MM1", "0.97", "1.03")

    stops = accepted_stops(pit, quantity, capacity=capacity)

    assert stops == [format_cents(stop) for stop in range(lowest, highest + 1)]


@pytest.mark.rule("18.1")
def test_an_order_booked_at_97_moves_the_lowest_stop_to_98(pit):
    pit.quote("MM1", None, "1.03")
    pit.buy(10, "0.97", "BD1")

    assert accepted_stops(pit, 49) == ["0.98", "0.99", "1.00", "1.01", "1.02"]


@pytest.mark.rule("3.8", "18.1")
def test_a_stop_of_101_matches_down_to_an_nwt_of_99(pit):
    pit.quote("MM3", "0.97", "1.03")
    auction = pit.pixl(100, "1.01", limit="1.01", nwt="0.99")
    auction.respond("MM1", 10, "0.98")
    auction.respond("MM2", 10, "0.99")

    assert auction.finish() == [
        ("MM1", 10, "0.98"),
        ("initiator", 10, "0.99"),
        ("MM2", 10, "0.99"),
        ("initiator", 70, "1.01"),
    ]


@pytest.mark.rule("3.21", "18.1")
def test_a_bid_through_the_stop_ends_the_auction_early(pit):
    pit.buy(10, "0.97")
    pit.quote("MM3", None, "1.03")
    auction = pit.pixl(100, "1.00")
    auction.respond("MM1", 10, "0.97")
    auction.respond("MM2", 10, "0.99")

    pit.quote("MM3", "1.02", "1.03")

    assert auction.fills == [("MM1", 10, "0.98"), ("MM2", 10, "0.99"), ("initiator", 80, "1.00")]
    assert (auction.ended.reason, auction.ended.ended_by.terms.member) == ("stop_crossed", "MM3")


@pytest.mark.rule("18.1")
def test_an_unrelated_order_takes_part_at_the_end(pit):
    pit.quote("MM3", "0.97", "1.03", (10, 50))
    auction = pit.pixl(100, "1.00", limit="1.00")
    auction.respond("BD1", 20, "0.99")
    pit.quote("MM1", None, "1.00", 25)
    pit.quote("MM2", None, "1.00", 25)
    pit.sell(50, "0.98", "BD2")
    assert auction.ended is None

    assert auction.finish() == [
        ("BD2", 50, "0.98"),
        ("BD1", 20, "0.99"),
        ("initiator", 12, "1.00"),
        ("MM1", 9, "1.00"),
        ("MM2", 9, "1.00"),
    ]


def respond_as_in_the_tables(auction):
    auction.respond("MM1", 100, "1.01")
    auction.respond("MM1", 100, "1.02")
    auction.respond("MM2", 50, "1.02")
    auction.respond("CUST", 100, "1.03")
    return auction.respond("MM1", 150, "1.03"), auction.respond("MM2", 150, "1.03")


@pytest.mark.rule("3.8", "3.37", "18.1")
def test_the_auto_match_table(pit):
    pit.away("0.97", "1.03")
    auction = pit.pixl(1000, stop=None, nwt="market")
    last = respond_as_in_the_tables(auction)

    assert auction.finish() == [
        ("initiator", 100, "1.01"),
        ("MM1", 100, "1.01"),
        ("initiator", 150, "1.02"),
        ("MM1", 100, "1.02"),
        ("MM2", 50, "1.02"),
        ("CUST", 100, "1.03"),
        ("initiator", 160, "1.03"),
        ("MM1", 120, "1.03"),
        ("MM2", 120, "1.03"),
    ]
    assert [response.code for response in last] == ["AUCTION_ENDED"] * 2


@pytest.mark.rule("3.35", "18.1")
def test_the_nwt_table(pit):
    auction = pit.pixl(1000, "1.03", nwt="1.02")
    respond_as_in_the_tables(auction)

    assert auction.finish() == [
        ("MM1", 100, "1.01"),
        ("initiator", 150, "1.02"),
        ("MM1", 100, "1.02"),
        ("MM2", 50, "1.02"),
        ("CUST", 100, "1.03"),
        ("initiator", 200, "1.03"),
        ("MM1", 150, "1.03"),
        ("MM2", 150, "1.03"),
    ]


@pytest.mark.rule("3.27", "3.41", "18.1")
def test_a_response_at_98_moves_to_100_past_a_booked_bid(pit):
    pit.quote("MM3", "0.97", "1.03")
    auction = pit.pixl(100, "1.00")
    auction.respond("MM1", 10, "0.98")
    bid = pit.buy(10, "0.99")

    assert auction.finish() == [("initiator", 90, "1.00"), ("MM1", 10, "1.00")]
    assert bid.fills == []


@pytest.mark.rule("3.22", "18.1")
def test_the_bid_that_ends_an_auction_trades_with_the_book_and_not_the_response(pit):
    """From SR-Phlx-2013-46."""
    pit.quote("MM3", "0.40", "0.70")
    auction = pit.pixl(20, "0.60")
    auction.respond("MM1", 10, "0.55")
    pit.sell(10, "0.60", "BD1")

    bid = pit.buy(15, "0.65", "BD2")

    assert bid.fills == [("BD1", 10, "0.60")]
    assert auction.fills == [("MM1", 10, "0.55"), ("initiator", 10, "0.60")]
    assert pit.depth() == ([("0.65", 5), ("0.40", 100)], [("0.70", 100)])


@pytest.mark.rule("4.2", "18.3")
@pytest.mark.parametrize(
    ("first", "second", "code"),
    [
        *[(*ratio, None) for ratio in ((1, 2), (2, 3), (2, 1), (1, 3), (3, 1))],
        *[(*ratio, "NONCONFORMING_RATIO") for ratio in ((1, 4), (4, 1), (10, 3))],
    ],
)
def test_conforming_option_ratios(spreads, first, second, code):
    assert spreads.bid(1, "-3.00", on=legs((A, first), (B, -second))).code == code


@pytest.mark.rule("4.2", "18.3")
@pytest.mark.parametrize(
    ("shares", "contracts", "code"),
    [
        (100, 8, None),
        (100, 9, "NONCONFORMING_RATIO"),
        (50, 4, None),
        (49, 4, "NONCONFORMING_RATIO"),
    ],
)
def test_at_most_eight_contracts_to_a_hundred_shares(stocks, shares, contracts, code):
    on = legs(("XYZ", shares), (A, -contracts))

    assert stocks.bid(1, "1.00", on=on).code == stocks.offer(1, "99.00", on=on).code == code
    assert stocks.bid(1, "1.00", on=BUY_WRITE).code is None
