"""Stop and stop-limit orders. House rules.

A buy is elected by a trade or a shown bid on this venue at or above its stop price, and a sell by a
trade or a shown offer at or below it. It takes its time priority then.
"""

from venue.engine.core.agenda import Step
from venue.engine.core.book import NO_TRADES, Book, StopBook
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
        stops = exchange.stops[terms.symbol] = StopBook()
    sign = SIGN[terms.side]
    ladder = stops.buys if sign > 0 else stops.sells
    exchange.resting[order] = ladder.add(order, -sign * terms.trigger_cents, order.leaves)
    stops.note_nearest()


def is_quoted_through(stops: StopBook, book: Book) -> bool:
    bids, offers = book.bids.limits, book.offers.limits
    return bool((bids and bids[-1] >= stops.buy_at) or (offers and -offers[-1] <= stops.sell_at))


def find_reached(exchange: Exchange, symbol: str) -> None:
    """Those found together are elected in their order of entry, and before any that they reach."""
    if exchange.agenda.has(Step.OPEN_SERIES) or exchange.agenda.has(Step.OPEN_STRATEGIES):
        exchange.agenda.add(Step.FIND_STOPS_AFTER_OPENING, symbol)
        return
    stops = exchange.stops.get(symbol)
    if stops is None:
        return
    trades, stops.traded = stops.traded, NO_TRADES
    if not exchange.is_trading(book := exchange.book(symbol)):
        return
    for sign, ladder in ((1, stops.buys), (-1, stops.sells)):
        traded, quoted = trades.facing(sign).high, best_shown(exchange, book, sign)
        for level in list(ladder.best_first(-max(traded, quoted, 1 - NO_LIMIT))):
            for order in list(level):
                words = WORDING[order.terms.side]
                if traded >= -level.limit:
                    cause = f"a trade at {words.price(traded)}"
                else:
                    cause = f"the {words.own_side} of {words.price(quoted)}"
                exchange.lift(order, order.leaves)
                turn = exchange.counters.priority, order.priority
                exchange.agenda.add(Step.ELECT, (order, cause), turn)
    stops.note_nearest()


def elect(exchange: Exchange, order: Order, cause: str) -> None:
    """Done as the order's turn comes, so that the events show when it reached the book."""
    order.elected, order.priority, order.bound_cents = True, exchange.next_priority(), None
    exchange.events.append(Elected(*exchange.figures(order), f"elected by {cause}"))
