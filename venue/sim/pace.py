"""How fast the simulated market runs."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(slots=True)
class Pace:
    #: As a multiple of the usual activity.
    rate: Decimal = Decimal(1)

    def of(self, usual_ns: int) -> int:
        return int(usual_ns / self.rate)
