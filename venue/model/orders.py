"""An order: the terms that a member sent, and what has become of them."""

from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple

QUANTITY_MAX = 999_999
CLORDID_LENGTH_MAX = 64


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY


class Capacity(StrEnum):
    CUSTOMER = "customer"
    FIRM = "firm"
    BROKER_DEALER = "broker_dealer"
    AWAY_MARKET_MAKER = "away_market_maker"
    MARKET_MAKER = "market_maker"
    JOINT_BACK_OFFICE = "joint_back_office"
    PROFESSIONAL = "professional"


class TimeInForce(StrEnum):
    DAY = "day"
    GTC = "gtc"
    IOC = "ioc"
    FOK = "fok"
    #: Good till `expire_date` or `expire_ns`.
    GTD = "gtd"
    #: At the opening only.
    OPG = "opg"


_SPECIAL_TIMES = frozenset((TimeInForce.GTD, TimeInForce.OPG))


class SelfTrade(StrEnum):
    """Which order gives way when two of one member's would trade with each other."""

    CANCEL_INCOMING = "cancel-incoming"
    CANCEL_RESTING = "cancel-resting"
    CANCEL_BOTH = "cancel-both"


class Routing(StrEnum):
    """Whether an order goes to a better away market: never, on entry, or also while it rests."""

    DNR = "DNR"
    FIND = "FIND"
    SRCH = "SRCH"


class Marking(StrEnum):
    """How a sale of stock is marked under Regulation SHO."""

    LONG = "long"
    SHORT = "short"
    SHORT_EXEMPT = "short_exempt"


class OrderKind(StrEnum):
    ORDER = "order"
    QUOTE = "quote"
    PIXL = "pixl"
    INITIATING = "initiating"
    RESPONSE = "response"
    SWEEP = "sweep"
    #: Either side of a qualified contingent cross.
    QCC = "qcc"


class Status(StrEnum):
    NEW = "new"
    PARTIALLY_FILLED = "partially_filled"
    FILLED = "filled"
    CANCELLED = "cancelled"
    #: Only a good-till order ends so. A day order is cancelled at the close.
    EXPIRED = "expired"


class Leg(NamedTuple):
    """A leg as its order wrote it. `ratio` is in shares for stock."""

    symbol: str
    side: Side
    ratio: int
    #: Only on a leg written as a sale of stock.
    marking: Marking | None = None
    ref_id: str | None = None
    open_close: str | None = None


@dataclass(slots=True)
class NewOrder:
    """An order's terms, and the command that enters it. Never changed once made.

    A simple order has an OSI `symbol`. A complex one has `legs`, and its underlying in `symbol`;
    it buys the legs as written or sells them, and its price is their net as written.
    """

    session: str
    member: str
    clordid: str
    symbol: str
    side: Side
    quantity: int
    #: None for a market order. For an initiating order, the stop.
    price_cents: int | None
    capacity: Capacity = Capacity.CUSTOMER
    time_in_force: TimeInForce = TimeInForce.DAY
    iso: bool = False
    all_or_none: bool = False
    account: str | None = None
    open_close: str | None = None
    clearing_firm: str | None = None
    #: The auction that this order responds to.
    auction_id: int | None = None
    legs: tuple[Leg, ...] = ()
    do_not_auction: bool = False
    #: Marks the sale that this order makes by reversing a written purchase of stock.
    reversal_marking: Marking | None = None
    #: The CrossID or ListID that paired it with another order, or a quote's entry. To be echoed.
    pair_id: str | None = None
    #: Makes it a stop order, or with a price a stop-limit order. A PIXL's stop is another thing.
    trigger_cents: int | None = None
    expire_date: date | None = None
    expire_ns: int | None = None
    #: At least this many must trade at once, or none do.
    min_quantity: int = 0
    #: Makes it a reserve order, which shows this many at a time.
    display_quantity: int = 0
    post_only: bool = False
    #: Overrides the member's setting.
    self_trade: SelfTrade | None = None
    #: Narrows self-trade prevention to the member's orders with the same ID.
    self_trade_id: str | None = None
    routing: Routing | None = None
    #: The market maker that is to have an entitlement to it.
    directed_to: str | None = None
    #: Only from an operator's ticket: the auction that it starts runs until `EndAuction`.
    holds_auction: bool = False

    @property
    def is_special(self) -> bool:
        """Whether it has any term beyond a plain order's. Most have none, and skip those rules."""
        return bool(
            self.trigger_cents is not None
            or self.time_in_force in _SPECIAL_TIMES
            or self.expire_date
            or self.expire_ns is not None
            or self.min_quantity
            or self.display_quantity
            or self.post_only
            or self.self_trade
            or self.self_trade_id
            or self.routing
            or self.directed_to
        )

    @property
    def can_route(self) -> bool:
        """Whether an order of this kind may go to an away market. A session's default asks."""
        return not (
            self.time_in_force in (TimeInForce.IOC, TimeInForce.FOK, TimeInForce.OPG)
            or self.auction_id is not None
            or self.legs
            or self.iso
            or self.all_or_none
            or self.min_quantity
            or self.post_only
        )


@dataclass(slots=True, eq=False)
class Order:
    """An accepted order, or one side of a quote. Only the engine changes it."""

    order_id: int
    terms: NewOrder
    kind: OrderKind
    #: Time priority: lower is earlier.
    priority: int
    leaves: int
    filled: int = 0
    #: The sum of price times quantity over its fills, priced as written.
    notional_cents: int = 0
    status: Status = Status.NEW
    #: The auction that it began, responds to or has joined.
    auction_id: int | None = None
    #: While it rests, how much of it is in its queue. Less than `leaves` for a reserve order.
    shown: int = 0
    #: For a stop order, whether it has been elected.
    elected: bool = False
    #: How many of `leaves` are at away markets.
    routed: int = 0
    #: The worst price at which it may ever trade, where its trade range ends short of its limit.
    bound_cents: int | None = None

    def restate_quantity(self) -> None:
        """A live order's quantity is what has filled and what is left, so a bust lowers it."""
        if self.terms.quantity != self.filled + self.leaves:
            self.terms = replace(self.terms, quantity=self.filled + self.leaves)
