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
from venue.gate.framing import whole_number
from venue.gate.logon import LogonRefusedError, Passwords
from venue.gate.output import Output
from venue.gate.redaction import quoted
from venue.gate.session import Session
from venue.model.status import VenueStatus
from venue.store.messages import Sent

log = logging.getLogger(__name__)

TICK_S = 0.25
_LOGOUT_WAIT_S = 2.0
_HEARTBEAT_S_MAX = 86_400


class PortInUseError(VenueError):
    pass


def listen(addresses: Iterable[tuple[str, int]], setting: str) -> list[socket.socket]:
    """Opens every address, or none."""
    listeners: list[socket.socket] = []
    for host, port in sorted(set(addresses)):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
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
        settled: Callable[[], Awaitable[None]],
        load_reports: Callable[[str, int], Awaitable[list[Sent]]],
    ) -> None:
        self.tls = tls_context(settings)
        self._connections_max = settings.max_connections
        self._sessions = {_identity(session): session for session in sessions}
        self._status = status
        self._settled = settled
        self._load_reports = load_reports
        self._passwords = Passwords()
        #: A dict, for its order: the oldest comes first.
        self._connections: dict[Connection, None] = {}
        self._servers: list[asyncio.Server] = []

    async def open(self, listeners: Sequence[socket.socket]) -> None:
        loop = asyncio.get_running_loop()
        for listener in listeners:
            self._servers.append(
                await loop.create_server(
                    partial(Connection, self), sock=listener.dup(), backlog=512
                )
            )

    def tick(self) -> None:
        for connection in list(self._connections):
            connection.tick()
        sessions = self._sessions.values()
        self._status.sessions_logged_on = sum(session.logged_on for session in sessions)

    def stop_listening(self) -> None:
        for server in self._servers:
            server.close()
        for connection in list(self._connections):
            if connection.session is None:
                connection.transport.abort()

    async def log_everyone_out(self, reason: str) -> None:
        for session in self._sessions.values():
            if session.logged_on:
                session.log_out(reason)
        loop = asyncio.get_running_loop()
        deadline = loop.time() + _LOGOUT_WAIT_S
        while self._connections and loop.time() < deadline:
            await asyncio.sleep(0.005)

    async def close(self) -> None:
        self.stop_listening()
        for connection in list(self._connections):
            connection.transport.abort()
        while self._connections:
            await asyncio.sleep(0)
        self._passwords.close()

    def admit(self, connection: Connection) -> None:
        """At the limit, the longest idler makes room, so that idlers cannot lock members out."""
        self._connections[connection] = None
        if len(self._connections) > self._connections_max:
            idler = next(other for other in self._connections if other.session is None)
            idler.refuse(f"TOO_MANY_CONNECTIONS: the venue takes {self._connections_max} at once")
            self.forget(idler)

    def forget(self, connection: Connection) -> None:
        self._connections.pop(connection, None)

    def note_refusal(self, connection: Connection, reason: str) -> None:
        log.warning("refused a connection from %s: %s", connection.address, reason)
        self._status.failed_logons_total += 1

    async def settled(self) -> None:
        await self._settled()

    async def authenticate(self, connection: Connection, logon: dict[bytes, bytes]) -> Session:
        if logon.get(b"35") != b"A":
            raise LogonRefusedError("NOT_A_LOGON: the first message must be a Logon (35=A)")
        identity = (logon[b"8"], logon.get(b"49", b""), logon.get(b"56", b""))
        session = self._sessions.get(identity)
        if session is None or session.settings.port != connection.port:
            version, sender, target = map(quoted, identity)
            raise LogonRefusedError(
                f"UNKNOWN_SESSION: this port has no {version} session from {sender} to {target}"
            )
        password_hash = session.settings.password_hash
        if password_hash and not await self._passwords.check(
            connection.address, session.name, password_hash, logon.get(b"554", b"")
        ):
            raise LogonRefusedError(f"BAD_PASSWORD: Password (554) is not {session.name}'s")
        heartbeat_s = whole_number(logon.get(b"108"))
        if heartbeat_s is None or heartbeat_s > _HEARTBEAT_S_MAX:
            raise LogonRefusedError("BAD_LOGON: HeartBtInt (108) must be 0 to 86400 seconds")
        if not whole_number(logon.get(b"34")):
            raise LogonRefusedError("BAD_LOGON: MsgSeqNum (34) must be a whole number from 1")
        if not self._status.database_up:
            raise LogonRefusedError("DATABASE_UNAVAILABLE: the venue cannot commit; try again")
        await self._settled()
        if session.link is not None:
            raise LogonRefusedError(f"DUPLICATE_LOGON: {session.name} is logged on elsewhere")
        return session

    def output_for(self, session: Session, transport: asyncio.Transport) -> Output:
        load = partial(self._load_reports, session.name)
        return Output(session.name, transport, session.stream, load)


def _identity(session: Session) -> tuple[bytes, bytes, bytes]:
    """BeginString, SenderCompID and TargetCompID as the client sends them."""
    settings = session.settings
    return (
        settings.begin_string.encode(),
        settings.target_comp_id.encode(),
        settings.sender_comp_id.encode(),
    )
