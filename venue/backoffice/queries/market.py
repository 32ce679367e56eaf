"""The market as it stands: partitions, books, stocks, sessions, and what operators have done."""

from sqlalchemy import ColumnElement, Connection, exists, func, select

from venue.backoffice.queries.listing import Condition, Listing, Query, equal
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import LOCAL_OPERATOR, Viewer
from venue.store.tables import (
    away_markets,
    books,
    halts,
    member_states,
    operator_requests,
    partitions,
    sessions,
    stocks,
)

HALTS_MAX = 1_000


def is_halted(*symbols: ColumnElement[str] | str) -> Condition:
    return exists().where(halts.c.symbol.in_(symbols), halts.c.halted)


def _books(viewer: Viewer) -> Query:
    b, away = books.c, away_markets.c
    return (
        select(
            *b["symbol", "underlying", "is_complex", "bids", "offers"],
            away.bid.label("away_bid"),
            away.offer.label("away_offer"),
            is_halted(b.symbol, b.underlying).label("halted"),
        )
        .outerjoin(away_markets, away.symbol == b.symbol)
        .where(func.jsonb_array_length(b.bids) + func.jsonb_array_length(b.offers) > 0)
    )


def _stocks(viewer: Viewer) -> Query:
    s = stocks.c
    return select(
        *s["symbol", "bid", "offer", "last", "previous_close", "restricted", "triggered_on"],
        is_halted(s.symbol).label("halted"),
        *viewer.private(None, s.nos_refusing),
    )


def sessions_ever(viewer: Viewer) -> Query:
    s = sessions.c
    return select(
        s.session,
        partitions.c.name.label("partition"),
        *s["member", "role", "begin_string", "logged_on", "next_inbound"],
        (s.position - s.base + 1).label("next_outbound"),
        exists()
        .where(member_states.c.member == s.member, member_states.c.blocked)
        .label("blocked"),
    ).join(partitions, partitions.c.partition == s.partition)


BOOKS = Listing(
    "books",
    "The displayed books of series and strategies, a moment behind, with the away markets.",
    _books,
    key=(books.c.underlying, books.c.symbol),
    conditions=equal(underlying=books.c.underlying, symbol=books.c.symbol),
)
STOCKS = Listing(
    "stocks",
    "Each stock's market, and whether Rule 201 restricts short sales in it.",
    _stocks,
    key=(stocks.c.symbol,),
    conditions=equal(underlying=stocks.c.symbol),
)
SESSIONS = Listing(
    "sessions",
    "FIX sessions, with their sequence numbers as last committed.",
    lambda viewer: sessions_ever(viewer).where(~sessions.c.removed),
    key=(sessions.c.session, sessions.c.partition),
    conditions=equal(session=sessions.c.session),
    parties=(equal(member=sessions.c.member),),
)
OPERATIONS = Listing(
    "operations",
    "What operators have asked of the venue, and its answers.",
    lambda viewer: select(*(it for it in operator_requests.c if it.name not in ("term", "fields"))),
    key=(operator_requests.c.request_id,),
    operators_only=True,
)


def market_state(connection: Connection, viewer: Viewer = LOCAL_OPERATOR) -> Row:
    """Each partition's trading day, and what is halted, restricted, blocked or pulled."""
    p, m = partitions.c, member_states.c
    members = connection.execute(
        select(m.member, m.blocked, m.pulled).where(viewer.owns(m.member))
    ).all()
    pulled = sorted((it.member, underlying) for it in members for underlying in it.pulled)
    halted = select(halts.c.symbol).where(halts.c.halted).order_by(halts.c.symbol)
    restricted = select(stocks.c.symbol).where(stocks.c.restricted).order_by(stocks.c.symbol)
    return {
        "partitions": fetch(
            connection,
            select(p.name, p.trade_date, p.is_open, p.is_pre_open, p.seen_at).order_by(p.partition),
        ),
        "halted": list(connection.scalars(halted.limit(HALTS_MAX))),
        "restricted": list(connection.scalars(restricted.limit(HALTS_MAX))),
        "blocked": sorted({it.member for it in members if it.blocked}),
        "quotes_pulled": [{"member": member, "underlying": name} for member, name in pulled],
    }
