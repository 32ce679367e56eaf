"""Trades as a member books them: a row for each side of each trade that stands."""

from collections.abc import Callable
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

from venue.backoffice.queries.listing import Condition, Conditions, Listing, Query, equal
from venue.backoffice.queries.order_links import among
from venue.backoffice.queries.series import terms_of
from venue.backoffice.queries.trades import CLEARING, TRADES, VERSION, party
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import IS_BUSTED, SHARES_PER_CONTRACT, SIDES
from venue.store.tables import executions, trades

_t = trades.c
_sides = values(column("side", Text), name="sides").data([(side,) for side in SIDES])
_SIDE = _sides.c.side
_TERMS = terms_of(_t.symbol)


def _by_side(bought: ColumnElement[Any], sold: ColumnElement[Any]) -> ColumnElement[Any]:
    return case((_sides.c.side == "buy", bought), else_=sold)


def _query(viewer: Viewer) -> Query:
    """A member's search is held to its own side by `_party`, so no column needs hiding."""
    multiplier = case((_t.symbol == _t.underlying, 1), else_=SHARES_PER_CONTRACT)
    dollars = _t.price * _t.quantity * multiplier
    return (
        select(
            *_t["trade_id", "trade_date", "time", "underlying", "symbol"],
            *_TERMS,
            _SIDE,
            *_t["quantity", "price"],
            cast(_by_side(-dollars, dollars), Numeric).label("cash"),
            *(
                _by_side(_t[f"buy_{name}"], _t[f"sell_{name}"]).label(name)
                for name in ("member", "account", "capacity", "clordid", "order_id")
            ),
            _by_side(_t.sell_member, _t.buy_member).label("contra_member"),
            *_t["kind", "auction_id", "package_id", "market"],
            *(_by_side(_t[f"buy_{name}"], _t[f"sell_{name}"]).label(name) for name in CLEARING),
            VERSION,
            cast(null(), BigInteger).label("exec_id"),
        )
        .select_from(trades.join(_sides, true()))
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


def _party(side: str) -> Conditions:
    def on_its_row(make: Callable[[Any], Condition]) -> Callable[[Any], Condition]:
        return lambda value: make(value) & (_sides.c.side == side)

    return {name: on_its_row(make) for name, make in party(side).items()}


TRADE_SIDES = Listing(
    "trade-sides",
    "Each side of each trade that stands. Cash is in dollars, and positive when received.",
    _query,
    key=(_t.time, _t.trade_id, _SIDE),
    conditions={name: make for name, make in TRADES.conditions.items() if name != "busted"}
    | equal(side=_SIDE)
    | _TERMS.conditions,
    parties=tuple(_party(side) for side in SIDES),
    hints=TRADES.hints,
    completed=_with_exec_ids,
)
