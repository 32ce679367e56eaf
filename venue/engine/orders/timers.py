"""What the clock brings, in the order of its times: expiries, routes, and the ends of auctions."""

from heapq import heappop

from venue.engine.core.exchange import Exchange
from venue.engine.opening import rotation
from venue.engine.order_types import dated
from venue.engine.orders.entry import cancel_all, change_order
from venue.engine.orders.settle import end_due_auctions, settle, settle_books
from venue.engine.routing import journeys
from venue.model.codes import Code
from venue.model.commands import Cancel, Replace
from venue.model.orders import Order, Routing


def next_ns(exchange: Exchange) -> int | None:
    if exchange.unopened and exchange.is_opening and not exchange.is_interrupted:
        return exchange.now_ns
    auction = exchange.next_to_end()
    alarm_ns = _next_alarm_ns(exchange) if exchange.alarms else None
    if auction is None:
        return alarm_ns
    return auction.ends_ns if alarm_ns is None else min(auction.ends_ns, alarm_ns)


def _next_alarm_ns(exchange: Exchange) -> int | None:
    """An alarm is not taken back when its order changes, so stale ones are dropped here."""
    while exchange.alarms:
        at_ns, _, _, order = exchange.alarms[0]
        if order.leaves and (order.terms.expire_ns == at_ns or _is_due(exchange, order, at_ns)):
            return at_ns
        heappop(exchange.alarms)
    return None


def _is_due(exchange: Exchange, order: Order, at_ns: int) -> bool:
    journey = exchange.journeys.get(order)
    return journey is not None and journeys.due_ns(journey) == at_ns


def run(exchange: Exchange) -> None:
    while (at_ns := _next_alarm_ns(exchange)) is not None and at_ns <= exchange.now_ns:
        auction = exchange.next_to_end()
        if auction is not None and auction.ends_ns < at_ns:
            end_due_auctions(exchange, before_ns=at_ns)
            continue
        order = heappop(exchange.alarms)[-1]
        if order.terms.expire_ns == at_ns:
            cancel_all(exchange, [order], Code.EXPIRED, dated.why_expired(order.terms))
        if _is_due(exchange, order, at_ns):
            (_bring_back if order.routed else journeys.end_exposure)(exchange, order)
        # Orders that expire together must not trade because the first of them has gone.
        if not exchange.is_interrupted and _next_alarm_ns(exchange) != at_ns:
            settle(exchange)
    end_due_auctions(exchange)
    go_on_opening(exchange)


def _bring_back(exchange: Exchange, order: Order) -> None:
    """Settles what waited for the contracts: the member's cancel, the venue's, or a replace."""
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
        journeys.come_home(exchange, order, all_filled and order.terms.routing is Routing.SRCH)


def _answer(exchange: Exchange, order: Order, request: Cancel | Replace, clordid: str) -> None:
    exchange.blotters[order.terms.session].spent.pop(clordid, None)
    change_order(exchange, request)


def go_on_opening(exchange: Exchange) -> None:
    if not exchange.is_opening or exchange.is_interrupted:
        return
    if exchange.now_ns >= exchange.trading_ends_ns:
        rotation.abandon(exchange)
        return
    rotation.open_some_series(exchange)
    if not exchange.series_to_open:
        settle_books(exchange)
        opened = rotation.open_strategies(exchange)
        settle_books(exchange)
        for cbook in opened:
            rotation.clear_strategy(exchange, cbook)
