"""Positions and daily summaries: sums over the sides of the trades that stand."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Label,
    Numeric,
    case,
    cast,
    func,
    literal,
    select,
    union_all,
)

from venue.backoffice.queries.listing import Condition, Listing, Query, dated, equal, timed
from venue.backoffice.queries.trades import IS_BUSTED, of_underlying
from venue.backoffice.queries.viewer import Viewer
from venue.store.tables import trades

SHARES_PER_CONTRACT = 100
# Every batch of an export adds up the trades again, so the batches are large.
_BATCH = 50_000


def _side(side: str) -> Query:
    t = trades.c
    return select(
        *t["trade_date", "time", "underlying", "symbol", "price", "quantity", "auction_id"],
        literal(side == "buy").label("is_buy"),
        *(t[f"{side}_{name}"].label(name) for name in ("member", "account", "capacity")),
    ).where(~IS_BUSTED, t[f"{side}_member"].is_not(None))


_s = union_all(_side("buy"), _side("sell")).subquery("sides").c
_IS_STOCK = _s.symbol == _s.underlying
_DOLLARS = _s.price * _s.quantity * case((_IS_STOCK, 1), else_=SHARES_PER_CONTRACT)
_NET_CASH = cast(func.sum(case((_s.is_buy, -_DOLLARS), else_=_DOLLARS)), Numeric).label("net_cash")


def _count(name: str, amount: ColumnElement[Any], *where: Condition) -> Label[int]:
    total = func.sum(amount).filter(*where) if where else func.sum(amount)
    return cast(func.coalesce(total, 0), BigInteger).label(name)


def _premium(name: str, side: Condition) -> Label[Any]:
    total = func.sum(_DOLLARS).filter(side, ~_IS_STOCK)
    return cast(func.coalesce(total, 0), Numeric).label(name)


def _positions(viewer: Viewer) -> Query:
    group = _s["member", "account", "underlying", "symbol"]
    return select(
        *group,
        _count("bought", _s.quantity, _s.is_buy),
        _count("sold", _s.quantity, ~_s.is_buy),
        _count("net", case((_s.is_buy, _s.quantity), else_=-_s.quantity)),
        _NET_CASH,
    ).group_by(*group)


def _summary(viewer: Viewer) -> Query:
    return select(
        _s.trade_date,
        _s.member,
        func.count().filter(_s.is_buy).label("buys"),
        func.count().filter(~_s.is_buy).label("sells"),
        _count("contracts_bought", _s.quantity, _s.is_buy, ~_IS_STOCK),
        _count("contracts_sold", _s.quantity, ~_s.is_buy, ~_IS_STOCK),
        _count("contracts_in_auctions", _s.quantity, _s.auction_id.is_not(None), ~_IS_STOCK),
        _count("shares_bought", _s.quantity, _s.is_buy, _IS_STOCK),
        _count("shares_sold", _s.quantity, ~_s.is_buy, _IS_STOCK),
        _premium("premium_paid", _s.is_buy),
        _premium("premium_received", ~_s.is_buy),
        _NET_CASH,
    ).group_by(_s.trade_date, _s.member)


_CONDITIONS = (
    dated(_s.trade_date)
    | timed(_s.time)
    | equal(symbol=_s.symbol, auction=_s.auction_id)
    | {"underlying": lambda ticker: of_underlying(_s.symbol, ticker)}
)
_PARTIES = (equal(member=_s.member, capacity=_s.capacity) | {"account": _s.account.in_},)

POSITIONS = Listing(
    "positions",
    "What each account has bought and sold here, in contracts or shares. Busts do not count.",
    _positions,
    key=(_s.member, func.coalesce(_s.account, ""), _s.symbol),
    conditions=_CONDITIONS,
    parties=_PARTIES,
    batch=_BATCH,
)
SUMMARY = Listing(
    "summary",
    "Each member's trading on each trade date, with money in dollars. Busts do not count.",
    _summary,
    key=(_s.trade_date, _s.member),
    conditions=_CONDITIONS,
    parties=_PARTIES,
    batch=_BATCH,
)
