"""Auctions' and openings' results follow their trades' busts and price adjustments."""

from alembic import op

revision = "0009"
down_revision = "0008"

# A complex order's fill has its package's ID and its net price. The first view is the venue's own.
VIEWS = {
    # An order may have thousands of reports, so they are searched only for a corrected trade.
    "standing_fills": """
        SELECT order_id, exec_id, journal_id, time, trade_id, auction_id, quantity, coalesce(
            CASE WHEN EXISTS (SELECT FROM trade_versions v WHERE v.trade_id = e.trade_id)
                OR EXISTS (SELECT FROM trades t WHERE t.package_id = e.trade_id AND t.version > 0)
            THEN (
                SELECT price FROM executions later
                WHERE (later.order_id, later.trade_id) = (e.order_id, e.trade_id)
                    AND later.kind = 'correction'
                ORDER BY later.exec_id DESC LIMIT 1
            ) END, price) AS price
        FROM executions e
        WHERE kind = 'fill' AND NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = e.trade_id)
            AND NOT EXISTS (
                SELECT FROM trades t JOIN busts USING (trade_id) WHERE t.package_id = e.trade_id)
    """,
    "auction_results": """
        SELECT auction_id, trade_date, time, kind, underlying, symbol, side, quantity, member,
            order_id, initiating_order_id, price, nwt, nwt_at_market,
            pbbo_bid, pbbo_offer, nbbo_bid, nbbo_offer, due_at, ended_at, end_reason,
            ended_by_member, cancel_code, filled, average_price
        FROM auctions a, LATERAL (
            SELECT coalesce(sum(f.quantity), 0)::bigint AS filled,
                round(sum(f.price * f.quantity) / sum(f.quantity), 4) AS average_price
            FROM standing_fills f WHERE (f.order_id, f.auction_id) = (a.order_id, a.auction_id)
        ) standing
        WHERE ended_at IS NOT NULL
    """,
    "opening_results": """
        SELECT auction_id, trade_date, time, underlying, symbol, price, matched, imbalance, rule,
            away_bid, away_offer, filled, average_price
        FROM openings o, LATERAL (
            SELECT coalesce(sum(t.quantity), 0)::bigint AS filled,
                round(sum(t.price * t.quantity) / sum(t.quantity), 4) AS average_price
            FROM trade_blotter t WHERE t.auction_id = o.auction_id AND NOT busted
        ) standing
    """,
}


def upgrade() -> None:
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")


def downgrade() -> None:
    raise NotImplementedError("restore an earlier backup")
