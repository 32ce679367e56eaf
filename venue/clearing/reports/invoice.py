"""Members' fees, added up from those fixed on each trade. A bust gives them back on its own day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import Connection, text

from venue.clearing.reports.document import Document, Table

_LINES = text("""
    SELECT member, item, capacity, fee_kind, fee / quantity AS rate, count(*),
        sum(sign * quantity)::bigint, sum(sign * fee)
    FROM (
        SELECT 'trades' AS item, 1 AS sign, t.* FROM trades t
        WHERE trade_date BETWEEN :first AND :last
        UNION ALL
        SELECT 'busts', -1, t.* FROM busts JOIN trades t USING (trade_id)
        WHERE busted_on BETWEEN :first AND :last
    ) charges, LATERAL (
        VALUES (buy_member, buy_capacity, buy_fee_kind, buy_fee),
            (sell_member, sell_capacity, sell_fee_kind, sell_fee)
    ) side (member, capacity, fee_kind, fee)
    WHERE fee IS NOT NULL AND member = coalesce(:member, member)
    GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2 DESC, 3, 4, 5
""")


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
    found = connection.execute(_LINES, {"first": first, "last": last, "member": member})
    return list(map(Line._make, found))


def total_of(lines: Sequence[Line]) -> Decimal:
    return sum((line.amount for line in lines), Decimal())


def fee_table(title: str, lines: Sequence[Line]) -> Table:
    return Table(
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
            Table("All members", ("Member", "Amount"), totals, ("Total", total_of(lines)))
        )
    return Document(
        f"Invoice for {month:%B %Y}",
        "In dollars, exactly. An amount below zero is owed to the member.",
        tables or [fee_table(member or "", [])],
    )
