"""Keeps room on the HTTP port. A connection that says nothing, or stalls, has shown no token, so
it must not be able to keep out one that has."""

import asyncio
import socket
import ssl
from contextlib import suppress
from http import HTTPStatus

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from venue.gate.listeners import accept_for_ever, connections_possible

CONNECTIONS_MAX = 512
#: For the TLS handshake and the headers of a request.
REQUEST_WAIT_S = 10.0
_FULL = "too many connections are open, and this one had been quiet for longest; connect again"
_SILENT = f"send a request within {REQUEST_WAIT_S:g} seconds of connecting"


class Callers:
    def __init__(self, server: uvicorn.Server) -> None:
        self.server = server
        #: The one that has been quiet for longest is first.
        self.open: dict[_Caller, None] = {}
        self._most = connections_possible(CONNECTIONS_MAX, 1)

    async def serve(self, listener: socket.socket) -> None:
        """Until the server is told to exit."""
        listener.listen(self.server.config.backlog)
        accepting = asyncio.create_task(accept_for_ever(listener, lambda: _Caller(self)))
        try:
            await self.server.serve(sockets=[])
        finally:
            accepting.cancel()

    def heard(self, caller: "_Caller") -> None:
        self.open.pop(caller, None)
        self.open[caller] = None
        if len(self.open) > self._most:
            quietest = next((it for it in self.open if it.is_waited_for), caller)
            quietest.drop(HTTPStatus.SERVICE_UNAVAILABLE, _FULL)


class _Caller(H11Protocol):
    """It starts TLS itself, so that a connection is counted before its handshake."""

    def __init__(self, callers: Callers) -> None:
        super().__init__(callers.server.config, callers.server.server_state, {})
        self._callers = callers
        self._deadline: asyncio.TimerHandle | None = None
        #: What came with the end of the handshake, before there was a transport to answer on.
        self._early = b""

    @property
    def is_waited_for(self) -> bool:
        """The venue is waiting for the caller to send or to read, and not the other way round."""
        return self._is_between_requests or self.cycle.more_body or self.flow.write_paused

    @property
    def _is_between_requests(self) -> bool:
        return self.cycle is None or self.cycle.response_complete

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._socket = transport
        # Or each answer's body waits 40 ms for an ACK. The listener cannot pass this on to callers
        # that are in its backlog already. Some systems refuse it on a connection that is reset.
        with suppress(OSError):
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls := self.config.ssl:
            transport.pause_reading()
            self._handshake = self.loop.create_task(self._start_tls(tls))
        else:
            super().connection_made(transport)
        self._expect_request()
        self._callers.heard(self)

    def data_received(self, data: bytes) -> None:
        if self.transport is None:
            self._early += data
        else:
            self._callers.heard(self)
            super().data_received(data)

    def resume_writing(self) -> None:
        self._callers.heard(self)
        super().resume_writing()

    def on_response_complete(self) -> None:
        self._expect_request()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._forget()
        if self.transport is not None:
            super().connection_lost(exc)

    def drop(self, status: HTTPStatus, why: str) -> None:
        if self.transport and self._is_between_requests and not self.transport.is_closing():
            body = f'{{"detail":"{why}"}}'
            self.transport.write(
                f"HTTP/1.1 {status} {status.phrase}\r\ncontent-type: application/json\r\n"
                f"content-length: {len(body)}\r\nconnection: close\r\n\r\n{body}".encode()
            )
        self._forget()
        self._socket.abort()

    def _expect_request(self) -> None:
        if self._deadline:
            self._deadline.cancel()
        self._deadline = self.loop.call_later(REQUEST_WAIT_S, self._on_deadline)

    def _on_deadline(self) -> None:
        # The end of the last answer may still be on its way to a slow reader.
        if self._socket.get_write_buffer_size():
            self._expect_request()
        elif self._is_between_requests:
            self.drop(HTTPStatus.REQUEST_TIMEOUT, _SILENT)

    def _forget(self) -> None:
        self._callers.open.pop(self, None)
        if self._deadline:
            self._deadline.cancel()

    async def _start_tls(self, tls: ssl.SSLContext) -> None:
        secured = None
        if not self._socket.is_closing():
            with suppress(OSError):
                secured = await self.loop.start_tls(self._socket, self, tls, server_side=True)
        if secured is None or self._socket.is_closing():
            self._forget()
            self._socket.abort()
            return
        super().connection_made(secured)
        if self._early:
            self.data_received(self._early)
