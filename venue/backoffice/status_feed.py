"""What the venue that started this process says about itself, on our standard input."""

import json
import time
from collections.abc import Iterable

from venue.model.status import VenueStatus

#: The venue speaks four times a second, so after this long its sequencer is stuck.
SILENCE_S_MAX = 5.0


class StatusFeed:
    def __init__(self) -> None:
        self.status: VenueStatus | None = None
        self._heard_at = 0.0

    def follow(self, lines: Iterable[bytes]) -> None:
        """Returns when the lines end. One that is not a status, as when a person types, is
        passed over."""
        for line in lines:
            try:
                status = VenueStatus(**json.loads(line))
            except (ValueError, TypeError):
                continue
            self._heard_at = time.monotonic()
            self.status = status

    def problem(self) -> str | None:
        """Why the venue is not healthy, if it is not."""
        if self.status is None:
            return "the venue has not reported yet"
        if time.monotonic() - self._heard_at > SILENCE_S_MAX:
            return "the venue has stopped reporting"
        if not self.status.database_up:
            return "the database cannot be reached"
        return "the database cannot be read" if self.status.reads_failing else self.status.stalled
