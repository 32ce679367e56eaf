"""Entering a PIXL order, and improving it. Rule 1080(n)(i) and (ii)(A), SR-Phlx-2010-108, 2013-46.

A PIXL is rejected in the last two seconds of the day, while its series or strategy has an auction,
and if its initiating order is for a market maker other than the sender. Neither order can be
changed, except that the stop or NWT may be improved. House: a better stop must not pass the
market on the PIXL order's own side, and does not restart the clock.
"""

from dataclasses import replace

from venue.engine.core import checks, notices
from venue.engine.core.auction import MATCH_ALL, SINGLE_STOP, Auction
from venue.engine.core.book import Book
from venue.engine.core.costs import SIGN, WORDING, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.priority import trades_only_whole
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.engine.order_types import terms as order_terms
from venue.engine.pixl import cross, stop_price
from venue.engine.protections import admission
from venue.model.codes import Code
from venue.model.commands import NewPixl, Replace
from venue.model.events import AuctionImproved, Rejected
from venue.model.orders import Capacity, NewOrder, OrderKind


def enter_pixl(exchange: Exchange, pixl: NewPixl) -> None:
    agency, initiating = pixl.agency, pixl.initiating
    is_cross = pixl.qcc or agency.capacity is initiating.capacity is Capacity.CUSTOMER
    try:
        book = _check_pair(exchange, pixl)
        if is_cross:
            nwt, stop = SINGLE_STOP, cross.check(exchange, book, agency, initiating, pixl.qcc)
        else:
            nwt = stop_price.read_nwt(agency, pixl.nwt_cents, pixl.nwt_at_market)
            stop = -limit_of(initiating)
            if initiating.price_cents is None:
                stop = stop_price.automatic_stop(exchange, book, agency, nwt)
            stop_price.check_stop(exchange, book, agency, stop)
            stop_price.check_nwt(agency, stop, nwt)
            if trades_only_whole(initiating):
                text = "an initiating order may fill in part, so it cannot be all-or-none or FOK"
                raise Reject(Code.CONFLICTING_TERMS, text)
    except Reject as reject:
        for terms in (agency, initiating):
            exchange.events.append(
                Rejected(exchange.next_exec_id(), terms, reject.code, reject.text)
            )
        return
    if initiating.price_cents != (stop_cents := SIGN[initiating.side] * -stop):
        initiating = replace(initiating, price_cents=stop_cents)
    auction_id = None if is_cross else notices.next_auction_id(exchange)
    order = exchange.accept(agency, OrderKind.QCC if pixl.qcc else OrderKind.PIXL, auction_id)
    kind = OrderKind.QCC if pixl.qcc else OrderKind.INITIATING
    contra = exchange.accept(initiating, kind, auction_id)
    if is_cross:
        cross.execute(exchange, book, order, contra, stop)
    else:
        notices.start(exchange, book, order, contra, nwt)


def _check_pair(exchange: Exchange, pixl: NewPixl) -> Book:
    agency, initiating = pixl.agency, pixl.initiating
    book = checks.check_order(exchange, agency)
    name, direction = instrument_of(agency)
    if instrument_of(initiating) != (name, -direction) or initiating.quantity != agency.quantity:
        raise Reject(
            Code.PAIR_MISMATCH,
            f"the initiating order must take the other side of all {agency.quantity:,}, "
            "in the same instrument",
        )
    if (initiating.session, initiating.clordid) == (agency.session, agency.clordid):
        raise Reject(Code.DUPLICATE_CLORDID, "give the initiating order a ClOrdID of its own")
    if not pixl.qcc and _is_solicited(exchange, book, agency.member, initiating):
        raise Reject(
            Code.SOLICITED_MARKET_MAKER,
            f"the initiating order cannot be for another market maker in {book.underlying}; "
            "it may respond to the auction instead",
        )
    checks.check_order(exchange, initiating)
    admission.check_pair(exchange, book, agency, initiating)
    if pixl.qcc:
        cross.check_qcc(pixl)
    elif exchange.in_last_seconds():
        raise Reject(Code.TOO_NEAR_CLOSE, "send a PIXL more than two seconds before the close")
    if running := exchange.auction_on(book):
        raise Reject(
            Code.AUCTION_IN_PROGRESS,
            f"auction {running.auction_id} is running in this "
            f"{'strategy' if agency.legs else 'series'}; send the order again when it ends",
        )
    return book


def _is_solicited(exchange: Exchange, book: Book, sender: str, initiating: NewOrder) -> bool:
    if initiating.capacity is Capacity.CUSTOMER:
        return False
    owners = {initiating.member, initiating.account} - {sender}
    if any(checks.makes_markets(exchange, owner, book) for owner in owners):
        return True
    as_market_maker = initiating.capacity is Capacity.MARKET_MAKER
    return as_market_maker and not checks.makes_markets(exchange, sender, book)


def improve(exchange: Exchange, auction: Auction, request: Replace, terms: NewOrder) -> None:
    """Replaces the initiating order. Of its new `terms`, only the ClOrdID and the stop count."""
    assert auction.initiating is not None
    old, agency = auction.initiating.terms, auction.order.terms
    if terms.quantity != old.quantity:
        raise Reject(
            Code.ORDER_IN_AUCTION,
            f"only the stop or NWT can be changed; keep the quantity at {old.quantity:,}",
        )
    order_terms.check(terms, is_paired=True)
    stop, nwt = auction.stop, auction.nwt
    if terms.price_cents is not None:
        checks.check_price(terms.price_cents, is_net=bool(old.legs))
        stop = -SIGN[old.side] * terms.price_cents
    if request.nwt_at_market or request.nwt_cents is not None:
        nwt = stop_price.read_nwt(agency, request.nwt_cents, request.nwt_at_market)
    _check_better(auction, stop, nwt)
    stop_changed = stop != auction.stop
    if stop_changed:
        stop_price.check_stop(exchange, auction.book, agency, stop, is_improved=True)
    stop_price.check_nwt(agency, stop, nwt)
    auction.nwt = nwt
    improved = replace(old, clordid=terms.clordid, price_cents=SIGN[old.side] * -stop)
    exchange.amend(auction.initiating, improved, keeps_place=True)
    exchange.events.append(
        AuctionImproved(
            auction.auction_id,
            auction.order,
            auction.price_cents(stop),
            *auction.nwt_terms(),
            stop_changed,
            auction.ends_ns,
        )
    )


def _check_better(auction: Auction, stop: int, nwt: int) -> None:
    words = WORDING[auction.order.terms.side]
    if stop > auction.stop:
        text = f"the stop can only go {words.cheaper} than {words.price(auction.stop)}"
    elif nwt > auction.nwt == MATCH_ALL:
        text = "the NWT is at the market and must stay there"
    elif nwt > auction.nwt:
        text = f"the NWT price can only go {words.cheaper} than {words.price(auction.nwt)}"
    elif (stop, nwt) == (auction.stop, auction.nwt):
        text = f"send a stop {words.cheaper} than {words.price(stop)}, or a better NWT"
    else:
        return
    raise Reject(Code.NOT_AN_IMPROVEMENT, text)
