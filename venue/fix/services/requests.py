"""What a session may ask that is no command, so that the engine never sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, NamedTuple

from venue.fix.text.vocabulary import LOCAL
from venue.model.allocation import Instruction
from venue.model.instruments import underlying_of
from venue.model.orders import Leg, NewOrder, Side

if TYPE_CHECKING:
    from sqlalchemy import Connection

#: Reads the database on another thread, and returns what then sends the answer on this one.
Lookup = Callable[["Connection"], Callable[[], None]]


@dataclass(frozen=True, slots=True)
class RefusableLookup:
    """A `Lookup`, with what to say if the database gives no answer."""

    read: Lookup
    #: Rejects the request, with a code and a text.
    refuse: Callable[[str, str], None]

    def __call__(self, connection: "Connection") -> Callable[[], None]:
        return self.read(connection)


@dataclass(slots=True)
class Request:
    session: str


@dataclass(slots=True)
class Resend(Request):
    """An order, replace or cancel that the venue has already had. It asks only for status."""

    msg_type: str
    clordids: tuple[str, ...]
    orig_clordid: str | None


@dataclass(slots=True)
class OrderStatus(Request):
    clordid: str
    request_id: str | None
    #: Tags 55 and 54 as they came, for the answer that the order is unknown.
    symbol: str | None
    side: Side | None


@dataclass(slots=True)
class MassStatus(Request):
    request_id: str
    #: A series, or an underlying for its whole class.
    symbol: str | None
    side: Side | None
    account: str | None

    def covers(self, terms: NewOrder) -> bool:
        return (
            self.symbol in (None, terms.symbol, underlying_of(terms.symbol))
            and self.side in (None, terms.side)
            and self.account in (None, terms.account)
        )


class Instrument(NamedTuple):
    """A series, a stock, or a strategy's underlying and legs."""

    symbol: str
    legs: tuple[Leg, ...] = ()


@dataclass(slots=True)
class MarketData(Request):
    request_id: str
    #: The SubscriptionRequestType.
    action: str
    entry_types: frozenset[str]
    instruments: tuple[Instrument, ...]
    #: How many prices on each side, or 0 for all.
    depth: int = 1
    #: Whether a change is sent as an X, or as another whole W.
    is_incremental: bool = True
    #: Tickers, each of which stands for every series of its class.
    classes: tuple[str, ...] = ()
    #: Whose bids and offers: this venue's, the nation's best, or both.
    scopes: frozenset[str] = frozenset({LOCAL})


@dataclass(slots=True)
class SecurityList(Request):
    request_id: str
    underlying: str | None
    #: Of the request: x, or c.
    msg_type: str


@dataclass(slots=True)
class SecurityDefinition(Request):
    request_id: str
    #: A series or a stock.
    symbol: str


@dataclass(slots=True)
class Status(Request):
    request_id: str
    action: str
    #: A series, a ticker for the stock and its class, or None for the whole market.
    symbol: str | None


@dataclass(slots=True)
class TradeCapture(Request):
    request_id: str
    request_type: str
    action: str
    #: A series, or an underlying for its whole class and its stock.
    symbol: str | None
    side: Side | None
    order_id: int | None
    clordid: str | None
    #: The first and last of each, where given.
    dates: tuple[date | None, date | None]
    times: tuple[datetime | None, datetime | None]


@dataclass(slots=True)
class Positions(Request):
    request_id: str
    #: None for every account.
    account: str | None
    #: The AccountType as it came, which selects nothing.
    account_type: str
    symbol: str | None
    #: Whether `symbol` stands for a whole class and its stock.
    is_class: bool
    day: date | None


@dataclass(slots=True)
class Allocation(Request):
    """It changes the record, but only once the record has been read."""

    instruction: Instruction


@dataclass(slots=True)
class DontKnow(Request):
    """The member disputes an execution report. It is stored, and has no answer."""

    member: str
    order_id: int | None
    exec_id: str
    reason: str
    symbol: str | None
    side: Side | None
    quantity: int | None
    price_e4: int | None
    text: str | None
