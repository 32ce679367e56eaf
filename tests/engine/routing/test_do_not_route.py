"""Orders that an away market holds back."""

from dataclasses import replace

import pytest

from tests.engine.pit import GTC, IOC, SECOND, A, B, Pit, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Routing

DNR = Routing.DNR


def test_an_order_with_no_instruction_is_cancelled_as_before(pit):
    assert pit.buy(10, "1.05").code == "AWAY_MARKET"


@pytest.mark.rule("15.1")
@pytest.mark.parametrize("limit", ["1.00", "1.05"])
def test_a_dnr_order_rests_at_the_away_price_and_is_shown_an_increment_worse(pit, limit):
    pit.sell(3, "1.00", "BD1")
    order = pit.buy(10, limit, routing=DNR)

    pit.wait(SECOND)
    assert (order.routes, pit.depth()[0]) == ([], [("0.99", 7)])
    assert pit.sent("0.99", A) in pit.engine.nbbo(A)
    pit.sell(7, "0.95", "BD2")
    assert order.fills == [("BD1", 3, "1.00"), ("BD2", 7, "1.00")]


@pytest.mark.parametrize(("away", "shown"), [("3.00", "2.99"), ("3.10", "3.05")])
def test_the_increment_is_the_classs(away, shown):
    pit = Pit(settings=market("penny"))
    pit.away("2.00", away)

    pit.buy(10, "3.50", routing=DNR)

    assert pit.depth()[0] == [(shown, 10)]


def test_a_bid_that_is_held_at_the_lowest_price_is_not_shown(plain):
    plain.away(None, "0.01")
    order = plain.buy(10, "0.05", routing=DNR)

    assert (plain.depth()[0], plain.engine.nbbo(A)) == ([], (None, 1))
    plain.sell(10, "0.01", "BD1")
    assert order.leaves == 0


@pytest.mark.rule("15.1")
def test_it_follows_the_away_market_both_ways_up_to_its_limit(pit):
    order = pit.buy(10, "1.05", routing=DNR)

    for away, shown in (("1.03", "1.02"), ("0.98", "0.97"), ("1.09", "1.05"), ("1.05", "1.04")):
        pit.away("0.90", away)
        assert pit.depth()[0] == [(shown, 10)]
    pit.away(None, None)
    assert (pit.depth()[0], order.story) == ([("1.05", 10)], ["Accepted"])


def test_it_trades_with_what_it_reaches_as_it_follows(pit):
    pit.sell(4, "1.02", "BD1")
    pit.sell(4, "1.04", "BD2")
    order = pit.buy(10, "1.05", routing=DNR)

    pit.away("0.90", "1.03")

    assert (order.fills, pit.depth()) == ([("BD1", 4, "1.02")], ([("1.02", 6)], [("1.04", 4)]))


@pytest.mark.rule("15.1")
def test_held_orders_keep_their_time_priority_and_go_before_the_price_they_show(pit):
    pit.buy(5, "0.99", "CUST1")
    pit.buy(5, "1.05", "CUST2", routing=DNR)
    pit.buy(5, "1.09", "CUST3", routing=DNR)
    pit.away("0.90", "1.03")
    pit.away("0.90", "1.00")

    assert pit.depth()[0] == [("0.99", 15)]
    fills = pit.sell(12, "0.99", "BD1").fills
    assert fills == [("CUST2", 5, "1.00"), ("CUST3", 5, "1.00"), ("CUST1", 2, "0.99")]


@pytest.mark.parametrize(("price", "terms"), [(None, {}), ("1.05", {"time_in_force": IOC})])
def test_a_dnr_order_that_cannot_rest_is_cancelled(pit, price, terms):
    assert pit.buy(10, price, routing=DNR, **terms).code == "NOT_FILLED"


def test_a_held_reserve_or_post_only_order_keeps_its_terms(pit):
    pit.buy(50, "1.05", routing=DNR, display_quantity=5)
    pit.buy(3, "1.05", "BD1", routing=DNR, post_only=True)
    assert pit.depth()[0] == [("0.99", 8)]

    pit.sell(100, "1.02", "BD2")
    pit.away("0.90", "1.03")

    assert [(order.order.filled, order.code) for order in pit.tickets[:2]] == [
        (50, None),
        (0, "POST_ONLY"),
    ]


def test_an_all_or_none_dnr_order_rests_hidden_and_trades_inside_the_away_market(pit):
    order = pit.buy(10, "1.05", routing=DNR, all_or_none=True)

    pit.sell(10, "1.03", "BD1")
    assert (order.fills, pit.depth()[0]) == ([], [])
    pit.sell(10, "0.98", "BD2")
    assert order.fills == [("BD2", 10, "1.00")]


@pytest.mark.rule("15.3")
def test_a_stop_is_elected_by_the_price_that_is_shown(pit):
    at_shown, at_held = (pit.buy(1, "0.50", trigger=price) for price in ("0.99", "1.00"))

    pit.buy(10, "1.05", "BD1", routing=DNR)
    assert (at_shown.elected, at_held.elected) == (True, False)
    pit.away("0.90", "1.01")
    assert at_held.elected


@pytest.mark.rule("15.3")
def test_a_pixl_may_not_pass_the_price_at_which_an_order_is_held(pit):
    pit.buy(10, "1.05", routing=DNR)

    assert pit.pixl(100, "1.00").code == "STOP_NOT_IMPROVED"
    assert pit.qcc(1000, "1.00").code == "CROSS_AT_CUSTOMER_PRICE"


@pytest.mark.rule("15.3")
def test_a_strategy_legs_with_a_held_order_at_the_away_price(pit):
    pit.quote("MM3", "0.50", "0.60", on=B)
    order = pit.buy(10, "1.05", routing=DNR)

    spread = pit.offer(10, "0.35", "BD1")

    assert (spread.fills, order.order.notional_cents) == (
        [("legs", 10, "0.40")],
        10 * pit.sent("1.00", A),
    )


@pytest.mark.rule("15.9")
@pytest.mark.parametrize("outage", [Pit.restart, Pit.halt])
def test_a_held_order_outlasts_an_outage_and_follows_again(pit, outage):
    order = pit.buy(10, "1.05", routing=DNR, time_in_force=GTC)

    outage(pit)
    pit.halt(halted=False)
    assert pit.depth()[0] == [("0.99", 10)]
    pit.away("0.90", "1.03")

    assert (pit.depth()[0], order.heard(ev.Cancelled)) == ([("1.02", 10)], [])


@pytest.mark.parametrize("go", [Pit.next_day, Pit.roll, Pit.withdraw_prices])
def test_a_held_order_goes_to_its_limit_when_the_away_market_has_gone(pit, go):
    order = pit.buy(10, "1.05", routing=DNR, time_in_force=GTC)

    go(pit)
    assert pit.depth()[0] == [("1.05", 10)]
    pit.away("0.90", "1.03")

    assert (pit.depth()[0], order.heard(ev.Cancelled)) == ([("1.02", 10)], [])


@pytest.mark.rule("15.9")
def test_a_halt_ends_with_a_held_order_where_the_away_market_now_is(pit):
    pit.buy(10, "1.05", routing=DNR)
    pit.halt()
    pit.away("0.90", "1.04")

    pit.halt(halted=False)

    assert pit.depth()[0] == [("1.03", 10)]


def test_an_order_follows_what_the_away_market_did_during_a_halt(pit):
    pit.sell(4, "1.02", "BD1")
    order = pit.buy(10, "1.05", routing=DNR)
    pit.halt()

    pit.away("0.90", "1.04")
    assert order.fills == []
    pit.halt(halted=False)
    pit.sell(1, "1.50", "BD2")

    assert (order.fills, pit.depth()[0]) == ([("BD1", 4, "1.02")], [("1.03", 6)])


def _left_under_an_offer(pit, outage=Pit.halt):
    """The away offer left during an outage, and so the held bid waits at 1.01, under BD1's 1.02."""
    pit.sell(2, "1.02", "BD1", time_in_force=GTC)
    held = pit.buy(10, "1.05", routing=DNR, time_in_force=GTC)
    pit.halt()
    pit.away("0.90", "1.10")
    outage(pit)
    pit.halt(halted=False)
    assert (held.fills, pit.depth()[0][0]) == ([], ("1.01", 10))
    return held


@pytest.mark.rule("15.10")
@pytest.mark.parametrize("outage", [Pit.restart, Pit.next_day, Pit.halt])
@pytest.mark.parametrize("arrival", ["order", "quote", "replace", "pixl"])
def test_a_held_order_that_an_outage_left_waiting_goes_before_a_later_one(pit, outage, arrival):
    low = pit.buy(2, "0.50", "BD2", time_in_force=GTC)
    held = _left_under_an_offer(pit, outage)

    {
        "order": lambda: pit.buy(2, "1.02", "BD2"),
        "quote": lambda: pit.quote("MM1", "1.02", "1.20"),
        "replace": lambda: low.replace(price="1.02"),
        "pixl": lambda: pit.pixl(50, "1.01").finish(),
    }[arrival]()

    assert held.fills == [("BD1", 2, "1.02")]


@pytest.mark.rule("15.10")
def test_the_first_seller_after_a_halt_gets_the_held_orders_own_price(pit):
    held = _left_under_an_offer(pit)

    pit.sell(3, "1.00", "BD2")

    assert held.fills == [("BD1", 2, "1.02"), ("BD2", 3, "1.05")]


@pytest.mark.rule("15.10")
@pytest.mark.parametrize("rests", [False, True])
def test_a_strategy_does_not_leg_ahead_of_a_held_order_after_a_halt(pit, rests):
    spread = pit.bid(2, "0.52", "BD2") if rests else None
    held = _left_under_an_offer(pit)

    pit.quote("MM3", "0.50", "0.60", on=B)
    spread = spread or pit.bid(2, "0.52", "BD2")

    assert (held.fills, spread.fills) == ([("BD1", 2, "1.02")], [])


def test_a_cancel_in_its_cbook_does_not_let_a_strategy_leg_ahead_of_a_held_order(pit):
    pit.buy(9, "0.50", "BD3", on=B)
    spread, other = pit.bid(2, "0.47", "BD2", all_or_none=True), pit.bid(2, "0.10", "BD2")

    def better_leg(pit):
        pit.buy(5, "0.55", "BD3", on=B)

    held = _left_under_an_offer(pit, better_leg)

    other.cancel()

    assert (held.fills, spread.fills) == ([("BD1", 2, "1.02")], [])


@pytest.mark.parametrize("is_complex", [False, True])
def test_a_replace_that_leaves_out_its_instrument_does_not_pass_a_held_order(pit, is_complex):
    pit.buy(9, "0.50", "BD3", on=B)
    low = pit.bid(2, "0.10", "BD2") if is_complex else pit.buy(2, "0.50", "BD2")
    held = _left_under_an_offer(pit)

    old, price_cents = low.order.terms, pit.sent("0.52" if is_complex else "1.02", low.on)
    terms = replace(old, clordid=pit.name(), symbol="", legs=(), price_cents=price_cents)
    pit.apply(commands.Replace(old.clordid, terms, unstated=("symbol", "legs")))

    assert low.order.terms.price_cents == price_cents
    assert (held.fills, low.fills) == ([("BD1", 2, "1.02")], [])


def test_a_cancel_after_a_halt_is_in_time(pit):
    held = _left_under_an_offer(pit)

    held.cancel()

    assert (held.fills, held.leaves) == ([], 0)


def test_a_held_order_waits_at_its_limit_when_the_day_reopens_in_a_halt(view):
    pit = Pit(view, replace(market(), opening="auction", hours="XNYS"))
    pit.away("0.90", "1.00")
    pit.buy(10, "1.05", routing=DNR, time_in_force=GTC)
    pit.apply(commands.CloseMarket())
    pit.halt()

    pit.open()

    assert pit.depth()[0] == [("1.05", 10)]


def hold_both_sides(pit, offer=None):
    """A crossed away market holds a bid for 1.04 at 0.99, and a later offer of 0.97 at 1.06."""
    pit.away("0.92", "0.99")
    buyer = pit.buy(1, "1.04", routing=DNR)
    if offer:
        pit.sell(1, offer, "BD2")
    pit.away("1.06", "0.99")
    pit.sell(1, "0.97", "BD1", routing=DNR)
    return buyer


@pytest.mark.rule("15.2")
def test_a_freed_order_does_not_pass_one_freed_on_the_other_side(pit):
    buyer = hold_both_sides(pit, offer="1.04")

    pit.away("0.92", "1.07")

    assert buyer.fills == [("BD1", 1, "0.97")]


@pytest.mark.rule("15.2")
def test_two_freed_orders_trade_at_the_earlier_ones_price(pit):
    buyer = hold_both_sides(pit)

    pit.away("0.92", "1.07")

    assert buyer.fills == [("BD1", 1, "1.04")]


@pytest.mark.rule("15.2")
def test_of_two_freed_orders_that_reach_the_book_the_earlier_goes_first(pit):
    bid = pit.buy(1, "0.98", "BD3")
    buyer = hold_both_sides(pit, offer="1.04")

    pit.away("0.92", "1.07")

    assert (buyer.fills, bid.fills) == ([("BD2", 1, "1.04")], [("BD1", 1, "0.98")])
    assert pit.heard(ev.Filled)[0].order is buyer.order
