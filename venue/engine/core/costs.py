"""How one piece of code serves buys and sells.

The rules are written for a buy, and so is the engine. It works in *costs*: what an order pays, in
cents. A buy at 1.05 costs 105 and a sell at 1.05 costs -105, so lower is always better, and what
costs one party `c` costs the other `-c`. An order's *limit* is the most that it will pay. A complex
order's cost is the same whichever way round its legs are written.
"""

from functools import lru_cache
from typing import NamedTuple

from venue.model.orders import NewOrder, Order, Side
from venue.model.prices import E4_PER_CENT, Bbo, format_cents

#: A market order's limit, and how far an empty side of a market reaches.
NO_LIMIT = 10**18

BUY = Side.BUY
SIGN = {Side.BUY: 1, Side.SELL: -1}


class Span(NamedTuple):
    """A range of costs. For a market, its bid and offer as a buyer sees them."""

    low: int = -NO_LIMIT
    high: int = NO_LIMIT

    def holds(self, cost: int) -> bool:
        return self.low <= cost <= self.high

    def within(self, other: "Span") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high))

    def inside(self) -> "Span":
        """A penny in from each side that is not empty."""
        return Span(self.low + (self.low != -NO_LIMIT), self.high - (self.high != NO_LIMIT))

    def nearest(self, cost: int) -> int:
        return max(self.low, min(self.high, cost))

    def meeting(self, bid: int, asked: int, bid_is_earlier: bool) -> int | None:
        """Where two orders trade: at the earlier limit, or with none in the middle of the span."""
        if bid != NO_LIMIT and (bid_is_earlier or asked == -NO_LIMIT):
            return self.nearest(bid)
        if asked != -NO_LIMIT:
            return self.nearest(asked)
        return None if None in self.bbo() else (self.low + self.high) // 2

    def facing(self, sign: int) -> "Span":
        return self if sign > 0 else Span(-self.high, -self.low)

    def bbo(self) -> Bbo:
        return Bbo(
            None if self.low == -NO_LIMIT else self.low,
            None if self.high == NO_LIMIT else self.high,
        )


ANY_COST = Span()


@lru_cache(maxsize=16_384)
def span_of(market: Bbo, sign: int = 1) -> Span:
    bid, offer = market
    low = -NO_LIMIT if bid is None else bid
    high = NO_LIMIT if offer is None else offer
    return Span(low, high) if sign > 0 else Span(-high, -low)


@lru_cache(maxsize=16_384)
def in_e4(market_cents: Bbo) -> Bbo:
    bid, offer = market_cents
    return Bbo(bid and bid * E4_PER_CENT, offer and offer * E4_PER_CENT)


def limit_of(terms: NewOrder) -> int:
    price_cents = terms.price_cents
    if price_cents is None:
        return NO_LIMIT
    return price_cents if terms.side is BUY else -price_cents


def reach_of(order: Order) -> int:
    """The most that an order may pay: its limit, or its bound if that is nearer."""
    if order.bound_cents is None:
        return limit_of(order.terms)
    return SIGN[order.terms.side] * order.bound_cents


class Wording(NamedTuple):
    """Puts costs back into the words and figures of the order that is being answered."""

    sign: int
    own_side: str
    far_side: str
    #: Which way a price goes as the cost rises, and as it falls.
    dearer: str
    cheaper: str

    def price(self, cost: int) -> str:
        return format_cents(self.sign * cost)

    def bound(self, span: Span, cost: int) -> str:
        """Where a cost that is outside the span has to go: "1.03 or lower"."""
        if cost > span.high:
            return f"{self.price(span.high)} or {self.cheaper}"
        return f"{self.price(span.low)} or {self.dearer}"


WORDING = {
    Side.BUY: Wording(1, "bid", "offer", "higher", "lower"),
    Side.SELL: Wording(-1, "offer", "bid", "lower", "higher"),
}
