"""A session's MaxMessagesPerSecond, with a burst of one second's worth, and how far past it a
session may go. Every message over the rate is still answered and stored, so that has a bound."""

import time

from venue.gate import limits


class _Allowance:
    def __init__(self, per_second: int, most: int) -> None:
        self._per_second, self._most = per_second, most
        self._at_s = time.monotonic()
        self.left = float(most)

    def refill(self) -> float:
        now_s = time.monotonic()
        self.left = min(self._most, self.left + (now_s - self._at_s) * self._per_second)
        self._at_s = now_s
        return self.left


class Throttle:
    def __init__(self, per_second: int) -> None:
        self._rate = per_second
        self._messages = _Allowance(per_second, per_second)
        self._excess = _Allowance(max(per_second, limits.EXCESS_PER_S_MIN), limits.EXCESS_MAX)

    def is_over(self, message: bytes) -> bool:
        """Counts a message against the rate, or if it is one too many, as excess."""
        if not self._rate:
            return False
        if self._messages.refill() >= 1:
            self._messages.left -= 1
            return False
        self._excess.left = self._excess.refill() - 1 - len(message) // limits.EXCESS_UNIT_BYTES
        return True

    def is_flooded(self) -> bool:
        return self._excess.left < 0 and self._excess.refill() < 0
