"""What the back office adds to a trade: its fees, and how each side is booked."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from venue.model.instruments import is_stock
from venue.model.orders import Capacity, NewOrder


class FeeKind(StrEnum):
    """The part that one side played in a trade."""

    SIMPLE_ADD = "simple_add"
    SIMPLE_REMOVE = "simple_remove"
    COMPLEX_ADD = "complex_add"
    COMPLEX_REMOVE = "complex_remove"
    PIXL_ORDER = "pixl_order"
    PIXL_INITIATOR = "pixl_initiator"
    PIXL_RESPONDER = "pixl_responder"
    CROSS = "cross"
    QCC = "qcc"
    OPENING = "opening"
    ROUTED = "routed"


#: The rate for a contract, in ten-thousandths of a dollar. A rebate is below zero.
FeeSchedule = dict[Capacity, dict[FeeKind, int]]


class Fee(NamedTuple):
    kind: FeeKind
    amount_e4: int


class AccountType(StrEnum):
    """A member's positions are kept apart by these, as they are at the clearing house."""

    CUSTOMER = "customer"
    FIRM = "firm"
    MARKET_MAKER = "market_maker"


ACCOUNT_TYPES: dict[str, AccountType] = {
    Capacity.CUSTOMER: AccountType.CUSTOMER,
    Capacity.PROFESSIONAL: AccountType.CUSTOMER,
    Capacity.BROKER_DEALER: AccountType.CUSTOMER,
    Capacity.FIRM: AccountType.FIRM,
    Capacity.JOINT_BACK_OFFICE: AccountType.FIRM,
    Capacity.MARKET_MAKER: AccountType.MARKET_MAKER,
    Capacity.AWAY_MARKET_MAKER: AccountType.MARKET_MAKER,
}


class Share(NamedTuple):
    """The part of one side of a trade that goes to one account."""

    quantity: int
    account: str | None
    open_close: str | None
    clearing_firm: str | None


class Booking(NamedTuple):
    """Where one side of a trade goes, which can be changed afterwards."""

    account: str | None = None
    open_close: str | None = None
    clearing_firm: str | None = None
    #: Two or more, if an allocation has split it. The fields above are then what they all share.
    split: tuple[Share, ...] = ()

    @classmethod
    def of(cls, shares: Iterable[Share]) -> "Booking":
        """Shares that are booked alike become one."""
        sizes: Counter[tuple[str | None, str | None, str | None]] = Counter()
        for share in shares:
            sizes[share[1:]] += share.quantity
        account, open_close, firm = (
            each[0] if len(set(each)) == 1 else None for each in zip(*sizes, strict=True)
        )
        split = tuple(Share(size, *terms) for terms, size in sizes.items())
        return cls(account, open_close, firm, split if len(split) > 1 else ())

    def shares(self, quantity: int) -> tuple[Share, ...]:
        """Of a side of this size, split or not."""
        return self.split or (Share(quantity, self.account, self.open_close, self.clearing_firm),)


def split_in_words(split: Iterable[Share]) -> str:
    """Such as `6 to A1, 4 to A2 at 0551`."""
    return ", ".join(
        f"{it.quantity} to {it.account or 'no account'}"
        + {"O": " to open", "C": " to close"}.get(it.open_close or "", "")
        + (f" at {it.clearing_firm}" if it.clearing_firm else "")
        for it in split
    )


def booking_of(terms: NewOrder, symbol: str) -> Booking:
    """An order's open or close flag stands for those of its option legs that have none."""
    of_leg = next((leg.open_close for leg in terms.legs if leg.symbol == symbol), None)
    open_close = of_leg or (None if is_stock(symbol) else terms.open_close)
    return Booking(terms.account, open_close, terms.clearing_firm)
