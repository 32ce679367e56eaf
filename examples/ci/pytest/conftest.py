"""A QuickFIX initiator for each test. Put your own engine in its place."""

import queue
import sysconfig
from pathlib import Path

import pytest
import quickfix as fix


class Router(fix.Application):
    def __init__(self, host, port):
        super().__init__()
        self.session = fix.SessionID("FIX.4.4", "BROKER1", "VENUE")
        self._inbox = queue.Queue()
        defaults = fix.Dictionary()
        for key, value in {
            "ConnectionType": "initiator",
            "SocketConnectHost": host,
            "SocketConnectPort": str(port),
            "DataDictionary": sysconfig.get_path("data") + "/share/quickfix/FIX44.xml",
            "NonStopSession": "Y",
            "HeartBtInt": "30",
        }.items():
            defaults.setString(key, value)
        self._settings, self._store = fix.SessionSettings(), fix.MemoryStoreFactory()
        self._settings.set(defaults)
        self._settings.set(self.session, fix.Dictionary())

    def start(self):
        self._initiator = fix.SocketInitiator(self, self._store, self._settings)
        self._initiator.start()
        assert self._inbox.get(timeout=10) == "logged on"

    def stop(self):
        self._initiator.stop(True)
        # QuickFIX allows a session once in a process, until its initiator is gone.
        del self._initiator

    def send(self, msg_type, fields):
        message = fix.Message()
        message.getHeader().setField(35, msg_type)
        for tag, value in fields.items():
            message.setField(tag, str(value))
        fix.Session.sendToTarget(message, self.session)

    def reports(self, count, *tags):
        """These tags of the next execution reports."""
        reports = (self._inbox.get(timeout=10) for _ in range(count))
        return [tuple(report.get(tag) for tag in tags) for report in reports]

    def onLogon(self, session):
        self._inbox.put("logged on")

    def fromApp(self, message, session):
        if message.getHeader().getField(35) == "8":
            pairs = (field.split("=", 1) for field in message.toString().split("\x01")[:-1])
            self._inbox.put({int(tag): value for tag, value in pairs})

    def onCreate(self, session): ...
    def onLogout(self, session): ...
    def toAdmin(self, message, session): ...
    def fromAdmin(self, message, session): ...
    def toApp(self, message, session): ...


@pytest.fixture(scope="session")
def venue_directory():
    """Leave this out to test against the sandbox's settings."""
    return Path(__file__).parent / "market"


@pytest.fixture
def router(venue):
    router = Router(venue.host, venue.port)
    router.start()
    yield router
    router.stop()
