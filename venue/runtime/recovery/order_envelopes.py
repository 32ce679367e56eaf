"""Gives sessions back their orders' envelopes: live ones at a start, and any for a correction."""

from collections.abc import Iterable, Mapping

from sqlalchemy import Connection, func, or_, select

from venue.gate.session import Session
from venue.model.commands import Allocate, Bust, Correct, restated_orders
from venue.model.envelope_tags import ENVELOPE_TAGS
from venue.store.formats.journal_entries import RUN
from venue.store.reading.busts import ANY_ID
from venue.store.tables import executions, in_partition, journal, orders

Enveloped = tuple[str, int, bytes]

_LAST_TERMS = (
    select(func.max(executions.c.journal_id))
    .where(executions.c.order_id == orders.c.order_id)
    .where(executions.c.kind.in_(("accepted", "replaced")))
    .correlate(orders)
    .scalar_subquery()
)
_position = func.pg_catalog.position
# Not LIKE, which the planner would try on every message in its statistics.
_HAS_ENVELOPE = or_(*(_position(journal.c.message, b"\x01%d=" % tag) > 0 for tag in ENVELOPE_TAGS))
_ENVELOPED = (
    select(orders.c.session, orders.c.order_id, journal.c.message)
    .join_from(orders, journal, journal.c.journal_id == _LAST_TERMS)
    .where(journal.c.kind != RUN, _HAS_ENVELOPE)
)
_OF_ORDERS = _ENVELOPED.where(orders.c.order_id == ANY_ID)


def enveloped_orders(connection: Connection, partition: int) -> list[Enveloped]:
    """Session, OrderID and the message that last placed or replaced it, if that has an envelope."""
    is_live = (orders.c.leaves > 0) & in_partition(orders.c.order_id, partition)
    return list(connection.execute(_ENVELOPED.where(is_live)))


def envelopes_of_fills(
    connection: Connection, command: Bust | Correct | Allocate
) -> list[Enveloped]:
    """A session forgets its finished orders in time, and a correction can come on any later day."""
    return list(connection.execute(_OF_ORDERS, {"ids": list(restated_orders(command))}))


def restore_envelopes(sessions: Mapping[str, Session], enveloped: Iterable[Enveloped]) -> None:
    for name, order_id, message in enveloped:
        if name in sessions:
            sessions[name].envelopes.restore(order_id, message)
