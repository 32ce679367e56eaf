"""An operator's request has a key, is marked as it is taken up, and has fields in its answer."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

TABLE = "operator_requests"


def upgrade() -> None:
    op.add_column(TABLE, sa.Column("key", sa.Text(collation="C")))
    op.add_column(TABLE, sa.Column("term", sa.BigInteger()))
    op.add_column(TABLE, sa.Column("fields", sa.Text()))
    op.create_index("operator_requests_key", TABLE, ["operator", "key", "partition"], unique=True)


def downgrade() -> None:
    for column in ("key", "term", "fields"):
        op.drop_column(TABLE, column)
