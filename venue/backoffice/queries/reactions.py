"""The reactions that stand. They are the operators' business alone."""

import json

from sqlalchemy import Connection, select

from venue.backoffice.queries.values import Row
from venue.store.tables import partitions, reactions


def standing(connection: Connection, session: str | None) -> list[Row]:
    """By session, and then in the order in which they are tried: the newest first."""
    query = select(reactions.c.session, partitions.c.name, reactions.c.reactions).join(
        partitions, partitions.c.partition == reactions.c.partition
    )
    if session is not None:
        query = query.where(reactions.c.session == session)
    return [
        {"session": name, "partition": partition} | each
        for name, partition, listed in connection.execute(query.order_by(*query.selected_columns))
        for each in json.loads(listed)
    ]
