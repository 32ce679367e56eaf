"""Stopping, saving and carrying on. House rules.

An interruption removes quotes and responses, ends a PIXL as a halt does, and sends a COLA's orders
to the CBOOK. Nothing else trades. It does the same to an engine that has been running as to one
restored without its quotes, so the two agree from then on.
"""

from dataclasses import replace
from itertools import chain
from operator import attrgetter

from venue.engine.complex_orders.cbook import cancel_unprotected
from venue.engine.core.auction import Auction
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.ledger import Blotter
from venue.engine.core.notices import markets_as_written
from venue.engine.core.strategy import instrument_of
from venue.engine.opening import rotation
from venue.engine.order_types import dated, stop_orders
from venue.engine.orders.entry import cancel_all
from venue.engine.orders.placing import stand_down
from venue.engine.orders.timers import end_auction
from venue.engine.protections import member_limits
from venue.engine.routing import journeys
from venue.engine.simple_book import away_prices
from venue.engine.simple_book.quotes import live_quotes, remove_quotes
from venue.engine.trading_day import open_close
from venue.engine.trading_day.new_settings import remove_strangers
from venue.model.codes import Code
from venue.model.events import EndReason
from venue.model.instruments import underlying_of
from venue.model.orders import Order, OrderKind, TimeInForce
from venue.model.state import NO_ORDER, EngineState, Journey, RunningAuction, all_in_full

_OPG = TimeInForce.OPG
_fields_of = attrgetter(*Order.__slots__)


def interrupt(exchange: Exchange, _: object) -> None:
    text = "the venue stopped or restarted"
    remove_quotes(exchange, Code.INTERRUPTED, text)
    for auction in list(exchange.auctions.values()):
        answers = [order for order in auction.waiting() if order.kind is not OrderKind.ORDER]
        cancel_all(exchange, answers, Code.INTERRUPTED, text)
        if auction.initiating is not None:
            end_auction(exchange, auction, EndReason.INTERRUPT)
    remove_strangers(exchange)
    for auction in list(exchange.auctions.values()):
        end_auction(exchange, auction, EndReason.INTERRUPT)
    cancel_unprotected(exchange, exchange.cbooks, Code.INTERRUPTED, text)
    exchange.quote_fills.clear()
    exchange.is_interrupted = True
    stand_down(exchange, exchange.books)
    rotation.forget_progress(exchange)
    rotation.queue(exchange, sorted(exchange.unopened))


def save(exchange: Exchange, with_clordids: bool = True) -> EngineState:
    """Quotes are saved too, so that the replay of a date that rolls can expire them."""
    orders = sorted(
        (*exchange.live_orders(), *live_quotes(exchange)), key=lambda order: order.priority
    )
    auctions = [
        RunningAuction(
            auction.auction_id,
            auction.kind,
            auction.order.order_id,
            None if auction.initiating is None else auction.initiating.order_id,
            markets_as_written(auction),
        )
        for auction in exchange.auctions.values()
    ]
    clordids = {
        session: dict.fromkeys(blotter.live) | all_in_full(blotter.spent)
        for session, blotter in exchange.blotters.items()
        if with_clordids and (blotter.live or blotter.spent)
    }
    return EngineState(
        replace(exchange.counters),
        exchange.day,
        [_copy(order) for order in orders],
        auctions,
        list(exchange.stocks.values()),
        dict(exchange.away),
        set(exchange.halted),
        clordids,
        exchange.is_interrupted,
        [state for _, state in sorted(exchange.member_states.items()) if any(state[1:])],
        dict(exchange.away_quotes),
        exchange.away_conditions,
        sorted(exchange.journeys.values(), key=lambda journey: journey.order_id),
        unopened=sorted(exchange.unopened),
    )


def restore(exchange: Exchange, state: EngineState) -> None:
    exchange.set_day(state.day)
    exchange.is_interrupted = state.is_interrupted
    exchange.unopened = set(state.unopened)
    open_close.relist(exchange)
    for symbol in sorted(exchange.unopened & exchange.listed.keys()):
        # Its orders may all have gone, and a name with no book is taken for a strategy's.
        exchange.book(symbol)
    elsewhere = exchange.market.elsewhere
    exchange.halted = {symbol for symbol in state.halted if underlying_of(symbol) not in elsewhere}
    exchange.away = {
        symbol: market
        for symbol, market in state.away_cents.items()
        if market != EMPTY and underlying_of(symbol) not in elsewhere
    }
    exchange.away_quotes = {
        symbol: quotes
        for symbol, quotes in state.away_quotes.items()
        if quotes and symbol in exchange.away
    }
    exchange.away_conditions = state.away_conditions
    exchange.member_states = {each.name: each for each in state.members}
    for stock in state.stocks:
        if stock.symbol not in elsewhere:
            close_e4 = stock.previous_close_e4 or exchange.stock(stock.symbol).previous_close_e4
            exchange.stocks[stock.symbol] = stock._replace(previous_close_e4=close_e4)
    for session, clordids in state.clordids_in_brief().items():
        exchange.blotters.setdefault(session, Blotter()).spent.update(clordids)
    orders = {order.order_id: _copy(order) for order in state.orders}
    for running in sorted(state.auctions):
        exchange.add_auction(_restore_auction(exchange, running, orders))
    for journey in state.journeys:
        if journey.order_id in orders:
            _restore_journey(exchange, orders[journey.order_id], journey)
    by_priority = sorted(orders.values(), key=attrgetter("priority"))
    placed = [order for order in by_priority if not _restore_order(exchange, order)]
    if state.day.is_open and not state.unopened:
        # The releases that stored no phases left only the books to show what had yet to open.
        books = chain(exchange.books.values(), exchange.cbooks.values())
        rotation.begin(exchange, books, every_one=False)
    rotation.queue(exchange, sorted(exchange.unopened))
    for order in placed:
        _restore_place(exchange, order)
    member_limits.count_open_orders(exchange)


def _copy(order: Order) -> Order:
    return Order(*_fields_of(order))


def _restore_auction(
    exchange: Exchange, running: RunningAuction, orders: dict[int, Order]
) -> Auction:
    order = orders[running.order_id]
    order.auction_id = running.auction_id
    book, direction = exchange.book_of(order.terms), instrument_of(order.terms)[1]
    auction = Auction(running.auction_id, running.kind, book, order, direction, ends_ns=0)
    if running.initiating_order_id is not None:
        auction.initiating = orders[running.initiating_order_id]
    symbols = (leg.symbol for leg in order.terms.legs)
    markets = dict(zip(symbols, running.leg_markets_e4, strict=True))
    auction.leg_markets_e4 = tuple(markets[symbol] for symbol in sorted(markets))
    return auction


def _restore_journey(exchange: Exchange, order: Order, journey: Journey) -> None:
    exchange.journeys[order] = journey
    order.routed = sum(route.quantity for route in journey.routes)
    exchange.set_alarm(order, journeys.due_ns(journey))
    spent = exchange.blotters.setdefault(order.terms.session, Blotter()).spent
    if journey.cancel is not None:
        spent[journey.cancel.clordid] = NO_ORDER
    if journey.replace is not None:
        spent[journey.replace.terms.clordid] = NO_ORDER


def _restore_place(exchange: Exchange, order: Order) -> None:
    """Rests an order whose price depends on the away market. Restoring can report nothing."""
    book, journey = exchange.book(order.terms.symbol), exchange.journeys.get(order)
    is_aside = journey and (journey.cancel or journey.replace or journey.ending)
    if order.leaves == order.routed or is_aside:
        return
    if exchange.is_waiting(book):
        exchange.rest_until_opening(book, order)
    else:
        away_prices.rest_quietly(exchange, book, order)


def _restore_order(exchange: Exchange, order: Order) -> bool:
    """Says whether the order is now in its place."""
    # An earlier release left a busted order's quantity as it was.
    order.restate_quantity()
    terms = order.terms
    if order.kind is OrderKind.QUOTE:
        exchange.quotes.setdefault(terms.member, {}).setdefault(terms.symbol, []).append(order)
    else:
        exchange.track(order)
        exchange.blotters[terms.session].spent.pop(terms.clordid, None)
    dated.watch(exchange, order)
    if auction := exchange.auction_of(order):
        if order not in (auction.order, auction.initiating):
            auction.entered[order.order_id] = order
    elif stop_orders.is_unelected(order):
        stop_orders.hold(exchange, order)
    elif journeys.is_placed_by_away(order) and not _is_for_opening(exchange, order):
        # It finds its price only once the others rest.
        return False
    else:
        exchange.rest_until_opening(exchange.book_of(terms), order)
    return True


def _is_for_opening(exchange: Exchange, order: Order) -> bool:
    is_unpriced = order.terms.price_cents is None and order not in exchange.journeys
    return is_unpriced or order.terms.time_in_force is _OPG
