"""Orders that an away market holds back. House rules, for orders with a routing instruction.

A remainder that would lock or cross an away market rests at that market's price, with its time
priority. One that may route is exposed there first, so that someone here can match that price.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, limit_of, reach_of
from venue.engine.core.exchange import NS_PER_MS, Exchange
from venue.model.events import OrderExposed
from venue.model.orders import Order, Routing
from venue.model.state import Journey


def hold_back(exchange: Exchange, book: Book, order: Order, cost: int) -> None:
    side = book.side(SIGN[order.terms.side])
    exchange.rest(order, side, cost)
    side.may_search = order.terms.routing is Routing.SRCH or (side.may_search and bool(side.held))
    side.held[order] = None


def expose(exchange: Exchange, order: Order, cost: int) -> None:
    ends_ns = exchange.now_ns + exchange.market.route_ms * NS_PER_MS
    exchange.events.append(OrderExposed(order, abs(cost), order.shown, ends_ns))
    exchange.set_journey(order, Journey(order.order_id, ends_ns))
    exchange.set_alarm(order, ends_ns)


def give_way(exchange: Exchange, book: Book, sign: int, cost: int) -> None:
    """An away market has come nearer, and takes back to its price the orders that it reaches."""
    levels = book.side(sign).best_first(cost)
    for order in [order for level in levels for order in level if order.terms.routing]:
        exchange.take_off(order)
        hold_back(exchange, book, order, cost)


def quiet_cost(exchange: Exchange, book: Book, order: Order) -> int:
    """The best price for an order that crosses no away market and locks nothing here."""
    sign = SIGN[order.terms.side]
    cost, far = min(reach_of(order), exchange.away_cost(book, sign)), -book.side(-sign).best
    return exchange.rounded_down(book, far - 1) if far <= cost and far != NO_LIMIT else cost


def rest_quietly(exchange: Exchange, book: Book, order: Order) -> None:
    """Rests an order at a time when nothing may trade."""
    sign, cost = SIGN[order.terms.side], quiet_cost(exchange, book, order)
    limit, away = limit_of(order.terms), exchange.away_cost(book, sign)
    if cost < limit or cost == away:
        hold_back(exchange, book, order, cost)
        is_short = exchange.stood_down.get(book.name) or cost < min(limit, away)
        exchange.stood_down[book.name] = is_short
    else:
        exchange.rest(order, book.side(sign), cost)
