"""The journal, the market's records and the sessions."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "allocations",
        sa.Column("auction_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("step", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("price", sa.Numeric(), nullable=False),
        sa.Column("tier", sa.Text(), nullable=False),
        sa.Column("order_id", sa.BigInteger()),
        sa.Column("member", sa.Text(collation="C")),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("quantity", sa.Integer(), nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("explanation", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("auction_id", "step"),
    )
    op.create_table(
        "auction_events",
        sa.Column("auction_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("journal_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("order_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("member", sa.Text(collation="C"), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("price", sa.Numeric()),
        sa.Column("quantity", sa.Integer(), nullable=False),
        sa.Column("marketable", sa.Boolean(), nullable=False),
        sa.Column("nwt", sa.Numeric()),
        sa.Column("nwt_at_market", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("auction_id", "journal_id", "order_id"),
    )
    op.create_table(
        "auctions",
        sa.Column("auction_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("trade_date", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("underlying", sa.Text(collation="C"), nullable=False),
        sa.Column("symbol", sa.Text(collation="C"), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Integer(), nullable=False),
        sa.Column("member", sa.Text(collation="C"), nullable=False),
        sa.Column("order_id", sa.BigInteger(), nullable=False),
        sa.Column("initiating_order_id", sa.BigInteger()),
        sa.Column("price", sa.Numeric()),
        sa.Column("nwt", sa.Numeric()),
        sa.Column("nwt_at_market", sa.Boolean(), nullable=False),
        sa.Column("pbbo_bid", sa.Numeric()),
        sa.Column("pbbo_offer", sa.Numeric()),
        sa.Column("nbbo_bid", sa.Numeric()),
        sa.Column("nbbo_offer", sa.Numeric()),
        sa.Column("leg_markets_e4", postgresql.JSONB(), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ended_at", sa.DateTime(timezone=True)),
        sa.Column("end_reason", sa.Text()),
        sa.Column("ended_by_member", sa.Text(collation="C")),
        sa.Column("ended_by_order_id", sa.BigInteger()),
        sa.Column("cancel_code", sa.Text()),
        sa.PrimaryKeyConstraint("auction_id"),
    )
    op.create_index("auctions_by_date", "auctions", ["trade_date"])
    op.create_index("auctions_by_time", "auctions", ["time", "auction_id"])
    op.create_index(
        "auctions_running", "auctions", ["auction_id"], postgresql_where=sa.text("ended_at IS NULL")
    )
    op.create_table(
        "away_markets",
        sa.Column("symbol", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("bid", sa.Numeric()),
        sa.Column("offer", sa.Numeric()),
        sa.PrimaryKeyConstraint("symbol"),
    )
    op.create_table(
        "books",
        sa.Column("symbol", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("underlying", sa.Text(collation="C"), nullable=False),
        sa.Column("is_complex", sa.Boolean(), nullable=False),
        sa.Column("bids", postgresql.JSONB(), nullable=False),
        sa.Column("offers", postgresql.JSONB(), nullable=False),
        sa.PrimaryKeyConstraint("symbol"),
    )
    op.create_table(
        "busts",
        sa.Column("trade_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("operator", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("trade_id"),
    )
    op.create_table(
        "checkpoints",
        sa.Column("journal_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("partition", sa.SmallInteger(), nullable=False),
        sa.Column("trade_date", sa.Date()),
        sa.Column("state", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("journal_id"),
    )
    op.create_table(
        "classes",
        sa.Column("underlying", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("partition", sa.SmallInteger(), nullable=False),
        sa.PrimaryKeyConstraint("underlying"),
    )
    op.create_table(
        "executions",
        sa.Column("order_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("exec_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("clordid", sa.Text(collation="C"), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("leaves", sa.Integer(), nullable=False),
        sa.Column("filled", sa.Integer(), nullable=False),
        sa.Column("quantity", sa.BigInteger()),
        sa.Column("price", sa.Numeric()),
        sa.Column("trade_id", sa.BigInteger()),
        sa.Column("auction_id", sa.BigInteger()),
        sa.Column("liquidity", sa.Text()),
        sa.Column("leg_symbol", sa.Text(collation="C")),
        sa.Column("leg_side", sa.Text()),
        sa.Column("code", sa.Text()),
        sa.Column("text", sa.Text()),
        sa.PrimaryKeyConstraint("order_id", "exec_id"),
    )
    op.create_index(
        "executions_by_later_clordid",
        "executions",
        ["clordid"],
        postgresql_where=sa.text("kind IN ('replaced', 'cancelled')"),
    )
    op.create_index("executions_by_time", "executions", ["time"], postgresql_using="brin")
    op.create_table(
        "halts",
        sa.Column("symbol", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("halted", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("symbol"),
    )
    op.create_table(
        "journal",
        sa.Column("journal_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("source", sa.Text(collation="C"), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("message", sa.LargeBinary()),
        sa.Column("command", sa.Text()),
        sa.PrimaryKeyConstraint("journal_id"),
    )
    op.create_table(
        "legs",
        sa.Column("order_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("number", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("symbol", sa.Text(collation="C"), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("ratio", sa.Integer(), nullable=False),
        sa.Column("marking", sa.Text()),
        sa.Column("ref_id", sa.Text()),
        sa.Column("open_close", sa.Text()),
        sa.PrimaryKeyConstraint("order_id", "number"),
    )
    op.create_table(
        "operator_requests",
        sa.Column("request_id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column(
            "time", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.Column("partition", sa.SmallInteger(), nullable=False),
        sa.Column("operator", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text()),
        sa.Column("detail", sa.Text()),
        sa.PrimaryKeyConstraint("request_id"),
    )
    op.create_index(
        "operator_requests_waiting",
        "operator_requests",
        ["partition"],
        postgresql_where=sa.text("outcome IS NULL"),
    )
    op.create_table(
        "orders",
        sa.Column("order_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("trade_date", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("session", sa.Text(collation="C"), nullable=False),
        sa.Column("member", sa.Text(collation="C"), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("underlying", sa.Text(collation="C"), nullable=False),
        sa.Column("symbol", sa.Text(collation="C"), nullable=False),
        sa.Column("is_complex", sa.Boolean(), nullable=False),
        sa.Column("side", sa.Text(), nullable=False),
        sa.Column("first_clordid", sa.Text(collation="C"), nullable=False),
        sa.Column("clordid", sa.Text(collation="C"), nullable=False),
        sa.Column("quantity", sa.Integer(), nullable=False),
        sa.Column("price", sa.Numeric()),
        sa.Column("capacity", sa.Text(), nullable=False),
        sa.Column("time_in_force", sa.Text(), nullable=False),
        sa.Column("iso", sa.Boolean(), nullable=False),
        sa.Column("all_or_none", sa.Boolean(), nullable=False),
        sa.Column("do_not_auction", sa.Boolean(), nullable=False),
        sa.Column("account", sa.Text(collation="C")),
        sa.Column("open_close", sa.Text()),
        sa.Column("clearing_firm", sa.Text()),
        sa.Column("reversal_marking", sa.Text()),
        sa.Column("pair_id", sa.Text()),
        sa.Column("auction_id", sa.BigInteger()),
        sa.Column("priority", sa.BigInteger(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("leaves", sa.Integer(), nullable=False),
        sa.Column("filled", sa.Integer(), nullable=False),
        sa.Column("notional", sa.Numeric(), nullable=False),
        sa.PrimaryKeyConstraint("order_id"),
    )
    op.create_index(
        "orders_by_auction",
        "orders",
        ["auction_id"],
        postgresql_where=sa.text("auction_id IS NOT NULL"),
    )
    op.create_index(
        "orders_by_account",
        "orders",
        ["account", "time"],
        postgresql_where=sa.text("account IS NOT NULL"),
    )
    op.create_index(
        "orders_by_capacity",
        "orders",
        ["capacity", "time"],
        postgresql_where=sa.text("capacity NOT IN ('customer', 'market_maker', 'firm')"),
    )
    op.create_index("orders_by_clordid", "orders", ["first_clordid"])
    op.create_index("orders_by_date", "orders", ["trade_date", "time"])
    op.create_index("orders_by_member", "orders", ["member", "time"])
    op.create_index("orders_by_symbol", "orders", ["symbol", "time"])
    op.create_index("orders_by_time", "orders", ["time", "order_id"])
    op.create_index("orders_live", "orders", ["order_id"], postgresql_where=sa.text("leaves > 0"))
    op.create_table(
        "outbox",
        sa.Column("partition", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("session", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("position", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("base", sa.BigInteger(), nullable=False),
        sa.Column("messages", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("partition", "session", "position"),
    )
    op.create_index("outbox_by_journal", "outbox", ["session", "journal_id"])
    op.create_table(
        "partitions",
        sa.Column("partition", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(collation="C"), nullable=False),
        sa.Column("term", sa.BigInteger(), nullable=False),
        sa.Column("batch", sa.BigInteger(), nullable=False),
        sa.Column("seen_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("order_id", sa.BigInteger(), nullable=False),
        sa.Column("exec_id", sa.BigInteger(), nullable=False),
        sa.Column("trade_id", sa.BigInteger(), nullable=False),
        sa.Column("auction_id", sa.BigInteger(), nullable=False),
        sa.Column("priority", sa.BigInteger(), nullable=False),
        sa.Column("trade_date", sa.Date()),
        sa.Column("previous_date", sa.Date()),
        sa.Column("is_open", sa.Boolean(), nullable=False),
        sa.Column("close_ns", sa.BigInteger()),
        sa.Column("day_began_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("partition"),
        sa.UniqueConstraint("name"),
    )
    op.create_table(
        "rejects",
        sa.Column("reject_id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("trade_date", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("session", sa.Text(collation="C"), nullable=False),
        sa.Column("member", sa.Text(collation="C")),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("clordid", sa.Text(collation="C")),
        sa.Column("underlying", sa.Text(collation="C")),
        sa.Column("symbol", sa.Text(collation="C")),
        sa.Column("quantity", sa.BigInteger()),
        sa.Column("price", sa.Numeric()),
        sa.Column("order_id", sa.BigInteger()),
        sa.Column("auction_id", sa.BigInteger()),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("reject_id"),
    )
    op.create_index("rejects_by_date", "rejects", ["trade_date"], postgresql_using="brin")
    op.create_index(
        "rejects_by_order",
        "rejects",
        ["order_id"],
        postgresql_where=sa.text("order_id IS NOT NULL"),
    )
    op.create_index("rejects_by_time", "rejects", ["time", "reject_id"])
    op.create_table(
        "sessions",
        sa.Column("partition", sa.SmallInteger(), autoincrement=False, nullable=False),
        sa.Column("session", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("member", sa.Text(collation="C")),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("begin_string", sa.Text(), nullable=False),
        sa.Column("logged_on", sa.Boolean(), nullable=False),
        sa.Column("next_inbound", sa.BigInteger(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("base", sa.BigInteger(), nullable=False),
        sa.Column("delivered", sa.BigInteger(), nullable=False),
        sa.Column("last_report", sa.BigInteger(), nullable=False),
        sa.Column("held_first", sa.BigInteger(), nullable=False),
        sa.Column("held_last", sa.BigInteger(), nullable=False),
        sa.Column("logged_on_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("partition", "session"),
    )
    op.create_table(
        "stock_executions",
        sa.Column("stock_execution_id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("trade_date", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("symbol", sa.Text(collation="C"), nullable=False),
        sa.Column("shares", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.Numeric(), nullable=False),
        sa.Column("buy_order_id", sa.BigInteger(), nullable=False),
        sa.Column("buy_member", sa.Text(collation="C"), nullable=False),
        sa.Column("sell_order_id", sa.BigInteger(), nullable=False),
        sa.Column("sell_member", sa.Text(collation="C"), nullable=False),
        sa.Column("marking", sa.Text(), nullable=False),
        sa.Column("national_bid", sa.Numeric()),
        sa.Column("national_offer", sa.Numeric()),
        sa.Column("restricted", sa.Boolean(), nullable=False),
        sa.Column("auction_id", sa.BigInteger()),
        sa.Column("trade_id", sa.BigInteger()),
        sa.Column("code", sa.Text()),
        sa.Column("text", sa.Text()),
        sa.PrimaryKeyConstraint("stock_execution_id"),
    )
    op.create_index("stock_executions_by_time", "stock_executions", ["time", "stock_execution_id"])
    op.create_table(
        "stocks",
        sa.Column("symbol", sa.Text(collation="C"), autoincrement=False, nullable=False),
        sa.Column("bid", sa.Numeric()),
        sa.Column("offer", sa.Numeric()),
        sa.Column("last", sa.Numeric()),
        sa.Column("previous_close", sa.Numeric()),
        sa.Column("triggered_on", sa.Date()),
        sa.Column("restricted", sa.Boolean(), nullable=False),
        sa.Column("nos_refusing", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("symbol"),
    )
    op.create_table(
        "trades",
        sa.Column("trade_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("trade_date", sa.Date(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("underlying", sa.Text(collation="C"), nullable=False),
        sa.Column("symbol", sa.Text(collation="C"), nullable=False),
        sa.Column("price", sa.Numeric(), nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("auction_id", sa.BigInteger()),
        sa.Column("package_id", sa.BigInteger()),
        sa.Column("buy_order_id", sa.BigInteger(), nullable=False),
        sa.Column("buy_member", sa.Text(collation="C"), nullable=False),
        sa.Column("buy_clordid", sa.Text(collation="C"), nullable=False),
        sa.Column("buy_capacity", sa.Text(), nullable=False),
        sa.Column("buy_account", sa.Text(collation="C")),
        sa.Column("sell_order_id", sa.BigInteger(), nullable=False),
        sa.Column("sell_member", sa.Text(collation="C"), nullable=False),
        sa.Column("sell_clordid", sa.Text(collation="C"), nullable=False),
        sa.Column("sell_capacity", sa.Text(), nullable=False),
        sa.Column("sell_account", sa.Text(collation="C")),
        sa.PrimaryKeyConstraint("trade_id"),
    )
    op.create_index(
        "trades_by_auction",
        "trades",
        ["auction_id"],
        postgresql_where=sa.text("auction_id IS NOT NULL"),
    )
    op.create_index(
        "trades_by_buy_account",
        "trades",
        ["buy_account", "time"],
        postgresql_where=sa.text("buy_account IS NOT NULL"),
    )
    op.create_index(
        "trades_by_buy_capacity",
        "trades",
        ["buy_capacity", "time"],
        postgresql_where=sa.text("buy_capacity NOT IN ('customer', 'market_maker', 'firm')"),
    )
    op.create_index("trades_by_buyer", "trades", ["buy_member", "time"])
    op.create_index("trades_by_date", "trades", ["trade_date", "time", "trade_id"])
    op.create_index(
        "trades_by_package",
        "trades",
        ["package_id"],
        postgresql_where=sa.text("package_id IS NOT NULL"),
    )
    op.create_index(
        "trades_by_sell_account",
        "trades",
        ["sell_account", "time"],
        postgresql_where=sa.text("sell_account IS NOT NULL"),
    )
    op.create_index(
        "trades_by_sell_capacity",
        "trades",
        ["sell_capacity", "time"],
        postgresql_where=sa.text("sell_capacity NOT IN ('customer', 'market_maker', 'firm')"),
    )
    op.create_index("trades_by_seller", "trades", ["sell_member", "time"])
    op.create_index("trades_by_symbol", "trades", ["symbol", "time"])
    op.create_index("trades_by_time", "trades", ["time", "trade_id"])
