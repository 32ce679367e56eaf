"""Members' questions that only the database can answer, such as a trade capture request."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial

from sqlalchemy.exc import DBAPIError

from venue.fix.services.requests import RefusableLookup
from venue.gate.session import Session
from venue.model.codes import Code
from venue.runtime.commits.committer import Committer
from venue.runtime.questions.reader import Reader
from venue.store.database import cause

log = logging.getLogger(__name__)

#: A session's later messages wait this long for the answer, which so keeps its place among theirs.
#: After that they go first: a cancel must not wait on a slow query.
HOLD_S_MAX = 2.0
_NO_ANSWER = "the database did not answer in time; ask again, or for less"


class Lookups:
    def __init__(
        self, committer: Committer, reader: Reader, tell: Callable[[Callable[[], None]], None]
    ) -> None:
        self._committer = committer
        self._reader = reader
        self._tell = tell
        self._running: set[asyncio.Task[None]] = set()
        #: By session, its latest lookup. Its answers go in the order of its questions.
        self._latest: dict[str, asyncio.Task[None]] = {}

    def start(self, session: Session, lookup: RefusableLookup, is_owed: bool = False) -> None:
        """A request ends with the connection that made it. The answer to an order `is_owed`, and
        is stored like any other report if its session has gone."""
        link, before = session.link, self._latest.get(session.name)

        async def answer() -> None:
            await self._committer.committed()
            say = await self._read(session.name, lookup)
            if before is not None and not before.done():
                await asyncio.wait([before])
            if is_owed or (link is not None and session.link is link):
                self._tell(say)

        self._latest[session.name] = task = asyncio.create_task(answer())
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        if link is not None:
            link.wait_for(self._hold(task))

    def close(self) -> None:
        for task in self._running:
            task.cancel()

    async def _hold(self, task: asyncio.Task[None]) -> None:
        # While commits are held up, so is every answer, and there is nothing to be overtaken.
        await self._committer.committed()
        await asyncio.wait([task], timeout=HOLD_S_MAX)

    async def _read(self, name: str, lookup: RefusableLookup) -> Callable[[], None]:
        try:
            return await self._reader.look_up(lookup)
        except (DBAPIError, TimeoutError) as error:
            log.warning("a request of %s is refused: %s", name, cause(error) or "it took too long")
            return partial(lookup.refuse, Code.DATABASE_UNAVAILABLE, _NO_ANSWER)
        except Exception:
            log.exception("failed on a request of %s", name)
            return partial(lookup.refuse, Code.INTERNAL_ERROR, "the venue failed on this request")
