"""What the legs' own books offer a strategy. Rule 1080 Commentary .08, in SR-Phlx-2013-46.

All legs trade or none, in ratio, against displayed and reserve interest. An order with a stock leg
never legs. Where a leg's best price holds less than its ratio, one unit takes from the next price
too, and costs what its contracts add up to.
"""

from collections import deque
from collections.abc import Iterator

from venue.engine.complex_orders import ace
from venue.engine.core.auction import Offer
from venue.engine.core.book import BookSide
from venue.engine.core.costs import NO_LIMIT, SIGN
from venue.engine.core.exchange import Cbook, Exchange
from venue.model.prices import E4_PER_CENT, Bbo


def best_cost(exchange: Exchange, cbook: Cbook, direction: int) -> int:
    """The cPBBO offer, if the legs can be traded. Every move of a leg asks, so it is kept quick."""
    cost = 0
    for leg in cbook.legs:
        book = exchange.books.get(leg.symbol)
        limits = None if book is None else book.side(-direction * SIGN[leg.side]).limits
        if not limits:
            return NO_LIMIT
        cost -= leg.ratio * limits[-1]
    return cost


class _LegDepth:
    """One leg's displayed levels, as [cost, size, customers' size], read only as needed."""

    def __init__(self, far: BookSide, sign: int, ratio: int, before: int, limit: int) -> None:
        self._before = before
        self._limit = limit
        self.sign = sign
        self.ratio = ratio
        self._unread = far.best_first()
        self.levels: deque[list[int]] = deque()
        self._read()

    def _read(self) -> None:
        size = sum(level[1] for level in self.levels)
        while size < self.ratio and (level := next(self._unread, None)):
            customers = level.customers_before(self._before) if self._before else 0
            self.levels.append([-level.limit, level.full_size, customers])
            size += self.levels[-1][1]

    def next_units(self) -> tuple[int, int]:
        """What this leg adds to the cost of the next unit, and for how many units that holds."""
        cost, needed = 0, self.ratio
        for level_cost, size, _ in self.levels:
            if level_cost > self._limit:
                break
            cost += level_cost * min(size, needed)
            needed -= min(size, needed)
        return cost, 0 if needed else max(1, self.levels[0][1] // self.ratio)

    def take(self, units: int) -> None:
        needed = units * self.ratio
        while self.levels and needed >= self.levels[0][1]:
            needed -= self.levels.popleft()[1]
        if needed:
            self.levels[0][1] -= needed
            self.levels[0][2] -= min(needed, self.levels[0][2])
        self._read()


class LegWalk:
    """Walks down the legs' books without changing them, to plan trades that are made later."""

    def __init__(
        self,
        exchange: Exchange,
        cbook: Cbook,
        direction: int,
        before: int = 0,
        with_ace: bool = True,
    ) -> None:
        #: The legs' markets as they would stand after what has been taken so far.
        self.markets_e4 = exchange.leg_markets_e4(cbook)
        self._depths = []
        for leg in () if cbook.has_stock else cbook.legs:
            sign = direction * SIGN[leg.side]
            limit = ace.legging_limit(exchange, cbook, leg.symbol, sign) if with_ace else NO_LIMIT
            far = exchange.book(leg.symbol).side(-sign)
            self._depths.append(_LegDepth(far, sign, leg.ratio, before, limit))

    def next_offer(self) -> Offer | None:
        legs = [depth.next_units() for depth in self._depths]
        units = min((units for _, units in legs), default=0)
        return Offer(sum(cost for cost, _ in legs), None, units) if units else None

    def units_for_customers(self) -> int:
        """How many units would fill every customer at a best price who came ahead of `before`."""
        best = ((depth.levels[0][2], depth.ratio) for depth in self._depths if depth.levels)
        return max((-(-size // ratio) for size, ratio in best), default=0)

    def take(self, units: int) -> None:
        """Takes some or all of the next offer."""
        for position, depth in enumerate(self._depths):
            depth.take(units)
            best_e4 = abs(depth.levels[0][0]) * E4_PER_CENT if depth.levels else None
            bid, offer = self.markets_e4[position]
            self.markets_e4[position] = Bbo(bid, best_e4) if depth.sign > 0 else Bbo(best_e4, offer)

    def offers(self, highest: int, quantity: int) -> Iterator[Offer]:
        """The offers that cost `highest` or less, until they cover `quantity`."""
        while quantity > 0 and (offer := self.next_offer()) and offer.cost <= highest:
            yield offer
            self.take(offer.size)
            quantity -= offer.size
