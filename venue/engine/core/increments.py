"""The prices at which a class may be quoted."""

from venue.engine.core.exchange import Exchange

#: Each class's increment under 3.00, and from 3.00 up.
INCREMENTS_CENTS = {"penny": (1, 5), "penny-all": (1, 1), "standard": (5, 10)}
INCREMENT_BREAK_CENTS = 300


def increment_at(exchange: Exchange, underlying: str, price_cents: int) -> int:
    option_class = exchange.market.classes.get(underlying)
    # A class that has left the settings keeps its orders until the restart cancels them.
    fine, coarse = INCREMENTS_CENTS[option_class.increments if option_class else "penny-all"]
    return fine if price_cents < INCREMENT_BREAK_CENTS else coarse


def rounded_down(exchange: Exchange, underlying: str, cost: int) -> int:
    """The highest cost, up to this one, whose price is in the increment."""
    return cost - cost % increment_at(exchange, underlying, abs(cost))
