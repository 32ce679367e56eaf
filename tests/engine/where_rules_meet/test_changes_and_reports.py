"""Changes that only help an auction's order, and reports that must add up."""

import pytest

from tests.engine.pit import SPREAD, A
from tests.engine.where_rules_meet.markets import prints
from venue.model import commands
from venue.model import events as ev


@pytest.mark.rule("3.13")
def test_a_better_stop_need_not_beat_an_offer_that_came_since(pit):
    pit.quote("MM3", "0.97", "1.03")
    auction = pit.pixl(10, "1.02")
    pit.sell(1, "0.98", "BD1")

    assert auction.initiating.replace(price="1.00") is None
    assert auction.finish() == [("BD1", 1, "0.98"), ("initiator", 9, "1.00")]


@pytest.mark.rule("3.13")
def test_a_better_stop_need_not_beat_an_away_offer_that_came_since(pit):
    auction = pit.pixl(10, "1.02")
    pit.away("0.90", "0.98")

    assert auction.initiating.replace(price="1.00") is None
    assert auction.initiating.replace(nwt="0.99") is None
    assert auction.finish() == [("initiator", 10, "1.00")]


@pytest.mark.rule("3.13")
@pytest.mark.parametrize("offered_by", ["cbook", "legs"])
def test_a_better_complex_stop_need_not_beat_an_offer_that_came_since(quoted, offered_by):
    auction = quoted.pixl(10, "1.15", on=SPREAD)
    if offered_by == "cbook":
        quoted.offer(1, "1.11", "BD1")
    else:
        quoted.sell(1, "1.51", "BD1")

    assert auction.initiating.replace(price="1.13") is None
    assert [fill[1:] for fill in auction.finish()] == [(1, "1.11"), (9, "1.13")]


@pytest.mark.rule("3.14")
def test_a_better_stop_still_may_not_pass_a_bid(pit):
    pit.buy(1, "0.99", "CUST1")
    auction = pit.pixl(10, "1.02")

    assert auction.initiating.replace(price="0.99") == "STOP_NOT_IMPROVED"


@pytest.mark.rule("3.19")
@pytest.mark.parametrize(
    ("on", "stop", "price", "better"),
    [(A, "1.58", "1.57", "1.56"), (SPREAD, "1.18", "1.17", "1.16")],
    ids=["simple", "complex"],
)
def test_a_response_may_shrink_or_improve_after_the_market_has_moved(
    quoted, on, stop, price, better
):
    auction = quoted.pixl(10, stop, on=on)
    response = auction.respond("MM1", 8, price)
    quoted.sell(1, "1.52", "BD1")

    assert response.replace(quantity=6) is None
    assert response.replace(price=better) is None
    assert auction.finish()[1:] == [("MM1", 6, better), ("initiator", 3, stop)]


@pytest.mark.rule("3.19")
def test_a_response_that_a_better_stop_has_passed_may_still_shrink(pit):
    auction = pit.pixl(10, "1.02")
    response = auction.respond("MM1", 8, "1.02")
    auction.initiating.replace(price="1.00")

    assert response.replace(quantity=6) is None
    assert auction.finish() == [("initiator", 10, "1.00")]


@pytest.mark.rule("7.4")
def test_a_colas_notice_gives_what_is_left_of_the_order(quoted):
    order = quoted.buy(10, "1.05", on=SPREAD)
    order.finish()
    quoted.offer(4, "1.05", "BD1")

    order.replace(price="1.10")

    assert [notice.quantity for notice in order.heard(ev.AuctionStarted)] == [10, 6]


def bust(pit):
    """Busts every trade so far, and gives the reports."""
    fills = tuple(
        commands.RecordedFill(
            fill.order,
            fill.exec_id,
            fill.trade_id,
            fill.quantity,
            fill.price_e4 if isinstance(fill, ev.LegFilled) else 100 * fill.price_cents,
            fill.auction_id,
            *((fill.symbol, fill.side) if isinstance(fill, ev.LegFilled) else ()),
        )
        for fill in pit.events
        if isinstance(fill, ev.Filled | ev.LegFilled)
    )
    trade_ids = tuple(event.trade_id for event in pit.events if isinstance(event, ev.Trade))
    return pit.apply(commands.Bust(trade_ids, fills, "ops", "wrong price"))[:-1]


@pytest.mark.rule("17.15")
@pytest.mark.parametrize(
    ("on", "price"), [(A, "1.55"), (SPREAD, "1.10")], ids=["simple", "complex"]
)
def test_a_bust_lowers_a_live_orders_quantity(quoted, on, price):
    order = quoted.bid(10, price, on=on) if on is SPREAD else quoted.buy(10, price)
    quoted.sell(4, price, "MM1", on=on)
    assert prints(quoted)

    reports = [report for report in bust(quoted) if report.order is order.order]

    assert {(r.order.terms.quantity, r.filled, r.leaves) for r in reports} == {(6, 0, 6)}
    assert quoted.sell(10, price, "MM1", on=on).fills == [("CUST", 6, price)]
    assert (order.order.filled, order.order.status) == (6, "filled")
