"""Running totals behind positions and summaries, and the list of archives.

The totals hold trades as they were made, which never changes, so they can be added to at any time
and by anyone. A reader adds the trades since, and what busts and corrections have changed.
"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

NAME = sa.Text(collation="C")
IDS_PER_PARTITION = 10**13
COUNTS = ("buys", "sells", "bought", "sold", "routed")
DOLLARS = ("paid", "received", "fees")
AMOUNTS = ", ".join(COUNTS + DOLLARS)
NO_AMOUNTS = ", ".join(["0::bigint"] * len(COUNTS) + ["0::numeric"] * len(DOLLARS))
NO_EXPIRY = "NULL::text AS outcome, 0::bigint AS expired, 0::numeric AS expiry_cash"
STANDS = "NOT EXISTS (SELECT FROM busts b WHERE b.trade_id = t.trade_id)"
FIRST_VERSION = "LEFT JOIN trade_versions v ON (v.trade_id, v.version) = (t.trade_id, 0)"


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
            {sign} * coalesce({side}_fee, 0) AS fees
        FROM {source} {FIRST_VERSION if as_made else ""}
        WHERE {side}_member IS NOT NULL AND {where}
        """
        for side, buys, sells in (("buy", 1, 0), ("sell", 0, 1))
    )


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

# The first five are the venue's own, and no reader is granted them.
VIEWS = {
    "standing_amounts": amounts("trades t", STANDS),
    "untotalled_amounts": amounts(UNTOTALLED, as_made=True),
    "changed_amounts": f"""
        {amounts(CHANGED, as_made=True, sign=-1)} UNION ALL {amounts(CHANGED, STANDS)}
    """,
    "position_parts": f"""
        SELECT member, account, symbol, underlying, {AMOUNTS}, {NO_EXPIRY} FROM position_totals
        UNION ALL
        SELECT member, account, symbol, underlying, {AMOUNTS}, {NO_EXPIRY} FROM {RECENT}
        UNION ALL
        SELECT member, coalesce(account, ''), symbol, underlying, {NO_AMOUNTS}, kind, quantity, cash
        FROM expiries
    """,
    "day_parts": f"""
        SELECT trade_date, member, is_stock, in_auction, {AMOUNTS} FROM day_totals
        UNION ALL
        SELECT trade_date, member, symbol = underlying, auction_id IS NOT NULL, {AMOUNTS}
        FROM {RECENT}
    """,
    "positions": """
        SELECT member, nullif(account, '') AS account, underlying, symbol,
            sum(bought) AS bought, sum(sold) AS sold, sum(bought - sold + expired) AS net,
            sum(received - paid + expiry_cash) AS net_cash,
            sum(routed) AS routed, sum(fees) AS fees,
            coalesce(-sum(expired) FILTER (WHERE outcome = 'exercised'), 0) AS exercised,
            coalesce(sum(expired) FILTER (WHERE outcome = 'assigned'), 0) AS assigned,
            coalesce(sum(abs(expired)) FILTER (WHERE outcome = 'lapsed'), 0) AS lapsed,
            coalesce(sum(expired) FILTER (WHERE outcome = 'delivered'), 0) AS delivered
        FROM position_parts p WHERE member IS NOT NULL
        GROUP BY member, p.account, symbol, underlying
        HAVING sum(buys + sells) > 0 OR count(outcome) > 0
    """,
    "daily_summary": """
        SELECT trade_date, member, sum(buys)::bigint AS buys, sum(sells)::bigint AS sells,
            coalesce(sum(bought) FILTER (WHERE NOT is_stock), 0) AS contracts_bought,
            coalesce(sum(sold) FILTER (WHERE NOT is_stock), 0) AS contracts_sold,
            coalesce(sum(bought + sold) FILTER (WHERE in_auction AND NOT is_stock), 0)
                AS contracts_in_auctions,
            coalesce(sum(bought) FILTER (WHERE is_stock), 0) AS shares_bought,
            coalesce(sum(sold) FILTER (WHERE is_stock), 0) AS shares_sold,
            coalesce(sum(paid) FILTER (WHERE NOT is_stock), 0) AS premium_paid,
            coalesce(sum(received) FILTER (WHERE NOT is_stock), 0) AS premium_received,
            sum(received - paid) AS net_cash,
            sum(routed) AS contracts_routed, sum(fees) AS fees
        FROM day_parts GROUP BY trade_date, member HAVING sum(buys + sells) > 0
    """,
}


def _key(name, kind):
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def _always(name, kind):
    return sa.Column(name, kind, nullable=False)


def _amounts():
    return (
        *(_always(name, sa.BigInteger()) for name in COUNTS),
        *(_always(name, sa.Numeric()) for name in DOLLARS),
    )


def upgrade() -> None:
    op.create_table(
        "totalled", _key("partition", sa.SmallInteger()), _always("trade_id", sa.BigInteger())
    )
    op.create_table(
        "position_totals",
        *(_key(name, NAME) for name in ("member", "account", "symbol", "underlying")),
        *_amounts(),
    )
    op.create_index("position_totals_by_symbol", "position_totals", ["symbol"])
    op.create_table(
        "day_totals",
        _key("trade_date", sa.Date()),
        _key("member", NAME),
        _key("is_stock", sa.Boolean()),
        _key("in_auction", sa.Boolean()),
        *_amounts(),
    )
    by_position = ["member", sa.text("coalesce(account, '')"), "symbol", "underlying"]
    op.create_index("expiries_by_position", "expiries", by_position)
    op.create_table(
        "archives",
        _key("archive_id", sa.Text()),
        _always("time", sa.DateTime(timezone=True)),
        _always("file", sa.Text()),
        _always("first_date", sa.Date()),
        _always("before_date", sa.Date()),
    )
    for name, query in VIEWS.items():
        op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")


def downgrade() -> None:
    raise NotImplementedError("revision 0006 cannot tell what is archived; restore a backup")
