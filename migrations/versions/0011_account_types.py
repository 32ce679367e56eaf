"""Positions by type of account, and expiries that wait for a price.

A member's customers, its firm and its market makers clear in different accounts, so their
positions are kept apart. What was added up or settled together is split here.
"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

NAME = sa.Text(collation="C")
IDS_PER_PARTITION = 10**13
COUNTS = ("buys", "sells", "bought", "sold", "routed")
DOLLARS = ("paid", "received", "fees")
AMOUNTS = ", ".join(COUNTS + DOLLARS)
NO_AMOUNTS = ", ".join(["0::bigint"] * len(COUNTS) + ["0::numeric"] * len(DOLLARS))
NO_EXPIRY = "NULL::text AS outcome, 0::bigint AS expired, 0::numeric AS expiry_cash"
STANDS = "NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)"
FIRST_VERSION = "LEFT JOIN trade_versions v ON (v.trade_id, v.version) = (t.trade_id, 0)"
POSITION = "member, account, symbol, underlying"


def account_type(capacity):
    return f"""CASE WHEN {capacity} IN ('firm', 'joint_back_office') THEN 'firm'
        WHEN {capacity} IN ('market_maker', 'away_market_maker') THEN 'market_maker'
        ELSE 'customer' END COLLATE "C" """


def amounts(source, where="true", as_made=False, sign=1):
    """Both sides of the trades `t` of a source. `v` is a corrected trade's first version."""

    def value(name):
        first = f"CASE WHEN v.trade_id IS NULL THEN t.{name} ELSE v.{name} END"
        return first if as_made else f"t.{name}"

    dollars = f"{value('price')} * quantity * CASE WHEN symbol = underlying THEN 1 ELSE 100 END"
    return " UNION ALL ".join(
        f"""
        SELECT t.trade_id, t.trade_date, t.time, underlying, symbol, t.auction_id,
            {side}_member AS member, coalesce({value(f"{side}_account")}, '') AS account,
            {side}_capacity AS capacity,
            {sign * buys}::bigint AS buys, {sign * sells}::bigint AS sells,
            {sign * buys} * quantity AS bought, {sign * sells} * quantity AS sold,
            CASE kind WHEN 'routed' THEN {sign} * quantity ELSE 0 END AS routed,
            {sign * buys} * {dollars} AS paid, {sign * sells} * {dollars} AS received,
            {sign} * coalesce({side}_fee, 0) AS fees,
            {account_type(f"{side}_capacity")} AS account_type
        FROM {source} {FIRST_VERSION if as_made else ""}
        WHERE {side}_member IS NOT NULL AND {where}
        """
        for side, buys, sells in (("buy", 1, 0), ("sell", 0, 1))
    )


TOTALLED = f"""
    totalled done JOIN trades t
    ON t.trade_id BETWEEN done.partition * {IDS_PER_PARTITION} AND done.trade_id
"""
# OFFSET keeps a reader's filters from leading PostgreSQL to an index of all trades ever.
UNTOTALLED = f"""
    partitions p LEFT JOIN totalled done USING (partition), LATERAL (
        SELECT * FROM trades
        WHERE trade_id > coalesce(done.trade_id, p.partition * {IDS_PER_PARTITION} - 1)
            AND trade_id < (p.partition + 1) * {IDS_PER_PARTITION}
        OFFSET 0
    ) t
"""
CHANGED = """
    (SELECT trade_id FROM busts UNION SELECT trade_id FROM trade_versions) changed,
    LATERAL (SELECT * FROM trades WHERE trade_id = changed.trade_id OFFSET 0) t
"""
RECENT = "(SELECT * FROM untotalled_amounts UNION ALL SELECT * FROM changed_amounts) recent"

# New columns come last, so that grants and users' own views of these stay as they are.
VIEWS = {
    "standing_amounts": amounts("trades t", STANDS),
    "untotalled_amounts": amounts(UNTOTALLED, as_made=True),
    "changed_amounts": f"""
        {amounts(CHANGED, as_made=True, sign=-1)} UNION ALL {amounts(CHANGED, STANDS)}
    """,
    "position_parts": f"""
        SELECT {POSITION}, {AMOUNTS}, {NO_EXPIRY}, account_type FROM position_totals
        UNION ALL
        SELECT {POSITION}, {AMOUNTS}, {NO_EXPIRY}, account_type FROM {RECENT}
        UNION ALL
        SELECT member, coalesce(account, ''), symbol, underlying, {NO_AMOUNTS},
            kind, quantity, cash, account_type
        FROM expiries
    """,
    "positions": """
        SELECT member, nullif(account, '') AS account, underlying, symbol,
            sum(bought) AS bought, sum(sold) AS sold, sum(bought - sold + expired) AS net,
            sum(received - paid + expiry_cash) AS net_cash,
            sum(routed) AS routed, sum(fees) AS fees,
            coalesce(-sum(expired) FILTER (WHERE outcome = 'exercised'), 0) AS exercised,
            coalesce(sum(expired) FILTER (WHERE outcome = 'assigned'), 0) AS assigned,
            coalesce(sum(abs(expired)) FILTER (WHERE outcome = 'lapsed'), 0) AS lapsed,
            coalesce(sum(expired) FILTER (WHERE outcome = 'delivered'), 0) AS delivered,
            coalesce(-sum(expired) FILTER (WHERE outcome = 'unsettled'), 0) AS unsettled,
            account_type
        FROM position_parts p WHERE member IS NOT NULL
        GROUP BY member, p.account, symbol, underlying, account_type
        HAVING sum(buys + sells) > 0 OR count(outcome) > 0
    """,
    "expiry_log": """
        SELECT expiry_id, trade_date, time, underlying, symbol, series, member, account, kind,
            quantity, cash, closing_price, account_type
        FROM expiries
    """,
}

ADD_UP_AGAIN = f"""
    INSERT INTO position_totals ({POSITION}, account_type, {AMOUNTS})
    SELECT {POSITION}, account_type, {", ".join(f"sum({name})" for name in COUNTS + DOLLARS)}
    FROM ({amounts(TOTALLED, as_made=True)}) sides GROUP BY {POSITION}, account_type
"""

#: What each type of account held in each settled series. A position was mixed if several held any.
HELD = """
    WITH held AS (
        SELECT s.*, symbol, member, account, account_type, sum(bought - sold) AS net
        FROM settlements s JOIN standing_amounts a ON a.underlying = s.underlying
            AND substr(a.symbol, 7, 6) = to_char(s.expiry, 'YYMMDD')
        GROUP BY s.underlying, s.expiry, symbol, member, account, account_type
    ), ranked AS (
        SELECT *, count(*) FILTER (WHERE net <> 0) OVER whole > 1 AS is_mixed,
            row_number() OVER (whole ORDER BY net = 0) = 1 AS is_first
        FROM held WINDOW whole AS (PARTITION BY symbol, member, account)
    )
"""
ITS_ROWS = "(e.series, e.member, coalesce(e.account, '')) = (r.symbol, r.member, r.account)"
NAME_THE_TYPE = f"""
    {HELD} UPDATE expiries e SET account_type = r.account_type
    FROM ranked r WHERE {ITS_ROWS} AND is_first
"""
SETTLE_THE_MIXED_APART = f"""
    {HELD}, netted AS (DELETE FROM expiries e USING ranked r WHERE {ITS_ROWS} AND is_mixed),
    times AS (SELECT trade_date AS expiry, min(time) AS time FROM expiries GROUP BY 1)
    INSERT INTO expiries (
        trade_date, time, underlying, symbol, series, member, account, account_type, kind,
        quantity, cash, closing_price)
    SELECT expiry, coalesce(time, (expiry + time '16:00') AT TIME ZONE 'America/New_York'),
        underlying, change.symbol, r.symbol, member, nullif(account, ''), account_type, kind,
        quantity, cash, closing_price
    FROM ranked r LEFT JOIN times USING (expiry),
    LATERAL (
        SELECT round(substr(symbol, 14)::numeric / 1000, 3) AS strike,
            CASE substr(symbol, 13, 1) WHEN 'C' THEN 1 ELSE -1 END AS sign
    ) series,
    LATERAL (
        SELECT coalesce(sign * (closing_price - strike) >= 0.01, false) AS in_the_money,
            sign * net * 100 AS shares
    ) outcome,
    LATERAL (
        VALUES (
            r.symbol,
            CASE WHEN NOT in_the_money THEN 'lapsed' WHEN net > 0 THEN 'exercised'
                ELSE 'assigned' END,
            -net, 0.00),
        (underlying, 'delivered', shares, round(-shares * strike, 2))
    ) change (symbol, kind, quantity, cash)
    WHERE is_mixed AND net <> 0 AND (in_the_money OR kind <> 'delivered')
    ORDER BY expiry, r.symbol, member, account, account_type, kind = 'delivered'
"""


def _add(table, name, kind, value_for_old_rows):
    op.add_column(table, sa.Column(name, kind, nullable=False, server_default=value_for_old_rows))
    op.alter_column(table, name, server_default=None)


def upgrade() -> None:
    op.execute("LOCK totalled IN EXCLUSIVE MODE; TRUNCATE position_totals")
    _add("settlements", "is_settled", sa.Boolean(), sa.true())
    _add("expiries", "account_type", NAME, "customer")
    _add("position_totals", "account_type", NAME, "customer")
    op.drop_constraint("position_totals_pkey", "position_totals")
    op.create_primary_key(None, "position_totals", [*POSITION.split(", "), "account_type"])
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")
    for statement in (ADD_UP_AGAIN, NAME_THE_TYPE, SETTLE_THE_MIXED_APART):
        op.get_bind().exec_driver_sql(statement)


def downgrade() -> None:
    raise NotImplementedError("revision 0010 cannot keep positions apart; restore a backup")
