"""The listed series, and the parts of any series' symbol as columns."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Date,
    Numeric,
    Text,
    bindparam,
    case,
    cast,
    column,
    func,
    select,
    tuple_,
)

from venue.backoffice.queries.listing import Condition, Listing, Query, Search, as_stored, equal
from venue.backoffice.queries.market import is_halted
from venue.backoffice.queries.viewer import Viewer
from venue.model.instruments import Series, monthly_series, parse_osi
from venue.model.market import Market
from venue.store.reading.trade_dates import trade_dates
from venue.store.reading.trades import IS_PRINTED
from venue.store.tables import books, classes, partitions, trades


class Terms(NamedTuple):
    """Each is null for a stock."""

    expiry: ColumnElement[Any]
    strike: ColumnElement[Any]
    type: ColumnElement[Any]

    @property
    def conditions(self) -> dict[str, Callable[[Any], Condition]]:
        return equal(type=self.type) | {"expiry": lambda days: self.expiry.between(*days)}


def terms_of(symbol: ColumnElement[str]) -> Terms:
    def part(start: int, length: int) -> ColumnElement[str]:
        return func.nullif(func.substr(symbol, start, length), "", type_=Text)

    return Terms(
        cast("20" + part(7, 6), Date).label("expiry"),
        cast(cast(part(14, 8), Numeric) / 1000, Numeric).label("strike"),
        case({"C": "call", "P": "put"}, value=part(13, 1)).label("type"),
    )


def listed_classes(connection: Connection, market: Market) -> list[str]:
    """The venue may list more than its settings do: what is held, and what a played file has."""
    stored = connection.scalars(select(classes.c.underlying).where(classes.c.held_series > ""))
    return sorted({*market.classes, *stored})


def listed_symbols(connection: Connection, market: Market, start: str) -> Sequence[str]:
    """Those that start so, in order, and as they are today: since the settings were read, some
    have expired and others been added. An operator can move the trade date ahead of the clock."""
    c = classes.c
    held = connection.execute(select(c.underlying, c.held_series).where(c.held_series > ""))
    strikes = frozenset((name, it.strikes_e3) for name, it in market.classes.items())
    symbols = _symbols(market.series, strikes, frozenset(held), trade_dates(connection).today)
    return symbols[bisect_left(symbols, start) : bisect_left(symbols, f"{start}~")]


@lru_cache(maxsize=1)
def _symbols(
    configured: tuple[Series, ...],
    strikes: frozenset[tuple[str, tuple[int, ...]]],
    held: frozenset[tuple[str, str]],
    today: date,
) -> Sequence[str]:
    names = {name for name, _ in (*strikes, *held)}
    kept = filter(None, (parse_osi(symbol) for _, each in held for symbol in each.split(",")))
    listed = [it for it in (*configured, *kept) if it.underlying in names and it.expiry >= today]
    for name, strikes_e3 in strikes:
        listed += monthly_series(name, strikes_e3, today)
    return sorted({series.symbol for series in listed})


def _parameters(connection: Connection, search: Search) -> dict[str, Any]:
    filters = as_stored(connection, search.filters)
    named = filters.get("symbol") or filters.get("underlying")
    start = named.ljust(6) if named else ""
    listed = listed_symbols(connection, search.market, start) if search.market else ()
    # The driver is far slower to adapt a list.
    return {"listed": ",".join(listed)}


_listed = (
    func.unnest(func.string_to_array(bindparam("listed", type_=Text), ","))
    .table_valued(column("symbol", Text))
    .render_derived("listed")
)
_SYMBOL = _listed.c.symbol.collate("C")
_UNDERLYING = func.rtrim(func.left(_SYMBOL, 6), type_=Text)
_TERMS = terms_of(_SYMBOL)


def _in_series(symbol: ColumnElement[str] | str) -> tuple[Condition, ...]:
    """Ranges that only the index on symbol and time can serve. Given an equal symbol, PostgreSQL
    walks all the trades by time, for each series that has none."""
    return trades.c.symbol >= symbol, trades.c.symbol <= symbol, IS_PRINTED


def last_trade(symbol: ColumnElement[str] | str) -> Query:
    t = trades.c
    newest = t.symbol.desc(), t.time.desc(), t.trade_id.desc()
    return select(t.price).where(*_in_series(symbol)).order_by(*newest).limit(1)


def _query(viewer: Viewer) -> Query:
    t = trades.c
    today = select(func.max(partitions.c.trade_date)).scalar_subquery()
    day = trades.alias("day").c
    opened = select(day.time).where(day.trade_date == today).order_by(day.trade_date, day.time)
    since_open = tuple_(t.symbol, t.time) >= tuple_(_SYMBOL, opened.limit(1).scalar_subquery())
    volume = select(func.coalesce(func.sum(t.quantity), 0)).where(since_open, *_in_series(_SYMBOL))
    root = func.rpad(func.replace(_UNDERLYING, ".", ""), 6, type_=Text)
    return select(
        _SYMBOL.label("symbol"),
        (root + func.substr(_SYMBOL, 7, type_=Text)).label("osi"),
        _UNDERLYING.label("underlying"),
        *_TERMS,
        cast(books.c.bids[0][0].astext, Numeric).label("bid"),
        cast(books.c.offers[0][0].astext, Numeric).label("offer"),
        last_trade(_SYMBOL).scalar_subquery().label("last"),
        cast(volume.scalar_subquery(), BigInteger).label("volume"),
        is_halted(_SYMBOL, _UNDERLYING).label("halted"),
        cast(books.c.bids[0][1].astext, BigInteger).label("bid_size"),
        cast(books.c.offers[0][1].astext, BigInteger).label("offer_size"),
    ).select_from(_listed.outerjoin(books, books.c.symbol == _SYMBOL))


SERIES = Listing(
    "series",
    "The listed series, each with its best prices, its last price and the trading day's volume.",
    _query,
    key=(_SYMBOL,),
    conditions=equal(underlying=_UNDERLYING, symbol=_SYMBOL) | _TERMS.conditions,
    parameters=_parameters,
)
