"""Price protections for simple orders, in classes that have them. House rules, with settings.

They are measured from the NBBO as an order arrives, or as a stop order is elected.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, WORDING, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.market import Protections
from venue.model.orders import NewOrder
from venue.model.prices import format_cents


def protections_of(exchange: Exchange, book: Book) -> Protections | None:
    option_class = exchange.market.classes.get(book.underlying)
    return option_class.protections if option_class else None


def check(exchange: Exchange, book: Book, terms: NewOrder) -> None:
    protections = protections_of(exchange, book)
    if protections is None or terms.iso:
        return
    if terms.price_cents is None:
        _check_width(exchange, book, terms, protections)
        return
    far, words = exchange.nbbo(book, SIGN[terms.side]).high, WORDING[terms.side]
    if far == NO_LIMIT:
        return
    is_cheap = abs(far) <= protections.cheap_cents
    percent = protections.cheap_limit_percent if is_cheap else protections.limit_percent
    highest = far + abs(far) * percent // 100
    if limit_of(terms) > highest:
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


def trade_range(exchange: Exchange, book: Book, terms: NewOrder) -> int:
    """The highest cost at which an order that arrives now may trade or rest."""
    protections = protections_of(exchange, book)
    if protections is None:
        return NO_LIMIT
    market = exchange.pbbo if terms.iso else exchange.nbbo
    far = market(book, SIGN[terms.side]).high
    if far == NO_LIMIT:
        return NO_LIMIT
    share = abs(far) * protections.trade_range_percent // 100
    return far + max(protections.trade_range_cents, share)
