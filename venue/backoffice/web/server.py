"""Runs the application on a socket that is already listening."""

import asyncio
import os
import socket
import threading
from collections.abc import Callable
from contextlib import ExitStack
from datetime import date

import uvicorn

from venue.backoffice.reader import replica
from venue.backoffice.reports.thresholds import Thresholds
from venue.backoffice.status_feed import StatusFeed
from venue.backoffice.web.access import Access
from venue.backoffice.web.app import create_app
from venue.backoffice.web.callers import CONNECTIONS_MAX, Callers
from venue.backoffice.web.following import Following
from venue.backoffice.web.visit import Office
from venue.config import Settings, check_surveillance
from venue.store.database import connect, open_database

NICENESS = 10
#: The files are read soon after the venue has read them, before anyone edits them again.
_FOLLOW_S = 0.1


def serve(
    settings: Settings,
    feed: StatusFeed,
    listener: socket.socket,
    ended: threading.Event,
    listed_on: date | None = None,
    on_ready: Callable[[], None] = lambda: None,
) -> None:
    check_surveillance(settings, Thresholds)
    with ExitStack() as stack:
        # `connect` does not try the server, so the pages can say that it is away.
        url = os.environ.get("VENUE_DATABASE_URL")
        primary = connect(url) if url else stack.enter_context(open_database(settings.directory))
        office = Office(
            primary=primary,
            replica=replica() or primary,
            access=Access(settings.tokens, settings.http_host),
            thresholds=Thresholds.model_validate(settings.surveillance),
            feed=feed,
            market=settings.market,
        )
        app = Following(create_app(office), settings.directory, listed_on)
        server = uvicorn.Server(_config(settings, app))
        server.config.load()
        # Only after the slow imports, and before any thread starts: on Linux each inherits it.
        os.nice(NICENESS)
        on_ready()
        _run_until(ended, server, listener, app)


def _config(settings: Settings, app: Following) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        ssl_certfile=settings.tls.certificate if settings.tls else None,
        ssl_keyfile=settings.tls.key if settings.tls else None,
        log_level="error",
        access_log=False,
        server_header=False,
        lifespan="off",
        ws="none",
        # `Callers` bounds the connections. This bounds requests, which may outlive theirs.
        limit_concurrency=2 * CONNECTIONS_MAX,
        timeout_graceful_shutdown=1,
    )


def _run_until(
    ended: threading.Event, server: uvicorn.Server, listener: socket.socket, app: Following
) -> None:
    """Off the main thread, uvicorn leaves the signals alone."""

    def run() -> None:
        try:
            asyncio.run(Callers(server).serve(listener))
        finally:
            ended.set()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while not ended.wait(_FOLLOW_S):
        app.catch_up()
    server.should_exit = True
    thread.join(timeout=2)
