"""Trading in one series. House rules, but for the ISO of Rule 1066(i), in SR-Phlx-2013-87.

A trade is at the resting price. An order never trades through an away market, and without a routing
instruction a remainder that would lock or cross one is cancelled. An ISO is an IOC limit order that
ignores the away markets.
"""

from functools import partial
from itertools import chain

from venue.engine.core import all_or_none
from venue.engine.core.agenda import Step
from venue.engine.core.auction import Auction
from venue.engine.core.book import Book, BookSide
from venue.engine.core.costs import (
    ANY_COST,
    BUY,
    NO_LIMIT,
    SIGN,
    WORDING,
    Span,
    limit_of,
    reach_of,
    span_of,
)
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.priority import Share, rule_of, share_out, trades_only_whole
from venue.engine.protections import prices, self_trade
from venue.engine.simple_book import away_prices, entitlements
from venue.model.codes import Code
from venue.model.orders import NewOrder, Order, Routing, SelfTrade, TimeInForce

_IOC, _FOK = TimeInForce.IOC, TimeInForce.FOK
_ROUTABLE = Routing.FIND, Routing.SRCH


def enter(
    exchange: Exchange, book: Book, order: Order, pixl: Auction | None, may_route: bool
) -> None:
    """Trades an order or a quote's side as far as it can, then rests or cancels what is left.

    What cannot rest waits for `pixl`, if there is one.
    """
    terms = order.terms
    if terms.side is BUY:
        sign, own, far = 1, book.bids, book.offers
    else:
        sign, own, far = -1, book.offers, book.bids
    limit = NO_LIMIT if terms.price_cents is None else sign * terms.price_cents
    reach = limit if order.bound_cents is None else sign * order.bound_cents
    market = None if terms.iso else exchange.away.get(book.name)
    away = ANY_COST if market is None else span_of(market, sign)
    if (far.limits and far.limits[-1] >= -reach) or far.all_or_none.limits:
        is_cancelled = _match(exchange, book, order, own, far, reach, away)
        if is_cancelled or order.leaves == order.routed:
            return
    is_beyond = reach < limit and _is_out_of_range(terms, far, reach, min(limit, away.high))
    if not is_beyond:
        if limit < away.high and not is_immediate(terms):
            exchange.rest(order, own, limit)
            return
        if terms.routing and _wait_for_away(exchange, book, order, away.high, may_route):
            return
    if pixl is not None:
        exchange.end_journey(order)
        pixl.admit(order)
    elif is_beyond:
        exchange.cancel(order, Code.TRADE_RANGE, prices.beyond_bound(order))
    else:
        _cancel_remainder(exchange, order, limit, away)


def enter_quietly(exchange: Exchange, book: Book, order: Order) -> None:
    """The same for an order that comes back at a time when nothing may trade."""
    terms, sign = order.terms, SIGN[order.terms.side]
    reach, limit, away = reach_of(order), limit_of(terms), exchange.away_cost(book, sign)
    if is_immediate(terms) or not away_prices.quiet_cost(exchange, book, order):
        text = "trading stopped while it was being routed, and it has no price to rest at"
        exchange.cancel(order, Code.NOT_FILLED, text)
    elif reach < limit and _is_out_of_range(terms, book.side(-sign), reach, min(limit, away)):
        exchange.cancel(order, Code.TRADE_RANGE, prices.beyond_bound(order))
    elif terms.all_or_none:
        exchange.rest(order, book.side(sign), limit)
    else:
        away_prices.rest_quietly(exchange, book, order)


def _is_out_of_range(terms: NewOrder, far: BookSide, reach: int, highest: int) -> bool:
    """Whether its bound is what stopped an order, and not an away market or the want of more."""
    if reach >= highest:
        # An all-or-none order is not held at the away price, and would rest at its limit.
        return terms.all_or_none and terms.routing is not None and not is_immediate(terms)
    if not is_immediate(terms) or (terms.routing in _ROUTABLE and highest != NO_LIMIT):
        return True
    needed = terms.quantity if trades_only_whole(terms) else max(1, terms.min_quantity)
    return far.size_from(-highest) >= needed


def _wait_for_away(
    exchange: Exchange, book: Book, order: Order, away_cost: int, may_route: bool
) -> bool:
    """Rests an order that an away market holds back, if it can wait. Says whether it did."""
    terms, is_on_its_way = order.terms, order in exchange.journeys
    routes = may_route and not is_on_its_way and terms.routing is not Routing.DNR
    if away_cost == NO_LIMIT or (is_immediate(terms) and not (routes or is_on_its_way)):
        return False
    if terms.all_or_none:
        # It is not shown, and its trades are priced inside the away market.
        exchange.rest(order, book.side(1 if terms.side is BUY else -1), limit_of(terms))
        return True
    away_prices.hold_back(exchange, book, order, away_cost)
    if routes:
        away_prices.expose(exchange, order, away_cost)
    return True


def _cancel_remainder(exchange: Exchange, order: Order, limit: int, away: Span) -> None:
    terms, words = order.terms, WORDING[order.terms.side]
    if is_immediate(terms):
        text = why_not_filled(terms) + _mention(terms, limit, away)
        exchange.cancel(order, Code.NOT_FILLED, text)
        return
    exchange.cancel(
        order,
        Code.AWAY_MARKET,
        f"resting at {words.price(limit)} would lock or cross the away {words.far_side} of "
        f"{words.price(away.high)}, and nothing is routed; price it {words.cheaper}",
    )


def is_immediate(terms: NewOrder) -> bool:
    """Whether an order never rests."""
    time_in_force = terms.time_in_force
    return time_in_force is _IOC or time_in_force is _FOK or terms.price_cents is None or terms.iso


def why_not_filled(terms: NewOrder) -> str:
    if terms.time_in_force is _FOK or terms.all_or_none:
        return "the whole order could not trade at once"
    if terms.min_quantity:
        return f"it trades at once or not at all, and for no fewer than {terms.min_quantity:,}"
    kind = "a market order" if terms.price_cents is None else "an ISO" if terms.iso else "an IOC"
    return f"nothing more could trade at once, and {kind} does not rest"


def _mention(terms: NewOrder, limit: int, away: Span) -> str:
    if away.high == NO_LIMIT or limit < away.high:
        return ""
    words = WORDING[terms.side]
    routed = (
        "it routes no more" if terms.routing not in (None, Routing.DNR) else "nothing is routed"
    )
    return f"; the away {words.far_side} is {words.price(away.high)}, and {routed}"


def find_all_or_none(exchange: Exchange, book: Book) -> None:
    """A resting all-or-none order trades as soon as the other side adds up to it."""
    if not exchange.is_trading(book):
        return
    fars = ((1, book.offers), (-1, book.bids))
    cheapest = {sign: -max(far.best, far.all_or_none.best) for sign, far in fars}
    if sum(all_or_none.is_reached(book, *each) for each in cheapest.items()):
        sides = filter(None, (list(all_or_none.fillable(book, *each)) for each in cheapest.items()))
        for order in chain(*sorted(sides, key=lambda orders: _turn(book, orders[0]))):
            exchange.agenda.add(Step.RETRY_ALL_OR_NONE, order)


def _turn(book: Book, order: Order) -> tuple[bool, int]:
    """The side that reaches displayed orders goes first, or the other would pass them."""
    return reach_of(order) < -book.side(-SIGN[order.terms.side]).best, order.priority


def retry_all_or_none(exchange: Exchange, order: Order) -> None:
    if order.leaves:
        book, sign = exchange.book(order.terms.symbol), SIGN[order.terms.side]
        own, away = book.side(sign), span_of(exchange.away.get(book.name, EMPTY), sign)
        _match(exchange, book, order, own, book.side(-sign), reach_of(order), away, is_resting=True)


def _match(
    exchange: Exchange,
    book: Book,
    order: Order,
    own: BookSide,
    far: BookSide,
    limit: int,
    away: Span,
    is_resting: bool = False,
) -> bool:
    """Says whether the order's own terms had it cancelled."""
    lowest, highest = away
    if limit < highest:
        highest = limit
    if far.limits and -far.limits[-1] < lowest:
        _cancel_overtaken(exchange, far, min(limit, lowest - 1), lowest)
    terms = order.terms
    left = wanted = order.leaves - order.routed
    shares: list[Share] = []
    may_be_entitled = not is_resting and (
        terms.directed_to or book.underlying in exchange.with_specialist
    )
    entitlement = entitlements.to(exchange, book, terms) if may_be_entitled else None
    divide = entitlement.divide if entitlement else None
    if not far.all_or_none.limits:
        for far_limit in reversed(far.limits):
            level = far.levels[far_limit]
            if -far_limit > highest or not (left := level.shares(left, shares, divide)):
                break
    elif (lowest := max(lowest, own.best)) <= highest:
        for level in far.ranked(-highest):
            if not (left := level.shares(left, shares, divide)):
                break
    if terms.post_only and shares:
        words = WORDING[terms.side]
        cost = -exchange.resting[shares[0][0]].limit
        text = f"it would have traded with the {words.far_side} of {words.price(cost)}"
        exchange.cancel(order, Code.POST_ONLY, text)
        return True
    met, mode = None, self_trade.mode_of(exchange, terms)
    if mode or is_resting:
        is_own = partial(_is_own, exchange, terms, is_resting)
        if any(is_own(resting) for resting, _ in shares):
            goes_on = mode is SelfTrade.CANCEL_RESTING
            levels = far.ranked(-highest)
            shares, left, met = self_trade.plan(
                levels, wanted, is_own, goes_on, divide or share_out
            )
    if left and (
        terms.all_or_none or terms.time_in_force is _FOK or wanted - left < terms.min_quantity
    ):
        return False
    if met and mode is not SelfTrade.CANCEL_INCOMING:
        for resting in met:
            self_trade.cancel(exchange, resting, order)
    for resting, quantity in shares:
        if resting.terms.all_or_none:
            price_cents = _all_or_none_price(order, resting, Span(lowest, min(highest, -far.best)))
        else:
            price_cents = abs(exchange.resting[resting].limit)
        rule = (entitlement and entitlement.given.get(resting)) or rule_of(resting, quantity)
        exchange.trade(order, resting, price_cents, quantity, rule=rule)
    if met and mode is not SelfTrade.CANCEL_RESTING:
        self_trade.cancel(exchange, order, met[0])
        return True
    return False


def _is_own(exchange: Exchange, terms: NewOrder, is_resting: bool, other: Order) -> bool:
    """Where both orders rest, neither is incoming, and either one's setting keeps them apart."""
    if self_trade.forbids(exchange, terms, other.terms):
        return True
    return is_resting and self_trade.forbids(exchange, other.terms, terms)


def _all_or_none_price(order: Order, resting: Order, market: Span) -> int:
    """The earlier order's price, moved into the market that the resting one may be through."""
    asked = -limit_of(resting.terms)
    cost = reach_of(order) if order.priority < resting.priority else asked
    return abs(max(market.nearest(cost), asked))


def _cancel_overtaken(exchange: Exchange, far: BookSide, highest: int, away_cost: int) -> None:
    """An away market has moved through these orders, so at their price they would trade through."""
    for order in [order for level in far.best_first(-highest) for order in level]:
        words = WORDING[order.terms.side]
        exchange.cancel(
            order,
            Code.AWAY_MARKET,
            f"the away {words.far_side} has moved to {words.price(-away_cost)}, so a trade at this "
            f"order's price would go through it; price it {words.cheaper}",
        )
