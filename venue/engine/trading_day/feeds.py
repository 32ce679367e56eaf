"""News from outside: away markets and halts.

A halt ends a PIXL at its stop (Rule 1080(n)(ii)(B), SR-Phlx-2010-108), and a halt of the stock
halts its class (Rule 1047(e)). House: a halt removes quotes and ends a COLA with no trade.
"""

from venue.engine.core import checks
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.orders.settle import end_auction
from venue.engine.simple_book.quotes import is_in, remove_quotes
from venue.model.codes import Code
from venue.model.commands import AwayMarket, SetHalt
from venue.model.events import AwayChanged, EndReason, HaltChanged
from venue.model.instruments import underlying_of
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
    if command.halted == (symbol in exchange.halted):
        return
    exchange.halted ^= {symbol}
    exchange.events.append(HaltChanged(symbol, command.halted))
    if not command.halted:
        resumed = (
            name for name, book in exchange.books.items() if symbol in (name, book.underlying)
        )
        legs = (name for name in exchange.holding if symbol in (name, underlying_of(name)))
        exchange.moved.update(dict.fromkeys(sorted({*resumed, *legs})))
        return
    # Auctions end first, so that a strategy's legs are priced in the markets as they stood.
    for auction in list(exchange.auctions.values()):
        if exchange.halt_on(auction.book):
            end_auction(exchange, auction, EndReason.HALT)
    remove_quotes(exchange, Code.HALTED, f"{symbol} is halted", lambda terms: is_in(terms, symbol))
