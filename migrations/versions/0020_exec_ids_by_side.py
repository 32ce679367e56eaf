"""The view of trades by side has each fill's ExecID, as the API does."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"

# A query that does not name the column pays nothing for it.
WITH_EXEC_IDS = """
    CREATE OR REPLACE VIEW trade_sides AS
    SELECT *, (
        SELECT exec_id FROM executions e
        WHERE (e.order_id, e.trade_id) = (sides.order_id, sides.trade_id)
            AND e.kind IN ('fill', 'leg_fill')
        LIMIT 1
    ) AS exec_id
    FROM ({sides}) sides
"""


def upgrade() -> None:
    sides = op.get_bind().scalar(sa.text("SELECT pg_get_viewdef('trade_sides')"))
    op.execute(WITH_EXEC_IDS.format(sides=sides.removesuffix(";")))


def downgrade() -> None:
    raise NotImplementedError("restore an earlier backup")
