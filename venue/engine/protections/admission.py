"""The checks that depend on an order's type, its member's limits, its class and the time of day.

They follow those of `core/checks.py`.
"""

from venue.engine.core.book import Book
from venue.engine.core.exchange import WAITING, Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.order_types import dated, stop_orders
from venue.engine.order_types import terms as order_terms
from venue.engine.protections import member_limits, prices, spreads
from venue.model.codes import Code
from venue.model.orders import NewOrder, Order, TimeInForce

_OPG = TimeInForce.OPG


def check(exchange: Exchange, book: Book, terms: NewOrder, old: Order | None = None) -> None:
    """For an order, a response, or the new terms of `old`."""
    if terms.is_special:
        order_terms.check(terms)
        dated.check(exchange, terms)
    if terms.member in exchange.limited or terms.member in exchange.member_states:
        member_limits.check(exchange, book, (terms,), old)
    is_stop = terms.trigger_cents is not None and not (old and old.elected)
    if type(book) is Cbook:
        spreads.check(exchange, book, terms)
    if exchange.phase(book) is WAITING:
        if terms.auction_id is not None or (order_terms.is_at_once(terms) and not is_stop):
            raise _pre_open(book)
    elif terms.time_in_force is _OPG:
        text = "an at-the-opening order is taken only before an opening; send a day order"
        raise Reject(Code.OPENING_ONLY, text)
    elif old is not None and _is_only_smaller(old, terms):
        return
    elif is_stop:
        stop_orders.check(exchange, book, terms)
    elif terms.auction_id is None and (protections := exchange.protections[book.underlying]):
        if type(book) is not Cbook:
            prices.check(exchange, book, terms, protections)
        elif terms.price_cents is None:
            spreads.check_width(exchange, book, protections)


def _is_only_smaller(old: Order, terms: NewOrder) -> bool:
    """The market's having moved must not keep a member from reducing an order."""
    was = old.terms
    is_same = (was.price_cents, was.trigger_cents) == (terms.price_cents, terms.trigger_cents)
    return is_same and terms.quantity <= was.quantity


def check_pair(exchange: Exchange, book: Book, agency: NewOrder, contra: NewOrder) -> None:
    for terms in (agency, contra):
        if terms.is_special:
            order_terms.check(terms, is_paired=True)
    member_limits.check(exchange, book, (agency, contra))
    if exchange.is_waiting(book):
        raise _pre_open(book)
    if isinstance(book, Cbook):
        for terms in (agency, contra):
            spreads.check(exchange, book, terms)


def _pre_open(book: Book) -> Reject:
    what = "strategy" if isinstance(book, Cbook) else "series"
    text = f"this {what} has not opened, so it takes only orders that can wait; send it afterwards"
    return Reject(Code.PRE_OPEN, text)
