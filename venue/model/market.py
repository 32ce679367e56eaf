"""What is listed, who may trade it, and the market's settings."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from venue.model.instruments import Series

Increments = Literal["penny", "penny-all", "standard"]
Hours = Literal["always", "XNYS"]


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


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    finra_member: bool = False
    nos_agreement: Literal["AGU", "QSR"] | None = None
    #: The underlyings in which it makes markets.
    market_maker: frozenset[str] = frozenset()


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
