"""Positions and daily summaries: sums over the sides of the trades that stand, and expiries."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    FromClause,
    Label,
    Numeric,
    Text,
    case,
    cast,
    column,
    func,
    literal,
    null,
    select,
    table,
    union_all,
)

from venue.backoffice.queries.listing import (
    Condition,
    Conditions,
    Listing,
    Query,
    dated,
    equal,
    timed,
)
from venue.backoffice.queries.trades import of_underlying
from venue.backoffice.queries.values import Row, price_text
from venue.store.tables import AMOUNTS, day_totals, expiries, position_totals, trades

SHARES_PER_CONTRACT = 100
# Every batch of an export adds up the trades again, so the batches are large.
_BATCH = 50_000
_EXPIRY = {"outcome": Text, "expired": BigInteger, "expiry_cash": Numeric}


def _view(name: str, *like: Column[Any], **more: Any) -> FromClause:
    columns = {each.name: each.type for each in like} | more
    return table(name, *(column(name, kind) for name, kind in columns.items()))


_standing = _view(
    "standing_amounts",
    *trades.c["trade_date", "time", "auction_id"],
    *position_totals.c,
    capacity=Text,
)
_e = expiries.c
#: Every change to a position. The last two have the running totals in place of most trades.
_changes = union_all(
    select(
        _standing,
        cast(null(), Text).label("outcome"),
        *(cast(literal(0), _EXPIRY[name]).label(name) for name in ("expired", "expiry_cash")),
    ),
    select(
        *(_e.trade_date, _e.time, cast(null(), BigInteger), _e.member),
        *(func.coalesce(_e.account, ""), _e.symbol, _e.underlying, _e.account_type),
        *(cast(literal(0), kind) for kind in AMOUNTS.values()),
        *(cast(null(), Text), _e.kind, _e.quantity, _e.cash),
    ),
).subquery("changes")
_days = select(
    _standing,
    cast(_standing.c.symbol == _standing.c.underlying, Boolean).label("is_stock"),
    _standing.c.auction_id.is_not(None).label("in_auction"),
).subquery("sides")
_position_parts = _view("position_parts", *position_totals.c, **_EXPIRY)
_day_parts = _view("day_parts", *day_totals.c)


def _sum(name: str, amount: ColumnElement[Any], *where: Condition) -> Label[Any]:
    total = func.sum(amount).filter(*where) if where else func.sum(amount)
    kind = Numeric if isinstance(amount.type, Numeric) else BigInteger
    return cast(func.coalesce(total, 0), kind).label(name)


def _positions(parts: FromClause) -> Query:
    s = parts.c
    multiplier = case((s.symbol == s.underlying, 1), else_=SHARES_PER_CONTRACT)

    def average(name: str, dollars: ColumnElement[Any], size: ColumnElement[Any]) -> Label[Any]:
        price = func.sum(dollars) / func.nullif(func.sum(size) * multiplier, 0, type_=Numeric)
        return cast(func.round(price, 4), Numeric).label(name)

    return (
        select(
            s.member,
            func.nullif(s.account, "", type_=Text).label("account"),
            *s["underlying", "symbol"],
            _sum("bought", s.bought),
            _sum("sold", s.sold),
            _sum("net", s.bought - s.sold + s.expired),
            _sum("net_cash", s.received - s.paid + s.expiry_cash),
            average("average_buy_price", s.paid, s.bought),
            average("average_sell_price", s.received, s.sold),
            _sum("routed", s.routed),
            _sum("fees", s.fees),
            _sum("exercised", -s.expired, s.outcome == "exercised"),
            _sum("assigned", s.expired, s.outcome == "assigned"),
            _sum("lapsed", func.abs(s.expired), s.outcome == "lapsed"),
            _sum("delivered", s.expired, s.outcome == "delivered"),
            _sum("unsettled", -s.expired, s.outcome == "unsettled"),
            s.account_type,
        )
        .where(s.member.is_not(None))
        .group_by(*s["member", "account", "account_type", "symbol", "underlying"])
        .having((func.sum(s.buys + s.sells) > 0) | (func.count(s.outcome) > 0))
    )


def _summary(parts: FromClause) -> Query:
    s = parts.c
    return (
        select(
            *s["trade_date", "member"],
            _sum("buys", s.buys),
            _sum("sells", s.sells),
            _sum("contracts_bought", s.bought, ~s.is_stock),
            _sum("contracts_sold", s.sold, ~s.is_stock),
            _sum("contracts_in_auctions", s.bought + s.sold, s.in_auction, ~s.is_stock),
            _sum("shares_bought", s.bought, s.is_stock),
            _sum("shares_sold", s.sold, s.is_stock),
            _sum("premium_paid", s.paid, ~s.is_stock),
            _sum("premium_received", s.received, ~s.is_stock),
            _sum("net_cash", s.received - s.paid),
            _sum("contracts_routed", s.routed),
            _sum("fees", s.fees),
        )
        .group_by(*s["trade_date", "member"])
        .having(func.sum(s.buys + s.sells) > 0)
    )


def _filters(parts: FromClause) -> dict[str, Any]:
    """Those that these parts have the columns for."""
    s = parts.c
    conditions: Conditions = dated(s.trade_date) if "trade_date" in s else {}
    party: Conditions = equal(member=s.member)
    if "symbol" in s:
        underlying = {"underlying": lambda ticker: of_underlying(s.symbol, ticker)}
        conditions = {**conditions, **equal(symbol=s.symbol), **underlying}
        party = {**party, "account": s.account.in_}
    if "time" in s:
        conditions = {**conditions, **timed(parts), **equal(auction=s.auction_id)}
        party = {**party, **equal(capacity=s.capacity)}
    return {"conditions": conditions, "parties": (party,), "batch": _BATCH}


def _positions_of(parts: FromClause) -> Listing:
    return Listing(
        "positions",
        "What each account holds from its trades and expiries here. Busted trades do not count.",
        lambda viewer: _positions(parts),
        key=tuple(parts.c["member", "account", "symbol", "account_type"]),
        **_filters(parts),
    )


def _summary_of(parts: FromClause) -> Listing:
    return Listing(
        "summary",
        "Each member's trading on each trade date, in dollars. Busted trades do not count.",
        lambda viewer: _summary(parts),
        key=tuple(parts.c["trade_date", "member"]),
        **_filters(parts),
    )


POSITIONS = replace(_positions_of(_changes), shortcut=_positions_of(_position_parts))
SUMMARY = replace(_summary_of(_days), shortcut=_summary_of(_day_parts))


def position_totals_of(rows: Sequence[Row]) -> Row:
    """Shares cannot be added to contracts, so only their cash counts."""
    options = [row for row in rows if row["symbol"] != row["underlying"]]
    return {name: sum(row[name] for row in options) for name in ("bought", "sold", "net")} | {
        name: price_text(sum((Decimal(row[name]) for row in rows), Decimal()))
        for name in ("fees", "net_cash")
    }
