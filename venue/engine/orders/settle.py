"""What follows when a market moves: auctions end early, and resting orders are tried again.

Only the strategies that hold a leg that moved are looked at. Their trades move other legs in turn,
so this goes on until nothing moves. It ends, because every round needs a trade or a cancel. Stop
orders are elected only then, and each one's trades settle before the next one runs.
"""

from collections import deque

from venue.engine.complex_orders import cbook as cbooks
from venue.engine.complex_orders import cola, multiples
from venue.engine.core.auction import Auction
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.ledger import NO_TRADES
from venue.engine.order_types import stop_orders
from venue.engine.orders.entry import enter_elected
from venue.engine.pixl import ending as pixl_ending
from venue.engine.protections import quote_risk
from venue.engine.routing import journeys
from venue.engine.simple_book import matching
from venue.model.commands import Command, Replace, symbols_entered
from venue.model.events import EndReason
from venue.model.orders import Order


def settle(exchange: Exchange) -> None:
    settle_books(exchange)
    if exchange.touched:
        elect_stops(exchange)


def let_held_orders_go_first(exchange: Exchange, command: Command) -> None:
    """An outage can leave a held order short of its place, where a later order would pass it."""
    symbols = symbols_entered(command)
    if isinstance(command, Replace):
        # It need not repeat its order's series or legs.
        found = exchange.find(command.terms.session, command.orig_clordid)
        symbols += symbols_entered(found.terms) if isinstance(found, Order) else ()
    if behind := journeys.left_behind(exchange, symbols):
        exchange.moved.update(dict.fromkeys(behind))
        exchange.priority_before = exchange.counters.priority
        settle(exchange)


def elect_stops(exchange: Exchange) -> None:
    if not exchange.is_opening:
        reached = deque(stop_orders.take_reached(exchange))
        while reached:
            order, cause = reached.popleft()
            quote_risk.count(exchange)
            stop_orders.elect(exchange, order, cause)
            enter_elected(exchange, order)
            settle_books(exchange)
            reached += stop_orders.take_reached(exchange)
        settle_books(exchange)


def settle_books(exchange: Exchange) -> None:
    while moved := exchange.moved:
        if exchange.counts_fills:
            quote_risk.count(exchange)
        if exchange.to_follow:
            # A strategy that is tried again must not pass a held order in any of its legs.
            tried = [cbook for name in moved for cbook in exchange.holding.get(name, {}).values()]
            tried += (exchange.cbooks[name] for name in moved if name in exchange.cbooks)
            legs = (leg.symbol for cbook in tried for leg in cbook.legs)
            moved.update(dict.fromkeys(journeys.left_behind(exchange, legs)))
        exchange.moved = {}
        #: Whether a leg has moved, or only the CBOOK itself.
        strategies: dict[Cbook, bool] = {}
        for name in moved:
            if name in exchange.books:
                book = exchange.books[name]
                exchange.changed.add(name)
                if name in exchange.to_follow and exchange.is_trading(book):
                    journeys.follow(exchange, book)
                if name in exchange.auction_in:
                    _review(exchange, exchange.auction_in[name])
                has_hidden = book.bids.hidden.limits or book.offers.hidden.limits
                if has_hidden and exchange.is_trading(book):
                    matching.retry_all_or_none(exchange, book)
                if name in exchange.stops:
                    stops, bids, offers = exchange.stops[name], book.bids.limits, book.offers.limits
                    if (bids and bids[-1] >= stops.buy_at) or (
                        offers and -offers[-1] <= stops.sell_at
                    ):
                        exchange.touched.setdefault(name, NO_TRADES)
            elif name in exchange.cbooks:
                exchange.changed.add(name)
                strategies.setdefault(exchange.cbooks[name], False)
                for cbook in exchange.cbooks[name].multiples:
                    strategies[cbook] = True
            if name in exchange.holding:
                for cbook in exchange.holding[name].values():
                    strategies[cbook] = True
        if strategies:
            _settle_strategies(exchange, strategies)
    if exchange.bands:
        exchange.bands.clear()


def _settle_strategies(exchange: Exchange, strategies: dict[Cbook, bool]) -> None:
    if exchange.auction_in:
        auctions = filter(None, (exchange.auction_in.get(cbook.name) for cbook in strategies))
        for auction in sorted(auctions, key=lambda auction: auction.auction_id):
            _review(exchange, auction)
    ready, with_multiples = {}, []
    for cbook in strategies:
        priority = cbooks.first_to_retry(exchange, cbook)
        if priority is not None and cbooks.may_retry(exchange, cbook):
            ready[priority] = cbook
        if cbook.multiples:
            with_multiples.append(cbook)
    # Where strategies compete for a leg, the one with the earliest order goes first.
    for priority in sorted(ready):
        cbooks.retry(exchange, ready[priority], with_displayed=strategies[ready[priority]])
    if with_multiples:
        for cbook in sorted(with_multiples, key=lambda cbook: cbook.name):
            if cbooks.may_retry(exchange, cbook):
                multiples.uncross(exchange, cbook)
    for cbook in strategies:
        if not (cbook.bids.limits or cbook.offers.limits or cbook.name in exchange.moved):
            exchange.drop_if_idle(cbook)


def stand_still(exchange: Exchange) -> None:
    """Takes note of what has moved, and tries nothing again.

    The venue itself has taken the market down or brought it back, so what is left of the books is
    no market to trade at. Resting orders wait until a member or a feed changes something.
    """
    if exchange.is_interrupted or not exchange.is_opening:
        exchange.touched.clear()
    moved, exchange.moved = exchange.moved, {}
    for name in moved:
        if name in exchange.books or name in exchange.cbooks:
            exchange.changed.add(name)
        if name in exchange.cbooks:
            exchange.drop_if_idle(exchange.cbooks[name])
    exchange.spare_cbooks.clear()


def _review(exchange: Exchange, auction: Auction) -> None:
    if auction.initiating is not None:
        pixl_ending.end_if_crossed(exchange, auction)
    elif not auction.order.leaves:
        cola.end(exchange, auction, EndReason.CANCELLED)


def end_auction(exchange: Exchange, auction: Auction, reason: EndReason) -> None:
    if auction.initiating is None:
        cola.end(exchange, auction, reason)
    else:
        pixl_ending.end(exchange, auction, reason)


def end_due_auctions(exchange: Exchange, before_ns: int | None = None) -> None:
    last_ns = exchange.now_ns if before_ns is None else before_ns - 1
    while (auction := exchange.next_to_end()) and auction.ends_ns <= last_ns:
        end_auction(exchange, auction, EndReason.TIMER)
        settle(exchange)
