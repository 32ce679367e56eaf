"""Stop, dated and reserve orders, risk limits, the opening and routing, and a stock's low.

No row is rewritten, so this is as quick on a large database as on a new one.
"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0003"
down_revision = "0002"

ROLE = "venue_reader"
NAME, TIME = sa.Text(collation="C"), sa.DateTime(timezone=True)

COLUMNS = {
    "stocks": {"low": sa.Numeric()},
    "partitions": {
        "open_ns": sa.BigInteger(),
        "away_delay_ms": sa.Integer(),
        "away_fill_percent": sa.SmallInteger(),
    },
    "orders": {
        "trigger_price": sa.Numeric(),
        "expire_date": sa.Date(),
        "expire_time": TIME,
        "min_quantity": sa.Integer(),
        "display_quantity": sa.Integer(),
        "post_only": sa.Boolean(),
        "self_trade": sa.Text(),
        "self_trade_id": sa.Text(),
        "routing": sa.Text(),
        "shown": sa.Integer(),
        "elected": sa.Boolean(),
        "routed": sa.Integer(),
    },
    "executions": {"trigger_price": sa.Numeric(), "market": sa.Text()},
    "trades": {"market": sa.Text()},
    "away_markets": {"quotes": sa.Text()},
}

# A view that was there before keeps its columns in their places, and gains others after them.
VIEWS = {
    "trade_blotter": """
        SELECT trade_id, trade_date, t.time, underlying, symbol, price, quantity, kind,
            auction_id, package_id,
            buy_member, buy_clordid, buy_order_id, buy_account, buy_capacity,
            sell_member, sell_clordid, sell_order_id, sell_account, sell_capacity,
            b.trade_id IS NOT NULL AS busted,
            b.time AS busted_at, b.operator AS busted_by, b.reason AS bust_reason, market
        FROM trades t LEFT JOIN busts b USING (trade_id)
    """,
    "trade_sides": " UNION ALL ".join(
        f"""
        SELECT trade_id, trade_date, time, underlying, symbol, symbol = underlying AS is_stock,
            '{side}'::text AS side, price, quantity,
            {sign}price * quantity * CASE WHEN symbol = underlying THEN 1 ELSE 100 END AS cash,
            {side}_member AS member, {side}_account AS account, {side}_capacity AS capacity,
            {side}_clordid AS clordid, {side}_order_id AS order_id, {other}_member AS contra_member,
            kind, auction_id, package_id, market
        FROM trades t WHERE {side}_member IS NOT NULL
            AND NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)
        """
        for side, other, sign in (("buy", "sell", "-"), ("sell", "buy", ""))
    ),
    "positions": """
        SELECT member, account, underlying, symbol,
            coalesce(sum(quantity) FILTER (WHERE side = 'buy'), 0) AS bought,
            coalesce(sum(quantity) FILTER (WHERE side = 'sell'), 0) AS sold,
            sum(CASE side WHEN 'buy' THEN quantity ELSE -quantity END) AS net,
            sum(cash) AS net_cash,
            coalesce(sum(quantity) FILTER (WHERE kind = 'routed'), 0) AS routed
        FROM trade_sides GROUP BY member, account, underlying, symbol
    """,
    "daily_summary": """
        SELECT trade_date, member,
            count(*) FILTER (WHERE bought) AS buys,
            count(*) FILTER (WHERE NOT bought) AS sells,
            coalesce(sum(contracts) FILTER (WHERE bought), 0) AS contracts_bought,
            coalesce(sum(contracts) FILTER (WHERE NOT bought), 0) AS contracts_sold,
            coalesce(sum(contracts) FILTER (WHERE auction_id IS NOT NULL), 0)
                AS contracts_in_auctions,
            coalesce(sum(quantity) FILTER (WHERE is_stock AND bought), 0) AS shares_bought,
            coalesce(sum(quantity) FILTER (WHERE is_stock AND NOT bought), 0) AS shares_sold,
            coalesce(-sum(cash) FILTER (WHERE NOT is_stock AND bought), 0) AS premium_paid,
            coalesce(sum(cash) FILTER (WHERE NOT is_stock AND NOT bought), 0) AS premium_received,
            sum(cash) AS net_cash,
            coalesce(sum(contracts) FILTER (WHERE kind = 'routed'), 0) AS contracts_routed
        FROM trade_sides, LATERAL (
            SELECT side = 'buy' AS bought, CASE WHEN NOT is_stock THEN quantity END AS contracts
        ) derived
        GROUP BY trade_date, member
    """,
    "order_blotter": """
        SELECT order_id, trade_date, time, member, session, clordid, first_clordid, kind,
            underlying, symbol, is_complex, side, quantity, price, status, filled, leaves,
            round(notional / nullif(filled, 0), 4) AS average_price,
            capacity, account, time_in_force, iso, all_or_none, do_not_auction,
            open_close, clearing_firm, reversal_marking, auction_id,
            trigger_price, elected, expire_date, expire_time, min_quantity, display_quantity, shown,
            post_only IS TRUE AS post_only, self_trade, self_trade_id, routing, routed
        FROM orders
    """,
    "order_history": """
        SELECT order_id, exec_id, e.time, o.member, e.kind, e.clordid, e.status, e.leaves, e.filled,
            e.quantity, e.price, trade_id, e.auction_id, liquidity, leg_symbol, leg_side, code,
            text, e.trigger_price, market
        FROM executions e JOIN orders o USING (order_id)
    """,
    "order_routes": """
        SELECT order_id, step_id, after_exec_id, r.time, o.member, r.kind, market, r.price,
            r.quantity, r.filled, exposed_until
        FROM route_steps r JOIN orders o USING (order_id)
    """,
    "opening_results": """
        SELECT auction_id, trade_date, time, underlying, symbol, price, matched, imbalance, rule,
            away_bid, away_offer
        FROM openings
    """,
    "opening_levels": """
        SELECT auction_id, (level ->> 0)::numeric AS price,
            (level ->> 1)::bigint AS buys, (level ->> 2)::bigint AS sells
        FROM openings, jsonb_array_elements(levels) level
    """,
}

_GRANT = f"""
DO $$ BEGIN
    IF to_regrole('{ROLE}') IS NOT NULL THEN
        GRANT SELECT ON {", ".join(VIEWS)} TO {ROLE};
    END IF;
END $$
"""


def _key(name, kind):
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def _always(name, kind):
    return sa.Column(name, kind, nullable=False)


def upgrade() -> None:
    for table, columns in COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    op.add_column(
        "partitions",
        sa.Column("is_pre_open", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    for side in ("buy", "sell"):
        for name in ("order_id", "member", "clordid", "capacity"):
            op.alter_column("trades", f"{side}_{name}", nullable=True)
    op.create_table(
        "route_steps",
        sa.Column("step_id", sa.BigInteger(), sa.Identity(), primary_key=True),
        _always("order_id", sa.BigInteger()),
        _always("journal_id", sa.BigInteger()),
        _always("after_exec_id", sa.BigInteger()),
        _always("time", TIME),
        _always("kind", sa.Text()),
        sa.Column("market", sa.Text()),
        _always("price", sa.Numeric()),
        _always("quantity", sa.Integer()),
        sa.Column("filled", sa.Integer()),
        sa.Column("exposed_until", TIME),
    )
    op.create_index("route_steps_by_order", "route_steps", ["order_id"])
    op.create_table("journeys", _key("order_id", sa.BigInteger()), _always("journey", sa.Text()))
    op.create_table(
        "openings",
        _key("auction_id", sa.BigInteger()),
        _always("trade_date", sa.Date()),
        _always("time", TIME),
        _always("underlying", NAME),
        _always("symbol", NAME),
        _always("price", sa.Numeric()),
        _always("matched", sa.BigInteger()),
        _always("imbalance", sa.BigInteger()),
        _always("rule", sa.Text()),
        sa.Column("away_bid", sa.Numeric()),
        sa.Column("away_offer", sa.Numeric()),
        _always("levels", JSONB()),
    )
    op.create_index("openings_by_date", "openings", ["trade_date", "symbol"])
    op.create_table(
        "member_states",
        _key("partition", sa.SmallInteger()),
        _key("member", NAME),
        _always("blocked", sa.Boolean()),
        _always("pulled", JSONB()),
        _always("traded", sa.Numeric()),
    )
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")
    op.execute(_GRANT)


def downgrade() -> None:
    raise NotImplementedError(
        "revision 0002 cannot hold these orders and trades; restore an earlier backup"
    )
