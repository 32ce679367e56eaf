"""The price at which a series opens, and who trades at it."""

import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta

import pytest

from tests.engine.pit import GTC, TODAY, A, Pit, market
from venue.model import events as ev
from venue.model.commands import OpenMarket, Reconfigure, WithdrawPrices
from venue.model.orders import Routing, Side


def waiting(increments="penny-all"):
    pit = Pit(settings=replace(market(increments), opening="auction"))
    pit.pre_open()
    return pit


def opening(pit, bids, offers):
    """Opens a book of (quantity, price), and returns the price, the contracts and the reason."""
    for quantity, price in bids:
        pit.buy(quantity, price, "BD1")
    for quantity, price in offers:
        pit.sell(quantity, price, "BD2")
    pit.open()
    found = [each.price for each in pit.heard(ev.Opened)]
    return next(((pit.shown(p.price_cents, A), p.matched, p.rule) for p in found), None)


@pytest.mark.rule("14.3")
def test_the_price_that_trades_the_most_contracts_wins(pit):
    bids = [(10, None), (20, "1.04"), (30, "1.02"), (40, "1.00")]
    offers = [(15, "1.00"), (35, "1.02"), (50, "1.04")]

    # 15 would trade at 1.00, 50 at 1.02 and 30 at 1.04.
    assert opening(pit, bids, offers) == ("1.02", 50, "most_contracts")
    assert {trade.price_e4 // 100 for trade in pit.heard(ev.Trade)} == {pit.sent("1.02", A)}
    assert pit.depth() == ([("1.02", 10), ("1.00", 40)], [("1.04", 50)])


@pytest.mark.rule("14.4")
def test_a_tie_goes_to_the_least_imbalance(pit):
    # 10 trade at either price. 1.00 leaves 5 buyers, and 1.01 leaves 2 sellers.
    found = opening(pit, [(10, "1.01"), (5, "1.00")], [(10, "1.00"), (2, "1.01")])

    assert found == ("1.01", 10, "least_imbalance")


@pytest.mark.rule("14.4")
def test_then_to_the_limit_of_the_side_that_is_left_over(pit):
    rule = "sell_pressure" if pit.mirrored else "buy_pressure"

    assert opening(pit, [(15, "1.04")], [(10, "1.00")]) == ("1.04", 10, rule)


@pytest.mark.rule("14.4")
@pytest.mark.parametrize(
    ("increments", "bid", "offer", "price"),
    [
        ("penny-all", "1.04", "1.00", "1.02"),
        ("penny-all", "1.03", "1.00", "1.02"),
        ("penny-all", "1.01", "1.00", "1.01"),
        ("standard", "1.15", "1.00", "1.10"),
        ("penny", "3.10", "2.93", "3.05"),
    ],
)
def test_and_last_to_the_midpoint_rounded_up_to_an_increment(increments, bid, offer, price):
    assert opening(waiting(increments), [(10, bid)], [(10, offer)]) == (price, 10, "midpoint")


def test_equal_imbalances_on_opposite_sides_open_at_the_midpoint(pit):
    found = opening(pit, [(10, "1.04"), (5, "1.00")], [(10, "1.00"), (5, "1.04")])

    assert found == ("1.02", 10, "midpoint")


@pytest.mark.rule("14.5")
@pytest.mark.parametrize(
    ("away", "expected"),
    [
        (("0.90", "1.02"), ("1.02", 10)),
        (("1.02", "1.02"), ("1.02", 10)),
        # 1.07 to 1.09 leave nothing over.
        (("1.07", "1.20"), ("1.08", 30)),
        (("1.11", "1.20"), None),
        (("0.90", "0.99"), None),
    ],
)
def test_a_series_never_opens_through_an_away_market(pit, away, expected):
    pit.away(*away)

    found = opening(pit, [(30, "1.10")], [(10, "1.00"), (20, "1.05"), (5, "1.10")])

    assert (found and found[:2]) == expected


@pytest.mark.rule("14.5")
def test_a_series_waits_while_its_away_market_is_crossed(pit):
    pit.away("1.03", "1.01")

    assert opening(pit, [(10, "1.02")], [(10, "1.02")]) is None
    assert pit.engine.is_pre_open(A)
    pit.away("1.01", "1.03")
    assert pit.tickets[0].fills == [("BD2", 10, "1.02")]


def test_a_series_that_was_delisted_as_it_waited_is_open_when_listed_again(pit):
    listed = pit.engine.market
    pit.away("1.03", "1.01")
    assert opening(pit, [(10, "1.02")], [(10, "1.02")]) is None

    pit.apply(Reconfigure(replace(listed, classes={}, series=())))
    pit.apply(Reconfigure(listed))

    assert not pit.engine.is_pre_open(A)


@pytest.mark.rule("14.5")
@pytest.mark.parametrize("gone", [OpenMarket(TODAY + timedelta(1)), WithdrawPrices((A,))])
def test_a_series_opens_once_its_crossed_away_market_has_gone(gone):
    pit = waiting()
    pit.away("1.03", "1.01")
    order = pit.buy(10, "1.04", "BD1", routing=Routing.DNR, time_in_force=GTC)
    pit.sell(10, "1.02", "BD2", time_in_force=GTC)
    pit.open()
    assert order.fills == []

    pit.apply(gone)

    assert order.fills == [("BD2", 10, "1.03")]


@pytest.mark.rule("14.8")
def test_market_orders_alone_open_in_the_middle_of_the_away_market(pit):
    pit.away("1.00", "1.10")

    assert opening(pit, [(10, None)], [(10, None)]) == ("1.05", 10, "midpoint")


@pytest.mark.rule("14.8")
def test_market_orders_with_no_price_to_go_by_are_cancelled(pit):
    assert opening(pit, [(10, None)], [(10, None)]) is None
    assert [order.code for order in pit.tickets] == ["NOT_FILLED"] * 2


@pytest.mark.rule("14.7")
@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        (4, [0, 0, 0, 0, 0, 4]),
        (15, [0, 0, 0, 0, 5, 10]),
        (25, [0, 0, 0, 5, 10, 10]),
        (38, [0, 2, 6, 10, 10, 10]),
        (73, [3, 10, 30, 10, 10, 10]),
    ],
)
def test_market_orders_fill_first_then_better_prices_then_the_tiers(pit, quantity, expected):
    buyers = [
        pit.buy(size, price, by)
        for size, price, by in (
            (10, "1.00", "BD1"),
            (10, "1.00", "MM1"),
            (30, "1.00", "MM2"),
            (10, "1.00", "CUST"),
            (10, "1.01", "BD2"),
            (10, None, "BD3"),
        )
    ]
    pit.sell(quantity, "1.00", "CUST1")
    pit.away("0.90", "1.00")

    pit.open()

    assert [order.order.filled for order in buyers] == expected


@pytest.mark.rule("14.7")
def test_quotes_and_the_hidden_part_of_a_reserve_order_take_part(pit):
    hidden = pit.sell(50, "1.00", "CUST", display_quantity=5)
    pit.quote("MM1", "0.90", "1.00", 10)
    buyer = pit.buy(40, "1.00", "BD1")

    pit.open()

    assert sorted(buyer.fills) == [("CUST", 30, "1.00"), ("MM1", 10, "1.00")]
    assert (hidden.leaves, pit.depth()[1]) == (20, [("1.00", 5)])


@pytest.mark.rule("14.7")
def test_an_all_or_none_order_sits_out_and_trades_with_what_is_left(pit):
    whole = pit.buy(10, "1.05", "CUST", all_or_none=True)

    assert opening(pit, [(5, "1.00")], [(15, "1.00")])[:2] == ("1.00", 5)
    assert whole.fills == [("BD2", 10, "1.00")]
    assert [trade.kind for trade in pit.heard(ev.Trade)] == ["opening", "book"]


def test_the_expected_opening_is_shown_while_a_series_waits():
    pit = waiting()
    pit.buy(15, "1.04")
    assert pit.engine.expected_opening(A) is None

    pit.sell(10, "1.00")
    expected = pit.engine.expected_opening(A)
    pit.open()

    assert expected == (104, 10, 5, "buy_pressure", ((100, 15, 10), (104, 15, 10)))
    assert [each.price for each in pit.heard(ev.Opened)] == [expected]
    assert pit.engine.expected_opening(A) is None


def test_every_fill_of_an_opening_names_it(pit):
    opening(pit, [(5, "1.00"), (5, "1.00")], [(10, "1.00")])

    (opened,) = pit.heard(ev.Opened)
    marks = [(fill.auction_id, fill.liquidity) for fill in pit.heard(ev.Filled)]
    assert marks == [(opened.auction_id, ev.Liquidity.OPENING)] * 4


def searched_price(orders, low, high):
    """Tries every penny. An order is (1 or -1, its limit or None, its size, its tier)."""

    def sizes(price):
        willing = [o for o in orders if o[1] is None or o[0] * o[1] >= o[0] * price]
        return [sum(size for sign, _, size, _ in willing if sign == side) for side in (1, -1)]

    most = max(min(sizes(price)) for price in range(low, high + 1))
    able = [o for o in orders if o[1] is None or o[0] * o[1] >= min(o[0] * low, o[0] * high)]
    named = {min(high, max(low, limit or sign * 999)) for sign, limit, _, _ in able}
    if not most or not any(limit for _, limit, _, _ in able):
        return (low + high + 1) // 2, most
    prices = range(min(named), max(named) + 1)
    left = {p: sizes(p)[0] - sizes(p)[1] for p in prices if min(sizes(p)) == most}
    tied = [price for price in left if abs(left[price]) == min(map(abs, left.values()))]
    if all(left[price] > 0 for price in tied):
        return max(tied), most
    if all(left[price] < 0 for price in tied):
        return min(tied), most
    return (min(tied) + max(tied) + 1) // 2, most


def dealt(orders, side, quantity):
    """Who on one side gets how many of the contracts, by the order's place in the list."""
    got = Counter()
    ranks = {}
    for place, (sign, limit, _, tier) in enumerate(orders):
        if sign == side:
            ranks.setdefault((-999 if limit is None else -sign * limit, tier), []).append(place)
    for (_, tier), places in sorted(ranks.items()):
        total = sum(orders[place][2] for place in places)
        share = min(quantity, total)
        quantity -= share
        if tier:
            got.update({place: share * orders[place][2] // total for place in places})
        for place in places:
            room = orders[place][2] - got[place]
            spare = share - sum(got[each] for each in places)
            got[place] += min(spare, room, 1 if tier else room)
    return got


@pytest.mark.rule("14.3")
def test_the_price_and_the_fills_agree_with_a_search_of_every_price():
    chance, reasons = random.Random(15), set()
    for _ in range(400):
        low = chance.randint(97, 104)
        high = chance.randint(low, 109)
        limits = [None, *range(100, 107)]
        orders = [
            (chance.choice((1, -1)), chance.choice(limits), chance.choice((3, 5, 5, 8)), tier)
            for tier in chance.choices(range(3), k=chance.randint(2, 12))
        ]
        pit = waiting()
        pit.away(f"{low / 100:.2f}", f"{high / 100:.2f}")
        for sign, limit, size, tier in orders:
            side, price = Side.BUY if sign > 0 else Side.SELL, limit and f"{limit / 100:.2f}"
            pit.send(side, size, price, ("CUST", "MM", "BD")[tier], A)

        pit.open()

        price, most = searched_price(orders, low, high)
        got = dealt(orders, 1, most) + dealt(orders, -1, most)
        assert [t.order.filled for t in pit.tickets] == [got[n] for n in range(len(orders))], orders
        assert {fill.price_cents for fill in pit.heard(ev.Filled)} <= {price}, (orders, low, high)
        reasons.update(each.price.rule for each in pit.heard(ev.Opened))
    assert len(reasons) == 5
