"""What the legs' own books offer a strategy. Rule 1080 Commentary .08, in SR-Phlx-2013-46.

All legs trade or none, in ratio, against displayed and reserve interest. An order with a stock leg
never legs. Where a leg's best price holds less than its ratio, one unit takes from the next price
too, and costs what its contracts add up to.
"""

from collections.abc import Iterator

from venue.engine.complex_orders import ace
from venue.engine.core.auction import Offer
from venue.engine.core.book import BookSide, Level
from venue.engine.core.costs import NO_LIMIT
from venue.engine.core.exchange import Cbook, Exchange
from venue.model.prices import E4_PER_CENT, Bbo


def best_cost(exchange: Exchange, cbook: Cbook, direction: int) -> int:
    """The cPBBO offer, if the legs can be traded. Every move of a leg asks, so it is kept quick."""
    cost = 0
    for symbol, weight in cbook.weights:
        book = exchange.books.get(symbol)
        if book is None:
            return NO_LIMIT
        limits = (book.offers if weight * direction > 0 else book.bids).limits
        if not limits:
            return NO_LIMIT
        cost -= abs(weight) * limits[-1]
    return cost


class _LegDepth:
    """How far a walk has got down one leg's displayed levels."""

    __slots__ = ("far", "is_bought", "limit", "position", "ratio", "taken")

    def __init__(self, far: BookSide, weight: int, limit: int) -> None:
        self.far = far
        self.limit = limit
        self.is_bought = weight > 0
        self.ratio = abs(weight)
        #: The best level that is not used up, as an index of the limits, and what it has given.
        self.position = len(far.limits) - 1
        self.taken = 0

    @property
    def level(self) -> Level | None:
        return self.far.levels[self.far.limits[self.position]] if self.position >= 0 else None

    def next_units(self) -> tuple[int, int]:
        """What this leg adds to the cost of the next unit, and for how many units that holds."""
        far, position, taken = self.far, self.position, self.taken
        cost, needed = 0, self.ratio
        while position >= 0 and (level_cost := -far.limits[position]) <= self.limit:
            size = far.levels[-level_cost].full_size - taken
            if size >= needed:
                return cost + level_cost * needed, size // needed if needed == self.ratio else 1
            cost += level_cost * size
            needed -= size
            position, taken = position - 1, 0
        return cost, 0

    def take(self, units: int) -> None:
        self.taken += units * self.ratio
        while (level := self.level) is not None and self.taken >= (size := level.full_size):
            self.taken -= size
            self.position -= 1


class LegWalk:
    """Walks down the legs' books without changing them, to plan trades that are made later."""

    __slots__ = ("_before", "_cbook", "_depths", "_exchange", "_markets_e4")

    def __init__(
        self,
        exchange: Exchange,
        cbook: Cbook,
        direction: int,
        before: int = 0,
        with_ace: bool = True,
    ) -> None:
        self._exchange, self._cbook, self._before = exchange, cbook, before
        self._markets_e4: list[Bbo] | None = None
        self._depths: list[_LegDepth] = []
        for symbol, weight in () if cbook.has_stock else cbook.weights:
            weight *= direction
            book, limit = exchange.book(symbol), NO_LIMIT
            if with_ace and symbol in exchange.away:
                limit = ace.legging_limit(exchange, cbook, symbol, weight)
            self._depths.append(_LegDepth(book.offers if weight > 0 else book.bids, weight, limit))

    @property
    def markets_e4(self) -> list[Bbo]:
        """The legs' markets as they would stand after what has been taken so far."""
        if self._markets_e4 is None:
            markets = self._markets_e4 = self._exchange.leg_markets_e4(self._cbook)
            for position, depth in enumerate(self._depths):
                level = depth.level
                best_e4 = None if level is None else abs(level.limit) * E4_PER_CENT
                bid, offer = markets[position]
                markets[position] = Bbo(bid, best_e4) if depth.is_bought else Bbo(best_e4, offer)
        return self._markets_e4

    def next_units(self) -> tuple[int, int]:
        """What the next unit costs, and how many there are at that cost."""
        cost, units = 0, NO_LIMIT if self._depths else 0
        for depth in self._depths:
            its_cost, its_units = depth.next_units()
            cost += its_cost
            if its_units < units:
                units = its_units
        return cost, units

    def next_offer(self) -> Offer | None:
        cost, units = self.next_units()
        return Offer(cost, None, units) if units else None

    def units_for_customers(self) -> int:
        """How many units would fill every customer at a best price who came ahead of `before`."""
        owed = (
            -((depth.taken - level.customers_before(self._before)) // depth.ratio)
            for depth in self._depths
            if (level := depth.level) is not None
        )
        return max((0, *owed))

    def take(self, units: int) -> None:
        """Takes some or all of the next offer."""
        self._markets_e4 = None
        for depth in self._depths:
            depth.take(units)

    def offers(self, highest: int, quantity: int) -> Iterator[Offer]:
        """The offers that cost `highest` or less, until they cover `quantity`."""
        while quantity > 0 and (offer := self.next_offer()) and offer.cost <= highest:
            yield offer
            self.take(offer.size)
            quantity -= offer.size
