"""The one record of trades, from which every report, page and file takes them.

A row of `trades` is always its latest version, and a bust leaves it there. So there are two ways to
read them, and the entries of any trade add up to that trade as it stands:

- As they now stand: the rows of `trades` that are not `IS_BUSTED`. Positions, volume and prices.
- As they were booked: `ENTRIES`, which never change. Statements, invoices and trade capture.

An allocation is a correction that may split a side among accounts. The side is still one entry,
so whatever goes by account takes its shares: `moves`, `shares_of` or `STANDING_SHARES`.

An execution report and an auction's allocation keep the price that was reported then. `FILLS` has
orders' fills as they stand.
"""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    Select,
    TableValuedAlias,
    Text,
    case,
    cast,
    column,
    exists,
    func,
    literal_column,
    null,
    select,
    table,
    union_all,
)

from venue.model.clearing import ACCOUNT_TYPES, AccountType, Share
from venue.model.events import TradeKind
from venue.model.instruments import is_stock
from venue.store.tables import busts, executions, trade_versions, trades

SIDES = ("buy", "sell")
SHARES_PER_CONTRACT = 100
_ROWS_PER_READ = 5000
_t = trades.c


def is_busted(trade_id: ColumnElement[Any]) -> ColumnElement[bool]:
    return exists().where(busts.c.trade_id == trade_id)


IS_BUSTED = is_busted(_t.trade_id)
#: What counts in this venue's prices and volume. A fill on an away market is that market's.
IS_PRINTED = ~IS_BUSTED & (_t.kind != TradeKind.ROUTED.value)
#: For a FROM clause in SQL text.
STANDING = f"({select(trades).where(~IS_BUSTED)})"
#: The same, with a row for each account's share of each side. A sale is below zero in `bought`.
STANDING_SHARES = f"""(
    SELECT symbol, member, coalesce(share_account, account) AS account, capacity,
        sign * coalesce(share_quantity, quantity) AS bought
    FROM {STANDING} t, LATERAL (
        VALUES (buy_member, buy_account, buy_capacity, buy_split, 1),
            (sell_member, sell_account, sell_capacity, sell_split, -1)
    ) side (member, account, capacity, split, sign)
    LEFT JOIN LATERAL shares_of(split) ON true
)"""
#: An opening has an auction's ID, but is counted apart from PIXLs and COLAs.
IN_AUCTION = _t.auction_id.is_not(None) & (_t.kind != TradeKind.OPENING.value)
#: The view of fills that stand, at their latest prices. A complex order's has its net price.
FILLS = table(
    "standing_fills",
    *(
        column(it.name, it.type)
        for it in executions.c["order_id", "trade_id", "auction_id", "quantity", "price"]
    ),
)


def shares_of(split: ColumnElement[Any]) -> TableValuedAlias:
    """A row for each share in a stored split, and none for a side that is whole."""
    return func.shares_of(split).table_valued(
        column("share_number", Integer),
        column("share_quantity", BigInteger),
        *(column(f"share_{name}", Text) for name in Share._fields[1:]),
    )


def stored_split(split: list[dict[str, Any]] | None) -> tuple[Share, ...]:
    return tuple(Share(**each) for each in split) if split else ()


def moves(entry: Any, times: int = 1) -> Iterator[tuple[str | None, int]]:
    """What an entry adds to each account. It may be the sum of so many that are booked alike."""
    sign = (1 if entry.side == "buy" else -1) * (-1 if entry.action == "bust" else 1)
    bookings = [(sign, entry.account, entry.split)]
    if entry.action == "correction":
        bookings.append((-sign, entry.old_account, entry.old_split))
    for way, account, split in bookings:
        if split:
            yield from ((it.account, way * it.quantity * times) for it in stored_split(split))
        else:
            yield account, way * entry.quantity


def account_type_of(capacity: str) -> str:
    """SQL text, for a column that holds a capacity. An away market's side has none."""
    cases = " ".join(f"WHEN '{each}' THEN '{kind}'" for each, kind in ACCOUNT_TYPES.items())
    return f"CASE {capacity} {cases} ELSE '{AccountType.CUSTOMER}' END"


def _word(word: str) -> ColumnElement[str]:
    return cast(literal_column(f"'{word}'"), Text)


class Entry(NamedTuple):
    """One side of one version of a trade."""

    member: str
    action: Literal["trade", "correction", "bust"]
    #: The trade date on which this was booked, and the time. A change may follow its trade by days.
    booked_on: date
    time: datetime
    trade_id: int
    #: For a bust, the last version that this member was told of.
    version: int
    side: Literal["buy", "sell"]
    trade_date: date
    underlying: str
    symbol: str
    quantity: int
    auction_id: int | None
    package_id: int | None
    market: str | None
    order_id: int
    clordid: str
    capacity: str
    contra_member: str | None
    fee_kind: str | None
    fee: Decimal | None
    price: Decimal
    account: str | None
    open_close: str | None
    clearing_firm: str | None
    #: As stored. With one, the three above are what all its shares have in common.
    split: list[dict[str, Any]] | None
    #: The version that a correction replaces, as this member was last told of it.
    old_version: int | None
    old_price: Decimal | None
    old_account: str | None
    old_open_close: str | None
    old_clearing_firm: str | None
    old_split: list[dict[str, Any]] | None
    reason: str | None

    @property
    def account_type(self) -> AccountType:
        return ACCOUNT_TYPES[self.capacity]

    @property
    def bought(self) -> int:
        return self.quantity if self.side == "buy" else -self.quantity

    @property
    def cash(self) -> Decimal:
        """What this entry pays the member, before fees."""
        price = -self.price if self.action == "bust" else self.price - (self.old_price or 0)
        return -self.bought * price * (1 if is_stock(self.symbol) else SHARES_PER_CONTRACT)

    @property
    def fee_charged(self) -> Decimal:
        return (self.fee or Decimal()) * {"trade": 1, "correction": 0, "bust": -1}[self.action]


def _entries_of(side: str, other: str) -> Iterator[Select[*tuple[Any, ...]]]:
    new, old, told = (trade_versions.alias(name) for name in ("new", "old", "told"))
    changeable = {"price": "price"} | {
        name: f"{side}_{name}" for name in ("account", "open_close", "clearing_firm", "split")
    }

    def concerns(version: FromClause) -> ColumnElement[bool]:
        """A change to the other side's booking is none of this member's business."""
        return version.c.side.is_distinct_from(_word(other))

    def last_told(*before: ColumnElement[bool]) -> ColumnElement[int]:
        versions = told.c.trade_id == _t.trade_id, concerns(told), *before
        return select(func.coalesce(func.max(told.c.version), 0)).where(*versions).scalar_subquery()

    def terms(row: FromClause, prefix: str = "") -> dict[str, Any]:
        return {prefix + name: row.c[it] for name, it in changeable.items()}

    def entry(action: str, **own: Any) -> Select[*tuple[Any, ...]]:
        columns: dict[str, Any] = {
            **{it.name.removeprefix(f"{side}_"): it for it in _t},
            **{name: cast(null(), it.type) for name, it in terms(trades, "old_").items()},
            "old_version": cast(null(), _t.version.type),
            "reason": cast(null(), Text),
            "contra_member": _t[f"{other}_member"],
            "action": _word(action),
            "side": _word(side),
            **own,
        }
        named = (columns[name].label(name) for name in Entry._fields)
        return select(*named).where(columns["member"].is_not(None))

    as_made = {
        name: case((_t.version.is_(None), _t[it]), else_=old.c[it])
        for name, it in changeable.items()
    }
    yield entry(
        "trade", booked_on=_t.trade_date, version=literal_column("0", _t.version.type), **as_made
    ).select_from(trades.outerjoin(old, (old.c.trade_id == _t.trade_id) & (old.c.version == 0)))
    yield (
        entry(
            "correction",
            booked_on=new.c.changed_on,
            time=new.c.time,
            version=new.c.version,
            old_version=last_told(told.c.version < new.c.version),
            reason=new.c.reason,
            **terms(new),
            **terms(old, "old_"),
        )
        .where(new.c.trade_id == _t.trade_id, concerns(new))
        .where(old.c.trade_id == new.c.trade_id, old.c.version == new.c.version - 1)
    )
    b = busts.c
    yield entry(
        "bust", booked_on=b.busted_on, time=b.time, version=last_told(), reason=b.reason
    ).where(b.trade_id == _t.trade_id)


#: A row for each `Entry`. PostgreSQL takes conditions on it down to the indexes of each part.
ENTRIES = union_all(*_entries_of("buy", "sell"), *_entries_of("sell", "buy")).subquery("entries")
_e = ENTRIES.c
#: A trade comes before its corrections, and its bust after them.
IN_ORDER = (_e.time, _e.trade_id, _e.version, _e.action.desc(), _e.side)


def booked(first: date, last: date, member: str | None) -> ColumnElement[bool]:
    """The entries of these trade dates. A `member` of None means all of them."""
    on_days = _e.booked_on.between(first, last)
    return on_days if member is None else on_days & (_e.member == member)


def entries(connection: Connection, day: date, member: str | None) -> Iterator[Entry]:
    """By member, and then in order of time."""
    query = select(ENTRIES).where(booked(day, day, member)).order_by(_e.member, *IN_ORDER)
    return map(Entry._make, connection.execute(query.execution_options(yield_per=_ROWS_PER_READ)))


def entry_counts(connection: Connection, day: date, member: str | None) -> dict[str, int]:
    query = select(_e.member, func.count()).where(booked(day, day, member)).group_by(_e.member)
    return dict(connection.execute(query.order_by(_e.member)).all())
