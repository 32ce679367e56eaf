"""Stop and stop-limit orders. House rules.

A buy is elected by a trade or a shown bid on this venue at or above its stop price, and a sell by a
trade or a shown offer at or below it. It takes its time priority then.
"""

from venue.engine.core.book import Book, StopBook
from venue.engine.core.costs import NO_LIMIT, SIGN, WORDING
from venue.engine.core.display import best_shown
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.events import Elected
from venue.model.orders import NewOrder, Order


def is_unelected(order: Order) -> bool:
    return order.terms.trigger_cents is not None and not order.elected


def check(exchange: Exchange, book: Book, terms: NewOrder) -> None:
    assert terms.trigger_cents is not None
    sign, words = SIGN[terms.side], WORDING[terms.side]
    best = best_shown(exchange, book, sign)
    if best >= sign * terms.trigger_cents:
        raise Reject(
            Code.STOP_ELECTABLE,
            f"the {words.own_side} of {words.price(best)} would elect it at once; "
            f"make the stop price {words.dearer} than that",
        )


def hold(exchange: Exchange, order: Order) -> None:
    terms = order.terms
    assert terms.trigger_cents is not None
    stops = exchange.stops.get(terms.symbol)
    if stops is None:
        stops = exchange.stops[terms.symbol] = StopBook(terms.symbol)
    sign = SIGN[terms.side]
    ladder = stops.buys if sign > 0 else stops.sells
    exchange.resting[order] = ladder.add(order, -sign * terms.trigger_cents, order.leaves)
    stops.note_nearest()


def take_reached(exchange: Exchange) -> list[tuple[Order, str]]:
    """The stops that have been reached, in their order of entry, each with what reached it."""
    touched, exchange.touched = exchange.touched, {}
    reached: list[tuple[Order, str]] = []
    for symbol, trades in touched.items():
        stops, book = exchange.stops.get(symbol), exchange.book(symbol)
        if stops is None or not exchange.is_trading(book):
            continue
        for sign, ladder in ((1, stops.buys), (-1, stops.sells)):
            traded, quoted = trades.facing(sign).high, best_shown(exchange, book, sign)
            for level in ladder.best_first(-max(traded, quoted, 1 - NO_LIMIT)):
                for order in level:
                    words = WORDING[order.terms.side]
                    by_trade = traded >= -level.limit
                    cause = "a trade at" if by_trade else f"the {words.own_side} of"
                    reached.append(
                        (order, f"{cause} {words.price(traded if by_trade else quoted)}")
                    )
    reached.sort(key=lambda each: each[0].priority)
    for order, _ in reached:
        exchange.lift(order, order.leaves)
    for symbol in touched.keys() & exchange.stops.keys():
        exchange.stops[symbol].note_nearest()
    return reached


def elect(exchange: Exchange, order: Order, cause: str) -> None:
    """Done as the order's turn comes, so that the events show when it reached the book."""
    order.elected, order.priority = True, exchange.next_priority()
    exchange.events.append(Elected(*exchange.figures(order), f"elected by {cause}"))
