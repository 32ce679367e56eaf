"""The Complex Order Live Auction. Rule 1080 Commentary .08(e), SR-Phlx-2013-88.

Complex orders that arrive while it runs join it, on either side. At the end the COLA order fills
first. Only if it fills whole does what is left on both sides trade. Sweeps then expire, and open
orders go to the CBOOK. House: which orders start one, and that a halt ends it with no trade.
"""

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.complex_orders import cola_allocation, cola_remainders
from venue.engine.core import notices
from venue.engine.core.auction import Auction, Award
from venue.engine.core.costs import limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.strategy import instrument_of
from venue.model.codes import Code
from venue.model.events import Arrival, AuctionEnded, EndReason
from venue.model.orders import Capacity, NewOrder, Order, OrderKind, TimeInForce

_NEVER_STARTS = {
    TimeInForce.IOC,
    TimeInForce.FOK,
    Capacity.MARKET_MAKER,
    Capacity.AWAY_MARKET_MAKER,
}


def route(exchange: Exchange, cbook: Cbook, order: Order) -> None:
    """Sends a complex order that has just arrived to a COLA, or else to the CBOOK."""
    terms, auction = order.terms, exchange.auction_in.get(cbook.name)
    order.auction_id = None
    if auction is None and _starts_cola(exchange, cbook, terms):
        order.auction_id = notices.next_auction_id(exchange)
        notices.start(exchange, cbook, order)
    elif auction is not None and auction.initiating is None and not terms.do_not_auction:
        order.auction_id = auction.auction_id
        auction.entered[order.order_id] = order
        notices.record_arrival(exchange, auction, order, Arrival.JOINED)
    else:
        if auction is not None:
            auction.entered.pop(order.order_id, None)
            notices.record_arrival(exchange, auction, order, Arrival.UNRELATED)
        cbooks.enter(exchange, cbook, order)


def _starts_cola(exchange: Exchange, cbook: Cbook, terms: NewOrder) -> bool:
    if terms.do_not_auction or terms.iso or {terms.time_in_force, terms.capacity} & _NEVER_STARTS:
        return False
    direction = instrument_of(terms)[1]
    best_bid = max(exchange.pbbo(cbook, direction).low, cbook.side(direction).best)
    return limit_of(terms) > best_bid and not exchange.in_last_seconds()


def end(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    cbook, order = auction.book, auction.order
    assert isinstance(cbook, Cbook)
    exchange.remove_auction(auction)
    awards: list[Award] = []
    cancel_code = None
    if reason is EndReason.TIMER and exchange.is_trading(cbook):
        awards, cancel_code = cola_allocation.fill(exchange, auction, cbook)
        if not order.leaves and cancel_code is None:
            cola_remainders.trade(exchange, auction, cbook)
    for sweep in auction.waiting():
        if sweep.kind is OrderKind.SWEEP:
            exchange.cancel(sweep, Code.AUCTION_ENDED, f"auction {auction.auction_id} is over")
    steps = tuple(award.step(auction) for award in awards)
    exchange.events.append(AuctionEnded(auction.auction_id, reason, steps, None, cancel_code))
    for each in (order, *auction.waiting()):
        if each.leaves:
            cbooks.enter(exchange, cbook, each)
