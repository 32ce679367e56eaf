"""News from outside: away markets, stocks and halts.

A halt ends a PIXL at its stop (Rule 1080(n)(ii)(B), SR-Phlx-2010-108), and a halt of the stock
halts its class (Rule 1047(e)). House: a halt removes quotes and ends a COLA with no trade.
"""

from venue.engine import checks
from venue.engine.floor import EMPTY, Floor
from venue.engine.quotes import is_in, remove_quotes
from venue.engine.reject import Reject
from venue.engine.settle import end_auction
from venue.model.codes import Code
from venue.model.commands import AwayMarket, SetHalt, SetNosRefusal, StockUpdate
from venue.model.events import AwayChanged, EndReason, HaltChanged, StockChanged
from venue.model.instruments import underlying_of
from venue.model.prices import E4_PER_CENT, PRICE_CENTS_MAX, Bbo, format_cents, format_e4
from venue.model.state import StockState


def set_away_market(floor: Floor, command: AwayMarket) -> None:
    symbol = command.symbol
    if symbol not in floor.listed:
        checks.check_series(floor, symbol)
    market = _without_zeros(command.bbo_cents)
    for price_cents in filter(None, market):
        checks.check_price(price_cents)
    if market != floor.away.get(symbol, EMPTY):
        store_away_market(floor, symbol, market)
        floor.moved[symbol] = None


def store_away_market(floor: Floor, symbol: str, market: Bbo) -> None:
    floor.away[symbol] = market
    if market == EMPTY:
        del floor.away[symbol]
    floor.events.append(AwayChanged(symbol, market))


def _without_zeros(market: Bbo) -> Bbo:
    """Feeds show an empty side as a price of zero."""
    return Bbo(market.bid or None, market.offer or None)


def update_stock(floor: Floor, update: StockUpdate) -> None:
    checks.check_stock(floor, update.symbol)
    nbbo_e4 = None if update.nbbo_e4 is None else _without_zeros(update.nbbo_e4)
    for price_e4 in (*(nbbo_e4 or ()), *update.trades_e4, update.previous_close_e4):
        if price_e4 is not None and not 0 < price_e4 <= PRICE_CENTS_MAX * E4_PER_CENT:
            raise Reject(
                Code.INVALID_PRICE,
                f"send a price above 0 and up to {format_cents(PRICE_CENTS_MAX)}, "
                f"not {format_e4(price_e4)}",
            )
    stock = floor.stock(update.symbol)
    if nbbo_e4 is not None and nbbo_e4 != stock.nbbo_e4:
        stock = stock._replace(nbbo_e4=nbbo_e4)
        floor.moved[stock.symbol] = None
    if update.previous_close_e4 is not None:
        # A close given overnight is the next day's, and the last trade must not displace it.
        last_e4 = stock.last_e4 if floor.day.is_open else None
        stock = stock._replace(previous_close_e4=update.previous_close_e4, last_e4=last_e4)
    for price_e4 in update.trades_e4 if floor.day.is_open else ():
        stock = floor.nos.after_trade(stock, price_e4, floor.day)
    store_stock(floor, stock)


def set_nos_refusal(floor: Floor, command: SetNosRefusal) -> None:
    checks.check_stock(floor, command.symbol)
    stock = floor.stock(command.symbol)
    if stock.nos_refusing != command.refusing:
        store_stock(floor, stock._replace(nos_refusing=command.refusing))
        floor.moved[stock.symbol] = None


def store_stock(floor: Floor, stock: StockState) -> None:
    if stock != floor.stock(stock.symbol):
        floor.stocks[stock.symbol] = stock
        floor.events.append(StockChanged(stock))


def set_halt(floor: Floor, command: SetHalt) -> None:
    symbol = command.symbol
    checks.check_listed(floor, symbol)
    if command.halted == (symbol in floor.halted):
        return
    floor.halted ^= {symbol}
    floor.events.append(HaltChanged(symbol, command.halted))
    if not command.halted:
        resumed = (name for name, book in floor.books.items() if symbol in (name, book.underlying))
        legs = (name for name in floor.holding if symbol in (name, underlying_of(name)))
        floor.moved.update(dict.fromkeys(sorted({*resumed, *legs})))
        return
    # Auctions end first, so that a strategy's legs are priced in the markets as they stood.
    for auction in list(floor.auctions.values()):
        if floor.halt_on(auction.book):
            end_auction(floor, auction, EndReason.HALT)
    remove_quotes(floor, Code.HALTED, f"{symbol} is halted", lambda terms: is_in(terms, symbol))
