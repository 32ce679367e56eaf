"""What waits for an opening, and what happens around it."""

from dataclasses import replace
from datetime import timedelta

import pytest

from tests.engine.pit import (
    BUY_WRITE,
    EXPIRY,
    FOK,
    GTC,
    GTD,
    IOC,
    NOW_NS,
    OPG,
    SECOND,
    SPREAD,
    TODAY,
    A,
    B,
    Pit,
    market,
    with_member,
)
from venue.engine.opening.rotation import SERIES_A_COMMAND
from venue.model import commands
from venue.model import events as ev
from venue.model.instruments import Series
from venue.model.market import Protections, QuoteLimits
from venue.model.orders import Capacity, Routing, SelfTrade

AUCTION = replace(market(), opening="auction")


def test_a_venue_has_no_pre_open_unless_its_settings_ask(plain):
    (refusal,) = plain.pre_open()

    assert refusal.refusal.code == "PRE_OPEN"
    assert plain.buy(1, "1.00", time_in_force=OPG).code == "OPENING_ONLY"
    plain.trade("1.00")


@pytest.mark.rule("14.1")
def test_a_pre_open_takes_orders_replaces_cancels_and_quotes_and_nothing_trades(pit):
    bid, gone, offer = pit.buy(5, "1.00"), pit.buy(5, "1.20"), pit.sell(5, "1.05", "BD1")

    assert bid.replace(7, "1.10") is gone.cancel() is pit.quote("MM1", "1.06", "1.30", 9) is None
    pit.wait(60 * SECOND)

    assert pit.depth() == ([("1.10", 7), ("1.06", 9)], [("1.05", 5), ("1.30", 9)])
    assert (offer.fills, pit.heard(ev.Trade)) == ([], [])


@pytest.mark.rule("14.1")
@pytest.mark.parametrize(
    "send",
    [
        lambda pit: pit.buy(5, "1.00", time_in_force=IOC),
        lambda pit: pit.buy(5, "1.00", time_in_force=FOK),
        lambda pit: pit.buy(5, "1.00", iso=True),
        lambda pit: pit.buy(5, min_quantity=2),
        lambda pit: pit.bid(5, "0.50", time_in_force=IOC),
        lambda pit: pit.pixl(100, "1.00"),
        lambda pit: pit.pixl(100, "0.50", on=SPREAD),
        lambda pit: pit.pixl(100, "1.00", "1.00", contra={"capacity": Capacity.CUSTOMER}),
        lambda pit: pit.qcc(1000, "1.00"),
        lambda pit: pit.sell(5, "1.00", "MM1", auction_id=1),
    ],
    ids=["ioc", "fok", "iso", "min", "complex", "pixl", "complex-pixl", "cross", "qcc", "response"],
)
@pytest.mark.parametrize("stop", [Pit.pre_open, Pit.halt])
def test_orders_that_cannot_wait_are_rejected(open_pit, stop, send):
    stop(open_pit)

    assert send(open_pit).code == "PRE_OPEN"


def test_a_waiting_order_is_not_replaced_with_one_that_cannot_wait(pit):
    assert pit.buy(5, "1.00").replace(time_in_force=IOC) == "PRE_OPEN"


@pytest.mark.rule("14.9")
@pytest.mark.parametrize("price", [None, "1.00"])
@pytest.mark.parametrize("offered", [0, 4])
def test_what_is_left_of_an_at_the_opening_order_is_cancelled(pit, price, offered):
    order = pit.buy(10, price, time_in_force=OPG)
    pit.sell(offered, "1.00", "BD1")

    pit.open()

    assert (order.order.filled, order.code, pit.depth()) == (offered, "OPENING_ONLY", ([], []))
    assert pit.buy(10, price, time_in_force=OPG).story == []
    assert pit.tickets[-1].code == "OPENING_ONLY"


@pytest.mark.rule("14.9")
def test_what_is_left_of_other_orders_is_treated_as_if_it_had_just_arrived(pit):
    pit.away("0.90", "1.02")
    at_market, through, resting = pit.buy(5), pit.buy(5, "1.05"), pit.buy(5, "1.01")
    held, routed = (pit.buy(5, "1.05", routing=how) for how in (Routing.DNR, Routing.FIND))
    pit.sell(2, "1.00", "BD1")

    pit.open()
    pit.wait(SECOND)
    pit.wait(SECOND)

    assert (at_market.fills, at_market.code) == ([("BD1", 2, "1.02")], "NOT_FILLED")
    assert (through.code, routed.fills) == ("AWAY_MARKET", [("AWAY", 5, "1.02")])
    assert (held.leaves, resting.leaves, pit.depth()[0]) == (5, 5, [("1.01", 10)])


@pytest.mark.rule("14.1")
def test_nothing_routes_before_the_opening(pit):
    pit.away("0.90", "1.00")
    order = pit.buy(5, "1.05", routing=Routing.SRCH)

    pit.away("0.90", "1.01")
    pit.wait(SECOND)

    assert (order.heard(ev.OrderExposed), order.routes) == ([], [])


@pytest.mark.rule("14.2")
def test_a_halt_is_a_pre_open_and_ends_with_an_opening(open_pit):
    pit = open_pit
    pit.quote("MM1", "0.90", "1.00")
    pit.halt()
    buyer = pit.buy(5, "1.04")
    pit.sell(5, "1.00", "BD1")
    pit.trade("0.50", on=B)

    assert (buyer.fills, pit.engine.expected_opening(A).matched) == ([], 5)
    pit.halt(halted=False)
    assert buyer.fills == [("BD1", 5, "1.02")]


@pytest.mark.rule("14.2")
@pytest.mark.parametrize("halted", [A, "XYZ"])
def test_a_halted_series_does_not_open_with_the_market(pit, halted):
    buyer = pit.buy(5, "1.00", time_in_force=OPG)
    pit.sell(5, "1.00", "BD1")
    pit.halt(halted)

    pit.open()
    assert buyer.story == ["Accepted"]
    pit.halt(halted, False)
    assert buyer.fills == [("BD1", 5, "1.00")]


def test_a_halt_that_ends_in_the_pre_open_opens_nothing(pit):
    pit.halt()
    buyer = pit.buy(5, "1.00")
    pit.sell(5, "1.00", "BD1")

    pit.halt(halted=False)
    assert buyer.fills == []
    pit.open()
    assert buyer.leaves == 0


def test_a_pre_open_ends_auctions_as_a_halt_does(open_pit):
    pit = open_pit
    pit.quote_spread()
    order, cola = pit.pixl(100, "1.10"), pit.buy(5, "0.70", on=SPREAD)
    order.respond("MM1", 100, "1.05")

    pit.pre_open()

    assert (order.fills, cola.fills, cola.leaves) == ([("initiator", 100, "1.10")], [], 5)


@pytest.mark.rule("14.10")
def test_series_open_first_then_strategies_and_then_stops(pit):
    pit.quote("MM3", "0.50", "0.60", on=B)
    stop = pit.buy(10, trigger="1.00", by="CUST1")
    spread = pit.buy(4, "0.60", "CUST2", SPREAD)
    pit.buy(3, "1.00", "BD1")
    seller = pit.sell(10, "1.00", "BD2")

    assert (stop.story, pit.heard(ev.AuctionStarted)) == (["Accepted"], [])
    pit.open()

    assert [quantity for _, quantity, _ in seller.fills] == [3, 4, 3]
    assert (spread.fills, stop.fills) == ([("legs", 4, "0.50")], [("BD2", 3, "1.00")])


def test_a_stop_is_elected_by_the_market_that_the_opening_leaves_and_not_before(pit):
    passed = pit.buy(5, "0.50", trigger="1.05")
    pit.buy(5, "1.10", "BD1")
    reached = pit.buy(5, "0.50", trigger="1.00")
    pit.buy(5, "1.00", "BD1")
    pit.sell(10, "1.00", "BD2")

    assert reached.story == ["Accepted"]
    pit.open()
    assert (reached.elected, passed.elected) == (True, False)


def test_a_bid_elects_a_stop_in_a_series_that_opens_with_no_trade(pit):
    stop = pit.buy(5, "0.50", trigger="1.05")
    pit.buy(5, "1.10", "BD1")

    pit.open()

    assert stop.elected


@pytest.mark.rule("14.11")
def test_complex_orders_that_cross_trade_at_the_earlier_ones_price(pit):
    pit.quote_spread()
    first, second = pit.buy(5, "0.60", on=SPREAD), pit.sell(5, "0.50", "BD1", SPREAD)

    assert second.fills == []
    pit.open()
    assert first.fills == [("BD1", 5, "0.60")]


@pytest.mark.parametrize("price", [None, "0.70"])
def test_a_complex_order_may_be_for_the_opening_only(pit, price):
    pit.quote_spread(3)
    order = pit.buy(5, price, on=SPREAD, time_in_force=OPG)

    pit.open()

    assert (order.fills, order.code) == ([("legs", 3, "0.70")], "OPENING_ONLY")


def test_a_complex_market_order_trades_at_the_opening_or_is_cancelled(pit):
    pit.quote_spread(3)
    order = pit.buy(5, on=SPREAD)

    pit.open()

    assert (order.fills, order.code) == ([("legs", 3, "0.70")], "NOT_FILLED")


@pytest.mark.rule("14.10")
def test_a_strategy_waits_for_its_last_leg(pit):
    pit.quote_spread()
    pit.away("0.56", "0.54", on=B)
    order = pit.buy(5, "0.70", on=SPREAD, time_in_force=OPG)

    pit.open()
    assert (order.story, pit.bid(1, "0.70", time_in_force=IOC).code) == (["Accepted"], "PRE_OPEN")
    pit.away("0.50", "0.60", on=B)
    assert order.fills == [("legs", 5, "0.70")]


def test_a_strategy_with_stock_opens_through_nos():
    pit = Pit(settings=AUCTION)
    pit.stock("50.00", "50.10")
    pit.pre_open()
    pit.quote("MM3", "1.00", "1.10")
    buyer = pit.bid(1, "49.00", on=BUY_WRITE)
    pit.offer(1, "49.00", "BD1", BUY_WRITE)

    assert buyer.fills == []
    pit.open()
    assert buyer.fills == [("BD1", 1, "49.00")]


@pytest.mark.rule("14.10")
def test_ace_holds_a_strategy_at_the_opening(view):
    pit = Pit(view, replace(market(ace_amount_cents=5), opening="auction"))
    pit.pre_open()
    pit.quote_spread(3)
    pit.sell(10, "1.50", "BD1")
    pit.buy(10, "0.50", "BD1", B)
    pit.away("1.00", "1.60")
    order = pit.buy(10, "1.00", on=SPREAD)

    pit.open()

    assert (order.fills, order.leaves) == ([("legs", 3, "0.70")], 7)


def test_a_post_only_order_takes_part_in_an_opening(pit):
    order = pit.buy(5, "1.00", post_only=True)
    pit.sell(5, "1.00", "BD1")

    pit.open()

    assert order.fills == [("BD1", 5, "1.00")]


@pytest.mark.rule("11.5")
def test_self_trade_prevention_does_not_act_in_an_opening(pit):
    order = pit.buy(5, "1.00", self_trade=SelfTrade.CANCEL_BOTH)
    pit.sell(5, "1.00", self_trade=SelfTrade.CANCEL_BOTH)

    pit.open()

    assert order.fills == [("CUST", 5, "1.00")]


@pytest.mark.rule("12.10")
def test_the_price_protections_are_off_in_a_pre_open_and_a_members_limits_are_on():
    settings = replace(market(protections=Protections()), opening="auction")
    pit = Pit(settings=with_member(settings, "CUST", max_order_qty=10))
    pit.pre_open()
    assert pit.buy(1).code is None

    pit.sell(5, "1.00", "BD1")

    assert (pit.buy(1, "9.00").code, pit.buy(11, "1.00").code) == (None, "MAX_ORDER_QTY")


def test_an_opening_counts_towards_a_market_makers_limit(view):
    pit = Pit(view, with_member(AUCTION, "MM1", quote_limits=QuoteLimits(contracts=10)))
    pit.pre_open()
    pit.quote("MM1", "0.90", "1.00")
    pit.buy(11, "1.00")

    pit.open()

    assert (len(pit.heard(ev.QuotesPulled)), pit.depth()) == (1, ([], []))


def test_orders_expire_and_are_blocked_while_they_wait(pit):
    dated = pit.buy(5, "1.00", time_in_force=GTD, expire_ns=NOW_NS + SECOND)
    blocked, seller = pit.buy(5, by="CUST1"), pit.sell(5, "1.00", "BD1")

    pit.wait(SECOND)
    pit.block("CUST1")
    pit.open()

    assert (dated.code, blocked.code, seller.fills) == ("EXPIRED", "MEMBER_BLOCKED", [])


@pytest.mark.parametrize("stop", [Pit.pre_open, Pit.halt])
def test_waiting_orders_outlast_a_restart(open_pit, stop):
    pit = open_pit
    pit.quote("MM3", "0.50", "0.60", on=B)
    stop(pit)
    buyers = [pit.buy(5, "1.00", time_in_force=OPG), pit.buy(5, "1.00"), pit.buy(5)]
    spread = pit.buy(1, on=SPREAD)
    pit.sell(8, "1.00", "BD1")

    pit.restart()
    assert (pit.heard(ev.Trade), spread.code) == ([], None)
    pit.halt(halted=False)
    pit.open()

    assert [(order.order.filled, order.leaves) for order in buyers] == [(3, 0), (0, 5), (5, 0)]


def test_a_close_with_no_opening_ends_day_orders_and_the_rest_cross_at_the_next_open(pit):
    day = [pit.buy(5, "1.00", time_in_force=OPG), pit.buy(5, time_in_force=GTC)]
    buyer = pit.buy(5, "1.04", time_in_force=GTC)
    pit.sell(5, "1.00", "BD1", time_in_force=GTC)

    pit.apply(commands.CloseMarket())
    assert ([order.code for order in day], buyer.fills) == (["EXPIRED"] * 2, [])
    pit.open()
    assert buyer.fills == [("BD1", 5, "1.02")]


def test_a_pre_open_begins_the_next_trading_day_and_its_day_orders_live_on(open_pit):
    pit = open_pit
    pit.apply(commands.CloseMarket())
    pit.pre_open()
    order = pit.buy(5, "1.00")

    pit.open()

    assert (pit.engine.day.trade_date, order.leaves) == (TODAY + timedelta(1), 5)


@pytest.mark.rule("14.12")
@pytest.mark.parametrize("crashes", [False, True])
def test_a_large_market_opens_over_several_commands_and_each_series_once(crashes):
    series = [Series("XYZ", EXPIRY, True, 1000 * (n + 1)) for n in range(SERIES_A_COMMAND + 2)]
    pit = Pit(settings=replace(AUCTION, series=tuple(series)))
    pit.pre_open()
    for each in series:
        pit.buy(1, "1.00", on=each.symbol)
        pit.sell(1, "1.00", "BD1", each.symbol)

    pit.apply(commands.OpenMarket())
    assert len(pit.heard(ev.Opened)) == SERIES_A_COMMAND
    assert pit.buy(1, "1.00", on=series[-1].symbol, time_in_force=IOC).code == "PRE_OPEN"
    if crashes:
        pit.restart()
        pit.sell(1, "2.00", "BD1")
    pit.wait(0)

    assert [each.symbol for each in pit.heard(ev.Opened)] == [each.symbol for each in series]
