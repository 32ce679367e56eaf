"""The running totals that members' risk limits are tested against."""

from collections import deque
from fractions import Fraction

from venue.model.orders import Order

SHARES_A_CONTRACT = 100


class QuoteFills:
    """A market maker's recent fills in one class."""

    __slots__ = ("_fills", "_net", "contracts")

    def __init__(self) -> None:
        self._fills: deque[tuple[int, int, bool, Fraction]] = deque()
        self.contracts = 0
        #: For puts and for calls, the shares of quoted size bought less those sold.
        self._net = [Fraction(0), Fraction(0)]

    def add(self, at_ns: int, quantity: int, is_call: bool, share: Fraction) -> None:
        self._fills.append((at_ns, quantity, is_call, share))
        self.contracts += quantity
        self._net[is_call] += share

    def forget_until(self, at_ns: int) -> None:
        while self._fills and self._fills[0][0] <= at_ns:
            _, quantity, is_call, share = self._fills.popleft()
            self.contracts -= quantity
            self._net[is_call] -= share

    @property
    def percent(self) -> Fraction:
        return 100 * (abs(self._net[0]) + abs(self._net[1]))


class OpenValue:
    """What a member's open orders are worth, each at its limit or else its stop price."""

    __slots__ = ("by_order", "cents")

    def __init__(self) -> None:
        self.by_order: dict[int, int] = {}
        self.cents = 0

    def update(self, order: Order) -> None:
        terms = order.terms
        self.cents -= self.by_order.pop(order.order_id, 0)
        if order.leaves:
            value_cents = value_of(order.leaves, terms.price_cents or terms.trigger_cents or 0)
            self.by_order[order.order_id] = value_cents
            self.cents += value_cents


def value_of(quantity: int, price_cents: int) -> int:
    return quantity * abs(price_cents) * SHARES_A_CONTRACT
