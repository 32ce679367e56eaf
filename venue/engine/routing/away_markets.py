"""The away markets' prices and sizes, as the feed showed them and as routed orders leave them."""

from venue.engine.core.agenda import Step
from venue.engine.core.costs import NO_LIMIT, SIGN, span_of
from venue.engine.core.exchange import EMPTY, OPEN, WAITING, Exchange
from venue.engine.simple_book import away_prices
from venue.model.away import AwayQuote
from venue.model.events import AwayChanged
from venue.model.orders import Side
from venue.model.prices import Bbo


def store_away_market(
    exchange: Exchange, symbol: str, market: Bbo, quotes: tuple[AwayQuote, ...] = ()
) -> None:
    if market != exchange.away.get(symbol, EMPTY):
        exchange.moved[symbol] = None
        if book := exchange.books.get(symbol):
            book.bids.changed_at = book.offers.changed_at = NO_LIMIT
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
    before = exchange.away.get(symbol, EMPTY)
    store_away_market(exchange, symbol, market, quotes)
    book = exchange.books.get(symbol)
    if book is None or (phase := exchange.phase(book)) is WAITING:
        return
    if symbol in exchange.stood_down:
        exchange.moved[symbol] = None
    for sign, side in (1, book.bids), (-1, book.offers):
        was, cost = span_of(before, sign).high, span_of(market, sign).high
        if cost < was:
            away_prices.give_way(exchange, book, sign, cost)
        if side.held and phase is OPEN and (cost > was or (is_news and side.may_search)):
            exchange.agenda.add(Step.FOLLOW, (book, sign, is_news))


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
