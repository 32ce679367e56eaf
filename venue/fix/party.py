"""A session, as the decoders and encoders need it."""

from dataclasses import dataclass
from typing import Protocol

from venue.fix.dialects import Dialect
from venue.model.orders import Capacity, Routing


@dataclass(frozen=True, slots=True, eq=False)
class Party:
    session: str
    #: Empty for a feed that belongs to no member.
    member: str
    role: str
    dialect: Dialect
    default_capacity: Capacity
    takes_notices: bool
    default_routing: Routing | None = None
    takes_pending_reports: bool = False


class Outlet(Protocol):
    """Where messages go. A body is `tag=value` fields, each ended by SOH, with no header."""

    def send(self, session_name: str, msg_type: str, body: str, /) -> None:
        """Stores the message, so that it reaches even a session that is logged out."""

    def send_now(self, session_name: str, msg_type: str, body: str, /) -> None:
        """Drops the message unless the session is logged on. It is never resent."""
