"""What is left once a COLA order has filled. Rule 1080 Commentary .08(e)(vii), SR-Phlx-2013-88.

Crossing interest trades at the price of the smaller size, and at equal sizes at the midpoint
rounded up. House: up is away from zero, so that it does not depend on how the strategy is written;
a market order takes the other's price; and the price moves within the cPBBO and ACE if both limits
allow.
"""

from collections import deque
from collections.abc import Iterable

from venue.engine.complex_orders import ace, multiples
from venue.engine.complex_orders.package_prices import tradable_past_customers
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.auction import Auction
from venue.engine.core.costs import NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.priority import rank, trades_only_whole
from venue.engine.core.strategy import instrument_of
from venue.model.events import TradeKind
from venue.model.orders import Order


def trade(exchange: Exchange, auction: Auction, cbook: Cbook) -> None:
    direction = auction.direction
    before = auction.order.priority
    allowed = tradable_past_customers(exchange, cbook, direction, before)
    allowed = allowed.within(ace.band(exchange, cbook, direction))
    allowed = allowed.within(multiples.market(cbook, direction))
    buyers, sellers = _ranked(auction, cbook, direction), _ranked(auction, cbook, -direction)
    # A seller that trades only whole may need several buyers, so it has a turn of its own.
    whole_only = [seller for seller in sellers if trades_only_whole(seller.terms)]
    for sign, orders, far in ((1, buyers, sellers), (-1, whole_only, buyers)):
        # Orders that are too large for the other side are left out, so that no turn reads them.
        orders = _fitting(orders, sum(other.leaves for other in far))
        others = deque(_fitting(far, max((order.leaves for order in orders), default=0)))
        limits = (-limit_of(it.terms) for it in others if it.terms.price_cents is not None)
        next_limit = next(limits, None)
        for order in orders:
            while others and not others[0].leaves:
                others.popleft()
            trader = PackageTrader(
                exchange, cbook, order, TradeKind.COLA, auction.auction_id, (), before
            )
            while matches := _plan(exchange, order, others, allowed.facing(sign), next_limit):
                if (refused := trader.execute(matches)) is None:
                    break
                exchange.cancel(*refused)


def _fitting(orders: list[Order], size: int) -> list[Order]:
    return [it for it in orders if it.leaves <= size or not trades_only_whole(it.terms)]


def _plan(
    exchange: Exchange, order: Order, others: Iterable[Order], allowed: Span, next_limit: int | None
) -> list[Match]:
    left, limit = order.leaves, limit_of(order.terms)
    matches = []
    for other in others:
        prices = allowed.within(Span(-limit_of(other.terms), limit))
        if not left or prices.low > prices.high:
            break
        cost = _cost(limit, left, other, allowed, next_limit)
        if cost is not None and _may_meet(exchange, order, left, other):
            matches.append(Match(prices.nearest(cost), other, min(left, other.leaves)))
            left -= matches[-1].quantity
    return [] if left and trades_only_whole(order.terms) else matches


def _ranked(auction: Auction, cbook: Cbook, direction: int) -> list[Order]:
    """One side's interest, with the resting orders that the auction's other side reaches."""
    orders, reach = [], -NO_LIMIT
    for order in auction.waiting():
        if instrument_of(order.terms)[1] == direction:
            orders.append(order)
        else:
            reach = max(reach, limit_of(order.terms))
    orders += (order for level in cbook.side(direction).ranked(-reach) for order in level)
    return sorted(orders, key=lambda order: rank(order, limit_of(order.terms), in_cola=True))


def _may_meet(exchange: Exchange, order: Order, left: int, other: Order) -> bool:
    """Two resting orders are the CBOOK's affair, and stay under its spread priority."""
    if not other.leaves or (order in exchange.resting and other in exchange.resting):
        return False
    return other.leaves <= left or not trades_only_whole(other.terms)


def _cost(bid: int, size: int, seller: Order, market: Span, next_limit: int | None) -> int | None:
    asked = -limit_of(seller.terms)
    if bid == NO_LIMIT and asked == -NO_LIMIT:
        # As on the CBOOK, two market orders with no market between them borrow the next limit.
        return next_limit if None in market.bbo() else _midpoint(*market)
    if bid == NO_LIMIT or asked == -NO_LIMIT:
        return asked if bid == NO_LIMIT else bid
    if size == seller.leaves:
        return _midpoint(asked, bid)
    return bid if size < seller.leaves else asked


def _midpoint(low: int, high: int) -> int:
    total = low + high
    return (total + 1) // 2 if total > 0 else total // 2
