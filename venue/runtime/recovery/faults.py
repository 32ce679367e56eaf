"""When the engine fails on a command, both are dropped, and what came before is loaded again."""

import asyncio
import logging
from collections.abc import Callable, Mapping

from sqlalchemy import Connection

from venue.engine import Engine
from venue.gate.session import Session
from venue.model.market import Market
from venue.model.state import EngineState
from venue.model.status import VenueStatus
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.store.reading.recovery import load_without_clordids
from venue.store.reading.used_clordids import load_clordids
from venue.store.writing.recorder import Recorder

log = logging.getLogger(__name__)

_QUOTES_DROPPED = "QUOTES_DROPPED: the venue recovered from a fault; log on and quote again"


class FaultRecovery:
    def __init__(
        self,
        recorder: Recorder,
        committer: Committer,
        reader: Reader,
        status: VenueStatus,
        sessions: Mapping[str, Session],
        start: Callable[[EngineState], None],
    ) -> None:
        self._recorder = recorder
        self._committer = committer
        self._reader = reader
        self._status = status
        self._sessions = sessions
        self._start = start
        self._loop = asyncio.get_running_loop()
        self._stale_books: set[str] = set()
        #: There is no engine that can be trusted.
        self.is_under_way = False
        #: Fails, with the reason, if the committed state cannot be restored.
        self.broken: asyncio.Future[None] = self._loop.create_future()

    def recover(self, failed: Engine, market: Market, mark: int, culprit: str) -> None:
        """`mark` is how many writes the recorder had before the command."""
        log.exception("the engine failed on %s; restoring the committed state", culprit)
        self._status.engine_faults_total += 1
        self._recorder.cut_back(mark)
        self.is_under_way = True
        try:
            quoting = failed.quoting_sessions()
            # Any series may have held a quote.
            self._stale_books |= failed.take_changed() | failed.listed().keys()
            self._committer.commit_now()
            self._start(self._reader.read_now(lambda connection: self._load(connection, market)))
        except Exception as error:
            self._committer.abandon()
            if not self.broken.done():
                self.broken.set_exception(error)
            return
        self.is_under_way = False
        for name in quoting & self._sessions.keys():
            self._loop.call_soon(_tell_quotes_are_gone, self._sessions[name])

    def with_stale_books(self, changed: set[str]) -> set[str]:
        """Adds, once, the books that changed under an engine that has since been dropped."""
        if self._stale_books:
            changed, self._stale_books = changed | self._stale_books, set()
        return changed

    def _load(self, connection: Connection, market: Market) -> EngineState:
        partition = self._recorder.partition
        state = load_without_clordids(connection, partition, market.classes)
        state.brief_clordids = load_clordids(connection, partition)
        return state


def _tell_quotes_are_gone(session: Session) -> None:
    # Every market maker's engine knows that a logout takes its quotes with it.
    if session.logged_on:
        session.expel(_QUOTES_DROPPED)
