"""What an operator can have the simulated market act out."""

import re
from decimal import Decimal
from enum import StrEnum

RATE_MIN, RATE_MAX = Decimal("0.1"), Decimal(20)


def parse_speed(text: str) -> Decimal:
    """A multiple of a recorded day's own pace."""
    if text.lower() == "max":
        return Decimal("Infinity")
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6})?|\.[0-9]{1,6}", text):
        raise ValueError(f"give a number such as 60, 0 to wait, or max, not {text!r}")
    return Decimal(text)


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
