"""The one step between a client's own FIX and its dialect. Decoders and encoders know none of it.

    adapter       One session's way in and way out
    translation   A profile's tags, values and rejects
    echoes        The client's own fields, which come back on an order's reports
    strict        Holds what comes in to a dictionary
    fitting       Holds what goes out to the client's dictionary
    findings      What `venue check` says of a profile and a dictionary

The journal has each message as it came, and the outbox each as it left.
"""

from collections.abc import Callable, Sequence

from venue.config import SessionSettings
from venue.fix.edge.adapter import Adapter
from venue.fix.edge.echoes import Echoes, Recall
from venue.fix.party import Outlet


class Edge:
    """An outlet. Until some session has something to adapt, its two ways out are the next one's."""

    send: Callable[[str, str, str], None]
    send_now: Callable[[str, str, str], None]

    def __init__(self, outlet: Outlet, recall: Recall | None) -> None:
        self._outlet = outlet
        self.echoes = Echoes(recall, self._choose_way)
        #: Only of the sessions that need one.
        self.adapters: dict[str, Adapter] = {}

    def reconfigure(self, sessions: Sequence[SessionSettings]) -> None:
        self.adapters = {it.name: Adapter(it) for it in sessions if Adapter.is_needed(it)}
        self.echoes.reconfigure(sessions)
        self._choose_way()

    def _choose_way(self) -> None:
        is_idle = not (self.adapters or self.echoes.in_use)
        self.send = self._outlet.send if is_idle else self._send
        self.send_now = self._send_now if self.adapters else self._outlet.send_now

    def _send(self, session: str, msg_type: str, body: str) -> None:
        echo = self.echoes.of(session, body) if self.echoes.in_use and msg_type in "89" else ""
        if adapter := self.adapters.get(session):
            body = adapter.write(msg_type, body, echo, is_owed=True) or body
        else:
            body = echo + body
        self._outlet.send(session, msg_type, body)

    def _send_now(self, session: str, msg_type: str, body: str) -> None:
        adapter = self.adapters.get(session)
        if written := adapter.write(msg_type, body, "", is_owed=False) if adapter else body:
            self._outlet.send_now(session, msg_type, written)
