"""Responses to a PIXL (SR-Phlx-2010-108, 2013-46) and sweeps in a COLA (SR-Phlx-2013-88).

A response is hidden, in pennies, and from anyone. It is rejected on the PIXL order's own side,
worse than the stop, outside the market, or larger than the PIXL order, alone or summed over one
member at one price. House: so is one from the initiating member. A sweep comes from one of the
class's market makers, on either side and at any price.
"""

from dataclasses import replace

from venue.engine.core import checks, notices
from venue.engine.core.auction import Auction
from venue.engine.core.book import Book
from venue.engine.core.costs import WORDING, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.engine.pixl import stop_price
from venue.model.codes import Code
from venue.model.events import Arrival
from venue.model.orders import Capacity, NewOrder, Order, OrderKind


def enter_response(exchange: Exchange, book: Book, terms: NewOrder, auction_id: int) -> None:
    auction = exchange.auctions.get(auction_id)
    if auction is None:
        raise Reject(
            Code.UNKNOWN_AUCTION,
            f"auction {auction_id} is not running; respond before the time in its notice",
        )
    terms = check(exchange, auction, book, terms)
    kind = OrderKind.SWEEP if auction.initiating is None else OrderKind.RESPONSE
    record(exchange, auction, exchange.accept(terms, kind, auction_id))


def record(exchange: Exchange, auction: Auction, order: Order) -> None:
    auction.entered[order.order_id] = order
    auction.responded[order.terms.member, limit_of(order.terms)] += order.leaves
    notices.record_arrival(exchange, auction, order, Arrival.RESPONSE)


def forget(auction: Auction, order: Order) -> None:
    """A response is about to be cancelled or replaced."""
    auction.responded[order.terms.member, limit_of(order.terms)] -= order.leaves


def check(
    exchange: Exchange, auction: Auction, book: Book, terms: NewOrder, old: NewOrder | None = None
) -> NewOrder:
    """Returns the terms as they are accepted. `old` are those that they replace."""
    if book is not auction.book:
        raise Reject(
            Code.RESPONSE_WRONG_INSTRUMENT,
            f"auction {auction.auction_id} is in {auction.book.name}; respond in that",
        )
    if terms.price_cents is None:
        raise Reject(Code.INVALID_PRICE, "a response to an auction needs a limit price")
    if auction.initiating is None:
        checks.check_streams(exchange, terms.member, book, "sweep")
        return replace(terms, capacity=Capacity.MARKET_MAKER)
    if terms.member == auction.order.terms.member:
        raise Reject(
            Code.RESPONSE_FROM_INITIATOR,
            "a member may not respond to its own auction; improve the stop or NWT instead",
        )
    if instrument_of(terms)[1] == auction.direction:
        raise Reject(
            Code.RESPONSE_WRONG_SIDE,
            f"this is on the PIXL order's own side; {terms.side.opposite} instead",
        )
    # A change that only helps the PIXL order is not tested against a market that has since moved.
    gain = -1 if old is None or terms.quantity > old.quantity else limit_of(terms) - limit_of(old)
    if gain:
        _check_price(exchange, auction, terms, is_improved=gain > 0)
    _check_size(auction, terms, old)
    return terms


def _check_price(exchange: Exchange, auction: Auction, terms: NewOrder, is_improved: bool) -> None:
    words, limit, book = WORDING[terms.side], limit_of(terms), auction.book
    if -limit > auction.stop:
        raise Reject(
            Code.RESPONSE_WORSE_THAN_STOP,
            f"respond at the stop of {words.price(-auction.stop)} or {words.dearer}, "
            f"not at {words.price(limit)}",
        )
    market, name = stop_price.protected_market(
        exchange, book, auction.order.terms, -auction.direction
    )
    if is_improved and limit < market.low:
        return
    if not market.holds(limit):
        side = words.far_side if limit > market.high else words.own_side
        raise Reject(
            Code.RESPONSE_OUTSIDE_MARKET,
            f"{words.price(limit)} is outside {name.format(side)}; "
            f"respond at {words.bound(market, limit)}",
        )
    stop_price.check_legs_add_up(exchange, book, terms, limit, Code.RESPONSE_OUTSIDE_MARKET)


def _check_size(auction: Auction, terms: NewOrder, old: NewOrder | None) -> None:
    limit, size = limit_of(terms), auction.order.terms.quantity
    already = auction.responded[terms.member, limit]
    if old is not None and limit_of(old) == limit:
        already -= old.quantity
    if already + terms.quantity > size:
        text = f"the PIXL order is for {size:,}"
        if already:
            text += f" and {terms.member} has responded with {already:,} at this price"
        room = size - already
        advice = f"send {room:,} or fewer" if room else "respond at another price"
        raise Reject(Code.RESPONSE_TOO_LARGE, f"{text}; {advice}")
