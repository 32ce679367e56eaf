"""Auctions, and the story of each: who came, and how it was allocated.

A member sees only the auctions that it took part in, and of those the notice, the markets at the
start, how it ended, and its own orders and steps.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Numeric,
    cast,
    exists,
    func,
    select,
)

from venue.backoffice.queries.listing import Condition, Listing, Query, Search, dated, equal, timed
from venue.backoffice.queries.order_links import (
    in_series,
    in_strategy,
    participants,
    sender,
    strategy_of,
)
from venue.backoffice.queries.stock_executions import STOCK_EXECUTIONS
from venue.backoffice.queries.trades import TRADES
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.store.tables import allocations, auction_events, auctions, busts, legs, orders, trades

#: The most rows of each kind that one auction's record holds.
ROWS_MAX = 2_000
#: A COLA prices a customer halfway to the best non-customer limit, and its explanation names that.
_WITHOUT_OTHERS_LIMIT = (r"(midpoint of [^;]* and )-?[0-9]+\.[0-9]+", r"\1the best other price")
_a = auctions.c


def _allocated(total: ColumnElement[Any]) -> ColumnElement[Any]:
    return select(total).where(allocations.c.auction_id == _a.auction_id).scalar_subquery()


def _query(viewer: Viewer) -> Query:
    step = allocations.c
    filled = cast(func.coalesce(func.sum(step.quantity), 0), BigInteger)
    average = cast(func.sum(step.price * step.quantity) / func.nullif(filled, 0), Numeric)
    busted = exists().where(
        trades.c.auction_id == _a.auction_id,
        busts.c.trade_id == trades.c.trade_id,
        viewer.owns(trades.c.buy_member) | viewer.owns(trades.c.sell_member),
    )
    return select(
        *_a["auction_id", "trade_date", "time", "kind", "underlying", "symbol"],
        strategy_of(_a.order_id, _a.symbol == _a.underlying).label("strategy"),
        *_a["side", "quantity", "price", "pbbo_bid", "pbbo_offer", "nbbo_bid", "nbbo_offer"],
        *_a["due_at", "ended_at", "end_reason"],
        busted.label("busted"),
        *viewer.private(
            _a.member,
            *_a["member", "order_id", "initiating_order_id", "nwt", "nwt_at_market", "cancel_code"],
            _allocated(filled).label("filled"),
            _allocated(average).label("average_price"),
        ),
        *viewer.private(_a.ended_by_member, _a.ended_by_member, _a.ended_by_order_id),
    )


def _took_part(condition: Condition) -> Condition:
    pairs = participants().subquery().c
    return exists().where(
        pairs.auction_id == _a.auction_id, pairs.order_id == orders.c.order_id, condition
    )


AUCTIONS = Listing(
    "auctions",
    "PIXL, Complex PIXL and COLA auctions. The price is the first stop, or a COLA's limit.",
    _query,
    key=(_a.time, _a.auction_id),
    conditions=dated(_a.trade_date)
    | timed(auctions)
    | equal(underlying=_a.underlying, auction=_a.auction_id, auction_kind=_a.kind, side=_a.side)
    | {"symbol": in_series(_a.symbol, _a.order_id)}
    | {"strategy": in_strategy(_a.symbol, _a.order_id)},
    parties=(sender(),),
    through=_took_part,
    batch=500,
)


def auction_record(connection: Connection, viewer: Viewer, auction_id: int) -> Row:
    this = {"auction": auction_id}
    auction = Search(AUCTIONS, viewer, this).one(connection, f"auction {auction_id}")
    written = select(*legs.c["symbol", "side", "ratio"]).where(
        legs.c.order_id == _a.order_id, _a.auction_id == auction_id
    )
    return auction | {
        "legs": fetch(connection, written.order_by(legs.c.number)),
        "events": fetch(connection, _events(viewer, auction_id)),
        "allocation": fetch(connection, _steps(viewer, auction_id)),
        **{
            name: Search(listing, viewer, this).page(connection, ROWS_MAX).items
            for name, listing in (("trades", TRADES), ("stock_executions", STOCK_EXECUTIONS))
        },
    }


def _events(viewer: Viewer, auction_id: int) -> Query:
    """A member's own arrivals, and each better stop, which was announced. A better NWT was not."""
    kind, price, journal_id = auction_events.c["kind", "price", "journal_id"]
    last_stop = func.lag(price, 1, _a.price).over(partition_by=kind, order_by=journal_id)
    announced = ((kind == "improved") & (price != last_stop)).label("announced")
    of_auction = auction_events.c.auction_id == _a.auction_id, _a.auction_id == auction_id
    e = select(auction_events, announced).where(*of_auction).subquery().c
    return (
        select(
            *e["time", "kind", "side", "price", "quantity"],
            *viewer.private(
                e.member, *e["member", "order_id", "marketable", "nwt", "nwt_at_market"]
            ),
        )
        .where(viewer.owns(e.member) | e.announced)
        .order_by(e.journal_id, e.order_id)
        .limit(ROWS_MAX)
    )


def _steps(viewer: Viewer, auction_id: int) -> Query:
    """A member's own steps. The auction's sender also sees who filled its order, as its trades
    say anyway, but not what they offered, in which tier, or why."""
    s = allocations.c
    explanation: ColumnElement[str] = s.explanation
    if not viewer.is_operator:
        explanation = func.regexp_replace(explanation, *_WITHOUT_OTHERS_LIMIT).label("explanation")
    filled_mine = (s.quantity > 0) & viewer.owns(_a.member)
    return (
        select(
            *s["price", "quantity", "member"],
            *viewer.private(s.member, *s["order_id", "tier", "size", "rule"], explanation),
        )
        .where(s.auction_id == _a.auction_id, _a.auction_id == auction_id)
        .where(viewer.owns(s.member) | filled_mine)
        .order_by(s.step)
        .limit(ROWS_MAX)
    )
