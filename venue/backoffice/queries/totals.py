"""Positions and daily summaries: sums over the sides of the trades that stand, and expiries."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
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
    and_,
    case,
    cast,
    column,
    exists,
    func,
    literal,
    null,
    select,
    table,
    true,
    union_all,
)

from venue.backoffice.queries.filters import Filters
from venue.backoffice.queries.listing import (
    Condition,
    Conditions,
    Listing,
    Query,
    applied,
    dated,
    equal,
    timed,
)
from venue.backoffice.queries.trades import of_underlying
from venue.backoffice.queries.values import Row, price_text
from venue.store.reading.trades import SHARES_PER_CONTRACT
from venue.store.tables import AMOUNTS, day_totals, expiries, openings, position_totals, trades

# Every batch of an export adds up the trades again, so the batches are large.
_BATCH = 50_000
_EXPIRY = {"outcome": Text, "expired": BigInteger, "expiry_cash": Numeric}
_POSITION = [each.name for each in position_totals.primary_key]
_FIGURES = [*AMOUNTS, *_EXPIRY]
_STARTS = ("from", "since")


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
    (
        _standing.c.auction_id.is_not(None)
        & ~exists().where(openings.c.auction_id == _standing.c.auction_id)
    ).label("in_auction"),
).subquery("sides")
_position_parts = _view("position_parts", *position_totals.c, **_EXPIRY)
_day_parts = _view("day_parts", *day_totals.c)


def _sum(name: str, amount: ColumnElement[Any], *where: Condition) -> Label[Any]:
    total = func.sum(amount).filter(*where) if where else func.sum(amount)
    kind = Numeric if isinstance(amount.type, Numeric) else BigInteger
    return cast(func.coalesce(total, 0), kind).label(name)


def _net(parts: FromClause) -> ColumnElement[Any]:
    return parts.c.bought - parts.c.sold + parts.c.expired


def _positions(parts: FromClause) -> Query:
    s = parts.c
    brought_forward = s.get("brought_forward", literal(0))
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
            _sum("net", brought_forward + _net(parts)),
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
            _sum("brought_forward", brought_forward),
        )
        .where(s.member.is_not(None))
        .group_by(*s["member", "account", "account_type", "symbol", "underlying"])
        .having(
            (func.sum(s.buys + s.sells) > 0)
            | (func.count(s.outcome) > 0)
            | (func.sum(brought_forward) != 0)
        )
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
        conditions = {**conditions, **timed(parts)}
    if "capacity" in s:
        conditions = {**conditions, **equal(auction=s.auction_id)}
        party = {**party, **equal(capacity=s.capacity)}
    return {"conditions": conditions, "parties": (party,), "batch": _BATCH}


def _positions_of(parts: FromClause) -> Listing:
    return Listing(
        "positions",
        "What each account holds from its trades and expiries here. With dates, net is the holding "
        "at their end, and the other figures are of those dates. Busted trades do not count.",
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


def _period(filters: Filters) -> FromClause:
    """The changes within the filters' dates, and what was held before them."""
    conditions = {**dated(_changes.c.trade_date), **timed(_changes)}
    begun = and_(*applied({name: conditions[name] for name in _STARTS}, filters))
    has_totals = not filters.keys() & {"auction", "capacity"}
    names = [*_POSITION, *(() if has_totals else ("auction_id", "capacity"))]

    def held(parts: FromClause, sign: int = 1) -> Query:
        nothing = (
            cast(null() if name == "outcome" else literal(0), parts.c[name].type)
            for name in _FIGURES
        )
        net = cast(sign * func.sum(_net(parts)), BigInteger)
        return select(*parts.c[*names], *nothing, net).group_by(*parts.c[*names])

    within = select(
        *_changes.c[*names, *_FIGURES], cast(literal(0), BigInteger).label("brought_forward")
    )
    before = [held(_changes).where(~begun)]
    if has_totals:
        # Going back from today's totals reads the trades since then, and not all those before.
        is_late = _is_late(filters["from"] if "from" in filters else filters["since"].date())
        back = held(_position_parts), held(_changes, -1).where(begun)
        before = [before[0].where(~is_late), *(part.where(is_late) for part in back)]
    return union_all(within.where(*applied(conditions, filters)), *before).subquery("period")


def _is_late(day: date) -> Condition:
    """Whether it is nearer to the last trade date than to the first."""
    first, last = func.min(trades.c.trade_date), func.max(trades.c.trade_date)
    return select(func.coalesce(last - day < day - first, False)).correlate(None).scalar_subquery()


def _positions_for(filters: Filters) -> Listing:
    if not filters.keys() & _STARTS:
        return _quickest(filters, _POSITIONS_BY_TOTALS, _POSITIONS)
    listing = _positions_of(_period(filters))
    met = dict.fromkeys((*_STARTS, "to", "until"), lambda value: true())
    return replace(listing, conditions={**listing.conditions, **met})


def _quickest(filters: Filters, by_totals: Listing, by_trades: Listing) -> Listing:
    return by_totals if filters.keys() <= set(by_totals.filter_names) else by_trades


_POSITIONS, _POSITIONS_BY_TOTALS = _positions_of(_changes), _positions_of(_position_parts)
_SUMMARY, _SUMMARY_BY_TOTALS = _summary_of(_days), _summary_of(_day_parts)
POSITIONS = replace(_POSITIONS, answered_by=_positions_for)
SUMMARY = replace(_SUMMARY, answered_by=lambda it: _quickest(it, _SUMMARY_BY_TOTALS, _SUMMARY))


def position_totals_of(rows: Sequence[Row]) -> Row:
    """Shares cannot be added to contracts, so only their cash counts."""
    options = [row for row in rows if row["symbol"] != row["underlying"]]
    return {
        name: sum(row[name] for row in options)
        for name in ("brought_forward", "bought", "sold", "net")
    } | {
        name: price_text(sum((Decimal(row[name]) for row in rows), Decimal()))
        for name in ("fees", "net_cash")
    }
