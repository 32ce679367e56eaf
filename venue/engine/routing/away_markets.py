"""The away markets' prices and sizes, as the feed showed them and as routed orders leave them."""

from venue.engine.core.costs import SIGN
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.simple_book import away_prices
from venue.model.away import AwayQuote
from venue.model.events import AwayChanged
from venue.model.orders import Side
from venue.model.prices import Bbo


def store_away_market(
    exchange: Exchange, symbol: str, market: Bbo, quotes: tuple[AwayQuote, ...] = ()
) -> None:
    exchange.away[symbol], exchange.away_quotes[symbol] = market, quotes
    if market == EMPTY:
        del exchange.away[symbol]
    if not quotes:
        del exchange.away_quotes[symbol]
    exchange.events.append(AwayChanged(symbol, market, quotes))


def move(
    exchange: Exchange, symbol: str, market: Bbo, quotes: tuple[AwayQuote, ...], is_news: bool
) -> None:
    """Only news from the feed lets a resting SRCH order try again."""
    if market != exchange.away.get(symbol, EMPTY):
        exchange.moved[symbol] = None
    store_away_market(exchange, symbol, market, quotes)
    book = exchange.books.get(symbol)
    if book is not None and not exchange.is_waiting(book):
        away_prices.give_way(exchange, book)
    if symbol in exchange.held_back:
        exchange.to_follow[symbol] = is_news or exchange.to_follow.get(symbol, False)
        exchange.moved[symbol] = None


def quotes_on(exchange: Exchange, symbol: str, side: Side) -> list[AwayQuote]:
    """One side's quotes, best first. A price that came with no size stands for any size."""
    quotes = [each for each in exchange.away_quotes.get(symbol, ()) if each.side is side]
    best = exchange.away.get(symbol, EMPTY)[side is Side.SELL]
    if best is not None and all(each.price_cents != best for each in quotes):
        quotes.append(AwayQuote(side, best))
    return sorted(quotes, key=lambda quote: -SIGN[side] * quote.price_cents)


def replace_side(exchange: Exchange, symbol: str, side: Side, quotes: list[AwayQuote]) -> None:
    """What routed orders have left of one side, best first."""
    others = [each for each in exchange.away_quotes.get(symbol, ()) if each.side is not side]
    bid, offer = exchange.away.get(symbol, EMPTY)
    best = quotes[0].price_cents if quotes else None
    market = Bbo(best, offer) if side is Side.BUY else Bbo(bid, best)
    move(exchange, symbol, market, (*others, *quotes), is_news=False)
