"""An order keeps its price bound, and a book that has yet to open is known to."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("orders", sa.Column("bound", sa.Numeric()))
    op.create_table(
        "unopened_books",
        sa.Column("partition", sa.SmallInteger(), primary_key=True, autoincrement=False),
        sa.Column("symbol", sa.Text(collation="C"), primary_key=True),
        sa.Column("is_unopened", sa.Boolean(), nullable=False),
    )


def downgrade() -> None:
    op.drop_table("unopened_books")
    op.drop_column("orders", "bound")
