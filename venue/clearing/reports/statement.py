"""One member's day: opening positions, trades, changes, fees, expiries and closing positions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any

from sqlalchemy import BigInteger, Connection, Row, cast, func, select

from venue.clearing.reports.invoice import fee_lines, fee_table, total_of
from venue.documents.model import Document, Table, Value, written
from venue.model.clearing import ACCOUNT_TYPES, split_in_words
from venue.model.dates import NEW_YORK
from venue.model.instruments import is_stock, parse_osi
from venue.store.reading.trades import ENTRIES, Entry, entries, moves, stored_split
from venue.store.tables import expiries

#: By account, type of account and symbol.
Positions = Counter[tuple[str | None, str, str]]

_FLAGS = {"O": "open", "C": "close"}
_ZERO = Decimal()


def statement(connection: Connection, day: date, member: str) -> Document:
    """For the parts to agree while the venue trades, the connection must be REPEATABLE READ."""
    opening = _opening(connection, day, member)
    booked = list(entries(connection, day, member))
    fees = fee_lines(connection, day, day, member)
    expired = connection.execute(
        select(expiries).filter_by(trade_date=day, member=member).order_by(expiries.c.expiry_id)
    ).all()
    tables = (
        _cash(booked, expired, total_of(fees)),
        _positions("Opening positions", opening),
        _trades([entry for entry in booked if entry.action == "trade"]),
        _changes([entry for entry in booked if entry.action != "trade"]),
        fee_table("Fees", fees),
        _expiries(expired),
        _positions("Closing positions", _after(opening, booked, expired)),
    )
    note = "Cash is in dollars, and above zero when received. Times are New York's."
    return Document(f"Statement for {member}, {day:%A} {day}", note, tables)


def _opening(connection: Connection, day: date, member: str) -> Positions:
    """As they were known that morning: a later bust or change of account does not reach back."""
    e, x = ENTRIES.c, expiries.c
    alike = e[
        "action", "side", "account", "split", "old_account", "old_split", "capacity", "symbol"
    ]
    sums = cast(func.sum(e.quantity), BigInteger).label("quantity"), func.count().label("times")
    earlier = select(*alike, *sums).group_by(*alike)
    settled = select(*x["account", "account_type", "symbol", "quantity"])
    return _after(
        Positions(),
        connection.execute(earlier.where(e.member == member, e.booked_on < day)),
        connection.execute(settled.where(x.member == member, x.trade_date < day)),
    )


def _after(
    before: Positions, booked: Iterable[Entry | Row[Any]], expired: Iterable[Row[Any]]
) -> Positions:
    held = before.copy()
    for entry in booked:
        for account, bought in moves(entry, getattr(entry, "times", 1)):
            held[account, ACCOUNT_TYPES[entry.capacity], entry.symbol] += bought
    for change in expired:
        held[change.account, change.account_type, change.symbol] += change.quantity
    return held


def _cash(booked: Sequence[Entry], expired: Sequence[Row[Any]], fees: Decimal) -> Table:
    amounts = {
        "Option premium": sum((it.cash for it in booked if not is_stock(it.symbol)), _ZERO),
        "Stock legs": sum((it.cash for it in booked if is_stock(it.symbol)), _ZERO),
        "Exercise and assignment": sum((it.cash for it in expired), _ZERO),
        "Fees": -fees,
    }
    return Table.of("Cash", ("For", "Amount"), [*amounts.items()], ("Net", sum(amounts.values())))


def _positions(title: str, held: Positions) -> Table:
    in_order = sorted(held.items(), key=lambda each: (each[0][0] or "", *each[0][1:]))
    rows = [
        (account, _typed(kind), _named(symbol), net)
        for (account, kind, symbol), net in in_order
        if net
    ]
    return Table.of(title, ("Account", "Type", "Symbol", "Position"), rows)


def _trades(made: Sequence[Entry]) -> Table:
    columns = (
        *("Time", "Trade", "Side", "Quantity", "Symbol", "Price", "Cash", "Fee"),
        *("Account", "Effect", "Clearing firm", "Market", "ClOrdID"),
    )
    rows = [
        (*_head(it), it.account, _flag(it.open_close), it.clearing_firm, it.market, it.clordid)
        for it in made
    ]
    return Table.of("Trades", columns, rows, _total(made, columns))


def _changes(changes: Sequence[Entry]) -> Table:
    columns = (
        *("Time", "Trade", "Side", "Quantity", "Symbol", "Price", "Cash", "Fee"),
        *("Account", "Traded on", "Change"),
    )
    rows = [
        (
            *_head(it),
            it.account,
            str(it.trade_date),
            f"{', '.join(_what(it)) or 'none'}: {it.reason}",
        )
        for it in changes
    ]
    return Table.of("Corrections and busts", columns, rows, _total(changes, columns))


def _head(entry: Entry) -> tuple[Value, ...]:
    clock = entry.time.astimezone(NEW_YORK).time().isoformat("seconds")
    fee = None if entry.fee is None else entry.fee_charged
    terms = entry.side, entry.quantity, _named(entry.symbol), entry.price
    return clock, str(entry.trade_id), *terms, entry.cash, fee


def _total(booked: Sequence[Entry], columns: Sequence[str]) -> list[Value]:
    totals: dict[str, Value] = {
        "Time": "Total",
        "Cash": sum((entry.cash for entry in booked), _ZERO),
        "Fee": sum((entry.fee_charged for entry in booked), _ZERO),
    }
    return [totals.get(name) for name in columns]


def _what(entry: Entry) -> Iterator[str]:
    if entry.old_price is None:
        yield "busted"
        return
    for name, old, new in (
        ("price", written(entry.old_price), written(entry.price)),
        ("account", entry.old_account, entry.account),
        ("effect", _flag(entry.old_open_close), _flag(entry.open_close)),
        ("clearing firm", entry.old_clearing_firm, entry.clearing_firm),
        ("split", *(split_in_words(stored_split(it)) for it in (entry.old_split, entry.split))),
    ):
        if old != new:
            yield f"{name} from {old or 'none'} to {new or 'none'}"


def _expiries(expired: Sequence[Row[Any]]) -> Table:
    columns = ("Account", "Type", "Series", "Stock's close", "Outcome", "Contracts")
    position = attrgetter("time", "account", "account_type", "series")
    deliveries = {position(it): it for it in expired if it.kind == "delivered"}
    rows: list[Sequence[Value]] = []
    for it in expired:
        if it.kind != "delivered":
            delivery = deliveries.get(position(it))
            stock = (delivery.quantity, delivery.cash) if delivery else (None, None)
            held = it.account, _typed(it.account_type), _named(it.series)
            rows.append((*held, it.closing_price, it.kind, abs(it.quantity), *stock))
    return Table.of("Expiries", (*columns, "Shares", "Cash"), rows)


def _typed(account_type: str) -> str:
    return account_type.replace("_", " ")


def _flag(open_close: str | None) -> str | None:
    return open_close and _FLAGS.get(open_close, open_close)


@lru_cache(maxsize=65_536)
def _named(symbol: str) -> str:
    series = parse_osi(symbol)
    if series is None:
        return symbol
    strike = Decimal(series.strike_e3) / 1000
    return f"{series.underlying} {series.expiry} {strike} {'call' if series.is_call else 'put'}"
