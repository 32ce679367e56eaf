"""The reports that a client may lack when it logs on. Nothing after them counts as delivered until
it has them, or a later sequence reset would pass them over."""

import time

from venue.gate import limits
from venue.gate.stream import Marks


class MissedReports:
    def __init__(self, marks: Marks) -> None:
        self._marks = marks
        self._first, self._last = marks.delivered + 1, marks.last_report
        self._asked_at_s = time.monotonic()

    def short_of(self, position: int) -> int:
        """How far the client has everything, if it has what was written up to this position."""
        return position if self._first > self._last else min(position, self._first - 1)

    def resent(self, first: int, last: int) -> None:
        """A client that asks from `first` has what was once written before it."""
        marks = self._marks
        self._asked_at_s = time.monotonic()
        self._has_before(first)
        if first <= self._first:
            self._first = max(self._first, last + 1)
        if first <= marks.held_first <= marks.held_last:
            marks.held_first = max(marks.held_first, last + 1)

    def withhold(self, position: int) -> None:
        """The client cannot have this message, and so has read nothing after it, until it asks."""
        marks = self._marks
        if position <= marks.delivered:
            return
        if self._first > self._last:
            self._first = position
        self._last = max(self._last, position)
        marks.hold(position)

    def tick(self) -> None:
        """A client that asks for nothing has all that was once written."""
        if time.monotonic() - self._asked_at_s >= limits.RESEND_GRACE_S:
            self._has_before(self._last + 1)

    def _has_before(self, position: int) -> None:
        if self._marks.holds_reports:
            position = min(position, self._marks.held_first)
        self._first = max(self._first, position)
