"""Opening one series. House rules.

It crosses at one price: market orders fill first, then better prices, then the usual tiers. An
order that could not have rested in an open market then arrives again, with the opening's trade
range as its bound. A series waits while its away market is crossed.
"""

from venue.engine.core.agenda import Step
from venue.engine.core.book import Book, Level
from venue.engine.core.costs import NO_LIMIT, SIGN, Span, limit_of, span_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.notices import next_auction_id
from venue.engine.core.priority import Share
from venue.engine.opening import price
from venue.engine.protections import prices
from venue.model.codes import Code
from venue.model.events import Opened, OpeningPrice, OrderBounded, TradeKind
from venue.model.orders import Order, OrderKind, TimeInForce

_OPENING, _OPG, _QUOTE = TradeKind.OPENING, TimeInForce.OPG, OrderKind.QUOTE


def open_series(exchange: Exchange, book: Book) -> bool:
    """Says whether it opened."""
    away = span_of(exchange.away.get(book.name, EMPTY))
    if away.low > away.high:
        return False
    ends = price.trade_range(exchange, book)
    if found := price.find(exchange, book, ends):
        _cross(exchange, book, found, ends)
    exchange.set_unopened((book.name,), False)
    exchange.moved[book.name] = None
    unpriced = exchange.unpriced.pop(book.name, None)
    for order in (unpriced.orders() if unpriced else []) + book.orders():
        terms, sign = order.terms, SIGN[order.terms.side]
        end = NO_LIMIT if ends is None or order.kind is _QUOTE else ends.facing(sign).high
        if terms.time_in_force is _OPG:
            exchange.agenda.add(Step.CLEAR_OPENING, book)
        locks_away = limit_of(terms) >= away.facing(sign).high
        if limit_of(terms) > end or order.bound_cents or terms.price_cents is None:
            _arrive_again(exchange, book, order, None if ends is None else end)
        elif locks_away and not terms.all_or_none:
            _arrive_again(exchange, book, order, None)
    return True


def _arrive_again(exchange: Exchange, book: Book, order: Order, end: int | None) -> None:
    if order.terms.time_in_force is _OPG and not order.terms.all_or_none:
        cancel_if_opening_only(exchange, order)
        return
    if order.bound_cents is None and end is not None:
        if end == NO_LIMIT:
            text = "neither an away market nor a quote bounded the price of this market order"
            exchange.cancel(order, Code.MARKET_TOO_WIDE, text)
            return
        prices.set_bound(order, end)
        report_bound(exchange, order)
    exchange.send_back(book, order, may_route=True)


def report_bound(exchange: Exchange, order: Order) -> None:
    if order.bound_cents is not None:
        exchange.events.append(OrderBounded(order, order.bound_cents))


def cancel_if_opening_only(exchange: Exchange, order: Order) -> None:
    if order.terms.time_in_force is _OPG:
        exchange.cancel(order, Code.OPENING_ONLY, "the opening is over")


def _cross(exchange: Exchange, book: Book, found: OpeningPrice, ends: Span | None) -> None:
    auction_id = next_auction_id(exchange)
    exchange.events.append(
        Opened(auction_id, book.name, found, exchange.away.get(book.name, EMPTY))
    )
    sellers = iter(_shares(price.levels_of(exchange, book, -1, ends), found.matched))
    seller, offered = next(sellers)
    for buyer, wanted in _shares(price.levels_of(exchange, book, 1, ends), found.matched):
        while wanted:
            if not offered:
                seller, offered = next(sellers)
            quantity = min(wanted, offered)
            exchange.trade(buyer, seller, found.price_cents, quantity, _OPENING, auction_id)
            wanted, offered = wanted - quantity, offered - quantity


def _shares(levels: list[Level], quantity: int) -> list[Share]:
    shares: list[Share] = []
    for level in levels:
        if not (quantity := level.shares(quantity, shares)):
            break
    return shares
