"""The specialist's entitlement, and a directed order's. Rule 1014(g); the figures are settings.

After customers, a market maker whose quote is at the NBBO may get more of an incoming order than
its pro-rata share. The one that the order is directed to gets 40%. Failing that, the specialist
gets all of a small order, and of any other 60%, 40% or 30% against one, two or more other makers.
House: the share rounds down. No auction or opening has them (SR-Phlx-2010-108, note 20).
"""

from collections.abc import Sequence
from typing import NamedTuple

from venue.engine.core.book import Book
from venue.engine.core.checks import makes_markets
from venue.engine.core.costs import SIGN
from venue.engine.core.exchange import Exchange
from venue.engine.core.priority import Share, share_out
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.events import FillRule
from venue.model.orders import NewOrder, Order


class Entitlement(NamedTuple):
    quote: Order
    rule: FillRule
    #: Its share against one other market maker, two, and so on.
    percents: tuple[int, ...]
    #: The rule, once `divide` has found that it gives more than pro rata does.
    given: dict[Order, FillRule]

    def divide(self, group: Sequence[Share], quantity: int) -> list[Share]:
        """Shares what is left among one tier's interest at one price."""
        usual, others = share_out(group, quantity), [it for it in group if it[0] is not self.quote]
        if len(others) == len(group):
            return usual
        self.given.clear()
        makers = {order.terms.member for order, _ in others} - {self.quote.terms.member}
        # Against only its own orders, it gets what it would against one other maker.
        percent = self.percents[: len(makers) or 1][-1]
        due = min(self.quote.shown, quantity * percent // 100)
        if due <= dict(usual).get(self.quote, 0):
            return usual
        self.given[self.quote] = self.rule
        return [(self.quote, due), *share_out(others, quantity - due)]


def check(exchange: Exchange, book: Book, terms: NewOrder) -> None:
    if not makes_markets(exchange, terms.directed_to, book):
        members = exchange.market.members.values()
        makers = ", ".join(sorted(it.name for it in members if book.underlying in it.market_maker))
        advice = f"direct it to one of {makers}" if makers else "send it undirected"
        text = f"{terms.directed_to} does not make markets in {book.underlying}; {advice}"
        raise Reject(Code.NOT_MARKET_MAKER, text)


def to(exchange: Exchange, book: Book, terms: NewOrder) -> Entitlement | None:
    """Who has one to an incoming order, in the market as the order finds it."""
    figures = exchange.market.classes[book.underlying].entitlements
    if quote := _quote_at_nbbo(exchange, book, terms, terms.directed_to):
        return Entitlement(quote, FillRule.DIRECTED, (figures.directed_percent,), {})
    if not (quote := _quote_at_nbbo(exchange, book, terms, figures.specialist)):
        return None
    if terms.quantity <= figures.small_order_qty:
        return Entitlement(quote, FillRule.SMALL_ORDER, (100,), {})
    return Entitlement(quote, FillRule.SPECIALIST, figures.specialist_percents, {})


def _quote_at_nbbo(
    exchange: Exchange, book: Book, terms: NewOrder, member: str | None
) -> Order | None:
    sign = SIGN[terms.side]
    far = book.side(-sign)
    if member is None or -far.best > exchange.away_cost(book, sign):
        return None
    best = far.levels.get(far.best)
    sides = exchange.quotes.get(member, {}).get(book.name, ())
    return next((side for side in sides if best and exchange.resting.get(side) is best), None)
