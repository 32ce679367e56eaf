"""Market makers' quotes. House: a member has one quote a series, and its sides trade as orders."""

from collections.abc import Callable
from functools import partial

from venue.engine.core import checks
from venue.engine.core.book import Book
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.engine.protections import member_limits, quote_risk
from venue.model.codes import Code
from venue.model.commands import CancelQuotes, Quote
from venue.model.events import QuoteAccepted, QuoteRejected
from venue.model.instruments import underlying_of
from venue.model.orders import (
    CLORDID_LENGTH_MAX,
    QUANTITY_MAX,
    Capacity,
    NewOrder,
    Order,
    OrderKind,
    Side,
)
from venue.model.prices import format_cents

Filter = Callable[[NewOrder], bool]

_BUY, _SELL, _MARKET_MAKER, _QUOTE = Side.BUY, Side.SELL, Capacity.MARKET_MAKER, OrderKind.QUOTE


def accept(exchange: Exchange, quote: Quote) -> list[Order]:
    """Replaces the member's quote, and gives the new sides that have yet to be placed."""
    sides = _sides(quote)
    try:
        book = _check(exchange, quote, sides)
    except Reject as reject:
        exchange.events.append(QuoteRejected(quote, reject.code, reject.text))
        return []
    exchange.events.append(QuoteAccepted(quote))
    if quote.reenter:
        quote_risk.reenter(exchange, book, quote.member)
    quoted = exchange.quotes.setdefault(quote.member, {})
    old: dict[Side, Order] = {}
    for order in quoted.pop(quote.symbol, ()):
        if order.leaves:
            old[order.terms.side] = order
    new = []
    for terms in sides:
        new.append(_succeed(exchange, old.pop(terms.side, None), terms))
    for order in old.values():
        exchange.withdraw(order)
    if new:
        quoted[quote.symbol] = new
    # Both old sides are gone before either new one trades, so a quote never meets its forerunner.
    return [order for order in new if order not in exchange.resting]


def _sides(quote: Quote) -> list[NewOrder]:
    sender = quote.session, quote.member, quote.quote_id, quote.symbol
    sides = []
    if quote.bid_size:
        sides.append(NewOrder(*sender, _BUY, quote.bid_size, quote.bid_cents, _MARKET_MAKER))
    if quote.offer_size:
        sides.append(NewOrder(*sender, _SELL, quote.offer_size, quote.offer_cents, _MARKET_MAKER))
    for side in sides:
        side.pair_id = quote.entry_id
    return sides


def _check(exchange: Exchange, quote: Quote, sides: list[NewOrder]) -> Book:
    if not 0 < len(quote.quote_id) <= CLORDID_LENGTH_MAX:
        raise checks.bad_identifier("QuoteID", quote.quote_id)
    book = checks.check_series(exchange, quote.symbol)
    checks.check_streams(exchange, quote.member, book, "quote")
    if sides and exchange.member_states:
        member_limits.check_not_blocked(exchange, quote.member)
        quote_risk.check(exchange, book, quote)
    if sides:
        checks.check_trading(exchange, book)
    prices = []
    for terms in sides:
        if not 0 < terms.quantity <= QUANTITY_MAX:
            raise checks.bad_quantity(terms.quantity)
        if terms.price_cents is None:
            raise Reject(Code.INVALID_PRICE, "give a price for each side that has a size")
        checks.check_price(terms.price_cents)
        checks.check_increment(exchange, book, terms.price_cents)
        prices.append(terms.price_cents)
    if len(prices) == 2 and prices[0] >= prices[1]:
        bid, offer = map(format_cents, prices)
        raise Reject(Code.CROSSED_QUOTE, f"the bid of {bid} must be below the offer of {offer}")
    return book


def _succeed(exchange: Exchange, old: Order | None, terms: NewOrder) -> Order:
    """The new side. It takes the old one's place on the book if only its size is lower."""
    exchange.counters.order_id += 1
    new = Order(exchange.counters.order_id, terms, _QUOTE, 0, terms.quantity)
    if old is not None and old.terms.price_cents == terms.price_cents and new.leaves <= old.leaves:
        new.priority = old.priority
        level = exchange.resting[new] = exchange.resting.pop(old)
        level.substitute(old, new)
        if new.leaves < old.leaves:
            exchange.moved[terms.symbol] = None
    else:
        new.priority = exchange.next_priority()
    if old is not None:
        exchange.withdraw(old)
    return new


def _anywhere(terms: NewOrder) -> bool:
    return True


def live_quotes(
    exchange: Exchange, where: Filter = _anywhere, member: str | None = None
) -> list[Order]:
    """The live sides of a member's quotes, or of everyone's, oldest first."""
    quoted = exchange.quotes.values() if member is None else [exchange.quotes.get(member, {})]
    sides = (order for each in quoted for pair in each.values() for order in pair if order.leaves)
    return sorted((side for side in sides if where(side.terms)), key=lambda side: side.order_id)


def remove_quotes(
    exchange: Exchange, code: Code, text: str, where: Filter = _anywhere, member: str | None = None
) -> None:
    for order in live_quotes(exchange, where, member):
        exchange.cancel(order, code, text)


def is_in(terms: NewOrder, symbol: str) -> bool:
    """Whether an order is in this series, or in this underlying's class."""
    return symbol in (terms.symbol, underlying_of(terms.symbol))


def cancel_quotes(exchange: Exchange, command: CancelQuotes) -> None:
    text = "the member cancelled its quotes"
    if not command.symbols:
        remove_quotes(exchange, Code.MASS_CANCEL, text, member=command.member)
    quoted = exchange.quotes.get(command.member, {})
    for symbol in dict.fromkeys(command.symbols):
        if symbol in exchange.market.classes:
            sides = live_quotes(exchange, partial(is_in, symbol=symbol), command.member)
        else:
            sides = quoted.get(symbol, [])
        for order in sides:
            exchange.cancel(order, Code.MASS_CANCEL, text)
