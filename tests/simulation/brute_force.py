"""An opening worked out the slow way, contract by contract, with none of the engine's code."""

from collections import Counter
from fractions import Fraction
from math import inf
from typing import NamedTuple

from tests.simulation.stories import CUSTOMERS


class Cross(NamedTuple):
    price_cents: int
    matched: int
    imbalance: int
    rule: str


def is_buyer(story):
    return story.legs[0][1] > 0


def willing(stories, price_cents, buyers):
    cost = price_cents if buyers else -price_cents
    return [story for story in stories if is_buyer(story) == buyers and story.pays >= cost]


def sizes_at(stories, price_cents):
    return [sum(s.here for s in willing(stories, price_cents, side)) for side in (True, False)]


def opening_price(stories, away, is_increment, ends=(-inf, inf)):
    """The price, or None if nothing trades. `away` and the trade range's `ends` may be infinite."""
    low, high = max(away[0], ends[0]), min(away[1], ends[1])
    if low > high:
        return None
    able = [s for s in stories if s.pays >= (low if is_buyer(s) else -high)]
    limits = {min(max(abs(story.pays), low), high) for story in able if story.pays < inf}
    is_unpriced = not limits
    limits |= {away[is_buyer(story)] for story in able if story.pays == inf}
    limits = [limit for limit in limits if low <= limit <= high and abs(limit) < inf]
    between = range(min(limits), max(limits)) if limits else ()
    prices = sorted({*limits, *filter(is_increment, between)})
    crosses = [_cross(stories, price, "") for price in prices]
    most = max((cross.matched for cross in crosses), default=0)
    if not most:
        return None
    tied = [cross for cross in crosses if cross.matched == most]
    if len(tied) == 1:
        return tied[0]._replace(rule="most_contracts")
    least = min(abs(cross.imbalance) for cross in tied)
    tied = [cross for cross in tied if abs(cross.imbalance) == least]
    if len(tied) == 1:
        return tied[0]._replace(rule="least_imbalance")
    if not is_unpriced and all(cross.imbalance > 0 for cross in tied):
        return tied[-1]._replace(rule="buy_pressure")
    if not is_unpriced and all(cross.imbalance < 0 for cross in tied):
        return tied[0]._replace(rule="sell_pressure")
    low, high = tied[0].price_cents, tied[-1].price_cents
    above = (cents for cents in range(low, high) if cents >= Fraction(low + high, 2))
    return _cross(stories, next(filter(is_increment, above), high), "midpoint")


def most_at_any_price(stories, away, highest_cents):
    """The most contracts that any penny inside the away market would trade."""
    prices = range(max(1, away[0]), min(highest_cents, away[1]) + 1)
    return max((min(sizes_at(stories, price)) for price in prices), default=0)


def _cross(stories, price_cents, rule):
    buys, sells = sizes_at(stories, price_cents)
    return Cross(price_cents, min(buys, sells), buys - sells, rule)


def opening_fills(stories, cross):
    """How many contracts each order gets."""
    fills = Counter()
    for buyers in (True, False):
        queues = {}
        for story in sorted(willing(stories, cross.price_cents, buyers), key=lambda s: s.arrived):
            shown = story.here if story.pays == inf else story.showing
            for is_hidden, size in enumerate((shown, story.here - shown)):
                if size:
                    queues.setdefault((-story.pays, is_hidden, story.tier), {})[story] = size
        left = cross.matched
        for (*_, tier), sizes in sorted(queues.items()):
            quantity = min(left, sum(sizes.values()))
            fills += (
                _in_time_order(sizes, quantity) if tier == CUSTOMERS else _by_size(sizes, quantity)
            )
            left -= quantity
    return fills


def _in_time_order(sizes, quantity):
    return Counter([story for story, size in sizes.items() for _ in range(size)][:quantity])


def _by_size(sizes, quantity):
    total = sum(sizes.values())
    shares = Counter({story: size * quantity // total for story, size in sizes.items()})
    return shares + Counter(list(sizes)[: quantity - shares.total()])
