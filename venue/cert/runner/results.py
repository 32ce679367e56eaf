"""What a run found, for the terminal and the reports."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from enum import StrEnum

from venue.fix.notation.matching import Row
from venue.fix.notation.message import Message
from venue.fix.notation.words import Line


class Failure(Exception):
    """The venue or the broker did not do what a line says."""

    def __init__(self, reason: str, rows: list[Row] | None = None) -> None:
        super().__init__(reason)
        self.reason, self.rows = reason, rows or []
        self.line: Line | None = None


class Unplayable(Failure):
    """The script has mistakes, and none of it was played. The reason has their places."""


@dataclass(frozen=True)
class Entry:
    """One message of the evidence."""

    session: str
    to_venue: bool
    message: Message
    note: str = ""
    time: datetime = field(default_factory=lambda: datetime.now(UTC))


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"


@dataclass
class Outcome:
    """Of a script, or of one attempt at a checklist's step."""

    name: str
    group: str
    title: str
    path: str
    source: str = ""
    seconds: float = 0.0
    failure: Failure | None = None
    #: Why it was not run.
    skipped: str = ""
    instructions: list[str] = field(default_factory=list)
    evidence: list[Entry] = field(default_factory=list)
    #: What was found that no message shows.
    note: str = ""
    earlier_attempts: list["Outcome"] = field(default_factory=list)

    @property
    def is_broken(self) -> bool:
        return isinstance(self.failure, Unplayable)

    @property
    def verdict(self) -> Verdict:
        if self.skipped:
            return Verdict.SKIPPED
        return Verdict.FAILED if self.failure else Verdict.PASSED


@dataclass
class Run:
    heading: str
    #: What a reader of the report must know: which venue, which session.
    facts: dict[str, str]
    outcomes: list[Outcome] = field(default_factory=list)
    #: The session that is being certified, if one is.
    broker: str | None = None
    seconds: float = 0.0
    started: datetime = field(default_factory=lambda: datetime.now(UTC))
    #: All that was asked for was run.
    complete: bool = True
    #: The sections of the checklist that the broker's engine is declared not to do.
    without: tuple[str, ...] = ()

    @property
    def finished(self) -> datetime:
        return self.started + timedelta(seconds=self.seconds)

    def count(self, verdict: str) -> int:
        return sum(outcome.verdict == verdict for outcome in self.outcomes)

    @property
    def verdict(self) -> str:
        if self.count(Verdict.FAILED):
            return Verdict.FAILED
        return Verdict.PASSED if self.count(Verdict.PASSED) and self.complete else "incomplete"

    @property
    def summary(self) -> str:
        return ", ".join(f"{self.count(verdict)} {verdict}" for verdict in Verdict)
