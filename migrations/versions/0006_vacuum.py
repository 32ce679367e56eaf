"""Keeps autovacuum from holding up commits.

It ends by cutting empty pages off a table, under a lock that stops every writer. These tables lose
rows and gain them again all day, so the pages would be needed again at once.
"""

from alembic import op

revision = "0006"
down_revision = "0005"

TABLES = ("books", "journeys", "partitions", "sessions", "session_messages")


def upgrade() -> None:
    for table in TABLES:
        op.execute(
            f"ALTER TABLE {table} SET (vacuum_truncate = false, toast.vacuum_truncate = false)"
        )


def downgrade() -> None:
    for table in TABLES:
        op.execute(f"ALTER TABLE {table} RESET (vacuum_truncate, toast.vacuum_truncate)")
