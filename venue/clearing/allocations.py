"""Turns a member's allocation into a correction of each of its fills.

House: the accounts take the fills in the order that both were given and made, each at its own
price. A fill is in one allocation at a time, until that is replaced or cancelled or an operator
books the fill again.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Row,
    Select,
    any_,
    bindparam,
    exists,
    or_,
    select,
)

from venue.clearing.corrections import changes_accounts, rebooked
from venue.errors import VenueError
from venue.model.allocation import Instruction, NamedFill, Portion
from venue.model.clearing import Booking, Share
from venue.model.commands import Allocate
from venue.model.orders import Side
from venue.model.prices import format_e4
from venue.model.text import readable
from venue.store.copies.archived import check_not_archived
from venue.store.reading.busts import ANY_ID, check_not_settled, fills_of_each
from venue.store.reading.trades import IS_BUSTED
from venue.store.tables import executions, trade_versions, trades
from venue.store.writing.clearing_rows import stored_booking

FILLS_MAX = 1000
_CENT = Decimal("0.01")
_t, _v, _e = trades.c, trade_versions.c, executions.c
Trade = Row[Any]
Query = Select[*tuple[Any, ...]]


class Mismatch(VenueError):
    """Between an allocation and the record."""

    def __init__(self, about: Literal["quantity", "price", "fills"], text: str) -> None:
        super().__init__(text)
        self.about = about


class _History(NamedTuple):
    #: How the side is booked with no allocation.
    own: Booking
    #: The allocation that it is in.
    alloc_id: str | None


class _Queries:
    """For one side, and built once: that takes longer than running them. Their parameters are the
    fields of an `Instruction`, and what is looked for."""

    def __init__(self, side: Side) -> None:
        day = trades.alias("day").c
        opened = select(day.time).where(day.trade_date >= bindparam("trade_date"))
        # Only the index on symbol and time can serve these. A date or a member that is newer than
        # the statistics looks rare, and PostgreSQL would walk through all of its trades.
        theirs = (
            _t.symbol == bindparam("symbol"),
            _t.time >= opened.order_by(day.trade_date, day.time).limit(1).scalar_subquery(),
            _t.trade_date.is_not_distinct_from(bindparam("trade_date")),
            _t[f"{side}_member"].is_not_distinct_from(bindparam("member")),
            ~IS_BUSTED,
        )

        def standing(which: ColumnElement[bool]) -> Query:
            return select(trades).where(*theirs, which).order_by(_t.trade_id).limit(FILLS_MAX + 1)

        def look_up(key: ColumnElement[Any], value: ColumnElement[Any]) -> Query:
            is_theirs = _e.order_id.in_(select(_t[f"{side}_order_id"]).where(*theirs))
            keys = any_(bindparam("keys", type_=ARRAY(key.type)))
            return select(key, value).where(is_theirs, key == keys).distinct()

        once_in = select(_v.trade_id).where(_v.alloc_id == bindparam("ref_id"), _v.is_allocated)
        self.once_allocated = standing(_t.trade_id.in_(once_in))
        self.by_id = standing(_t.trade_id == ANY_ID)
        self.by_order = standing(_t.trade_id.in_(select(_e.trade_id).where(_e.order_id == ANY_ID)))
        self.trade_ids = look_up(_e.exec_id, _e.trade_id)
        self.order_ids = look_up(_e.clordid, _e.order_id)
        own = _v.trade_id == ANY_ID, (_v.version == 0) | (_v.side == side.value)
        self.versions = select(trade_versions).where(*own).order_by(_v.version)


_QUERIES = {side: _Queries(side) for side in Side}
_IS_USED = select(
    exists().where(
        _v.alloc_id == bindparam("alloc_id"),
        _v.trade_id == _t.trade_id,
        or_(*((_v.side == it.value) & (_t[f"{it}_member"] == bindparam("member")) for it in Side)),
        (_v.changed_on == bindparam("today")) | (_t.trade_date == bindparam("resent_for")),
    )
)


def allocate(connection: Connection, asked: Instruction, today: date | None) -> Allocate:
    """Raises a VenueError unless all of it can be done."""
    head = asked.session, asked.alloc_id, asked.trade_date
    if _is_used(connection, asked, today):
        if asked.is_resent:
            return Allocate(*head, ())
        raise VenueError("this AllocID (70) has been used today; give another")
    check_not_archived(connection, asked.trade_date)
    released = _released(connection, asked)
    named = [] if asked.action == "cancel" else _named(connection, asked)
    found = {it.trade_id: it for it in (*released, *named)}
    histories = _histories(connection, asked, found.values())
    chosen = [] if asked.action == "cancel" else _free(asked, named, histories)
    allocated = dict(_divided(asked, chosen, histories))
    bookings = {it.trade_id: histories[it.trade_id].own for it in released} | allocated
    changed = [found[trade_id] for trade_id in sorted(bookings)]
    if any(changes_accounts(it, asked.side, bookings[it.trade_id]) for it in changed):
        check_not_settled(connection, changed[0], "it cannot move to another account")
    reported = fills_of_each(connection, [[trade] for trade in changed])
    corrections = []
    for trade, fills in zip(changed, reported, strict=True):
        # The other side's booking stays as it is, and a member cannot have it sent reports.
        own = [it for it in fills if (it.leg_side or it.order.terms.side) is asked.side]
        reason = f"allocation {readable(asked.alloc_id)}"
        if asked.ref_id:
            reason += f", which {asked.action}s {readable(asked.ref_id)}"
        new = bookings[trade.trade_id]
        change = rebooked(trade, own, asked.side, new, asked.session, reason)
        change.alloc_id, change.is_allocated = asked.alloc_id, trade.trade_id in allocated
        corrections.append(change)
    return Allocate(*head, tuple(corrections))


def _is_used(connection: Connection, asked: Instruction, today: date | None) -> bool:
    # A resend may come after a restart on a later day.
    resent_for = asked.trade_date if asked.is_resent else None
    return bool(_read(connection, _IS_USED, asked, today=today, resent_for=resent_for)[0][0])


def _read(
    connection: Connection, query: Query, asked: Instruction, **more: Any
) -> Sequence[Row[Any]]:
    values = {name: getattr(asked, name) for name in Instruction.__slots__}
    return connection.execute(query, values | more).all()


def _described(asked: Instruction) -> str:
    return (
        f"{'purchase' if asked.side == 'buy' else 'sale'} of {asked.symbol} on {asked.trade_date}"
    )


def _trades(
    connection: Connection, query: Query, asked: Instruction, **more: Any
) -> Sequence[Trade]:
    found = _read(connection, query, asked, **more)
    if len(found) > FILLS_MAX:
        raise VenueError(
            f"an allocation may cover {FILLS_MAX:,} fills; name fewer in NoExecs (124)"
        )
    return found


def _released(connection: Connection, asked: Instruction) -> list[Trade]:
    if asked.ref_id is None:
        return []
    found = _trades(connection, _QUERIES[asked.side].once_allocated, asked)
    histories = _histories(connection, asked, found)
    if still_in := [it for it in found if histories[it.trade_id].alloc_id == asked.ref_id]:
        return still_in
    raise VenueError(f"RefAllocID (72) names no allocation that holds a {_described(asked)}")


def _named(connection: Connection, asked: Instruction) -> Sequence[Trade]:
    queries, order_id = _QUERIES[asked.side], f"{asked.side}_order_id"

    def look_up(query: Query, keys: list[Any]) -> Sequence[Any]:
        return _read(connection, query, asked, keys=keys) if keys else ()

    if asked.fills:
        exec_ids = [it.exec_id for it in asked.fills if it.exec_id]
        by_exec_id = dict(look_up(queries.trade_ids, exec_ids))
        ids = [by_exec_id.get(it.exec_id) if it.exec_id else it.trade_id for it in asked.fills]
        found = _trades(connection, queries.by_id, asked, ids=[it for it in ids if it])
        _check_fills(asked, list(zip(asked.fills, ids, strict=True)), found)
        return found
    called = look_up(queries.order_ids, [it for it in asked.orders if isinstance(it, str)])
    ids = [*(it for it in asked.orders if isinstance(it, int)), *(it for _, it in called)]
    found = _trades(connection, queries.by_order, asked, ids=ids)
    found = [it for it in found if getattr(it, order_id) in ids]
    filled = {getattr(it, order_id) for it in found}
    filled |= {clordid for clordid, each in called if each in filled}
    for order in (it for it in asked.orders if it not in filled):
        text = f"order {readable(str(order))} has no {_described(asked)} that stands"
        raise Mismatch("fills", text)
    return found


def _check_fills(
    asked: Instruction, named: list[tuple[NamedFill, int | None]], found: Sequence[Trade]
) -> None:
    sizes = {it.trade_id: it.quantity for it in found}
    for fill, trade_id in named:
        name = fill.exec_id or fill.trade_id
        if trade_id not in sizes:
            raise Mismatch("fills", f"fill {name} is no {_described(asked)} that stands")
        if fill.quantity not in (None, sizes[trade_id]):
            text = f"fill {name} is for {sizes[trade_id]:,}, and must be allocated whole"
            raise Mismatch("quantity", text)


def _histories(
    connection: Connection, asked: Instruction, found: Collection[Trade]
) -> dict[int, _History]:
    histories = {it.trade_id: _History(stored_booking(it, asked.side), None) for it in found}
    if not any(it.version for it in found):
        return histories
    for it in _read(connection, _QUERIES[asked.side].versions, asked, ids=list(histories)):
        if it.is_allocated:
            histories[it.trade_id] = histories[it.trade_id]._replace(alloc_id=it.alloc_id)
        else:
            histories[it.trade_id] = _History(stored_booking(it, asked.side), None)
    return histories


def _free(
    asked: Instruction, named: Sequence[Trade], histories: dict[int, _History]
) -> list[Trade]:
    """Those of the fills that it may take, once they are known to be what it says."""
    held = {it.trade_id: histories[it.trade_id].alloc_id for it in named}
    taken = {trade_id: it for trade_id, it in held.items() if it and it != asked.ref_id}
    free = [it for it in named if it.trade_id not in taken]
    if taken and (asked.fills or not free):
        trade_id, alloc_id = next(iter(taken.items()))
        text = f"trade {trade_id} is in allocation {readable(alloc_id)}; replace or cancel that"
        raise VenueError(text)
    total = sum(it.quantity for it in free)
    if total != asked.quantity:
        advice = "" if asked.fills else "; to allocate only some, name them in NoExecs (124)"
        raise Mismatch("quantity", f"the fills come to {total:,}, not {asked.quantity:,}{advice}")
    average = sum((it.quantity * it.price for it in free), Decimal()) / total
    if said := asked.average_price:
        last_place = min(_CENT, Decimal(1).scaleb(int(said.as_tuple().exponent)))
        if abs(average - said) >= max(last_place, Decimal("0.000001")):
            raise Mismatch("price", f"the fills' average price is {average:.6f}, not {said}")
    return free


def _divided(
    asked: Instruction, chosen: Sequence[Trade], histories: dict[int, _History]
) -> Iterator[tuple[int, Booking]]:
    left = {it.trade_id: it.quantity for it in chosen}
    queues: dict[int | None, deque[int]] = defaultdict(deque, {None: deque(left)})
    for trade in chosen:
        queues[int(trade.price * 10_000)].append(trade.trade_id)
    shares: dict[int, list[Share]] = defaultdict(list)
    # Those that name a price choose first.
    for portion in sorted(asked.portions if chosen else (), key=lambda it: it.price_e4 is None):
        queue, wanted = queues[portion.price_e4], portion.share.quantity
        while wanted:
            if not queue:
                raise Mismatch("price", _too_few(portion))
            trade_id = queue[0]
            if taken := min(wanted, left[trade_id]):
                shares[trade_id].append(_share(portion.share, taken, histories[trade_id].own))
                wanted, left[trade_id] = wanted - taken, left[trade_id] - taken
            if not left[trade_id]:
                queue.popleft()
    return ((trade_id, Booking.of(each)) for trade_id, each in shares.items())


def _share(asked: Share, quantity: int, own: Booking) -> Share:
    open_close, firm = asked.open_close or own.open_close, asked.clearing_firm or own.clearing_firm
    return Share(quantity, asked.account, open_close, firm)


def _too_few(portion: Portion) -> str:
    account, price = readable(portion.share.account or ""), format_e4(portion.price_e4 or 0)
    return f"too few are left at {price} for account {account}; each fill keeps its own price"
