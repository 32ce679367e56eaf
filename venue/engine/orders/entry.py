"""New orders, cancels and replaces.

House: a replace keeps its place only if it just lowers the size. An order is found by its session
and its latest ClOrdID, so nobody can reach another's.
"""

from collections.abc import Iterator
from dataclasses import fields, replace
from operator import attrgetter

from venue.engine.complex_orders import multiples
from venue.engine.core import checks, notices
from venue.engine.core.agenda import Step
from venue.engine.core.book import Book
from venue.engine.core.costs import SIGN
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.engine.order_types import dated, stop_orders
from venue.engine.order_types.terms import is_at_once
from venue.engine.orders.placing import place
from venue.engine.pixl import entry as pixl_entry
from venue.engine.pixl import responses
from venue.engine.protections import admission
from venue.engine.simple_book import entitlements, quotes
from venue.engine.simple_book.quotes import is_in, remove_quotes
from venue.model.codes import Code
from venue.model.commands import BlockMember, Cancel, Disconnect, MassCancel, Quote, Replace
from venue.model.events import Arrival, ChangePending, ChangeRejected, Rejected
from venue.model.orders import NewOrder, Order, OrderKind, TimeInForce
from venue.model.state import NO_ORDER, Finished

_ORDER = OrderKind.ORDER
_GUARANTEED = OrderKind.PIXL, OrderKind.INITIATING
_RESPONSES = OrderKind.RESPONSE, OrderKind.SWEEP
#: The times in force that outlive a day and a connection.
LASTING = TimeInForce.GTC, TimeInForce.GTD
_ALL_BUT_SIZE = attrgetter(
    *(field.name for field in fields(NewOrder) if field.name not in ("clordid", "quantity"))
)


def enter_order(exchange: Exchange, terms: NewOrder) -> None:
    try:
        book = checks.check_order(exchange, terms)
        admission.check(exchange, book, terms)
        if terms.directed_to:
            entitlements.check(exchange, book, terms)
        if terms.auction_id is not None:
            responses.enter_response(exchange, book, terms, terms.auction_id)
            return
        if terms.legs or terms.price_cents is None:
            _check_limit(exchange, book, terms)
        else:
            checks.check_increment(exchange, book, terms.price_cents)
    except Reject as reject:
        exchange.events.append(Rejected(exchange.next_exec_id(), terms, reject.code, reject.text))
        return
    order = exchange.accept(terms, _ORDER)
    if terms.expire_ns is not None:
        dated.watch(exchange, order)
    place(exchange, book, order, True)


def enter_quote(exchange: Exchange, quote: Quote) -> None:
    for side in quotes.accept(exchange, quote):
        place(exchange, exchange.books[quote.symbol], side)


def enter_next_quote(exchange: Exchange, entries: Iterator[Quote]) -> None:
    if (quote := next(entries, None)) is not None:
        enter_quote(exchange, quote)
        exchange.agenda.add(Step.QUOTE, entries)


def _check_limit(exchange: Exchange, book: Book, terms: NewOrder) -> None:
    if terms.price_cents is None:
        if terms.iso:
            raise Reject(Code.INVALID_PRICE, "an ISO needs a limit price")
    elif not terms.legs:
        checks.check_increment(exchange, book, terms.price_cents)
        return
    if type(book) is Cbook and book.multiples and not is_at_once(terms):
        multiples.check_room(book)
        multiples.check_arrival(exchange, book, terms)


def change_order(exchange: Exchange, request: Cancel | Replace) -> None:
    sender = request if isinstance(request, Cancel) else request.terms
    found = exchange.find(sender.session, request.orig_clordid)
    if isinstance(found, Order) and found.terms.member != sender.member:
        found = None
    try:
        checks.check_clordid(exchange, sender.session, sender.clordid)
        if found is not None and request.order_id not in (None, found.order_id):
            raise Reject(
                Code.ORDER_MISMATCH,
                f"{request.orig_clordid} is order {found.order_id}, not {request.order_id}; "
                "send that OrderID, or none",
            )
        order = _check_live(found, request.orig_clordid)
        if order.routed:
            _check_nothing_pending(exchange, order)
        if isinstance(request, Cancel):
            _cancel(exchange, order, request)
        else:
            _replace(exchange, order, request)
    except Reject as reject:
        order_id, status = (None, None) if found is None else (found.order_id, found.status)
        exchange.events.append(ChangeRejected(request, order_id, status, reject.code, reject.text))


def _check_live(found: Order | Finished | None, clordid: str) -> Order:
    if found is None:
        raise Reject(
            Code.UNKNOWN_ORDER,
            f"this session has no order {clordid}; give the order's latest ClOrdID",
        )
    if isinstance(found, Finished):
        raise Reject(Code.TOO_LATE, f"order {clordid} is already {found.status}")
    return found


def _cancel(exchange: Exchange, order: Order, request: Cancel) -> None:
    if order.kind in _GUARANTEED:
        raise Reject(Code.ORDER_IN_AUCTION, "a PIXL's orders cannot be cancelled once it has begun")
    if order.routed:
        _pend(exchange, order, request, request.clordid)
        return
    _leave_auction(exchange, order)
    exchange.cancel_on_request(order, request.clordid)


def _check_nothing_pending(exchange: Exchange, order: Order) -> None:
    journey = exchange.journeys[order]
    if journey.cancel or journey.replace:
        kind = "cancel" if journey.cancel else "replace"
        text = f"a {kind} already waits for the {order.routed:,} that are away; wait for its answer"
        raise Reject(Code.CHANGE_PENDING, text)


def _pend(exchange: Exchange, order: Order, request: Cancel | Replace, clordid: str) -> None:
    """Keeps a request, and its ClOrdID, until the contracts that are away return.

    The rest of the order stands aside meanwhile, so that it does not trade on its old terms.
    """
    exchange.take_off(order)
    journey = exchange.journeys[order]
    exchange.blotters[order.terms.session].spent[clordid] = NO_ORDER
    exchange.events.append(ChangePending(*exchange.figures(order), request))
    if isinstance(request, Cancel):
        exchange.set_journey(order, journey._replace(cancel=request))
    else:
        exchange.set_journey(order, journey._replace(replace=request))


def _leave_auction(exchange: Exchange, order: Order) -> None:
    if auction := exchange.auction_of(order):
        if order.kind in _RESPONSES:
            responses.forget(auction, order)
        elif order is auction.order:
            # The work loop ends a COLA whose order has gone.
            exchange.moved[auction.book.name] = None


def _replace(exchange: Exchange, order: Order, request: Replace) -> None:
    old, auction = order.terms, exchange.auction_of(order)
    kept = {name: getattr(old, name) for name in (*request.unstated, "auction_id", "pair_id")}
    terms = replace(request.terms, **kept)
    if auction is not None and order is auction.order:
        advice = "cancel it" if auction.initiating is None else "improve the initiating order"
        raise Reject(Code.ORDER_IN_AUCTION, f"this order is being auctioned; {advice} instead")
    if _as_written(terms) != _as_written(old):
        raise Reject(Code.REPLACE_MISMATCH, "keep the instrument as the order wrote it")
    if auction is not None and order is auction.initiating:
        pixl_entry.improve(exchange, auction, request, terms)
        return
    if terms.side is not old.side:
        raise Reject(Code.REPLACE_MISMATCH, f"this is an order to {old.side}; keep its side")
    if auction is not None and order.kind in _RESPONSES and _keeps_place(old, terms):
        book = auction.book
    else:
        book = checks.check_order(exchange, terms)
    if order.elected and terms.trigger_cents not in (None, old.trigger_cents):
        raise Reject(Code.REPLACE_MISMATCH, "this stop order has been elected; keep its stop price")
    admission.check(exchange, book, terms, order)
    if terms.directed_to not in (None, old.directed_to):
        entitlements.check(exchange, book, terms)
    if terms.quantity <= (done := old.quantity - order.leaves):
        raise Reject(
            Code.INVALID_QUANTITY, f"{done:,} have traded; send more than that, or cancel the order"
        )
    if auction is not None and order.kind in _RESPONSES:
        terms = responses.check(exchange, auction, book, terms, old)
        responses.forget(auction, order)
        exchange.amend(order, terms, _keeps_place(old, terms))
        responses.record(exchange, auction, order)
        return
    _check_limit(exchange, book, terms)
    if order.routed:
        _pend(exchange, order, request, terms.clordid)
        return
    keeps_place = _keeps_place(old, terms)
    exchange.amend(order, terms, keeps_place)
    if not keeps_place:
        if auction is not None:
            del auction.entered[order.order_id]
        order.auction_id = None
        order.elected = order.elected and terms.trigger_cents is not None
        dated.watch(exchange, order)
        place(exchange, book, order, arrives=True)
    elif (running := exchange.auction_in.get(book.name)) and not stop_orders.is_unelected(order):
        has_joined = running is auction and running.initiating is None
        notices.record_arrival(
            exchange, running, order, Arrival.JOINED if has_joined else Arrival.UNRELATED
        )


def _as_written(terms: NewOrder) -> tuple[str, int]:
    """An order's instrument, and which way round its prices are."""
    name, direction = instrument_of(terms)
    return name, direction * SIGN[terms.side]


def _keeps_place(old: NewOrder, new: NewOrder) -> bool:
    same_legs = {leg[:4] for leg in old.legs} == {leg[:4] for leg in new.legs}
    same = same_legs and _ALL_BUT_SIZE(old) == _ALL_BUT_SIZE(replace(new, legs=old.legs))
    return same and new.quantity <= old.quantity


def cancel_all(exchange: Exchange, orders: list[Order], code: Code, text: str) -> None:
    """Cancels all but a PIXL's orders, whose guarantee stands."""
    for order in orders:
        if order.kind not in _GUARANTEED:
            _leave_auction(exchange, order)
            exchange.cancel(order, code, text)


def mass_cancel(exchange: Exchange, command: MassCancel) -> None:
    def matches(terms: NewOrder) -> bool:
        return (
            command.session in (None, terms.session)
            and command.side in (None, terms.side)
            and (command.symbol is None or is_in(terms, command.symbol))
        )

    text = "an operator cancelled it" if command.by_operator else "the member sent a mass cancel"
    orders = [order for order in exchange.live_orders(command.member) if matches(order.terms)]
    if command.order_id is not None:
        orders = [order for order in orders if order.order_id == command.order_id]
    cancel_all(exchange, orders, Code.MASS_CANCEL, text)
    if command.by_operator and command.order_id is None:
        remove_quotes(exchange, Code.MASS_CANCEL, text, matches, command.member)


def disconnect(exchange: Exchange, command: Disconnect) -> None:
    text = f"session {command.session} disconnected"
    remove_quotes(exchange, Code.DISCONNECTED, text, lambda terms: terms.session == command.session)
    if command.cancel_orders and (blotter := exchange.blotters.get(command.session)):
        day = (o for o in blotter.live.values() if o.terms.time_in_force not in LASTING)
        cancel_all(exchange, sorted(day, key=lambda order: order.order_id), Code.DISCONNECTED, text)


def block_member(exchange: Exchange, command: BlockMember) -> None:
    """The kill switch."""
    name = command.member
    if name not in exchange.market.members:
        raise Reject(Code.UNKNOWN_MEMBER, f"there is no member {name}")
    exchange.set_member_state(exchange.member_state(name)._replace(blocked=command.blocked))
    if command.blocked:
        text = f"an operator blocked {name}"
        cancel_all(exchange, exchange.live_orders(name), Code.MEMBER_BLOCKED, text)
        remove_quotes(exchange, Code.MEMBER_BLOCKED, text, member=name)
