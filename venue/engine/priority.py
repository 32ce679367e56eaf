"""Priority at one price. Rule 1014(g)(vii), as SR-Phlx-2010-108 and 2013-46 apply it.

Customers fill in time order, then market makers pro rata by size, then broker-dealers pro rata.
House: each share rounds down, and the contracts left over go one each in time order.
"""

from collections import OrderedDict
from collections.abc import Sequence
from itertools import islice

from venue.model.orders import Capacity, NewOrder, Order, TimeInForce

CUSTOMER, MARKET_MAKER, BROKER_DEALER = TIERS = range(3)
TIER_NAMES = ("customer", "market_maker", "broker_dealer")
TIER = dict.fromkeys(Capacity, BROKER_DEALER) | {
    Capacity.CUSTOMER: CUSTOMER,
    Capacity.MARKET_MAKER: MARKET_MAKER,
}

Share = tuple[Order, int]


def is_customer(order: Order) -> bool:
    return order.terms.capacity is Capacity.CUSTOMER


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


class Queue(OrderedDict[int, Order]):
    """One tier's orders at one price, keyed and ordered by their time priority."""

    __slots__ = ("largest", "size")

    def __init__(self) -> None:
        self.size = 0
        #: No order here is larger. It may overstate until the next full pro-rata count.
        self.largest = 0

    def in_time_order(self, quantity: int, shares: list[Share]) -> None:
        for order in self.values():
            if order.leaves >= quantity:
                shares.append((order, quantity))
                return
            shares.append((order, order.leaves))
            quantity -= order.leaves

    def by_size(self, quantity: int, shares: list[Share]) -> None:
        if self.largest * quantity < self.size:
            # Every share rounds down to nothing, so a long queue need not be read to its end.
            shares.extend((order, 1) for order in islice(self.values(), quantity))
            return
        sizes = [order.leaves for order in self.values()]
        self.largest = max(sizes)
        pairs = zip(self.values(), pro_rata(sizes, quantity), strict=True)
        shares.extend(pair for pair in pairs if pair[1])
