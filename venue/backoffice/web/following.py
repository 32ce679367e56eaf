"""Reads the settings again whenever the venue has."""

import asyncio
import logging
import threading
from dataclasses import replace
from datetime import date
from pathlib import Path

from fastapi import FastAPI
from starlette.types import Receive, Scope, Send

from venue.backoffice.reports.thresholds import Thresholds
from venue.backoffice.web.visit import Office
from venue.config import check_surveillance, load_settings
from venue.errors import VenueError

log = logging.getLogger(__name__)


class Following:
    """The application, holding back any request that would be served under outdated settings."""

    def __init__(self, app: FastAPI, directory: Path, listed_on: date | None = None) -> None:
        self._listed_on = listed_on
        self._app = app
        self._directory = directory
        self._followed = 0
        self._lock = threading.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._reloads != self._followed:
            await asyncio.to_thread(self.catch_up)
        await self._app(scope, receive, send)

    def catch_up(self) -> None:
        with self._lock:
            reloads = self._reloads
            if reloads == self._followed:
                return
            try:
                self._read()
            except VenueError as error:
                log.error("the back office keeps its settings; mend them and reload: %s", error)
            self._followed = reloads

    @property
    def _reloads(self) -> int:
        office: Office = self._app.state.office
        return office.feed.status.reloads_total if office.feed.status else 0

    def _read(self) -> None:
        settings = load_settings(self._directory, self._listed_on)
        check_surveillance(settings, Thresholds)
        office: Office = self._app.state.office
        thresholds = Thresholds.model_validate(settings.surveillance)
        office.access.admit(settings.tokens)
        self._app.state.office = replace(office, thresholds=thresholds, market=settings.market)
