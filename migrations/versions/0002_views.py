"""Views for those who would rather use SQL, and a role that can read them and nothing else."""

from alembic import op

revision = "0002"
down_revision = "0001"

ROLE = "venue_reader"

# Each view may use those before it.
VIEWS = {
    "trade_blotter": """
        SELECT trade_id, trade_date, t.time, underlying, symbol, price, quantity, kind,
            auction_id, package_id,
            buy_member, buy_clordid, buy_order_id, buy_account, buy_capacity,
            sell_member, sell_clordid, sell_order_id, sell_account, sell_capacity,
            b.trade_id IS NOT NULL AS busted,
            b.time AS busted_at, b.operator AS busted_by, b.reason AS bust_reason
        FROM trades t LEFT JOIN busts b USING (trade_id)
    """,
    "trade_sides": " UNION ALL ".join(
        f"""
        SELECT trade_id, trade_date, time, underlying, symbol, symbol = underlying AS is_stock,
            '{side}'::text AS side, price, quantity,
            {sign}price * quantity * CASE WHEN symbol = underlying THEN 1 ELSE 100 END AS cash,
            {side}_member AS member, {side}_account AS account, {side}_capacity AS capacity,
            {side}_clordid AS clordid, {side}_order_id AS order_id, {other}_member AS contra_member,
            kind, auction_id, package_id
        FROM trades t WHERE NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)
        """
        for side, other, sign in (("buy", "sell", "-"), ("sell", "buy", ""))
    ),
    "positions": """
        SELECT member, account, underlying, symbol,
            coalesce(sum(quantity) FILTER (WHERE side = 'buy'), 0) AS bought,
            coalesce(sum(quantity) FILTER (WHERE side = 'sell'), 0) AS sold,
            sum(CASE side WHEN 'buy' THEN quantity ELSE -quantity END) AS net,
            sum(cash) AS net_cash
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
            sum(cash) AS net_cash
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
            open_close, clearing_firm, reversal_marking, auction_id
        FROM orders
    """,
    "order_legs": """
        SELECT order_id, number, symbol, side, ratio, marking, ref_id, open_close FROM legs
    """,
    "order_history": """
        SELECT order_id, exec_id, e.time, o.member, e.kind, e.clordid, e.status, e.leaves, e.filled,
            e.quantity, e.price, trade_id, e.auction_id, liquidity, leg_symbol, leg_side, code, text
        FROM executions e JOIN orders o USING (order_id)
    """,
    "auction_results": """
        SELECT auction_id, trade_date, time, kind, underlying, symbol, side, quantity, member,
            order_id, initiating_order_id, price, nwt, nwt_at_market,
            pbbo_bid, pbbo_offer, nbbo_bid, nbbo_offer, due_at, ended_at, end_reason,
            ended_by_member, cancel_code, filled, average_price
        FROM auctions a, LATERAL (
            SELECT coalesce(sum(s.quantity), 0) AS filled,
                round(sum(s.price * s.quantity) / nullif(sum(s.quantity), 0), 4) AS average_price
            FROM allocations s WHERE s.auction_id = a.auction_id
        ) allocated
        WHERE ended_at IS NOT NULL
    """,
    "auction_steps": """
        SELECT auction_id, step, price, tier, member, order_id, size, quantity, rule, explanation
        FROM allocations
    """,
    "stock_legs": """
        SELECT stock_execution_id, trade_date, time, symbol, shares, price,
            buy_member, buy_order_id, sell_member, sell_order_id, marking,
            national_bid, national_offer, restricted, auction_id, trade_id, code, text,
            EXISTS (SELECT FROM busts b WHERE b.trade_id = s.trade_id) AS busted
        FROM stock_executions s
    """,
    "reject_log": """
        SELECT reject_id, trade_date, time, session, member, kind, clordid, underlying, symbol,
            quantity, price, order_id, auction_id, code, text
        FROM rejects
    """,
}

# A role belongs to the whole cluster. Another database may have made it, even at this moment,
# and on a hosted server we may not be allowed to: then the views still serve their owner.
_ROLE = f"""
DO $$ BEGIN
    BEGIN
        CREATE ROLE {ROLE} NOLOGIN;
    EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN NULL;
    END;
    IF to_regrole('{ROLE}') IS NOT NULL THEN
        GRANT SELECT ON {", ".join(VIEWS)} TO {ROLE};
    END IF;
END $$
"""


def upgrade() -> None:
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")
    op.execute(_ROLE)


def downgrade() -> None:
    op.execute(f"DROP VIEW {', '.join(VIEWS)}")
