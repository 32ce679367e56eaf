"""Auctions, and the story of each: who came, and how it was allocated.

A member sees only the auctions that it took part in, and of those the notice, the markets at the
start, how it ended, and its own orders and steps.
"""

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Numeric,
    case,
    cast,
    exists,
    false,
    func,
    select,
    true,
    tuple_,
    union_all,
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
from venue.backoffice.queries.trades import TRADES, average_price
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.model.codes import Code
from venue.store.reading.trades import FILLS, SHARES_PER_CONTRACT, is_busted
from venue.store.tables import (
    allocations,
    auction_events,
    auctions,
    executions,
    legs,
    orders,
    trades,
)

#: The most rows of each kind that one auction's record holds.
ROWS_MAX = 2_000
#: A COLA prices a customer halfway to the best non-customer limit, and its explanation names that.
_WITHOUT_OTHERS_LIMIT = (r"(midpoint of [^;]* and )-?[0-9]+\.[0-9]+", r"\1the best other price")
_a = auctions.c


_f = FILLS.c
FAR_SIDE = case((_a.side == "buy", _a.nbbo_offer), else_=_a.nbbo_bid)
_gain = (FAR_SIDE - _f.price) * case((_a.side == "buy", 1), else_=-1)
#: What an auction's order got, as its trades now stand. `improvement` is the dollars that it saved
#: against the far side of the NBBO at the start, if there was one.
RESULT = (
    select(
        cast(func.coalesce(func.sum(_f.quantity), 0), BigInteger).label("filled"),
        average_price(_f.price, _f.quantity),
        cast(func.sum(_gain * _f.quantity) * SHARES_PER_CONTRACT, Numeric).label("improvement"),
    )
    .where(_f.order_id == _a.order_id, _f.auction_id == _a.auction_id)
    .correlate(auctions)
    .lateral("result")
)


def _query(viewer: Viewer) -> Query:
    busted = exists().where(
        trades.c.auction_id == _a.auction_id,
        is_busted(trades.c.trade_id).correlate(trades),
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
            *RESULT.c["filled", "average_price"],
        ),
        *viewer.private(_a.ended_by_member, _a.ended_by_member, _a.ended_by_order_id),
        *viewer.private(_a.member, RESULT.c.improvement),
    ).join_from(auctions, RESULT, true())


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
    """A member's own arrivals and cancels, and each better stop, which was announced. A better NWT
    was not."""
    v, x = auction_events.c, executions.c
    of_auction = v.auction_id == _a.auction_id, _a.auction_id == auction_id
    last_stop = func.lag(v.price, 1, _a.price).over(partition_by=v.kind, order_by=v.journal_id)
    terms = v[
        "order_id", "member", "side", "price", "quantity", "marketable", "nwt", "nwt_at_market"
    ]
    announced = ((v.kind == "improved") & (v.price != last_stop)).label("announced")
    came = select(*v["journal_id", "time", "kind"], *terms, announced).where(*of_auction)
    # With its latest terms. Those that the end of the auction cancelled had their chance.
    latest = select(v.order_id, func.max(v.journal_id)).where(*of_auction).group_by(v.order_id)
    went = (
        select(*x["journal_id", "time", "kind"], *terms, false())
        .where(*of_auction, v.kind != "improved", x.order_id == v.order_id, x.kind == "cancelled")
        .where(x.time <= func.coalesce(_a.ended_at, x.time))
        .where(x.code.is_distinct_from(Code.AUCTION_ENDED.value))
        .where(tuple_(v.order_id, v.journal_id).in_(latest.correlate(None)))
    )
    e = union_all(came, went).subquery().c
    return (
        select(
            *e["time", "kind", "side", "price", "quantity"],
            *viewer.private(
                e.member, *e["member", "order_id", "marketable", "nwt", "nwt_at_market"]
            ),
        )
        .where(viewer.owns(e.member) | e.announced)
        .order_by(e.journal_id, e.order_id, e.kind == "cancelled")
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
