"""Which resting all-or-none orders are worth another try, in a series or a strategy."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT
from venue.model.orders import Order


def is_reached(book: Book, direction: int, cheapest: int) -> bool:
    """Whether one side has changed, since it was last asked, where that matters to any of them.

    No order on that side with a limit under `cheapest` can trade.
    """
    own = book.side(direction)
    shown, whole = own.changed_at, own.all_or_none.changed_at
    own.changed_at = own.all_or_none.changed_at = -NO_LIMIT
    return shown >= -book.side(-direction).all_or_none.best or whole >= cheapest


def fillable(
    book: Book, direction: int, cheapest: int, legs: Iterable[tuple[int, int]] = ()
) -> Iterator[Order]:
    """By rank, those that the other side may add up to. `legs` are more of it, by cost and size.

    Its own all-or-none orders are counted first. What cannot fill so cannot fill in any order.
    """
    own, far = book.side(direction).all_or_none, book.side(-direction)
    loose = sorted([*legs, *((-it.limit, it.full_size) for it in far.best_first(-own.best))])
    loose_sums = [0, *accumulate(size for _, size in loose)]
    blocks = [(-it.limit, o.leaves) for it in far.all_or_none.best_first(-own.best) for o in it]
    sums = [0, *accumulate(size for _, size in blocks)]
    smallest_from = [*accumulate((size for _, size in reversed(blocks)), min)][::-1]
    for level in own.best_first(cheapest):
        divisible = loose_sums[bisect_right(loose, level.limit, key=lambda each: each[0])]
        reached = bisect_right(blocks, level.limit, key=lambda each: each[0])
        for order in list(level.no_larger_than(divisible + sums[reached])):
            place = min(reached, bisect_right(sums, order.leaves) - 1)
            left = order.leaves - sums[place]
            while left > divisible and place < reached and left >= smallest_from[place]:
                if (size := blocks[place][1]) <= left:
                    left -= size
                place += 1
            if left <= divisible:
                yield order
