"""Trades as a member books them: a row for each side of each trade that stands, or for each
account's share of one that is split."""

from typing import Any

from sqlalchemy import (
    CTE,
    BigInteger,
    ColumnElement,
    Numeric,
    Text,
    case,
    cast,
    column,
    func,
    null,
    select,
    true,
    values,
)

from venue.backoffice.queries.listing import Conditions, Listing, Query, equal
from venue.backoffice.queries.order_links import among
from venue.backoffice.queries.series import terms_of
from venue.backoffice.queries.trades import CLEARING, TRADES, VERSION, also, party
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import IS_BUSTED, SHARES_PER_CONTRACT, SIDES, shares_of
from venue.store.tables import executions, trades

_t = trades.c
_sides = values(column("side", Text), name="sides").data([(side,) for side in SIDES])
_SIDE = _sides.c.side
_TERMS = terms_of(_t.symbol)


def _by_side(bought: ColumnElement[Any], sold: ColumnElement[Any]) -> ColumnElement[Any]:
    return case((_sides.c.side == "buy", bought), else_=sold)


_shares = shares_of(_by_side(_t.buy_split, _t.sell_split)).lateral("shares")
_s = _shares.c
_QUANTITY = func.coalesce(_s.share_quantity, _t.quantity)


def _own(name: str) -> ColumnElement[Any]:
    whole = _by_side(_t[f"buy_{name}"], _t[f"sell_{name}"])
    if name == "fee":
        whole = cast(func.round(whole * _QUANTITY / _t.quantity, 4), Numeric)
    elif f"share_{name}" in _s:
        whole = func.coalesce(_s[f"share_{name}"], whole)
    return whole.label(name)


def _query(viewer: Viewer) -> Query:
    """A member's search is held to its own side by `_parties`, so no column needs hiding."""
    multiplier = case((_t.symbol == _t.underlying, 1), else_=SHARES_PER_CONTRACT)
    dollars = _t.price * _QUANTITY * multiplier
    return (
        select(
            *_t["trade_id", "trade_date", "time", "underlying", "symbol"],
            *_TERMS,
            _SIDE,
            _QUANTITY.label("quantity"),
            _t.price,
            cast(_by_side(-dollars, dollars), Numeric).label("cash"),
            *map(_own, ("member", "account", "capacity", "clordid", "order_id")),
            _by_side(_t.sell_member, _t.buy_member).label("contra_member"),
            *_t["kind", "auction_id", "package_id", "market"],
            *map(_own, CLEARING),
            VERSION,
            cast(null(), BigInteger).label("exec_id"),
        )
        .select_from(trades.join(_sides, true()).outerjoin(_shares, true()))
        .where(~IS_BUSTED, _by_side(_t.buy_member, _t.sell_member).is_not(None))
    )


def _with_exec_ids(page: CTE) -> Query:
    """Each order's reports are read once, however many of its fills are on the page."""
    e = executions.c
    of_page = among(e.order_id, select(page.c.order_id).distinct().correlate(None))
    fills = select(e.order_id, e.trade_id, e.exec_id).where(
        of_page, e.kind.in_(("fill", "leg_fill"))
    )
    found = fills.cte("fills").prefix_with("MATERIALIZED")
    same = (found.c.order_id == page.c.order_id) & (found.c.trade_id == page.c.trade_id)
    columns = (found.c.exec_id if it.name == "exec_id" else it for it in page.c)
    # Only a full join is sure to be hashed or merged, however few rows the planner expects.
    both = select(*columns).join_from(page, found, same, full=True)
    return both.where(func.coalesce(page.c.trade_id, 0) != 0)


def _parties(side: str) -> tuple[Conditions, Conditions]:
    """A side that is split is searched apart, by an index of its own."""
    # Given an equal side, PostgreSQL no longer sees that the rows are in the order of the key.
    is_side = _SIDE.is_not_distinct_from(side)
    whole = also(party(side), is_side)
    by_share = also({**party(side), "account": _s.share_account.in_}, is_side)
    return whole, also(by_share, _t[f"{side}_split"].is_not(None))


TRADE_SIDES = Listing(
    "trade-sides",
    "Each side of each trade that stands, or each share of one that is split among accounts. "
    "Cash is in dollars, and positive when received.",
    _query,
    key=(_t.time, _t.trade_id, _SIDE, func.coalesce(_s.share_number, 0)),
    conditions={name: make for name, make in TRADES.conditions.items() if name != "busted"}
    | equal(side=_SIDE)
    | _TERMS.conditions,
    parties=tuple(each for side in SIDES for each in _parties(side)),
    hints=TRADES.hints,
    completed=_with_exec_ids,
)
