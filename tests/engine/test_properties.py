"""What holds for every allocation and every set of leg prices."""

from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.pit import SERIES, A, B, Pit, e4, legs
from venue.engine.core.auction import MATCH_ALL, SINGLE_STOP, Offer
from venue.engine.core.leg_prices import price_legs
from venue.engine.pixl.allocation import Guarantee, allocate
from venue.model.orders import Capacity, NewOrder, Order, OrderKind, Side
from venue.model.prices import Bbo, format_e4

STOP = 100
seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)


def order(number, member, capacity, size, whole=False):
    terms = NewOrder(member, member, str(number), A, Side.SELL, size, STOP, capacity)
    terms.all_or_none = whole
    return Order(number, terms, OrderKind.RESPONSE, number, size)


@st.composite
def auctions(draw):
    costs, sizes = st.integers(STOP - 4, STOP + 1), st.integers(1, 120)
    one = st.tuples(st.sampled_from("XYZ"), st.sampled_from(Capacity), sizes, st.booleans())
    offers = [
        Offer(draw(costs), order(number, *terms[:3], terms[3] and number % 3 == 0), terms[2])
        for number, terms in enumerate(draw(st.lists(one, max_size=10)), 1)
    ]
    offers += (Offer(cost, None, draw(sizes)) for cost in draw(st.sets(costs, max_size=2)))
    quantity = draw(st.integers(1, 400))
    nwt = draw(st.sampled_from([SINGLE_STOP, MATCH_ALL, STOP, STOP - 2]))
    initiating = order(0, "I", Capacity.FIRM, quantity)
    return Guarantee(initiating, quantity, STOP, nwt, draw(st.booleans())), offers


@pytest.mark.rule("3.37")
@seeded
@given(auctions())
def test_allocation_gives_out_the_whole_order_within_sizes_and_the_stop(auction):
    guarantee, offers = auction

    awards = allocate(guarantee, offers)

    given_to = Counter()
    for award in awards:
        given_to[award.offer] += award.quantity
        assert award.quantity >= 0 and award.explanation.endswith(f": {award.quantity}")
    assert given_to.total() == guarantee.quantity
    assert set(offers) <= set(given_to)
    worst = max(offer.cost for offer, quantity in given_to.items() if quantity)
    assert worst <= STOP
    for offer, quantity in given_to.items():
        assert quantity <= offer.size
        if offer.order is guarantee.initiating:
            assert offer.cost >= min(guarantee.nwt, STOP)
        elif offer.order and offer.order.terms.all_or_none:
            assert quantity in (0, offer.size)
        elif offer.cost < worst:
            assert quantity == offer.size


@pytest.mark.rule("3.44")
@seeded
@given(auctions())
def test_matching_never_gives_the_order_a_worse_total_than_a_single_stop(auction):
    guarantee, offers = auction
    # With one price better than the stop, what a match displaces cannot be needed further on.
    offers = [offer for offer in offers if offer.cost in (STOP - 1, STOP)]

    def total(nwt):
        awards = allocate(guarantee._replace(nwt=nwt), offers)
        return sum(award.quantity * award.offer.cost for award in awards)

    assert total(MATCH_ALL) <= total(SINGLE_STOP)


@pytest.mark.rule("1.4")
@seeded
@given(
    st.lists(st.integers(1, 50), min_size=1, max_size=12), st.lists(st.integers(1, 40), max_size=6)
)
def test_the_book_shares_pro_rata_as_the_rule_is_written(sizes, buys):
    pit = Pit()
    sellers = [pit.sell(size, "1.00", "BD") for size in sizes]
    for wanted in buys:
        before = [seller.leaves for seller in sellers if seller.leaves]
        live, quantity = [seller for seller in sellers if seller.leaves], min(wanted, sum(before))
        shares = [size * quantity // sum(before) for size in before]
        extra = quantity - sum(shares)

        pit.buy(wanted, "1.00")

        got = [size - seller.leaves for size, seller in zip(before, live, strict=True)]
        assert got == [share + (place < extra) for place, share in enumerate(shares)]


@pytest.mark.rule("1.4")
@pytest.mark.parametrize("seed", range(5))
def test_a_long_queue_shares_in_the_same_way_as_orders_come_and_go(seed):
    pit, random, sellers = Pit(), Random(seed), []
    for _ in range(150):
        while len(sellers) < 40:
            sellers.append(pit.sell(random.choice((1, 2, 3, 5, 8, 8, 60, 400)), "1.00", "BD"))
        sellers.pop(random.randrange(40)).cancel()
        shrinking = random.choice(sellers)
        shrinking.replace(shrinking.order.filled + (shrinking.leaves + 1) // 2)
        before, quantity = [seller.leaves for seller in sellers], random.randint(1, 20)
        shares = [size * quantity // sum(before) for size in before]
        extra = quantity - sum(shares)

        pit.buy(quantity, "1.00")

        got = [size - seller.leaves for size, seller in zip(before, sellers, strict=True)]
        assert got == [share + (place < extra) for place, share in enumerate(shares)]
        sellers = [seller for seller in sellers if seller.leaves]


@st.composite
def strategies(draw, most_legs=6, shares=(0, 0, 100, 200, 300, 150, 37)):
    """Legs, their markets, and a net price made of one price from each market."""
    signs, stock = st.sampled_from((1, -1)), draw(st.sampled_from(shares))
    least = draw(st.sampled_from((1, 1, 2, 7)))
    count = draw(st.integers(2, most_legs)) - bool(stock)
    ratios = [(s.symbol, draw(signs) * draw(st.integers(least, 3 * least))) for s in SERIES[:count]]
    bids = [draw(st.integers(1, 300)) for _ in ratios]
    markets = [Bbo(100 * bid, 100 * (bid + draw(st.integers(0, 6)))) for bid in bids]
    net = sum(
        draw(st.integers(*sorted(ratio * side // 100 for side in market)))
        for (_, ratio), market in zip(ratios, markets, strict=True)
    )
    if stock:
        bid = draw(st.integers(400_000, 500_000))
        ratios, markets = [("XYZ", stock), *ratios], [Bbo(bid, bid + 600), *markets]
        net += draw(st.integers(-(-bid * stock // 10_000), (bid + 600) * stock // 10_000))
    return legs(*ratios), markets, net


def net_of(written, prices):
    return sum(
        Fraction(price_e4 * size, 10_000 if leg.symbol == "XYZ" else 100)
        * (1 if leg.side is Side.BUY else -1)
        for leg, parts in zip(written, prices, strict=True)
        for price_e4, size in parts
    )


@pytest.mark.rule("4.6")
@seeded
@given(strategies(), st.sets(st.integers(0, 11), max_size=3))
def test_leg_prices_add_up_and_stay_in_their_markets(strategy, empty):
    written, markets, net = strategy
    markets = [
        Bbo(None if 2 * n in empty else bid, None if 2 * n + 1 in empty else offer)
        for n, (bid, offer) in enumerate(markets)
    ]

    prices = price_legs(written, markets, net)

    assert net_of(written, prices) == net
    for leg, (bid, offer), parts in zip(written, markets, prices, strict=True):
        tick = 1 if leg.symbol == "XYZ" else 100
        assert sum(size for _, size in parts) == leg.ratio
        assert [price - parts[0][0] for price, _ in parts] in ([0], [0, tick])
        assert all((bid or tick) <= price <= (offer or price) for price, _ in parts)
        assert all(price % tick == 0 for price, _ in parts)


@pytest.mark.rule("4.11")
@seeded
@given(strategies(most_legs=3, shares=(0, 100, 200)))
def test_no_leg_is_split_or_priced_below_a_penny_if_whole_pennies_will_do(strategy):
    written, markets, net = strategy
    pennies = [
        [((price, leg.ratio),) for price in range(-(-bid // 100) * 100, offer + 1, 100)]
        for leg, (bid, offer) in zip(written, markets, strict=True)
    ]
    plain = [each for each in product(*pennies) if net_of(written, each) == net]

    assert not plain or price_legs(written, markets, net) in plain


@pytest.mark.rule("4.7", "4.11")
@pytest.mark.parametrize(
    ("ratios", "markets", "net", "prices"),
    [
        # Half way, and a tenth of the way, through both markets.
        (((A, 1), (B, -1)), ("1.00 1.20", "0.50 0.60"), 55, ["1.10", "0.55"]),
        (((A, 1), (B, -1)), ("1.00 1.20", "0.50 0.60"), 43, ["1.02", "0.59"]),
        (((A, 2), (B, 3)), ("1.00 1.01", "0.50 0.50"), 351, ["1.00 1.01", "0.50"]),
        ((("XYZ", 200), (A, -2)), ("50.00 50.00", "1.00 1.01"), 9799, ["50.00", "1.00 1.01"]),
        ((("XYZ", 200), (A, -1)), ("50.00 50.01", "1.00 1.00"), 9901, ["50.005", "1.00"]),
    ],
)
def test_legs_sit_the_same_fraction_through_their_markets(ratios, markets, net, prices):
    markets = [Bbo(*map(e4, market.split())) for market in markets]

    parts = price_legs(legs(*ratios), markets, net)

    assert [" ".join(format_e4(price) for price, _ in each) for each in parts] == prices
    assert price_legs(legs(*ratios), markets, net + 1000) is None
