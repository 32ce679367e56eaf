"""The venue's record of a member's fills, busted ones too."""

from collections.abc import Collection, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any

from sqlalchemy import ARRAY, BigInteger, Connection, Date, Text, any_, cast, func, select, text

from venue.backoffice.queries.listing import Condition
from venue.backoffice.reconcile.fills import Days, Fill, Firm, fills_of, industry_symbol
from venue.model.dates import NEW_YORK
from venue.model.text import readable
from venue.store.copies.archived import check_not_archived
from venue.store.reading.trades import IS_BUSTED, SIDES, stored_split
from venue.store.tables import executions, sessions, trades

_t = trades.c
_price = lru_cache(maxsize=65_536)(Decimal)
_account = lru_cache(maxsize=65_536)(readable)
_IDS_PER_READ = 50_000
# Steps along the index from each date to the next.
_TRADE_DATES = text("""
    WITH RECURSIVE days AS (
        SELECT min(trade_date) AS day FROM trades
        UNION ALL
        SELECT (SELECT min(trade_date) FROM trades WHERE trade_date > day)
        FROM days WHERE day IS NOT NULL)
    SELECT day FROM days
""")


def firm(connection: Connection, member: str, days: Days | None) -> Firm:
    others = connection.scalars(select(sessions.c.session).where(sessions.c.member != member))
    first, last = days or (date.min, date.max)
    dates = [day for day in connection.scalars(_TRADE_DATES) if day and first <= day <= last]
    return Firm(member, frozenset(others), frozenset([*dates, *(days or ())]))


def trade_count(connection: Connection, member: str) -> int:
    return connection.scalar(select(func.count()).where(_own(member))) or 0


def days_of(connection: Connection, member: str, trade_ids: Collection[int | None]) -> list[Any]:
    return _dates(connection, member, _among(trade_ids))


def made_on(connection: Connection, member: str, days: Days) -> list[Any]:
    """The trade dates of what was traded on these days of the calendar, which they may outrun."""
    start, last = (datetime.combine(day, time(), NEW_YORK) for day in days)
    return _dates(connection, member, _t.time >= start, _t.time - timedelta(1) < last)


def last_day(connection: Connection, member: str) -> Days:
    day = _dates(connection, member)[1] or datetime.now(NEW_YORK).date()
    return day, day


def trade_ids(
    connection: Connection, member: str, side: str, days: Days, with_exec_ids: bool
) -> Iterator[int]:
    if with_exec_ids:
        check_not_archived(connection, *days)
    own = select(func.array_agg(_t.trade_id)).where(_t[f"{side}_member"] == member)
    query = own.where(_t.trade_date.between(*days)).group_by(_t.trade_id // _IDS_PER_READ)
    for some in connection.scalars(query):
        yield from some


def fills(
    connection: Connection,
    member: str,
    side: str,
    trade_ids: Collection[int | None],
    with_exec_ids: bool = False,
) -> list[Fill]:
    """In order of trade ID. A column at a time costs half as much as a row at a time."""
    if not trade_ids:
        return []
    order_id, e = _t[f"{side}_order_id"], executions.c
    query = select(
        *_t["trade_id", order_id.name, f"{side}_clordid", "quantity"],
        cast(_t.price, Text),
        func.coalesce(_t[f"{side}_account"], ""),
        *_t["symbol", "trade_date"],
        IS_BUSTED,
        cast(func.timezone(NEW_YORK.key, _t.time), Date).label("clock_day"),
    ).where(_t[f"{side}_member"] == member, _among(trade_ids))
    if with_exec_ids:
        reported = (e.order_id == order_id) & (e.trade_id == _t.trade_id)
        reported &= e.kind.in_(("fill", "leg_fill"))
        query = query.add_columns(e.exec_id).outerjoin_from(trades, executions, reported)
    rows = query.order_by(_t.trade_id).subquery()
    found = connection.execute(select(*(func.array_agg(it, type_=None) for it in rows.c))).one()
    ids, orders, clordids, quantities, prices, accounts, symbols, *rest = (it or () for it in found)
    exec_ids = rest.pop() if with_exec_ids else repeat(None)
    names = ids, exec_ids, orders, map(readable, clordids)
    terms = quantities, map(_price, prices), repeat(side), map(_account, accounts)
    return fills_of(repeat(0), *names, *terms, map(industry_symbol, symbols), *rest)


def shares(connection: Connection, ours: list[Fill]) -> dict[Fill, list[Fill]]:
    """Each account's share of those of these fills that an allocation has split."""
    found = {}
    for side in SIDES:
        standing = {it.trade_id: it for it in ours if it.side == side and not it.busted}
        split = _t[f"{side}_split"]
        query = select(_t.trade_id, split).where(_among(standing), split.is_not(None))
        for trade_id, stored in connection.execute(query):
            whole = standing[trade_id]
            found[whole] = [
                whole._replace(quantity=it.quantity, account=_account(it.account or ""))
                for it in stored_split(stored)
            ]
    return found


def _dates(connection: Connection, member: str, *conditions: Condition) -> list[Any]:
    """The first and the last, or None twice."""
    dates = select(func.min(_t.trade_date), func.max(_t.trade_date))
    return list(connection.execute(dates.where(_own(member), *conditions)).one())


def _own(member: str) -> Condition:
    return (_t.buy_member == member) | (_t.sell_member == member)


def _among(trade_ids: Collection[int | None]) -> Condition:
    # The driver is far slower to adapt a list.
    array = "{" + ",".join(map(str, trade_ids)) + "}"
    return _t.trade_id == any_(cast(cast(array, Text), ARRAY(BigInteger)))
