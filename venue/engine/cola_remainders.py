"""What is left once a COLA order has filled. Rule 1080 Commentary .08(e)(vii), SR-Phlx-2013-88.

Crossing interest trades at the price of the smaller size, and at equal sizes at the midpoint
rounded up. House: up is away from zero, so that it does not depend on how the strategy is written;
a market order takes the other's price; and the price moves within the cPBBO and ACE if both limits
allow.
"""

from collections import deque

from venue.engine import ace
from venue.engine.auction import Auction
from venue.engine.costs import NO_LIMIT, Span, limit_of
from venue.engine.floor import Cbook, Floor
from venue.engine.package_prices import tradable
from venue.engine.packages import Dealer, Match
from venue.engine.priority import is_customer, trades_only_whole
from venue.engine.strategy import instrument_of
from venue.model.events import TradeKind
from venue.model.orders import Order


def trade(floor: Floor, auction: Auction, cbook: Cbook) -> None:
    direction = auction.direction
    allowed = tradable(cbook, floor.leg_markets_e4(cbook), direction)
    allowed = allowed.within(ace.band(floor, cbook, direction))
    sellers = deque(_ranked(auction, cbook, -direction))
    for buyer in _ranked(auction, cbook, direction):
        while sellers and not sellers[0].leaves:
            sellers.popleft()
        for seller in sellers:
            prices = allowed.within(Span(-limit_of(seller.terms), limit_of(buyer.terms)))
            if not buyer.leaves or prices.low > prices.high:
                break
            cost = _cost(buyer, seller, allowed)
            if cost is not None and _may_meet(floor, buyer, seller):
                match = Match(prices.nearest(cost), seller, min(buyer.leaves, seller.leaves))
                dealer = Dealer(floor, cbook, buyer, TradeKind.COLA, auction.auction_id)
                if refused := dealer.execute([match]):
                    floor.cancel(*refused)


def _ranked(auction: Auction, cbook: Cbook, direction: int) -> list[Order]:
    """One side's interest, with the resting orders that the auction's other side reaches."""
    orders, reach = [], -NO_LIMIT
    for order in auction.waiting():
        if instrument_of(order.terms)[1] == direction:
            orders.append(order)
        else:
            reach = max(reach, limit_of(order.terms))
    orders += (order for level in cbook.side(direction).ranked(-reach) for order in level)
    return sorted(orders, key=lambda o: (-limit_of(o.terms), not is_customer(o), o.priority))


def _may_meet(floor: Floor, buyer: Order, seller: Order) -> bool:
    """Two resting orders are the CBOOK's affair, and stay under its spread priority."""
    quantity = min(buyer.leaves, seller.leaves)
    if not quantity or (buyer in floor.resting and seller in floor.resting):
        return False
    return not any(trades_only_whole(o.terms) and o.leaves > quantity for o in (buyer, seller))


def _cost(buyer: Order, seller: Order, market: Span) -> int | None:
    bid, asked = limit_of(buyer.terms), -limit_of(seller.terms)
    if bid == NO_LIMIT and asked == -NO_LIMIT:
        return None if None in market.bbo() else _midpoint(*market)
    if bid == NO_LIMIT or asked == -NO_LIMIT:
        return asked if bid == NO_LIMIT else bid
    if buyer.leaves == seller.leaves:
        return _midpoint(asked, bid)
    return bid if buyer.leaves < seller.leaves else asked


def _midpoint(low: int, high: int) -> int:
    total = low + high
    return (total + 1) // 2 if total > 0 else total // 2
