"""Filling a COLA order. Rule 1080 Commentary .08(e)(viii)(C), SR-Phlx-2013-88.

Opposite interest is priced by the first row that fits, and midpoints round for the COLA order:

    customer, market or below the cPBBO bid       the midpoint of that bid and *best*
    customer, limit better than *best*            the midpoint of its limit and *best*
    non-customer, market or below the cPBBO bid   that bid + 0.01
    any other                                     its limit

An order that rested before the COLA began trades at its limit. At one price customers fill in time
order, then all others in time order, then the legs, but customers who were in the legs before it
began come first. House: *best* is the lowest limit of any other order, from the cPBBO bid up to the
cap, which is the lower of the order's limit and the cPBBO offer. Without one the first row uses the
cap and the second is skipped. A price that is too low to trade at moves up to the lowest that is,
and a midpoint that is too high moves down.
"""

from collections import deque
from collections.abc import Iterator
from heapq import nsmallest

from venue.engine.complex_orders import ace, multiples
from venue.engine.complex_orders.legging import LegWalk
from venue.engine.complex_orders.package_prices import (
    tradable,
    tradable_near_away,
    tradable_past_customers,
)
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.auction import Auction, Award, Offer
from venue.engine.core.costs import NO_LIMIT, WORDING, Span, limit_of, reach_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.priority import CUSTOMER, is_customer, rank, tier_of, trades_only_whole
from venue.engine.core.strategy import instrument_of
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import Order


def fill(exchange: Exchange, auction: Auction, cbook: Cbook) -> tuple[list[Award], Code | None]:
    """Returns the allocation, and the code if NOS had the COLA order cancelled."""
    order = auction.order
    trader = PackageTrader(
        exchange, cbook, order, TradeKind.COLA, auction.auction_id, (), order.priority
    )
    left_out: list[Award] = []
    while True:
        awards = _allocate(exchange, auction, cbook)
        if trades_only_whole(order.terms) and sum(a.quantity for a in awards) < order.leaves:
            voided = [a.voided("all_or_none", "the order could not fill whole") for a in awards]
            return voided + left_out, None
        matches = [Match(a.offer.cost, a.offer.order, a.quantity) for a in awards if a.quantity]
        if matches:
            ace.hold(exchange, cbook)
        refused = trader.execute(matches)
        if refused is None:
            return awards + left_out, None
        exchange.cancel(*refused)
        lost = [award for award in awards if refused.order in (order, award.offer.order)]
        left_out += (award.voided("nos_refused", "NOS refused the stock leg") for award in lost)
        if refused.order is order:
            return left_out, refused.code


def _allocate(exchange: Exchange, auction: Auction, cbook: Cbook) -> list[Award]:
    direction, left, limit = auction.direction, auction.order.leaves, reach_of(auction.order)
    band, others = ace.band(exchange, cbook, direction), multiples.market(cbook, direction)
    fair = tradable_past_customers(exchange, cbook, direction, auction.order.priority)
    waiting = deque(_priced(exchange, auction, cbook, band.within(others).within(fair)))
    walk = LegWalk(exchange, cbook, direction, auction.order.priority)
    awards = []
    while True:
        legs = walk.next_offer() if left else None
        if legs is not None and legs.cost > min(limit, band.high):
            legs = None
        owed = walk.units_for_customers()
        if legs is not None and owed and waiting and waiting[0][0].cost == legs.cost:
            offer = legs._replace(size=min(owed, legs.size))
            tier, rule, pricing = "legs", "spread_priority", "customers were in the legs first"
            walk.take(min(left, offer.size))
        elif waiting and (legs is None or waiting[0][0].cost <= legs.cost):
            offer, pricing = waiting.popleft()
            assert offer.order is not None
            market = tradable_near_away(exchange, cbook, walk.markets_e4, direction)
            if cbook.has_stock:
                passes_customer = not fair.holds(offer.cost)
            else:
                passes_customer = (
                    bool(owed)
                    and offer.cost > tradable(cbook, walk.markets_e4, direction, improve=True).high
                )
            obstacles = {
                "beyond_limit": offer.cost > limit,
                "not_reached": not left,
                "ace": not band.holds(offer.cost),
                "outside_market": not market.holds(offer.cost),
                "spread_priority": passes_customer,
                "other_multiple": not others.holds(offer.cost),
                "all_or_none": trades_only_whole(offer.order.terms) and offer.size > left,
            }
            tier = "customer" if tier_of(offer.order) == CUSTOMER else "non_customer"
            if rule := next((name for name, applies in obstacles.items() if applies), ""):
                awards.append(Award(offer, tier, 0, rule, f"{pricing}; {_OBSTACLES[rule]}: 0"))
                continue
            rule = "customer_priority" if tier == "customer" else "time_priority"
        elif legs is not None:
            offer, pricing = legs, "the leg markets come after complex interest"
            tier, rule = "legs", "leg_markets"
            walk.take(min(left, offer.size))
        else:
            return awards
        quantity = min(left, offer.size)
        words = f"{pricing}; {offer.size} offered with {left} left: {quantity}"
        awards.append(Award(offer, tier, quantity, rule, words))
        left -= quantity


_OBSTACLES = {
    "beyond_limit": "that is beyond the order's limit",
    "not_reached": "the order was already filled",
    "ace": "that is outside the ACE band",
    "outside_market": "no leg prices within the legs' markets add up to that",
    "spread_priority": "that would go ahead of a customer in a leg",
    "other_multiple": "a better order rests in this strategy at another multiple",
    "all_or_none": "too few were left to fill it whole",
}


def _priced(
    exchange: Exchange, auction: Auction, cbook: Cbook, allowed: Span
) -> list[tuple[Offer, str]]:
    """The opposite interest in the order in which it fills, each with how it was priced."""
    direction, limit = auction.direction, limit_of(auction.order.terms)
    orders = [each for each in auction.waiting() if instrument_of(each.terms)[1] != direction]
    bid_to_cap = exchange.pbbo(cbook, direction).within(Span(high=limit))
    orders += _resting(auction, bid_to_cap, ace.band(exchange, cbook, direction), allowed.low)
    table = _Table(auction, bid_to_cap, orders, allowed)
    priced = [(*table.price(order), order) for order in orders]
    priced.sort(key=lambda each: rank(each[2], -each[0], in_cola=True))
    return [
        (Offer(cost, order, order.leaves), words)
        for cost, words, order in priced
        if cost != NO_LIMIT
    ]


def _resting(auction: Auction, bid_to_cap: Span, band: Span, lowest: int) -> Iterator[Order]:
    """The CBOOK's opposite orders, only as deep as can fill the order or set *best*."""
    needed, has_best, last = auction.order.leaves, False, lowest
    for level in auction.book.side(-auction.direction).ranked(-limit_of(auction.order.terms)):
        asked = -level.limit
        # All that trades at the last price is ranked together, all-or-none orders included.
        is_enough = (needed <= 0 and asked > last) or asked > band.high
        if is_enough and (has_best or asked > bid_to_cap.high):
            return
        last = max(last, asked)
        yield from level
        if asked >= max(bid_to_cap.low, band.low, 1 - NO_LIMIT) and not level.ladder.trades_whole:
            needed -= level.size
            has_best = has_best or not all(map(is_customer, level))


class _Table:
    def __init__(
        self, auction: Auction, bid_to_cap: Span, orders: list[Order], allowed: Span
    ) -> None:
        self.words = WORDING[auction.order.terms.side]
        self.began = auction.order.priority
        self.bid, self.cap = bid_to_cap
        self.lowest, self.highest = allowed.low, min(allowed.high, reach_of(auction.order))
        asked = (-limit_of(order.terms) for order in orders)
        #: Two, since an order's own limit is not *best* for it.
        self.limits = nsmallest(2, (c for c in asked if c > -NO_LIMIT and bid_to_cap.holds(c)))

    def price(self, order: Order) -> tuple[int, str]:
        cost, words = self._row(order)
        nearest = max(cost, lowest := max(self.lowest, -reach_of(order)))
        if is_customer(order) and lowest <= self.highest < cost != NO_LIMIT:
            nearest = self.highest
        if nearest != cost:
            return nearest, "at the nearest price to its own that the market allows"
        return cost, words

    def _row(self, order: Order) -> tuple[int, str]:
        asked, words = -limit_of(order.terms), self.words
        if order.priority < self.began and asked != -NO_LIMIT:
            return asked, "at its limit, as it was resting"
        best = next(iter(self.limits[self.limits[:1] == [asked] :]), None)
        anchor = self.cap if best is None else best
        if asked == self.bid == -NO_LIMIT:
            return anchor, f"at the best price there is, as the cPBBO has no {words.own_side}"
        if asked < self.bid:
            bid = f"the cPBBO {words.own_side} of {words.price(self.bid)}"
            if not is_customer(order) or anchor == NO_LIMIT:
                return self.bid + 1, f"a penny inside {bid}"
            cost = (self.bid + max(anchor, self.bid)) // 2
            return cost, f"at the midpoint of {bid} and {words.price(anchor)}"
        if is_customer(order) and best is not None and asked < best:
            return (asked + best) // 2, f"at the midpoint of its limit and {words.price(best)}"
        return asked, "at its limit"
