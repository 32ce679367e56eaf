"""A FIX client that costs little: messages are framed before the clock starts, and answers are
only counted."""

import itertools
import re
import select
import socket
import time
from typing import NamedTuple

from venue.gate.framing import frame
from venue.gate.stream import now

IN_FLIGHT = 500
PATIENCE_S = 300
_ACKNOWLEDGED = "150=0|297=0"
_REFUSAL = re.compile(rb"\x01(?:150=8|297=5|368=\d+|87=1|(?:729|750)=2|35=[359jY])\x01")


class Message(NamedTuple):
    msg_type: str
    fields: str
    #: A PIXL is acknowledged twice.
    answers: int = 1


class Driver:
    def __init__(self, port, name, begin_string=b"FIX.4.4"):
        self._name = name
        self._begin_string = begin_string
        self._numbers = itertools.count(1)
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE_S)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._tail = b""
        self._socket.sendall(self._frame(Message("A", "98=0|108=300|141=Y|")))
        self._receive()
        self.sync()

    def close(self):
        self._socket.close()

    def sync(self, *messages):
        """Sends the messages, and waits until everything so far has been answered."""
        barrier = Message("1", "112=barrier|")
        self._socket.sendall(b"".join(map(self._frame, [*messages, barrier])))
        seen = b""
        while b"112=barrier" not in seen:
            seen = seen[-20:] + self._receive()
        self._tail = b""

    def flood(self, messages, answer=_ACKNOWLEDGED, in_flight=IN_FLIGHT):
        """Messages a second. `answer` is a pattern for the field that marks an answer."""
        frames, owed = self._prepare(messages)
        sent = answers = done = 0
        started = time.perf_counter()
        while done < len(frames):
            upto = min(len(frames), done + in_flight)
            self._socket.sendall(b"".join(frames[sent:upto]))
            sent = upto
            answers += self._count(answer)
            while done < sent and owed[done] <= answers:
                done += 1
        self.sync()
        return len(frames) / (time.perf_counter() - started)

    def pace(self, messages, rate):
        """Each acknowledgement's delay in ms, from when its message was due to be sent."""
        frames, owed = self._prepare(messages)
        delays_ms = []
        sent = answers = 0
        started = time.perf_counter()
        while len(delays_ms) < len(frames):
            due = min(len(frames), int((time.perf_counter() - started) * rate) + 1)
            self._socket.sendall(b"".join(frames[sent:due]))
            sent = due
            wait_s = started + sent / rate - time.perf_counter() if sent < len(frames) else 1
            if select.select([self._socket], [], [], max(0, wait_s))[0]:
                answers += self._count(_ACKNOWLEDGED)
                elapsed_s = time.perf_counter() - started
                while len(delays_ms) < sent and owed[len(delays_ms)] <= answers:
                    delays_ms.append((elapsed_s - len(delays_ms) / rate) * 1000)
        self.sync()
        return delays_ms

    def wait_for(self, count, answer="150=F"):
        """Gives the time at which the last of them came."""
        while count > 0:
            count -= self._count(answer)
        return time.perf_counter()

    def _prepare(self, messages):
        messages = list(messages)
        owed = list(itertools.accumulate(message.answers for message in messages))
        return [self._frame(message) for message in messages], owed

    def _frame(self, message):
        header = f"35={message.msg_type}|34={next(self._numbers)}|49={self._name}|56=VENUE|"
        return frame(
            self._begin_string, f"{header}52={now()}|{message.fields}".replace("|", "\x01").encode()
        )

    def _count(self, answer):
        data = self._tail + self._receive()
        self._tail = data[data.rfind(b"\x01") :]
        return len(re.findall(f"\x01(?:{answer})\x01".encode(), data))

    def _receive(self):
        data = self._socket.recv(1 << 20)
        refused = _REFUSAL.search(data)
        if refused or not data:
            at = refused.start() if refused else 0
            raise SystemExit(f"the workload was refused: {data[max(0, at - 200) : at + 400]!r}")
        return data
