"""Members' fees, added up from those fixed on each trade. A bust gives them back on its own day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import BigInteger, Connection, Numeric, case, cast, func, select

from venue.documents.model import Document, Table
from venue.store.reading.trades import ENTRIES, booked


class Line(NamedTuple):
    member: str
    #: trades, or busts.
    item: str
    capacity: str
    fee_kind: str
    rate: Decimal
    fills: int
    contracts: int
    amount: Decimal


def fee_lines(connection: Connection, first: date, last: date, member: str | None) -> list[Line]:
    e = ENTRIES.c
    sign, item = case((e.action == "bust", -1), else_=1), e.action.concat("s").label("item")
    rate = e.fee.op("/", return_type=Numeric)(e.quantity).label("rate")
    line = e.member, item, e.capacity, e.fee_kind, rate
    contracts = cast(func.sum(sign * e.quantity), BigInteger)
    found = connection.execute(
        select(*line, func.count(), contracts, func.sum(sign * e.fee))
        .where(booked(first, last, member), e.action != "correction", e.fee.is_not(None))
        .group_by(*line)
        .order_by(e.member, item.desc(), *line[2:])
    )
    return list(map(Line._make, found))


def total_of(lines: Sequence[Line]) -> Decimal:
    return sum((line.amount for line in lines), Decimal())


def fee_table(title: str, lines: Sequence[Line]) -> Table:
    return Table.of(
        title,
        ("Item", "Capacity", "Fee", "Rate", "Fills", "Contracts", "Amount"),
        [line[1:] for line in lines],
        ("Total", *(None,) * 4, sum(line.contracts for line in lines), total_of(lines)),
    )


def invoice(month: date, lines: Sequence[Line], member: str | None) -> Document:
    by_member = {name: list(own) for name, own in groupby(lines, attrgetter("member"))}
    tables = [fee_table(name, own) for name, own in by_member.items()]
    if member is None:
        totals = [(name, total_of(own)) for name, own in by_member.items()]
        tables.append(
            Table.of("All members", ("Member", "Amount"), totals, ("Total", total_of(lines)))
        )
    return Document(
        f"Invoice for {month:%B %Y}",
        "In dollars, exactly. An amount below zero is owed to the member.",
        tables or [fee_table(member or "", [])],
    )
