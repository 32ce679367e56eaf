"""The client's own fields that come back on each order's reports."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.create_table(
        "order_echoes",
        sa.Column("order_id", sa.BigInteger(), primary_key=True, autoincrement=False),
        sa.Column("fields", sa.LargeBinary(), nullable=False),
    )


def downgrade() -> None:
    op.drop_table("order_echoes")
