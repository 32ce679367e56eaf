"""The schema. Words stored in text columns are the values of the enums in `venue.model`.

There are no foreign keys: every row of a batch comes from one writer in one transaction. Each index
is paid for by every order, so there are only those that recovery and the back office need.

Columns are named here alone: `batch.py` makes its statements and its rows of these tables. Their
order here need not be the database's.
"""

from itertools import starmap
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Date,
    DateTime,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Numeric,
    SmallInteger,
    Table,
    Text,
    false,
    func,
    text,
)
from sqlalchemy.dialects.postgresql import JSONB

from venue.model.orders import NewOrder

metadata = MetaData()

#: A partition's IDs begin at its number times this, so no two partitions give out the same one.
IDS_PER_PARTITION = 10**13

_TIME = DateTime(timezone=True)
_TEXT = Text()
#: Identifiers compare as bytes, which makes their indexes cheaper and the same on every server.
_NAME = Text(collation="C")
#: A common capacity is found quickly by walking the rows in order of time, so it is not indexed.
_RARE_CAPACITY = "NOT IN ('customer', 'market_maker', 'firm')"


def in_partition(column: Column[int], partition: int) -> ColumnElement[bool]:
    first = partition * IDS_PER_PARTITION
    return column.between(first, first + IDS_PER_PARTITION - 1)


def _key(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _always(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


partitions = Table(
    "partitions",
    metadata,
    _key("partition", SmallInteger),
    Column("name", _NAME, nullable=False, unique=True),
    # Each new primary raises the term, and a commit names the term it expects: the fence.
    _always("term", BigInteger),
    _always("batch", BigInteger),
    _always("seen_at", _TIME),
    _always("journal_id", BigInteger),
    _always("order_id", BigInteger),
    _always("exec_id", BigInteger),
    _always("trade_id", BigInteger),
    _always("auction_id", BigInteger),
    _always("priority", BigInteger),
    Column("trade_date", Date),
    Column("previous_date", Date),
    _always("is_open", Boolean),
    Column("close_ns", BigInteger),
    Column("day_began_at", _TIME),
    Column("is_pre_open", Boolean, nullable=False, server_default=false()),
    Column("open_ns", BigInteger),
    # How the simulated away exchanges answer, once an operator has said.
    Column("away_delay_ms", Integer),
    Column("away_fill_percent", SmallInteger),
)

sessions = Table(
    "sessions",
    metadata,
    _key("partition", SmallInteger),
    _key("session", _NAME),
    Column("member", _NAME),
    _always("role", _TEXT),
    _always("begin_string", _TEXT),
    _always("logged_on", Boolean),
    _always("next_inbound", BigInteger),
    # Positions count a session's outbound messages for good. MsgSeqNum is position less base.
    _always("position", BigInteger),
    _always("base", BigInteger),
    _always("delivered", BigInteger),
    _always("last_report", BigInteger),
    _always("held_first", BigInteger),
    _always("held_last", BigInteger),
    Column("logged_on_at", _TIME),
    # Its FIX version and IDs. Null in a row that no start has written since the column came.
    Column("session_id", _TEXT),
    # The settings no longer have it. Its numbers are kept, in case it comes back.
    Column("removed", Boolean, nullable=False, server_default=text("false")),
)

journal = Table(
    "journal",
    metadata,
    _key("journal_id", BigInteger),
    _always("time", _TIME),
    # A session, an operator's name, "venue" or "simulator".
    _always("source", _NAME),
    _always("kind", _TEXT),
    # The FIX message as it came, and the command as JSON unless a message says it all. A row may
    # also hold a run of entries, so read them through `journal_entries`.
    Column("message", LargeBinary),
    Column("command", _TEXT),
)

outbox = Table(
    "outbox",
    metadata,
    _key("partition", SmallInteger),
    _key("session", _NAME),
    # One row holds a batch's reports to one session. These two are of the last of them.
    _key("position", BigInteger),
    _always("journal_id", BigInteger),
    _always("base", BigInteger),
    _always("messages", LargeBinary),
    Index("outbox_by_journal", "session", "journal_id"),
)

checkpoints = Table(
    "checkpoints",
    metadata,
    # A replay starts here: the market, the sessions and the engine's state before this entry.
    _key("journal_id", BigInteger),
    _always("partition", SmallInteger),
    Column("trade_date", Date),
    _always("state", LargeBinary),
)

# An order's row is in parts, since a replace and a fill each write only their own.
ORDER_ENTRY = (
    _key("order_id", BigInteger),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("session", _NAME),
    _always("member", _NAME),
    # A quote's side is stored only once it trades, with its QuoteID as the ClOrdID.
    _always("kind", _TEXT),
    _always("underlying", _NAME),
    # The OSI symbol, or for a complex order its underlying.
    _always("symbol", _NAME),
    _always("is_complex", Boolean),
    _always("side", _TEXT),
    _always("first_clordid", _NAME),
)
#: What a replace can change.
ORDER_TERMS = (
    _always("clordid", _NAME),
    _always("quantity", Integer),
    Column("price", Numeric),
    _always("capacity", _TEXT),
    _always("time_in_force", _TEXT),
    _always("iso", Boolean),
    _always("all_or_none", Boolean),
    _always("do_not_auction", Boolean),
    Column("account", _NAME),
    Column("open_close", _TEXT),
    Column("clearing_firm", _TEXT),
    Column("reversal_marking", _TEXT),
    Column("pair_id", _TEXT),
)
#: The terms that few orders have, each null in an order without it.
ORDER_CONDITIONS: tuple[Column[Any], ...] = (
    Column("trigger_price", Numeric),
    Column("expire_date", Date),
    Column("expire_time", _TIME),
    Column("min_quantity", Integer),
    Column("display_quantity", Integer),
    Column("post_only", Boolean),
    Column("self_trade", _TEXT),
    Column("self_trade_id", _TEXT),
    Column("routing", _TEXT),
    Column("directed_to", _NAME),
)
#: Those that hold the term of their own name, as it is.
CONDITIONS_AS_GIVEN = tuple(it.name for it in ORDER_CONDITIONS if it.name in NewOrder.__slots__)
#: What changes as the order works.
ORDER_PROGRESS = (
    Column("auction_id", BigInteger),
    _always("priority", BigInteger),
    _always("status", _TEXT),
    _always("leaves", Integer),
    _always("filled", Integer),
    _always("notional", Numeric),
    # Null except in a reserve order, in a stop order, and in an order with a `routing`, in turn.
    Column("shown", Integer),
    Column("elected", Boolean),
    Column("routed", Integer),
    # Where its acceptable trade range ends, if that is short of its limit.
    Column("bound", Numeric),
)
orders = Table(
    "orders",
    metadata,
    *ORDER_ENTRY,
    *ORDER_TERMS,
    *ORDER_CONDITIONS,
    *ORDER_PROGRESS,
    Index("orders_by_time", "time", "order_id"),
    Index("orders_by_date", "trade_date", "time"),
    Index("orders_by_clordid", "first_clordid"),
    Index("orders_by_symbol", "symbol", "time"),
    Index("orders_by_member", "member", "time"),
    Index("orders_by_account", "account", "time", postgresql_where=text("account IS NOT NULL")),
    Index(
        "orders_by_capacity",
        "capacity",
        "time",
        postgresql_where=text(f"capacity {_RARE_CAPACITY}"),
    ),
    Index("orders_live", "order_id", postgresql_where=text("leaves > 0")),
    Index("orders_by_auction", "auction_id", postgresql_where=text("auction_id IS NOT NULL")),
)

legs = Table(
    "legs",
    metadata,
    _key("order_id", BigInteger),
    _key("number", SmallInteger),
    _always("symbol", _NAME),
    _always("side", _TEXT),
    _always("ratio", Integer),
    Column("marking", _TEXT),
    Column("ref_id", _TEXT),
    Column("open_close", _TEXT),
)

#: The client's own fields that come back on an order's reports, as the bytes of those fields.
order_echoes = Table(
    "order_echoes", metadata, _key("order_id", BigInteger), _always("fields", LargeBinary)
)

#: What every execution has.
EXECUTION_HEAD = (
    _key("order_id", BigInteger),
    _key("exec_id", BigInteger),
    _always("journal_id", BigInteger),
    _always("time", _TIME),
    # accepted, replaced, cancelled, elected, pending_cancel, pending_replace, fill, leg_fill,
    # bust, leg_bust, correction or leg_correction. An order that expires is cancelled, with the
    # status expired.
    _always("kind", _TEXT),
    _always("clordid", _NAME),
    _always("status", _TEXT),
    _always("leaves", Integer),
    _always("filled", Integer),
)
#: What only some kinds of execution have.
EXECUTION_DETAIL: tuple[Column[Any], ...] = (
    # A fill's size and price, or on accepted and replaced the order's own.
    Column("quantity", BigInteger),
    Column("price", Numeric),
    # For a complex order's fill, the package.
    Column("trade_id", BigInteger),
    Column("auction_id", BigInteger),
    Column("liquidity", _TEXT),
    Column("leg_symbol", _NAME),
    Column("leg_side", _TEXT),
    Column("code", _TEXT),
    Column("text", _TEXT),
    # A stop order's own, on accepted and replaced.
    Column("trigger_price", Numeric),
    # The away exchange of a routed fill.
    Column("market", _TEXT),
    # For a fill on a book, the rule by which the resting order got it.
    Column("rule", _TEXT),
)
executions = Table(
    "executions",
    metadata,
    *EXECUTION_HEAD,
    *EXECUTION_DETAIL,
    Index(
        "executions_by_later_clordid",
        "clordid",
        postgresql_where=text("kind IN ('replaced', 'cancelled')"),
    ),
    Index("executions_by_time", "time", postgresql_using="brin"),
)

route_steps = Table(
    "route_steps",
    metadata,
    # The steps of routing, of which members get no report.
    Column("step_id", BigInteger, Identity(), primary_key=True),
    _always("order_id", BigInteger),
    _always("journal_id", BigInteger),
    # It came after the executions up to this one, and before the rest.
    _always("after_exec_id", BigInteger),
    _always("time", _TIME),
    # exposed, routed or returned.
    _always("kind", _TEXT),
    Column("market", _TEXT),
    _always("price", Numeric),
    _always("quantity", Integer),
    # On returned, how many of them traded.
    Column("filled", Integer),
    Column("exposed_until", _TIME),
    Index("route_steps_by_order", "order_id"),
)

journeys = Table(
    "journeys",
    metadata,
    # A row for as long as an order is exposed or has contracts away: its `Journey`, as JSON.
    _key("order_id", BigInteger),
    _always("journey", _TEXT),
)

TRADE_PRINT = (
    _key("trade_id", BigInteger),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("underlying", _NAME),
    _always("symbol", _NAME),
    _always("price", Numeric),
    _always("quantity", BigInteger),
    _always("kind", _TEXT),
    Column("auction_id", BigInteger),
    Column("package_id", BigInteger),
    # The away exchange of a trade whose kind is routed. That trade's other side is all null.
    Column("market", _TEXT),
)
TRADE_BUYER, TRADE_SELLER = (
    (
        Column(f"{side}_order_id", BigInteger),
        Column(f"{side}_member", _NAME),
        Column(f"{side}_clordid", _NAME),
        Column(f"{side}_capacity", _TEXT),
        Column(f"{side}_account", _NAME),
    )
    for side in ("buy", "sell")
)
#: What most trades lack. A fee is in dollars, and a rebate is below zero.
TRADE_CLEARING: tuple[Column[Any], ...] = (
    *(
        Column(f"{side}_{name}", Numeric if name == "fee" else _TEXT)
        for side in ("buy", "sell")
        for name in ("open_close", "clearing_firm", "fee_kind", "fee")
    ),
    # How many times it has been corrected, if at all.
    Column("version", Integer),
    # The `Share`s of a side that an allocation has split. In SQL, read them with `shares_of`.
    *(Column(f"{side}_split", JSONB) for side in ("buy", "sell")),
)
#: What a correction can change. A trade's row is always its latest version.
_BOOKING = ("account", "open_close", "clearing_firm", "split")
CORRECTABLE = ("price", *(f"{side}_{name}" for side in ("buy", "sell") for name in _BOOKING))
trades = Table(
    "trades",
    metadata,
    *TRADE_PRINT,
    *TRADE_BUYER,
    *TRADE_SELLER,
    *TRADE_CLEARING,
    Index("trades_by_time", "time", "trade_id"),
    Index("trades_by_date", "trade_date", "time", "trade_id"),
    Index("trades_by_symbol", "symbol", "time"),
    Index("trades_by_buyer", "buy_member", "time"),
    Index("trades_by_seller", "sell_member", "time"),
    *(
        Index(f"trades_by_{column}", column, "time", postgresql_where=text(f"{column} {rare}"))
        for side in ("buy", "sell")
        for column, rare in (
            (f"{side}_account", "IS NOT NULL"),
            (f"{side}_capacity", _RARE_CAPACITY),
        )
    ),
    *(
        Index(f"trades_by_{side}_split", "time", postgresql_where=text(f"{side}_split IS NOT NULL"))
        for side in ("buy", "sell")
    ),
    Index("trades_by_auction", "auction_id", postgresql_where=text("auction_id IS NOT NULL")),
    Index("trades_by_package", "package_id", postgresql_where=text("package_id IS NOT NULL")),
)

busts = Table(
    "busts",
    metadata,
    # A bust leaves the trade's own row as it is.
    _key("trade_id", BigInteger),
    _always("time", _TIME),
    _always("journal_id", BigInteger),
    _always("operator", _TEXT),
    _always("reason", _TEXT),
    # The trade date on which it was busted, and on which its fees are given back.
    Column("busted_on", Date),
)

trade_versions = Table(
    "trade_versions",
    metadata,
    # Every version of each corrected trade. Version 0 is the trade as it was made.
    _key("trade_id", BigInteger),
    _key("version", Integer),
    _always("changed_on", Date),
    _always("time", _TIME),
    *(Column(name, trades.c[name].type, nullable=name != "price") for name in CORRECTABLE),
    # The side whose booking changed. Null where the price did.
    Column("side", _TEXT),
    Column("operator", _TEXT),
    Column("reason", _TEXT),
    # The allocation that made this version, and whether it took the side or let it go.
    Column("alloc_id", _NAME),
    Column("is_allocated", Boolean),
    Index("trade_versions_by_date", "changed_on"),
    Index("trade_versions_by_alloc", "alloc_id", postgresql_where=text("alloc_id IS NOT NULL")),
)

dont_knows = Table(
    "dont_knows",
    metadata,
    # The execution reports that members have disputed. All from `order_id` on is as they wrote it.
    Column("dont_know_id", BigInteger, Identity(), primary_key=True),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("session", _NAME),
    _always("member", _NAME),
    Column("order_id", BigInteger),
    _always("exec_id", _TEXT),
    _always("reason", _TEXT),
    Column("symbol", _NAME),
    Column("side", _TEXT),
    Column("quantity", BigInteger),
    Column("price", Numeric),
    Column("text", _TEXT),
    Index("dont_knows_by_time", "time", "dont_know_id"),
)

settlements = Table(
    "settlements",
    metadata,
    # Each class and expiry that was traded and is now over.
    _key("underlying", _NAME),
    _key("expiry", Date),
    Column("closing_price", Numeric),
    # False while it waits for a price, or for `exercise` to be turned on.
    _always("is_settled", Boolean),
)

expiries = Table(
    "expiries",
    metadata,
    # Each row is one change that an expiry made to one position.
    Column("expiry_id", BigInteger, Identity(), primary_key=True),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("underlying", _NAME),
    # The series, or for a delivery the stock.
    _always("symbol", _NAME),
    _always("series", _NAME),
    # Null for the away markets, which hold the other side of routed trades.
    Column("member", _NAME),
    Column("account", _NAME),
    _always("account_type", _NAME),
    # exercised, assigned, lapsed, delivered or unsettled.
    _always("kind", _TEXT),
    _always("quantity", BigInteger),
    _always("cash", Numeric),
    Column("closing_price", Numeric),
    Index("expiries_by_date", "trade_date", "expiry_id"),
    Index("expiries_by_symbol", "symbol"),
    Index("expiries_by_position", "member", text("coalesce(account, '')"), "symbol", "underlying"),
)

#: What `totals.py` adds up for each side of a trade: fills, quantities, and then dollars.
AMOUNTS = dict.fromkeys(("buys", "sells", "bought", "sold", "routed"), BigInteger) | dict.fromkeys(
    ("paid", "received", "fees"), Numeric
)
position_totals = Table(
    "position_totals",
    metadata,
    # Here an empty account stands for none, so that it can be in the key.
    *(_key(name, _NAME) for name in ("member", "account", "symbol", "underlying", "account_type")),
    *starmap(_always, AMOUNTS.items()),
    Index("position_totals_by_symbol", "symbol"),
)
day_totals = Table(
    "day_totals",
    metadata,
    _key("trade_date", Date),
    _key("member", _NAME),
    _key("is_stock", Boolean),
    _key("in_auction", Boolean),
    *starmap(_always, AMOUNTS.items()),
)
#: The last of each partition's trades that is in the totals.
totalled = Table(
    "totalled", metadata, _key("partition", SmallInteger), _always("trade_id", BigInteger)
)

archives = Table(
    "archives",
    metadata,
    # Each file that `venue archive` wrote and that has not been brought back.
    _key("archive_id", _TEXT),
    _always("time", _TIME),
    _always("file", _TEXT),
    # It holds records of the trade dates from the first up to, and not including, the second.
    _always("first_date", Date),
    _always("before_date", Date),
)

auctions = Table(
    "auctions",
    metadata,
    _key("auction_id", BigInteger),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("kind", _TEXT),
    _always("underlying", _NAME),
    _always("symbol", _NAME),
    _always("side", _TEXT),
    _always("quantity", Integer),
    _always("member", _NAME),
    _always("order_id", BigInteger),
    Column("initiating_order_id", BigInteger),
    # The first stop and NWT, or a COLA's limit. Improvements are in auction_events.
    Column("price", Numeric),
    Column("nwt", Numeric),
    _always("nwt_at_market", Boolean),
    Column("pbbo_bid", Numeric),
    Column("pbbo_offer", Numeric),
    Column("nbbo_bid", Numeric),
    Column("nbbo_offer", Numeric),
    _always("leg_markets_e4", JSONB),
    _always("due_at", _TIME),
    Column("ended_at", _TIME),
    Column("end_reason", _TEXT),
    Column("ended_by_member", _NAME),
    Column("ended_by_order_id", BigInteger),
    Column("cancel_code", _TEXT),
    Index("auctions_by_time", "time", "auction_id"),
    Index("auctions_by_date", "trade_date"),
    Index("auctions_running", "auction_id", postgresql_where=text("ended_at IS NULL")),
)

auction_events = Table(
    "auction_events",
    metadata,
    _key("auction_id", BigInteger),
    _key("journal_id", BigInteger),
    _key("order_id", BigInteger),
    # response, joined or unrelated; or improved, with the new stop as the price.
    _always("kind", _TEXT),
    _always("time", _TIME),
    _always("member", _NAME),
    _always("side", _TEXT),
    Column("price", Numeric),
    _always("quantity", Integer),
    _always("marketable", Boolean),
    Column("nwt", Numeric),
    _always("nwt_at_market", Boolean),
)

allocations = Table(
    "allocations",
    metadata,
    _key("auction_id", BigInteger),
    _key("step", Integer),
    _always("price", Numeric),
    _always("tier", _TEXT),
    Column("order_id", BigInteger),
    Column("member", _NAME),
    _always("size", BigInteger),
    _always("quantity", Integer),
    _always("rule", _TEXT),
    _always("explanation", _TEXT),
)

openings = Table(
    "openings",
    metadata,
    # A series that opened with a trade. Its trades have this ID, which no row of auctions has.
    _key("auction_id", BigInteger),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("underlying", _NAME),
    _always("symbol", _NAME),
    _always("price", Numeric),
    _always("matched", BigInteger),
    # Above zero if buyers were left, and below it if sellers were.
    _always("imbalance", BigInteger),
    _always("rule", _TEXT),
    Column("away_bid", Numeric),
    Column("away_offer", Numeric),
    # The prices that were weighed, lowest first, as ["1.05", would buy, would sell].
    _always("levels", JSONB),
    Index("openings_by_date", "trade_date", "symbol"),
)

stock_executions = Table(
    "stock_executions",
    metadata,
    Column("stock_execution_id", BigInteger, Identity(), primary_key=True),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("symbol", _NAME),
    _always("shares", BigInteger),
    _always("price", Numeric),
    _always("buy_order_id", BigInteger),
    _always("buy_member", _NAME),
    _always("sell_order_id", BigInteger),
    _always("sell_member", _NAME),
    _always("marking", _TEXT),
    Column("national_bid", Numeric),
    Column("national_offer", Numeric),
    _always("restricted", Boolean),
    Column("auction_id", BigInteger),
    # NOS either executed it as this trade, or refused it with this code.
    Column("trade_id", BigInteger),
    Column("code", _TEXT),
    Column("text", _TEXT),
    Index("stock_executions_by_time", "time", "stock_execution_id"),
)

rejects = Table(
    "rejects",
    metadata,
    Column("reject_id", BigInteger, Identity(), primary_key=True),
    _always("journal_id", BigInteger),
    _always("trade_date", Date),
    _always("time", _TIME),
    _always("session", _NAME),
    Column("member", _NAME),
    # order, cancel, replace, quote or message.
    _always("kind", _TEXT),
    Column("clordid", _NAME),
    Column("underlying", _NAME),
    Column("symbol", _NAME),
    Column("quantity", BigInteger),
    Column("price", Numeric),
    Column("order_id", BigInteger),
    Column("auction_id", BigInteger),
    _always("code", _TEXT),
    _always("text", _TEXT),
    Index("rejects_by_time", "time", "reject_id"),
    Index("rejects_by_date", "trade_date", postgresql_using="brin"),
    Index("rejects_by_order", "order_id", postgresql_where=text("order_id IS NOT NULL")),
)

stocks = Table(
    "stocks",
    metadata,
    _key("symbol", _NAME),
    Column("bid", Numeric),
    Column("offer", Numeric),
    Column("last", Numeric),
    Column("previous_close", Numeric),
    Column("triggered_on", Date),
    _always("restricted", Boolean),
    _always("nos_refusing", Boolean),
    # The day's lowest print.
    Column("low", Numeric),
)

away_markets = Table(
    "away_markets",
    metadata,
    _key("symbol", _NAME),
    Column("bid", Numeric),
    Column("offer", Numeric),
    # Each exchange's `AwayQuote`, as JSON, if the feed gave sizes or names.
    Column("quotes", _TEXT),
)

# Who last gave a series' away market or a stock's NBBO, as `journal.source` names it.
price_sources = Table("price_sources", metadata, _key("symbol", _NAME), _always("source", _TEXT))

member_states = Table(
    "member_states",
    metadata,
    # A member with no row is not blocked, and may quote.
    _key("partition", SmallInteger),
    _key("member", _NAME),
    _always("blocked", Boolean),
    # The classes in which its quotes were pulled.
    _always("pulled", JSONB),
    # The value that it has traded today, if it has a limit on that.
    _always("traded", Numeric),
)

halts = Table("halts", metadata, _key("symbol", _NAME), _always("halted", Boolean))

unopened_books = Table(
    "unopened_books",
    metadata,
    # A row for as long as a series or strategy has yet to open, though the market is open.
    _key("partition", SmallInteger),
    _key("symbol", _NAME),
    _always("is_unopened", Boolean),
)

books = Table(
    "books",
    metadata,
    # For display only, a moment behind: a series or strategy, and its best [price, size] levels.
    _key("symbol", _NAME),
    _always("underlying", _NAME),
    _always("is_complex", Boolean),
    _always("bids", JSONB),
    _always("offers", JSONB),
)

classes = Table(
    "classes",
    metadata,
    _key("underlying", _NAME),
    _always("partition", SmallInteger),
    # The symbols, with commas between, that the settings leave out and that stay for their holders.
    Column("held_series", _TEXT),
)

operator_requests = Table(
    "operator_requests",
    metadata,
    Column("request_id", BigInteger, Identity(), primary_key=True),
    Column("time", _TIME, nullable=False, server_default=func.now()),
    _always("partition", SmallInteger),
    _always("operator", _TEXT),
    _always("action", _TEXT),
    _always("target", _TEXT),
    _always("reason", _TEXT),
    # Null while it waits. Then done, refused or expired, set in the commit that carries it out.
    Column("outcome", _TEXT),
    Column("detail", _TEXT),
    # Any others than the target and the reason, as a JSON object of texts.
    Column("arguments", _TEXT),
    # The operator's own name for the request. A withdrawn one gives it up to its retry.
    Column("key", _NAME),
    # That of the primary that took it up.
    Column("term", BigInteger),
    # The answer's fields, as a JSON object.
    Column("fields", _TEXT),
    Index("operator_requests_key", "operator", "key", "partition", unique=True),
    Index("operator_requests_waiting", "partition", postgresql_where=text("outcome IS NULL")),
)

#: For the back office to show. The venue keeps them in memory, and a restart forgets them.
reactions = Table(
    "reactions",
    metadata,
    _key("partition", SmallInteger),
    _key("session", _NAME),
    # A JSON array, the newest first.
    _always("reactions", _TEXT),
)

#: Each session's latest messages, both ways, a run of them to a row. Older rows are deleted.
session_messages = Table(
    "session_messages",
    metadata,
    _key("partition", SmallInteger),
    _key("session", _TEXT),
    # That of the run's last message. They count on for good, whatever MsgSeqNum does.
    _key("number", BigInteger),
    Column("member", _TEXT),
    _always("messages", LargeBinary),
)

#: The latest connections that were turned away. A client that keeps trying is one row.
refused_logons = Table(
    "refused_logons",
    metadata,
    _key("partition", SmallInteger),
    _key("address", _TEXT),
    _key("sender_comp_id", _TEXT),
    _key("cause", _TEXT),
    _always("time", _TIME),
    _always("times", BigInteger),
    _always("port", Integer),
    Column("session", _TEXT),
    Column("member", _TEXT),
    _always("text", _TEXT),
    _always("logon", _TEXT),
)
