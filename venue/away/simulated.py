"""Away exchanges that stand by what the feed showed, unless an operator says otherwise."""

from venue.model.away import AwayConditions, AwayQuote, Route

_NS_PER_MS = 1_000_000


class SimulatedAway:
    def sweep(
        self, quote: AwayQuote, quantity: int, conditions: AwayConditions, now_ns: int
    ) -> Route:
        there = quantity if quote.size is None else min(quantity, quote.size)
        filled = there * conditions.fill_percent // 100
        returns_ns = now_ns + conditions.delay_ms * _NS_PER_MS
        return Route(quote.market, quote.price_cents, quantity, filled, returns_ns)
