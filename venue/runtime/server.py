"""A venue's life: it stands by until it holds its partition, and then serves as the primary."""

import asyncio
import logging
import socket
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress

import psycopg
from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from venue.config import Settings
from venue.errors import VenueError
from venue.gate.gate import PortInUseError, listen, tls_context
from venue.model.status import VenueStatus
from venue.runtime.commits.poison import Fingerprint, poisoned_by
from venue.runtime.primary import Options, Primary, Reset
from venue.runtime.processes.backoffice_process import BackOfficeProcess
from venue.runtime.processes.turns import turn
from venue.runtime.questions.reader import Reader
from venue.runtime.reloading.following import Follower
from venue.store.database import Location, cause, connect, migrate
from venue.store.partitions.lease import Lease
from venue.store.requests import ANSWER_WAIT_S, post
from venue.store.writing import totals
from venue.store.writing.watchdog import Watchdog
from venue.store.writing.writer import BatchRefusedError, Writer

log = logging.getLogger(__name__)

_POLL_S = 0.1
#: After an outage, the primary is given this long to take its lock again.
_PRIMARY_GRACE_S = 1.5
#: The back office of a venue that was just killed may hold its port for a moment.
_PORT_WAIT_S = 1.5


class Server:
    _watchdog: Watchdog

    def __init__(
        self,
        settings: Settings,
        options: Options,
        location: Location,
        say: Callable[[str], None],
    ) -> None:
        self._settings = settings
        self._options = options
        self._location = location
        self._say = say
        self._status = VenueStatus(partition=settings.partition)
        self._lease = Lease(location.url, settings.partition)
        self._is_leading = False
        self._backoffice: BackOfficeProcess | None = None
        self._announcing: asyncio.Task[None] | None = None

    async def serve(self, stop: asyncio.Future[None], hangup: asyncio.Event | None = None) -> None:
        """Setting `hangup` asks for a reload."""
        tls_context(self._settings)
        with ExitStack() as stack:
            database = connect(self._location.url)
            stack.callback(database.dispose)
            self._watchdog = watchdog = Watchdog(self._location.url, self._status)
            stack.callback(watchdog.close)
            with watchdog.watching("the start", may_be_long=True):
                migrate(database)
            stack.callback(self._lease.close)
            reader = stack.enter_context(closing(Reader(database, self._status, watchdog)))
            try:
                with watchdog.watching("the start"):
                    was_free = await self._take_free_lease()
                self._warn_of_risks()
            except psycopg.Error as error:
                raise VenueError(f"cannot write to the database: {cause(error)}") from None
            follower = Follower(self._settings, self._options, reader, self._reloaded)
            if hangup is not None:
                reloading = self._reload_on(hangup, database, follower)
                stack.callback(asyncio.create_task(reloading).cancel)
            if not was_free:
                self._start_backoffice(stack)
                following = asyncio.create_task(follower.follow())
                try:
                    if not await self._stand_by(stop):
                        return
                finally:
                    following.cancel()
                await follower.catch_up()
            await self._lead(stack, reader, stop, taking_over=not was_free)

    def _warn_of_risks(self) -> None:
        for risk in self._lease.risks():
            log.warning(risk)

    async def _reload_on(self, hangup: asyncio.Event, database: Engine, follower: Follower) -> None:
        """A primary asks itself, so that the reload is logged and its standby learns of it."""
        request = {"operator": "SIGHUP", "action": "reload", "target": "", "reason": ""}
        while await hangup.wait():
            hangup.clear()
            while self._is_leading and self._status.role != "primary":
                await asyncio.sleep(_POLL_S)
            if not self._is_leading:
                await follower.reread()
                continue
            try:
                answers = await asyncio.to_thread(post, database, request, [self._lease.partition])
            except DBAPIError as error:
                log.error("nothing was reloaded: %s", cause(error))
            else:
                if not any(each.outcome in ("done", "refused") for each in answers):
                    log.warning("the reload was not done within %d seconds", ANSWER_WAIT_S)

    def _reloaded(self, settings: Settings) -> None:
        self._settings = settings
        self._status.reloads_total += 1
        if self._backoffice is not None:
            self._backoffice.tell()

    async def _take_free_lease(self) -> bool:
        # PostgreSQL needs a moment to notice that a venue that was just killed has gone.
        for _ in range(3):
            if self._lease.try_acquire():
                return True
            await asyncio.sleep(_POLL_S)
        return False

    async def _stand_by(self, stop: asyncio.Future[None]) -> bool:
        self._say(f"standby: another venue serves partition {self._settings.partition}; waiting")
        while not stop.done():
            try:
                with self._watchdog.watching("the standby"):
                    acquired = await asyncio.to_thread(self._lease.try_acquire)
                if acquired:
                    log.warning("taking over as the primary")
                    return True
                self._status.database_up = True
                await asyncio.wait([stop], timeout=_POLL_S)
            except psycopg.Error as error:
                self._lease.close()
                if self._status.database_up:
                    log.error("the database is unavailable: %s", cause(error))
                self._status.database_up = False
                await self._wait_for_database(stop)
        return False

    async def _wait_for_database(self, stop: asyncio.Future[None]) -> None:
        while not stop.done():
            with suppress(psycopg.Error, VenueError):
                if self._location.embedded is not None:
                    await asyncio.to_thread(self._location.embedded.ensure_running)
                await asyncio.to_thread(self._lease.connect)
                await asyncio.wait([stop], timeout=_PRIMARY_GRACE_S)
                return
            self._lease.close()
            await asyncio.wait([stop], timeout=_POLL_S)

    async def _lead(
        self, stack: ExitStack, reader: Reader, stop: asyncio.Future[None], taking_over: bool
    ) -> None:
        self._is_leading = True
        writer = Writer(self._lease, self._location, self._status, self._watchdog)
        stack.callback(lambda: writer.close())
        stack.callback(setattr, turn, "is_watched", False)
        stack.enter_context(totals.kept_up(self._location.url))
        listeners = await self._open_ports(stack, stop, taking_over)

        def on_reload(new: Settings, opened: list[socket.socket]) -> None:
            listeners.extend(map(stack.enter_context, opened))
            self._reloaded(new)

        poisoned: set[Fingerprint] = set()
        reset: Reset | None = None
        while not stop.done():
            parts = (self._lease.partition, writer, reader, self._status, on_reload)
            primary = Primary(self._settings, self._options, *parts)
            try:
                reset = await primary.run(listeners, stop, self._on_ready, poisoned, reset)
            except BatchRefusedError as error:
                fresh = poisoned_by(error.journal) - poisoned
                if not fresh:
                    raise
                log.error("%s. Its messages will be rejected; restoring the committed state", error)
                poisoned, reset = fresh, None
            if not stop.done():
                writer.close()
                if reset is not None:
                    self._start_afresh(reset)
                writer = Writer(self._lease, self._location, self._status, self._watchdog)

    def _start_afresh(self, reset: Reset) -> None:
        raise AssertionError("only a temporary venue is ever emptied")

    async def _open_ports(
        self, stack: ExitStack, stop: asyncio.Future[None], taking_over: bool
    ) -> list[socket.socket]:
        settings = self._settings
        listeners = await self._listen(settings.addresses, "SocketAcceptPort", stop, taking_over)
        for listener in listeners:
            stack.enter_context(listener)
        if settings.http_port and not taking_over:
            http = [(settings.http_host, settings.http_port)]
            for probe in await self._listen(http, "http_port", stop, taking_over):
                probe.close()
            self._start_backoffice(stack, recovering=True)
        return listeners

    async def _listen(
        self,
        addresses: Iterable[tuple[str, int]],
        setting: str,
        stop: asyncio.Future[None],
        taking_over: bool,
    ) -> list[socket.socket]:
        """A former primary on this machine that is only paused still has the port."""
        loop = asyncio.get_running_loop()
        deadline: float | None = loop.time() + _PORT_WAIT_S
        while not stop.done():
            try:
                return listen(addresses, setting)
            except PortInUseError as error:
                if deadline is not None and loop.time() > deadline:
                    if not taking_over:
                        raise
                    log.error("%s. Waiting for it", error)
                    deadline = None
            await asyncio.wait([stop], timeout=_POLL_S)
        return []

    def _start_backoffice(self, stack: ExitStack, recovering: bool = False) -> None:
        if port := self._settings.http_port:
            directory = self._settings.directory
            process = BackOfficeProcess(directory, self._location.url, port, recovering)
            self._backoffice = stack.enter_context(closing(process))
            process.keep_informed(self._status)

    def _on_ready(self) -> None:
        self._status.role = "primary"
        turn.is_watched = True
        self._announcing = self._announcing or asyncio.create_task(self._announce())

    async def _announce(self) -> None:
        settings = self._settings
        ports: dict[tuple[str, int, str, str], list[str]] = {}
        for it in settings.sessions:
            key = (it.host, it.port, it.begin_string, it.sender_comp_id)
            ports.setdefault(key, []).append(it.target_comp_id)
        for (host, port, version, venue), clients in ports.items():
            self._say(
                f"{version} on {_address(host, port)}{' with TLS' if settings.tls else ''}: "
                f"TargetCompID {venue}, SenderCompID {', '.join(clients)}"
            )
        if self._backoffice is not None:
            self._backoffice.tell()
            await self._backoffice.accepting(settings.http_host, settings.http_port)
            scheme = "https" if settings.tls else "http"
            self._say(f"Console on {scheme}://{_address(settings.http_host, settings.http_port)}/")
        self._say("ready" + (", with a simulated market" if self._options.simulate else ""))


def _address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
