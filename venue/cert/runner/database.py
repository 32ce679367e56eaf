"""What a script does through the database: checks on stored trades, and an operator's actions."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sqlalchemy import Engine, Select, column, func, select, table

from venue.cert.runner.results import Failure
from venue.errors import VenueError
from venue.fix.notation.matching import Row
from venue.fix.notation.words import decimal_of
from venue.model.text import printable
from venue.operations.answer import Unchanged
from venue.operations.asking import insist
from venue.store.tables import trades

_OPERATOR = "certify"


def operate(
    database: Engine, action: str, target: str, arguments: Mapping[str, str] | None = None
) -> None:
    given = {"target": target, "reason": "certification", **(arguments or {})}
    try:
        insist(database, _OPERATOR, action, given)
    except Unchanged:
        pass  # A script sets its scene, whatever an earlier one has left.
    except VenueError as error:
        raise Failure(str(error)) from None


def check_position(
    database: Engine, member: str, symbol: str, wanted: Mapping[str, str]
) -> dict[str, str]:
    """Gives what it captured."""
    query: Select[*tuple[Any, ...]] = (
        select(*(func.coalesce(func.sum(column(name)), 0) for name in wanted))
        .select_from(table("positions"))
        .where(column("member") == member, column("symbol") == symbol)
    )
    with database.connect() as connection:
        held = connection.execute(query).one()
    rows = [
        Row(name, expected, str(value), expected[0] == "?" or decimal_of(expected) == value)
        for (name, expected), value in zip(wanted.items(), held, strict=True)
    ]
    if wrong := [f"{r.name} is {r.received}, not {r.expected}" for r in rows if not r.agrees]:
        raise Failure(f"in {member}'s position, {'; '.join(wrong)}", rows)
    return {row.expected[1:].lower(): row.received for row in rows if row.expected[0] == "?"}


class StoredTrades:
    """The trades made from now on. Each can satisfy one check."""

    def __init__(self, database: Engine, suffix: str) -> None:
        self._database, self._suffix = database, suffix
        self._checked: set[int] = set()
        with database.connect() as connection:
            self._since = connection.scalar(select(func.max(trades.c.time)))

    def check(self, wanted: Mapping[str, str]) -> None:
        left = [row for row in self._read() if row["trade_id"] not in self._checked]
        if not left:
            rows = [Row(name, value, "", None) for name, value in wanted.items()]
            raise Failure("no trade is stored that is not already accounted for", rows)
        compared = [(self._compare(wanted, row), row["trade_id"]) for row in left]
        rows, trade_id = max(compared, key=lambda pair: sum(bool(row.agrees) for row in pair[0]))
        if wrong := [f"{r.name} is {r.received}, not {r.expected}" for r in rows if not r.agrees]:
            raise Failure(f"no such trade is stored; in the nearest, {'; '.join(wrong)}", rows)
        self._checked.add(trade_id)

    def count(self, expected: int) -> None:
        stored = self._read()
        if len(stored) != expected:
            rows = [
                Row(row["symbol"], "", f"{row['quantity']} @ {row['price']}", None)
                for row in stored
            ]
            raise Failure(f"the number of stored trades is {len(stored)}, not {expected}", rows)

    def _read(self) -> list[dict[str, Any]]:
        query = select(trades).order_by(trades.c.trade_id)
        if self._since is not None:
            query = query.where(trades.c.time > self._since)
        with self._database.connect() as connection:
            return [dict(row) for row in connection.execute(query).mappings()]

    def _compare(self, wanted: Mapping[str, str], stored: Mapping[str, Any]) -> list[Row]:
        rows = []
        for name, expected in wanted.items():
            value = stored[name]
            text = "none" if value is None else str(value).removesuffix(self._suffix)
            agrees = (
                decimal_of(expected) == value if isinstance(value, Decimal) else expected == text
            )
            rows.append(Row(name, printable(expected), printable(text), agrees))
        return rows
