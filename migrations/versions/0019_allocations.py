"""Allocations, which may split a side of a trade among accounts, and Don't Know Trades."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0019"
down_revision = "0018"

NAME = sa.Text(collation="C")
SIDES = (("buy", "sell"), ("sell", "buy"))
STANDS = "NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)"
MULTIPLIER = "CASE WHEN symbol = underlying THEN 1 ELSE 100 END"
CHANGED = """
    (SELECT trade_id FROM busts UNION SELECT trade_id FROM trade_versions) changed,
    LATERAL (SELECT * FROM trades WHERE trade_id = changed.trade_id OFFSET 0) t
"""
# Nearly every side is whole, and so gives no row. The planner must not expect a hundred.
SHARES_OF = """
    CREATE FUNCTION shares_of(split jsonb) RETURNS TABLE (
        share_number integer, share_quantity bigint, share_account text, share_open_close text,
        share_clearing_firm text)
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1 ROWS 1 AS $$
        SELECT number::integer, (share->>'quantity')::bigint, share->>'account',
            share->>'open_close', share->>'clearing_firm'
        FROM jsonb_array_elements(split) WITH ORDINALITY shares (share, number)
    $$
"""


def standing(source, side):
    """One side of the trades `t` that stand: those that are whole, and the shares of the rest."""
    names = ("account", "open_close", "clearing_firm")
    whole = {name: f"t.{side}_{name}" for name in (*names, "fee")} | {"quantity": "quantity"}
    yield whole, f"{source} WHERE {side}_member IS NOT NULL AND {side}_split IS NULL AND {STANDS}"
    share = {name: f"share_{name}" for name in (*names, "quantity")} | {
        "account": 'share_account COLLATE "C"',
        "fee": f"round({side}_fee * share_quantity / quantity, 4)",
    }
    yield share, f"{source}, shares_of({side}_split) WHERE {side}_split IS NOT NULL AND {STANDS}"


def as_made(source, side):
    """The same side before any correction, when it was never split."""

    def first(name):
        return f"CASE WHEN v.trade_id IS NULL THEN t.{name} ELSE v.{name} END"

    own = {"account": first(f"{side}_account"), "price": first("price")}
    version = "LEFT JOIN trade_versions v ON (v.trade_id, v.version) = (t.trade_id, 0)"
    rows = f"{source} {version} WHERE {side}_member IS NOT NULL"
    yield own | {"quantity": "quantity", "fee": f"{side}_fee"}, rows


def amounts(parts, source, sign=1):
    return " UNION ALL ".join(
        f"""
        SELECT t.trade_id, t.trade_date, t.time, underlying, symbol, t.auction_id,
            {side}_member AS member, coalesce({own["account"]}, '') AS account,
            {side}_capacity AS capacity,
            {sign * buys}::bigint AS buys, {sign * sells}::bigint AS sells,
            {sign * buys} * {own["quantity"]} AS bought, {sign * sells} * {own["quantity"]} AS sold,
            CASE kind WHEN 'routed' THEN {sign} * {own["quantity"]} ELSE 0 END AS routed,
            {sign * buys} * {dollars} AS paid, {sign * sells} * {dollars} AS received,
            {sign} * coalesce({own["fee"]}, 0) AS fees,
            CASE WHEN {side}_capacity IN ('firm', 'joint_back_office') THEN 'firm'
                WHEN {side}_capacity IN ('market_maker', 'away_market_maker') THEN 'market_maker'
                ELSE 'customer' END COLLATE "C" AS account_type
        FROM {rows}
        """
        for side, buys, sells in (("buy", 1, 0), ("sell", 0, 1))
        for own, rows in parts(source, side)
        for dollars in [f"{own.get('price', 't.price')} * {own['quantity']} * {MULTIPLIER}"]
    )


VIEWS = {
    "standing_amounts": amounts(standing, "trades t"),
    "changed_amounts": f"{amounts(as_made, CHANGED, -1)} UNION ALL {amounts(standing, CHANGED)}",
    "trade_sides": " UNION ALL ".join(
        f"""
        SELECT trade_id, trade_date, time, underlying, symbol, symbol = underlying AS is_stock,
            '{side}'::text AS side, price, {own["quantity"]} AS quantity,
            {"-" * (side == "buy")}price * {own["quantity"]} * {MULTIPLIER} AS cash,
            {side}_member AS member, {own["account"]} AS account, {side}_capacity AS capacity,
            {side}_clordid AS clordid, {side}_order_id AS order_id, {other}_member AS contra_member,
            kind, auction_id, package_id, market,
            {own["open_close"]} AS open_close, {own["clearing_firm"]} AS clearing_firm,
            {side}_fee_kind AS fee_kind, {own["fee"]} AS fee, coalesce(version, 0) AS version
        FROM {rows}
        """
        for side, other in SIDES
        for own, rows in standing("trades t", side)
    ),
    "trade_history": """
        SELECT trade_id, v.version, changed_on, v.time, t.trade_date, underlying, symbol, quantity,
            v.price, buy_member, v.buy_account, v.buy_open_close, v.buy_clearing_firm,
            sell_member, v.sell_account, v.sell_open_close, v.sell_clearing_firm,
            side, operator, reason, v.buy_split, v.sell_split, alloc_id
        FROM trade_versions v JOIN trades t USING (trade_id)
    """,
}


def _index_where_given(name, table, column, given):
    op.create_index(name, table, [column], postgresql_where=sa.text(f"{given} IS NOT NULL"))


def upgrade() -> None:
    for side, _ in SIDES:
        for table in ("trades", "trade_versions"):
            op.add_column(table, sa.Column(f"{side}_split", JSONB))
        _index_where_given(f"trades_by_{side}_split", "trades", "time", f"{side}_split")
    op.add_column("trade_versions", sa.Column("alloc_id", NAME))
    op.add_column("trade_versions", sa.Column("is_allocated", sa.Boolean))
    _index_where_given("trade_versions_by_alloc", "trade_versions", "alloc_id", "alloc_id")
    op.create_table(
        "dont_knows",
        sa.Column("dont_know_id", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("trade_date", sa.Date, nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("session", NAME, nullable=False),
        sa.Column("member", NAME, nullable=False),
        sa.Column("order_id", sa.BigInteger),
        sa.Column("exec_id", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("symbol", NAME),
        sa.Column("side", sa.Text),
        sa.Column("quantity", sa.BigInteger),
        sa.Column("price", sa.Numeric),
        sa.Column("text", sa.Text),
    )
    op.create_index("dont_knows_by_time", "dont_knows", ["time", "dont_know_id"])
    op.execute(SHARES_OF)
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")


def downgrade() -> None:
    raise NotImplementedError("restore an earlier backup")
