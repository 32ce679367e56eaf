"""What NOS did with each stock leg."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import case, exists, select

from venue.backoffice.queries.listing import (
    Condition,
    Conditions,
    Listing,
    Query,
    dated,
    equal,
    timed,
)
from venue.backoffice.queries.order_links import sender
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import is_busted
from venue.store.tables import orders, stock_executions

_s = stock_executions.c


def _query(viewer: Viewer) -> Query:
    """A refusal is shown only to the seller, and without the buyer: no trade made them known to
    each other, and either may have been a private response."""
    executed = _s.trade_id.is_not(None)
    return select(
        *_s["stock_execution_id", "trade_date", "time", "symbol", "shares", "price"],
        case((executed | viewer.owns(_s.buy_member), _s.buy_member)).label("buy_member"),
        *viewer.private(_s.buy_member, _s.buy_order_id),
        _s.sell_member,
        *viewer.private(_s.sell_member, _s.sell_order_id, _s.marking),
        *_s["national_bid", "national_offer", "restricted", "auction_id", "trade_id"],
        is_busted(_s.trade_id).label("busted"),
        *_s["code", "text"],
    ).where(executed | viewer.owns(_s.sell_member))


def _party(side: str) -> Conditions:
    order_id = _s[f"{side}_order_id"]

    def on_order(make: Callable[[Any], Condition]) -> Callable[[Any], Condition]:
        return lambda value: exists().where(orders.c.order_id == order_id, make(value))

    of_order = {name: on_order(make) for name, make in sender().items()}
    return of_order | equal(member=_s[f"{side}_member"], order=order_id)


STOCK_EXECUTIONS = Listing(
    "stock-executions",
    "Each stock leg sent to NOS: the trade that it made, or the code with which it refused.",
    _query,
    key=(_s.time, _s.stock_execution_id),
    conditions=dated(_s.trade_date)
    | timed(stock_executions)
    | equal(underlying=_s.symbol, symbol=_s.symbol, auction=_s.auction_id, code=_s.code),
    parties=(_party("buy"), _party("sell")),
)
