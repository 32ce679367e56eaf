"""NOS and Rule 201. The stock closed at 50.00, and the buy-write is 48.90 to 49.10."""

from dataclasses import replace

import pytest

from tests.engine.pit import BUY_WRITE, A, Pit, e4, legs, market
from venue.model import commands
from venue.model import events as ev
from venue.model.market import Member
from venue.model.orders import Capacity, Marking, Side

SHORT = {"marking": Marking.SHORT}


def restrict(pit, bid="50.00", offer="50.00"):
    """With the stock locked at its bid, no short sale can be lawful."""
    pit.stock_trades("45.00")
    pit.stock(bid, offer)


def answers_of_nos(pit):
    return [event.code for event in pit.events if isinstance(event, ev.StockExecution)]


@pytest.mark.rule("9.1")
@pytest.mark.parametrize(
    ("finra", "agreement", "accepted"),
    [
        (True, "AGU", True),
        (False, "QSR", True),
        (True, "QSR", False),
        (False, "AGU", False),
        (True, None, False),
    ],
)
def test_a_stock_leg_needs_the_right_agreement(finra, agreement, accepted):
    pit = Pit(settings=replace(market(), members={"CUST": Member("CUST", finra, agreement)}))
    pit.stock("50.00", "50.10")

    assert pit.bid(1, "48.00", on=BUY_WRITE).code == (None if accepted else "NO_NOS_AGREEMENT")


@pytest.mark.rule("9.2")
def test_every_sale_of_stock_is_marked(stocks):
    assert stocks.offer(1, "49.05", on=BUY_WRITE, marking=None).code == "MARKING_REQUIRED"
    assert (
        stocks.pixl(1, "49.00", on=BUY_WRITE, contra={"marking": None}).code == "MARKING_REQUIRED"
    )
    assert stocks.bid(1, "48.95", on=BUY_WRITE, marking=None).code is None


@pytest.mark.rule("9.3")
def test_a_stock_leg_needs_a_stock_nbbo(stocks):
    resting = stocks.offer(1, "49.20", on=BUY_WRITE)
    stocks.bid(1, "49.20", on=BUY_WRITE)
    stocks.stock(None, None)

    assert stocks.bid(1, "49.00", on=BUY_WRITE).code == "NO_STOCK_MARKET"
    assert resting.leaves == 1


@pytest.mark.rule("4.4", "9.4")
def test_nos_executes_the_stock_leg(stocks):
    seller = stocks.offer(3, "49.00", "BD1", on=BUY_WRITE, **SHORT)

    order = stocks.bid(3, "49.00", on=BUY_WRITE)

    assert order.leg_fills == [("XYZ", 300, "50.05"), (A, 3, "1.05")]
    (record,) = (event for event in stocks.events if isinstance(event, ev.StockExecution))
    assert (record.shares, record.seller, record.marking) == (300, seller.order, "short")
    assert {fill.marking for fill in seller.heard(ev.LegFilled)} == {"short", None}


@pytest.mark.rule("5.7")
def test_an_order_with_a_stock_leg_never_legs_and_trades_when_the_stock_moves(stocks):
    buyer = stocks.bid(1, "49.50", on=BUY_WRITE)
    stocks.offer(1, "49.30", "BD1", on=BUY_WRITE)
    assert buyer.fills == []

    stocks.stock("50.30", "50.40")

    assert buyer.fills == [("BD1", 1, "49.39")]


@pytest.mark.rule("5.2")
def test_spread_priority_needs_an_option_leg_to_improve_and_not_the_stock(stocks):
    stocks.quote("MM3", "1.00", "1.01")
    stocks.offer(1, "49.05", "BD1", on=BUY_WRITE)
    order = stocks.bid(1, "49.05", on=BUY_WRITE)
    assert order.fills == []

    stocks.quote("MM3", "1.00", "1.02")

    assert order.leg_fills == [("XYZ", 100, "50.06"), (A, 1, "1.01")]


@pytest.mark.rule("5.3")
def test_a_buy_write_on_a_penny_wide_option_trades_in_an_auction(stocks):
    stocks.quote("MM3", "1.00", "1.01")
    assert stocks.pixl(1, "49.05", on=BUY_WRITE).finish() == [("initiator", 1, "49.05")]
    stocks.offer(1, "49.05", "BD1", on=BUY_WRITE)

    assert stocks.buy(1, "49.05", on=BUY_WRITE).finish() == [("BD1", 1, "49.05")]


@pytest.mark.rule("9.15")
def test_a_short_sale_is_refused_whole_if_any_of_its_prices_is_unlawful(stocks):
    restrict(stocks, offer="50.10")
    # At 48.91 the call cannot be above 1.09, which leaves the stock at its bid.
    buyers = [stocks.bid(1, price, "BD1", on=BUY_WRITE) for price in ("49.00", "48.91")]

    seller = stocks.offer(2, "48.91", on=BUY_WRITE, **SHORT)

    assert (seller.fills, seller.code) == ([], "RULE_201")
    assert [buyer.leaves for buyer in buyers] == [1, 1]


@pytest.mark.rule("9.6")
def test_a_fall_of_ten_percent_restricts_the_stock_today_and_all_of_the_next_day(plain):
    def restricted():
        return plain.engine.stock("XYZ").restricted

    plain.stock_trades("45.0001")
    assert not restricted()
    plain.stock_trades("45.00")
    plain.stock_trades("50.00")
    assert restricted()
    plain.next_day()
    assert restricted()
    plain.next_day()
    assert not restricted()


@pytest.mark.rule("9.6")
def test_a_new_trigger_starts_the_count_again(plain):
    plain.stock_trades("45.00")
    plain.next_day()
    plain.stock_trades("40.50")
    plain.next_day()
    assert plain.engine.stock("XYZ").restricted
    plain.next_day()
    assert not plain.engine.stock("XYZ").restricted


@pytest.mark.rule("9.7")
def test_the_previous_close_is_the_last_trade_unless_the_feed_gives_one(plain):
    plain.stock_trades("48.00")
    plain.next_day()
    assert plain.engine.stock("XYZ").previous_close_e4 == e4("48.00")

    plain.stock_trades("47.00")
    plain.apply(commands.CloseMarket())
    plain.apply(commands.StockUpdate("XYZ", previous_close_e4=e4("47.25")))
    plain.stock_trades("10.00")
    plain.apply(commands.OpenMarket())
    stock = plain.engine.stock("XYZ")
    assert (stock.previous_close_e4, stock.restricted) == (e4("47.25"), False)


@pytest.mark.rule("9.11")
@pytest.mark.parametrize(
    ("marking", "bid", "code"),
    [
        (Marking.SHORT, "50.00", "RULE_201"),
        (Marking.SHORT, None, "RULE_201"),
        (Marking.SHORT_EXEMPT, "50.00", None),
        (Marking.LONG, "50.00", None),
    ],
)
def test_nos_refuses_a_restricted_short_sale_at_the_bid_or_with_none(stocks, marking, bid, code):
    restrict(stocks, bid)
    buyer = stocks.bid(1, "48.95", on=BUY_WRITE)

    seller = stocks.offer(1, "48.95", on=BUY_WRITE, marking=marking)

    assert (seller.code, answers_of_nos(stocks), buyer.leaves) == (code, [code], 1 if code else 0)


@pytest.mark.rule("9.12")
def test_the_venue_picks_a_lawful_stock_price_when_there_is_one(stocks):
    stocks.stock("50.00", "50.01")
    on = {"on": BUY_WRITE, "contra": SHORT}
    free = stocks.pixl(1, "48.92", **on)
    free.finish()
    restrict(stocks, offer="50.01")
    bound = stocks.pixl(1, "48.92", **on)
    bound.finish()

    assert free.leg_fills == [("XYZ", 100, "50.00"), (A, 1, "1.08")]
    assert bound.leg_fills == [("XYZ", 100, "50.01"), (A, 1, "1.09")]


@pytest.mark.rule("9.4", "9.13")
@pytest.mark.parametrize("terms", [{"contra": SHORT}, {"side": Side.SELL, **SHORT}])
def test_a_refused_pixl_or_initiating_order_cancels_both_and_nothing_trades(stocks, terms):
    auction = stocks.pixl(10, "48.95", on=BUY_WRITE, **terms)
    response = auction.respond("MM1", 4, "48.95", terms.get("side", Side.BUY).opposite)
    restrict(stocks)

    assert auction.finish() == response.fills == []
    assert auction.code == auction.initiating.code == auction.ended.cancel_code == "RULE_201"
    assert "must be above the national best bid of 50.00" in auction.text
    assert (response.code, answers_of_nos(stocks)) == ("AUCTION_ENDED", ["RULE_201"])


@pytest.mark.rule("9.14")
def test_a_refused_response_is_cancelled_and_the_allocation_made_again(stocks):
    auction = stocks.pixl(10, "48.95", on=BUY_WRITE)
    refused = auction.respond("MM1", 10, "48.95", **SHORT)
    auction.respond("MM2", 10, "48.95")
    restrict(stocks)

    # With one participant left, the initiator's share is a half.
    assert auction.finish() == [("initiator", 5, "48.95"), ("MM2", 5, "48.95")]
    assert (refused.code, auction.ended.steps[-1].rule) == ("RULE_201", "nos_refused")


def test_an_initiator_does_not_lose_its_auction_by_matching_a_response_that_is_refused(stocks):
    restrict(stocks, offer="50.10")
    auction = stocks.pixl(10, "49.00", nwt="market", on=BUY_WRITE, contra=SHORT)
    refused = auction.respond("MM1", 2, "48.90", **SHORT)

    assert (auction.finish(), refused.code) == ([("initiator", 10, "49.00")], "RULE_201")


@pytest.mark.rule("9.14")
def test_a_refused_order_in_a_cola_or_on_the_cbook_is_cancelled_alone(stocks):
    restrict(stocks)
    for do_not_auction in (True, False):
        refused = stocks.offer(5, "48.94", "BD1", on=BUY_WRITE, **SHORT)
        stocks.offer(5, "48.95", "BD2", on=BUY_WRITE)

        order = stocks.buy(5, "48.96", on=BUY_WRITE, do_not_auction=do_not_auction)

        assert (order.finish(), refused.code) == ([("BD2", 5, "48.95")], "RULE_201")


def test_a_refused_cola_order_is_cancelled(stocks):
    restrict(stocks)
    order = stocks.sell(5, "48.95", on=BUY_WRITE, **SHORT)
    order.respond("MM1", 5, "48.95", Side.BUY)

    assert (order.finish(), order.code, order.ended.cancel_code) == ([], "RULE_201", "RULE_201")


@pytest.mark.rule("9.16")
def test_an_operator_can_make_nos_refuse(stocks):
    def cross():
        return stocks.pixl(1, "49.00", on=BUY_WRITE, contra={"capacity": Capacity.CUSTOMER})

    stocks.apply(commands.SetNosRefusal("XYZ", True))
    assert (cross().code, cross().initiating.code) == ("NOS_REFUSED", "NOS_REFUSED")
    stocks.apply(commands.SetNosRefusal("XYZ", False))
    assert cross().order.filled == 1
    assert answers_of_nos(stocks) == ["NOS_REFUSED", "NOS_REFUSED", None]


@pytest.mark.rule("9.16")
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("how", ["cbook", "cola", "pixl"])
def test_while_nos_refuses_all_only_the_order_that_tries_to_trade_is_cancelled(stocks, how, side):
    def others():
        return [stocks.send(side.opposite, 5, "49.00", by, BUY_WRITE) for by in ("MM1", "MM2")]

    stocks.apply(commands.SetNosRefusal("XYZ", True))
    if how == "pixl":
        order = stocks.pixl(4, "49.00", on=BUY_WRITE, side=side)
        reached = others()
    else:
        reached = others()
        order = stocks.send(side, 1, "49.00", "CUST", BUY_WRITE, do_not_auction=how == "cbook")

    assert (order.finish(), order.code) == ([], "NOS_REFUSED")
    assert [each.leaves for each in reached] == [5, 5]


@pytest.mark.rule("9.17")
def test_resting_orders_wait_until_nos_executes_again(stocks):
    seller = stocks.offer(1, "49.30", "BD1", on=BUY_WRITE)
    buyer = stocks.bid(1, "49.30", on=BUY_WRITE)
    stocks.apply(commands.SetNosRefusal("XYZ", True))
    stocks.stock("50.30", "50.40")
    assert (buyer.leaves, seller.leaves, answers_of_nos(stocks)) == (1, 1, [])

    stocks.apply(commands.SetNosRefusal("XYZ", False))

    assert buyer.fills == [("BD1", 1, "49.30")]


@pytest.mark.rule("6.11")
@pytest.mark.parametrize(("side", "price"), [(Side.BUY, "48.95"), (Side.SELL, "49.05")])
def test_a_cbook_order_keeps_its_price_in_a_pixl_when_the_stocks_nbbo_has_gone(stocks, side, price):
    auction = stocks.pixl(10, "49.00", on=BUY_WRITE, side=side)
    stocks.send(side.opposite, 4, price, "BD1", BUY_WRITE)
    stocks.stock(None, None)

    assert auction.finish() == [("BD1", 4, price), ("initiator", 6, "49.00")]


@pytest.mark.rule("4.12")
@pytest.mark.parametrize(
    ("nbbo", "stock", "call"),
    [
        (("50.50", "50.50"), "50.50", "1.50"),
        (("49.50", "49.50"), "49.50", "0.50"),
        ((None, None), "50.05", "1.05"),
    ],
)
def test_when_the_stock_moves_or_vanishes_the_options_keep_the_guarantee(stocks, nbbo, stock, call):
    auction = stocks.pixl(1, "49.00", on=BUY_WRITE)
    stocks.stock(*nbbo)

    auction.finish()

    assert auction.leg_fills == [("XYZ", 100, stock), (A, 1, call)]


@pytest.mark.rule("6.11")
def test_an_option_stays_in_its_market_when_the_stock_has_no_nbbo_to_keep_to(stocks):
    auction = stocks.pixl(1, "49.00", on=BUY_WRITE)
    stocks.stock(None, None)
    stocks.quote("MM3", "1.20", "1.21")

    auction.finish()

    assert auction.leg_fills in (
        [("XYZ", 100, "50.20"), (A, 1, "1.20")],
        [("XYZ", 100, "50.21"), (A, 1, "1.21")],
    )


@pytest.mark.rule("6.12")
def test_nos_refuses_when_no_option_price_can_make_up_for_the_stocks_fall(stocks):
    auction = stocks.pixl(1, "49.00", on=BUY_WRITE)
    stocks.stock("48.00", "48.10")

    assert (auction.finish(), auction.code) == ([], "NOS_REFUSED")


@pytest.mark.rule("6.12")
def test_a_response_that_can_no_longer_be_priced_does_not_cost_the_order_its_guarantee(stocks):
    put = legs(("XYZ", 100), (A, 1))
    auction = stocks.pixl(2, "51.15", on=put)
    auction.respond("MM1", 1, "51.00")
    stocks.quote("MM3", None, "1.10")
    stocks.stock("51.05", "51.05")

    assert auction.finish() == [("initiator", 2, "51.15")]
    assert auction.ended.steps[-1].rule == "no_leg_prices"
