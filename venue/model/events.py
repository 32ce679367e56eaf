"""Everything that the engine can say. An event is never changed by what happens later.

An order changes within one command, so an event carries its terms and figures as they stood at that
moment, and its `order` only says which order it is. Prices and sides of complex orders are as that
order wrote them.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from venue.model.away import AwayConditions, AwayQuote, Route
from venue.model.clearing import Fee
from venue.model.commands import Cancel, Correct, Quote, RecordedFill, Refuse, Replace
from venue.model.orders import Marking, NewOrder, Order, Side, Status
from venue.model.prices import Bbo
from venue.model.state import AuctionKind, Journey, MemberState, StockState, TradingDay


class Liquidity(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    NEITHER = "neither"
    OPENING = "opening"
    #: Filled on an away market.
    ROUTED = "routed"


class FillRule(StrEnum):
    CUSTOMER = "customer"
    SMALL_ORDER = "small_order"
    SPECIALIST = "specialist"
    DIRECTED = "directed"
    PRO_RATA = "pro_rata"
    RESERVE = "reserve"
    ALL_OR_NONE = "all_or_none"


@dataclass(slots=True)
class Execution:
    """A step in an order's life, which its session hears of in one execution report."""

    exec_id: int
    order: Order
    status: Status
    leaves: int
    filled: int
    notional_cents: int
    terms: NewOrder = field(init=False)

    def __post_init__(self) -> None:
        self.terms = self.order.terms


@dataclass(slots=True)
class Accepted(Execution):
    pass


@dataclass(slots=True)
class Replaced(Execution):
    orig_clordid: str
    #: The terms that the order had, which a pending report shows.
    before: NewOrder | None = field(default=None, compare=False)


@dataclass(slots=True)
class Cancelled(Execution):
    """Cancelled at the member's request `clordid`, or by the venue, for the reason given."""

    clordid: str | None = None
    code: str | None = None
    text: str | None = None


@dataclass(slots=True)
class Elected(Execution):
    """A stop order has become a market or limit order, for the reason in `text`."""

    text: str


@dataclass(slots=True)
class ChangePending(Execution):
    """A cancel or replace waits for contracts that are away. Its real answer comes later."""

    request: Cancel | Replace


@dataclass(slots=True)
class Filled(Execution):
    """A fill. For a complex order, `trade_id` is the package's and a `LegFilled` follows for
    each leg, price and other side."""

    trade_id: int
    quantity: int
    price_cents: int
    liquidity: Liquidity
    auction_id: int | None = None
    #: The away exchange, for a routed fill.
    market: str | None = None
    #: Fees are put on events after the engine has made them. A complex order's are on its legs.
    fee_e4: int | None = None
    #: On a book, why the resting order got it. An auction has `Step`s instead.
    rule: FillRule | None = field(default=None, compare=False)


@dataclass(slots=True)
class LegFilled(Execution):
    trade_id: int
    symbol: str
    #: The side really traded, in contracts or shares.
    side: Side
    quantity: int
    price_e4: int
    marking: Marking | None
    liquidity: Liquidity
    auction_id: int | None = None
    fee_e4: int | None = None


@dataclass(slots=True)
class FillBusted(Execution):
    fill: RecordedFill
    text: str


@dataclass(slots=True)
class FillCorrected(Execution):
    fill: RecordedFill
    text: str


@dataclass(slots=True)
class Rejected:
    """A new order was refused. A refused PIXL gives one for each of its two orders."""

    exec_id: int
    terms: NewOrder
    code: str
    text: str


@dataclass(slots=True)
class ChangeRejected:
    """A cancel or replace was refused. The order's ID and status are None if it is unknown."""

    request: Cancel | Replace
    order_id: int | None
    status: Status | None
    code: str
    text: str


@dataclass(slots=True)
class Refused:
    """The engine's record of a `Refuse`, or its own refusal of a feed's or operator's command."""

    exec_id: int
    refusal: Refuse


@dataclass(slots=True)
class QuoteAccepted:
    quote: Quote


@dataclass(slots=True)
class QuoteRejected:
    quote: Quote
    code: str
    text: str


@dataclass(slots=True)
class QuoteRemoved:
    """A side of a quote has left the book, neither filled nor replaced by a newer quote."""

    order: Order
    code: str
    text: str


class TradeKind(StrEnum):
    BOOK = "book"
    PIXL = "pixl"
    CROSS = "cross"
    CBOOK = "cbook"
    LEGGING = "legging"
    COLA = "cola"
    QCC = "qcc"
    OPENING = "opening"
    #: The kind under which an `AwayTrade` is stored.
    ROUTED = "routed"


@dataclass(slots=True)
class Trade:
    """One trade in one series or stock."""

    trade_id: int
    symbol: str
    price_e4: int
    quantity: int
    buyer: Order
    seller: Order
    kind: TradeKind
    auction_id: int | None = None
    #: Shared by all the legs of one complex fill. It is drawn from the trade IDs.
    package_id: int | None = None
    buy_fee: Fee | None = None
    sell_fee: Fee | None = None
    buy_terms: NewOrder = field(init=False)
    sell_terms: NewOrder = field(init=False)

    def __post_init__(self) -> None:
        self.buy_terms, self.sell_terms = self.buyer.terms, self.seller.terms


@dataclass(slots=True)
class StrategyTrade:
    """A complex fill for market data, priced in the strategy's own orientation."""

    strategy: str
    package_id: int
    price_cents: int
    quantity: int


@dataclass(slots=True)
class TradesBusted:
    trade_ids: tuple[int, ...]
    operator: str
    reason: str


@dataclass(slots=True)
class TradeCorrected:
    correction: Correct


@dataclass(slots=True)
class StockExecution:
    """NOS's answer for one stock leg: a trade's ID, or the code and text of its refusal."""

    symbol: str
    shares: int
    price_e4: int
    buyer: Order
    seller: Order
    marking: Marking
    nbbo_e4: Bbo
    restricted: bool
    auction_id: int | None
    trade_id: int | None
    code: str | None = None
    text: str | None = None


@dataclass(slots=True)
class AuctionStarted:
    auction_id: int
    kind: AuctionKind
    order: Order
    initiating: Order | None
    #: A PIXL's stop, or a COLA's limit.
    price_cents: int | None
    nwt_cents: int | None
    nwt_at_market: bool
    ends_ns: int
    #: The PBBO and NBBO, or for the legs as written the cPBBO and cNBBO.
    pbbo_cents: Bbo
    nbbo_cents: Bbo
    leg_markets_e4: tuple[Bbo, ...] = ()
    #: What is auctioned: all that is left of the order.
    quantity: int = 0


@dataclass(slots=True)
class AuctionImproved:
    """A better stop or NWT. Only a better stop is announced."""

    auction_id: int
    order: Order
    stop_cents: int
    nwt_cents: int | None
    nwt_at_market: bool
    stop_changed: bool
    ends_ns: int


class Arrival(StrEnum):
    RESPONSE = "response"
    JOINED = "joined"
    UNRELATED = "unrelated"


@dataclass(slots=True)
class AuctionArrival:
    """An order came, or was replaced, in an instrument while it had an auction.

    Side and price are given as the auction's own order wrote the instrument.
    """

    auction_id: int
    order: Order
    arrival: Arrival
    side: Side
    price_cents: int | None
    quantity: int
    #: Whether it could trade with the PBBO, or cPBBO, as it came.
    marketable: bool


class Step(NamedTuple):
    """One line of an allocation, priced as the auction's order was written."""

    price_cents: int
    #: customer, initiator, market_maker, broker_dealer, non_customer (in a COLA) or legs.
    tier: str
    #: None for the leg markets.
    order_id: int | None
    member: str | None
    #: How many it offered at this price, and how many it got, which may be none.
    size: int
    quantity: int
    #: A stable name, such as `initiator_share`.
    rule: str
    #: The sum in words, naming no member: "40% of the 40 left after customers: 16".
    explanation: str


class EndReason(StrEnum):
    TIMER = "timer"
    STOP_CROSSED = "stop_crossed"
    HALT = "halt"
    CLOSE = "close"
    INTERRUPT = "interrupt"
    CANCELLED = "cancelled"


@dataclass(slots=True)
class AuctionEnded:
    auction_id: int
    reason: EndReason
    steps: tuple[Step, ...]
    #: The order or quote that crossed the stop.
    ended_by: Order | None = None
    #: The code with which NOS had the auction's order cancelled back.
    cancel_code: str | None = None


@dataclass(slots=True)
class DayChanged:
    day: TradingDay


@dataclass(slots=True)
class HaltChanged:
    symbol: str
    halted: bool


@dataclass(slots=True)
class AwayChanged:
    symbol: str
    bbo_cents: Bbo
    quotes: tuple[AwayQuote, ...] = ()


@dataclass(slots=True)
class StockChanged:
    stock: StockState
    #: As a new day begins, the last print of the day before, if that had one.
    closing_print_e4: int | None = None


@dataclass(slots=True)
class MemberChanged:
    member: MemberState


@dataclass(slots=True)
class QuotesPulled:
    """A risk limit was passed. A `QuoteRemoved` follows for each side that still stood."""

    member: str
    underlying: str
    #: Those that had quoted in the class.
    sessions: tuple[str, ...]
    code: str
    text: str


class OpeningLevel(NamedTuple):
    """How many contracts would buy, and how many would sell, at one price."""

    price_cents: int
    buys: int
    sells: int


class OpeningPrice(NamedTuple):
    price_cents: int
    matched: int
    #: What would be left of the larger side: above zero for buyers, below it for sellers.
    imbalance: int
    #: What decided: most_contracts, least_imbalance, buy_pressure, sell_pressure or midpoint.
    rule: str
    #: The prices that were weighed, lowest first. A long list keeps those nearest the winner.
    levels: tuple[OpeningLevel, ...]


@dataclass(slots=True)
class Opened:
    """A series opened with a trade. Its fills follow."""

    #: Drawn from the auction IDs, and in each of its fills and trades.
    auction_id: int
    symbol: str
    price: OpeningPrice
    away_cents: Bbo


@dataclass(slots=True)
class PhaseChanged:
    """These series or strategies now wait for their opening, or no longer do."""

    names: tuple[str, ...]
    is_unopened: bool


@dataclass(slots=True)
class OrderBounded:
    """An order that was taken before an opening has been given its trade range."""

    order: Order
    bound_cents: int


@dataclass(slots=True)
class OrderExposed:
    """An order waits here at the away price, for anyone to match, before it is routed."""

    order: Order
    price_cents: int
    quantity: int
    ends_ns: int
    terms: NewOrder = field(init=False)

    def __post_init__(self) -> None:
        self.terms = self.order.terms


@dataclass(slots=True)
class OrderRouted:
    order: Order
    route: Route


@dataclass(slots=True)
class RouteReturned:
    """If any of it filled, an `AwayTrade` and its `Filled` come first."""

    order: Order
    route: Route


@dataclass(slots=True)
class AwayTrade:
    """A trade on another exchange. It has one side here, and is not in this venue's market data."""

    trade_id: int
    order: Order
    price_cents: int
    quantity: int
    market: str
    fee: Fee | None = None
    terms: NewOrder = field(init=False)

    def __post_init__(self) -> None:
        self.terms = self.order.terms


@dataclass(slots=True)
class JourneyChanged:
    """What recovery needs of a routed order. None once nothing is exposed or away."""

    order_id: int
    journey: Journey | None


@dataclass(slots=True)
class AwayConditionsChanged:
    conditions: AwayConditions


Event = (
    Accepted
    | Replaced
    | Cancelled
    | Filled
    | LegFilled
    | FillBusted
    | FillCorrected
    | Rejected
    | ChangeRejected
    | Refused
    | QuoteAccepted
    | QuoteRejected
    | QuoteRemoved
    | Trade
    | StrategyTrade
    | TradesBusted
    | TradeCorrected
    | StockExecution
    | AuctionStarted
    | AuctionImproved
    | AuctionArrival
    | AuctionEnded
    | DayChanged
    | HaltChanged
    | AwayChanged
    | StockChanged
    | Elected
    | ChangePending
    | MemberChanged
    | QuotesPulled
    | Opened
    | PhaseChanged
    | OrderBounded
    | OrderExposed
    | OrderRouted
    | RouteReturned
    | AwayTrade
    | JourneyChanged
    | AwayConditionsChanged
)
