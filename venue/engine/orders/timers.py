"""What the clock brings, in the order of its times: expiries, routes, and the ends of auctions."""

from heapq import heappop

from venue.engine.complex_orders import cola
from venue.engine.core.agenda import Step
from venue.engine.core.auction import Auction
from venue.engine.core.exchange import EXPIRY, Exchange
from venue.engine.opening import rotation
from venue.engine.order_types import dated
from venue.engine.orders.entry import cancel_all, change_order
from venue.engine.pixl import ending as pixl_ending
from venue.engine.routing import journeys
from venue.model.codes import Code
from venue.model.commands import Cancel, EndAuction, Replace
from venue.model.events import EndReason
from venue.model.orders import Order, Routing


def next_ns(exchange: Exchange) -> int | None:
    if exchange.agenda.tasks and not exchange.is_interrupted:
        return exchange.now_ns
    auction = exchange.next_to_end()
    alarm_ns = _next_alarm_ns(exchange) if exchange.alarms else None
    if auction is None:
        return alarm_ns
    return auction.ends_ns if alarm_ns is None else min(auction.ends_ns, alarm_ns)


def _next_alarm_ns(exchange: Exchange) -> int | None:
    """An alarm is not taken back when its order changes, so stale ones are dropped here."""
    while exchange.alarms:
        at_ns, turn, _, order = exchange.alarms[0]
        if turn[0] == EXPIRY:
            due_ns = order.terms.expire_ns
        else:
            due_ns = journeys.due_ns(journey) if (journey := exchange.journeys.get(order)) else None
        if order.leaves and due_ns == at_ns:
            return at_ns
        heappop(exchange.alarms)
    return None


def run(exchange: Exchange, _: object) -> None:
    exchange.agenda.add(Step.CLOCK)
    rotation.go_on(exchange)


def do_next_due(exchange: Exchange, _: None) -> None:
    at_ns, auction = _next_alarm_ns(exchange), exchange.next_to_end()
    if auction is not None and (at_ns is None or auction.ends_ns < at_ns):
        if auction.ends_ns > exchange.now_ns:
            return
        end_auction(exchange, auction, EndReason.TIMER)
    elif at_ns is None or at_ns > exchange.now_ns:
        return
    elif not _expire(exchange, at_ns):
        order = heappop(exchange.alarms)[-1]
        (_bring_back if order.routed else journeys.end_exposure)(exchange, order)
    exchange.agenda.add(Step.CLOCK)


def _expire(exchange: Exchange, at_ns: int) -> bool:
    """Orders that expire together go together, so that none trades because another has gone."""
    orders = []
    while _next_alarm_ns(exchange) == at_ns and exchange.alarms[0][1][0] == EXPIRY:
        orders.append(order := heappop(exchange.alarms)[-1])
        cancel_all(exchange, [order], Code.EXPIRED, dated.why_expired(order.terms))
    return bool(orders)


def end_auction(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    if auction.initiating is None:
        cola.end(exchange, auction, reason)
    else:
        pixl_ending.end(exchange, auction, reason)


def end_now(exchange: Exchange, command: EndAuction) -> None:
    wanted = command.auction_id
    if auction := (exchange.next_to_end() if wanted is None else exchange.auctions.get(wanted)):
        end_auction(exchange, auction, EndReason.TIMER)


def end_if_over(exchange: Exchange, auction: Auction) -> None:
    """An auction ends early if its stop has been crossed, or its order cancelled."""
    if auction.initiating is not None:
        pixl_ending.end_if_crossed(exchange, auction)
    elif not auction.order.leaves:
        cola.end(exchange, auction, EndReason.CANCELLED)


def _bring_back(exchange: Exchange, order: Order) -> None:
    """Answers what waited for the contracts: the member's cancel, the venue's, or a replace."""
    journey = journeys.take_returns(exchange, order)
    if journey.cancel is not None:
        _answer(exchange, order, journey.cancel, journey.cancel.clordid)
    if journey.ending is not None:
        exchange.cancel(order, Code(journey.ending[0]), journey.ending[1])
    priority = order.priority
    if journey.replace is not None:
        _answer(exchange, order, journey.replace, journey.replace.terms.clordid)
    if order.leaves and order.priority == priority:
        # An exchange that did not stand by its quote is not asked again until the feed speaks.
        all_filled = all(route.filled == route.quantity for route in journey.routes)
        searches = all_filled and order.terms.routing is Routing.SRCH
        exchange.send_back(exchange.book(order.terms.symbol), order, searches)


def _answer(exchange: Exchange, order: Order, request: Cancel | Replace, clordid: str) -> None:
    exchange.blotters[order.terms.session].spent.pop(clordid, None)
    change_order(exchange, request)
