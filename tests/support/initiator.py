"""A real QuickFIX initiator that validates all it receives, as a broker's would.

with Initiator(venue.port, "BROKER1") as broker:
    broker.send("D", "11=A|55=XYZ   270319C00050000|54=1|38=10|40=2|44=1.05")
    assert broker.expect("8", {11: "A", 150: "0"})[151] == "10"

Leaving the block fails if QuickFIX had to reject anything.
"""

import sys
import tempfile
import threading
from collections import deque
from functools import cache
from itertools import count
from pathlib import Path

import quickfix

from venue.bundled_files import bundled

STANDARD = Path(sys.prefix, "share", "quickfix")
OURS = bundled("fix_specs")
_FILES = {"FIX.4.2": "FIX42.xml", "FIX.4.4": "FIX44.xml", "FIXT.1.1": "FIX50SP2.xml"}
_PATIENCE_SECONDS = 30
_qualifiers = count(1)


@cache
def dictionary(path):
    return quickfix.DataDictionary(str(path))


class Received(dict):
    """A message: the first value of each tag, by number. `all` gives a repeated tag's values."""

    def __init__(self, text):
        self.text = text
        pairs = (field.split("=", 1) for field in text.rstrip("\x01").split("\x01"))
        self.pairs = [(int(tag), value) for tag, value in pairs]
        super().__init__(reversed(self.pairs))

    def all(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def has(self, fields):
        """Whether it has these values, where None means that a tag is absent."""
        return all(self.get(tag) == value for tag, value in fields.items())

    def __repr__(self):
        return self.text.replace("\x01", "|")


class _Application(quickfix.Application):
    """Callbacks only record: an exception in one would end the process."""

    def __init__(self, password):
        super().__init__()
        self.password = password
        self.changed = threading.Condition()
        self.session_id = None
        self.logged_on = False
        self.inbox = []
        self.rejects = []
        self.admin = deque(maxlen=20)

    def onCreate(self, session_id):
        parts = (
            session_id.getBeginString(),
            session_id.getSenderCompID(),
            session_id.getTargetCompID(),
        )
        self.session_id = quickfix.SessionID(
            *(part.getString() for part in parts), session_id.getSessionQualifier()
        )

    def onLogon(self, session_id):
        self._set_logged_on(True)

    def onLogout(self, session_id):
        self._set_logged_on(False)

    def toAdmin(self, message, session_id):
        if self.password and message.getHeader().getField(35) == "A":
            message.setField(554, self.password)
        self._record(self.admin, message)
        self.toApp(message, session_id)

    def toApp(self, message, session_id):
        if message.getHeader().getField(35) in ("3", "j"):
            self._record(self.rejects, message)

    def fromAdmin(self, message, session_id):
        self._record(self.admin, message)
        if message.getHeader().getField(35) == "3" or message.isSetField(112):
            self._record(self.inbox, message)

    def fromApp(self, message, session_id):
        self._record(self.inbox, message)

    def _set_logged_on(self, logged_on):
        with self.changed:
            self.logged_on = logged_on
            self.changed.notify_all()

    def _record(self, messages, message):
        with self.changed:
            messages.append(Received(message.toString()))
            self.changed.notify_all()


class Initiator:
    """`validate_with` is a dictionary's path; the default is the version's standard one."""

    def __init__(
        self,
        port,
        sender,
        begin_string="FIX.4.4",
        *,
        target="VENUE",
        validate_with=None,
        password=None,
        reset=True,
        heartbeat_s=30,
        log_folder=None,
    ):
        self._begin_string = begin_string
        validate_with = Path(validate_with or STANDARD / _FILES[begin_string])
        # Sending needs a dictionary only to keep groups in order, and ours knows all of ours.
        self._groups = OURS / validate_with.name
        self._barriers = count(1)
        self._application = _Application(password)
        keys = {
            "ConnectionType": "initiator",
            "BeginString": begin_string,
            "SenderCompID": sender,
            "TargetCompID": target,
            # QuickFIX keeps sessions in one table for the whole process.
            "SessionQualifier": f"test{next(_qualifiers)}",
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": port,
            "SocketNodelay": "Y",
            "HeartBtInt": heartbeat_s,
            "ReconnectInterval": 1,
            "NonStopSession": "Y",
            "ResetOnLogon": "Y" if reset else "N",
            "DataDictionary": validate_with,
        }
        if log_folder:
            keys["FileLogPath"] = log_folder
        if begin_string == "FIXT.1.1":
            keys["DefaultApplVerID"] = "FIX.5.0SP2"
            keys["TransportDataDictionary"] = validate_with.with_name("FIXT11.xml")
            keys["AppDataDictionary"] = keys.pop("DataDictionary")
        with tempfile.NamedTemporaryFile("w", suffix=".cfg") as file:
            lines = "".join(f"{key}={value}\n" for key, value in keys.items())
            file.write(f"[DEFAULT]\n{lines}[SESSION]\n")
            file.flush()
            self._settings = quickfix.SessionSettings(file.name)
        self._store = quickfix.MemoryStoreFactory()
        self._log = [quickfix.FileLogFactory(self._settings)] if log_folder else []
        self._engine = quickfix.SocketInitiator(
            self._application, self._store, self._settings, *self._log
        )

    def __enter__(self):
        self._engine.start()
        try:
            self.wait_for_logon()
        except AssertionError:
            self._engine.stop(True)
            raise
        return self

    def __exit__(self, *error):
        self._begin_logout()
        self._engine.stop(True)
        assert not self.rejects_sent, f"QuickFIX rejected a message: {self.rejects_sent}"

    @property
    def rejects_sent(self):
        return self._application.rejects

    def wait_for_logon(self):
        self._wait(lambda: self._application.logged_on, "a logon")

    def log_out(self):
        """QuickFIX does not log on again."""
        self._begin_logout()
        self._wait(lambda: not self._application.logged_on, "a logout")

    def send(self, msg_type, body):
        """`body` is fields separated by |."""
        text = f"8={self._begin_string}|9=0|35={msg_type}|{body.rstrip('|')}|10=000|"
        message = quickfix.Message(text.replace("|", "\x01"), dictionary(self._groups), False)
        assert quickfix.Session.sendToTarget(message, self._application.session_id)

    def expect(self, msg_type, fields=None):
        """Waits for the first such message, and takes it. Others stay for later."""
        wanted = {35: msg_type} | (fields or {})
        inbox = self._application.inbox
        with self._application.changed:
            self._wait(lambda: any(message.has(wanted) for message in inbox), wanted)
            return inbox.pop(next(i for i, message in enumerate(inbox) if message.has(wanted)))

    def drain(self):
        """Waits until all that this session sent has run, and takes all that has come."""
        request_id = f"barrier-{next(self._barriers)}"
        self.send("1", f"112={request_id}")
        self.expect("0", {112: request_id})
        with self._application.changed:
            messages = self._application.inbox.copy()
            self._application.inbox.clear()
        return messages

    def is_in_step(self):
        """A TestRequest or its answer is passed over while either side is filling a gap."""
        wanted = {35: "0", 112: f"barrier-{next(self._barriers)}"}
        self.send("1", f"112={wanted[112]}")
        inbox = self._application.inbox
        with self._application.changed:
            return self._application.changed.wait_for(lambda: inbox and inbox[-1].has(wanted), 1)

    def _begin_logout(self):
        session = quickfix.Session.lookupSession(self._application.session_id)
        session.logout()
        # Left alone, QuickFIX sends the Logout at its next tick, which may be a second away.
        session.next(quickfix.UtcTimeStamp())

    def _wait(self, has_happened, what):
        with self._application.changed:
            self._application.changed.wait_for(
                lambda: has_happened() or self.rejects_sent, _PATIENCE_SECONDS
            )
            assert not self.rejects_sent, f"QuickFIX rejected a message: {self.rejects_sent}"
            assert has_happened(), (
                f"waited for {what}; the last messages: {self._application.inbox[-5:]}; "
                f"the session's last: {list(self._application.admin)}"
            )
