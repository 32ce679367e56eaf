"""When a complex trade may go ahead of the legs' books. Rule 1080 Commentary .08(c)(iii).

It may if an option leg is better than its established bid or offer (SR-Phlx-2013-46). The CBOOK
needs that of every trade. House: an auction or a cross needs it only to pass a customer, and not
one who came during the auction, since that filing excuses legs that improve during the timer.

Each range here is of what the option legs add up to, in the strategy's own orientation.
"""

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, Span, in_e4
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.leg_prices import net_market
from venue.engine.core.priority import CUSTOMER
from venue.model.prices import Bbo


def inside_everyone(exchange: Exchange, cbook: Cbook) -> Span:
    first = int(cbook.has_stock)
    return net_market(cbook.legs[first:], exchange.leg_markets_e4(cbook)[first:]).inside()


def inside_customers(exchange: Exchange, cbook: Cbook, before: int = NO_LIMIT) -> Span:
    """Open on a side where no leg's best price has a customer with an earlier priority."""

    def has_customer(direction: int) -> bool:
        options = cbook.legs[cbook.has_stock :]
        sides = (exchange.book(leg.symbol).side(direction * SIGN[leg.side]) for leg in options)
        return any(side.levels[side.best].customers_before(before) for side in sides if side.limits)

    low, high = inside_everyone(exchange, cbook)
    return Span(low if has_customer(1) else -NO_LIMIT, high if has_customer(-1) else NO_LIMIT)


def markets_past_customers(exchange: Exchange, cbook: Cbook) -> list[Bbo]:
    """The legs' markets, each a penny inside any customer's order in it, as a QCC needs."""
    markets = exchange.leg_markets_e4(cbook)
    for position in range(cbook.has_stock, len(markets)):
        book = exchange.book(cbook.legs[position].symbol)
        markets[position] = in_e4(Span(_past_customers(book, 1), -_past_customers(book, -1)).bbo())
    return markets


def _past_customers(book: Book, sign: int) -> int:
    bid, offer = book.displayed(sign)
    levels = (level for level in book.side(sign).ranked(bid) if level.limit <= offer)
    return next((level.limit + 1 for level in levels if level.queues[CUSTOMER]), bid)
