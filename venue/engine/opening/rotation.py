"""The order in which the market opens: series, then strategies, then stop orders. House.

A command opens only so many series, and the timer brings the next, so that sessions are answered
meanwhile. A strategy opens by trading as the CBOOK does once its legs have moved.
"""

from collections.abc import Iterable

from venue.engine.complex_orders import ace
from venue.engine.complex_orders import cbook as cbooks
from venue.engine.core.agenda import Step
from venue.engine.core.book import NO_TRADES, Book
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.opening.series import cancel_if_opening_only, open_series, report_bound
from venue.engine.protections import spreads
from venue.model.orders import TimeInForce

SERIES_A_COMMAND = 500


def needs_opening(exchange: Exchange, book: Book) -> bool:
    """Whether a book holds what only a pre-open could have left in it."""
    if not isinstance(book, Cbook):
        unpriced = exchange.unpriced.get(book.name)
        if book.bids.best >= -book.offers.best or (unpriced and not unpriced.is_empty()):
            return True
    return any(order.terms.time_in_force is TimeInForce.OPG for order in book.orders())


def begin(exchange: Exchange, books: Iterable[Book], every_one: bool) -> None:
    """Queues books to open: every one that has orders, or only those that cannot do without."""
    due = (it for it in books if (every_one and not it.is_empty()) or needs_opening(exchange, it))
    names = sorted(it.name for it in due if not (exchange.halted and exchange.halt_on(it)))
    exchange.set_unopened(names, True)
    queue(exchange, names)


def queue(exchange: Exchange, names: Iterable[str]) -> None:
    for name in names:
        if name in exchange.books:
            exchange.agenda.add(Step.OPEN_SERIES, name)
        else:
            exchange.agenda.add(Step.OPEN_STRATEGIES)


def go_on(exchange: Exchange) -> None:
    """Lets this command open some of what is queued."""
    if exchange.now_ns >= exchange.trading_ends_ns and exchange.unopened:
        abandon(exchange)
    elif not exchange.is_interrupted:
        exchange.openings_left = SERIES_A_COMMAND


def abandon(exchange: Exchange) -> None:
    exchange.set_unopened(sorted(exchange.unopened), False)
    forget_progress(exchange)


def forget_progress(exchange: Exchange) -> None:
    exchange.agenda.drop_from(Step.OPEN_SERIES)
    for stops in exchange.stops.values():
        stops.traded = NO_TRADES


def open_one_series(exchange: Exchange, symbol: str) -> None:
    book = exchange.books.get(symbol)
    if book is None or (exchange.halted and exchange.halt_on(book)):
        # The end of the halt queues it again.
        exchange.set_unopened((symbol,), False)
    elif symbol in exchange.unopened and open_series(exchange, book) and symbol in exchange.holding:
        exchange.set_unopened(sorted(exchange.holding[symbol].cbooks), True)
        exchange.agenda.add(Step.OPEN_STRATEGIES)


def open_strategies(exchange: Exchange, _: None) -> None:
    """They open together, to trade by rank. One with a leg that still waits opens with that."""
    names = sorted(name for name in exchange.unopened if name not in exchange.books)
    exchange.set_unopened(names, False)
    for cbook in filter(None, map(exchange.cbooks.get, names)):
        if exchange.is_trading(cbook):
            _bind_market_orders(exchange, cbook)
            if (key := cbooks.first_to_retry(exchange, cbook)) is not None:
                exchange.agenda.add(Step.RETRY_STRATEGY, (cbook, True, key), key)
            exchange.moved[cbook.name] = None
            exchange.agenda.add(Step.CLEAR_OPENING, cbook)


def _bind_market_orders(exchange: Exchange, cbook: Cbook) -> None:
    if (protections := exchange.protections.get(cbook.underlying)) is None:
        return
    for order in cbook.orders():
        if order.terms.price_cents is None and order.bound_cents is None:
            try:
                spreads.check_width(exchange, cbook, protections)
            except Reject as reject:
                exchange.cancel(order, reject.code, reject.text)
            else:
                ace.bind(exchange, cbook, order, protections)
                report_bound(exchange, order)


def clear(exchange: Exchange, book: Book) -> None:
    """Cancels the orders that the opening was the only chance of."""
    orders = book.orders()
    for order in orders:
        cancel_if_opening_only(exchange, order)
    if isinstance(book, Cbook):
        for order in orders:
            cbooks.cancel_unless_it_may_rest(exchange, (book, order))
