"""Why connections were turned away: as values that can be shown, and as a log that cannot flood."""

import logging
import time
from collections import OrderedDict
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum, auto

from venue.gate import limits

log = logging.getLogger(__name__)


class Cause(StrEnum):
    NOT_A_LOGON = auto()
    GARBLED = auto()
    MESSAGE_TOO_LARGE = auto()
    LOGON_TIMEOUT = auto()
    TOO_MANY_CONNECTIONS = auto()
    TLS_FAILED = auto()
    UNKNOWN_SESSION = auto()
    SWAPPED_COMP_IDS = auto()
    WRONG_CASE = auto()
    WRONG_VERSION = auto()
    WRONG_PORT = auto()
    WRONG_TARGET = auto()
    WRONG_SUB_ID = auto()
    ADDRESS_NOT_ALLOWED = auto()
    BAD_PASSWORD = auto()
    BAD_FIELD = auto()
    CLOCK_SKEW = auto()
    OUTSIDE_HOURS = auto()
    BAD_SEQUENCE_NUMBER = auto()
    DUPLICATE_LOGON = auto()
    DATABASE_UNAVAILABLE = auto()

    @property
    def code(self) -> str:
        """What a Logout's Text begins with. Some codes cover several causes."""
        return _SHARED_CODES.get(self, self.name)


_SHARED_CODES = dict.fromkeys(
    (
        *(Cause.SWAPPED_COMP_IDS, Cause.WRONG_CASE, Cause.WRONG_VERSION),
        *(Cause.WRONG_PORT, Cause.WRONG_TARGET, Cause.WRONG_SUB_ID),
    ),
    "UNKNOWN_SESSION",
) | dict.fromkeys(
    (Cause.BAD_FIELD, Cause.CLOCK_SKEW, Cause.OUTSIDE_HOURS, Cause.BAD_SEQUENCE_NUMBER), "BAD_LOGON"
)


@dataclass(frozen=True, slots=True)
class Reason:
    cause: Cause
    #: A sentence that says what to change.
    text: str
    #: The session that the client was trying for, if that can be told.
    session: str | None = None

    def __str__(self) -> str:
        return f"{self.cause.code}: {self.text}"


@dataclass(frozen=True, slots=True)
class Refusal:
    reason: Reason
    address: str
    port: int
    #: The Logon's SenderCompID as it came, cut short. Empty if there was none.
    sender_comp_id: str
    last_at: datetime
    times: int = 1
    #: The last Logon, masked and cut short.
    logon: bytes = b""


class Refusals:
    """A client that keeps trying is one entry, so that it does not push the others out."""

    def __init__(self) -> None:
        self._latest: OrderedDict[tuple[str, str, Cause], Refusal] = OrderedDict()
        self._logged: list[tuple[str, str, Cause]] = []
        self._unlogged = self._untaken = 0
        self._counting_since_s = time.monotonic()

    def latest(self) -> list[Refusal]:
        """The newest first."""
        return list(reversed(self._latest.values()))

    def take_new(self) -> list[Refusal]:
        """At least those noted since it was last asked."""
        count, self._untaken = self._untaken, 0
        return self.latest()[:count] if count else []

    def note(
        self, reason: Reason, address: str, port: int, sender_comp_id: str, logon: bytes = b""
    ) -> None:
        key = (address, sender_comp_id, reason.cause)
        refusal = Refusal(reason, address, port, sender_comp_id, datetime.now(UTC), logon=logon)
        self._untaken += 1
        if earlier := self._latest.pop(key, None):
            refusal = replace(refusal, times=earlier.times + 1)
        self._latest[key] = refusal
        if len(self._latest) > limits.REFUSALS_KEPT_MAX:
            self._latest.popitem(last=False)
        logged = self._logged
        if len(logged) < limits.REFUSAL_LINES_MAX and logged.count(key) < limits.REPEAT_LINES_MAX:
            logged.append(key)
            log.warning("refused a connection from %s: %s", address, reason)
        else:
            self._unlogged += 1

    def tick(self) -> None:
        if time.monotonic() - self._counting_since_s >= limits.REFUSAL_LOG_PERIOD_S:
            if self._unlogged:
                log.warning("refused %d more connections, too many to list", self._unlogged)
            self._logged, self._unlogged, self._counting_since_s = [], 0, time.monotonic()
