"""A session's MaxMessagesPerSecond, with a burst of one second's worth."""

import time


class Throttle:
    def __init__(self, per_second: int) -> None:
        self._rate = per_second
        self._allowance = float(per_second)
        self._allowance_at_s = 0.0

    def is_over(self) -> bool:
        """Counts a message, unless it is one too many."""
        if not self._rate:
            return False
        now_s = time.monotonic()
        allowance = min(self._rate, self._allowance + (now_s - self._allowance_at_s) * self._rate)
        self._allowance_at_s = now_s
        self._allowance = allowance - 1 if allowance >= 1 else allowance
        return allowance < 1
