"""Trades: one row for each trade in one series or stock, busted or not."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import (
    ColumnElement,
    CompoundSelect,
    Connection,
    Label,
    Numeric,
    Text,
    cast,
    exists,
    func,
    literal,
    or_,
    select,
)
from sqlalchemy.dialects.postgresql import aggregate_order_by

from venue.backoffice.queries.listing import (
    Condition,
    Conditions,
    Listing,
    Query,
    Search,
    equal,
)
from venue.backoffice.queries.order_links import among, orders_called, trades_strategy
from venue.backoffice.queries.time_bounds import time_bounds, unweighed_dates
from venue.backoffice.queries.values import Row, fetch
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import IS_BUSTED, SIDES, shares_of
from venue.store.tables import busts, executions, trade_versions, trades

PACKAGE_TRADES_MAX = 10_000
_PRIVATE = ("clordid", "order_id", "account", "capacity")
_BOOKING = ("account", "open_close", "clearing_firm")
CLEARING = ("open_close", "clearing_firm", "fee_kind", "fee")
VERSION = func.coalesce(trades.c.version, 0).label("version")


def _query(viewer: Viewer) -> Query:
    t = trades.c
    return select(
        *t["trade_id", "trade_date", "time", "underlying", "symbol", "price", "quantity"],
        *t["kind", "auction_id", "package_id"],
        IS_BUSTED.label("busted"),
        *(
            column
            for side in SIDES
            for column in (
                t[f"{side}_member"],
                *viewer.private(t[f"{side}_member"], *(t[f"{side}_{name}"] for name in _PRIVATE)),
            )
        ),
        t.market,
        *(
            column
            for side in SIDES
            for column in viewer.private(
                t[f"{side}_member"], *(t[f"{side}_{name}"] for name in CLEARING)
            )
        ),
        VERSION,
    )


def average_price(price: ColumnElement[Any], quantity: ColumnElement[Any]) -> Label[Any]:
    average = func.sum(price * quantity) / cast(func.sum(quantity), Numeric)
    return cast(func.round(average, 4), Numeric).label("average_price")


def party(side: str) -> Conditions:
    order_id = trades.c[f"{side}_order_id"]

    def filled(order_ids: list[int] | CompoundSelect[Any]) -> Condition:
        """By way of the orders' fills, so that trades need no index on orders or ClOrdIDs."""
        fills = select(executions.c.trade_id).where(executions.c.order_id.in_(order_ids))
        return among(trades.c.trade_id, fills) & order_id.in_(order_ids)

    return equal(member=trades.c[f"{side}_member"], capacity=trades.c[f"{side}_capacity"]) | {
        "account": trades.c[f"{side}_account"].in_,
        "order": lambda wanted: filled([wanted]),
        "strategy": lambda legs: (
            trades.c.symbol.in_([leg.symbol for leg in legs])
            & trades.c.package_id.is_not(None)
            & trades_strategy(order_id, legs)
        ),
        "clordid": lambda clordids: filled(orders_called(clordids)),
    }


def split_party(side: str) -> Conditions:
    """A side that is split among accounts. It is searched apart, by an index of its own."""
    split = trades.c[f"{side}_split"]
    shares = shares_of(split)
    conditions = {
        **party(side),
        "account": lambda names: exists().where(shares.c.share_account.in_(names)),
    }
    return also(conditions, split.is_not(None))


def also(conditions: Conditions, more: Condition) -> Conditions:
    def with_more(make: Callable[[Any], Condition]) -> Callable[[Any], Condition]:
        return lambda value: make(value) & more

    return {name: with_more(make) for name, make in conditions.items()}


def of_underlying(symbol: ColumnElement[str], ticker: str) -> Condition:
    """The stock and its options, as a range of symbols that an index on symbols can serve.

    OSI symbols pad the ticker with spaces, which sort first, unless it has all six letters.
    """
    return (symbol >= ticker) & (symbol < ticker.ljust(6) + ":")


TRADES = Listing(
    "trades",
    "One row for each trade in one series or stock. The legs of a complex trade share a package.",
    _query,
    key=(trades.c.time, trades.c.trade_id),
    conditions=unweighed_dates(trades)
    | equal(symbol=trades.c.symbol, auction=trades.c.auction_id, trade_kind=trades.c.kind)
    | {
        "underlying": lambda ticker: of_underlying(trades.c.symbol, ticker),
        "trade": lambda wanted: (trades.c.trade_id == wanted) | (trades.c.package_id == wanted),
        "busted": lambda word: IS_BUSTED if word == "yes" else ~IS_BUSTED,
    },
    parties=(*map(party, SIDES), *map(split_party, SIDES)),
    hints=time_bounds(trades),
)


def trade_record(connection: Connection, viewer: Viewer, trade_id: int) -> Row:
    """A trade with its package, its versions and its bust. A package's ID gives its first leg."""
    trade = Search(TRADES, viewer, {"trade": trade_id}).one(connection, f"trade {trade_id}")
    package = []
    if trade["package_id"] is not None:
        search = Search(TRADES, viewer, {"trade": int(trade["package_id"])})
        package = search.page(connection, PACKAGE_TRADES_MAX).items
    bust = select(busts.c.time, *viewer.private(None, busts.c.operator), busts.c.reason)
    found = fetch(connection, bust.where(busts.c.trade_id == int(trade["trade_id"])))
    versions = fetch(connection, _versions(viewer, int(trade["trade_id"])))
    return trade | {"package": package, "versions": versions, "bust": found[0] if found else None}


def _versions(viewer: Viewer, trade_id: int) -> Query:
    """A change to the other side's booking is left out, as its reason may name accounts."""
    v, members = trade_versions.c, {side: trades.c[f"{side}_member"] for side in SIDES}
    bookings = (
        column
        for side, member in members.items()
        for column in viewer.private(
            member, *(v[f"{side}_{name}"] for name in _BOOKING), _in_words(v[f"{side}_split"])
        )
    )
    own = ((v.side == side) & viewer.owns(member) for side, member in members.items())
    return (
        select(*v["version", "changed_on", "time", "side", "price"], *bookings, v.reason)
        .add_columns(*viewer.private(None, v.operator))
        .where(v.trade_id == trades.c.trade_id, v.trade_id == trade_id, or_(v.side.is_(None), *own))
        .order_by(v.version)
    )


def _in_words(split: ColumnElement[Any]) -> Label[Any]:
    s = shares_of(split).c
    share = func.concat(s.share_quantity, " to ", s.share_account, " at " + s.share_clearing_firm)
    listed = func.string_agg(share, aggregate_order_by(literal(", "), s.share_number), type_=Text)
    return select(listed).correlate(trade_versions).scalar_subquery().label(split.name)
