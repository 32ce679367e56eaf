"""The FIX application and the real engine on a made-up clock, with no sockets.

QuickFIX parses and validates every message that it sends, against the standard dictionary
and against ours.
"""

import tempfile
from collections import defaultdict
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import quickfix

from tests.fix.market import CALL, DIALECTS, HIGH_CALL, STOCK_MARKET, write_settings
from tests.support.database import Scene
from tests.support.initiator import OURS, STANDARD, Received, dictionary
from venue.config import load_settings
from venue.engine import Engine
from venue.fix.application import FixApplication
from venue.fix.services.requests import Request
from venue.model.commands import OpenMarket, Timer
from venue.model.text import from_wire, to_wire
from venue.nos import SimulatedNos
from venue.store.database import connect

START_NS = int(datetime(2027, 1, 4, 15, tzinfo=UTC).timestamp()) * 10**9
SEQ_NUM = "7"


@cache
def settings(**market):
    with tempfile.TemporaryDirectory() as folder:
        return load_settings(write_settings(Path(folder), **market))


def frame(session, msg_type, body):
    """A whole message, as bytes. `body` is bytes, with SOH between its fields."""
    header = f"35={msg_type}|49={session}|56=VENUE|34={SEQ_NUM}|52=20270104-15:00:00.000|"
    rest = to_wire(header.replace("|", "\x01")) + body
    message = f"8={DIALECTS[session[-2:]].begin_string}\x019={len(rest)}\x01".encode() + rest
    return message + b"10=%03d\x01" % (sum(message) % 256)


def inbound(session, msg_type, body):
    """What the gate hands the application. `body` is text or bytes, with | between its fields."""
    data = to_wire(body) if isinstance(body, str) else body
    return from_wire(frame(session, msg_type, data.replace(b"|", b"\x01") + b"\x01" * bool(data)))


def validate(session, msg_type, body, paths=()):
    dialect = DIALECTS[session[-2:]]
    # QuickFIX's Python binding takes only UTF-8, and which bytes a text holds is no matter here.
    data = bytes(byte if 0 < byte < 128 else ord("?") for byte in to_wire(body))
    text = frame(session, msg_type, data).decode()
    usual = {dialect.validating_dictionary(msg_type == "R"), OURS / dialect.dictionary}
    for path in paths or usual:
        application = transport = dictionary(path)
        if dialect.begin_string == "FIXT.1.1":
            transport = dictionary((OURS if path.parent == OURS else STANDARD) / "FIXT11.xml")
            application = transport if msg_type == "3" else application
        try:
            message = quickfix.Message(text, transport, application, True)
            quickfix.DataDictionary.validate(message, transport, application)
        except Exception as error:
            blame = getattr(error, "field", "")
            raise AssertionError(f"{path}: {error} {blame} in {Received(text)}") from None


class OfflineVenue:
    def __init__(self, database_url=None, validates=True, **market):
        self.now_ns = START_NS
        self.sent = defaultdict(list)
        #: Look-ups that have begun, and have not run.
        self.waiting = []
        self._market = market
        look_up = (lambda _, lookup: self.waiting.append(lookup)) if database_url else None
        self.application = FixApplication(
            settings(**market).sessions, _Outlet(self.sent, validates), look_up=look_up
        )
        self._database_url = database_url
        if database_url:
            self._scene = Scene(database_url, settings(**market).market)
            self.engine, self._apply = self._scene.engine, self._scene.apply
        else:
            self.engine = Engine(settings(**market).market, SimulatedNos())
            self._apply = self.engine.apply
        self.apply(OpenMarket())
        self.sent.clear()

    def quote(self, maker="MM44"):
        """Markets of 0.97 to 1.03 and 0.40 to 0.50 for 20, with the stock at 49.99 to 50.01."""
        self.send("FEED44", "W", STOCK_MARKET)
        self.send(maker, "S", f"117=Q1|{CALL}|132=0.97|133=1.03|134=20|135=20")
        self.send(maker, "S", f"117=Q2|{HIGH_CALL}|132=0.40|133=0.50|134=20|135=20")
        self.sent.clear()
        return self

    def decode(self, session, msg_type, body, throttled=False):
        return self.application.decode(session, inbound(session, msg_type, body), throttled)

    def send(self, session, msg_type, body, throttled=False):
        """Runs a message, and takes all that its session has been sent."""
        self.begin(session, msg_type, body, throttled)
        while self.waiting:
            self.look_up(self.waiting.pop(0))()
        return self.take(session)

    def begin(self, session, msg_type, body, throttled=False):
        """Runs a message, but leaves `waiting` any look-up of a ClOrdID that is in use."""
        message = to_wire(inbound(session, msg_type, body))
        decoded = self.decode(session, msg_type, body, throttled)
        decoded = self.application.unless_resent(session, message, decoded, self.engine)
        if isinstance(decoded, Request):
            if lookup := self.application.answer(decoded, self.now_ns, self.engine):
                self.look_up(lookup)()
        elif decoded is not None:
            self.apply(decoded)

    def restarted(self):
        """A venue that knows only what this one has stored."""
        self._scene.commit()
        self._scene.close()
        return type(self)(self._database_url, **self._market)

    def apply(self, command):
        events = self._apply(command, self.now_ns)
        self.application.report(command, events, self.now_ns, self.engine)
        self.application.publish(self.engine.take_changed(), self.now_ns, self.engine)

    def look_up(self, lookup):
        if not self._database_url:
            return lookup(None)
        self._scene.commit()
        database = connect(self._database_url)
        try:
            with database.connect() as connection:
                return lookup(connection)
        finally:
            database.dispose()

    def run_next_timer(self):
        """Goes to the end of an auction or an exposure, a route's return, or an expiry."""
        self.now_ns = self.engine.next_timer_ns
        self.apply(Timer())

    def take(self, session):
        return self.sent.pop(session, [])


class _Outlet:
    def __init__(self, sent, validates):
        self._validates = validates
        self._sent = sent

    def send(self, session, msg_type, body, stored=True):
        if self._validates:
            validate(session, msg_type, body)
        message = Received(f"35={msg_type}\x01{body}")
        message.stored = stored
        self._sent[session].append(message)

    def send_now(self, session, msg_type, body):
        self.send(session, msg_type, body, stored=False)


def columns(messages, *tags):
    return [tuple(message.get(tag) for tag in tags) for message in messages]
