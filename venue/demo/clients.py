"""The demo's QuickFIX initiators, and the messages that they have received."""

import sysconfig
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import quickfix

from venue.bundled_files import bundled
from venue.errors import VenueError
from venue.model.wire import SOH, split

_PATIENCE_S = 20

#: A message's fields by tag. Of a tag that repeats in a group, the first.
Fields = dict[str, str]


class _Inbox(quickfix.Application):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Fields] = []
        self.arrival = threading.Condition()

    def _keep(self, message: Any, session: Any) -> None:
        with self.arrival:
            self.messages.append(dict(reversed(split(message.toString()))))
            self.arrival.notify()

    def onLogon(self, session: Any) -> None:
        with self.arrival:
            self.messages.append({"56": session.getSenderCompID().getValue(), "35": "logged on"})
            self.arrival.notify()

    def _ignore(self, *arguments: Any) -> None:
        pass

    fromApp = fromAdmin = _keep
    onCreate = onLogout = toAdmin = toApp = _ignore


class Clients:
    """Sessions that log on together. Fields are written `tag=value`, with spaces between."""

    def __init__(self, host: str, port: int, names: Sequence[str]) -> None:
        self._sessions = {name: quickfix.SessionID("FIX.4.4", name, "VENUE") for name in names}
        self._dictionary = quickfix.DataDictionary(str(_dictionary_path()))
        self._inbox, self._store = _Inbox(), quickfix.MemoryStoreFactory()
        self._settings = _settings(host, port)
        for session in self._sessions.values():
            self._settings.set(session, quickfix.Dictionary())
        self._initiator = quickfix.SocketInitiator(self._inbox, self._store, self._settings)
        self._barriers = 0

    def __enter__(self) -> Self:
        self._initiator.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._initiator.stop(True)

    def wait_for_logon(self, name: str) -> None:
        self._wait({"56": name, "35": "logged on"})

    def send(self, name: str, msg_type: str, fields: str) -> None:
        text = SOH.join(("8=FIX.4.4", "9=0", f"35={msg_type}", *fields.split(), "10=000", ""))
        message = quickfix.Message(text, self._dictionary, False)
        quickfix.Session.sendToTarget(message, self._sessions[name])

    def sync(self, name: str) -> None:
        """Waits until all that a session has sent has run, and all it is owed has come."""
        self._barriers += 1
        self.send(name, "1", f"112={self._barriers}")
        self.first(name, f"35=0 112={self._barriers}")

    def first(self, name: str, fields: str, skip: int = 0) -> Fields:
        """The first message to a session that has these fields, waited for if need be."""
        return self._wait(_pattern(name, fields), skip)

    def received(self, name: str, fields: str) -> list[Fields]:
        return self._matching(_pattern(name, fields))

    def _matching(self, pattern: Fields) -> list[Fields]:
        with self._inbox.arrival:
            return [m for m in self._inbox.messages if pattern.items() <= m.items()]

    def _wait(self, pattern: Fields, skip: int = 0) -> Fields:
        with self._inbox.arrival:
            if found := self._inbox.arrival.wait_for(
                lambda: self._matching(pattern)[skip:], _PATIENCE_S
            ):
                return found[0]
        wanted = " ".join(f"{tag}={value}" for tag, value in pattern.items())
        texts = [m["58"] for m in self._matching({"56": pattern["56"]}) if "58" in m]
        last = f"; the last text it was sent is {texts[-1]}" if texts else ""
        raise VenueError(f"the demo waited {_PATIENCE_S} seconds for a message with {wanted}{last}")


def _pattern(name: str, fields: str) -> Fields:
    return {"56": name} | dict(split(SOH.join(fields.split())))


def _dictionary_path() -> Path:
    """The standard dictionary, which QuickFIX installs, or else the venue's own."""
    standard = Path(sysconfig.get_path("data"), "share", "quickfix", "FIX44.xml")
    return standard if standard.exists() else bundled("fix_specs") / "FIX44.xml"


def _settings(host: str, port: int) -> Any:
    defaults = quickfix.Dictionary()
    for key, value in {
        "ConnectionType": "initiator",
        "SocketConnectHost": host,
        "SocketConnectPort": str(port),
        "SocketNodelay": "Y",
        "DataDictionary": str(_dictionary_path()),
        "NonStopSession": "Y",
        "HeartBtInt": "30",
        "ReconnectInterval": "1",
    }.items():
        defaults.setString(key, value)
    settings = quickfix.SessionSettings()
    settings.set(defaults)
    return settings
