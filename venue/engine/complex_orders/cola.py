"""The Complex Order Live Auction. Rule 1080 Commentary .08(e), SR-Phlx-2013-88.

Complex orders that arrive while it runs join it, on either side. At the end the COLA order fills
first, ahead of resting orders too. Only if it fills whole does what is left on both sides trade.
Sweeps then expire, and open orders go to the CBOOK. House: which orders start one, and that nothing
trades in one that is cut short.
"""

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.complex_orders import cola_allocation, cola_remainders, multiples
from venue.engine.core import notices
from venue.engine.core.agenda import Step
from venue.engine.core.auction import CUT_SHORT, Auction, Award, cut_short
from venue.engine.core.costs import limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.strategy import instrument_of
from venue.engine.simple_book.matching import is_immediate
from venue.model.codes import Code
from venue.model.events import Arrival, EndReason
from venue.model.orders import Capacity, NewOrder, Order, TimeInForce

_NEVER_STARTS = {
    TimeInForce.IOC,
    TimeInForce.FOK,
    Capacity.MARKET_MAKER,
    Capacity.AWAY_MARKET_MAKER,
}


def takes(exchange: Exchange, cbook: Cbook, order: Order) -> bool:
    """Says whether an order that has just arrived is a COLA's affair, and not yet the CBOOK's."""
    terms, auction = order.terms, exchange.auction_in.get(cbook.name)
    if auction is None:
        if starts := _starts_cola(exchange, cbook, terms):
            order.auction_id = notices.next_auction_id(exchange)
            notices.start(exchange, cbook, order)
        return starts
    # An auction's allocation could not promise an order its minimum.
    may_pass = terms.do_not_auction or bool(terms.min_quantity)
    is_taken = not may_pass or _would_go_ahead(exchange, auction, cbook, terms)
    if is_taken and not terms.min_quantity:
        auction.admit(order)
        notices.record_arrival(exchange, auction, order, Arrival.JOINED)
        return True
    notices.record_arrival(exchange, auction, order, Arrival.UNRELATED)
    if is_taken:
        text = f"auction {auction.auction_id} has the first claim, and this order cannot wait"
        exchange.cancel(order, Code.NOT_FILLED, text)
    return is_taken


def _starts_cola(exchange: Exchange, cbook: Cbook, terms: NewOrder) -> bool:
    if terms.do_not_auction or terms.iso or {terms.time_in_force, terms.capacity} & _NEVER_STARTS:
        return False
    if exchange.in_last_seconds() or exchange.auction_on(cbook):
        return False
    direction = instrument_of(terms)[1]
    best = exchange.pbbo(cbook, direction).within(multiples.market_to_beat(cbook, direction))
    return terms.price_cents is None or limit_of(terms) > best.low


def _would_go_ahead(exchange: Exchange, auction: Auction, cbook: Cbook, terms: NewOrder) -> bool:
    """Whether an order would pass the COLA order or one held for it, or let a resting one."""
    direction, limit = instrument_of(terms)[1], limit_of(terms)
    reaches = limit >= cbooks.cheapest(exchange, cbook, direction)
    is_held = reaches and cbooks.is_claimed(exchange, cbook)
    if direction == auction.direction:
        return is_held
    # Resting orders stand still for the COLA order, and must not lose their places by it.
    if is_held and next(cbook.side(direction).ranked(limit), None) is not None:
        return True
    reached = next(cbook.side(auction.direction).ranked(-limit), None)
    return reached is not None and -limit <= limit_of(auction.order.terms)


def end(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    cbook, order = auction.book, auction.order
    assert isinstance(cbook, Cbook)
    exchange.remove_auction(auction)
    awards: list[Award] = []
    cancel_code = None
    is_trading = reason not in CUT_SHORT and exchange.is_trading(cbook)
    if reason is EndReason.TIMER and is_trading:
        awards, cancel_code = cola_allocation.fill(exchange, auction, cbook)
        if not order.leaves and cancel_code is None:
            exchange.agenda.add(Step.COLA_REMAINDERS, (auction, cbook, tuple(awards)))
            return
    notices.finish(exchange, auction, reason, awards, None, cancel_code)
    if is_trading:
        _trade_on_the_cbook(exchange, cbook, order, auction.waiting())
        return
    for each in (order, *auction.waiting()):
        if is_immediate(each.terms):
            exchange.cancel(each, Code.NOT_FILLED, cut_short(auction, reason))
        elif each.leaves:
            cbooks.rest(exchange, cbook, each)


def trade_remainders(exchange: Exchange, subject: tuple[Auction, Cbook, tuple[Award, ...]]) -> None:
    auction, cbook, awards = subject
    cola_remainders.trade(exchange, auction, cbook)
    notices.finish(exchange, auction, EndReason.TIMER, list(awards), None, None)
    _trade_on_the_cbook(exchange, cbook, auction.order, auction.waiting())


def _trade_on_the_cbook(
    exchange: Exchange, cbook: Cbook, order: Order, joined: list[Order]
) -> None:
    """After the COLA order, the others reach the CBOOK together, so that they trade by rank."""
    if order.leaves:
        cbooks.enter(exchange, cbook, order, None, is_first=True)
    for each in joined:
        if each.terms.time_in_force is TimeInForce.FOK:
            exchange.send_back(cbook, each)
        else:
            cbooks.rest(exchange, cbook, each)
            exchange.agenda.add(Step.CLEAR_COLA, (cbook, each))
    exchange.agenda.add(Step.RETRY_STRATEGY, (cbook, True, 0), 0)
