"""SR-Phlx-2013-88 has no figures. These are worked out from its rules, at 0.40 to 0.70."""

from dataclasses import replace

import pytest

from tests.engine.pit import FOK, IOC, NOW_NS, SECOND, SPREAD, B, Pit, legs, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, Side


def cola(pit, quantity=10, price="0.65", **terms):
    return pit.buy(quantity, price, "CUST3", on=SPREAD, **terms)


@pytest.mark.rule("7.1")
@pytest.mark.parametrize(
    ("price", "terms", "starts"),
    [
        ("0.46", {}, True),
        (None, {}, True),
        ("0.50", {"capacity": Capacity.PROFESSIONAL, "all_or_none": True}, True),
        ("0.45", {}, False),
        ("0.50", {"do_not_auction": True}, False),
        ("0.50", {"time_in_force": IOC}, False),
        ("0.50", {"time_in_force": FOK}, False),
        ("0.50", {"capacity": Capacity.AWAY_MARKET_MAKER}, False),
    ],
)
def test_which_orders_start_a_cola(spreads, price, terms, starts):
    assert cola(spreads, 1, "0.40").auction_id is None
    assert spreads.buy(1, "0.45", "MM1", on=SPREAD).auction_id is None

    assert (cola(spreads, 1, price, **terms).auction_id is not None) == starts


@pytest.mark.rule("7.2")
def test_no_cola_starts_in_the_last_two_seconds():
    assert cola(Pit(close_ns=NOW_NS + 2 * SECOND)).auction_id is None


@pytest.mark.rule("7.4")
def test_the_notice_and_the_timer():
    pit = Pit(settings=replace(market(), cola_ms=250))

    order = cola(pit, all_or_none=True)

    (notice,) = order.heard(ev.AuctionStarted)
    assert (notice.kind, notice.price_cents, notice.initiating) == ("cola", 65, None)
    assert notice.ends_ns == pit.engine.next_timer_ns == NOW_NS + SECOND // 4


@pytest.mark.rule("7.6")
def test_sweeps_come_from_market_makers_can_be_changed_and_expire(spreads):
    order = cola(spreads)
    assert order.respond("BD1", 10, "0.50").code == "NOT_MARKET_MAKER"
    sweep, far = order.respond("MM1", 50, "0.60"), order.respond("MM2", 5, "3.00")
    same_side = order.respond("MM2", 5, "0.10", Side.BUY)

    assert sweep.replace(price="0.58") is None

    assert order.finish() == [("MM1", 10, "0.58")]
    assert [each.code for each in (sweep, far, same_side)] == ["AUCTION_ENDED"] * 3


@pytest.mark.rule("7.10", "7.13")
@pytest.mark.parametrize(
    ("by", "price", "best", "trades_at"),
    [
        ("CUST1", None, "0.55", "0.47"),
        ("CUST1", "0.39", "0.55", "0.47"),
        ("CUST1", "0.40", "0.55", "0.47"),
        ("CUST1", "0.50", "0.55", "0.52"),
        ("CUST1", "0.55", "0.55", "0.55"),
        ("BD1", None, "0.55", "0.41"),
        ("BD1", "0.39", "0.55", "0.41"),
        ("BD1", "0.40", "0.55", "0.40"),
        ("BD1", "0.50", "0.55", "0.50"),
        # With no best up to the cap of 0.65, the cap stands in for it, or the limit holds.
        ("CUST1", None, "0.66", "0.52"),
        ("CUST1", "0.50", "0.66", "0.50"),
    ],
)
def test_how_opposite_interest_is_priced(spreads, by, price, best, trades_at):
    order = cola(spreads)
    order.respond("MM1", 10, best)
    spreads.sell(10, price, by, on=SPREAD)

    assert order.finish() == [(by, 10, trades_at)]


@pytest.mark.rule("7.13")
def test_for_a_market_order_the_cap_is_the_cpbbo_offer(spreads):
    order = cola(spreads, price=None)
    spreads.sell(10, None, "CUST1", on=SPREAD)

    assert order.finish() == [("CUST1", 10, "0.55")]


@pytest.mark.rule("7.15")
def test_at_one_price_customers_then_others_in_time_order_then_the_legs(spreads):
    spreads.offer(10, "0.70", "BD1")
    order = cola(spreads, 40, "0.70")
    order.respond("MM1", 10, "0.70")
    spreads.sell(10, "0.70", "CUST1", on=SPREAD)

    assert [fill[:2] for fill in order.finish()] == [
        ("CUST1", 10),
        ("BD1", 10),
        ("MM1", 10),
        ("legs", 10),
    ]
    assert [step.tier for step in order.ended.steps] == ["customer", *["non_customer"] * 2, "legs"]


def test_resting_orders_set_best_and_are_read_no_deeper_than_needed(spreads):
    for member, price in (("CUST1", "0.50"), ("CUST2", "0.52"), ("BD1", "0.60"), ("BD2", "0.61")):
        spreads.offer(10, price, member)
    order = cola(spreads, price=None)

    assert order.finish() == [("CUST1", 10, "0.50")]
    assert [step.member for step in order.ended.steps] == ["CUST1", "CUST2", "BD1"]


@pytest.mark.rule("7.7", "7.16")
def test_the_cola_order_fills_ahead_of_better_orders_that_joined(spreads):
    order = cola(spreads, 10, "0.60", capacity=Capacity.FIRM)
    joiner = spreads.buy(10, "0.68", "CUST1", on=SPREAD)
    order.respond("MM1", 6, "0.55")
    order.respond("MM2", 6, "0.65")

    assert order.finish() == [("MM1", 6, "0.55")]
    # The COLA order did not fill, so the sweep at 0.65 expires without meeting the bid of 0.68.
    assert (joiner.auction_id, joiner.fills) == (order.auction_id, [])
    assert spreads.engine.next_timer_ns is None
    assert [fill[:2] for fill in spreads.offer(14, "0.60").fills] == [("CUST1", 10), ("CUST3", 4)]


@pytest.mark.rule("7.16", "7.17")
@pytest.mark.parametrize(("size", "price"), [(5, "0.60"), (15, "0.55"), (10, "0.58")])
def test_what_is_left_crosses_at_the_price_of_the_smaller_size(spreads, size, price):
    order = cola(spreads)
    order.respond("MM1", 20, "0.55")
    same_side = order.respond("MM2", size, "0.60", Side.BUY)

    order.finish()

    assert same_side.fills == [("MM1", min(size, 10), price)]


@pytest.mark.rule("7.17")
@pytest.mark.parametrize(
    ("bid", "offer", "price"),
    [
        ("0.90", "0.60", "0.70"),
        (None, "0.60", "0.60"),
        ("0.60", None, "0.60"),
        (None, None, "0.55"),
    ],
)
def test_what_is_left_trades_within_the_cpbbo(spreads, bid, offer, price):
    order = cola(spreads)
    spreads.sell(20, offer, "BD1", on=SPREAD)
    joiner = spreads.buy(5, bid, "BD2", on=SPREAD)

    order.finish()

    assert joiner.fills == [("BD1", 5, price)]


@pytest.mark.rule("7.18")
def test_an_all_or_none_buyer_that_is_left_fills_whole_from_several_sweeps(spreads):
    order = cola(spreads)
    order.respond("MM1", 14, "0.55")
    order.respond("MM2", 6, "0.56")
    too_big = spreads.buy(11, "0.61", "BD1", on=SPREAD, all_or_none=True)
    whole = spreads.buy(10, "0.60", "BD2", on=SPREAD, all_or_none=True)

    order.finish()

    # The 4 are the smaller size, and then 6 meet 6 at the midpoint.
    assert (too_big.fills, whole.fills) == ([], [("MM1", 4, "0.55"), ("MM2", 6, "0.58")])


@pytest.mark.rule("7.18")
def test_an_all_or_none_seller_that_is_left_fills_whole_from_several_sweeps(spreads):
    order = cola(spreads)
    order.respond("MM1", 10, "0.50")
    order.respond("MM1", 4, "0.62", Side.BUY)
    order.respond("MM2", 6, "0.60", Side.BUY)
    whole = spreads.sell(10, "0.56", "BD1", on=SPREAD, time_in_force=FOK)

    order.finish()

    assert whole.fills == [("MM1", 4, "0.62"), ("MM2", 6, "0.58")]


@pytest.mark.rule("7.9")
def test_a_do_not_auction_order_does_not_join(spreads):
    order = cola(spreads)
    resting = spreads.offer(4, "0.60", "BD1")

    assert spreads.offer(1, "0.40").fills == [("legs", 1, "0.40")]
    assert (resting.auction_id, order.finish()) == (None, [("BD1", 4, "0.60")])


@pytest.mark.rule("7.19")
def test_ioc_and_fok_orders_join_but_do_not_go_to_the_cbook(spreads):
    order = cola(spreads)
    too_big = spreads.sell(11, "0.50", "BD1", on=SPREAD, time_in_force=FOK)
    partly = spreads.sell(12, "0.55", "BD2", on=SPREAD, time_in_force=IOC)

    assert order.finish() == [("BD2", 10, "0.55")]
    assert (too_big.code, partly.code) == ("NOT_FILLED", "NOT_FILLED")


@pytest.mark.rule("7.11")
def test_an_all_or_none_cola_order_fills_whole_or_rests(spreads):
    order = cola(spreads, all_or_none=True)
    order.respond("MM1", 9, "0.55")

    assert (order.finish(), order.leaves) == ([], 10)
    assert order.ended.steps[0].explanation == "the order could not fill whole: 0"


@pytest.mark.rule("7.5")
def test_the_cola_order_may_be_cancelled_but_not_replaced(spreads):
    order = cola(spreads)
    sweep, joiner = order.respond("MM1", 10, "0.55"), spreads.sell(5, "0.60", "BD1", on=SPREAD)

    assert (order.replace(5), order.cancel()) == ("ORDER_IN_AUCTION", None)

    assert (order.ended.reason, sweep.code) == ("cancelled", "AUCTION_ENDED")
    assert spreads.bid(5, "0.60").fills == [("BD1", 5, "0.60")]
    assert joiner.leaves == 0


@pytest.mark.rule("7.5")
def test_a_halt_ends_a_cola_with_no_trade(spreads):
    order = cola(spreads)
    order.respond("MM1", 10, "0.55")
    spreads.sell(5, "0.60", "BD1", on=SPREAD)

    spreads.halt(B)

    assert (order.ended.reason, order.fills, order.leaves) == ("halt", [], 10)


@pytest.mark.rule("7.19")
def test_an_order_keeps_its_time_priority_through_a_cola(spreads):
    order = cola(spreads)
    spreads.bid(10, "0.65", "CUST1")
    order.finish()

    assert spreads.offer(1, "0.65").fills == [("CUST3", 1, "0.65")]


@pytest.mark.rule("7.3")
def test_a_replace_that_loses_its_place_arrives_anew(spreads):
    order = cola(spreads, price="0.40")
    order.replace(price="0.50")
    joiner = spreads.sell(5, "0.60", "BD1", on=SPREAD)
    assert joiner.auction_id == order.auction_id is not None

    joiner.replace(price="0.50", do_not_auction=True)

    assert (joiner.auction_id, order.finish()) == (None, [("BD1", 5, "0.50")])


@pytest.mark.rule("7.14")
def test_a_cola_with_no_leg_markets_trades_at_the_limits(plain):
    order = plain.buy(10, "2.00", on=legs((B, 1), (B.replace("55", "60"), 1)))
    order.respond("MM1", 4, "1.90")
    plain.sell(6, None, "BD1", on=order.on)
    plain.apply(commands.Timer())
    assert order.fills == []

    assert order.finish() == [("MM1", 4, "1.90"), ("BD1", 6, "1.90")]
