"""Orders that arrive during a PIXL and do not answer it. Rule 1080(n)(ii)(D), SR-Phlx-2010-108.

They trade outside the auction, and what is left of one on the opposite side takes part at the end.
House: a remainder that cannot rest, being at the market, at an away market's price or beyond its
trade range, waits off the book until then, and afterwards enters the book again.
"""

from venue.engine.core.auction import CUT_SHORT, Auction, cut_short
from venue.engine.core.costs import reach_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.strategy import instrument_of
from venue.engine.order_types.terms import is_at_once
from venue.model.codes import Code
from venue.model.events import EndReason
from venue.model.orders import Order, OrderKind


def may_wait(auction: Auction, order: Order) -> bool:
    """Whether what cannot rest of an order is to wait for the end, and not be cancelled."""
    is_opposite = instrument_of(order.terms)[1] != auction.direction
    is_free = order.kind is OrderKind.ORDER and not order.routed
    reaches = -reach_of(order) <= auction.stop
    return is_opposite and is_free and reaches and not is_at_once(order.terms)


def release(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    for order in auction.waiting():
        if reason in CUT_SHORT or not exchange.is_trading(auction.book):
            exchange.cancel(order, Code.NOT_FILLED, cut_short(auction, reason))
        else:
            exchange.send_back(auction.book, order, may_route=True)
