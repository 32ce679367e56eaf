"""What the engine must be given to carry on where it left off."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from venue.model.away import AwayConditions, AwayQuote, Route
from venue.model.commands import Cancel, Replace
from venue.model.orders import Order, Status
from venue.model.prices import Bbo


class AuctionKind(StrEnum):
    PIXL = "pixl"
    COMPLEX_PIXL = "complex_pixl"
    COLA = "cola"


@dataclass(slots=True)
class Counters:
    """The last number given out of each kind."""

    order_id: int = 0
    exec_id: int = 0
    trade_id: int = 0
    auction_id: int = 0
    priority: int = 0


class TradingDay(NamedTuple):
    #: None until the first open.
    trade_date: date | None = None
    previous_date: date | None = None
    is_open: bool = False
    #: The scheduled close, if there is a calendar.
    close_ns: int | None = None
    #: Orders are taken and nothing trades. `is_open` is then false.
    is_pre_open: bool = False
    #: When a pre-open that the calendar began will end.
    open_ns: int | None = None


class StockState(NamedTuple):
    symbol: str
    nbbo_e4: Bbo = Bbo()
    last_e4: int | None = None
    previous_close_e4: int | None = None
    #: The last trading day on which Rule 201 was triggered.
    triggered_on: date | None = None
    restricted: bool = False
    nos_refusing: bool = False
    #: The day's lowest print, which a corrected close is tested against.
    low_e4: int | None = None


class RunningAuction(NamedTuple):
    """Enough to keep a PIXL's guarantee. The stop is the initiating order's price."""

    auction_id: int
    kind: AuctionKind
    order_id: int
    initiating_order_id: int | None
    #: Each leg's market at the start, in the order the legs were written.
    leg_markets_e4: tuple[Bbo, ...]


class MemberState(NamedTuple):
    name: str
    blocked: bool = False
    #: The classes in which its quotes were pulled, until it says that it is back.
    pulled: tuple[str, ...] = ()
    #: What its orders have traded today. Kept only for a member with a limit on that.
    traded_cents: int = 0


class Journey(NamedTuple):
    """An order that is being exposed before it routes, or that has contracts away."""

    order_id: int
    exposed_until_ns: int | None = None
    routes: tuple[Route, ...] = ()
    #: A cancel or a replace that waits for the contracts to return.
    cancel: Cancel | None = None
    replace: Replace | None = None
    #: The code and text with which the venue will then cancel what is left.
    ending: tuple[str, str] | None = None


class Finished(NamedTuple):
    """All that the engine remembers of an order that is done."""

    order_id: int
    status: Status


#: A day has millions of ClOrdIDs, so what each stands for is kept in brief, as one number: the
#: OrderID times BRIEF_BASE plus the status's number here, or NO_ORDER. Checkpoints hold these.
STATUS_NUMBERS = {
    Status.NEW: 1,
    Status.PARTIALLY_FILLED: 2,
    Status.FILLED: 3,
    Status.CANCELLED: 4,
    Status.EXPIRED: 5,
}
BRIEF_BASE, NO_ORDER = 8, 0
_STATUSES = {number: status for status, number in STATUS_NUMBERS.items()}


def in_brief(finished: Finished | None) -> int:
    if finished is None:
        return NO_ORDER
    return finished.order_id * BRIEF_BASE + STATUS_NUMBERS[finished.status]


def in_full(brief: int) -> Finished | None:
    if brief == NO_ORDER:
        return None
    return Finished(brief // BRIEF_BASE, _STATUSES[brief % BRIEF_BASE])


def all_in_full(used: dict[str, int]) -> dict[str, Finished | None]:
    return {clordid: in_full(brief) for clordid, brief in used.items()}


@dataclass(slots=True)
class EngineState:
    counters: Counters = field(default_factory=Counters)
    day: TradingDay = field(default_factory=TradingDay)
    #: Live orders, by priority. Quotes are not kept.
    orders: list[Order] = field(default_factory=list)
    auctions: list[RunningAuction] = field(default_factory=list)
    stocks: list[StockState] = field(default_factory=list)
    away_cents: dict[str, Bbo] = field(default_factory=dict)
    halted: set[str] = field(default_factory=set)
    #: By session, the ClOrdIDs accepted today, each with its order's end if that is done.
    clordids: dict[str, dict[str, Finished | None]] = field(default_factory=dict)
    #: Whether nothing has come from the market since the last `Interrupt`.
    is_interrupted: bool = False
    members: list[MemberState] = field(default_factory=list)
    away_quotes: dict[str, tuple[AwayQuote, ...]] = field(default_factory=dict)
    away_conditions: AwayConditions = field(default_factory=AwayConditions)
    journeys: list[Journey] = field(default_factory=list)
    #: The series and strategies that have yet to open, though the market is open.
    unopened: list[str] = field(default_factory=list, kw_only=True)
    #: More `clordids`, `in_brief`. A restart gives them so, which is several times quicker.
    brief_clordids: dict[str, dict[str, int]] = field(default_factory=dict)

    def clordids_in_brief(self) -> dict[str, dict[str, int]]:
        """Those of both fields. Do not change what this gives."""
        merged = dict(self.brief_clordids)
        for session, used in self.clordids.items():
            brief = {clordid: in_brief(finished) for clordid, finished in used.items()}
            merged[session] = merged.get(session, {}) | brief
        return merged
