"""What the world sees of a book.

An order that an away market holds back can trade at that market's price, and is shown one
increment worse, so that the venue's quote does not lock the other's.
"""

from collections import Counter
from itertools import islice

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT
from venue.engine.core.exchange import Exchange


def shown_levels(exchange: Exchange, book: Book, sign: int, levels: int) -> list[tuple[int, int]]:
    """The best limits of one side, with their sizes. A market order has no price to show."""
    side = book.side(sign)
    first = int(side.best == NO_LIMIT)
    if not side.held:
        return [(lvl.limit, lvl.size) for lvl in islice(side.best_first(), first, first + levels)]
    sizes = Counter({level.limit: level.size for level in islice(side.best_first(), levels + 1)})
    away = exchange.away_cost(book, sign)
    if away in sizes:
        held = sum(order.shown for order in side.levels[away] if order in side.held)
        sizes[away] -= held
        sizes[exchange.rounded_down(book, away - 1)] += held
    return sorted((each for each in sizes.items() if all(each)), reverse=True)[:levels]


def best_shown(exchange: Exchange, book: Book, sign: int) -> int:
    best = shown_levels(exchange, book, sign, 1)
    return best[0][0] if best else -NO_LIMIT
