"""A standby reads its own settings again whenever the primary has reloaded."""

import asyncio
import logging
from collections.abc import Callable

from sqlalchemy import Connection, func, select

from venue.config import Settings, changes
from venue.errors import VenueError
from venue.runtime.primary import Options
from venue.runtime.questions.reader import Reader
from venue.store.tables import operator_requests, partitions

log = logging.getLogger(__name__)

_POLL_S = 0.5


class Follower:
    def __init__(
        self,
        settings: Settings,
        options: Options,
        reader: Reader,
        on_reload: Callable[[Settings], None],
    ) -> None:
        self._settings = settings
        self._options = options
        self._reader = reader
        self._on_reload = on_reload
        self._followed: int | None = None
        #: The primary has reloaded, and our files may not have had its change yet.
        self._is_behind = False

    async def follow(self) -> None:
        while True:
            await self._look()
            await asyncio.sleep(_POLL_S)

    async def catch_up(self) -> None:
        """Just before taking over."""
        await self._look()
        if self._is_behind:
            await self.reread()

    async def reread(self) -> None:
        old = self._settings
        try:
            new = await asyncio.to_thread(self._options.reread, old)
            changes.check_no_restart_is_needed(old, new)
        except VenueError as error:
            log.error("the standby keeps its settings: %s", error)
            return
        if new != old:
            log.info("the standby has reloaded its settings")
            self._settings, self._is_behind = new, False
            self._on_reload(new)

    async def _look(self) -> None:
        latest = await self._reader.read(self._latest_reload)
        if latest != self._followed:
            self._is_behind = True
            await self.reread()
            self._followed = latest

    def _latest_reload(self, connection: Connection) -> int | None:
        asked = operator_requests.c
        latest: int | None = connection.scalar(
            select(func.max(asked.request_id))
            .join(partitions, partitions.c.partition == asked.partition)
            .where(partitions.c.name == self._settings.partition)
            .where(asked.action == "reload", asked.outcome == "done")
        )
        return latest
