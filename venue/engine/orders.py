"""New orders, cancels and replaces.

House: a replace keeps its place only if it just lowers the size. An order is found by its session
and its latest ClOrdID, so nobody can reach another's.
"""

from dataclasses import fields, replace
from operator import attrgetter

from venue.engine import checks, cola, notices, pixl, responses, simple_book
from venue.engine.book import Book
from venue.engine.costs import SIGN
from venue.engine.floor import Cbook, Floor
from venue.engine.quotes import is_in, remove_quotes
from venue.engine.reject import Reject
from venue.engine.strategy import instrument_of
from venue.model.codes import Code
from venue.model.commands import Cancel, Disconnect, MassCancel, Replace
from venue.model.events import Arrival, ChangeRejected, Rejected
from venue.model.orders import NewOrder, Order, OrderKind, TimeInForce
from venue.model.state import Finished

_ORDER = OrderKind.ORDER
_GUARANTEED = OrderKind.PIXL, OrderKind.INITIATING
_RESPONSES = OrderKind.RESPONSE, OrderKind.SWEEP
_ALL_BUT_SIZE = attrgetter(
    *(field.name for field in fields(NewOrder) if field.name not in ("clordid", "quantity"))
)


def enter_order(floor: Floor, terms: NewOrder) -> None:
    try:
        book = checks.check_order(floor, terms)
        if terms.auction_id is not None:
            responses.enter_response(floor, book, terms, terms.auction_id)
            return
        _check_limit(floor, book, terms)
    except Reject as reject:
        floor.events.append(Rejected(floor.next_exec_id(), terms, reject.code, reject.text))
        return
    _route(floor, book, floor.accept(terms, _ORDER))


def _check_limit(floor: Floor, book: Book, terms: NewOrder) -> None:
    if terms.price_cents is None:
        if terms.iso:
            raise Reject(Code.INVALID_PRICE, "an ISO needs a limit price")
    elif not terms.legs:
        checks.check_increment(floor, book, terms.price_cents)


def _route(floor: Floor, book: Book, order: Order) -> None:
    if type(book) is Cbook:
        cola.route(floor, book, order)
        return
    if book.name in floor.auction_in:
        notices.record_arrival(floor, floor.auction_in[book.name], order, Arrival.UNRELATED)
    simple_book.enter(floor, book, order)


def change_order(floor: Floor, request: Cancel | Replace) -> None:
    sender = request if isinstance(request, Cancel) else request.terms
    found = floor.find(sender.session, request.orig_clordid)
    if isinstance(found, Order) and found.terms.member != sender.member:
        found = None
    try:
        order = _check_live(found, request.orig_clordid)
        if isinstance(request, Cancel):
            _cancel(floor, order, request)
        else:
            _replace(floor, order, request)
    except Reject as reject:
        order_id, status = (None, None) if found is None else (found.order_id, found.status)
        floor.events.append(ChangeRejected(request, order_id, status, reject.code, reject.text))


def _check_live(found: Order | Finished | None, clordid: str) -> Order:
    if found is None:
        raise Reject(
            Code.UNKNOWN_ORDER,
            f"this session has no order {clordid}; give the order's latest ClOrdID",
        )
    if isinstance(found, Finished):
        raise Reject(Code.TOO_LATE, f"order {clordid} is already {found.status}")
    return found


def _cancel(floor: Floor, order: Order, request: Cancel) -> None:
    checks.check_clordid(floor, request.session, request.clordid)
    if order.kind in _GUARANTEED:
        raise Reject(Code.ORDER_IN_AUCTION, "a PIXL's orders cannot be cancelled once it has begun")
    _leave_auction(floor, order)
    floor.cancel_on_request(order, request.clordid)


def _leave_auction(floor: Floor, order: Order) -> None:
    if auction := floor.auction_of(order):
        if order.kind in _RESPONSES:
            responses.forget(auction, order)
        elif order is auction.order:
            # Settling ends a COLA whose order has gone.
            floor.moved[auction.book.name] = None


def _replace(floor: Floor, order: Order, request: Replace) -> None:
    old, auction = order.terms, floor.auction_of(order)
    kept = {name: getattr(old, name) for name in (*request.unstated, "auction_id", "pair_id")}
    terms = replace(request.terms, **kept)
    if auction is not None and order is auction.order:
        advice = "cancel it" if auction.initiating is None else "improve the initiating order"
        raise Reject(Code.ORDER_IN_AUCTION, f"this order is being auctioned; {advice} instead")
    if _as_written(terms) != _as_written(old):
        raise Reject(Code.REPLACE_MISMATCH, "keep the instrument as the order wrote it")
    if auction is not None and order is auction.initiating:
        pixl.improve(floor, auction, request, terms)
        return
    if terms.side is not old.side:
        raise Reject(Code.REPLACE_MISMATCH, f"this is an order to {old.side}; keep its side")
    book = checks.check_order(floor, terms)
    if terms.quantity <= (done := old.quantity - order.leaves):
        raise Reject(
            Code.INVALID_QUANTITY, f"{done:,} have traded; send more than that, or cancel the order"
        )
    if auction is not None and order.kind in _RESPONSES:
        terms = responses.check(floor, auction, book, terms, old)
        responses.forget(auction, order)
        floor.amend(order, terms, _keeps_place(old, terms))
        responses.record(floor, auction, order)
        return
    _check_limit(floor, book, terms)
    keeps_place = _keeps_place(old, terms)
    floor.amend(order, terms, keeps_place)
    if not keeps_place:
        _route(floor, book, order)
    elif running := floor.auction_in.get(book.name):
        arrival = Arrival.JOINED if running is auction else Arrival.UNRELATED
        notices.record_arrival(floor, running, order, arrival)


def _as_written(terms: NewOrder) -> tuple[str, int]:
    """An order's instrument, and which way round its prices are."""
    name, direction = instrument_of(terms)
    return name, direction * SIGN[terms.side]


def _keeps_place(old: NewOrder, new: NewOrder) -> bool:
    same_legs = {leg[:4] for leg in old.legs} == {leg[:4] for leg in new.legs}
    same = same_legs and _ALL_BUT_SIZE(old) == _ALL_BUT_SIZE(replace(new, legs=old.legs))
    return same and new.quantity <= old.quantity


def cancel_all(floor: Floor, orders: list[Order], code: Code, text: str) -> None:
    """Cancels all but a PIXL's orders, whose guarantee stands."""
    for order in orders:
        if order.kind not in _GUARANTEED:
            _leave_auction(floor, order)
            floor.cancel(order, code, text)


def mass_cancel(floor: Floor, command: MassCancel) -> None:
    def matches(terms: NewOrder) -> bool:
        return (
            command.session in (None, terms.session)
            and command.side in (None, terms.side)
            and (command.symbol is None or is_in(terms, command.symbol))
        )

    text = "an operator cancelled it" if command.by_operator else "the member sent a mass cancel"
    orders = [order for order in floor.live_orders(command.member) if matches(order.terms)]
    cancel_all(floor, orders, Code.MASS_CANCEL, text)
    if command.by_operator:
        remove_quotes(floor, Code.MASS_CANCEL, text, matches, command.member)


def disconnect(floor: Floor, command: Disconnect) -> None:
    text = f"session {command.session} disconnected"
    remove_quotes(floor, Code.DISCONNECTED, text, lambda terms: terms.session == command.session)
    if command.cancel_orders and (blotter := floor.blotters.get(command.session)):
        day = (o for o in blotter.live.values() if o.terms.time_in_force is not TimeInForce.GTC)
        cancel_all(floor, sorted(day, key=lambda order: order.order_id), Code.DISCONNECTED, text)
