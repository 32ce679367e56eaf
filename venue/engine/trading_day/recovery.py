"""Stopping, saving and carrying on. House rules.

An interruption removes quotes and responses, ends a PIXL as a halt does, and sends a COLA's orders
to the CBOOK. Nothing else trades. It does the same to an engine that has been running as to one
restored without its quotes, so the two agree from then on.
"""

from dataclasses import replace

from venue.engine.complex_orders.cbook import cancel_unprotected
from venue.engine.core.auction import Auction
from venue.engine.core.costs import limit_of
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.ledger import Blotter
from venue.engine.core.notices import markets_as_written
from venue.engine.core.strategy import instrument_of
from venue.engine.orders.entry import cancel_all
from venue.engine.orders.settle import end_auction
from venue.engine.simple_book.quotes import live_quotes, remove_quotes
from venue.engine.trading_day import open_close
from venue.model.codes import Code
from venue.model.events import EndReason
from venue.model.instruments import underlying_of
from venue.model.orders import Order, OrderKind
from venue.model.state import EngineState, RunningAuction


def interrupt(exchange: Exchange) -> None:
    text = "the venue stopped or restarted"
    remove_quotes(exchange, Code.INTERRUPTED, text)
    for auction in list(exchange.auctions.values()):
        hidden = [order for order in auction.waiting() if order.kind is not OrderKind.ORDER]
        cancel_all(exchange, hidden, Code.INTERRUPTED, text)
        if auction.initiating is not None:
            end_auction(exchange, auction, EndReason.INTERRUPT)
    strangers = [o for o in exchange.live_orders() if o.terms.member not in exchange.market.members]
    cancel_all(
        exchange, strangers, Code.DELISTED, "its member is no longer in the venue's settings"
    )
    open_close.remove_unlisted(exchange, Code.DELISTED, "its series is no longer listed")
    for auction in list(exchange.auctions.values()):
        end_auction(exchange, auction, EndReason.INTERRUPT)
    for _, cbook in sorted(exchange.cbooks.items()):
        cancel_unprotected(exchange, cbook, Code.INTERRUPTED, text)
    exchange.is_interrupted = True


def save(exchange: Exchange) -> EngineState:
    """Quotes are saved too, since a day that rolls over with no close begins with them."""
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
        session: dict.fromkeys(blotter.live) | blotter.spent
        for session, blotter in exchange.blotters.items()
        if blotter.live or blotter.spent
    }
    return EngineState(
        replace(exchange.counters),
        exchange.day,
        [replace(order) for order in orders],
        auctions,
        list(exchange.stocks.values()),
        dict(exchange.away),
        set(exchange.halted),
        clordids,
        exchange.is_interrupted,
    )


def restore(exchange: Exchange, state: EngineState) -> None:
    exchange.set_day(state.day)
    exchange.is_interrupted = state.is_interrupted
    open_close.relist(exchange)
    elsewhere = exchange.market.elsewhere
    exchange.halted = {symbol for symbol in state.halted if underlying_of(symbol) not in elsewhere}
    exchange.away = {
        symbol: market
        for symbol, market in state.away_cents.items()
        if market != EMPTY and underlying_of(symbol) not in elsewhere
    }
    for stock in state.stocks:
        if stock.symbol not in elsewhere:
            close_e4 = stock.previous_close_e4 or exchange.stock(stock.symbol).previous_close_e4
            exchange.stocks[stock.symbol] = stock._replace(previous_close_e4=close_e4)
    for session, clordids in state.clordids.items():
        exchange.blotters.setdefault(session, Blotter()).spent.update(clordids)
    orders = {order.order_id: replace(order) for order in state.orders}
    for running in sorted(state.auctions):
        exchange.add_auction(_restore_auction(exchange, running, orders))
    for order in sorted(orders.values(), key=lambda order: order.priority):
        _restore_order(exchange, order)
    exchange.changed.update(exchange.moved)
    exchange.moved = {}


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


def _restore_order(exchange: Exchange, order: Order) -> None:
    # An earlier release left a busted order's quantity as it was.
    order.restate_quantity()
    terms = order.terms
    if order.kind is OrderKind.QUOTE:
        exchange.quotes.setdefault(terms.member, {}).setdefault(terms.symbol, []).append(order)
    else:
        exchange.track(order)
        exchange.blotters[terms.session].spent.pop(terms.clordid, None)
    auction = exchange.auction_of(order)
    if auction is None:
        exchange.rest(order, exchange.book_of(terms).side(instrument_of(terms)[1]), limit_of(terms))
    elif order not in (auction.order, auction.initiating):
        auction.entered[order.order_id] = order
