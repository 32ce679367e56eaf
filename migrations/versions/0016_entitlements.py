"""An order may be directed to a market maker, and a fill names the rule that gave it."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"

VIEWS = {
    "order_blotter": """
        SELECT order_id, trade_date, time, member, session, clordid, first_clordid, kind,
            underlying, symbol, is_complex, side, quantity, price, status, filled, leaves,
            round(notional / nullif(filled, 0), 4) AS average_price,
            capacity, account, time_in_force, iso, all_or_none, do_not_auction,
            open_close, clearing_firm, reversal_marking, auction_id,
            trigger_price, elected, expire_date, expire_time, min_quantity, display_quantity, shown,
            post_only IS TRUE AS post_only, self_trade, self_trade_id, routing, routed,
            directed_to, bound
        FROM orders
    """,
    "order_history": """
        SELECT order_id, exec_id, e.time, o.member, e.kind, e.clordid, e.status, e.leaves, e.filled,
            e.quantity, e.price, trade_id, e.auction_id, liquidity, leg_symbol, leg_side, code,
            text, e.trigger_price, market, rule
        FROM executions e JOIN orders o USING (order_id)
    """,
}


def upgrade() -> None:
    op.add_column("orders", sa.Column("directed_to", sa.Text(collation="C")))
    op.add_column("executions", sa.Column("rule", sa.Text()))
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")


def downgrade() -> None:
    raise NotImplementedError("the views cannot lose their columns; restore a backup")
