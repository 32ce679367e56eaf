"""A member's instruction to book its fills to accounts, or to give them up."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from venue.model.clearing import Share
from venue.model.orders import Side


class Portion(NamedTuple):
    """What one account is to have. Whatever its share leaves out stays as each fill has it."""

    share: Share
    #: If given, it takes only fills at this price.
    price_e4: int | None = None


class NamedFill(NamedTuple):
    """By either of its IDs."""

    exec_id: int | None
    trade_id: int | None
    quantity: int | None


@dataclass(frozen=True, slots=True)
class Instruction:
    session: str
    member: str
    alloc_id: str
    action: Literal["new", "replace", "cancel"]
    #: The allocation that it replaces or cancels.
    ref_id: str | None
    trade_date: date
    symbol: str
    side: Side
    quantity: int | None
    #: With as many decimals as its sender gave.
    average_price: Decimal | None
    #: Each an OrderID or a ClOrdID. They stand for their free fills, unless `fills` names some.
    orders: tuple[int | str, ...]
    fills: tuple[NamedFill, ...]
    portions: tuple[Portion, ...]
    #: Its sender may have sent it before.
    is_resent: bool = False
