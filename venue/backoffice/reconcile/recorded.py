"""The venue's record of a member's fills, busted ones too."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from sys import intern
from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Connection,
    Text,
    any_,
    cast,
    func,
    literal,
    null,
    select,
    text,
)

from venue.backoffice.queries.listing import Condition
from venue.backoffice.reconcile.fills import Days, Fill, Firm, industry_symbol
from venue.model.dates import NEW_YORK
from venue.model.text import readable
from venue.store.copies.archived import check_not_archived
from venue.store.reading.trades import IS_BUSTED, SIDES
from venue.store.tables import executions, sessions, trades

_t = trades.c
_price = lru_cache(maxsize=65_536)(Decimal)
# Steps along the index from each date to the next.
_TRADE_DATES = text("""
    WITH RECURSIVE days AS (
        SELECT min(trade_date) AS day FROM trades
        UNION ALL
        SELECT (SELECT min(trade_date) FROM trades WHERE trade_date > day)
        FROM days WHERE day IS NOT NULL)
    SELECT day FROM days
""")


def on_days(connection: Connection, member: str, days: Days, with_exec_ids: bool) -> list[Fill]:
    if with_exec_ids:
        check_not_archived(connection, *days)
    return _fills(connection, member, _t.trade_date.between(*days), with_exec_ids)


def with_ids(connection: Connection, member: str, trade_ids: Collection[int | None]) -> list[Fill]:
    return _fills(connection, member, _among(trade_ids), False) if trade_ids else []


def days_of(connection: Connection, member: str, trade_ids: Collection[int | None]) -> Days:
    """The dates of these trades, or else the last on which the member traded, or else today."""
    own = (_t.buy_member == member) | (_t.sell_member == member)
    dates = select(func.min(_t.trade_date), func.max(_t.trade_date)).where(own)
    first, last = connection.execute(dates.where(_among(trade_ids))).one()
    if first is None:
        first = last = connection.execute(dates).one()[1] or datetime.now(NEW_YORK).date()
    return first, last


def firm(connection: Connection, member: str, days: Days | None) -> Firm:
    others = connection.scalars(select(sessions.c.session).where(sessions.c.member != member))
    first, last = days or (date.min, date.max)
    dates = [day for day in connection.scalars(_TRADE_DATES) if day and first <= day <= last]
    return Firm(member, frozenset(others), frozenset([*dates, *(days or ())]))


def _among(trade_ids: Collection[int | None]) -> Condition:
    return _t.trade_id == any_(literal(list(trade_ids), ARRAY(BigInteger)))


def _fills(
    connection: Connection, member: str, which: Condition, with_exec_ids: bool
) -> list[Fill]:
    fills: list[Fill] = []
    for side in SIDES:
        order_id, e = _t[f"{side}_order_id"], executions.c
        query = select(
            _t.trade_id,
            e.exec_id if with_exec_ids else null(),
            *_t[order_id.name, f"{side}_clordid", "trade_date", "symbol", "quantity"],
            cast(_t.price, Text),
            func.coalesce(_t[f"{side}_account"], ""),
            IS_BUSTED,
        ).where(_t[f"{side}_member"] == member, which)
        if with_exec_ids:
            reported = (e.order_id == order_id) & (e.trade_id == _t.trade_id)
            query = query.outerjoin_from(
                trades, executions, reported & e.kind.in_(("fill", "leg_fill"))
            )
        fills += (_fill(side, row) for row in connection.execute(query.order_by(_t.trade_id)))
    return fills


def _fill(side: str, row: Sequence[Any]) -> Fill:
    trade_id, exec_id, order_id, clordid, day, symbol, quantity, price, account, busted = row
    terms = industry_symbol(symbol), side, quantity, _price(price), intern(readable(account))
    return Fill(0, trade_id, exec_id, order_id, readable(clordid), day, *terms, busted)
