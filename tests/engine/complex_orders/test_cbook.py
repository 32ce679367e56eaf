"""Strategies, the CBOOK, legging and ACE."""

from decimal import Decimal
from itertools import permutations

import pytest

from tests.engine.pit import FOK, IOC, SPREAD, A, B, C, D, E, F, G, Pit, legs, market
from venue.engine.core.strategy import identify, strategy_legs
from venue.model import events as ev


@pytest.mark.rule("4.1", "4.3")
@pytest.mark.parametrize(
    ("on", "code"),
    [
        (legs((A, 1)), "INVALID_LEGS"),
        (legs(*[(series, 1) for series in (A, B, C, D, E, F, G)]), "INVALID_LEGS"),
        (legs((A, 1), (A, -1)), "INVALID_LEGS"),
        (legs(("XYZ", 100), ("XYZ", 100), (A, 1)), "INVALID_LEGS"),
        (legs(("XYZ", 100), ("XYZ ", 100)), "INVALID_LEGS"),
        (legs(("ABC", 100), (A, 1)), "INVALID_LEGS"),
        (legs((A, 1), (B, 0)), "INVALID_LEGS"),
        (legs((A, 1), (B.replace("55", "56"), 1)), "UNKNOWN_SYMBOL"),
        (legs((A, 2), (B, -2)), "NONCONFORMING_RATIO"),
        (legs((A, 1), (B, -2), (C, 4)), "NONCONFORMING_RATIO"),
        (legs((A, 500_001), (B, -500_000)), "INVALID_QUANTITY"),
        (legs(("XYZ", 200), (A, -2)), None),
        (legs(*[(series, 1) for series in (A, B, C, D, E, F)]), None),
    ],
)
def test_what_makes_a_strategy(stocks, on, code):
    assert stocks.bid(2, "1.00", on=on).code == code


@pytest.mark.rule("4.5")
def test_a_strategy_has_one_name_however_it_is_written():
    written = legs((B, 2), ("XYZ", -100), (A, 1))
    turned = [leg._replace(side=leg.side.opposite) for leg in written]
    name = f"+100 XYZ / -1 {A} / -2 {B}"

    assert {identify(order) for order in permutations(written)} == {(name, True)}
    assert {identify(order) for order in permutations(turned)} == {(name, False)}
    assert strategy_legs(name) == legs(("XYZ", 100), (A, -1), (B, -2))


@pytest.mark.rule("4.4")
def test_net_prices_are_in_pennies_and_may_be_zero_or_negative():
    pit = Pit(settings=market("standard"))
    for price in ("0.00", "-0.03", "3.01"):
        pit.offer(1, price, "BD1")
        assert pit.bid(1, price).fills == [("BD1", 1, price)]


@pytest.mark.rule("4.5")
def test_a_complex_fill_is_reported_for_the_strategy_and_then_each_leg(plain):
    plain.quote_spread()
    plain.bid(5, "-0.55", "BD1", on=legs((B, 1), (A, -1)))
    del plain.events[:]

    plain.bid(2, "0.60")

    fills = [e for e in plain.events if isinstance(e, ev.Filled | ev.LegFilled)]
    assert [
        (f.side, f.symbol, f.price_e4) if i % 3 else f.price_cents for i, f in enumerate(fills)
    ] == [
        *(55, ("buy", A, 11_000), ("sell", B, 5_500)),
        *(-55, ("buy", B, 5_500), ("sell", A, 11_000)),
    ]
    assert [fill.trade_id for fill in fills] == [1, 2, 3, 1, 3, 2]
    assert plain.events[-1] == ev.StrategyTrade(identify(SPREAD)[0], 1, 55, 2)
    assert plain.engine.depth(identify(SPREAD)[0], 5) == ([], [(55, 3)])


@pytest.mark.rule("4.7")
def test_legs_with_no_market_here_are_priced_by_the_away_markets(plain):
    plain.away("4.00", "4.20", on=A)
    plain.away("3.50", "3.60", on=B)
    plain.offer(1, "0.55")

    assert plain.bid(1, "0.55").leg_fills == [(A, 1, "4.10"), (B, 1, "3.55")]


@pytest.mark.rule("5.4")
def test_the_cbook_trades_by_price_and_tier_at_the_earlier_orders_price(spreads):
    for member, size in (("BD1", 10), ("MM1", 30), ("MM2", 10), ("CUST1", 2)):
        spreads.offer(size, "0.55", member)
    spreads.offer(1, "0.50", "BD2")

    assert spreads.bid(11, "0.60").fills == [
        ("BD2", 1, "0.50"),
        ("CUST1", 2, "0.55"),
        ("MM1", 6, "0.55"),
        ("MM2", 2, "0.55"),
    ]


@pytest.mark.rule("5.1")
def test_at_the_cpbbo_the_legs_go_first(spreads):
    spreads.sell(5, "1.15", "BD1")
    spreads.offer(10, "0.65", "CUST1")

    assert spreads.bid(8, "0.65").fills == [("legs", 5, "0.65"), ("CUST1", 3, "0.65")]


@pytest.mark.rule("5.1")
def test_two_orders_do_not_trade_at_the_cpbbo_even_if_the_legs_cannot_fill_them(spreads):
    spreads.quote("MM3", "0.50", "0.60", (1, 1), on=B)
    ratio = legs((A, 1), (B, -2))
    spreads.offer(1, "0.20", on=ratio)

    assert spreads.bid(1, "0.20", on=ratio).fills == []


@pytest.mark.rule("5.4")
def test_a_price_outside_the_cpbbo_moves_inside_if_both_limits_allow(spreads):
    spreads.offer(200, "0.30", "BD1", all_or_none=True)

    assert spreads.bid(200, "0.40", time_in_force=IOC).fills == []
    assert spreads.bid(200, "0.50").fills == [("BD1", 200, "0.41")]


@pytest.mark.rule("5.5")
def test_legging_fills_each_leg_in_ratio_and_by_tier(spreads):
    customer = spreads.buy(4, "0.50", "CUST1", on=B)

    order = spreads.bid(5, "1.00", on=legs((A, 2), (B, -3)))

    assert order.fills == [("legs", 5, "0.90")]
    assert order.leg_fills == [(A, 10, "1.20"), (B, 4, "0.50"), (B, 11, "0.50")]
    assert customer.leaves == 0


@pytest.mark.rule("5.5")
def test_legging_takes_all_legs_or_none(spreads):
    spreads.quote("MM3", "0.50", "0.60", (5, 5), on=B)

    order = spreads.bid(5, "0.20", on=legs((A, 1), (B, -2)))

    assert (order.fills, order.leaves) == ([("legs", 2, "0.20")], 3)
    assert (spreads.depth(A)[1], spreads.depth(B)[0]) == ([("1.20", 98)], [("0.50", 1)])


@pytest.mark.rule("5.6")
def test_one_unit_may_take_a_leg_from_two_prices(spreads):
    spreads.buy(1, "0.51", "BD1", on=B)

    order = spreads.bid(2, "0.20", on=legs((A, 1), (B, -2)))

    assert order.fills == [("legs", 1, "0.19"), ("legs", 1, "0.20")]


@pytest.mark.rule("5.12")
def test_legging_leaves_all_or_none_orders_alone(spreads):
    spreads.sell(5, "1.10", "BD1", all_or_none=True)

    assert spreads.bid(5, "0.70").fills == [("legs", 5, "0.70")]


@pytest.mark.rule("5.5")
def test_six_legs_leg_together(spreads):
    for series in (C, D, E, F):
        spreads.quote("MM3", "0.10", "0.20", on=series)
    six = legs((A, 1), (B, -1), (C, 2), (D, -3), (E, 1), (F, -1))

    order = spreads.bid(10, "0.90", on=six)

    assert order.fills == [("legs", 10, "0.90")]
    assert [size for _, size, _ in order.leg_fills] == [10, 10, 20, 30, 10, 10]


@pytest.mark.rule("5.8")
def test_resting_orders_leg_by_tier_when_a_leg_moves(spreads):
    orders = [spreads.bid(size, "0.60", by) for by, size in (("MM1", 30), ("MM2", 10), ("CUST", 2))]

    spreads.sell(10, "1.10", "BD1")

    assert [order.order.filled for order in orders] == [6, 2, 2]


@pytest.mark.rule("5.8")
def test_the_earliest_strategy_gets_a_leg_that_two_of_them_want(spreads):
    spreads.quote("MM3", "0.50", "0.60", on=C)
    first, second = spreads.bid(5, "0.60", on=legs((A, 1), (C, -1))), spreads.bid(5, "0.60")

    spreads.sell(5, "1.10", "BD1")

    assert (first.leaves, second.leaves) == (0, 5)


@pytest.mark.rule("5.12")
def test_all_or_none_and_fok_fill_whole_from_the_cbook_and_the_legs_together(spreads):
    assert spreads.bid(105, "0.70", time_in_force=FOK).code == "NOT_FILLED"
    whole = spreads.bid(105, "0.70", all_or_none=True)
    assert whole.fills == []

    spreads.offer(5, "0.60", "BD1")

    assert whole.fills == [("BD1", 5, "0.69"), ("legs", 100, "0.70")]


def test_a_complex_order_can_be_replaced_and_cancelled(spreads):
    order = spreads.bid(10, "0.50")
    spreads.offer(4, "0.55", "BD1")

    assert order.replace(price="0.55") is order.cancel() is None
    assert (order.fills, spreads.offer(1, "0.50").fills) == ([("BD1", 4, "0.55")], [])


def test_resting_orders_wait_out_a_halt_in_a_leg(spreads):
    order = spreads.bid(5, "0.60")
    spreads.buy(5, "0.50", "BD1", on=B)
    spreads.halt(B)
    spreads.sell(5, "1.10", "BD1")
    assert (order.fills, spreads.bid(1, "0.10").code) == ([], "HALTED")

    spreads.halt(B, False)
    assert order.fills == []
    spreads.quote("MM3", "0.50", "0.60", on=B)

    assert order.fills == [("legs", 5, "0.60")]


@pytest.mark.rule("8.2", "8.3")
@pytest.mark.parametrize(
    ("settings", "offer", "highest"),
    [
        ({"ace_amount_cents": 3}, "1.20", "0.73"),
        ({"ace_amount_cents": 0}, "1.20", "0.70"),
        ({"ace_percent": Decimal("2.5")}, "1.69", "1.21"),
        ({"ace_percent": Decimal(10), "ace_amount_cents": 3}, "1.20", "0.77"),
        ({"ace_percent": Decimal(1), "ace_amount_cents": 3}, "1.20", "0.73"),
        ({"ace_percent": Decimal(10)}, "0.20", "-0.27"),
        ({}, "1.20", "0.75"),
        ({}, "2.50", "2.10"),
    ],
)
def test_the_band_is_the_wider_of_its_settings(settings, offer, highest):
    pit = Pit(settings=market(**settings))
    pit.away(None, offer, on=A)
    pit.away("0.50", None, on=B)
    pit.bid(1, "9.00")

    assert pit.offer(1, "-9.00").fills == [("CUST", 1, highest)]


@pytest.mark.rule("8.5")
def test_an_orders_own_fills_neither_move_the_band_nor_give_it_another_try(spreads):
    for price in ("1.25", "1.26", "1.30"):
        spreads.sell(10, price, "BD1")
    spreads.quote("MM3", "0.50", "0.60", 500, on=B)
    seller = spreads.offer(10, "0.76", "BD2")

    order = spreads.bid(200, "0.90")

    assert order.fills == [("legs", 100, "0.70"), ("legs", 10, "0.75")]
    assert (order.leaves, seller.leaves) == (90, 10)


@pytest.mark.rule("8.6")
def test_what_ace_stops_rests_crossed_and_trades_when_the_band_allows(spreads):
    spreads.away("1.00", "1.05")
    seller = spreads.offer(10, "0.65", "BD1")
    order = spreads.bid(20, "0.70")
    assert (order.fills, order.leaves) == ([], 20)

    spreads.away("1.00", "1.10")

    assert (order.fills, seller.leaves) == ([("BD1", 10, "0.65")], 0)


@pytest.mark.rule("5.10")
def test_away_markets_limit_legging_only_through_ace(spreads):
    spreads.away("1.00", "1.15")
    assert spreads.bid(1, "0.70").fills == [("legs", 1, "0.70")]

    spreads.away("1.00", "1.14")
    at_market = spreads.bid(1)
    assert (at_market.fills, at_market.leaves) == ([], 1)
