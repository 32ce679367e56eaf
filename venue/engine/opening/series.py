"""Opening one series. House rules.

It crosses at one price: market orders fill first, then better prices, then the usual tiers. What is
left of an at-the-opening order is then cancelled, and an order that could not have rested in an
open market arrives again. A series waits while its away market is crossed.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, limit_of, span_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.notices import next_auction_id
from venue.engine.core.priority import Share
from venue.engine.opening import price
from venue.engine.simple_book import matching
from venue.model.codes import Code
from venue.model.events import Opened, OpeningPrice, TradeKind
from venue.model.orders import Order, TimeInForce

_OPENING = TradeKind.OPENING


def open_series(exchange: Exchange, book: Book) -> bool:
    """Says whether it opened."""
    away = span_of(exchange.away.get(book.name, EMPTY))
    if away.low > away.high:
        return False
    if found := price.find(exchange, book):
        _cross(exchange, book, found)
    exchange.unopened.remove(book.name)
    exchange.moved[book.name] = None
    arriving: list[Order] = []
    if unpriced := exchange.unpriced.pop(book.name, None):
        cancel_opening_only(exchange, orders_in(unpriced) + orders_in(book))
        arriving += orders_in(unpriced)
    for side, cost in ((book.bids, away.high), (book.offers, -away.low)):
        if side.best >= cost:
            arriving += (order for level in side.best_first(cost) for order in level)
    for order in arriving:
        exchange.take_off(order)
    for order in sorted(arriving, key=lambda order: (-limit_of(order.terms), order.priority)):
        matching.enter(exchange, book, order)
    return True


def orders_in(book: Book) -> list[Order]:
    levels = (*book.bids.ranked(-NO_LIMIT), *book.offers.ranked(-NO_LIMIT))
    return [order for level in levels for order in level]


def cancel_opening_only(exchange: Exchange, orders: list[Order]) -> None:
    for order in orders:
        if order.terms.time_in_force is TimeInForce.OPG:
            exchange.cancel(order, Code.OPENING_ONLY, "the opening is over")


def _cross(exchange: Exchange, book: Book, found: OpeningPrice) -> None:
    auction_id = next_auction_id(exchange)
    exchange.events.append(
        Opened(auction_id, book.name, found, exchange.away.get(book.name, EMPTY))
    )
    sellers = iter(_shares(exchange, book, -1, found.matched))
    seller, offered = next(sellers)
    for buyer, wanted in _shares(exchange, book, 1, found.matched):
        while wanted:
            if not offered:
                seller, offered = next(sellers)
            quantity = min(wanted, offered)
            exchange.trade(buyer, seller, found.price_cents, quantity, _OPENING, auction_id)
            wanted, offered = wanted - quantity, offered - quantity


def _shares(exchange: Exchange, book: Book, sign: int, quantity: int) -> list[Share]:
    shares: list[Share] = []
    for level in price.levels_of(exchange, book, sign):
        if not (quantity := level.shares(quantity, shares)):
            break
    return shares
