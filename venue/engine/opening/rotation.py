"""The order in which the market opens: series, then strategies, then stop orders. House.

A command opens only so many series, and the timer brings the next, so that sessions are answered
meanwhile. A strategy opens by trading as the CBOOK does once its legs have moved.
"""

from collections.abc import Iterable

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.core.book import Book
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.opening.series import cancel_opening_only, open_series, orders_in
from venue.engine.protections import quote_risk
from venue.engine.simple_book.matching import why_not_filled
from venue.model.codes import Code
from venue.model.orders import TimeInForce

SERIES_A_COMMAND = 500


def needs_opening(exchange: Exchange, book: Book) -> bool:
    """Whether a book holds what only a pre-open could have left in it."""
    if isinstance(book, Cbook):
        return any(order.terms.time_in_force is TimeInForce.OPG for order in orders_in(book))
    return book.bids.best >= -book.offers.best or book.name in exchange.unpriced


def begin(exchange: Exchange, books: Iterable[Book], every_one: bool) -> None:
    """Queues books to open: every one that has orders, or only those that cannot do without."""
    due = (it for it in books if (every_one and not it.is_empty()) or needs_opening(exchange, it))
    for book in sorted(due, key=lambda book: book.name):
        if not (exchange.halted and exchange.halt_on(book)):
            _queue(exchange, book)


def _queue(exchange: Exchange, book: Book) -> None:
    exchange.unopened.add(book.name)
    exchange.changed.add(book.name)
    exchange.is_guarded = True
    if isinstance(book, Cbook):
        exchange.strategies_to_open.add(book.name)
    else:
        exchange.series_to_open.append(book.name)


def abandon(exchange: Exchange) -> None:
    exchange.unopened.clear()
    exchange.series_to_open.clear()
    exchange.strategies_to_open.clear()


def open_some_series(exchange: Exchange) -> None:
    for _ in range(min(SERIES_A_COMMAND, len(exchange.series_to_open))):
        quote_risk.count(exchange)
        symbol = exchange.series_to_open.popleft()
        book = exchange.books.get(symbol)
        if book is None or (exchange.halted and exchange.halt_on(book)):
            # The end of the halt queues it again.
            exchange.unopened.discard(symbol)
        elif symbol in exchange.unopened and open_series(exchange, book):
            for cbook in exchange.holding.get(symbol, {}).values():
                _queue(exchange, cbook)


def open_strategies(exchange: Exchange) -> list[Cbook]:
    """Lets them trade, at the next settling. One with a leg that still waits opens with that."""
    names, exchange.strategies_to_open = exchange.strategies_to_open, set()
    exchange.unopened -= names
    books = (exchange.cbooks[name] for name in sorted(names) if name in exchange.cbooks)
    opened = [cbook for cbook in books if exchange.is_trading(cbook)]
    for cbook in opened:
        exchange.moved.update((leg.symbol, None) for leg in cbook.legs)
    return opened


def clear_strategy(exchange: Exchange, cbook: Cbook) -> None:
    """Cancels the orders that the opening was the only chance of."""
    orders = orders_in(cbook)
    cancel_opening_only(exchange, orders)
    for order in orders:
        if order.leaves and not cbooks.may_rest(exchange, cbook, order):
            exchange.cancel(order, Code.NOT_FILLED, why_not_filled(order.terms))
