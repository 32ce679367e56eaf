"""A session that the settings no longer have is marked, and keeps its row."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    removed = sa.Column("removed", sa.Boolean(), nullable=False, server_default=sa.text("false"))
    op.add_column("sessions", removed)


def downgrade() -> None:
    op.drop_column("sessions", "removed")
