"""Each session's reactions, for the back office to show."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "reactions",
        sa.Column("partition", sa.SmallInteger(), primary_key=True, autoincrement=False),
        sa.Column("session", sa.Text(collation="C"), primary_key=True),
        sa.Column("reactions", sa.Text(), nullable=False),
    )


def downgrade() -> None:
    op.drop_table("reactions")
