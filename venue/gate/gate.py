"""The venue's FIX ports: who is let in, and to which session."""

import asyncio
import errno
import logging
import socket
import ssl
from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import partial

from venue.config import Settings
from venue.errors import VenueError
from venue.gate.connection import Connection
from venue.gate.directory import find_session
from venue.gate.listeners import accept_for_ever, connections_possible
from venue.gate.logon import Logon, LogonRefusedError, Passwords, fault_in
from venue.gate.output import Output
from venue.gate.refusals import Cause, Reason, Refusals
from venue.gate.session import Session
from venue.model.status import VenueStatus
from venue.store.reading.messages import Sent

log = logging.getLogger(__name__)

TICK_S = 0.25
_LOGOUT_WAIT_S = 2.0


class PortInUseError(VenueError):
    pass


def listen(addresses: Iterable[tuple[str, int]], setting: str) -> list[socket.socket]:
    """Opens every address, or none."""
    listeners: list[socket.socket] = []
    wanted = set(addresses)
    for host, port in sorted(wanted):
        family, anywhere = (socket.AF_INET6, "::") if ":" in host else (socket.AF_INET, "0.0.0.0")
        # A port that is open on every address cannot be opened again on one of them.
        if host != anywhere and (anywhere, port) in wanted:
            log.warning("port %d is open on every address, not only on %s", port, host)
            continue
        try:
            listeners.append(socket.create_server((host, port), family=family, backlog=512))
        except OSError as error:
            for listener in listeners:
                listener.close()
            if error.errno == errno.EADDRINUSE:
                raise PortInUseError(
                    f"port {port} on {host} is in use: stop what is using it, or change {setting}"
                ) from None
            raise VenueError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
    return listeners


def tls_context(settings: Settings) -> ssl.SSLContext | None:
    if settings.tls is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(settings.tls.certificate, settings.tls.key, password="")
    except OSError as error:
        raise VenueError(
            f"cannot use {settings.tls.certificate} and {settings.tls.key} for TLS; they must be "
            f"a PEM certificate and its unencrypted key: {error}"
        ) from None
    return context


class Gate:
    def __init__(
        self,
        settings: Settings,
        sessions: Sequence[Session],
        status: VenueStatus,
        committed: Callable[[], Awaitable[None]],
        load_reports: Callable[[str, int], Awaitable[list[Sent]]],
    ) -> None:
        self.tls = tls_context(settings)
        self.refusals = Refusals()
        self._refused_this_tick: set[tuple[str, Cause]] = set()
        self._connections_max = settings.max_connections
        self._sessions = {session.name: session for session in sessions}
        self._session_settings = [session.settings for session in sessions]
        self._status = status
        self._committed = committed
        self._load_reports = load_reports
        self._passwords = Passwords()
        #: A dict, for its order: the oldest comes first.
        self._connections: dict[Connection, None] = {}
        self._accepting: list[asyncio.Task[None]] = []

    async def open(self, listeners: Sequence[socket.socket]) -> None:
        self._connections_max = connections_possible(self._connections_max, len(listeners))
        self._accept_on(listeners)

    def reconfigure(
        self, settings: Settings, sessions: Sequence[Session], listeners: Sequence[socket.socket]
    ) -> None:
        """`listeners` are the ports that are new."""
        self._sessions = {session.name: session for session in sessions}
        self._session_settings = [session.settings for session in sessions]
        if not settings.test_controls:
            for session in sessions:
                session.clear_faults()
        self._accept_on(listeners)
        self._connections_max = connections_possible(settings.max_connections, len(self._accepting))

    def _accept_on(self, listeners: Sequence[socket.socket]) -> None:
        self._accepting += [
            asyncio.create_task(accept_for_ever(listener, partial(Connection, self)))
            for listener in listeners
        ]

    def tick(self) -> None:
        for connection in list(self._connections):
            connection.tick()
        self.refusals.tick()
        self._refused_this_tick.clear()
        sessions = self._sessions.values()
        self._status.sessions_logged_on = sum(session.logged_on for session in sessions)

    def stop_listening(self) -> None:
        for task in self._accepting:
            task.cancel()
        for connection in list(self._connections):
            if connection.session is None:
                connection.transport.abort()

    async def log_everyone_out(self, reason: str) -> None:
        for session in self._sessions.values():
            session.clear_faults()
            if session.link and (output := session.link.output) and output.has_left_a_gap:
                # QuickFIX would count the Logout as the message that it lacks, and never ask.
                output.cut()
                session.disconnect()
            elif session.logged_on:
                session.log_out(reason)
        loop = asyncio.get_running_loop()
        deadline = loop.time() + _LOGOUT_WAIT_S
        while self._connections and loop.time() < deadline:
            await asyncio.sleep(0.005)

    async def close(self) -> None:
        self.stop_listening()
        await asyncio.gather(*self._accepting, return_exceptions=True)
        for connection in list(self._connections):
            connection.transport.abort()
        while self._connections:
            await asyncio.sleep(0)
        self._passwords.close()

    def admit(self, connection: Connection) -> None:
        """At the limit, the longest idler makes room, so that idlers cannot lock members out."""
        self._connections[connection] = None
        if len(self._connections) > self._connections_max:
            waiting = [other for other in self._connections if other.session is None]
            # One whose Logon is being checked is no idler. The newcomer always is.
            idler = next(other for other in waiting if not other.sender_comp_id)
            if idler is connection:
                idler = waiting[0]
            text = f"the venue takes {self._connections_max} at once"
            idler.refuse(Reason(Cause.TOO_MANY_CONNECTIONS, text))
            self.forget(idler)

    def forget(self, connection: Connection) -> None:
        self._connections.pop(connection, None)

    def note_refusal(self, connection: Connection, reason: Reason) -> None:
        address, logon = connection.address, connection.first_message
        self.refusals.note(reason, address, connection.port, connection.sender_comp_id, logon)
        self._status.failed_logons_total += 1
        session = self._sessions.get(reason.session or "")
        # Anyone can knock, and must not push a session's own messages out of its log.
        if session is None or (key := (session.name, reason.cause)) in self._refused_this_tick:
            return
        self._refused_this_tick.add(key)
        note = f"refused a logon from {address}: {reason}"
        if connection.session is None:
            session.messages.received([logon], note)
        else:
            session.messages.event(note)
        if connection.refused_with:
            session.messages.sent(connection.refused_with)

    async def committed(self) -> None:
        await self._committed()

    async def authenticate(self, connection: Connection, logon: Logon) -> Session:
        if logon.get(b"35") != b"A":
            text = "the first message must be a Logon (35=A)"
            raise LogonRefusedError(Reason(Cause.NOT_A_LOGON, text))
        settings = find_session(self._session_settings, logon, connection.address, connection.port)
        name, session = settings.name, self._sessions[settings.name]

        def refused(cause: Cause, text: str) -> LogonRefusedError:
            return LogonRefusedError(Reason(cause, text, name))

        if settings.password_hash and not await self._passwords.check(
            connection.address, name, settings.password_hash, logon.get(b"554", b"")
        ):
            raise refused(Cause.BAD_PASSWORD, f"Password (554) is not {name}'s")
        if settings.username and logon.get(b"553") != settings.username.encode():
            raise refused(Cause.BAD_PASSWORD, f"Username (553) is not {name}'s")
        if fault := fault_in(logon, settings):
            raise LogonRefusedError(fault)
        if not self._status.database_up or self._status.stalled:
            raise refused(Cause.DATABASE_UNAVAILABLE, "the venue cannot commit; try again")
        await self._committed()
        if self._sessions.get(name) is not session or session.settings != settings:
            raise refused(Cause.UNKNOWN_SESSION, f"{name}'s settings have just changed; try again")
        if session.link is not None:
            raise refused(Cause.DUPLICATE_LOGON, f"{name} is logged on elsewhere")
        return session

    def output_for(self, session: Session, transport: asyncio.Transport) -> Output:
        load = partial(self._load_reports, session.name)
        return Output(
            session.name, transport, session.stream, load, session.faults, session.messages
        )
