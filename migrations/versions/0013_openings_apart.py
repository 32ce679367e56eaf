"""The daily summary counts an opening apart from auctions, as the console does."""

from alembic import op

revision = "0013"
down_revision = "0012"

AMOUNTS = "buys, sells, bought, sold, routed, paid, received, fees"
DAY_PARTS = f"""
    CREATE OR REPLACE VIEW day_parts AS
    SELECT trade_date, member, is_stock, in_auction, {AMOUNTS} FROM day_totals
    UNION ALL
    SELECT trade_date, member, symbol = underlying, auction_id IS NOT NULL
        AND NOT EXISTS (SELECT FROM openings o WHERE o.auction_id = recent.auction_id), {AMOUNTS}
    FROM (SELECT * FROM untotalled_amounts UNION ALL SELECT * FROM changed_amounts) recent
"""
# The views add whatever the totals lack, and the venue adds it up again in its first lull.
ADD_UP_AGAIN = """
    DO $$ BEGIN
        IF EXISTS (SELECT FROM openings) THEN
            TRUNCATE totalled, position_totals, day_totals;
        END IF;
    END $$
"""


def upgrade() -> None:
    op.execute(DAY_PARTS)
    op.execute(ADD_UP_AGAIN)


def downgrade() -> None:
    raise NotImplementedError("restore an earlier backup")
