"""Orders that arrive during a PIXL and do not answer it. Rule 1080(n)(ii)(D), SR-Phlx-2010-108.

They trade outside the auction, and what is left of one on the opposite side takes part at the end.
House: a remainder that cannot rest, being at the market or at an away market's price, waits off the
book until then, and afterwards enters the book again.
"""

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.core import notices
from venue.engine.core.auction import CUT_SHORT, Auction, cut_short
from venue.engine.core.costs import limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.strategy import instrument_of
from venue.engine.simple_book import matching
from venue.model.codes import Code
from venue.model.events import Arrival, EndReason
from venue.model.orders import Order


def enter(exchange: Exchange, auction: Auction, order: Order) -> None:
    notices.record_arrival(exchange, auction, order, Arrival.UNRELATED)
    terms, book = order.terms, auction.book
    is_opposite = instrument_of(terms)[1] != auction.direction
    hold = is_opposite and matching.may_wait(terms) and -limit_of(terms) <= auction.stop
    if not isinstance(book, Cbook):
        matching.enter(exchange, book, order, hold)
    elif hold and terms.price_cents is None:
        cbooks.trade_on_arrival(exchange, book, order)
    else:
        cbooks.enter(exchange, book, order)
    if order.leaves and order not in exchange.resting:
        auction.admit(order)


def release(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    book = auction.book
    for order in auction.waiting():
        if reason in CUT_SHORT or not exchange.is_trading(book):
            exchange.cancel(order, Code.NOT_FILLED, cut_short(auction, reason))
        elif isinstance(book, Cbook):
            cbooks.enter(exchange, book, order)
        else:
            matching.enter(exchange, book, order)
