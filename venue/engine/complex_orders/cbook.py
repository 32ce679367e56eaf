"""Trading on the CBOOK. Rule 1080 Commentary .08(c)(iii) and (f), in SR-Phlx-2013-46 and 2013-72.

Spread priority: two complex orders trade only if an option leg is better than its established bid
or offer, so at the cPBBO itself the legs go first. What ACE stops rests at its limit, even if that
locks or crosses the CBOOK, and of a market order ahead of every limit. House: the three tiers
apply, and a trade is at the earlier order's price, moved inside the cPBBO and ACE if both limits
allow. An order that arrives lets those that outrank it trade first.
"""

from venue.engine.complex_orders import ace, multiples
from venue.engine.complex_orders.legging import LegWalk, best_cost
from venue.engine.complex_orders.package_prices import tradable, tradable_near_away
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.book import Level
from venue.engine.core.costs import ANY_COST, NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.priority import BROKER_DEALER, Share, tier_of, trades_only_whole
from venue.engine.core.strategy import instrument_of
from venue.engine.protections import quote_risk
from venue.engine.simple_book.matching import is_immediate, may_wait, why_not_filled
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import Order

_CBOOK = TradeKind.CBOOK


def enter(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    """Trades a complex order as far as it can, then rests or cancels what is left."""
    terms = order.terms
    direction, limit = instrument_of(terms)[1], limit_of(terms)
    if limit >= cheapest(exchange, cbook, direction) or is_immediate(terms):
        trade_on_arrival(exchange, cbook, order)
        rest_or_cancel(exchange, cbook, order)
    else:
        exchange.rest(order, cbook.side(direction), limit)


def trade_on_arrival(exchange: Exchange, cbook: Cbook, order: Order, give_way: bool = True) -> None:
    direction, limit = instrument_of(order.terms)[1], limit_of(order.terms)
    if limit >= cheapest(exchange, cbook, direction) and exchange.is_trading(cbook):
        own = cbook.side(direction)
        if give_way and max(own.best, own.hidden.best) >= limit and may_retry(exchange, cbook):
            _give_way(exchange, cbook, direction, order)
        _trade(exchange, cbook, order, order.leaves, with_hidden=True)


def rest_or_cancel(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    if order.leaves and may_rest(exchange, cbook, order):
        rest(exchange, cbook, order)
    else:
        exchange.cancel(order, Code.NOT_FILLED, why_not_filled(order.terms))


def rest(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    exchange.rest(order, cbook.side(instrument_of(order.terms)[1]), limit_of(order.terms))


def may_rest(exchange: Exchange, cbook: Cbook, order: Order) -> bool:
    """A market order rests only if there is more for it beyond the ACE band."""
    terms = order.terms
    if not is_immediate(terms):
        return True
    if not (may_wait(terms) and exchange.is_trading(cbook)):
        return False
    beyond = _plan(exchange, cbook, order, order.leaves, with_hidden=True, with_ace=False)
    return sum(match.quantity for match in beyond) >= (order.leaves if terms.all_or_none else 1)


def cancel_unprotected(exchange: Exchange, cbook: Cbook, code: Code, text: str) -> None:
    """With the quotes gone, only away markets keep ACE's band near a fair price."""
    away = (exchange.away.get(leg.symbol) for leg in cbook.legs[cbook.has_stock :])
    if not all(market and market.offer for market in away):
        levels = (*cbook.bids.ranked(NO_LIMIT), *cbook.offers.ranked(NO_LIMIT))
        for order in [order for level in levels for order in level]:
            exchange.cancel(order, code, f"{text}, and no away market protects this market order")


def may_retry(exchange: Exchange, cbook: Cbook) -> bool:
    """Resting orders wait out a halt, a NOS that would refuse them all, and a COLA's claim."""
    if cbook.has_stock and not exchange.nos.is_executing(exchange.stock(cbook.underlying)):
        return False
    return exchange.is_trading(cbook) and not is_claimed(exchange, cbook)


def is_claimed(exchange: Exchange, cbook: Cbook) -> bool:
    """Whether a COLA order reaches the best of the other side, on which it has the first claim."""
    auction = exchange.auction_in.get(cbook.name)
    if auction is None or auction.initiating is not None:
        return False
    best = cheapest(exchange, cbook, auction.direction)
    return best != NO_LIMIT and best <= limit_of(auction.order.terms)


def first_to_retry(exchange: Exchange, cbook: Cbook) -> int | None:
    """The earliest priority among the best orders whose limits reach another order or the legs."""
    earliest = None
    for direction, own in (1, cbook.bids), (-1, cbook.offers):
        if own.limits or own.hidden.limits:
            level = own.first_ranked()
            if level.limit >= cheapest(exchange, cbook, direction):
                priority = level.first().priority
                if earliest is None or priority < earliest:
                    earliest = priority
    return earliest


def retry(exchange: Exchange, cbook: Cbook, with_displayed: bool) -> None:
    """Tries resting orders again, best first."""
    for direction, own in (1, cbook.bids), (-1, cbook.offers):
        if own.limits or own.hidden.limits:
            lowest = cheapest(exchange, cbook, direction)
            _retry_side(exchange, cbook, direction, lowest, with_displayed)


def _retry_side(
    exchange: Exchange, cbook: Cbook, direction: int, lowest: int, with_displayed: bool
) -> None:
    own = cbook.side(direction)
    hidden = list(own.hidden.best_first(lowest)) if own.hidden.limits else []
    if hidden and not with_displayed:
        # Displayed orders that were left waiting still go ahead of all-or-none ones.
        lowest, with_displayed = hidden[-1].limit, True
    flowing = with_displayed
    while (flowing := flowing and bool(own.limits) and own.limits[-1] >= lowest) or hidden:
        quote_risk.count(exchange)
        if flowing and (not hidden or own.best >= hidden[0].limit):
            level = own.levels[own.limits[-1]]
            flowing = _retry_level(exchange, cbook, level, level.size)
        else:
            _retry_all_or_none(exchange, cbook, direction, hidden.pop(0))


def _give_way(exchange: Exchange, cbook: Cbook, direction: int, order: Order) -> None:
    """Orders that ACE or a reopening left waiting go ahead of a new one that they outrank."""
    own, limit, whole = cbook.side(direction), limit_of(order.terms), order.terms.all_or_none
    _retry_side(exchange, cbook, direction, limit + 1, with_displayed=True)
    if level := own.levels.get(limit):
        ahead = level.queues if whole else level.queues[: tier_of(order) + 1]
        _retry_level(exchange, cbook, level, sum(queue.size for queue in ahead if queue))
    if whole and (level := own.hidden.levels.get(limit)):
        _retry_all_or_none(exchange, cbook, direction, level, tier_of(order))


def cheapest(exchange: Exchange, cbook: Cbook, direction: int) -> int:
    """No order with a lower limit can trade."""
    far, cost = cbook.offers if direction > 0 else cbook.bids, best_cost(exchange, cbook, direction)
    if far.limits or far.hidden.limits:
        return min(-far.best, -far.hidden.best, cost)
    return cost


def _retry_level(exchange: Exchange, cbook: Cbook, level: Level, most: int) -> bool:
    """The orders at one limit share by tier whatever is there for them. Says if any traded."""
    size, first = level.size, level.first()
    shares: list[Share] = []
    if level.booked > 1 and (matches := _plan(exchange, cbook, first, most, with_hidden=False)):
        level.shares(sum(match.quantity for match in matches), shares)
    if len(shares) < 2:
        # With nothing to share out, better-priced all-or-none orders need not be passed over.
        _trade(exchange, cbook, first, min(most, first.leaves), with_hidden=True)
    else:
        for order, quantity in shares:
            _trade(exchange, cbook, order, quantity, with_hidden=True)
    return level.size < size


def _retry_all_or_none(
    exchange: Exchange, cbook: Cbook, direction: int, level: Level, last_tier: int = BROKER_DEALER
) -> None:
    """Only the orders that are no larger than all there is for them are tried."""
    if first := next(iter(level), None):
        displayed = _plan(exchange, cbook, first, level.size, with_hidden=False)
        there = sum(match.quantity for match in displayed)
        there += cbook.side(-direction).hidden.size_from(-level.limit)
        for order in list(level.no_larger_than(there)):
            if tier_of(order) <= last_tier:
                _trade(exchange, cbook, order, order.leaves, with_hidden=True)


def _trade(
    exchange: Exchange, cbook: Cbook, order: Order, quantity: int, with_hidden: bool
) -> None:
    terms = order.terms
    while order.leaves:
        band = ace.band(exchange, cbook, 1)
        matches = _plan(exchange, cbook, order, quantity, with_hidden, band=band)
        fewest = quantity if trades_only_whole(terms) else terms.min_quantity
        if not matches or (fewest and sum(match.quantity for match in matches) < fewest):
            return
        # The band stays where it is until everything that these fills set off has settled.
        exchange.bands[cbook.name] = band
        refused = PackageTrader(exchange, cbook, order, _CBOOK).execute(matches)
        if refused is None:
            return
        exchange.cancel(*refused)


def _plan(
    exchange: Exchange,
    cbook: Cbook,
    order: Order,
    left: int,
    with_hidden: bool,
    with_ace: bool = True,
    band: Span | None = None,
) -> list[Match]:
    """`band` is the strategy's ACE band, if the caller has it already."""
    direction, limit = instrument_of(order.terms)[1], limit_of(order.terms)
    lowest, highest = -NO_LIMIT, limit
    if with_ace:
        lowest, highest = (band or ace.band(exchange, cbook, 1)).facing(direction)
        if limit < highest:
            highest = limit
    far, level = cbook.offers if direction > 0 else cbook.bids, None
    if far.limits or far.hidden.limits:
        levels = far.ranked(-highest) if with_hidden else far.best_first(-highest)
        level = next(levels, None)
    walk = LegWalk(exchange, cbook, direction, 0, with_ace)
    matches = []
    while left:
        if level is not None:
            allowed = Span(lowest, highest)
            others = multiples.market(cbook, direction) if with_ace else ANY_COST
            if with_ace:
                inside = tradable_near_away(
                    exchange, cbook, walk.markets_e4, direction, improve=True
                )
            else:
                inside = tradable(cbook, walk.markets_e4, direction, improve=True)
            prices = inside.within(allowed).within(Span(low=-level.limit))
            prices = multiples.passing_none(prices, others, limit, -level.limit)
            if prices.low <= prices.high:
                shares: list[Share] = []
                asked = -level.limit
                if prices.meeting(limit, asked, False) is None:
                    # Two market orders with no market between them borrow the next limit.
                    limits = (-each.limit for each in far.ranked(-allowed.high))
                    asked = next((each for each in limits if each != -NO_LIMIT), asked)
                if prices.meeting(limit, asked, False) is not None:
                    left = level.shares(left, shares)
                for contra, quantity in shares:
                    meeting = prices.meeting(limit, asked, order.priority < contra.priority)
                    assert meeting is not None
                    matches.append(Match(meeting, contra, quantity))
                level = next(levels, None)
                continue
        cost, units = walk.next_units()
        if not units or cost > highest:
            break
        matches.append(Match(cost, None, units if units < left else left))
        if units >= left:
            break
        walk.take(units)
        left -= units
    return matches
