"""Gives sessions back their orders' envelopes: live ones at a start, and any for a correction."""

from collections.abc import Iterable, Mapping

from sqlalchemy import ColumnElement, Connection, func, or_, select

from venue.gate.session import Session
from venue.model.commands import Allocate, Bust, Correct
from venue.model.envelope_tags import ENVELOPE_TAGS
from venue.store.formats.journal_entries import RUN
from venue.store.reading.busts import among
from venue.store.tables import executions, in_partition, journal, orders

Enveloped = tuple[str, int, bytes]


def enveloped_orders(connection: Connection, partition: int) -> list[Enveloped]:
    """Session, OrderID and the message that last placed or replaced it, if that has an envelope."""
    is_live = (orders.c.leaves > 0) & in_partition(orders.c.order_id, partition)
    return _enveloped(connection, is_live)


def envelopes_of_fills(
    connection: Connection, command: Bust | Correct | Allocate
) -> list[Enveloped]:
    """A session forgets its finished orders in time, and a correction can come on any later day."""
    fills = command.fills if isinstance(command, Bust) else (it.fill for it in command.fills)
    return _enveloped(connection, among(orders.c.order_id, {fill.order.order_id for fill in fills}))


def restore_envelopes(sessions: Mapping[str, Session], enveloped: Iterable[Enveloped]) -> None:
    for name, order_id, message in enveloped:
        if name in sessions:
            sessions[name].envelopes.restore(order_id, message)


def _enveloped(connection: Connection, which: ColumnElement[bool]) -> list[Enveloped]:
    last_terms = (
        select(func.max(executions.c.journal_id))
        .where(executions.c.order_id == orders.c.order_id)
        .where(executions.c.kind.in_(("accepted", "replaced")))
        .correlate(orders)
        .scalar_subquery()
    )
    has_envelope = (
        journal.c.message.op("LIKE", is_comparison=True)(b"%%\x01%d=%%" % tag)
        for tag in ENVELOPE_TAGS
    )
    rows = connection.execute(
        select(orders.c.session, orders.c.order_id, journal.c.message)
        .join_from(orders, journal, journal.c.journal_id == last_terms)
        .where(which, or_(*has_envelope))
        .where(journal.c.kind != RUN)
    )
    return [(session, order_id, message) for session, order_id, message in rows]
