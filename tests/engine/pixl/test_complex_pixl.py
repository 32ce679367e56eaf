import pytest

from tests.engine.pit import BUY_WRITE, SPREAD, A, B, legs
from venue.model import events as ev
from venue.model.orders import Capacity, Side

CUSTOMER = {"capacity": Capacity.CUSTOMER}


@pytest.mark.rule("6.1")
def test_a_complex_pixl_needs_its_stop(spreads):
    assert spreads.pixl(10, None, nwt="market", on=SPREAD).code == "STOP_REQUIRED"


@pytest.mark.rule("6.1")
def test_the_stop_beats_the_cbook_offer_too(spreads):
    spreads.offer(1, "0.60")

    assert spreads.pixl(500, "0.60", on=SPREAD).code == "STOP_NOT_IMPROVED"
    assert spreads.pixl(500, "0.59", on=SPREAD).code is None


def test_a_reject_is_worded_as_the_strategy_was_written(plain):
    plain.quote_spread()

    order = plain.pixl(10, "-0.40", on=legs((B, 1), (A, -1)))

    assert order.text == (
        "a Complex PIXL must be stopped at -0.41 or better; the cPBBO offer is -0.40"
    )


@pytest.mark.rule("6.2")
def test_a_stop_that_no_leg_prices_can_make_is_rejected(plain):
    order = plain.pixl(10, "0.01", on=legs((A, 1), (B, 1)))

    assert (order.code, order.text[-19:]) == ("STOP_OUTSIDE_MARKET", "send 0.02 or higher")


@pytest.mark.rule("6.3")
def test_responses_are_at_or_inside_the_cpbbo_however_they_are_written(spreads):
    auction = spreads.pixl(10, "0.60", on=SPREAD)
    backwards = {"on": legs((B, 1), (A, -1)), "auction_id": auction.auction_id}

    assert auction.respond("MM1", 5, "0.39").code == "RESPONSE_OUTSIDE_MARKET"
    assert spreads.sell(5, "-0.50", "MM1", **backwards).code == "RESPONSE_WRONG_SIDE"
    response = spreads.buy(5, "-0.40", "MM1", **backwards)

    assert auction.finish() == [("MM1", 5, "0.40"), ("initiator", 5, "0.60")]
    assert response.fills == [("BROKER", 5, "-0.40")]


@pytest.mark.rule("6.4", "7.2")
def test_a_strategy_has_one_auction_at_a_time(spreads):
    pixl = spreads.pixl(10, "0.60", on=SPREAD)
    assert spreads.pixl(10, "-0.55", on=legs((B, 1), (A, -1))).code == "AUCTION_IN_PROGRESS"
    assert spreads.buy(1, "0.45", on=SPREAD).auction_id is None
    assert spreads.pixl(10, "1.10", on=A).code is None
    pixl.finish()

    assert spreads.buy(1, "0.50", on=SPREAD).auction_id is not None
    assert spreads.pixl(10, "0.60", on=SPREAD).code == "AUCTION_IN_PROGRESS"


@pytest.mark.rule("6.5")
def test_a_halt_in_any_leg_ends_it_at_the_stop(spreads):
    auction = spreads.pixl(10, "0.55", on=SPREAD)
    auction.respond("MM1", 10, "0.50")

    spreads.halt(B)

    assert auction.fills == [("initiator", 10, "0.55")]
    assert auction.leg_fills == [(A, 10, "1.10"), (B, 10, "0.55")]


@pytest.mark.rule("6.11")
def test_the_guarantee_holds_when_the_legs_markets_have_gone(spreads):
    auction = spreads.pixl(10, "0.55", on=SPREAD)
    spreads.quote("MM3", None, None, on=A)
    spreads.quote("MM3", None, None, on=B)

    auction.finish()

    assert auction.leg_fills == [(A, 10, "1.10"), (B, 10, "0.55")]


@pytest.mark.rule("6.10")
@pytest.mark.parametrize("nwt", [None, "0.60", "market"])
def test_the_share_is_half_in_every_mode_and_the_legs_count_as_one(spreads, nwt):
    auction = spreads.pixl(100, "0.60", nwt=nwt, on=SPREAD)
    spreads.sell(20, "1.10", "BD1")
    spreads.sell(60, "1.10", "BD2")

    assert auction.finish() == [("initiator", 50, "0.60"), ("legs", 50, "0.60")]


@pytest.mark.rule("6.9")
def test_the_initiator_matches_the_legs_at_each_of_their_prices(spreads):
    auction = spreads.pixl(100, "0.60", nwt="market", on=SPREAD)
    spreads.sell(10, "1.05", "BD1")
    spreads.sell(5, "1.08", "BD2")

    assert auction.finish() == [
        ("initiator", 10, "0.55"),
        ("legs", 10, "0.55"),
        ("initiator", 5, "0.58"),
        ("legs", 5, "0.58"),
        ("initiator", 70, "0.60"),
    ]


@pytest.mark.rule("6.8")
def test_legs_below_the_price_step_stay_out(spreads):
    auction = spreads.pixl(10, "0.60", on=SPREAD)
    spreads.away("1.00", "1.01")
    held_by_ace = spreads.bid(5, "0.58")
    spreads.sell(10, "1.08", "BD1")

    assert auction.finish() == [("initiator", 10, "0.60")]
    assert held_by_ace.fills == []


@pytest.mark.rule("6.8")
def test_a_cbook_order_below_the_bid_takes_part_at_the_bid(stocks):
    auction = stocks.pixl(10, "49.00", on=BUY_WRITE)
    stocks.sell(4, "48.00", "BD1", on=BUY_WRITE)

    assert auction.finish() == [("BD1", 4, "48.90"), ("initiator", 6, "49.00")]


@pytest.mark.rule("6.6")
def test_a_cpbbo_bid_at_the_stop_does_not_end_it(spreads):
    auction = spreads.pixl(10, "0.55", on=SPREAD)

    spreads.buy(1, "1.15")
    assert auction.ended is None
    spreads.buy(1, "1.16")
    assert auction.ended.reason == "stop_crossed"


def test_the_notice_gives_the_markets_as_the_legs_were_written(plain):
    plain.quote_spread()
    plain.away("1.05", "1.20")

    plain.pixl(10, "-0.60", limit="-0.65", on=legs((B, 1), (A, -1)), side=Side.SELL)

    notice = plain.events[-1]
    assert isinstance(notice, ev.AuctionStarted)
    assert (notice.price_cents, notice.pbbo_cents, notice.nbbo_cents) == (
        -60,
        (-70, -40),
        (-70, -45),
    )
    assert notice.leg_markets_e4 == ((5_000, 6_000), (10_000, 12_000))


@pytest.mark.rule("3.48")
def test_a_complex_customer_cross(spreads):
    spreads.bid(1, "0.50")
    spreads.offer(1, "0.60", "BD1")

    def cross(price):
        return spreads.pixl(10, price, on=SPREAD, contra=CUSTOMER)

    assert cross("0.40").code == cross("0.70").code == "CROSS_OUTSIDE_MARKET"
    assert cross("0.50").code == "CROSS_AT_CUSTOMER_PRICE"
    assert cross("0.60").fills == [("initiator", 10, "0.60")]
