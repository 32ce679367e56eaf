"""The price at which a series opens. House rules.

Every price between the orders' limits is weighed, inside the away market and the trade range. The
one that trades the most contracts wins. Ties go to the least imbalance, then to the highest price
if buyers are left over at each, or the lowest if sellers are, and last to the midpoint, rounded up
to an increment. Market orders alone open at the midpoint. All-or-none orders take no part.
"""

from bisect import bisect_left
from itertools import accumulate, pairwise

from venue.engine.core.book import Book, Level
from venue.engine.core.costs import NO_LIMIT, Span, span_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.protections.prices import range_end
from venue.model.events import OpeningLevel, OpeningPrice

#: How many prices on each side of the winner are kept to explain it.
_LEVELS_EACH_WAY = 10


def trade_range(exchange: Exchange, book: Book) -> Span | None:
    """Around each side of the away market, or else of the quotes. None without protections."""
    if (protections := exchange.protections.get(book.underlying)) is None:
        return None
    bid, offer = span_of(exchange.away.get(book.name, EMPTY))
    quoted_bid, quoted_offer = book.bids.best_quoted(), -book.offers.best_quoted()
    if quoted_bid > quoted_offer:
        quoted_bid, quoted_offer = quoted_offer, quoted_bid
    return Span(
        -range_end(protections, -(quoted_bid if bid == -NO_LIMIT else bid)),
        range_end(protections, quoted_offer if offer == NO_LIMIT else offer),
    )


def levels_of(exchange: Exchange, book: Book, sign: int, ends: Span | None) -> list[Level]:
    """One side in the order in which it fills: market orders, if they have a bound, come first."""
    unpriced = exchange.unpriced.get(book.name)
    levels = list(book.side(sign).best_first())
    if unpriced is None or (ends is not None and ends.facing(sign).high == NO_LIMIT):
        return levels
    return [*unpriced.side(sign).best_first(), *levels]


class _Side:
    """How many contracts one side would trade at each cost."""

    __slots__ = ("asked", "has_market", "totals")

    def __init__(self, levels: list[Level]) -> None:
        self.asked = [-level.limit for level in levels]
        self.has_market = self.asked[:1] == [-NO_LIMIT]
        self.totals = [0, *accumulate([level.full_size for level in levels])]

    def size_at(self, cost: int) -> int:
        return self.totals[bisect_left(self.asked, 1 - cost)]


def find(exchange: Exchange, book: Book, ends: Span | None) -> OpeningPrice | None:
    """None if nothing would trade. `ends` is the series' `trade_range`."""
    if book.bids.best < -book.offers.best and book.name not in exchange.unpriced:
        return None
    away = span_of(exchange.away.get(book.name, EMPTY))
    low, high = allowed = away.within(ends) if ends else away
    if low > high:
        return None
    bids, offers = (_Side(levels_of(exchange, book, sign, ends)) for sign in (1, -1))
    limits = {min(high, -asked) for asked in bids.asked if low <= -asked < NO_LIMIT}
    limits |= {max(low, asked) for asked in offers.asked if -NO_LIMIT < asked <= high}
    is_unpriced = not limits
    # A market order's limit is where the rest of it could trade.
    limits |= {end for end, side in zip(away, (offers, bids), strict=True) if side.has_market}
    prices = sorted(price for price in limits if abs(price) < NO_LIMIT and allowed.holds(price))

    def level_at(price: int) -> OpeningLevel:
        return OpeningLevel(price, bids.size_at(price), offers.size_at(-price))

    levels = [*map(level_at, prices)]
    most = max([min(buys, sells) for _, buys, sells in levels], default=0)
    if not most:
        return None
    tied = [each for each in levels if min(each[1:]) == most]
    for below, above in pairwise(tied.copy()):
        # Sizes change only at a limit, so the ends of the gap between two stand for all of it.
        first = -exchange.rounded_down(book, -below.price_cents - 1)
        last = exchange.rounded_down(book, above.price_cents - 1)
        if first <= last:
            tied += (OpeningLevel(price, above.buys, below.sells) for price in {first, last})
    rule, price = _choose(exchange, book, sorted(tied), is_unpriced)
    winner, place = level_at(price), bisect_left(prices, price)
    if prices[place] != price:
        levels.insert(place, winner)
    nearest = levels[max(0, place - _LEVELS_EACH_WAY) : place + _LEVELS_EACH_WAY + 1]
    return OpeningPrice(price, most, winner.buys - winner.sells, rule, tuple(nearest))


def _choose(
    exchange: Exchange, book: Book, tied: list[OpeningLevel], is_unpriced: bool
) -> tuple[str, int]:
    if len(tied) == 1:
        return "most_contracts", tied[0].price_cents
    least = min(abs(each.buys - each.sells) for each in tied)
    tied = [each for each in tied if abs(each.buys - each.sells) == least]
    lowest, highest = tied[0].price_cents, tied[-1].price_cents
    if len(tied) == 1:
        return "least_imbalance", lowest
    if not is_unpriced and all(each.buys > each.sells for each in tied):
        return "buy_pressure", highest
    if not is_unpriced and all(each.buys < each.sells for each in tied):
        return "sell_pressure", lowest
    return "midpoint", min(-exchange.rounded_down(book, -(lowest + highest) // 2), highest)
