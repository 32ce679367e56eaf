"""Trading on the CBOOK. Rule 1080 Commentary .08(c)(iii) and (f), in SR-Phlx-2013-46 and 2013-72.

Spread priority: two complex orders trade only if an option leg is better than its established bid
or offer, so at the cPBBO itself the legs go first. What ACE stops rests at its limit, even if that
locks or crosses the CBOOK, and of a market order ahead of every limit. House: the three tiers
apply, and a trade is at the earlier order's price, moved inside the cPBBO and ACE if both limits
allow. An order that arrives lets those that outrank it trade first.
"""

from collections.abc import Iterable

from venue.engine.complex_orders import ace, multiples
from venue.engine.complex_orders.legging import LegWalk, best_cost
from venue.engine.complex_orders.package_prices import tradable, tradable_near_away
from venue.engine.complex_orders.packages import Match, PackageTrader
from venue.engine.core.agenda import Step
from venue.engine.core.all_or_none import fillable
from venue.engine.core.auction import Auction
from venue.engine.core.book import Level
from venue.engine.core.costs import ANY_COST, NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.priority import Share, rank, tier_of, trades_only_whole
from venue.engine.core.strategy import instrument_of
from venue.engine.order_types.terms import is_at_once
from venue.engine.simple_book.matching import is_immediate, why_not_filled
from venue.model.codes import Code
from venue.model.events import TradeKind
from venue.model.orders import QUANTITY_MAX, Order

_CBOOK = TradeKind.CBOOK


def enter(
    exchange: Exchange, cbook: Cbook, order: Order, pixl: Auction | None, is_first: bool = False
) -> None:
    """Trades a complex order as far as it can, then rests or cancels what is left.

    What is left of a market order waits for `pixl`, if there is one. One that `is_first` has the
    claim of a COLA's order.
    """
    terms = order.terms
    direction, limit = instrument_of(terms)[1], limit_of(terms)
    if limit >= cheapest(exchange, cbook, direction):
        own = cbook.side(direction)
        is_behind = not is_first and max(own.best, own.all_or_none.best) >= limit
        if is_behind and may_retry(exchange, cbook) and _turn(exchange, cbook, direction, order):
            exchange.send_back(cbook, order)
            return
        _trade(exchange, cbook, order, order.leaves)
    if not order.leaves:
        return
    if pixl is not None and terms.price_cents is None:
        pixl.admit(order)
    elif may_rest(exchange, cbook, order):
        rest(exchange, cbook, order)
    else:
        exchange.cancel(order, Code.NOT_FILLED, why_not_filled(terms))


def cancel_unless_it_may_rest(exchange: Exchange, subject: tuple[Cbook, Order]) -> None:
    cbook, order = subject
    if order.leaves and not may_rest(exchange, cbook, order):
        exchange.cancel(order, Code.NOT_FILLED, why_not_filled(order.terms))


def rest(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    exchange.rest(order, cbook.side(instrument_of(order.terms)[1]), limit_of(order.terms))


def may_rest(exchange: Exchange, cbook: Cbook, order: Order) -> bool:
    """A market order rests only if there is more for it beyond the ACE band."""
    terms = order.terms
    if not is_immediate(terms):
        return True
    if is_at_once(terms) or not exchange.is_trading(cbook):
        return False
    beyond = _plan(exchange, cbook, order, order.leaves, with_ace=False)
    return sum(match.quantity for match in beyond) >= (order.leaves if terms.all_or_none else 1)


def cancel_unprotected(exchange: Exchange, names: Iterable[str], code: Code, text: str) -> None:
    """With the quotes gone, only away markets keep ACE's band near a fair price."""
    text += ", and no away market protects this market order"
    for cbook in map(exchange.cbook, sorted(exchange.cbooks.keys() & names)):
        away = (exchange.away.get(symbol) for symbol in cbook.symbols[cbook.has_stock :])
        if not (exchange.is_waiting(cbook) or all(market and market.offer for market in away)):
            for order in cbook.orders(NO_LIMIT):
                exchange.cancel(order, code, text)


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
        if own.limits or own.all_or_none.limits:
            level = own.first_ranked()
            if level.limit >= cheapest(exchange, cbook, direction):
                priority = level.first().priority
                if earliest is None or priority < earliest:
                    earliest = priority
    return earliest


def retry(exchange: Exchange, subject: tuple[Cbook, bool, int]) -> None:
    """Gives the best resting order that can trade its turn, and then comes back for the next.

    Displayed orders wait for a leg to move, unless they are ahead of an all-or-none order.
    """
    cbook, has_leg_moved, key = subject
    if may_retry(exchange, cbook):
        has_traded = _turn(exchange, cbook, 1, None, has_leg_moved) or _turn(
            exchange, cbook, -1, None, has_leg_moved
        )
        if has_traded and not cbook.is_empty():
            exchange.agenda.add(Step.RETRY_STRATEGY, subject, key)


def _turn(
    exchange: Exchange,
    cbook: Cbook,
    direction: int,
    arrival: Order | None,
    with_displayed: bool = True,
) -> bool:
    """Says whether one side had an order to trade: with an `arrival`, one that outranks that."""
    own = cbook.side(direction)
    if not (own.limits or own.all_or_none.limits):
        return False
    lowest, last = cheapest(exchange, cbook, direction), None
    if arrival is not None:
        lowest = limit_of(arrival.terms)
        last = rank(arrival, lowest)[:-1]
    level = own.levels[own.best] if own.limits and own.best >= lowest else None
    if own.all_or_none.limits:
        legs = LegWalk(exchange, cbook, direction).offers(own.all_or_none.best, QUANTITY_MAX)
        for order in fillable(cbook, direction, lowest, ((it.cost, it.size) for it in legs)):
            limit = limit_of(order.terms)
            if last is not None and rank(order, limit)[:-1] > last:
                break
            if level is not None and level.limit >= limit:
                if _share(exchange, cbook, level, arrival):
                    return True
                level = None
            if _trade(exchange, cbook, order, order.leaves):
                return True
    return with_displayed and level is not None and _share(exchange, cbook, level, arrival)


def cheapest(exchange: Exchange, cbook: Cbook, direction: int) -> int:
    """No order with a lower limit can trade."""
    far, cost = cbook.offers if direction > 0 else cbook.bids, best_cost(exchange, cbook, direction)
    if far.limits or far.all_or_none.limits:
        return min(-far.best, -far.all_or_none.best, cost)
    return cost


def _share(exchange: Exchange, cbook: Cbook, level: Level, arrival: Order | None) -> bool:
    """The orders at one limit share by tier whatever is there for them. Says if there was any."""
    most, first = level.size, level.first()
    if arrival and limit_of(arrival.terms) == level.limit and not arrival.terms.all_or_none:
        most = sum(queue.size for queue in level.queues[: tier_of(arrival) + 1] if queue)
    shares: list[Share] = []
    if level.booked > 1 and (matches := _plan(exchange, cbook, first, most, only_shown=True)):
        level.shares(sum(match.quantity for match in matches), shares)
    if len(shares) < 2:
        # With nothing to share out, better-priced all-or-none orders need not be passed over.
        return _trade(exchange, cbook, first, min(most, first.leaves))
    for share in shares[1:]:
        exchange.agenda.add(Step.SHARE, (cbook, *share))
    return _trade(exchange, cbook, *shares[0])


def take_share(exchange: Exchange, subject: tuple[Cbook, Order, int]) -> None:
    _trade(exchange, *subject)


def _trade(exchange: Exchange, cbook: Cbook, order: Order, quantity: int) -> bool:
    """Says whether anything traded, or was cancelled for trying."""
    terms, has_tried = order.terms, False
    fewest = quantity if trades_only_whole(terms) else terms.min_quantity
    while order.leaves:
        band = ace.band(exchange, cbook, 1)
        matches = _plan(exchange, cbook, order, quantity, band=band)
        if not matches or (fewest and sum(match.quantity for match in matches) < fewest):
            break
        exchange.bands[cbook.name], has_tried = band, True
        trader = PackageTrader(exchange, cbook, order, _CBOOK)
        if (refused := trader.execute(matches, fewest)) is None:
            break
        exchange.cancel(*refused)
    return has_tried


def _plan(
    exchange: Exchange,
    cbook: Cbook,
    order: Order,
    left: int,
    only_shown: bool = False,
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
    if far.limits or far.all_or_none.limits:
        levels = far.best_first(-highest) if only_shown else far.ranked(-highest)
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
