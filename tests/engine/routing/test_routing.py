"""Orders that go to away markets."""

from dataclasses import replace

import pytest

from tests.engine.pit import (
    FOK,
    GTC,
    GTD,
    IOC,
    MS,
    NOW_NS,
    SECOND,
    SPREAD,
    Pit,
    market,
    with_member,
)
from venue.model import commands
from venue.model import events as ev
from venue.model.market import Protections
from venue.model.orders import Routing, SelfTrade, Side

FIND, SRCH = Routing.FIND, Routing.SRCH
EXPOSURE, TRIP = 200 * MS, 5 * MS
AT_CBOE = ("CBOE", 6, "1.00")


def there_and_back(pit):
    pit.wait(EXPOSURE)
    pit.wait(TRIP)


@pytest.fixture
def away(pit):
    """An order for 10 at 1.01, of which 6 are on their way to CBOE."""
    order = pit.buy(10, "1.01", routing=FIND)
    pit.wait(EXPOSURE)
    assert (order.routes, order.fills) == ([AT_CBOE], [])
    return order


@pytest.mark.rule("15.4")
@pytest.mark.parametrize("routing", [FIND, SRCH])
def test_an_order_trades_here_is_exposed_and_then_routes(pit, routing):
    pit.sell(3, "1.00", "BD1")
    order = pit.buy(8, "1.00", routing=routing)

    (exposed,) = order.heard(ev.OrderExposed)
    assert (pit.shown(exposed.price_cents, order.on), exposed.quantity) == ("1.00", 5)
    pit.wait(EXPOSURE - 1)
    assert (order.routes, pit.depth()[0]) == ([], [("0.99", 5)])
    pit.wait(1)
    assert (order.routes, pit.depth()[0]) == ([("CBOE", 5, "1.00")], [])
    pit.wait(TRIP)
    assert order.fills == [("BD1", 3, "1.00"), ("CBOE", 5, "1.00")]
    assert order.heard(ev.Filled)[1].liquidity is ev.Liquidity.ROUTED
    assert (len(pit.heard(ev.Trade)), len(pit.heard(ev.AwayTrade))) == (1, 1)


@pytest.mark.rule("15.4")
@pytest.mark.parametrize(("matched", "routes"), [(2, [("CBOE", 3, "1.00")]), (5, [])])
def test_anyone_may_match_the_away_price_during_the_exposure(pit, matched, routes):
    order = pit.buy(5, "1.05", routing=FIND)

    pit.sell(matched, "0.98", "MM1")
    there_and_back(pit)

    assert (order.fills[0], order.routes, order.leaves) == (("MM1", matched, "1.00"), routes, 0)


def test_the_exposure_is_a_setting():
    pit = Pit(settings=replace(market(), route_ms=50))
    pit.away("0.90", "1.00")

    pit.buy(5, "1.00", routing=FIND)

    assert pit.engine.next_timer_ns == NOW_NS + 50 * MS


@pytest.mark.rule("15.5")
def test_an_order_goes_to_each_exchange_within_its_limit_for_the_size_shown(pit):
    order = pit.buy(30, "1.03", routing=FIND)

    there_and_back(pit)

    assert order.routes == order.fills == [AT_CBOE, ("ISE", 20, "1.02")]
    assert pit.depth()[0] == [("1.03", 4)]


@pytest.mark.rule("15.5")
def test_it_leaves_at_home_what_the_venue_can_fill_at_as_good_a_price(pit):
    pit.sell(5, "1.02", "BD1")
    order = pit.buy(15, "1.02", routing=FIND)

    there_and_back(pit)

    assert order.fills == [("BD1", 5, "1.02"), AT_CBOE, ("ISE", 4, "1.02")]


@pytest.mark.rule("15.5")
def test_two_orders_do_not_take_the_same_away_contracts(pit):
    first, second = (pit.buy(4, "1.00", routing=FIND) for _ in range(2))

    there_and_back(pit)

    assert (first.order.filled, second.order.filled, pit.depth()[0]) == (4, 2, [("1.00", 2)])


def test_a_price_with_no_size_fills_any_size(pit):
    pit.away("0.90", "1.01")
    order = pit.buy(500, "1.05", routing=FIND)

    there_and_back(pit)

    assert order.fills == [("AWAY", 500, "1.01")]


@pytest.mark.rule("15.6")
def test_a_market_order_routes_and_its_rest_is_cancelled(pit):
    order = pit.buy(30, routing=FIND)

    there_and_back(pit)

    assert (order.fills, order.code) == ([AT_CBOE, ("ISE", 20, "1.02")], "NOT_FILLED")


@pytest.mark.parametrize("price", [None, "1.01"])
def test_an_away_market_that_goes_during_the_exposure_is_not_routed_to(pit, price):
    pit.sell(5, "1.01", "BD1")
    order = pit.buy(5, price, routing=FIND)

    pit.away("0.90", "1.10")
    there_and_back(pit)

    assert (order.routes, order.fills) == ([], [("BD1", 5, "1.01")])


@pytest.mark.rule("15.6")
@pytest.mark.parametrize(("routing", "filled"), [(FIND, 0), (SRCH, 5)])
def test_only_srch_routes_when_an_away_market_later_reaches_it(pit, routing, filled):
    order = pit.buy(5, "0.95", routing=routing)

    pit.away_offers(("BOX", 9, "0.94"))
    assert pit.depth()[0] == [("0.93", 5)]
    there_and_back(pit)

    assert order.fills == [("BOX", 5, "0.94")][:filled]


@pytest.mark.rule("15.6")
@pytest.mark.parametrize("routing", [FIND, SRCH])
@pytest.mark.parametrize(("percent", "filled"), [(50, 3), (0, 0)])
def test_what_an_exchange_does_not_fill_comes_back_and_is_held(pit, routing, percent, filled):
    pit.away_answers(fill_percent=percent)
    order = pit.buy(6, "1.00", routing=routing)

    there_and_back(pit)
    there_and_back(pit)

    assert (order.routes, order.order.filled) == ([AT_CBOE], filled)
    assert pit.depth()[0] == [("0.99", 6 - filled)]


def test_an_operator_can_make_the_away_exchange_slow(pit):
    pit.away_answers(delay_ms=3000)
    order = pit.buy(6, "1.00", routing=FIND)

    pit.wait(EXPOSURE)
    pit.wait(3 * SECOND - 1)
    assert order.fills == []
    pit.wait(1)
    assert order.fills == [AT_CBOE]


@pytest.mark.parametrize(
    "terms",
    [
        {"time_in_force": IOC},
        {"time_in_force": FOK},
        {"iso": True},
        {"all_or_none": True},
        {"post_only": True},
        {"on": SPREAD},
    ],
    ids=str,
)
def test_an_order_that_cannot_route_may_not_ask_to(pit, terms):
    assert pit.buy(5, "1.00", routing=FIND, **terms).code == "CONFLICTING_TERMS"
    assert pit.pixl(100, "0.99", routing=SRCH).code == "CONFLICTING_TERMS"


def test_only_what_stayed_at_home_trades_here_meanwhile(pit, away):
    assert pit.sell(10, "1.01", "BD1").fills == [("CUST", 4, "1.01")]
    pit.wait(TRIP)
    assert (away.order.filled, away.leaves) == (10, 0)


def test_an_exposed_order_is_cancelled_or_replaced_at_once(pit):
    cancelled, replaced = (pit.buy(5, "1.00", routing=FIND) for _ in range(2))

    cancelled.cancel()
    replaced.replace(price="0.95")
    there_and_back(pit)

    assert (cancelled.story[1:], replaced.story[1:]) == (["Cancelled"], ["Replaced"])
    assert pit.heard(ev.OrderRouted) == []


@pytest.mark.rule("15.7")
def test_a_cancel_waits_for_the_contracts_that_are_away(pit, away):
    assert away.cancel() is None
    assert (away.cancel(), away.replace(20)) == ("CHANGE_PENDING", "CHANGE_PENDING")
    assert pit.depth()[0] == []

    pit.wait(TRIP)

    assert away.story == ["Accepted", "ChangePending", "Filled", "Cancelled"]
    assert (away.ending.filled, away.ending.leaves) == (6, 0)


def test_a_cancel_is_too_late_if_they_all_filled(pit):
    order = pit.buy(6, "1.00", routing=FIND)
    pit.wait(EXPOSURE)
    order.cancel()

    pit.wait(TRIP)

    assert [each.code for each in pit.heard(ev.ChangeRejected)] == ["TOO_LATE"]


@pytest.mark.rule("15.7")
@pytest.mark.parametrize(
    ("quantity", "codes", "bids"),
    [(8, [], [("0.95", 2)]), (6, ["INVALID_QUANTITY"], [("1.01", 4)])],
)
def test_a_replace_waits_too_and_counts_what_filled_away(pit, away, quantity, codes, bids):
    assert away.replace(quantity, "0.95") is None
    assert away.story[-1] == "ChangePending"

    pit.wait(TRIP)

    assert ([each.code for each in pit.heard(ev.ChangeRejected)], pit.depth()[0]) == (codes, bids)


def test_an_away_fill_is_on_the_terms_from_before_the_replace_that_waited_for_it():
    pit = Pit(settings=with_member(market(), "CUST", max_day_value_cents=100_000))
    pit.away_offers(AT_CBOE)
    order = pit.buy(10, "1.00", routing=FIND, account="OLD")
    pit.wait(EXPOSURE)
    order.replace(8, "0.50", account="NEW")

    pit.wait(TRIP)

    reports = pit.heard(ev.AwayTrade | ev.Filled | ev.Replaced)
    assert [each.terms.account for each in reports] == ["OLD", "OLD", "NEW"]
    # 600.00 has traded, and 100.00 is open.
    assert [pit.buy(size, "0.50").code for size in (7, 6)] == ["MAX_DAY_VALUE", None]


@pytest.mark.parametrize("crashes", [False, True])
def test_the_rest_of_the_order_stands_aside_while_a_replace_waits(pit, away, crashes):
    away.replace(7)

    if crashes:
        pit.restart()
    assert pit.sell(10, "1.01", "BD1").fills == []
    pit.wait(TRIP)

    assert away.fills == [AT_CBOE, ("BD1", 1, "1.01")]


@pytest.mark.rule("15.7")
@pytest.mark.parametrize(
    ("end", "code"),
    [
        (lambda pit: pit.apply(commands.MassCancel("CUST")), "MASS_CANCEL"),
        (lambda pit: pit.apply(commands.Disconnect("CUST", True)), "DISCONNECTED"),
        (lambda pit: pit.block("CUST"), "MEMBER_BLOCKED"),
        (lambda pit: pit.apply(commands.CloseMarket()), "EXPIRED"),
        (Pit.next_day, "EXPIRED"),
    ],
)
@pytest.mark.parametrize("crashes", [False, True])
def test_the_venues_own_cancel_waits_for_them(pit, away, end, code, crashes):
    end(pit)
    if crashes:
        pit.restart()
    assert (away.code, pit.depth()[0]) == (None, [])

    pit.wait(TRIP)

    assert (away.story, away.fills) == (["Accepted", "Filled", "Cancelled"], [AT_CBOE])
    assert away.code == code


@pytest.mark.rule("15.7")
def test_an_order_expires_only_once_they_are_back(pit):
    order = pit.buy(10, "1.01", routing=FIND, time_in_force=GTD, expire_ns=NOW_NS + EXPOSURE + 1)

    pit.wait(EXPOSURE)
    pit.wait(1)
    assert (order.code, pit.depth()[0]) == (None, [])
    pit.wait(TRIP)
    assert (order.fills, order.ending.status) == ([AT_CBOE], "expired")


@pytest.mark.rule("15.8")
@pytest.mark.parametrize("outage", [Pit.halt, Pit.restart, Pit.next_day])
def test_an_outage_ends_an_exposure_and_nothing_is_routed(pit, outage):
    order = pit.buy(10, "1.01", routing=FIND, time_in_force=GTC)
    at_market = pit.buy(10, routing=FIND)

    outage(pit)
    there_and_back(pit)

    assert (pit.heard(ev.OrderRouted), order.leaves, at_market.leaves) == ([], 10, 0)


@pytest.mark.rule("15.8")
@pytest.mark.parametrize("outage", [Pit.halt, Pit.restart, lambda pit: pit.restart(SECOND)])
def test_contracts_that_are_away_come_back_once_through_an_outage(pit, away, outage):
    outage(pit)
    there_and_back(pit)
    pit.restart()
    there_and_back(pit)

    assert (away.routes, away.fills, pit.depth()[0]) == ([AT_CBOE], [AT_CBOE], [("1.01", 4)])


@pytest.mark.rule("15.8")
@pytest.mark.parametrize(
    ("change", "answer"),
    [(lambda order: order.cancel(), "Cancelled"), (lambda order: order.replace(8), "Replaced")],
)
def test_a_waiting_change_is_settled_after_a_crash(pit, away, change, answer):
    change(away)

    pit.restart(SECOND)

    assert away.story == ["Accepted", "ChangePending", "Filled", answer]


def test_a_bust_at_home_leaves_the_contracts_that_are_away(pit, away):
    pit.sell(3, "1.01", "BD1")

    pit.bust(away)
    pit.wait(TRIP)

    assert (away.order.terms.quantity, away.order.filled, pit.depth()[0]) == (7, 6, [("1.01", 1)])


def test_a_reserve_order_routes_its_hidden_part_and_exposes_only_what_it_shows(pit):
    order = pit.buy(10, "1.01", routing=FIND, display_quantity=2)

    there_and_back(pit)

    assert [each.quantity for each in order.heard(ev.OrderExposed)] == [2]
    assert (order.fills, pit.depth()[0]) == ([AT_CBOE], [("1.01", 2)])


def test_a_stop_routes_once_it_is_elected_and_an_away_fill_elects_nothing(pit):
    order = pit.buy(5, trigger="0.95", routing=FIND)
    higher = pit.buy(5, trigger="1.00")

    there_and_back(pit)
    assert order.routes == []
    pit.trade("0.95")
    there_and_back(pit)

    assert (order.fills, higher.elected) == ([("CBOE", 5, "1.00")], False)


@pytest.mark.rule("15.11")
def test_an_exposed_order_takes_part_in_a_pixl_and_contracts_that_are_away_do_not(pit):
    pixl = pit.pixl(100, "1.00", side=Side.SELL)
    order = pit.buy(10, "1.01", routing=FIND)

    pit.wait(EXPOSURE)
    pit.wait(TRIP)
    pixl.finish()

    assert (order.order.filled, pixl.order.filled, order.fills[0]) == (10, 100, AT_CBOE)


def test_an_order_on_a_pixls_own_side_routes_as_usual(pit):
    pixl = pit.pixl(100, "0.99")
    order = pit.buy(6, "1.00", routing=FIND)

    there_and_back(pit)

    assert (pixl.ended.reason, order.fills) == ("stop_crossed", [AT_CBOE])


@pytest.mark.rule("15.11")
@pytest.mark.parametrize("price", [None, "1.10"])
@pytest.mark.parametrize("routing", [FIND, SRCH])
@pytest.mark.parametrize("home", [None, "1.00", "1.06"])
def test_an_order_routes_no_further_than_its_trade_range(view, price, routing, home):
    pit = Pit(view, market(protections=Protections(trade_range_cents=5, trade_range_percent=0)))
    pit.buy(1, "0.90", "BD2")
    pit.away_offers(*[("CBOE", 6, each) for each in ("1.00", "1.06") if each != home])
    if home:
        pit.sell(6, home, "BD1")
    order = pit.buy(10, price, routing=routing)

    for _ in range(3):
        there_and_back(pit)

    assert ([fill[1:] for fill in order.fills], order.code) == ([(6, "1.00")], "TRADE_RANGE")


def test_an_order_does_not_count_on_its_members_own_offer_at_home(pit):
    own = pit.sell(5, "1.02", "CUST")
    order = pit.buy(11, "1.02", routing=FIND, self_trade=SelfTrade.CANCEL_RESTING)

    there_and_back(pit)

    assert (order.fills, own.order.filled) == ([AT_CBOE, ("ISE", 5, "1.02")], 0)


def test_an_away_fill_counts_towards_a_members_day():
    pit = Pit(settings=with_member(market(), "CUST", max_day_value_cents=100_000))
    pit.away("0.90", "1.00")
    pit.buy(6, "1.00", routing=FIND)

    there_and_back(pit)

    assert [pit.buy(size, "0.50").code for size in (9, 8)] == ["MAX_DAY_VALUE", None]
