"""What the back office adds to a trade: its fees, and how each side is booked."""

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


class Booking(NamedTuple):
    """Where one side of a trade goes, which can be changed afterwards."""

    account: str | None = None
    open_close: str | None = None
    clearing_firm: str | None = None


def booking_of(terms: NewOrder, symbol: str) -> Booking:
    """An order's open or close flag stands for those of its option legs that have none."""
    of_leg = next((leg.open_close for leg in terms.legs if leg.symbol == symbol), None)
    open_close = of_leg or (None if is_stock(symbol) else terms.open_close)
    return Booking(terms.account, open_close, terms.clearing_firm)
