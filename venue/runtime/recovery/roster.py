"""Makes the configured sessions, carrying on from what the database holds of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from sqlalchemy import Connection, Row, select

from venue.config import SessionSettings
from venue.gate.acceptor import Acceptor
from venue.gate.session import Application, Session
from venue.gate.stream import Marks
from venue.store import tables


def stored_sessions(connection: Connection, partition: int) -> dict[str, Row[Any]]:
    query = select(tables.sessions).where(tables.sessions.c.partition == partition)
    return {row.session: row for row in connection.execute(query)}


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
    for name, order_id, message in enveloped:
        if name in sessions:
            sessions[name].envelopes.restore(order_id, message)
    return sessions
