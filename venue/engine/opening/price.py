"""The price at which a series opens. House rules.

The prices weighed are the orders' limits, each moved inside the away market. The one that trades
the most contracts wins. Ties go to the least imbalance, then to the highest price if buyers are
left over at each, or the lowest if sellers are, and last to the midpoint, rounded up to an
increment. All-or-none orders take no part.
"""

from bisect import bisect_left
from itertools import accumulate

from venue.engine.core.book import Book, Level
from venue.engine.core.costs import NO_LIMIT, span_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.increments import rounded_down
from venue.model.events import OpeningLevel, OpeningPrice

#: How many prices on each side of the winner are kept to explain it.
_LEVELS_EACH_WAY = 10


def levels_of(exchange: Exchange, book: Book, sign: int) -> list[Level]:
    """One side in the order in which it fills: market orders, and then the best price first."""
    unpriced = exchange.unpriced.get(book.name)
    levels = list(book.side(sign).best_first())
    return levels if unpriced is None else [*unpriced.side(sign).best_first(), *levels]


class _Side:
    """How many contracts one side would trade at each cost."""

    __slots__ = ("asked", "totals")

    def __init__(self, levels: list[Level]) -> None:
        self.asked = [-level.limit for level in levels]
        self.totals = [0, *accumulate([level.full_size for level in levels])]

    def size_at(self, cost: int) -> int:
        return self.totals[bisect_left(self.asked, 1 - cost)]


def find(exchange: Exchange, book: Book) -> OpeningPrice | None:
    """None if nothing would trade."""
    if book.bids.best < -book.offers.best and book.name not in exchange.unpriced:
        return None
    low, high = span_of(exchange.away.get(book.name, EMPTY))
    if low > high:
        return None
    bids, offers = _Side(levels_of(exchange, book, 1)), _Side(levels_of(exchange, book, -1))
    limits = {*offers.asked, *[-asked for asked in bids.asked]}
    prices = sorted({max(low, min(high, limit)) for limit in limits} - {NO_LIMIT, -NO_LIMIT})
    levels = [OpeningLevel(price, bids.size_at(price), offers.size_at(-price)) for price in prices]
    most = max([min(buys, sells) for _, buys, sells in levels], default=0)
    if not most:
        return None
    rule, price = _choose(exchange, book, [each for each in levels if min(each[1:]) == most])
    winner = OpeningLevel(price, bids.size_at(price), offers.size_at(-price))
    place = bisect_left(prices, price)
    if prices[place] != price:
        levels.insert(place, winner)
    nearest = levels[max(0, place - _LEVELS_EACH_WAY) : place + _LEVELS_EACH_WAY + 1]
    return OpeningPrice(price, most, winner.buys - winner.sells, rule, tuple(nearest))


def _choose(exchange: Exchange, book: Book, tied: list[OpeningLevel]) -> tuple[str, int]:
    if len(tied) == 1:
        return "most_contracts", tied[0].price_cents
    least = min(abs(each.buys - each.sells) for each in tied)
    tied = [each for each in tied if abs(each.buys - each.sells) == least]
    lowest, highest = tied[0].price_cents, tied[-1].price_cents
    if len(tied) == 1:
        return "least_imbalance", lowest
    if all(each.buys > each.sells for each in tied):
        return "buy_pressure", highest
    if all(each.buys < each.sells for each in tied):
        return "sell_pressure", lowest
    midpoint = -rounded_down(exchange, book.underlying, -(lowest + highest) // 2)
    return "midpoint", min(midpoint, highest)
