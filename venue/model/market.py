"""What is listed, who may trade it, and the market's settings."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from venue.model.clearing import FeeSchedule
from venue.model.instruments import Series
from venue.model.orders import SelfTrade

Increments = Literal["penny", "penny-all", "standard"]
Hours = Literal["always", "XNYS"]
Opening = Literal["none", "auction"]


@dataclass(frozen=True, slots=True)
class Protections:
    """A class's price protections."""

    #: How far through the other side of the NBBO a limit may be, and how far if that is cheap.
    limit_percent: int = 50
    cheap_limit_percent: int = 100
    cheap_cents: int = 100
    #: The widest NBBO that takes a market order.
    market_width_cents: int = 500
    #: How far from the NBBO on its arrival an order may trade: the wider of the two.
    trade_range_cents: int = 50
    trade_range_percent: int = 10
    #: How far outside what it can be worth a spread may be priced.
    strategy_buffer_cents: int = 10


@dataclass(frozen=True, slots=True)
class Entitlements:
    """Who in a class gets more of an order than its pro-rata share, and how much."""

    specialist: str | None = None
    #: The specialist gets all of an order of up to this many.
    small_order_qty: int = 5
    #: Its share of a larger one, against one other market maker, two, and so on.
    specialist_percents: tuple[int, ...] = (60, 40, 30)
    directed_percent: int = 40


@dataclass(frozen=True, slots=True)
class QuoteLimits:
    """How much of a market maker's quotes in one class may fill within a rolling period."""

    contracts: int | None = None
    percent: int | None = None
    period_ms: int = 15_000


@dataclass(frozen=True, slots=True)
class OptionClass:
    """All the options on one underlying."""

    underlying: str
    increments: Increments = "penny"
    previous_close_e4: int | None = None
    ace_percent: Decimal | None = None
    ace_amount_cents: int | None = None
    #: Set only for a class that lists itself: each new trading day adds its `monthly_series`.
    strikes_e3: tuple[int, ...] = ()
    protections: Protections | None = None
    entitlements: Entitlements = Entitlements()


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    finra_member: bool = False
    nos_agreement: Literal["AGU", "QSR"] | None = None
    #: The underlyings in which it makes markets.
    market_maker: frozenset[str] = frozenset()
    self_trade: SelfTrade | None = None
    quote_limits: QuoteLimits | None = None
    max_order_qty: int | None = None
    max_order_value_cents: int | None = None
    #: For what it has traded today and what it has open, together.
    max_day_value_cents: int | None = None
    #: False for a market maker that sends only orders, and neither quotes nor sweeps.
    streaming: bool = True


@dataclass(frozen=True, slots=True)
class Market:
    classes: dict[str, OptionClass]
    series: tuple[Series, ...]
    members: dict[str, Member]
    hours: Hours = "always"
    pixl_ms: int = 1000
    cola_ms: int = 1000
    #: For each class of another partition, where to go instead: "partition east, port 9879".
    elsewhere: dict[str, str] = field(default_factory=dict)
    opening: Opening = "none"
    #: How long before a calendar's open the pre-open begins.
    pre_open_minutes: int = 120
    #: How long an order is exposed here before it is routed.
    route_ms: int = 200
    #: The engine knows of neither: fees are charged, and expiries settled, behind it.
    fees: FeeSchedule | None = None
    exercise: bool = True
    #: How far back a halt that the venue hears of late may bust trades.
    late_halt_ms: int = 5000
