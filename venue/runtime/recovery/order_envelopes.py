"""After a start, gives each session back the envelopes of its live orders."""

from sqlalchemy import Connection, func, or_, select

from venue.model.envelope_tags import ENVELOPE_TAGS
from venue.store.formats.journal_entries import RUN
from venue.store.tables import executions, in_partition, journal, orders


def enveloped_orders(connection: Connection, partition: int) -> list[tuple[str, int, bytes]]:
    """Session, OrderID and the message that last placed or replaced it, if that has an envelope."""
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
        .where(orders.c.leaves > 0, in_partition(orders.c.order_id, partition), or_(*has_envelope))
        .where(journal.c.kind != RUN)
    )
    return [(session, order_id, message) for session, order_id, message in rows]
