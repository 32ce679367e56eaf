"""Stopping, saving and carrying on. House rules.

An interruption removes quotes and responses, ends a PIXL as a halt does, and sends a COLA's orders
to the CBOOK. It does the same to an engine that has been running as to one restored without its
quotes, so the two agree from then on.
"""

from dataclasses import replace

from venue.engine import trading_day
from venue.engine.auction import Auction
from venue.engine.costs import limit_of
from venue.engine.floor import EMPTY, Floor
from venue.engine.ledger import Blotter
from venue.engine.notices import markets_as_written
from venue.engine.orders import cancel_all
from venue.engine.quotes import live_quotes, remove_quotes
from venue.engine.settle import end_auction
from venue.engine.strategy import instrument_of
from venue.model.codes import Code
from venue.model.events import EndReason
from venue.model.instruments import underlying_of
from venue.model.orders import Order, OrderKind
from venue.model.state import EngineState, RunningAuction


def interrupt(floor: Floor) -> None:
    text = "the venue stopped or restarted"
    remove_quotes(floor, Code.INTERRUPTED, text)
    for auction in list(floor.auctions.values()):
        hidden = [order for order in auction.waiting() if order.kind is not OrderKind.ORDER]
        cancel_all(floor, hidden, Code.INTERRUPTED, text)
        if auction.initiating is not None:
            end_auction(floor, auction, EndReason.INTERRUPT)
    strangers = [o for o in floor.live_orders() if o.terms.member not in floor.market.members]
    cancel_all(floor, strangers, Code.DELISTED, "its member is no longer in the venue's settings")
    trading_day.remove_unlisted(floor, Code.DELISTED, "its series is no longer listed")
    for auction in list(floor.auctions.values()):
        end_auction(floor, auction, EndReason.INTERRUPT)
    trading_day.retry_everything(floor)


def save(floor: Floor) -> EngineState:
    """Quotes are saved too, since a day that rolls over with no close begins with them."""
    orders = sorted((*floor.live_orders(), *live_quotes(floor)), key=lambda order: order.priority)
    auctions = [
        RunningAuction(
            auction.auction_id,
            auction.kind,
            auction.order.order_id,
            None if auction.initiating is None else auction.initiating.order_id,
            markets_as_written(auction),
        )
        for auction in floor.auctions.values()
    ]
    clordids = {
        session: dict.fromkeys(blotter.live) | blotter.spent
        for session, blotter in floor.blotters.items()
        if blotter.live or blotter.spent
    }
    return EngineState(
        replace(floor.counters),
        floor.day,
        [replace(order) for order in orders],
        auctions,
        list(floor.stocks.values()),
        dict(floor.away),
        set(floor.halted),
        clordids,
    )


def restore(floor: Floor, state: EngineState) -> None:
    floor.set_day(state.day)
    trading_day.relist(floor)
    elsewhere = floor.market.elsewhere
    floor.halted = {symbol for symbol in state.halted if underlying_of(symbol) not in elsewhere}
    floor.away = {
        symbol: market
        for symbol, market in state.away_cents.items()
        if market != EMPTY and underlying_of(symbol) not in elsewhere
    }
    for stock in state.stocks:
        if stock.symbol not in elsewhere:
            close_e4 = stock.previous_close_e4 or floor.stock(stock.symbol).previous_close_e4
            floor.stocks[stock.symbol] = stock._replace(previous_close_e4=close_e4)
    for session, clordids in state.clordids.items():
        floor.blotters.setdefault(session, Blotter()).spent.update(clordids)
    orders = {order.order_id: replace(order) for order in state.orders}
    for running in sorted(state.auctions):
        floor.add_auction(_restore_auction(floor, running, orders))
    for order in sorted(orders.values(), key=lambda order: order.priority):
        _restore_order(floor, order)
    floor.changed.update(floor.moved)
    floor.moved = {}


def _restore_auction(floor: Floor, running: RunningAuction, orders: dict[int, Order]) -> Auction:
    order = orders[running.order_id]
    order.auction_id = running.auction_id
    book, direction = floor.book_of(order.terms), instrument_of(order.terms)[1]
    auction = Auction(running.auction_id, running.kind, book, order, direction, ends_ns=0)
    if running.initiating_order_id is not None:
        auction.initiating = orders[running.initiating_order_id]
    symbols = (leg.symbol for leg in order.terms.legs)
    markets = dict(zip(symbols, running.leg_markets_e4, strict=True))
    auction.leg_markets_e4 = tuple(markets[symbol] for symbol in sorted(markets))
    return auction


def _restore_order(floor: Floor, order: Order) -> None:
    terms = order.terms
    if order.kind is OrderKind.QUOTE:
        floor.quotes.setdefault(terms.member, {}).setdefault(terms.symbol, []).append(order)
    else:
        floor.track(order)
        floor.blotters[terms.session].spent.pop(terms.clordid, None)
    auction = floor.auction_of(order)
    if auction is None:
        floor.rest(order, floor.book_of(terms).side(instrument_of(terms)[1]), limit_of(terms))
    elif order not in (auction.order, auction.initiating):
        auction.entered[order.order_id] = order
