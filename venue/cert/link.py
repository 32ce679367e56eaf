"""A socket that is read by a thread of its own, a message at a time."""

import socket
import threading
from collections.abc import Callable
from contextlib import suppress

from venue.cert.message import MESSAGE_BYTES_MAX, take_frames


class Link:
    def __init__(
        self, peer: socket.socket, on_frame: Callable[[bytes], None], on_close: Callable[[], None]
    ) -> None:
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        peer.settimeout(None)
        self._peer, self._on_frame, self._on_close = peer, on_frame, on_close
        self._reader = threading.Thread(target=self._read, daemon=True)

    def start(self) -> None:
        self._reader.start()

    def write(self, data: bytes) -> None:
        """A peer that has gone is reported by the reader, after whatever it said last."""
        with suppress(OSError):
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
                while len(buffer) <= MESSAGE_BYTES_MAX and (data := self._peer.recv(65_536)):
                    buffer += data
                    for frame in take_frames(buffer):
                        self._on_frame(frame)
            if buffer:
                self._on_frame(bytes(buffer[:1024]))
        finally:
            self._on_close()
            self._peer.close()
