"""The kinds of write that a batch holds, and the SQL for a whole batch."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter

from venue.store import tables
from venue.store.formats.journal_entries import AppendEntries
from venue.store.formats.rows import Shape
from venue.store.reading.messages import AppendReports
from venue.store.writing.bulk import Append, Change, Keep, Row, Write
from venue.store.writing.settlement import Settle

JOURNAL = AppendEntries()
OUTBOX = AppendReports()
CHECKPOINT = Append(tables.checkpoints)
ORDER = Append(tables.orders)
LEG = Append(tables.legs)
EXECUTION = Append(tables.executions)
TRADE = Append(tables.trades)
BUST = Append(tables.busts)
TRADE_VERSION = Append(tables.trade_versions)
DONT_KNOW = Append(tables.dont_knows)
AUCTION = Append(tables.auctions)
# An order may arrive, leave for an away market and come back to wait, all in one command.
AUCTION_EVENT = Change(tables.auction_events, insert=True)
ALLOCATION = Append(tables.allocations)
STOCK_EXECUTION = Append(tables.stock_executions)
REJECT = Append(tables.rejects)
ROUTE_STEP = Append(tables.route_steps)
OPENING = Append(tables.openings)

# The widest rows are made in parts and joined: ORDER is ENTRY + TERMS + CONDITIONS + PROGRESS,
# EXECUTION is HEAD + DETAIL, and TRADE is PRINT + BUYER + SELLER + CLEARING.
ENTRY = Shape(*tables.ORDER_ENTRY)
TERMS = Shape(*tables.ORDER_TERMS)
CONDITIONS = Shape(*tables.ORDER_CONDITIONS)
PROGRESS = Shape(*tables.ORDER_PROGRESS)
HEAD = Shape(*tables.EXECUTION_HEAD)
DETAIL = Shape(*tables.EXECUTION_DETAIL)
PRINT = Shape(*tables.TRADE_PRINT)
BUYER = Shape(*tables.TRADE_BUYER)
SELLER = Shape(*tables.TRADE_SELLER)
CLEARING = Shape(*tables.TRADE_CLEARING)
TERMS_COLUMNS, PROGRESS_COLUMNS = TERMS.names + CONDITIONS.names, PROGRESS.names

ORDER_TERMS = Change(tables.orders, *TERMS_COLUMNS)
ORDER_PROGRESS = Change(tables.orders, *PROGRESS_COLUMNS)
ECHO = Change(tables.order_echoes, insert=True)
LEG_TERMS = Change(tables.legs, insert=True)
TRADE_CORRECTION = Change(tables.trades, "version", *tables.CORRECTABLE)
_CORRECTABLE = ", ".join(tables.CORRECTABLE)
FIRST_VERSION = Write(
    f"INSERT INTO trade_versions (trade_id, version, changed_on, time, {_CORRECTABLE})"
    f" SELECT trade_id, 0, trade_date, time, {_CORRECTABLE} FROM trades"
    " WHERE trade_id IN ({rows})",
    tables.trades.c.trade_id,
)
SETTLE = Settle()
AUCTION_END = Change(
    tables.auctions, "ended_at", "end_reason", "ended_by_member", "ended_by_order_id", "cancel_code"
)
DAY = Change(
    tables.partitions,
    "trade_date",
    "previous_date",
    "is_open",
    "close_ns",
    "is_pre_open",
    "open_ns",
)
AWAY_CONDITIONS = Change(tables.partitions, "away_delay_ms", "away_fill_percent")
MEMBER_STATE = Change(tables.member_states, insert=True)
JOURNEY = Keep(tables.journeys)
UNOPENED = Keep(tables.unopened_books)
DAY_BEGAN = Change(tables.partitions, "day_began_at")
_OF_A_SESSION = [it.name for it in tables.sessions.c if not it.primary_key and it.name != "removed"]
SESSION = Change(tables.sessions, *_OF_A_SESSION, insert=True)
#: Takes every session that a partition has now.
ROSTER = Write(
    "WITH given AS ({rows}) UPDATE sessions "
    "SET removed = session NOT IN (SELECT session FROM given) "
    "WHERE partition IN (SELECT partition FROM given)",
    *tables.sessions.primary_key,
)
STOCK = Change(tables.stocks, insert=True)
AWAY_MARKET = Change(tables.away_markets, insert=True)
PRICE_SOURCE = Change(tables.price_sources, insert=True)
HALT = Change(tables.halts, insert=True)
BOOK = Change(tables.books, insert=True)
REQUEST_OUTCOME = Change(tables.operator_requests, "outcome", "detail", "fields")
_LOGGED = ("time", "partition", "operator", "action", "target", "detail")
#: A line in the operations log that nobody is waiting for.
LOGGED_REFUSAL = Write(
    f"INSERT INTO operator_requests ({', '.join(_LOGGED)}, reason, outcome)"
    " SELECT *, '', 'refused' FROM ({rows}) logged",
    *tables.operator_requests.c[_LOGGED],
)
REACTIONS = Keep(tables.reactions)
DROP_REACTIONS = Write(
    "DELETE FROM reactions WHERE partition IN ({rows})", tables.reactions.c.partition
)
CLASS = Change(tables.classes, insert=True)
DROP_QUOTES = Write(
    "UPDATE orders SET leaves = 0, status = 'cancelled' WHERE leaves > 0 AND kind = 'quote'"
    f" AND order_id / {tables.IDS_PER_PARTITION} IN ({{rows}})",
    tables.partitions.c.partition,
)
DROP_BOOKS = Write("DELETE FROM books WHERE underlying IN ({rows})", tables.books.c.underlying)
DROP_BOOK = Write("DELETE FROM books WHERE symbol IN ({rows})", tables.books.c.symbol)
SESSION_MESSAGES = Append(tables.session_messages)
TRIM_MESSAGES = Write(
    "DELETE FROM session_messages kept USING ({rows}) old WHERE kept.number < old.number"
    " AND (kept.partition, kept.session) = (old.partition, old.session)",
    *tables.session_messages.primary_key,
)
REFUSED_LOGON = Change(tables.refused_logons, insert=True)
TRIM_REFUSED_LOGONS = Write(
    "DELETE FROM refused_logons old WHERE partition IN ({rows}) AND time <= (SELECT time FROM"
    " refused_logons WHERE partition = old.partition ORDER BY time DESC OFFSET 100 LIMIT 1)",
    tables.refused_logons.c.partition,
)
DROP_SESSIONS = Write(
    "UPDATE sessions SET logged_on = false WHERE partition IN ({rows})", tables.sessions.c.partition
)

#: Rows of ORDER and of ORDER_PROGRESS both end in the progress.
_BEFORE_PROGRESS, _PROGRESS = slice(-len(PROGRESS.names)), slice(-len(PROGRESS.names), None)


def preparations() -> list[str]:
    """For a connection to run once, before its first batch."""
    return [write.preparation for write in globals().values() if isinstance(write, Write)]


class Statements:
    """A batch's SQL, made at once on the thread whose processor has the rows in its cache.

    It lets go of the rows, so that they are freed there too, and the next batch reuses the memory.
    """

    def __init__(self, writes: Iterable[tuple[Write, Row]]) -> None:
        began_s = time.monotonic()
        grouped = _grouped(writes)
        #: To tell which messages were in it, should the database refuse it.
        self.journal = dict(grouped).get(JOURNAL, [])
        self.row_counts = Counter({write: len(rows) for write, rows in grouped})
        self._parts = [write.call(rows) for write, rows in grouped]
        self.took_s = time.monotonic() - began_s

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._parts)


def _grouped(writes: Iterable[tuple[Write, Row]]) -> list[tuple[Write, list[Row]]]:
    grouped: dict[Write, list[Row]] = defaultdict(list)
    for write, row in writes:
        grouped[write].append(row)
    if ORDER in grouped and ORDER_PROGRESS in grouped:
        _fold_progress_into_new_orders(grouped)
    in_turn = sorted(grouped, key=attrgetter("stage"))
    return [(write, rows) for write in in_turn if (rows := grouped[write])]


def _fold_progress_into_new_orders(grouped: dict[Write, list[Row]]) -> None:
    """Most orders trade in the batch that brings them, and so need only be written once."""
    changes = {ORDER_PROGRESS.key(row): row for row in grouped[ORDER_PROGRESS]}
    grouped[ORDER] = [
        row[_BEFORE_PROGRESS] + change[_PROGRESS]
        if (change := changes.pop(ORDER.key(row), None))
        else row
        for row in grouped[ORDER]
    ]
    grouped[ORDER_PROGRESS] = list(changes.values())
