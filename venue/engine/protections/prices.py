"""Price protections for simple orders, in classes that have them. House rules, with settings.

They are measured from the NBBO as an order arrives, or as a stop order is elected. Where its trade
range ends is then the order's *bound*, which it keeps however long it waits.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, WORDING, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.market import Protections
from venue.model.orders import NewOrder, Order
from venue.model.prices import format_cents


def _far_cost(exchange: Exchange, book: Book, sign: int, national: bool = True) -> int:
    """The offer that an order faces. Every order asks, so no spans are made."""
    limits = (book.offers if sign > 0 else book.bids).limits
    cost = -limits[-1] if limits else NO_LIMIT
    if national and book.name in exchange.away:
        return min(cost, exchange.away_cost(book, sign))
    return cost


def check(exchange: Exchange, book: Book, terms: NewOrder, protections: Protections) -> None:
    if terms.iso:
        return
    if terms.price_cents is None:
        _check_width(exchange, book, terms, protections)
        return
    sign = SIGN[terms.side]
    limit, far = sign * terms.price_cents, _far_cost(exchange, book, sign)
    if limit <= far:
        return
    is_cheap = abs(far) <= protections.cheap_cents
    percent = protections.cheap_limit_percent if is_cheap else protections.limit_percent
    highest = far + abs(far) * percent // 100
    if limit > highest:
        words = WORDING[terms.side]
        raise Reject(
            Code.LIMIT_TOO_FAR,
            f"{format_cents(terms.price_cents)} is more than {percent}% through the national best "
            f"{words.far_side} of {words.price(far)}; "
            f"send {words.price(highest)} or {words.cheaper}",
        )


def _check_width(exchange: Exchange, book: Book, terms: NewOrder, protections: Protections) -> None:
    bid, offer = exchange.nbbo(book).bbo()
    widest = format_cents(protections.market_width_cents)
    if offer is None or (bid is None and SIGN[terms.side] < 0):
        missing = WORDING[terms.side].far_side if bid is None else "offer"
        text = f"there is no {missing}, and a market order needs an NBBO within {widest}"
    elif offer - (bid or 0) > protections.market_width_cents:
        text = (
            f"the NBBO of {format_cents(bid or 0)} to {format_cents(offer)} is over {widest} wide"
        )
    else:
        return
    raise Reject(Code.MARKET_TOO_WIDE, f"{text}; send a limit order")


def range_end(protections: Protections, far: int) -> int:
    """The highest cost at which an order that finds this offer may trade or rest."""
    share = abs(far) * protections.trade_range_percent // 100
    return far if far == NO_LIMIT else far + max(protections.trade_range_cents, share)


def bind(exchange: Exchange, book: Book, order: Order, protections: Protections) -> None:
    terms = order.terms
    far = _far_cost(exchange, book, SIGN[terms.side], national=not terms.iso)
    if terms.trigger_cents is not None and terms.price_cents is None:
        # What elected it may have left only a stray order to measure from.
        stop = SIGN[terms.side] * terms.trigger_cents
        far = far if far <= range_end(protections, stop) else stop
    if limit_of(terms) > far:
        set_bound(order, range_end(protections, far))


def set_bound(order: Order, cost: int) -> None:
    """A bound that no price can pass is not kept."""
    price_cents = SIGN[order.terms.side] * cost
    if cost < limit_of(order.terms) and (price_cents > 0 or order.terms.legs):
        order.bound_cents = price_cents


def beyond_bound(order: Order) -> str:
    assert order.bound_cents is not None
    end = format_cents(order.bound_cents)
    return f"the acceptable trade range ends at {end}, so the rest is cancelled"
