"""A socket that is read by a thread of its own, a message at a time."""

import select
import socket
import ssl
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from venue.fix.notation.message import MESSAGE_BYTES_MAX, take_frames

#: How long the venue has for what it always answers. Only a venue in trouble comes near it.
ANSWER_WAIT_S = 30.0
_READ_BYTES = 65_536


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    tls: bool = False

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def open(self) -> socket.socket:
        peer = socket.create_connection((self.host, self.port), ANSWER_WAIT_S)
        if self.tls:
            return ssl.create_default_context().wrap_socket(peer, server_hostname=self.host)
        return peer


class Link:
    def __init__(
        self, peer: socket.socket, on_frame: Callable[[bytes], None], on_close: Callable[[], None]
    ) -> None:
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        peer.settimeout(None)
        self._peer, self._on_frame, self._on_close = peer, on_frame, on_close
        #: TLS cannot be read and written by two threads at once.
        self._lock = threading.Lock()
        self._reader = threading.Thread(target=self._read, daemon=True)

    def start(self) -> None:
        self._reader.start()

    def write(self, data: bytes) -> None:
        """A peer that has gone is reported by the reader, after whatever it said last."""
        with self._lock, suppress(OSError):
            self._peer.sendall(data)

    def shut(self, how: int = socket.SHUT_RDWR) -> None:
        with suppress(OSError):
            # An SSLSocket's own shutdown would unwrap it under the reader.
            socket.socket.shutdown(self._peer, how)

    def close(self) -> None:
        self.shut()
        self._reader.join()

    def _read(self) -> None:
        buffer = bytearray()
        try:
            with suppress(OSError):
                while len(buffer) <= MESSAGE_BYTES_MAX and (data := self._receive()):
                    buffer += data
                    for frame in take_frames(buffer):
                        self._on_frame(frame)
            if buffer:
                self._on_frame(bytes(buffer[:1024]))
        finally:
            self._on_close()
            self._peer.close()

    def _receive(self) -> bytes:
        if not isinstance(self._peer, ssl.SSLSocket):
            return self._peer.recv(_READ_BYTES)
        while True:
            with self._lock, suppress(ssl.SSLWantReadError):
                self._peer.setblocking(False)
                try:
                    return self._peer.recv(_READ_BYTES)
                finally:
                    self._peer.setblocking(True)
            select.select([self._peer], [], [])
