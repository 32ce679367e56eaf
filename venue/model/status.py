"""What a running venue says about itself to its back office, which is another process."""

from dataclasses import dataclass, field
from typing import Literal, TypedDict

#: The upper bounds of the latency histogram's buckets.
LATENCY_BOUNDS_S = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 5.0, float("inf"))


class PlayStatus(TypedDict):
    """How far a recorded day has played."""

    file: str
    #: The file's date and time, in New York.
    time: str
    rows_played: int
    rows: int
    #: playing, waiting, paused, ended or failed.
    state: str


@dataclass(slots=True)
class VenueStatus:
    role: Literal["primary", "standby"] = "standby"
    partition: str = "main"
    database_up: bool = True
    sessions_logged_on: int = 0
    #: Commands that have run and whose commit is not yet confirmed.
    uncommitted: int = 0
    # The totals count from the start of the process.
    commands_total: int = 0
    trades_total: int = 0
    rejects_total: int = 0
    auctions_total: int = 0
    engine_faults_total: int = 0
    failed_logons_total: int = 0
    reloads_total: int = 0
    commits_total: int = 0
    commit_seconds_total: float = 0.0
    #: For each bound, how many commands had their reports released within it of beginning to run.
    latency_counts: list[int] = field(default_factory=lambda: [0] * len(LATENCY_BOUNDS_S))
    latency_seconds_total: float = 0.0
    #: What the database is keeping the venue waiting for, in words that anyone may be shown.
    stalled: str | None = None
    #: The venue's own reads are failing, and being tried again.
    reads_failing: bool = False
    play: PlayStatus | None = None
