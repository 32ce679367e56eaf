"""A FIX client on a bare socket, which does only what a test tells it to."""

import itertools
import socket
import time
from collections import deque
from datetime import UTC, date, datetime

import simplefix

from venue.model.instruments import monthly_series

WAIT_S = 20
_barriers = itertools.count()


def series(underlying="XYZ", strike=50, call=True):
    """The OSI symbol of a sandbox series that is a few months from expiry."""
    listed = monthly_series(underlying, [strike * 1000], date.today())
    return [it for it in listed if it.is_call == call][3].symbol


def until(condition, what="the condition", wait_s=WAIT_S, every_s=0.01):
    deadline = time.monotonic() + wait_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(every_s)
    return result


def framed(body, begin_string="FIX.4.4"):
    message = b"8=%b\x019=%d\x01%b" % (begin_string.encode(), len(body), body)
    return message + b"10=%03d\x01" % (sum(message) % 256)


class Wire:
    """Fields are given as `11=A|54=1`. A message comes back as a dict of first values by tag."""

    def __init__(self, port, name, begin_string="FIX.4.4", tls=None):
        self.port, self.name, self.begin_string, self.tls = port, name, begin_string, tls
        self.next_number = 1
        self.socket = None

    def connect(self):
        self.close()
        self.socket = socket.create_connection(("127.0.0.1", self.port), timeout=WAIT_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self.tls:
            self.socket = self.tls.wrap_socket(self.socket, server_hostname="localhost")
        self._parser, self._inbox = simplefix.FixParser(), deque()
        return self

    def log_on(self, reset=False, fields="", heartbeat_s=30):
        """Gives the answer. The market's status, which follows a Logon, is left to be read."""
        if reset:
            self.next_number, fields = 1, f"141=Y|{fields}"
        self.connect().send("A", f"98=0|108={heartbeat_s}|{fields}")
        return self.receive()

    def ready(self, **logon):
        assert self.log_on(**logon)[35] == "A"
        self.sync()
        return self

    def log_out(self):
        self.send("5")
        self.read_to_end()
        self.close()

    def message(self, msg_type, fields="", number=None, header="", sent_at=None):
        if number is None:
            number, self.next_number = self.next_number, self.next_number + 1
        sent_at = sent_at or f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
        text = f"35={msg_type}|34={number}|49={self.name}|56=VENUE|52={sent_at}|{header}|{fields}"
        body = "".join(f"{field}\x01" for field in text.split("|") if field)
        return framed(body.encode("latin-1"), self.begin_string)

    def send(self, msg_type, fields="", **header):
        self.socket.sendall(self.message(msg_type, fields, **header))

    def order(self, clordid, side, quantity, price, extra="", symbol=None):
        terms = f"54={side}|38={quantity}|40=2|44={price}"
        self.send("D", f"11={clordid}|55={symbol or series()}|{terms}|{extra}")

    def receive(self):
        """The next message, or None once the venue has closed the connection."""
        while not self._inbox:
            try:
                data = self.socket.recv(65536)
            except ConnectionError:
                return None
            if not data:
                return None
            self._parser.append_buffer(data)
            while (parsed := self._parser.get_message()) is not None:
                pairs = [(int(tag), value.decode("latin-1")) for tag, value in parsed.pairs]
                self._inbox.append(dict(reversed(pairs)) | {"pairs": pairs})
        return self._inbox.popleft()

    def expect(self, msg_type):
        """The next message of this type. Others are passed over."""
        while (message := self.receive()) is not None:
            if message[35] == msg_type:
                return message
        raise AssertionError(f"{self.name} was disconnected while waiting for 35={msg_type}")

    def sync(self, only=None):
        """All that the venue sent before it answered a TestRequest, or those of one type."""
        barrier = f"barrier{next(_barriers)}"
        self.send("1", f"112={barrier}")
        messages = []
        while (message := self.receive()) is not None:
            if message.get(112) == barrier:
                return [it for it in messages if only in (None, it[35])]
            messages.append(message)
        raise AssertionError(f"{self.name} was disconnected after {messages}")

    def reports(self, *tags):
        return [tuple(report.get(tag) for tag in tags) for report in self.sync("8")]

    def read_to_end(self):
        return list(iter(self.receive, None))

    def close(self):
        if self.socket is not None:
            self.socket.close()
