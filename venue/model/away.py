"""Away markets, and the orders that are routed to them."""

from typing import NamedTuple

from venue.model.orders import Side

#: The name of an exchange that the feed did not name.
UNNAMED_MARKET = "AWAY"


class AwayQuote(NamedTuple):
    #: BUY for a bid.
    side: Side
    price_cents: int
    #: None if the feed gave none, and then any size fills.
    size: int | None = None
    market: str = UNNAMED_MARKET


class AwayConditions(NamedTuple):
    """How the simulated away exchanges answer. An operator can change it."""

    delay_ms: int = 5
    #: Of what could fill, rounded down. At 0 they refuse every order.
    fill_percent: int = 100


class Route(NamedTuple):
    """An intermarket sweep order on its way, with the answer that it will bring back."""

    market: str
    price_cents: int
    quantity: int
    filled: int
    returns_ns: int
