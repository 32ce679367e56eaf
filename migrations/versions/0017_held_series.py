"""A class names the series that stay listed only for their holders."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("classes", sa.Column("held_series", sa.Text()))


def downgrade() -> None:
    op.drop_column("classes", "held_series")
