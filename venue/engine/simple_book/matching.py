"""Trading in one series. House rules, but for the ISO of Rule 1066(i), in SR-Phlx-2013-87.

A trade is at the resting price. Nothing is routed: an order never trades through an away market,
and a remainder that would lock or cross one is cancelled. An ISO is an IOC limit order that ignores
the away markets.
"""

from venue.engine.core.book import Book, BookSide
from venue.engine.core.costs import ANY_COST, BUY, NO_LIMIT, WORDING, Span, limit_of, span_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.priority import Share
from venue.model.codes import Code
from venue.model.orders import NewOrder, Order, TimeInForce

_IOC, _FOK = TimeInForce.IOC, TimeInForce.FOK


def enter(exchange: Exchange, book: Book, order: Order, hold: bool = False) -> None:
    """Trades an order or a quote's side as far as it can, then rests or cancels what is left.

    With `hold`, what cannot rest is left to the caller.
    """
    terms = order.terms
    if terms.side is BUY:
        sign, own, far = 1, book.bids, book.offers
    else:
        sign, own, far = -1, book.offers, book.bids
    limit = NO_LIMIT if terms.price_cents is None else sign * terms.price_cents
    market = None if terms.iso else exchange.away.get(book.name)
    away = ANY_COST if market is None else span_of(market, sign)
    if (far.limits and far.limits[-1] >= -limit) or far.hidden.limits:
        _match(exchange, order, own, far, limit, away)
        if not order.leaves:
            return
    if hold and limit >= away.high:
        return
    if is_immediate(terms):
        exchange.cancel(
            order, Code.NOT_FILLED, why_not_filled(terms) + _mention(terms, limit, away)
        )
    elif limit >= away.high:
        words = WORDING[terms.side]
        exchange.cancel(
            order,
            Code.AWAY_MARKET,
            f"resting at {words.price(limit)} would lock or cross the away {words.far_side} of "
            f"{words.price(away.high)}, and nothing is routed; price it {words.cheaper}",
        )
    else:
        exchange.rest(order, own, limit)


def is_immediate(terms: NewOrder) -> bool:
    """Whether an order never rests."""
    time_in_force = terms.time_in_force
    return time_in_force is _IOC or time_in_force is _FOK or terms.price_cents is None or terms.iso


def may_wait(terms: NewOrder) -> bool:
    """Whether its sender lets an order live on, though it may have no price to rest at."""
    return terms.time_in_force not in (_IOC, _FOK) and not terms.iso


def why_not_filled(terms: NewOrder) -> str:
    if terms.time_in_force is _FOK or terms.all_or_none:
        return "the whole order could not trade at once"
    kind = "a market order" if terms.price_cents is None else "an ISO" if terms.iso else "an IOC"
    return f"nothing more could trade at once, and {kind} does not rest"


def _mention(terms: NewOrder, limit: int, away: Span) -> str:
    if away.high == NO_LIMIT or limit < away.high:
        return ""
    words = WORDING[terms.side]
    return f"; the away {words.far_side} is {words.price(away.high)}, and nothing is routed"


def retry_all_or_none(exchange: Exchange, book: Book) -> None:
    """A resting all-or-none order trades as soon as the other side adds up to it."""
    sides = []
    for sign in (1, -1):
        far = book.side(-sign)
        waiting: list[Order] = []
        for level in book.side(sign).hidden.best_first(-max(far.best, far.hidden.best)):
            there = far.size_from(-level.limit) + far.hidden.size_from(-level.limit)
            waiting += level.no_larger_than(there)
        if waiting:
            sides.append((waiting[0].priority, sign, waiting))
    for _, sign, waiting in sorted(sides):
        away = span_of(exchange.away.get(book.name, EMPTY), sign)
        for order in waiting:
            if order.leaves:
                _match(
                    exchange, order, book.side(sign), book.side(-sign), limit_of(order.terms), away
                )


def _match(
    exchange: Exchange, order: Order, own: BookSide, far: BookSide, limit: int, away: Span
) -> None:
    lowest, highest = away
    if limit < highest:
        highest = limit
    if far.limits and -far.limits[-1] < lowest:
        _cancel_overtaken(exchange, far, min(limit, lowest - 1), lowest)
    left = order.leaves
    shares: list[Share] = []
    if not far.hidden.limits:
        for far_limit in reversed(far.limits):
            if -far_limit > highest or not (left := far.levels[far_limit].shares(left, shares)):
                break
    elif (lowest := max(lowest, own.best)) <= highest:
        for level in far.ranked(-highest):
            if not (left := level.shares(left, shares)):
                break
    if left and (order.terms.all_or_none or order.terms.time_in_force is _FOK):
        return
    for resting, quantity in shares:
        price_cents = resting.terms.price_cents
        assert price_cents is not None
        if resting.terms.all_or_none:
            price_cents = _hidden_price(order, resting, Span(lowest, min(highest, -far.best)))
        exchange.trade(order, resting, price_cents, quantity)


def _hidden_price(order: Order, hidden: Order, market: Span) -> int:
    """The earlier order's price, moved into the market that a hidden order may rest through."""
    asked = -limit_of(hidden.terms)
    cost = limit_of(order.terms) if order.priority < hidden.priority else asked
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
