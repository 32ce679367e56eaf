"""Makes the configured sessions, carrying on from what the database holds of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from sqlalchemy import Connection, Row, select

from venue.config import SessionSettings
from venue.errors import VenueError
from venue.gate.acceptor import Acceptor
from venue.gate.session import Application, Session
from venue.gate.stream import Marks
from venue.runtime.recovery.order_envelopes import restore_envelopes
from venue.store import tables


def stored_sessions(connection: Connection, partition: int) -> dict[str, Row[Any]]:
    query = select(tables.sessions).where(tables.sessions.c.partition == partition)
    return {row.session: row for row in connection.execute(query)}


def check_names(configured: Sequence[SessionSettings], stored: Mapping[str, Row[Any]]) -> None:
    """A name can depend on the order of the file. Under another, a session would lose its numbers
    and reports, and might be given those of the session whose name it took."""
    # A long name is itself the session's ID.
    ids = {name: row.session_id or name for name, row in stored.items()}
    names = {session_id: name for name, session_id in ids.items() if not stored[name].removed}
    for session in configured:
        was = names.get(session.session_id)
        if was and ids.get(session.name) != session.session_id:
            raise VenueError(
                f"session {session.session_id} is stored as {was}, and would now be known as "
                f"{session.name}; add Name={was} to its [SESSION]"
            )


def resume_sessions(
    configured: Sequence[SessionSettings],
    acceptor: Acceptor,
    application: Application,
    stored: Mapping[str, Row[Any]],
    enveloped: Iterable[tuple[str, int, bytes]],
) -> dict[str, Session]:
    """`enveloped` is what `enveloped_orders` gives."""
    sessions = {}
    for settings in configured:
        protocol, marks, logged_on_at = acceptor.protocols[settings.name], Marks(), None
        if row := stored.get(settings.name):
            marks = Marks(*(getattr(row, field.name) for field in fields(Marks)))
            logged_on_at = row.logged_on_at
            protocol.resume(row.next_inbound, logged_on_at, was_cut=row.logged_on)
        sessions[settings.name] = Session(settings, protocol, application, marks, logged_on_at)
    restore_envelopes(sessions, enveloped)
    return sessions
