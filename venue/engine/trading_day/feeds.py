"""News from outside: away markets and halts.

A halt ends a PIXL at its stop (Rule 1080(n)(ii)(B), SR-Phlx-2010-108), and a halt of the stock
halts its class (Rule 1047(e)). House: a halt removes quotes and ends a COLA with no trade.
"""

from venue.engine.complex_orders.cbook import cancel_unprotected
from venue.engine.core import checks
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.orders.settle import end_auction, stand_still
from venue.engine.simple_book.quotes import is_in, remove_quotes
from venue.engine.stock_legs.news import update_stock
from venue.model.codes import Code
from venue.model.commands import AwayMarket, SetHalt, StockUpdate
from venue.model.events import AwayChanged, EndReason, HaltChanged
from venue.model.prices import Bbo


def set_away_market(exchange: Exchange, command: AwayMarket) -> None:
    symbol = command.symbol
    if symbol not in exchange.listed:
        checks.check_series(exchange, symbol)
    market = command.bbo_cents.without_zeros()
    for price_cents in filter(None, market):
        checks.check_price(price_cents)
    if market != exchange.away.get(symbol, EMPTY):
        store_away_market(exchange, symbol, market)
        exchange.moved[symbol] = None


def store_away_market(exchange: Exchange, symbol: str, market: Bbo) -> None:
    exchange.away[symbol] = market
    if market == EMPTY:
        del exchange.away[symbol]
    exchange.events.append(AwayChanged(symbol, market))


def set_halt(exchange: Exchange, command: SetHalt) -> None:
    symbol = command.symbol
    checks.check_listed(exchange, symbol)
    if command.restricted is not None:
        update_stock(exchange, StockUpdate(symbol, restricted=command.restricted))
    if command.halted == (symbol in exchange.halted):
        return
    exchange.halted ^= {symbol}
    exchange.events.append(HaltChanged(symbol, command.halted))
    if not command.halted:
        return
    # Auctions end first, so that a strategy's legs are priced in the markets as they stood.
    for auction in list(exchange.auctions.values()):
        if exchange.halt_on(auction.book):
            end_auction(exchange, auction, EndReason.HALT)
    remove_quotes(exchange, Code.HALTED, f"{symbol} is halted", lambda terms: is_in(terms, symbol))
    for _, cbook in sorted(exchange.cbooks.items()):
        if exchange.halt_on(cbook):
            cancel_unprotected(exchange, cbook, Code.HALTED, f"{symbol} is halted")
    stand_still(exchange)
