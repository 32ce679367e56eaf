"""Resting orders by price and tier, for a series or a strategy.

House: a resting all-or-none order is not displayed, ranks last at its price, and trades only whole.
The hidden parts of reserve orders trade after all that is shown at their price, by the same tiers.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator
from heapq import merge
from itertools import takewhile

from venue.engine.core.costs import NO_LIMIT, Span
from venue.engine.core.priority import (
    ALL_OR_NONE_TIER,
    CUSTOMER,
    MARKET_MAKER,
    TIER,
    Divide,
    Queue,
    Share,
    merged,
    ranks,
    share_out,
)
from venue.model.orders import Order, OrderKind

_QUOTE = OrderKind.QUOTE
NO_TRADES = Span(NO_LIMIT, -NO_LIMIT)


class Level:
    """The orders on one ladder at one limit."""

    __slots__ = ("booked", "ladder", "limit", "queues", "reserves", "size", "smallest", "unsorted")

    def __init__(self, ladder: "Ladder", limit: int) -> None:
        self.ladder = ladder
        self.limit = limit
        #: What is shown.
        self.size = 0
        self.reserves: dict[Order, None] | None = None
        #: How many of them are orders and not quotes.
        self.booked = 0
        #: No order here is smaller. It may understate until `no_larger_than` next reads them all.
        self.smallest = NO_LIMIT
        self.queues: list[Queue | None] = [None, None, None]
        #: The earliest priority that is out of its place. Many may come back before the next read.
        self.unsorted: int | None = None

    def _sort(self) -> None:
        if self.unsorted is not None:
            for queue in filter(None, self.queues):
                queue.sort_from(self.unsorted)
            self.unsorted = None

    def __iter__(self) -> Iterator[Order]:
        self._sort()
        for queue in self.queues:
            if queue:
                yield from queue.values()

    def first(self) -> Order:
        self._sort()
        customers, market_makers, others = self.queues
        return next(iter((customers or market_makers or others or {}).values()))

    @property
    def full_size(self) -> int:
        """All that can trade here, shown or in reserve."""
        if not self.reserves:
            return self.size
        return self.size + sum(size for _, size in self.in_reserve())

    def in_reserve(self) -> list[Share]:
        """The hidden parts of reserve orders, in time order."""
        orders = sorted(self.reserves or (), key=lambda order: order.priority)
        return [(o, size) for o in orders if (size := o.leaves - o.routed - o.shown)]

    def no_larger_than(self, quantity: int) -> Iterator[Order]:
        """The all-or-none orders that `quantity` could fill. If none, they are not read."""
        if quantity >= self.smallest:
            smallest = NO_LIMIT
            for order in self:
                smallest = min(smallest, order.leaves)
                if order.leaves <= quantity:
                    yield order
            self.smallest = smallest

    def shares(self, quantity: int, shares: list[Share], divide: Divide | None = None) -> int:
        """Adds who would get how much of `quantity`, and returns what would be left of it.

        Market makers share by `divide`, if there is one, and not simply pro rata.
        """
        if self.ladder.trades_whole:
            for order in self.no_larger_than(quantity):
                if order.leaves <= quantity:
                    shares.append((order, order.leaves))
                    quantity -= order.leaves
                    if not quantity:
                        break
            return quantity
        if self.unsorted is not None:
            self._sort()
        for queue in self.queues:
            if queue:
                if queue is self.queues[CUSTOMER] or queue.size <= quantity or len(queue) == 1:
                    queue.in_time_order(quantity, shares)
                elif divide and queue is self.queues[MARKET_MAKER]:
                    shares += divide([(order, order.shown) for order in queue.values()], quantity)
                else:
                    queue.by_size(quantity, shares)
                quantity -= queue.size
                if quantity <= 0:
                    return 0
        return self._reserve_shares(quantity, shares) if self.reserves else quantity

    def _reserve_shares(self, quantity: int, shares: list[Share]) -> int:
        for group in ranks(self.in_reserve()):
            given = share_out(group, quantity)
            shares += given
            if not (quantity := quantity - sum(share for _, share in given)):
                break
        shares[:] = merged(shares)
        return quantity

    def customers_before(self, priority: int) -> int:
        """The size of the customers' orders that were here before that priority was given."""
        self._sort()
        queue = self.queues[CUSTOMER]
        customers = queue.values() if queue else ()
        return sum(order.shown for order in takewhile(lambda o: o.priority < priority, customers))

    def reduce(self, order: Order, quantity: int) -> None:
        """Takes `quantity` off what an order shows, and the order too if that is all."""
        ladder = self.ladder
        queue = self.queues[ladder.tiers[order.terms.capacity]]
        assert queue is not None
        if self.limit > ladder.changed_at:
            ladder.changed_at = self.limit
        queue.size -= quantity
        self.size -= quantity
        shown = order.shown = order.shown - quantity
        if shown:
            if shown < self.smallest:
                self.smallest = shown
            return
        del queue[order.priority]
        if self.reserves:
            self.reserves.pop(order, None)
        if order.kind is not _QUOTE:
            self.booked -= 1
        if not self.size:
            del ladder.levels[self.limit]
            del ladder.limits[bisect_left(ladder.limits, self.limit)]

    def substitute(self, old: Order, new: Order) -> None:
        """Gives an order's place to one of the same tier and priority, and no larger."""
        queue = self.queues[TIER[old.terms.capacity]]
        assert queue is not None
        self.reduce(old, old.leaves - new.leaves)
        queue[old.priority], new.shown, old.shown = new, new.leaves, 0


class Ladder:
    """Levels by limit. The best, which pays most, is last."""

    __slots__ = ("changed_at", "held", "levels", "limits", "name", "tiers", "trades_whole")

    def __init__(self, name: str, trades_whole: bool = False) -> None:
        self.name = name
        self.trades_whole = trades_whole
        self.tiers = ALL_OR_NONE_TIER if trades_whole else TIER
        #: The best limit at which it has changed since all-or-none orders were last looked at.
        self.changed_at = -NO_LIMIT
        #: The orders that rest where an away market, or an outage, has put them.
        self.held: dict[Order, None] = {}
        self.limits: list[int] = []
        self.levels: dict[int, Level] = {}

    @property
    def best(self) -> int:
        return self.limits[-1] if self.limits else -NO_LIMIT

    def best_first(self, lowest: int = -NO_LIMIT) -> Iterator[Level]:
        for limit in reversed(self.limits):
            if limit < lowest:
                return
            yield self.levels[limit]

    def size_from(self, lowest: int) -> int:
        """How many contracts pay `lowest` or more."""
        return sum(level.full_size for level in self.best_first(lowest))

    def add(self, order: Order, limit: int, shown: int) -> Level:
        level = self.levels.get(limit)
        if level is None:
            level = self.levels[limit] = Level(self, limit)
            insort(self.limits, limit)
        if limit > self.changed_at:
            self.changed_at = limit
        tier = self.tiers[order.terms.capacity]
        queue = level.queues[tier]
        if queue is None:
            queue = level.queues[tier] = Queue()
        priority = order.priority
        queue[priority] = order
        order.shown = shown
        queue.size += shown
        if queue.largest_first is not None:
            queue.index(order)
        level.size += shown
        if shown < level.smallest:
            level.smallest = shown
        if order.kind is not _QUOTE:
            level.booked += 1
        if priority >= queue.latest:
            queue.latest = priority
        elif level.unsorted is None or priority < level.unsorted:
            level.unsorted = priority
        return level


#: Few books ever have an all-or-none order, so the rest share this empty ladder.
_NO_ALL_OR_NONE = Ladder("", trades_whole=True)


class BookSide(Ladder):
    """The displayed ladder of one side, with its all-or-none orders beside it."""

    __slots__ = ("all_or_none", "may_search")

    def __init__(self, name: str) -> None:
        Ladder.__init__(self, name)
        #: False only if no SRCH order is held.
        self.may_search = False
        #: Only to be read.
        self.all_or_none = _NO_ALL_OR_NONE

    def all_or_none_for_adding(self) -> Ladder:
        if self.all_or_none is _NO_ALL_OR_NONE:
            self.all_or_none = Ladder(self.name, trades_whole=True)
        return self.all_or_none

    def ranked(self, lowest: int) -> Iterator[Level]:
        """Every level that pays `lowest` or more, in the order in which they trade."""
        if not self.all_or_none.limits:
            return self.best_first(lowest)
        ladders = self.best_first(lowest), self.all_or_none.best_first(lowest)
        return merge(*ladders, key=lambda level: -level.limit)

    def first_ranked(self) -> Level:
        """The first of those, on a side that is not empty."""
        ladder = (
            self.all_or_none
            if self.all_or_none.limits and self.all_or_none.best > self.best
            else self
        )
        return ladder.levels[ladder.limits[-1]]

    def best_booked(self, highest: int = NO_LIMIT) -> int:
        """The best limit up to `highest` at which an order, and not only quotes, is displayed."""
        booked = (lvl.limit for lvl in self.best_first() if lvl.booked and lvl.limit <= highest)
        return next(booked, -NO_LIMIT)

    def best_quoted(self) -> int:
        for level in self.best_first():
            if (makers := level.queues[MARKET_MAKER]) and any(
                order.kind is _QUOTE for order in makers.values()
            ):
                return level.limit
        return -NO_LIMIT

    def has_customer_at(self, limit: int) -> bool:
        levels = self.levels.get(limit), self.all_or_none.levels.get(limit)
        return any(level is not None and level.queues[CUSTOMER] for level in levels)


class Book:
    """Both sides of a series or strategy. A `direction` is 1 for its buyers, -1 for its sellers."""

    __slots__ = ("bids", "name", "offers", "symbols", "underlying")

    def __init__(self, name: str, underlying: str) -> None:
        self.name = name
        self.underlying = underlying
        #: What trades in it: the series itself, or a strategy's legs.
        self.symbols: tuple[str, ...] = (name,)
        self.bids = BookSide(name)
        self.offers = BookSide(name)

    def side(self, direction: int) -> BookSide:
        return self.bids if direction > 0 else self.offers

    def displayed(self, direction: int = 1) -> Span:
        return Span(self.side(direction).best, -self.side(-direction).best)

    def orders(self, lowest: int = -NO_LIMIT) -> list[Order]:
        levels = (*self.bids.ranked(lowest), *self.offers.ranked(lowest))
        return [order for level in levels for order in level]

    def is_empty(self) -> bool:
        bids, offers = self.bids, self.offers
        return not (
            bids.limits or offers.limits or bids.all_or_none.limits or offers.all_or_none.limits
        )


class StopBook:
    """A series' stop orders that wait to be elected. The best level is the first to be reached."""

    __slots__ = ("buy_at", "buys", "sell_at", "sells", "traded")

    def __init__(self) -> None:
        # They have no name, since a change in them moves no market.
        self.buys, self.sells = Ladder(""), Ladder("")
        #: The range of the trades that may have reached one, since they were last looked at.
        self.traded = NO_TRADES
        self.note_nearest()

    def note_nearest(self) -> None:
        """No price between these two elects anything. A cancel may leave them too near."""
        self.buy_at, self.sell_at = -self.buys.best, self.sells.best
