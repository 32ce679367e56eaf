"""A price for each leg of a complex trade. Rule 1080 Commentary .08(c)(iii), in SR-Phlx-2013-46.

The legs add up to the net price exactly. Each is at or inside its market, and an option leg is in
pennies and at least 0.01. House: as far as pennies allow, every leg sits the same fraction of the
way through its market. Only where no such prices exist is a leg split over two adjacent prices, or
a stock priced to four decimals.

The work is done on *amounts*: the whole cents that a leg adds to the net price of one unit,
negative for a leg that is sold. Legs come in the strategy's own order, so any stock is first.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd

from venue.engine.core.costs import ANY_COST, NO_LIMIT, SIGN, Span
from venue.model.instruments import is_stock
from venue.model.orders import Leg
from venue.model.prices import E4_PER_CENT, Bbo

#: For each leg, one or two (price_e4, contracts or shares in one unit of the strategy).
LegPrices = tuple[tuple[tuple[int, int], ...], ...]

_NOTHING = Span(NO_LIMIT, -NO_LIMIT)
#: A hundred shares count as one contract.
_STOCK_E4_PER_CENT = 100 * E4_PER_CENT
#: Ideal amounts are kept in thousandths of a cent.
_FINE = 1000
#: How wide a market with no offer is taken to be, beyond what the net price needs.
_OPEN_PENNIES = 10
#: Bounds the search for whole-penny prices. Very large ratios are split rather than searched.
_SEARCH_BUDGET = 400


def net_market(legs: Sequence[Leg], markets_e4: Sequence[Bbo]) -> Span:
    """The net bid and offer. A stock's fractions of a penny round inward."""
    return _total([_amounts(leg, m) for leg, m in zip(legs, markets_e4, strict=True)])


def net_range(
    legs: Sequence[Leg], markets_e4: Sequence[Bbo], improve: bool = False, options: Span = ANY_COST
) -> Span:
    """The net prices for which leg prices exist, with the option legs adding up to `options`.

    With `improve`, each party must do better than the established market in an option leg.
    """
    return _net_range(tuple(legs), tuple(markets_e4), improve, options)


@lru_cache(maxsize=1024)
def _net_range(
    legs: Sequence[Leg], markets_e4: Sequence[Bbo], improve: bool, options: Span
) -> Span:
    options = _option_range(legs, markets_e4, improve).within(options)
    if not is_stock(legs[0].symbol):
        return options
    return _sum([_possible(legs[0], markets_e4[0]), options])


def price_legs(
    legs: Sequence[Leg], markets_e4: Sequence[Bbo], net_cents: int, options: Span = ANY_COST
) -> LegPrices | None:
    return _price_legs(tuple(legs), tuple(markets_e4), net_cents, options)


# A strategy often trades again at one price before its legs' markets have moved.
@lru_cache(maxsize=1024)
def _price_legs(
    legs: Sequence[Leg], markets_e4: Sequence[Bbo], net_cents: int, options: Span
) -> LegPrices | None:
    if not net_range(legs, markets_e4, options=options).holds(net_cents):
        return None
    spans = _bounded(legs, [*map(_possible, legs, markets_e4)], net_cents)
    ideals = _spread(spans, net_cents * _FINE)
    if options != ANY_COST and is_stock(legs[0].symbol):
        options = _option_range(legs, markets_e4, improve=False).within(options)
        stock = _possible(legs[0], markets_e4[0])
        stock = stock.within(Span(net_cents - options.high, net_cents - options.low))
        ideal = Span(stock.low * _FINE, stock.high * _FINE).nearest(ideals[0])
        rest = _bounded(
            legs[1:], [*map(_possible, legs[1:], markets_e4[1:])], net_cents - ideal // _FINE
        )
        spans, ideals = [stock, *rest], [ideal, *_spread(rest, net_cents * _FINE - ideal)]
    for steps in _grids(legs):
        # If the grid has an answer, it has one this many steps from the ideal.
        needed = max(steps) // gcd(*steps)
        for reach in (0, needed) if needed * len(legs) ** 2 <= _SEARCH_BUDGET else (0,):
            if amounts := _nearest(spans, ideals, steps, net_cents, reach):
                return tuple(map(_prices, legs, amounts))
    raise AssertionError("single cents reach every net price in range")


def _scale(leg: Leg) -> int:
    return _STOCK_E4_PER_CENT if is_stock(leg.symbol) else E4_PER_CENT


def _amounts(leg: Leg, market_e4: Bbo) -> Span:
    bid, offer = market_e4
    scale = _scale(leg)
    low = -NO_LIMIT if bid is None else -(-bid * leg.ratio // scale)
    high = NO_LIMIT if offer is None else offer * leg.ratio // scale
    return Span(low, high).facing(SIGN[leg.side])


def _possible(leg: Leg, market_e4: Bbo) -> Span:
    smallest_e4 = 1 if is_stock(leg.symbol) else E4_PER_CENT
    return _amounts(leg, Bbo(max(market_e4.bid or 0, smallest_e4), market_e4.offer))


def _total(spans: Sequence[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    return Span(
        -NO_LIMIT if -NO_LIMIT in lows else sum(lows), NO_LIMIT if NO_LIMIT in highs else sum(highs)
    )


def _sum(spans: Sequence[Span]) -> Span:
    return _NOTHING if any(low > high for low, high in spans) else _total(spans)


def _option_range(legs: Sequence[Leg], markets_e4: Sequence[Bbo], improve: bool) -> Span:
    first = int(is_stock(legs[0].symbol))
    legs, markets_e4 = legs[first:], markets_e4[first:]
    possible = _sum([*map(_possible, legs, markets_e4)])
    return possible.within(net_market(legs, markets_e4).inside()) if improve else possible


def _bounded(legs: Sequence[Leg], spans: list[Span], net_cents: int) -> list[Span]:
    """Closes the span of each leg that has no offer, far enough out to reach the net price."""
    lowest = sum(high if low == -NO_LIMIT else low for low, high in spans)
    highest = sum(low if high == NO_LIMIT else high for low, high in spans)
    closed = []
    for leg, (low, high) in zip(legs, spans, strict=True):
        room = _OPEN_PENNIES * leg.ratio * E4_PER_CENT // _scale(leg) + 1
        if high == NO_LIMIT:
            high = low + room + max(0, net_cents - highest)
        elif low == -NO_LIMIT:
            low = high - room - max(0, lowest - net_cents)
        closed.append(Span(low, high))
    return closed


def _spread(spans: Sequence[Span], net_fine: int) -> list[int]:
    """Puts every leg the same fraction of the way through its span."""
    lowest, highest = _total(spans)
    excess, width = net_fine - lowest * _FINE, highest - lowest or 1
    return [low * _FINE + excess * (high - low) // width for low, high in spans]


def _grids(legs: Sequence[Leg]) -> Iterator[list[int]]:
    """What each leg's amount must be a multiple of, from the plainest prices to the least plain."""
    shares = [leg.ratio for leg in legs if is_stock(leg.symbol)]
    in_pennies = [count // gcd(count, 100) for count in shares]
    in_e4 = [count // gcd(count, _STOCK_E4_PER_CENT) for count in shares]
    whole = [leg.ratio for leg in legs[len(shares) :]]
    split = [1] * len(whole)
    yield in_pennies + whole
    for position, ratio in enumerate(whole):
        if ratio > 1:
            yield [*in_pennies, *whole[:position], 1, *whole[position + 1 :]]
    yield in_pennies + split
    yield in_e4 + whole
    yield in_e4 + split
    yield [1] * len(legs)


def _nearest(
    spans: Sequence[Span], ideals: Sequence[int], steps: Sequence[int], net_cents: int, reach: int
) -> tuple[int, ...] | None:
    """The amounts on the grid that add up and are closest to the ideal, within `reach` steps."""
    if net_cents % gcd(*steps):
        return None
    *first, last = (_choices(*leg, reach) for leg in zip(spans, ideals, steps, strict=True))
    closest: dict[int, tuple[int, tuple[int, ...]]] = {0: (0, ())}
    for choices in first:
        extended: dict[int, tuple[int, tuple[int, ...]]] = {}
        for total, (error, chosen) in closest.items():
            for amount, its_error in choices.items():
                known = extended.get(total + amount)
                if known is None or error + its_error < known[0]:
                    extended[total + amount] = error + its_error, (*chosen, amount)
        closest = extended
    complete = (
        (error + last[net_cents - total], (*chosen, net_cents - total))
        for total, (error, chosen) in closest.items()
        if net_cents - total in last
    )
    return min(complete, default=(0, None))[1]


def _choices(span: Span, ideal: int, step: int, reach: int) -> dict[int, int]:
    """A leg's candidate amounts, each with a measure of how far it is from the ideal."""
    below = ideal // (step * _FINE)
    amounts = range((below - reach) * step, (below + reach + 2) * step, step)
    return {
        amount: (amount * _FINE - ideal) ** 2 // step for amount in amounts if span.holds(amount)
    }


def _prices(leg: Leg, amount: int) -> tuple[tuple[int, int], ...]:
    tick_e4 = 1 if is_stock(leg.symbol) else E4_PER_CENT
    ticks, dearer = divmod(abs(amount) * _scale(leg) // tick_e4, leg.ratio)
    parts = (ticks * tick_e4, leg.ratio - dearer), ((ticks + 1) * tick_e4, dearer)
    return parts if dearer else parts[:1]
