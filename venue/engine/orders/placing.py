"""The one way onto a book, for an order that arrives and for one that comes back."""

from collections.abc import Iterable
from dataclasses import replace
from heapq import heappop

from venue.engine.complex_orders import ace, cola
from venue.engine.complex_orders import cbook as cbooks
from venue.engine.core import notices
from venue.engine.core.agenda import Step
from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT
from venue.engine.core.exchange import OPEN, WAITING, Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.order_types import stop_orders
from venue.engine.pixl import unrelated
from venue.engine.protections import member_limits, prices
from venue.engine.routing import journeys
from venue.engine.simple_book import matching
from venue.model.events import Arrival
from venue.model.orders import Order


def place(
    exchange: Exchange, book: Book, order: Order, arrives: bool = False, may_route: bool = True
) -> None:
    """An order `arrives` when it is new, elected, or replaced and has lost its place."""
    if order.terms.trigger_cents is not None and not order.elected:
        stop_orders.hold(exchange, order)
        return
    if (phase := exchange.phase(book)) is WAITING:
        exchange.rest_until_opening(book, order)
        return
    if arrives and order.bound_cents is None and (limits := exchange.protections[book.underlying]):
        if type(book) is Cbook:
            ace.bind(exchange, book, order, limits)
        else:
            prices.bind(exchange, book, order, limits)
    if phase is not OPEN or exchange.is_still:
        matching.enter_quietly(exchange, book, order)
        return
    pixl = exchange.auction_in.get(book.name)
    if pixl is not None and pixl.initiating is not None:
        if arrives:
            notices.record_arrival(exchange, pixl, order, Arrival.UNRELATED)
        pixl = pixl if unrelated.may_wait(pixl, order) else None
    elif type(book) is Cbook:
        if arrives and cola.takes(exchange, book, order):
            return
        pixl = None
    if type(book) is Cbook:
        cbooks.enter(exchange, book, order, pixl)
        return
    matching.enter(exchange, book, order, pixl, may_route)
    if pixl is not None and not arrives and order.auction_id == pixl.auction_id:
        notices.record_arrival(exchange, pixl, order, Arrival.UNRELATED)


def place_next(exchange: Exchange, book: Book) -> None:
    """Orders return by rank. Of two sides, one that can rest goes before one that would trade,
    which would otherwise pass it, and then the earlier goes first."""
    if exchange.stood_down and journeys.let_go_first(exchange, book.symbols):
        exchange.agenda.add(Step.RETURN, book)
        return
    sides = exchange.returning[book]

    def turn(direction: int) -> tuple[bool, int]:
        (cost, *_), order, _ = sides[direction][0]
        offer = -book.side(-direction).best
        return offer != NO_LIMIT and offer <= -cost, order.priority

    direction = min(sides, key=turn) if sides[1] and sides[-1] else 1 if sides[1] else -1
    _, order, may_route = heappop(sides[direction])
    if sides[1] or sides[-1]:
        exchange.agenda.add(Step.RETURN, book)
    else:
        del exchange.returning[book]
    if order.leaves > order.routed:
        place(exchange, book, order, may_route=may_route)
    else:
        order.shown = 0


def elect(exchange: Exchange, subject: tuple[Order, str]) -> None:
    """A stop order meets the price protections only now, and one at the market has a new value."""
    order, cause = subject
    stop_orders.elect(exchange, order, cause)
    book = exchange.book(order.terms.symbol)
    try:
        if protections := exchange.protections[book.underlying]:
            prices.check(exchange, book, order.terms, protections)
        if order.terms.price_cents is None:
            member_limits.check(exchange, book, [replace(order.terms, trigger_cents=None)], order)
    except Reject as reject:
        exchange.cancel(order, reject.code, reject.text)
    else:
        place(exchange, book, order, arrives=True)


def stand_down(exchange: Exchange, symbols: Iterable[str]) -> None:
    """As trading stops or starts, exposures end and held orders take the places that are left."""
    names = set(symbols)
    orders = [
        order
        for order, level in exchange.resting.items()
        if (order.terms.routing or level.ladder.held)
        and level.ladder.name in names
        and (journeys.is_placed_by_away(order) or order in level.ladder.held)
    ]
    for name in names & exchange.stood_down.keys():
        del exchange.stood_down[name]
    orders.sort(key=lambda order: order.priority)
    for order in orders:
        exchange.take_off(order)
        if not order.routed:
            exchange.end_journey(order)
    for order in orders:
        place(exchange, exchange.book(order.terms.symbol), order)
