"""Trading on the CBOOK. Rule 1080 Commentary .08(c)(iii) and (f), in SR-Phlx-2013-46 and 2013-72.

Spread priority: two complex orders trade only if an option leg is better than its established bid
or offer, so at the cPBBO itself the legs go first. What ACE stops rests at its limit, even if that
locks or crosses the CBOOK. House: the three tiers apply, and a trade is at the earlier order's
price, moved inside the cPBBO and ACE if both limits allow.
"""

from venue.engine.complex_orders import ace
from venue.engine.complex_orders.legging import LegWalk, best_cost
from venue.engine.complex_orders.package_prices import tradable
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.book import Level
from venue.engine.core.costs import NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.priority import Share, trades_only_whole
from venue.engine.core.strategy import instrument_of
from venue.engine.simple_book.matching import is_immediate, why_not_filled
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import Order


def enter(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    """Trades a complex order as far as it can, then rests or cancels what is left."""
    terms = order.terms
    direction, limit = instrument_of(terms)[1], limit_of(terms)
    if exchange.is_trading(cbook) and limit >= _cheapest(exchange, cbook, direction):
        _trade(exchange, cbook, order, order.leaves, with_hidden=True)
    if is_immediate(terms):
        exchange.cancel(order, Code.NOT_FILLED, why_not_filled(terms))
    elif order.leaves:
        exchange.rest(order, cbook.side(direction), limit)


def first_to_retry(exchange: Exchange, cbook: Cbook) -> int | None:
    """The earliest priority among the best orders whose limits reach another order or the legs."""
    priorities = []
    for direction in (1, -1):
        own = cbook.side(direction)
        if own.limits or own.hidden.limits:
            level = next(own.ranked(_cheapest(exchange, cbook, direction)), None)
            if level is not None:
                priorities.append(next(iter(level)).priority)
    return min(priorities, default=None)


def retry(exchange: Exchange, cbook: Cbook, with_displayed: bool) -> None:
    """Tries resting orders again, best first."""
    for direction in (1, -1):
        own = cbook.side(direction)
        cheapest = _cheapest(exchange, cbook, direction)
        hidden = list(own.hidden.best_first(cheapest))
        flowing = with_displayed
        while (flowing := flowing and own.best >= cheapest) or hidden:
            if flowing and (not hidden or own.best >= hidden[0].limit):
                flowing = _retry_level(exchange, cbook, own.levels[own.best])
            else:
                _retry_all_or_none(exchange, cbook, direction, hidden.pop(0))


def _cheapest(exchange: Exchange, cbook: Cbook, direction: int) -> int:
    """No order with a lower limit can trade."""
    far = cbook.side(-direction)
    return min(-far.best, -far.hidden.best, best_cost(exchange, cbook, direction))


def _retry_level(exchange: Exchange, cbook: Cbook, level: Level) -> bool:
    """The orders at one limit share by tier whatever is there for them, if anything is."""
    matches = _plan(exchange, cbook, next(iter(level)), level.size, with_hidden=False)
    shares: list[Share] = []
    if matches:
        level.shares(sum(match.quantity for match in matches), shares)
    for order, quantity in shares:
        _trade(exchange, cbook, order, quantity, with_hidden=False)
    return bool(shares)


def _retry_all_or_none(exchange: Exchange, cbook: Cbook, direction: int, level: Level) -> None:
    """Only the orders that are no larger than all there is for them are tried."""
    if first := next(iter(level), None):
        displayed = _plan(exchange, cbook, first, level.size, with_hidden=False)
        there = sum(match.quantity for match in displayed)
        there += cbook.side(-direction).hidden.size_from(-level.limit)
        for order in list(level.no_larger_than(there)):
            _trade(exchange, cbook, order, order.leaves, with_hidden=True)


def _trade(
    exchange: Exchange, cbook: Cbook, order: Order, quantity: int, with_hidden: bool
) -> None:
    while order.leaves and (matches := _plan(exchange, cbook, order, quantity, with_hidden)):
        if trades_only_whole(order.terms) and sum(match.quantity for match in matches) < quantity:
            return
        ace.hold(exchange, cbook)
        refused = PackageTrader(exchange, cbook, order, TradeKind.CBOOK).execute(matches)
        if refused is None:
            return
        exchange.cancel(*refused)


def _plan(
    exchange: Exchange, cbook: Cbook, order: Order, left: int, with_hidden: bool
) -> list[Match]:
    direction, limit = instrument_of(order.terms)[1], limit_of(order.terms)
    allowed = ace.band(exchange, cbook, direction).within(Span(high=limit))
    far = cbook.side(-direction)
    levels = far.ranked(-allowed.high) if with_hidden else far.best_first(-allowed.high)
    level = next(levels, None)
    walk = LegWalk(exchange, cbook, direction)
    matches = []
    while left:
        if level is not None:
            inside = tradable(cbook, walk.markets_e4, direction, improve=True)
            prices = inside.within(allowed).within(Span(low=-level.limit))
            if prices.low <= prices.high:
                shares: list[Share] = []
                left = level.shares(left, shares)
                for contra, quantity in shares:
                    is_earlier = order.priority < contra.priority and limit != NO_LIMIT
                    cost = prices.nearest(limit if is_earlier else -level.limit)
                    matches.append(Match(cost, contra, quantity))
                level = next(levels, None)
                continue
        offer = walk.next_offer()
        if offer is None or offer.cost > allowed.high:
            break
        matches.append(Match(offer.cost, None, min(left, offer.size)))
        walk.take(matches[-1].quantity)
        left -= matches[-1].quantity
    return matches
