"""An order's way to the away markets and back. House rules.

After its exposure it goes as one ISO for each away quote within its limit, best first, for no more
than that quote's size. It leaves at home what the venue can fill at as good a price.
"""

from collections import deque
from collections.abc import Iterable

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.order_types.stop_orders import is_unelected
from venue.engine.protections import quote_risk, self_trade
from venue.engine.protections.prices import trade_range
from venue.engine.routing import away_markets
from venue.engine.simple_book import away_prices, matching
from venue.model.events import AwayTrade, Filled, Liquidity, OrderRouted, RouteReturned
from venue.model.orders import Order, Routing
from venue.model.state import Journey


def follow(exchange: Exchange, book: Book) -> None:
    """Orders that were held back go after the away market, up to their limits."""
    may_search = exchange.to_follow.pop(book.name)
    held = [order for order in exchange.held_back.pop(book.name, ()) if order in exchange.resting]
    held = [order for order in held if is_placed_by_away(order)]
    held.sort(key=lambda order: (-limit_of(order.terms), order.priority))
    if any(order.terms.side is not held[0].terms.side for order in held):
        held = _follow_on_both_sides(exchange, book, held, may_search)
    for order in held:
        quote_risk.count(exchange)
        if (level := exchange.resting.get(order)) is None:
            continue
        searches = may_search and order.terms.routing is Routing.SRCH
        if level.limit != away_prices.away_cost(exchange, book, SIGN[order.terms.side]):
            exchange.take_off(order)
            matching.enter(exchange, book, order, may_route=searches)
            continue
        exchange.held_back.setdefault(book.name, {})[order] = None
        if searches and order not in exchange.journeys:
            away_prices.expose(exchange, order, level.limit)


def _follow_on_both_sides(
    exchange: Exchange, book: Book, held: list[Order], may_search: bool
) -> list[Order]:
    """Moves the orders that a crossed away market held, and returns those that stay where they are.

    An order that can rest goes before one that would trade, which would otherwise pass it.
    """
    staying = []
    sides: dict[int, deque[Order]] = {1: deque(), -1: deque()}
    for order in held:
        sign = SIGN[order.terms.side]
        if exchange.resting[order].limit == away_prices.away_cost(exchange, book, sign):
            staying.append(order)
        else:
            exchange.take_off(order)
            sides[sign].append(order)

    def turn(sign: int) -> tuple[bool, int]:
        order = sides[sign][0]
        place = min(limit_of(order.terms), away_prices.away_cost(exchange, book, sign))
        offer = -book.side(-sign).best
        return offer != NO_LIMIT and offer <= place, order.priority

    while waiting := [sign for sign in sides if sides[sign]]:
        quote_risk.count(exchange)
        order = sides[min(waiting, key=turn)].popleft()
        searches = may_search and order.terms.routing is Routing.SRCH
        matching.enter(exchange, book, order, may_route=searches)
    return staying


def left_behind(exchange: Exchange, symbols: Iterable[str]) -> list[str]:
    """Those series that trade again, and where a held order still rests short of its place."""
    books = (exchange.books.get(symbol) for symbol in symbols if symbol in exchange.to_follow)
    return [
        book.name
        for book in books
        if book is not None
        and exchange.is_trading(book)
        and any(_is_short(exchange, book, each) for each in exchange.held_back.get(book.name, ()))
    ]


def _is_short(exchange: Exchange, book: Book, order: Order) -> bool:
    level, terms = exchange.resting.get(order), order.terms
    place = min(limit_of(terms), away_prices.away_cost(exchange, book, SIGN[terms.side]))
    return level is not None and is_placed_by_away(order) and level.limit < place


def is_placed_by_away(order: Order) -> bool:
    """Whether an order's place on the book depends on the away market. A replace can end that."""
    terms = order.terms
    is_hidden = terms.all_or_none or is_unelected(order)
    return terms.routing is not None and not is_hidden and not terms.legs


def come_home(
    exchange: Exchange, order: Order, may_route: bool = False, range_end: int = NO_LIMIT
) -> None:
    """Brings an order that is off its book back to it."""
    book = exchange.book(order.terms.symbol)
    if order.leaves == order.routed:
        order.shown = 0
    elif exchange.is_trading(book) and not exchange.is_interrupted:
        matching.enter(exchange, book, order, may_route=may_route, range_end=range_end)
    else:
        away_prices.put_back(exchange, book, order)


def end_exposure(exchange: Exchange, order: Order) -> None:
    terms, book = order.terms, exchange.book(order.terms.symbol)
    exchange.take_off(order)
    sign, side = SIGN[terms.side], terms.side.opposite
    range_end = trade_range(exchange, book, terms)
    reach = min(limit_of(terms), range_end)
    if not exchange.is_trading(book):
        reach = -NO_LIMIT
    routes, left = [], []
    before = away_markets.quotes_on(exchange, book.name, side)
    for quote in before:
        cost = sign * quote.price_cents
        if cost <= reach:
            wanted = order.leaves - order.routed - _at_home(exchange, book, order, cost)
            quantity = wanted if quote.size is None else min(wanted, quote.size)
            if quantity > 0:
                conditions = exchange.away_conditions
                route = exchange.away_exchange.sweep(quote, quantity, conditions, exchange.now_ns)
                routes.append(route)
                order.routed += quantity
                exchange.events.append(OrderRouted(order, route))
                if quote.size is not None:
                    quote = quote._replace(size=quote.size - route.filled)
        if quote.size != 0:
            left.append(quote)
    if routes:
        exchange.set_journey(order, Journey(order.order_id, routes=tuple(routes)))
        exchange.set_alarm(order, max(route.returns_ns for route in routes))
    else:
        exchange.end_journey(order)
    if left != before:
        away_markets.replace_side(exchange, book.name, side, left)
    come_home(exchange, order, range_end=range_end)


def _at_home(exchange: Exchange, book: Book, order: Order, cost: int) -> int:
    """How many contracts an order may trade here at that cost or less."""
    terms, far = order.terms, book.side(-SIGN[order.terms.side])
    if self_trade.mode_of(exchange, terms) is None:
        return far.size_from(-cost)
    resting = (other for level in far.best_first(-cost) for other in level)
    others = (each for each in resting if not self_trade.forbids(exchange, terms, each.terms))
    return sum(each.leaves - each.routed for each in others)


def take_returns(exchange: Exchange, order: Order) -> Journey:
    """Reports what the away markets did, and leaves the order off its book."""
    journey = exchange.journeys[order]
    exchange.take_off(order)
    exchange.end_journey(order)
    for route in journey.routes:
        order.routed -= route.quantity
        if route.filled:
            trade_id, price_cents = exchange.next_trade_id(), route.price_cents
            exchange.events.append(
                AwayTrade(trade_id, order, price_cents, route.filled, route.market)
            )
            exchange.fill(order, trade_id, route.filled, price_cents, Liquidity.ROUTED, None)
            filled = exchange.events[-1]
            assert isinstance(filled, Filled)
            filled.market = route.market
        exchange.events.append(RouteReturned(order, route))
    return journey


def due_ns(journey: Journey) -> int:
    if journey.exposed_until_ns is not None:
        return journey.exposed_until_ns
    return max(route.returns_ns for route in journey.routes)


def stand_down(exchange: Exchange, symbols: list[str]) -> None:
    """As trading stops or starts, exposures end and held orders take the places that are left."""
    held = (order for symbol in symbols for order in exchange.held_back.pop(symbol, ()))
    orders = [o for o in held if o in exchange.resting and is_placed_by_away(o)]
    for symbol in symbols:
        exchange.to_follow.pop(symbol, None)
    put_all_back(exchange, orders)


def put_all_back(exchange: Exchange, orders: list[Order]) -> None:
    for order in orders:
        exchange.take_off(order)
        if not order.routed:
            exchange.end_journey(order)
    for order in sorted(orders, key=lambda order: order.priority):
        away_prices.put_back(exchange, exchange.book(order.terms.symbol), order)
