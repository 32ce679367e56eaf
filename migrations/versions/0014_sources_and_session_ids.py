"""Who gave each outside price, and which FIX session each stored session is."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "price_sources",
        sa.Column("symbol", sa.Text(collation="C"), primary_key=True),
        sa.Column("source", sa.Text(), nullable=False),
    )
    op.add_column("sessions", sa.Column("session_id", sa.Text()))


def downgrade() -> None:
    op.drop_column("sessions", "session_id")
    op.drop_table("price_sources")
