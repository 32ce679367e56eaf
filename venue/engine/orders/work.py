"""The work loop: take the first task, run it, count risk, and queue what its changes can reach.

It ends, because a task queues more only by a trade, a cancel or an order's coming to rest.
"""

from collections.abc import Callable
from typing import Any

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.complex_orders import cola, multiples
from venue.engine.core import all_or_none
from venue.engine.core.agenda import Step
from venue.engine.core.book import Book
from venue.engine.core.exchange import Cbook, Exchange, Holders
from venue.engine.opening import rotation
from venue.engine.order_types import stop_orders
from venue.engine.orders import entry, placing, timers
from venue.engine.protections import member_limits, quote_risk
from venue.engine.routing import journeys
from venue.engine.simple_book import matching

_RETURN, _AT_REST, _OPENING = Step.RETURN, Step.FIND_STOPS, Step.OPEN_SERIES


def work(exchange: Exchange, counted: int = 0) -> None:
    """`counted` of the command's events have had their risk counted."""
    tasks = exchange.agenda.tasks
    while True:
        if exchange.counts_fills and (new := exchange.events[counted:]):
            member_limits.count(exchange, new)
            quote_risk.count(exchange, new)
            counted = len(exchange.events)
        if exchange.moved and not (tasks and tasks[0][0] <= _RETURN):
            _wake(exchange)
        if not tasks or ((step := tasks[0][0]) >= _OPENING and not exchange.openings_left):
            break
        if step >= _AT_REST:
            exchange.bands.clear()
        if step >= _OPENING:
            exchange.openings_left, exchange.is_still = exchange.openings_left - 1, False
        _TASKS[step](exchange, exchange.agenda.take())
    if exchange.bands or exchange.just_pulled:
        exchange.bands.clear()
        exchange.just_pulled.clear()


def _wake(exchange: Exchange) -> None:
    moved, exchange.moved = exchange.moved, {}
    #: Whether a leg has moved, or only the CBOOK itself.
    strategies: dict[Cbook, bool] = {}
    for name in moved:
        if (book := exchange.books.get(name)) is not None:
            exchange.changed.add(name)
            if not exchange.is_still:
                _wake_series(exchange, book)
        elif (cbook := exchange.cbooks.get(name)) is not None:
            exchange.changed.add(name)
            strategies.setdefault(cbook, False)
            for other in cbook.multiples:
                strategies[other] = True
        if name in exchange.holding:
            for cbook in _reached(exchange.holding[name], book):
                strategies[cbook] = True
    for cbook in strategies:
        _wake_strategy(exchange, cbook, strategies[cbook])


def _wake_series(exchange: Exchange, book: Book) -> None:
    name = book.name
    if name in exchange.stood_down and exchange.is_trading(book):
        journeys.catch_up(exchange, book)
    if name in exchange.auction_in:
        auction = exchange.auction_in[name]
        exchange.agenda.add(Step.END_AUCTION, auction, auction.auction_id)
    if book.bids.all_or_none.limits or book.offers.all_or_none.limits:
        exchange.agenda.add(Step.FIND_ALL_OR_NONE, book)
    if name in exchange.stops and stop_orders.is_quoted_through(exchange.stops[name], book):
        exchange.agenda.add(Step.FIND_STOPS, name)


def _reached(holders: Holders, leg: Book | None) -> list[Cbook]:
    """A stock has no book, and its price brings no order nearer to another."""
    if leg is not None:
        (was_bid, was_offer), bid, offer = holders.best, leg.bids.best, leg.offers.best
        holders.best = bid, offer
        if bid > was_bid or offer > was_offer:
            return [*holders.cbooks.values()]
    return [*holders.eager.values()]


def _wake_strategy(exchange: Exchange, cbook: Cbook, has_leg_moved: bool) -> None:
    agenda, auction = exchange.agenda, exchange.auction_in.get(cbook.name)
    key = cbooks.first_to_retry(exchange, cbook)
    is_crossed = bool(cbook.multiples) and multiples.is_crossed(cbook)
    is_eager = key is not None or auction is not None or is_crossed
    if is_eager != cbook.is_eager:
        exchange.set_eager(cbook, is_eager)
    if not is_eager:
        exchange.drop_if_idle(cbook)
    elif not exchange.is_still:
        if auction is not None:
            agenda.add(Step.END_AUCTION, auction, auction.auction_id)
        if key is not None and (has_leg_moved or _has_reached_all_or_none(exchange, cbook)):
            agenda.add(Step.RETRY_STRATEGY, (cbook, has_leg_moved, key), key)
        if is_crossed:
            first = min(cbook, *cbook.multiples, key=lambda each: each.multiple)
            agenda.add(Step.UNCROSS_MULTIPLES, first, first.name)


def _has_reached_all_or_none(exchange: Exchange, cbook: Cbook) -> bool:
    if not (cbook.bids.all_or_none.limits or cbook.offers.all_or_none.limits):
        return False
    cheapest = ((side, cbooks.cheapest(exchange, cbook, side)) for side in (1, -1))
    return bool(sum(all_or_none.is_reached(cbook, *each) for each in cheapest))


def _retry_strategy(exchange: Exchange, subject: tuple[Cbook, bool, int]) -> None:
    cbook, _, key = subject
    if exchange.stood_down and journeys.let_go_first(exchange, cbook.symbols):
        exchange.agenda.add(Step.RETRY_STRATEGY, subject, key)
    else:
        cbooks.retry(exchange, subject)


def _uncross(exchange: Exchange, cbook: Cbook) -> None:
    if cbook.name in exchange.cbooks and cbooks.may_retry(exchange, cbook):
        multiples.uncross(exchange, cbook)


_TASKS: dict[Step, Callable[[Exchange, Any], None]] = {
    Step.QUOTE: entry.enter_next_quote,
    Step.COLA_REMAINDERS: cola.trade_remainders,
    Step.SHARE: cbooks.take_share,
    Step.FOLLOW: journeys.follow,
    Step.RETURN: placing.place_next,
    Step.END_AUCTION: timers.end_if_over,
    Step.RETRY_ALL_OR_NONE: matching.retry_all_or_none,
    Step.FIND_ALL_OR_NONE: matching.find_all_or_none,
    Step.RETRY_STRATEGY: _retry_strategy,
    Step.CLEAR_COLA: cbooks.cancel_unless_it_may_rest,
    Step.UNCROSS_MULTIPLES: _uncross,
    Step.CLEAR_OPENING: rotation.clear,
    Step.FIND_STOPS: stop_orders.find_reached,
    Step.ELECT: placing.elect,
    Step.CLOCK: timers.do_next_due,
    Step.OPEN_SERIES: rotation.open_one_series,
    Step.OPEN_STRATEGIES: rotation.open_strategies,
    Step.FIND_STOPS_AFTER_OPENING: stop_orders.find_reached,
}
