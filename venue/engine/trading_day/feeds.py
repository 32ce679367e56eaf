"""News from outside: away markets and halts.

A halt ends a PIXL at its stop (Rule 1080(n)(ii)(B), SR-Phlx-2010-108), and a halt of the stock
halts its class (Rule 1047(e)). House: a halt removes quotes and ends a COLA with no trade. Where
series open with an auction, a halt is a pre-open, and ends with one.
"""

from itertools import chain

from venue.engine.complex_orders.cbook import cancel_unprotected
from venue.engine.core import checks
from venue.engine.core.book import Book
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.opening import rotation
from venue.engine.orders.entry import enter_quote
from venue.engine.orders.placing import stand_down
from venue.engine.orders.timers import end_auction
from venue.engine.pixl import ending as pixl_ending
from venue.engine.routing import away_markets
from venue.engine.simple_book.quotes import is_in, remove_quotes
from venue.engine.stock_legs.news import update_stock
from venue.model.away import AwayQuote
from venue.model.codes import Code
from venue.model.commands import AwayMarket, MarketQuote, SetAwayConditions, SetHalt, StockUpdate
from venue.model.events import AwayConditionsChanged, EndReason, HaltChanged, QuoteAccepted
from venue.model.house import HOUSE
from venue.model.orders import Side
from venue.model.prices import Bbo

_BUY, _SELL = Side.BUY, Side.SELL


def set_away_market(exchange: Exchange, command: AwayMarket) -> None:
    symbol = command.symbol
    if symbol not in exchange.listed:
        checks.check_series(exchange, symbol)
    market = command.bbo_cents.without_zeros()
    quotes = tuple(each for each in command.quotes if each.price_cents and each.size != 0)
    for price_cents in (*filter(None, market), *(each.price_cents for each in quotes)):
        checks.check_price(price_cents)
    _move_away(exchange, symbol, market, quotes)


def quote_market(exchange: Exchange, quote: MarketQuote) -> None:
    """House: the quote meets resting orders between the old away market and the new one.

    The old would stop it from trading with them, and the new would have them cancelled.
    """
    symbol, bid, offer = quote.symbol, quote.bid_cents, quote.offer_cents
    old, answer_at = exchange.away.pop(symbol, None), len(exchange.events)
    enter_quote(exchange, quote)
    if old is not None:
        exchange.away[symbol] = old
    if type(exchange.events[answer_at]) is QuoteAccepted:
        bids = (AwayQuote(_BUY, bid, quote.bid_size, HOUSE),) if bid else ()
        offers = (AwayQuote(_SELL, offer, quote.offer_size, HOUSE),) if offer else ()
        _move_away(exchange, symbol, Bbo(bid, offer), bids + offers)


def _move_away(exchange: Exchange, symbol: str, market: Bbo, quotes: tuple[AwayQuote, ...]) -> None:
    if market != exchange.away.get(symbol, EMPTY) or quotes != exchange.away_quotes.get(symbol, ()):
        away_markets.move(exchange, symbol, market, quotes, is_news=True)
        if symbol in exchange.unopened:
            # It may have been waiting for this market to uncross.
            rotation.queue(exchange, [symbol])
            rotation.go_on(exchange)


def set_away_conditions(exchange: Exchange, command: SetAwayConditions) -> None:
    if exchange.away_conditions != command.conditions:
        exchange.away_conditions = command.conditions
        exchange.events.append(AwayConditionsChanged(command.conditions))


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
        _resume(exchange, symbol)
        return
    # Auctions end first, so that a strategy's legs are priced in the markets as they stood.
    void_from_ns = command.void_from_ns(exchange.now_ns, exchange.market)
    for auction in list(exchange.auctions.values()):
        if not exchange.halt_on(auction.book):
            continue
        if auction.initiating and void_from_ns and auction.began_ns >= void_from_ns:
            pixl_ending.void(exchange, auction)
        else:
            end_auction(exchange, auction, EndReason.HALT)
    remove_quotes(exchange, Code.HALTED, f"{symbol} is halted", lambda terms: is_in(terms, symbol))
    names = [book.name for book in _books_in(exchange, symbol)]
    cancel_unprotected(exchange, names, Code.HALTED, f"{symbol} is halted")
    stand_down(exchange, names)
    if exchange.market.opening == "auction":
        exchange.changed.update(names)


def _books_in(exchange: Exchange, symbol: str) -> list[Book]:
    if symbol in exchange.listed:
        return [exchange.book(symbol), *exchange.strategies_with(symbol)]
    every = chain(exchange.books.values(), exchange.cbooks.values())
    return [book for book in every if book.underlying == symbol]


def _resume(exchange: Exchange, symbol: str) -> None:
    if exchange.now_ns >= exchange.trading_ends_ns:
        return
    books = _books_in(exchange, symbol)
    rotation.begin(exchange, books, every_one=exchange.market.opening == "auction")
    # The away markets may have moved on during the halt.
    stand_down(exchange, (book.name for book in books))
    rotation.go_on(exchange)
