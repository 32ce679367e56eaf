from dataclasses import replace

import pytest

from tests.engine.pit import NOW_NS, SECOND, A, B, Pit, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, Side

CUSTOMER = {"capacity": Capacity.CUSTOMER}


@pytest.fixture
def quoted(pit):
    pit.quote("MM3", "0.97", "1.03")
    return pit


@pytest.mark.rule("3.2")
def test_the_stop_is_within_the_limit_and_the_nbbo(quoted):
    quoted.away("0.99", "1.01")

    assert quoted.pixl(100, "1.01", limit="1.00").code == "STOP_BEYOND_LIMIT"
    assert [quoted.pixl(100, stop).code for stop in ("0.98", "1.02")] == ["STOP_OUTSIDE_MARKET"] * 2
    assert quoted.pixl(100, "0.99", limit="0.99").code is None


def test_a_reject_gives_the_price_to_send_in_the_senders_own_terms(plain):
    plain.quote("MM3", "0.97", "1.03")

    buy, sell = plain.pixl(10, "1.03"), plain.pixl(10, "0.97", side=Side.SELL)

    assert buy.code == buy.initiating.code == sell.code == "STOP_NOT_IMPROVED"
    who = "a customer order under 50 contracts must be stopped at"
    assert buy.text == f"{who} 1.02 or better; the offer is 1.03"
    assert sell.text == f"{who} 0.98 or better; the bid is 0.97"


@pytest.mark.rule("3.1")
def test_an_empty_side_sets_no_limit(pit):
    assert pit.pixl(1, "4.37", capacity=Capacity.FIRM).finish() == [("initiator", 1, "4.37")]


@pytest.mark.rule("3.4")
def test_a_pixl_is_rejected_in_the_last_two_seconds_and_when_closed():
    pit = Pit(close_ns=NOW_NS + 2 * SECOND + 1)
    assert pit.pixl(10, "1.00").code is None
    pit.wait(1)
    assert pit.pixl(10, "1.00", on=B).code == "TOO_NEAR_CLOSE"
    pit.apply(commands.CloseMarket())
    assert pit.pixl(10, "1.00").code == "MARKET_CLOSED"


@pytest.mark.rule("3.5")
def test_a_series_has_one_auction_at_a_time(pit):
    first = pit.pixl(10, "1.00")

    assert pit.pixl(10, "1.00").code == "AUCTION_IN_PROGRESS"
    assert pit.pixl(10, "1.00", on=B).code is None
    first.finish()
    assert pit.pixl(10, "1.00").code is None


@pytest.mark.rule("3.6")
def test_the_initiating_order_is_not_for_another_market_maker(plain):
    as_maker = {"capacity": Capacity.MARKET_MAKER}
    assert plain.pixl(10, "1.00", contra=as_maker).code == "SOLICITED_MARKET_MAKER"
    assert plain.pixl(10, "1.00", contra={"account": "MM1"}).code == "SOLICITED_MARKET_MAKER"

    agency = plain.terms(Side.BUY, 10, None, "MM1", A, **CUSTOMER)
    events = plain.apply(commands.NewPixl(agency, plain.terms(Side.SELL, 10, "1.00", "MM1", A)))

    assert [type(event) for event in events] == [ev.Accepted, ev.Accepted, ev.AuctionStarted]


@pytest.mark.parametrize(
    ("side", "quantity", "on", "clordid", "code"),
    [
        (Side.BUY, 10, A, "other", "PAIR_MISMATCH"),
        (Side.SELL, 9, A, "other", "PAIR_MISMATCH"),
        (Side.SELL, 10, B, "other", "PAIR_MISMATCH"),
        (Side.SELL, 10, A, "same", "DUPLICATE_CLORDID"),
    ],
)
def test_the_two_orders_must_make_a_pair(plain, side, quantity, on, clordid, code):
    agency = plain.terms(Side.BUY, 10, None, "CUST", A, clordid="same")
    initiating = plain.terms(side, quantity, "1.00", "CUST", on, clordid=clordid)

    assert [event.code for event in plain.apply(commands.NewPixl(agency, initiating))] == [code] * 2


@pytest.mark.rule("3.7")
def test_all_or_none_changes_nothing_on_a_pixl_order(quoted):
    auction = quoted.pixl(100, "1.00", all_or_none=True)
    auction.respond("MM1", 10, "0.99")

    assert auction.finish() == [("MM1", 10, "0.99"), ("initiator", 90, "1.00")]


@pytest.mark.rule("3.9")
@pytest.mark.parametrize(
    ("quantity", "limit", "away", "stop"),
    [
        (50, None, None, "1.03"),
        (49, None, None, "1.02"),
        (49, None, "1.01", "1.01"),
        (50, "1.00", None, "1.00"),
    ],
)
def test_with_an_nwt_the_stop_may_be_left_out(quoted, quantity, limit, away, stop):
    quoted.away(None, away)

    auction = quoted.pixl(quantity, None, limit=limit, nwt="market")

    assert quoted.shown(auction.initiating.order.terms.price_cents, A) == stop
    assert {price for _, _, price in auction.finish()} == {stop}


@pytest.mark.rule("3.10")
def test_a_stop_is_needed_without_an_nwt_or_a_market(pit):
    assert pit.pixl(100, None, nwt="market").code == "STOP_REQUIRED"
    pit.quote("MM3", "0.97", "1.03")
    assert pit.pixl(100, None).code == "STOP_REQUIRED"
    assert pit.pixl(100, "1.00", nwt="1.01").code == "NWT_WORSE_THAN_STOP"


@pytest.mark.rule("3.11")
def test_neither_order_can_be_cancelled_or_changed(quoted):
    auction = quoted.pixl(100, "1.00")
    quoted.apply(commands.MassCancel("BROKER", by_operator=True))
    quoted.apply(commands.Disconnect("BROKER", cancel_orders=True))

    assert auction.cancel() == auction.initiating.cancel() == "ORDER_IN_AUCTION"
    assert auction.replace(50) == auction.initiating.replace(50, "0.99") == "ORDER_IN_AUCTION"
    assert auction.finish() == [("initiator", 100, "1.00")]


@pytest.mark.rule("3.12", "3.13", "3.20")
def test_a_better_stop_is_announced_and_does_not_restart_the_clock(quoted):
    auction = quoted.pixl(100, "1.02")
    left_behind = auction.respond("MM1", 50, "1.01")
    quoted.wait(SECOND - 1)

    assert auction.initiating.replace(price="1.00") is None

    notice = quoted.events[-1]
    assert (notice.stop_changed, quoted.shown(notice.stop_cents, A)) == (True, "1.00")
    assert auction.fills == []
    quoted.wait(1)
    assert auction.fills == [("initiator", 100, "1.00")]
    assert (left_behind.code, auction.ended.steps[-1].rule) == ("AUCTION_ENDED", "worse_than_stop")


@pytest.mark.rule("3.14")
def test_a_stop_or_nwt_only_improves(quoted):
    auction = quoted.pixl(100, "1.02", nwt="1.00")
    improve = auction.initiating.replace

    assert improve(price="1.03") == improve(nwt="1.01") == improve() == "NOT_AN_IMPROVEMENT"
    assert improve(price="0.99") == "NWT_WORSE_THAN_STOP"
    quoted.buy(1, "0.98")
    assert improve(price="0.98", nwt="market") == "STOP_NOT_IMPROVED"
    assert improve(nwt="market") is None
    assert not quoted.events[-1].stop_changed
    assert improve(nwt="0.97") == "NOT_AN_IMPROVEMENT"
    auction.respond("MM1", 10, "0.99")
    assert auction.finish()[0] == ("initiator", 10, "0.99")


@pytest.mark.rule("3.17", "3.18")
def test_responses_that_are_rejected(quoted):
    auction = quoted.pixl(100, "1.02")
    quoted.away("0.98", "1.01")
    assert auction.respond("MM1", 60, "1.00").code is None

    assert auction.respond("MM1", 10, "1.00", Side.BUY).code == "RESPONSE_WRONG_SIDE"
    assert auction.respond("MM1", 10, "1.03").code == "RESPONSE_WORSE_THAN_STOP"
    assert auction.respond("MM1", 10, "1.02").code == "RESPONSE_OUTSIDE_MARKET"
    assert auction.respond("MM1", 10, "0.97").code == "RESPONSE_OUTSIDE_MARKET"
    assert auction.respond("MM2", 101, "1.00").code == "RESPONSE_TOO_LARGE"
    assert auction.respond("MM1", 41, "1.00").code == "RESPONSE_TOO_LARGE"
    assert auction.respond("MM1", 10, None).code == "INVALID_PRICE"
    assert auction.respond("BROKER", 999, "1.03").code == "RESPONSE_FROM_INITIATOR"
    elsewhere = quoted.sell(10, "1.00", on=B, auction_id=auction.auction_id)
    assert elsewhere.code == "RESPONSE_WRONG_INSTRUMENT"
    assert (
        auction.respond("MM1", 40, "1.00").code is auction.respond("MM1", 100, "0.99").code is None
    )
    auction.finish()
    assert auction.respond("MM1", 10, "1.00").code == "UNKNOWN_AUCTION"


@pytest.mark.rule("3.16")
def test_responses_are_hidden_and_can_be_replaced_and_cancelled(quoted):
    auction = quoted.pixl(100, "1.02")
    changed, cancelled = auction.respond("MM1", 100, "1.01"), auction.respond("MM2", 100, "0.99")

    assert quoted.depth() == ([("0.97", 100)], [("1.03", 100)])
    assert changed.replace(90) is changed.replace(30, "1.00") is cancelled.cancel() is None
    assert changed.replace(101) == "RESPONSE_TOO_LARGE"
    assert auction.respond("MM2", 100, "0.99").cancel() is None
    assert auction.finish() == [("MM1", 30, "1.00"), ("initiator", 70, "1.02")]


@pytest.mark.rule("3.3")
def test_stops_and_responses_are_in_pennies_in_any_class():
    pit = Pit(settings=market("standard"))
    auction = pit.pixl(10, "3.07")
    auction.respond("MM1", 10, "3.06")

    assert auction.finish() == [("MM1", 10, "3.06")]


@pytest.mark.rule("3.21", "3.27")
def test_a_bid_at_the_stop_does_not_end_the_auction_but_sends_all_to_the_stop(quoted):
    auction = quoted.pixl(100, "1.00")
    auction.respond("CUST1", 30, "0.98")
    quoted.buy(1, "1.00")

    assert auction.ended is None
    assert auction.finish() == [("CUST1", 30, "1.00"), ("initiator", 70, "1.00")]


@pytest.mark.rule("3.28")
def test_quotes_and_all_or_none_orders_do_not_set_the_price_step(quoted):
    quoted.buy(500, "1.01", all_or_none=True)
    auction = quoted.pixl(100, "1.00")
    auction.respond("MM1", 30, "0.98")
    quoted.quote("MM3", "0.99", "1.03")

    assert auction.finish() == [("MM1", 30, "0.98"), ("initiator", 70, "1.00")]


@pytest.mark.rule("3.23", "3.25")
@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (commands.SetHalt(A, True), "halt"),
        (commands.SetHalt("XYZ", True), "halt"),
        (commands.CloseMarket(), "close"),
        (commands.Interrupt(), "interrupt"),
    ],
)
def test_a_halt_or_close_gives_the_whole_order_to_the_initiator_at_the_stop(
    quoted, command, reason
):
    auction = quoted.pixl(100, "1.00")
    response = auction.respond("CUST1", 100, "0.98")

    quoted.apply(command)

    assert (auction.fills, auction.ended.reason) == ([("initiator", 100, "1.00")], reason)
    assert (response.leaves, response.fills, quoted.engine.next_timer_ns) == (0, [], None)


@pytest.mark.rule("3.29")
def test_an_opposite_order_trades_with_the_book_and_never_ends_the_auction(quoted):
    auction = quoted.pixl(100, "1.00")

    seller = quoted.sell(130, "0.97", "BD1")

    assert (seller.fills, auction.ended) == ([("MM3", 100, "0.97")], None)
    arrival = seller.heard(ev.AuctionArrival)[0]
    assert (arrival.arrival, arrival.marketable, arrival.quantity) == ("unrelated", True, 130)
    assert auction.finish() == [("BD1", 30, "0.97"), ("initiator", 70, "1.00")]


@pytest.mark.rule("3.26")
def test_the_nbbo_is_not_tested_again_at_the_end(quoted):
    auction = quoted.pixl(100, "1.02")
    quoted.away("0.90", "0.99")

    assert auction.finish() == [("initiator", 100, "1.02")]


@pytest.mark.rule("3.39", "3.40", "3.41")
@pytest.mark.parametrize(
    ("nwt", "responders", "share"),
    [
        (None, ["MM1"], 45),
        (None, ["BD1", "BD1"], 45),
        (None, ["MM1", "MM2"], 36),
        ("1.00", ["MM1"], 36),
        ("market", ["MM1"], 36),
    ],
)
def test_the_share_is_half_only_against_one_member_at_a_single_stop(quoted, nwt, responders, share):
    auction = quoted.pixl(100, "1.00", nwt=nwt)
    auction.respond("CUST1", 9, "1.00")
    for member in responders:
        auction.respond(member, 100 // len(responders), "1.00")

    assert auction.finish()[:2] == [("CUST1", 9, "1.00"), ("initiator", share, "1.00")]
    assert auction.initiating.code == "AUCTION_ENDED"


@pytest.mark.rule("3.36")
@pytest.mark.parametrize(
    ("size", "fills"),
    [
        (49, [("initiator", 49, "0.99"), ("MM1", 49, "0.99"), ("initiator", 2, "1.00")]),
        (50, [("initiator", 50, "0.99"), ("MM1", 50, "0.99")]),
        (90, [("initiator", 40, "0.99"), ("MM1", 60, "0.99")]),
    ],
)
def test_a_price_at_which_matching_would_complete_the_order_is_final(quoted, size, fills):
    auction = quoted.pixl(100, "1.00", nwt="market")
    auction.respond("MM1", size, "0.99")

    assert auction.finish() == fills


@pytest.mark.rule("3.40")
@pytest.mark.parametrize("view", ["plain", "mirrored"])
def test_the_initiators_own_quote_is_not_another_participant(view):
    settings = market()
    settings.members["BROKER"] = replace(settings.members["MM1"], name="BROKER")
    pit = Pit(view, settings)
    pit.quote("BROKER", "0.97", "1.00")
    auction = pit.pixl(100, "1.00")
    auction.respond("MM2", 100, "1.00")

    assert [fill[:2] for fill in auction.finish()] == [
        ("initiator", 50),
        ("BROKER", 25),
        ("MM2", 25),
    ]


@pytest.mark.rule("3.35")
def test_others_may_fill_the_whole_order_and_the_steps_say_who_got_nothing(quoted):
    auction = quoted.pixl(10, "1.00")
    for member, size, price in (("MM1", 7, "0.99"), ("MM2", 8, "0.99"), ("CUST1", 5, "1.00")):
        auction.respond(member, size, price)

    auction.finish()

    assert [(step.member, step.quantity, step.explanation) for step in auction.ended.steps] == [
        (
            "MM1",
            5,
            "7/15 of the 10 left for market makers, rounded down, and 1 left over by time: 5",
        ),
        ("MM2", 5, "8/15 of the 10 left for market makers, rounded down: 5"),
        ("CUST1", 0, "the order filled at better prices: 0"),
    ]


@pytest.mark.rule("3.43")
@pytest.mark.parametrize(
    ("size", "fills"),
    [
        (30, [("initiator", 30, "0.99"), ("BD1", 30, "0.99"), ("initiator", 40, "1.00")]),
        (60, [("initiator", 40, "0.99"), ("BD1", 60, "0.99")]),
        (101, [("initiator", 100, "1.00")]),
    ],
)
def test_all_or_none_interest_takes_part_only_if_it_fills_whole(quoted, size, fills):
    auction = quoted.pixl(100, "1.00", nwt="market")
    quoted.sell(size, "0.99", "BD1", all_or_none=True)

    assert auction.finish() == fills


@pytest.mark.rule("3.44")
@pytest.mark.parametrize(
    ("whole", "divisible", "fills"),
    [
        (70, 0, [("initiator", 30), ("BD1", 70)]),
        (100, 0, [("BD1", 100)]),
        (70, 10, [("initiator", 20), ("MM1", 10), ("BD1", 70)]),
        # Here the order fills at this price without it, so it ranks last and the share stands.
        (30, 60, [("initiator", 40), ("MM1", 60)]),
    ],
)
def test_matching_never_costs_the_order_an_all_or_none_price(quoted, whole, divisible, fills):
    auction = quoted.pixl(100, "1.00", nwt="market")
    auction.respond("BD1", whole, "0.98", all_or_none=True)
    if divisible:
        auction.respond("MM1", divisible, "0.98")

    assert auction.finish() == [(*fill, "0.98") for fill in fills]


@pytest.mark.rule("3.43")
def test_at_the_stop_the_share_comes_before_all_or_none_interest(quoted):
    auction = quoted.pixl(100, "1.00", nwt="market")
    auction.respond("BD1", 70, "1.00", all_or_none=True)

    assert auction.finish() == [("initiator", 100, "1.00")]


@pytest.mark.rule("3.15")
def test_a_pixl_iso_looks_at_this_venue_alone(quoted):
    quoted.away("0.99", "1.00")
    assert quoted.pixl(100, "1.02").code == "STOP_OUTSIDE_MARKET"
    assert quoted.pixl(100, "1.04", iso=True).code == "STOP_OUTSIDE_MARKET"

    auction = quoted.pixl(100, "1.02", iso=True)

    assert auction.respond("MM1", 10, "0.96").code == "RESPONSE_OUTSIDE_MARKET"
    auction.respond("MM1", 10, "0.98")
    auction.respond("MM2", 10, "1.01")
    assert auction.finish() == [("MM1", 10, "0.98"), ("MM2", 10, "1.01"), ("initiator", 80, "1.02")]


@pytest.mark.rule("3.47")
def test_a_hidden_customer_order_blocks_a_cross_at_its_price(quoted):
    quoted.buy(500, "1.00", all_or_none=True)

    cross = quoted.pixl(10, "1.00", contra={"capacity": Capacity.CUSTOMER})

    assert cross.code == "CROSS_AT_CUSTOMER_PRICE"


@pytest.mark.rule("3.45")
def test_a_customer_cross_trades_at_once(quoted):
    quoted.buy(5, "1.00", "BD1")

    cross = quoted.pixl(10, "1.00", contra=CUSTOMER)

    assert (cross.fills, cross.auction_id) == ([("initiator", 10, "1.00")], None)
    assert quoted.events[-1].kind == "cross"
    assert quoted.pixl(10, "1.03", contra=CUSTOMER).fills == [("initiator", 10, "1.03")]


@pytest.mark.rule("3.46")
def test_customer_crosses_that_are_rejected(quoted):
    quoted.buy(5, "0.98")
    quoted.sell(5, "1.01")
    quoted.away("0.90", "1.01")

    def cross(price):
        return quoted.pixl(10, price, contra=CUSTOMER).code

    assert cross("0.98") == cross("1.01") == "CROSS_AT_CUSTOMER_PRICE"
    assert cross("0.97") == cross("1.02") == "CROSS_OUTSIDE_MARKET"
    assert cross(None) == "STOP_REQUIRED"
    assert (
        Pit(settings=market("standard")).pixl(1, "1.01", contra=CUSTOMER).code
        == "INVALID_INCREMENT"
    )


@pytest.mark.rule("3.50")
def test_a_cross_waits_for_an_auction_and_is_not_taken_in_the_last_two_seconds():
    pit = Pit(close_ns=NOW_NS + 3 * SECOND)
    auction = pit.pixl(10, "1.00")
    assert pit.pixl(10, "1.00", contra=CUSTOMER).code == "AUCTION_IN_PROGRESS"

    auction.finish()

    assert pit.pixl(10, "1.00", contra=CUSTOMER).code == "TOO_NEAR_CLOSE"
