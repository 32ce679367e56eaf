"""A stock's lowest print of the day, against which Rule 201 is tested when its close changes."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("stocks", sa.Column("low", sa.Numeric()))


def downgrade() -> None:
    op.drop_column("stocks", "low")
