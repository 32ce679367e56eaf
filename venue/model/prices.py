"""Prices are integers, and a name ends in its unit.

`_cents` is for option and net prices. `_e4`, ten-thousandths of a dollar, is for stock prices and
for trades, which may be in either.
"""

from functools import lru_cache
from typing import NamedTuple

E4_PER_CENT = 100
PRICE_CENTS_MAX = 9_999_999


class Bbo(NamedTuple):
    """A best bid and offer. An empty side is None."""

    bid: int | None = None
    offer: int | None = None

    def without_zeros(self) -> "Bbo":
        """Feeds show an empty side as a price of zero."""
        return Bbo(self.bid or None, self.offer or None)


@lru_cache(maxsize=65_536)
def format_e4(price_e4: int) -> str:
    """Dollars with two decimals, or up to four where they are needed: 1.05, -0.40, 50.0125."""
    dollars, fraction = divmod(abs(price_e4), 10_000)
    decimals = f"{fraction:04d}".rstrip("0").ljust(2, "0")
    return f"{'-' if price_e4 < 0 else ''}{dollars}.{decimals}"


@lru_cache(maxsize=65_536)
def format_cents(price_cents: int) -> str:
    return format_e4(price_cents * E4_PER_CENT)
