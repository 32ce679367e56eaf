"""Entering a PIXL order, and improving it. Rule 1080(n)(i) and (ii)(A), SR-Phlx-2010-108, 2013-46.

A PIXL is rejected in the last two seconds of the day, while its series or strategy has an auction,
and if its initiating order is for a market maker other than the sender. Neither order can be
changed, except that the stop or NWT may be improved. House: a better stop must pass the entry rules
again, and does not restart the clock.
"""

from dataclasses import replace

from venue.engine import checks, cross, notices, stops
from venue.engine.auction import MATCH_ALL, SINGLE_STOP, Auction
from venue.engine.book import Book
from venue.engine.costs import SIGN, WORDING, limit_of
from venue.engine.floor import Floor
from venue.engine.reject import Reject
from venue.engine.strategy import instrument_of
from venue.model.codes import Code
from venue.model.commands import NewPixl, Replace
from venue.model.events import AuctionImproved, Rejected
from venue.model.orders import Capacity, NewOrder, OrderKind


def enter_pixl(floor: Floor, pixl: NewPixl) -> None:
    agency, initiating = pixl.agency, pixl.initiating
    is_cross = agency.capacity is initiating.capacity is Capacity.CUSTOMER
    try:
        book = _check_pair(floor, agency, initiating)
        if is_cross:
            nwt, stop = SINGLE_STOP, cross.check(floor, book, agency, initiating)
        else:
            nwt = stops.read_nwt(agency, pixl.nwt_cents, pixl.nwt_at_market)
            stop = -limit_of(initiating)
            if initiating.price_cents is None:
                stop = stops.automatic_stop(floor, book, agency, nwt)
            stops.check_stop(floor, book, agency, stop)
            stops.check_nwt(agency, stop, nwt)
    except Reject as reject:
        for terms in (agency, initiating):
            floor.events.append(Rejected(floor.next_exec_id(), terms, reject.code, reject.text))
        return
    initiating = replace(initiating, price_cents=SIGN[initiating.side] * -stop)
    auction_id = None if is_cross else notices.next_auction_id(floor)
    order = floor.accept(agency, OrderKind.PIXL, auction_id)
    contra = floor.accept(initiating, OrderKind.INITIATING, auction_id)
    if is_cross:
        cross.execute(floor, book, order, contra, stop)
    else:
        notices.start(floor, book, order, contra, nwt)


def _check_pair(floor: Floor, agency: NewOrder, initiating: NewOrder) -> Book:
    book = checks.check_order(floor, agency)
    name, direction = instrument_of(agency)
    if instrument_of(initiating) != (name, -direction) or initiating.quantity != agency.quantity:
        raise Reject(
            Code.PAIR_MISMATCH,
            f"the initiating order must take the other side of all {agency.quantity:,}, "
            "in the same instrument",
        )
    if (initiating.session, initiating.clordid) == (agency.session, agency.clordid):
        raise Reject(Code.DUPLICATE_CLORDID, "give the initiating order a ClOrdID of its own")
    if _is_solicited(floor, book, agency.member, initiating):
        raise Reject(
            Code.SOLICITED_MARKET_MAKER,
            f"the initiating order cannot be for another market maker in {book.underlying}; "
            "it may respond to the auction instead",
        )
    checks.check_order(floor, initiating)
    if floor.in_last_seconds():
        raise Reject(Code.TOO_NEAR_CLOSE, "send a PIXL more than two seconds before the close")
    if running := floor.auction_in.get(book.name):
        raise Reject(
            Code.AUCTION_IN_PROGRESS,
            f"auction {running.auction_id} is running in this "
            f"{'strategy' if agency.legs else 'series'}; send the order again when it ends",
        )
    return book


def _is_solicited(floor: Floor, book: Book, sender: str, initiating: NewOrder) -> bool:
    if initiating.capacity is Capacity.CUSTOMER:
        return False
    owners = {initiating.member, initiating.account} - {sender}
    if any(checks.makes_markets(floor, owner, book) for owner in owners):
        return True
    as_market_maker = initiating.capacity is Capacity.MARKET_MAKER
    return as_market_maker and not checks.makes_markets(floor, sender, book)


def improve(floor: Floor, auction: Auction, request: Replace, terms: NewOrder) -> None:
    """Replaces the initiating order. Of its new `terms`, only the ClOrdID and the stop count."""
    assert auction.initiating is not None
    old, agency = auction.initiating.terms, auction.order.terms
    checks.check_clordid(floor, terms.session, terms.clordid)
    if terms.quantity != old.quantity:
        raise Reject(
            Code.ORDER_IN_AUCTION,
            f"only the stop or NWT can be changed; keep the quantity at {old.quantity:,}",
        )
    stop, nwt = auction.stop, auction.nwt
    if terms.price_cents is not None:
        checks.check_price(terms.price_cents, is_net=bool(old.legs))
        stop = -SIGN[old.side] * terms.price_cents
    if request.nwt_at_market or request.nwt_cents is not None:
        nwt = stops.read_nwt(agency, request.nwt_cents, request.nwt_at_market)
    _check_better(auction, stop, nwt)
    stop_changed = stop != auction.stop
    if stop_changed:
        stops.check_stop(floor, auction.book, agency, stop)
    stops.check_nwt(agency, stop, nwt)
    auction.nwt = nwt
    improved = replace(old, clordid=terms.clordid, price_cents=SIGN[old.side] * -stop)
    floor.amend(auction.initiating, improved, keeps_place=True)
    floor.events.append(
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
