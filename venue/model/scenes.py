"""What an operator can have the simulated market act out."""

from decimal import Decimal
from enum import StrEnum

RATE_MIN, RATE_MAX = Decimal("0.1"), Decimal(20)


class Scene(StrEnum):
    CALM = "calm"
    #: Ten times the activity, and stocks that move in larger steps.
    FAST = "fast"
    #: Stocks fall until they have tripped Rule 201.
    SELL_OFF = "sell_off"
    #: One class after another is halted and resumes.
    HALTS = "halts"

    @property
    def rate(self) -> Decimal:
        return Decimal(10 if self is Scene.FAST else 1)
