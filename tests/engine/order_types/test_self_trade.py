"""Self-trade prevention."""

import pytest

from tests.engine.pit import FOK, IOC, SPREAD, Pit, market, with_member
from venue.model import events as ev
from venue.model.orders import SelfTrade

INCOMING, RESTING, BOTH = SelfTrade


def test_a_member_trades_with_itself_unless_it_asks_not_to(pit):
    pit.sell(5, "1.00", "BD1", self_trade=BOTH)

    assert pit.buy(5, "1.00", "BD1").fills == [("BD1", 5, "1.00")]


@pytest.mark.rule("11.1")
@pytest.mark.parametrize("by_setting", [False, True], ids=["tag", "setting"])
@pytest.mark.parametrize(
    ("mode", "traded", "incoming", "resting"),
    [
        (RESTING, ["1.00", "1.01", "1.02"], None, "SELF_TRADE"),
        (INCOMING, ["1.00", "1.01"], "SELF_TRADE", None),
        (BOTH, ["1.00", "1.01"], "SELF_TRADE", "SELF_TRADE"),
    ],
)
def test_the_incoming_orders_mode_says_which_gives_way(
    view, by_setting, mode, traded, incoming, resting
):
    pit = Pit(view, with_member(market(), "BD1", self_trade=mode if by_setting else None))
    for price in ("1.00", "1.01", "1.02"):
        pit.sell(2, price, "CUST1")
    own, beyond = pit.sell(2, "1.01", "BD1"), pit.sell(2, "1.03", "BD1")

    order = pit.buy(10, "1.02", "BD1", self_trade=None if by_setting else mode)

    assert order.fills == [("CUST1", 2, price) for price in traded]
    assert (order.code, own.code, beyond.code) == (incoming, resting, None)
    assert pit.depth()[0] == ([] if incoming else [("1.02", 4)])


@pytest.mark.rule("11.2")
@pytest.mark.parametrize(("quantity", "code"), [(5, None), (6, "SELF_TRADE")])
def test_it_acts_only_where_the_members_own_order_would_get_a_share(pit, quantity, code):
    pit.sell(5, "1.00", "CUST1")
    own = pit.sell(5, "1.00", "BD1")

    order = pit.buy(quantity, "1.00", "BD1", self_trade=BOTH)

    assert (order.fills, order.code, own.code) == ([("CUST1", 5, "1.00")], code, code)


@pytest.mark.rule("11.1")
def test_an_orders_own_mode_overrides_its_members(view):
    pit = Pit(view, with_member(market(), "BD1", self_trade=RESTING))
    own = pit.sell(5, "1.00", "BD1")

    assert (pit.buy(5, "1.00", "BD1", self_trade=INCOMING).code, own.code) == ("SELF_TRADE", None)


@pytest.mark.parametrize("mode", SelfTrade)
def test_nothing_is_cancelled_at_a_price_that_the_order_does_not_reach(pit, mode):
    pit.sell(5, "1.00", "CUST1")
    own = pit.sell(5, "1.01", "BD1")

    order = pit.buy(5, "1.01", "BD1", self_trade=mode)

    assert (order.order.status, own.code) == ("filled", None)


@pytest.mark.rule("11.2")
def test_an_id_narrows_it_to_the_members_orders_with_that_id(pit):
    same, other, none = (
        pit.sell(1, "1.00", "BD1", self_trade_id=name) for name in ("a", "b", None)
    )
    strangers = pit.sell(1, "1.00", "BD2", self_trade_id="a")

    pit.buy(4, "1.00", "BD1", self_trade=RESTING, self_trade_id="a")

    assert [each.order.filled for each in (same, other, none, strangers)] == [0, 1, 1, 1]
    assert same.code == "SELF_TRADE"


def test_an_order_with_no_id_avoids_all_of_its_members_orders(pit):
    own = pit.sell(1, "1.00", "BD1", self_trade_id="a")

    assert (pit.buy(1, "1.00", "BD1", self_trade=RESTING).fills, own.code) == ([], "SELF_TRADE")


@pytest.mark.rule("11.3")
def test_a_resting_quote_loses_only_the_side_that_is_reached(pit):
    pit.quote("MM1", "0.90", "1.00")

    pit.buy(5, "1.00", "MM1", self_trade=RESTING)

    assert [removed.code for removed in pit.heard(ev.QuoteRemoved)] == ["SELF_TRADE"]
    assert pit.depth() == ([("1.00", 5), ("0.90", 100)], [])


@pytest.mark.rule("11.3")
@pytest.mark.parametrize(
    ("mode", "depth"),
    [
        (RESTING, ([("1.00", 100)], [("1.10", 100)])),
        (INCOMING, ([], [("1.00", 5), ("1.10", 100)])),
        (BOTH, ([], [("1.10", 100)])),
    ],
)
def test_an_incoming_quote_follows_its_members_setting(view, mode, depth):
    pit = Pit(view, with_member(market(), "MM1", self_trade=mode))
    pit.sell(5, "1.00", "MM1")

    pit.quote("MM1", "1.00", "1.10")

    assert (pit.depth(), pit.heard(ev.Trade)) == (depth, [])


def test_a_quote_that_moves_past_its_own_old_price_is_no_self_trade(view):
    pit = Pit(view, with_member(market(), "MM1", self_trade=BOTH))
    pit.quote("MM1", "0.90", "1.00")

    pit.quote("MM1", "1.05", "1.15")

    assert (pit.depth(), pit.heard(ev.QuoteRemoved)) == (([("1.05", 100)], [("1.15", 100)]), [])


@pytest.mark.rule("11.4")
@pytest.mark.parametrize("mode", SelfTrade)
@pytest.mark.parametrize(
    "terms",
    [{"time_in_force": FOK}, {"time_in_force": IOC, "min_quantity": 6}, {"all_or_none": True}],
    ids=["fok", "minimum", "aon"],
)
def test_an_order_that_needs_enough_counts_only_others_and_if_short_cancels_nothing(
    pit, mode, terms
):
    other, own = pit.sell(5, "1.00", "CUST1"), pit.sell(5, "1.01", "BD1")

    pit.buy(10, "1.01", "BD1", self_trade=mode, **terms)

    assert (other.leaves, own.leaves) == (5, 5)


@pytest.mark.parametrize(("mode", "filled"), [(RESTING, 10), (INCOMING, 0), (BOTH, 0)])
def test_a_fok_counts_what_lies_beyond_its_own_order_only_if_it_goes_on(pit, mode, filled):
    own = pit.sell(5, "1.00", "BD1")
    pit.sell(10, "1.01", "CUST1")

    order = pit.buy(10, "1.01", "BD1", self_trade=mode, time_in_force=FOK)

    assert (order.order.filled, own.leaves) == (filled, 0 if filled else 5)


@pytest.mark.parametrize("terms", [{"display_quantity": 1}, {"all_or_none": True}], ids=str)
def test_hidden_interest_of_the_members_own_is_cancelled_whole(pit, terms):
    own = pit.sell(5, "1.00", "BD1", **terms)

    order = pit.buy(5, "1.00", "BD1", self_trade=RESTING)

    assert (order.fills, own.code, pit.depth()[1]) == ([], "SELF_TRADE", [])


def test_a_resting_all_or_none_order_is_not_completed_by_its_own_member(view):
    pit = Pit(view, with_member(market(), "BD1", self_trade=INCOMING))
    order = pit.buy(10, "1.00", "BD1", all_or_none=True)
    pit.sell(5, "1.00", "CUST1")

    pit.sell(5, "1.00", "BD1")

    assert order.fills == []


def test_a_replace_and_an_elected_stop_are_incoming_orders(pit):
    pit.sell(5, "1.10", "BD1")
    moved = pit.buy(5, "1.00", "BD1", self_trade=INCOMING)
    stop = pit.buy(5, by="BD1", trigger="1.05", self_trade=INCOMING)

    moved.replace(price="1.10")
    pit.trade("1.05")

    assert (moved.code, stop.code, pit.depth()[1]) == ("SELF_TRADE", "SELF_TRADE", [("1.10", 5)])


def test_a_post_only_order_that_meets_its_own_never_trades(pit):
    other = pit.sell(5, "1.00", "CUST1")
    own = pit.sell(5, "1.00", "BD1")

    order = pit.buy(5, "1.00", "BD1", post_only=True, self_trade=RESTING)

    assert (order.code, other.leaves, own.leaves) == ("POST_ONLY", 5, 5)


def test_an_own_order_beyond_an_away_market_is_not_reached(pit):
    own = pit.sell(5, "1.02", "BD1")
    pit.away("0.90", "1.01")

    order = pit.buy(5, "1.02", "BD1", self_trade=BOTH)

    assert (order.code, own.code) == ("AWAY_MARKET", None)


@pytest.mark.rule("11.5")
def test_a_members_setting_does_not_reach_auctions_or_complex_orders(view):
    pit = Pit(view, with_member(market(), "BROKER", self_trade=BOTH))
    pit.quote_spread()
    pit.offer(1, "0.60", "BROKER")
    assert pit.bid(1, "0.60", "BROKER").fills == [("BROKER", 1, "0.60")]

    leg = pit.sell(11, "1.10", "BROKER")
    assert pit.bid(1, "0.60", "BROKER").fills == [("legs", 1, "0.60")]

    leg.replace(price="1.15")
    order = pit.pixl(100, "1.12")
    leg.replace(price="1.11")
    assert order.finish() == [("BROKER", 10, "1.11"), ("initiator", 90, "1.12")]


@pytest.mark.rule("11.5")
@pytest.mark.parametrize("terms", [{"self_trade": BOTH}, {"self_trade_id": "a"}], ids=str)
def test_an_order_that_it_cannot_protect_may_not_ask_for_it(pit, terms):
    orders = [
        pit.buy(1, "0.50", on=SPREAD, **terms),
        pit.pixl(100, "1.00", **terms),
        pit.pixl(100, "1.00", contra=terms),
        pit.qcc(1000, "1.00", **terms),
        pit.pixl(100, "1.00").respond("MM1", 5, "1.00", **terms),
    ]

    assert [order.code for order in orders] == ["CONFLICTING_TERMS"] * 5
