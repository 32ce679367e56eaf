"""A trading day in steps of time, for the console's charts. Times are in seconds since 1970."""

from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate
from math import ceil
from typing import Any, NamedTuple

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Connection,
    Numeric,
    cast,
    func,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import aggregate_order_by

from venue.backoffice.queries.auctions import FAR_SIDE, RESULT
from venue.backoffice.queries.listing import Query
from venue.backoffice.queries.values import Row, price_text
from venue.backoffice.queries.viewer import Viewer
from venue.store.reading.trades import IN_AUCTION, IS_PRINTED
from venue.store.tables import auctions, trades

_LENGTHS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
_BARS_MAX = 80
_PRICES_MAX = 400


class Day(NamedTuple):
    """A trade date, with the times of its first and last trades."""

    trade_date: date
    first: datetime
    last: datetime

    def step_s(self, steps_max: int) -> int:
        """A round length. A venue that never closes may have a trade date that lasts for days."""
        least = (self.last - self.first).total_seconds() / steps_max
        return next((it for it in _LENGTHS_S if it >= least), 3600 * ceil(least / 3600))

    def steps(self, step_s: int) -> range:
        first, last = int(self.first.timestamp()), int(self.last.timestamp())
        return range(first - first % step_s, last + 1, step_s)


def traded_day(connection: Connection, trade_date: date) -> Day | None:
    t = trades.c
    times = select(t.time).where(t.trade_date == trade_date).limit(1)
    first = connection.scalar(times.order_by(t.trade_date, t.time))
    last = connection.scalar(times.order_by(t.trade_date.desc(), t.time.desc()))
    return Day(trade_date, first, last) if first and last else None


def _step(time: ColumnElement[Any], step_s: int) -> ColumnElement[int]:
    return (cast(func.floor(func.date_part("epoch", time)), BigInteger) // step_s * step_s).label(
        "start"
    )


def volume(connection: Connection, viewer: Viewer, day: Day) -> Row:
    """The contracts that the viewer traded in each step, and how many of them in auctions, with
    the whole day's number of trades and of shares."""
    t, step_s = trades.c, day.step_s(_BARS_MAX)
    options = t.symbol != t.underlying

    def total(name: str, *where: ColumnElement[bool]) -> ColumnElement[int]:
        return cast(func.coalesce(func.sum(t.quantity).filter(*where), 0), BigInteger).label(name)

    steps = connection.execute(
        select(_step(t.time, step_s), func.count().label("trades"), total("shares", ~options))
        .add_columns(total("contracts", options), total("in_auctions", options, IN_AUCTION))
        .where(t.trade_date == day.trade_date, IS_PRINTED)
        .where(viewer.owns(t.buy_member) | viewer.owns(t.sell_member))
        .group_by("start")
    ).all()
    found = {it.start: (it.contracts, it.in_auctions) for it in steps if it.contracts}
    times = list(day.steps(step_s)) if found else []
    return {
        "step_s": step_s,
        "times": times,
        "contracts": [found.get(time, (0, 0))[0] for time in times],
        "in_auctions": [found.get(time, (0, 0))[1] for time in times],
        "trades": sum(it.trades for it in steps),
        "shares": sum(it.shares for it in steps),
    }


def improvement(connection: Connection, viewer: Viewer, day: Day) -> Row:
    """The dollars that the viewer's auctioned orders had saved by each step, against the far side
    of the NBBO as each began. An auction with no such price is left out."""
    a, step_s = auctions.c, day.step_s(_BARS_MAX)
    query = (
        select(_step(a.ended_at, step_s), func.sum(RESULT.c.improvement))
        .join_from(auctions, RESULT, true())
        .where(a.trade_date == day.trade_date, viewer.owns(a.member))
        .where(a.ended_at.is_not(None), FAR_SIDE.is_not(None))
        .group_by("start")
        .having(func.sum(RESULT.c.improvement).is_not(None))
    )
    found = dict(connection.execute(query).all())
    times = list(day.steps(step_s)) if found else []
    saved = accumulate(found.get(time, Decimal(0)) for time in times)
    return {"step_s": step_s, "times": times, "saved": list(map(price_text, saved))}


def prices(connection: Connection, prints: Query, day: Day | None) -> Row:
    """A day's figures, and the last price and the volume of each step in which something traded.

    `prints` gives an instrument's trades: `time`, `trade_id`, `price` and `quantity`.
    """
    p, step_s = prints.subquery().c, day.step_s(_PRICES_MAX) if day else 1

    def first(*order: ColumnElement[Any]) -> ColumnElement[Any]:
        return func.array_agg(aggregate_order_by(p.price, *order), type_=ARRAY(Numeric))[1]

    query = select(
        _step(p.time, step_s),
        first(p.time, p.trade_id).label("open"),
        first(p.time.desc(), p.trade_id.desc()).label("last"),
        func.min(p.price).label("low"),
        func.max(p.price).label("high"),
        cast(func.sum(p.quantity), BigInteger).label("volume"),
        func.sum(p.price * p.quantity).label("worth"),
    )
    steps = connection.execute(query.group_by("start").order_by("start")).all()
    total = sum(step.volume for step in steps)
    figures: Row = dict.fromkeys(("open", "high", "low", "last", "average_price"))
    if steps:
        figures = {
            "open": price_text(steps[0].open),
            "high": price_text(max(step.high for step in steps)),
            "low": price_text(min(step.low for step in steps)),
            "last": price_text(steps[-1].last),
            "average_price": price_text(sum(step.worth for step in steps) / total),
        }
    chart = {
        "step_s": step_s,
        "times": [step.start for step in steps],
        "prices": [price_text(step.last) for step in steps],
        "volumes": [step.volume for step in steps],
    }
    return figures | {"volume": total, "chart": chart}
