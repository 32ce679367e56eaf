"""ACE exempts nothing, and no leg prints far from its away market."""

import pytest

from tests.engine.pit import BUY_WRITE, FOK, GTC, IOC, SPREAD, A, B, legs
from tests.engine.where_rules_meet.markets import CUSTOMER, away_legs, prints, quote_legs
from venue.model.orders import Side


@pytest.mark.rule("8.4")
@pytest.mark.parametrize("zero", ["0.00", None])
@pytest.mark.parametrize("with_cola", [False, True])
@pytest.mark.parametrize(
    ("ratio", "last", "beyond"), [(1, "1.21", "1.22"), (2, "1.21", "1.22"), (3, "1.21", "50.00")]
)
def test_a_missing_bid_is_a_bid_of_zero(unmirrored, zero, with_cola, ratio, last, beyond):
    pit, on = unmirrored, legs((A, 1), (B, -ratio))
    pit.away("1.00", "1.10", on=A)
    pit.away(zero, "0.05", on=B)
    pit.offer(1, last, "MM1", on=on)
    pit.offer(1, beyond, "MM2", on=on)

    order = pit.buy(2, on=on, do_not_auction=not with_cola)

    assert order.finish() == [("MM1", 1, last)]
    assert order.leaves == 1


@pytest.mark.rule("8.4")
def test_a_missing_bid_sets_the_band_for_a_sale_too(unmirrored):
    """The sum of the two is 1.00 bid, so a sale goes no lower than 0.90."""
    pit, both = unmirrored, legs((A, 1), (B, 1))
    pit.away("1.00", "1.10", on=A)
    pit.away(None, "0.05", on=B)
    pit.bid(1, "0.90", "MM1", on=both)
    pit.bid(1, "0.89", "MM2", on=both)

    assert pit.offer(2, on=both).fills == [("MM1", 1, "0.90")]


@pytest.mark.rule("8.10")
@pytest.mark.parametrize("contra", [{}, CUSTOMER], ids=["pixl", "cross"])
@pytest.mark.parametrize(
    ("price", "accepted"), [("0.89", False), ("0.90", True), ("1.32", True), ("1.33", False)]
)
def test_a_complex_pixl_or_cross_beyond_the_band_is_rejected(empty, contra, price, accepted):
    away_legs(empty)

    order = empty.pixl(10, price, on=SPREAD, contra=contra)

    assert (order.code, order.finish()) == (
        (None, [("initiator", 10, price)]) if accepted else ("OUTSIDE_ACE_BAND", [])
    )


@pytest.mark.rule("8.10")
@pytest.mark.parametrize("contra", [{}, CUSTOMER], ids=["pixl", "cross"])
def test_a_buy_write_pixl_or_cross_beyond_the_band_is_rejected(unmirrored, contra):
    """The cNBBO bid is 48.90, so the band begins at 44.01."""
    unmirrored.stock("50.00", "50.10")
    unmirrored.away("1.00", "1.10")

    assert unmirrored.pixl(1, "44.00", on=BUY_WRITE, contra=contra).code == "OUTSIDE_ACE_BAND"


@pytest.mark.rule("8.11")
def test_a_response_below_the_band_trades_at_its_edge(empty):
    away_legs(empty)
    auction = empty.pixl(10, "1.10", on=SPREAD)
    auction.respond("MM1", 4, "0.85")

    assert auction.finish() == [("MM1", 4, "0.90"), ("initiator", 6, "1.10")]


@pytest.mark.rule("8.11")
def test_a_sweep_below_the_band_trades_at_its_edge(empty):
    away_legs(empty)
    order = empty.buy(4, "1.10", on=SPREAD)
    order.respond("MM1", 4, "0.85")

    assert order.finish() == [("MM1", 4, "0.90")]


@pytest.mark.rule("8.11")
def test_the_stop_stands_though_the_band_has_moved(empty):
    away_legs(empty)
    auction = empty.pixl(10, "1.20", on=SPREAD)
    empty.away("1.10", "1.20", on=A)

    assert auction.finish() == [("initiator", 10, "1.20")]


def held_market_order(pit, **terms):
    """Two trade at 1.20, and the next offer of 1.50 is beyond the band."""
    away_legs(pit)
    pit.quote("MM3", "1.50", "1.60", 2, on=A)
    pit.quote("MM3", "0.40", "0.50", on=B)
    pit.sell(10, "1.90", "BD1", time_in_force=GTC)
    order = pit.buy(5, on=SPREAD, **terms)
    order.finish()
    return order


@pytest.mark.rule("8.7")
@pytest.mark.parametrize("skips_cola", [False, True])
def test_what_ace_stops_of_a_market_order_rests_ahead_of_every_limit(empty, skips_cola):
    order = held_market_order(empty, by="BD2", do_not_auction=skips_cola)
    limit = empty.bid(5, "1.45")
    assert (order.fills, order.leaves) == ([("legs", 2, "1.20")], 3)

    empty.quote("MM3", "1.50", "1.65", 4, on=A)

    assert order.fills == [("legs", 2, "1.20"), ("legs", 3, "1.25")]
    assert limit.fills == [("legs", 1, "1.25")]


@pytest.mark.rule("8.8")
def test_a_resting_market_order_trades_at_an_arriving_orders_limit(empty):
    order = held_market_order(empty)

    assert empty.offer(3, "1.15", "BD2").fills == [("CUST", 3, "1.15")]
    assert order.leaves == 0


@pytest.mark.rule("8.7")
@pytest.mark.parametrize("time_in_force", [IOC, FOK])
def test_an_ioc_or_fok_market_order_never_rests(empty, time_in_force):
    assert held_market_order(empty, time_in_force=time_in_force).code == "NOT_FILLED"


@pytest.mark.rule("5.13")
def test_a_market_order_with_nothing_left_to_buy_is_cancelled(empty):
    quote_legs(empty, size=2)

    order = empty.bid(5)

    assert (order.fills, order.code) == ([("legs", 2, "1.20")], "NOT_FILLED")


@pytest.mark.rule("8.8")
def test_a_resting_market_order_expires_at_the_close_even_if_gtc(empty):
    order = held_market_order(empty, time_in_force=GTC)

    empty.next_day()

    assert order.code == "EXPIRED"


def trade_by(pit, way, price):
    if way == "cbook":
        pit.offer(1, price, "BD1")
        return pit.bid(1, price)
    if way == "cola":
        order = pit.buy(1, price, on=SPREAD)
        order.respond("MM1", 1, price, Side.SELL)
        return order
    return pit.pixl(1, price, on=SPREAD, contra=CUSTOMER if way == "cross" else {})


@pytest.mark.rule("4.8")
@pytest.mark.parametrize("way", ["cbook", "cola", "pixl", "cross"])
@pytest.mark.parametrize("wide_here", [False, True])
@pytest.mark.parametrize(
    ("price", "a", "b"),
    [("1.00", "1.50", "0.50"), ("1.20", "1.60", "0.40"), ("1.30", "1.65", "0.35")],
)
def test_legs_keep_to_their_away_markets_or_leave_them_equally(empty, way, wide_here, price, a, b):
    away_legs(empty)
    if wide_here:
        empty.quote("MM3", "0.05", "9.00", on=A)
        empty.quote("MM3", "0.05", "9.00", on=B)

    order = trade_by(empty, way, price)
    order.finish()

    assert order.leg_fills == [(A, 1, a), (B, 1, b)]


@pytest.mark.rule("4.9")
def test_no_leg_prints_far_outside_its_away_market(unmirrored):
    """The band allows 49.00, but the call would then be sold at 1.10."""
    pit = unmirrored
    pit.stock("50.00", "50.10")
    pit.away("5.00", "5.10")
    pit.offer(1, "49.00", "BD1", on=BUY_WRITE)
    pit.bid(1, "49.00", on=BUY_WRITE)
    assert prints(pit) == []

    # 50.10 less a call at 5.00 less 10% less 0.05.
    assert pit.offer(1, "45.65", "BD2", on=BUY_WRITE).leg_fills == [
        ("XYZ", 100, "50.10"),
        (A, 1, "4.45"),
    ]


@pytest.mark.rule("8.8")
@pytest.mark.parametrize("contra", [{}, CUSTOMER], ids=["pixl", "cross"])
@pytest.mark.parametrize("side", Side)
def test_no_pixl_or_cross_passes_a_resting_market_order(empty, contra, side):
    held_market_order(empty)

    order = empty.pixl(1, "1.15", on=SPREAD, side=side, contra=contra)

    assert "a market order that ACE stopped rests on the CBOOK" in order.text


@pytest.mark.rule("8.5")
def test_a_pixls_fills_do_not_move_the_band(empty):
    """The cNBBO offer is 1.20 as the PIXL ends, so 1.32 is the most that a buy may pay.

    Its fill leaves the legs at 1.35, from which a band read anew would reach 1.48.
    """
    pit = empty
    pit.quote("MM3", "1.50", "1.75", on=A)
    pit.quote("MM3", "0.40", "0.50", on=B)
    pit.away("1.50", "1.60", on=A)
    buyer = pit.bid(10, "1.35", "BD1", all_or_none=True)
    pixl = pit.pixl(5, "1.25", on=SPREAD)
    pit.sell(5, "1.60", "BD2", on=A)
    pit.away("1.50", "1.80", on=A)

    assert pixl.finish() == [("legs", 5, "1.20")]
    assert buyer.fills == []

    pit.quote("MM3", "0.40", "0.51", on=B)
    assert buyer.fills == [("legs", 10, "1.35")]
