"""Fees, corrections and expiry.

A trade now keeps its sides' open or close flags and clearing firms, so those of earlier trades are
copied from their orders. No price, quantity or account is touched.
"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

ROLE = "venue_reader"
NAME, TIME = sa.Text(collation="C"), sa.DateTime(timezone=True)
SIDES = ("buy", "sell")

_COPY_BOOKINGS = """
    UPDATE trades t SET {side}_clearing_firm = found.clearing_firm,
        {side}_open_close = found.open_close
    FROM (
        SELECT trade_id, o.clearing_firm, coalesce(
            l.open_close, CASE WHEN s.symbol <> s.underlying THEN o.open_close END) AS open_close
        FROM trades s JOIN orders o ON o.order_id = s.{side}_order_id
        LEFT JOIN legs l ON l.order_id = o.order_id AND l.symbol = s.symbol
    ) found
    WHERE found.trade_id = t.trade_id
        AND (found.clearing_firm IS NOT NULL OR found.open_close IS NOT NULL)
"""
_DATE_BUSTS = """
    UPDATE busts b
    SET busted_on = greatest(t.trade_date, (b.time AT TIME ZONE 'America/New_York')::date)
    FROM trades t WHERE t.trade_id = b.trade_id
"""

# A view that was there before keeps its columns in their places, and gains others after them.
VIEWS = {
    "trade_blotter": """
        SELECT trade_id, trade_date, t.time, underlying, symbol, price, quantity, kind,
            auction_id, package_id,
            buy_member, buy_clordid, buy_order_id, buy_account, buy_capacity,
            sell_member, sell_clordid, sell_order_id, sell_account, sell_capacity,
            b.trade_id IS NOT NULL AS busted,
            b.time AS busted_at, b.operator AS busted_by, b.reason AS bust_reason, market,
            buy_open_close, buy_clearing_firm, buy_fee_kind, buy_fee,
            sell_open_close, sell_clearing_firm, sell_fee_kind, sell_fee,
            coalesce(version, 0) AS version, b.busted_on
        FROM trades t LEFT JOIN busts b USING (trade_id)
    """,
    "trade_sides": " UNION ALL ".join(
        f"""
        SELECT trade_id, trade_date, time, underlying, symbol, symbol = underlying AS is_stock,
            '{side}'::text AS side, price, quantity,
            {sign}price * quantity * CASE WHEN symbol = underlying THEN 1 ELSE 100 END AS cash,
            {side}_member AS member, {side}_account AS account, {side}_capacity AS capacity,
            {side}_clordid AS clordid, {side}_order_id AS order_id, {other}_member AS contra_member,
            kind, auction_id, package_id, market,
            {side}_open_close AS open_close, {side}_clearing_firm AS clearing_firm,
            {side}_fee_kind AS fee_kind, {side}_fee AS fee, coalesce(version, 0) AS version
        FROM trades t WHERE {side}_member IS NOT NULL
            AND NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)
        """
        for side, other, sign in (("buy", "sell", "-"), ("sell", "buy", ""))
    ),
    "positions": """
        SELECT member, account, underlying, symbol,
            coalesce(sum(quantity) FILTER (WHERE side = 'buy'), 0) AS bought,
            coalesce(sum(quantity) FILTER (WHERE side = 'sell'), 0) AS sold,
            sum(CASE side WHEN 'sell' THEN -quantity ELSE quantity END) AS net,
            sum(cash) AS net_cash,
            coalesce(sum(quantity) FILTER (WHERE kind = 'routed'), 0) AS routed,
            coalesce(sum(fee), 0) AS fees,
            coalesce(-sum(quantity) FILTER (WHERE kind = 'exercised'), 0) AS exercised,
            coalesce(sum(quantity) FILTER (WHERE kind = 'assigned'), 0) AS assigned,
            coalesce(sum(abs(quantity)) FILTER (WHERE kind = 'lapsed'), 0) AS lapsed,
            coalesce(sum(quantity) FILTER (WHERE kind = 'delivered'), 0) AS delivered
        FROM (
            SELECT member, account, underlying, symbol, side, kind, quantity, cash, fee
            FROM trade_sides
            UNION ALL
            SELECT member, account, underlying, symbol, NULL, kind, quantity, cash, NULL
            FROM expiries WHERE member IS NOT NULL
        ) changes
        GROUP BY member, account, underlying, symbol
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
            coalesce(sum(contracts) FILTER (WHERE kind = 'routed'), 0) AS contracts_routed,
            coalesce(sum(fee), 0) AS fees
        FROM trade_sides, LATERAL (
            SELECT side = 'buy' AS bought, CASE WHEN NOT is_stock THEN quantity END AS contracts
        ) derived
        GROUP BY trade_date, member
    """,
    "trade_history": """
        SELECT trade_id, v.version, changed_on, v.time, t.trade_date, underlying, symbol, quantity,
            v.price, buy_member, v.buy_account, v.buy_open_close, v.buy_clearing_firm,
            sell_member, v.sell_account, v.sell_open_close, v.sell_clearing_firm,
            side, operator, reason
        FROM trade_versions v JOIN trades t USING (trade_id)
    """,
    "expiry_log": """
        SELECT expiry_id, trade_date, time, underlying, symbol, series, member, account, kind,
            quantity, cash, closing_price
        FROM expiries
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
    for side in SIDES:
        for name in ("open_close", "clearing_firm", "fee_kind"):
            op.add_column("trades", sa.Column(f"{side}_{name}", sa.Text()))
        op.add_column("trades", sa.Column(f"{side}_fee", sa.Numeric()))
        op.execute(_COPY_BOOKINGS.format(side=side))
    op.add_column("trades", sa.Column("version", sa.Integer()))
    op.add_column("busts", sa.Column("busted_on", sa.Date()))
    op.execute(_DATE_BUSTS)
    booking = {"account": NAME, "open_close": sa.Text(), "clearing_firm": sa.Text()}
    op.create_table(
        "trade_versions",
        _key("trade_id", sa.BigInteger()),
        _key("version", sa.Integer()),
        _always("changed_on", sa.Date()),
        _always("time", TIME),
        _always("price", sa.Numeric()),
        *(sa.Column(f"{side}_{name}", kind) for side in SIDES for name, kind in booking.items()),
        *(sa.Column(name, sa.Text()) for name in ("side", "operator", "reason")),
    )
    op.create_index("trade_versions_by_date", "trade_versions", ["changed_on"])
    op.create_table(
        "settlements",
        _key("underlying", NAME),
        _key("expiry", sa.Date()),
        sa.Column("closing_price", sa.Numeric()),
    )
    op.create_table(
        "expiries",
        sa.Column("expiry_id", sa.BigInteger(), sa.Identity(), primary_key=True),
        _always("trade_date", sa.Date()),
        _always("time", TIME),
        *(_always(name, NAME) for name in ("underlying", "symbol", "series")),
        sa.Column("member", NAME),
        sa.Column("account", NAME),
        _always("kind", sa.Text()),
        _always("quantity", sa.BigInteger()),
        _always("cash", sa.Numeric()),
        sa.Column("closing_price", sa.Numeric()),
    )
    op.create_index("expiries_by_date", "expiries", ["trade_date", "expiry_id"])
    op.create_index("expiries_by_symbol", "expiries", ["symbol"])
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")
    op.execute(_GRANT)


def downgrade() -> None:
    raise NotImplementedError(
        "revision 0004 cannot hold fees, corrections or expiries; restore an earlier backup"
    )
