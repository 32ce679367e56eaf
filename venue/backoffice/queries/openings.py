"""Openings: the one price at which each series began to trade, and the prices that it beat.

The price, size and imbalance are public, as in market data. The sizes at other prices include
undisplayed interest, so they are for operators and for the members who traded in the opening.
"""

from sqlalchemy import BigInteger, Connection, case, cast, exists, func, select, true
from sqlalchemy.dialects.postgresql import array

from venue.backoffice.queries.auctions import ROWS_MAX
from venue.backoffice.queries.listing import Listing, Query, Search, dated, equal, timed
from venue.backoffice.queries.trades import TRADES, average_price, of_underlying
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import IS_BUSTED
from venue.store.tables import executions, openings, orders, trades

_o, _t = openings.c, trades.c
#: As its trades now stand. `price` and `matched` stay as the opening found them.
_RESULT = (
    select(
        cast(func.coalesce(func.sum(_t.quantity), 0), BigInteger).label("filled"),
        average_price(_t.price, _t.quantity),
    )
    .where(_t.auction_id == _o.auction_id, ~IS_BUSTED)
    .correlate(openings)
    .lateral("result")
)

OPENINGS = Listing(
    "openings",
    "Each series that opened with a trade. The imbalance is above zero if buyers were left over.",
    lambda viewer: select(*(it for it in _o if it.name != "levels"), _RESULT).join_from(
        openings, _RESULT, true()
    ),
    key=(_o.auction_id,),
    conditions=dated(_o.trade_date)
    | timed(openings)
    | equal(symbol=_o.symbol, auction=_o.auction_id)
    | {"underlying": lambda ticker: of_underlying(_o.symbol, ticker)},
)


def is_opening(connection: Connection, auction_id: int) -> bool:
    return bool(connection.scalar(select(exists().where(_o.auction_id == auction_id))))


def opening_record(connection: Connection, viewer: Viewer, auction_id: int) -> Row:
    this = {"auction": auction_id}
    opening = Search(OPENINGS, viewer, this).one(connection, f"opening {auction_id}")
    made = Search(TRADES, viewer, this).page(connection, ROWS_MAX).items
    weighed = select(_o.levels).where(_o.auction_id == auction_id)
    levels = connection.scalars(weighed).one() if made or viewer.is_operator else []
    return opening | {
        "levels": [{"price": price, "buys": buys, "sells": sells} for price, buys, sells in levels],
        "fills": fetch(connection, _fills(viewer, auction_id)),
        "trades": made,
    }


def _fills(viewer: Viewer, auction_id: int) -> Query:
    """Each order's share and its limit then, in the order in which each side was filled."""
    t, o, e = trades.c, orders.c, executions.c
    sides = (
        select(
            func.unnest(array([t.buy_order_id, t.sell_order_id])).label("order_id"),
            t.trade_id,
            t.quantity,
            t.time,
            IS_BUSTED.label("busted"),
        )
        .where(t.auction_id == auction_id)
        .subquery()
        .c
    )
    shares = (
        select(
            sides.order_id,
            func.min(sides.trade_id).label("first"),
            func.min(sides.time).label("time"),
            *(
                cast(func.sum(case((is_so, sides.quantity), else_=0)), BigInteger).label(name)
                for name, is_so in (("filled", ~sides.busted), ("busted_quantity", sides.busted))
            ),
        )
        .group_by(sides.order_id)
        .subquery()
    )
    terms = (
        select(e.price)
        .where(
            e.order_id == o.order_id, e.kind.in_(("accepted", "replaced")), e.time <= shares.c.time
        )
        .order_by(e.exec_id.desc())
        .limit(1)
    )
    limit = case((o.kind == "quote", o.price), else_=terms.scalar_subquery()).label("price")
    return (
        select(*o["order_id", "member", "kind", "side", "capacity"], limit)
        .add_columns(*shares.c["filled", "busted_quantity"], o.display_quantity)
        .join_from(shares, orders, o.order_id == shares.c.order_id)
        .where(viewer.owns(o.member))
        .order_by(o.side, shares.c.first)
        .limit(ROWS_MAX)
    )
