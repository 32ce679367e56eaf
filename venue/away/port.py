"""What the engine needs of the away exchanges.

The answer is given as the order leaves, and the engine holds it until its time. So it is stored
with the order, and neither a crash nor a replay can ask twice.
"""

from typing import Protocol

from venue.model.away import AwayConditions, AwayQuote, Route


class AwayExchange(Protocol):
    def sweep(
        self, quote: AwayQuote, quantity: int, conditions: AwayConditions, now_ns: int
    ) -> Route:
        """Sends an immediate-or-cancel ISO at this quote's price, to the exchange that shows it."""
