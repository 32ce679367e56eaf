"""Priority at one price. Rule 1014(g)(vii), as SR-Phlx-2010-108 and 2013-46 apply it.

Customers fill in time order, then market makers pro rata by size, then broker-dealers pro rata.
House: each share rounds down, and the contracts left over go one each in time order.
"""

from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import islice, takewhile

from venue.model.events import FillRule
from venue.model.orders import Capacity, NewOrder, Order, TimeInForce

CUSTOMER, MARKET_MAKER, BROKER_DEALER = range(3)
TIER_NAMES = ("customer", "market_maker", "broker_dealer")
TIER = dict.fromkeys(Capacity, BROKER_DEALER) | {
    Capacity.CUSTOMER: CUSTOMER,
    Capacity.MARKET_MAKER: MARKET_MAKER,
}
#: Rule 1000(b)(14): a professional's all-or-none order ranks as a customer's.
ALL_OR_NONE_TIER = TIER | {Capacity.PROFESSIONAL: CUSTOMER}
_RULES = dict.fromkeys(Capacity, FillRule.PRO_RATA) | {Capacity.CUSTOMER: FillRule.CUSTOMER}
_RESERVE, _ALL_OR_NONE = FillRule.RESERVE, FillRule.ALL_OR_NONE

Share = tuple[Order, int]
#: Shares a quantity among one tier's interest at one price.
Divide = Callable[[Sequence[Share], int], list[Share]]
Rank = tuple[int, bool, int, int]
#: A queue this much longer than an order is large is not read to its end.
_LONG_QUEUE = 16


def is_customer(order: Order) -> bool:
    return order.terms.capacity is Capacity.CUSTOMER


def tier_of(order: Order) -> int:
    terms = order.terms
    return (ALL_OR_NONE_TIER if terms.all_or_none else TIER)[terms.capacity]


def rank(order: Order, limit: int, in_cola: bool = False) -> Rank:
    """Who goes first, of orders that take turns: by price, tier and time, and the lowest wins.

    A book's levels and queues keep this order. A COLA knows only customers and others.
    """
    if in_cola:
        return -limit, False, tier_of(order) != CUSTOMER, order.priority
    return -limit, order.terms.all_or_none, tier_of(order), order.priority


def rule_of(resting: Order, quantity: int) -> FillRule:
    """Why a resting order gets so many, where nobody has an entitlement."""
    if quantity > resting.shown:
        return _RESERVE
    return _ALL_OR_NONE if resting.terms.all_or_none else _RULES[resting.terms.capacity]


def trades_only_whole(terms: NewOrder) -> bool:
    return terms.all_or_none or terms.time_in_force is TimeInForce.FOK


def pro_rata(sizes: Sequence[int], quantity: int) -> list[int]:
    """Each one's share of `quantity`, given their sizes in time order."""
    total = sum(sizes)
    if quantity >= total:
        return list(sizes)
    shares = [size * quantity // total for size in sizes]
    for position in range(quantity - sum(shares)):
        shares[position] += 1
    return shares


def ranks(interest: Sequence[Share]) -> Iterator[list[Share]]:
    """Interest in time order, as the groups that fill in turn. Each group shares pro rata."""
    yield from ([each] for each in interest if tier_of(each[0]) == CUSTOMER)
    for tier in (MARKET_MAKER, BROKER_DEALER):
        if group := [each for each in interest if tier_of(each[0]) == tier]:
            yield group


def share_out(group: Sequence[Share], quantity: int) -> list[Share]:
    given = pro_rata([size for _, size in group], quantity)
    return [(order, share) for (order, _), share in zip(group, given, strict=True) if share]


def merged(shares: Sequence[Share]) -> list[Share]:
    """One share for each order, so that a reserve order's two parts make one trade."""
    totals: dict[Order, int] = {}
    for order, quantity in shares:
        totals[order] = totals.get(order, 0) + quantity
    return list(totals.items())


class Queue(OrderedDict[int, Order]):
    """One tier's orders at one price, keyed and ordered by their time priority."""

    __slots__ = ("largest_first", "latest", "size")

    def __init__(self) -> None:
        self.size = 0
        #: No order here has a later priority.
        self.latest = 0
        #: A heap of (-size, priority), kept only for a long queue. Its sizes may overstate.
        self.largest_first: list[tuple[int, int]] | None = None

    def index(self, order: Order) -> None:
        """Adds a new order to the heap, or drops a heap that is mostly of orders that have gone."""
        assert self.largest_first is not None
        heappush(self.largest_first, (-order.shown, order.priority))
        if len(self.largest_first) > 2 * len(self):
            self.largest_first = None

    def sort_from(self, priority: int) -> None:
        """Orders that came back with this priority or a later one go ahead of later ones."""
        for later in sorted(takewhile(lambda other: other >= priority, reversed(self))):
            self.move_to_end(later)

    def in_time_order(self, quantity: int, shares: list[Share]) -> None:
        for order in self.values():
            if order.shown >= quantity:
                shares.append((order, quantity))
                return
            shares.append((order, order.shown))
            quantity -= order.shown

    def by_size(self, quantity: int, shares: list[Share]) -> None:
        if len(self) < quantity + _LONG_QUEUE:
            sizes = [order.shown for order in self.values()]
            pairs = zip(self.values(), pro_rata(sizes, quantity), strict=True)
            shares.extend(pair for pair in pairs if pair[1])
            return
        # Only the largest orders' shares, if any, come to a whole contract.
        heap = self.largest_first
        if heap and -heap[0][0] * quantity < self.size:
            for order in islice(self.values(), quantity):
                shares.append((order, 1))
            return
        given = self._rounded_down(quantity)
        for priority in islice(self, quantity - sum(given.values())):
            given[priority] = given.get(priority, 0) + 1
        for priority in sorted(given):
            shares.append((self[priority], given[priority]))

    def _rounded_down(self, quantity: int) -> dict[int, int]:
        """The shares that come to a contract or more, by priority."""
        heap = self.largest_first
        if heap is None:
            heap = self.largest_first = [(-o.shown, priority) for priority, o in self.items()]
            heapify(heap)
        given = {}
        while heap and -heap[0][0] * quantity >= self.size:
            if order := self.get(heappop(heap)[1]):
                if share := order.shown * quantity // self.size:
                    given[order.priority] = share
                else:
                    heappush(heap, (-order.shown, order.priority))
        for priority in given:
            heappush(heap, (-self[priority].shown, priority))
        return given
