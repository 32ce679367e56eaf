"""Orders that an away market holds back. House rules, for orders with a routing instruction.

A remainder that would lock or cross an away market rests at that market's price, with its time
priority. One that may route is exposed there first, so that someone here can match that price.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, limit_of, span_of
from venue.engine.core.exchange import EMPTY, NS_PER_MS, Exchange
from venue.engine.core.increments import rounded_down
from venue.model.codes import Code
from venue.model.events import OrderExposed
from venue.model.orders import Order
from venue.model.state import Journey


def away_cost(exchange: Exchange, book: Book, sign: int) -> int:
    return span_of(exchange.away.get(book.name, EMPTY), sign).high


def hold_back(exchange: Exchange, book: Book, order: Order, cost: int) -> None:
    exchange.rest(order, book.side(SIGN[order.terms.side]), cost)
    exchange.held_back.setdefault(book.name, {})[order] = None


def expose(exchange: Exchange, order: Order, cost: int) -> None:
    ends_ns = exchange.now_ns + exchange.market.route_ms * NS_PER_MS
    exchange.events.append(OrderExposed(order, abs(cost), order.shown, ends_ns))
    exchange.set_journey(order, Journey(order.order_id, ends_ns))
    exchange.set_alarm(order, ends_ns)


def give_way(exchange: Exchange, book: Book) -> None:
    """An away market has moved, and takes back to its price the orders that it has reached."""
    for sign in (1, -1):
        cost = away_cost(exchange, book, sign)
        levels = book.side(sign).best_first(cost)
        for order in [order for level in levels for order in level if order.terms.routing]:
            exchange.take_off(order)
            hold_back(exchange, book, order, cost)


def put_back(exchange: Exchange, book: Book, order: Order) -> None:
    """Rests an order at a time when nothing may trade."""
    if order.leaves == order.routed:
        return
    if exchange.is_waiting(book):
        exchange.rest_until_opening(book, order)
    elif order.terms.price_cents is None or not _quiet_cost(exchange, book, order):
        text = "trading stopped while it was being routed, and it has no price to rest at"
        exchange.cancel(order, Code.NOT_FILLED, text)
    else:
        rest_quietly(exchange, book, order)


def rest_quietly(exchange: Exchange, book: Book, order: Order) -> None:
    sign, cost = SIGN[order.terms.side], _quiet_cost(exchange, book, order)
    if cost < limit_of(order.terms) or cost in (NO_LIMIT, away_cost(exchange, book, sign)):
        hold_back(exchange, book, order, cost)
        exchange.to_follow[book.name] = True
    else:
        exchange.rest(order, book.side(sign), cost)


def _quiet_cost(exchange: Exchange, book: Book, order: Order) -> int:
    """The best price for an order that crosses no away market and locks nothing here."""
    sign = SIGN[order.terms.side]
    cost = min(limit_of(order.terms), away_cost(exchange, book, sign))
    far = -book.side(-sign).best
    return (
        rounded_down(exchange, book.underlying, far - 1)
        if far <= cost and far != NO_LIMIT
        else cost
    )
