"""Alembic's entry point. The venue passes its connection; by hand, set VENUE_DATABASE_URL."""

import os

from alembic import context

from venue.store.database import connect
from venue.store.tables import metadata


def run(connection):
    context.configure(connection=connection, target_metadata=metadata)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with connect(os.environ["VENUE_DATABASE_URL"]).begin() as own_connection:
        run(own_connection)
