"""Says so, in the log and at /health, while the database keeps the venue waiting.

A commit that waits for an absent replica, or a read that waits for a lock, raises no error. It must
not be cut short either, so another thread watches the clock and asks the server for the reason.
"""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from venue.model.status import VenueStatus
from venue.store.database import open_connection

log = logging.getLogger(__name__)

STALL_S = 3.0
_LOOK_S = 0.25
#: Work that may rightly be long is asked about no more often than this.
_ASK_AGAIN_S = 1.0
_WAITING = """
SELECT wait_event = 'SyncRep', current_setting('synchronous_standby_names'), pg_blocking_pids(pid)
FROM pg_stat_activity
WHERE datname = current_database() AND usename = session_user
  AND application_name = current_setting('application_name')
  AND (wait_event = 'SyncRep' OR wait_event_type = 'Lock')
ORDER BY 1 DESC LIMIT 1
"""


class _Wait:
    def __init__(self, what: str, may_be_long: bool) -> None:
        self.what = what
        self.may_be_long = may_be_long
        self.began_s = time.monotonic()
        self.next_look_s = self.began_s + STALL_S
        self.problem: str | None = None


class Watchdog:
    def __init__(self, url: str, status: VenueStatus) -> None:
        self._url = url
        self._status = status
        self._waits: set[_Wait] = set()
        self._closing = threading.Event()
        threading.Thread(target=self._run, name="watchdog", daemon=True).start()

    @contextmanager
    def watching(self, what: str, may_be_long: bool = False) -> Iterator[None]:
        """What `may_be_long` is a problem only if the server says that it is held up."""
        wait = _Wait(what, may_be_long)
        self._waits.add(wait)
        try:
            yield
        finally:
            self._waits.discard(wait)

    def close(self) -> None:
        self._closing.set()

    def _run(self) -> None:
        stalled: list[_Wait] = []
        while not self._closing.wait(_LOOK_S):
            for wait in self._waits.copy():
                if wait.problem is None and time.monotonic() > wait.next_look_s:
                    self._look_into(wait)
                    if wait.problem is not None:
                        stalled.append(wait)
            for wait in [wait for wait in stalled if wait not in self._waits]:
                stalled.remove(wait)
                waited_s = time.monotonic() - wait.began_s
                log.warning("%s is no longer waiting, after %.0f seconds", wait.what, waited_s)
            self._status.stalled = stalled[0].problem if stalled else None

    def _look_into(self, wait: _Wait) -> None:
        if not wait.may_be_long:
            # A server that has frozen will keep this thread waiting too.
            self._status.stalled = f"{wait.what} is waiting for the database"
        reason, detail = self._reason()
        wait.next_look_s = time.monotonic() + _ASK_AGAIN_S
        if wait in self._waits and (reason or not wait.may_be_long):
            wait.problem = f"{wait.what} is waiting for {reason or 'the database'}"
            log.error("%s%s", wait.problem, detail)

    def _reason(self) -> tuple[str | None, str]:
        """The reason may be shown to anyone, and the detail is for the log."""
        try:
            with open_connection(self._url, autocommit=True) as connection:
                found = connection.execute(_WAITING).fetchone()
        except psycopg.Error:
            found = None
        if found is None:
            return None, ""
        for_replica, replicas, blockers = found
        if for_replica:
            return "a synchronous replica", (
                f" (synchronous_standby_names is {replicas!r}). Nothing is reported until the "
                "replica is back or that setting is cleared"
            )
        return "a lock", f" that PostgreSQL's process {', '.join(map(str, blockers))} holds"
