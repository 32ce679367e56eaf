"""What a script does through the database: checks on stored trades, and an operator's actions."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sqlalchemy import Engine, func, select

from venue.cert.message import printable
from venue.cert.names import Names
from venue.cert.results import Failure, Row
from venue.cert.script import CheckTrade, Operate
from venue.cert.words import Mistake, Words, decimal_of, unknown
from venue.errors import VenueError
from venue.store.requests import Action, submit
from venue.store.tables import trades

_OPERATOR = "certify"
_COLUMNS = {"buyer": "buy_member", "seller": "sell_member"} | {c.name: c.name for c in trades.c}
_OPERATIONS = {
    "cancel": Action.CANCEL_MEMBER,
    "bust": Action.BUST,
    "refuse": Action.NOS_REFUSE,
    "accept": Action.NOS_ACCEPT,
}


def read_trade(words: Words, names: Names) -> CheckTrade:
    quantity = words.count("a quantity, as in: trade 10 A @ 1.05,")
    name = words.plain("a series or a stock")
    symbol = name.upper() if name.upper() in names.setup.classes else names.series(name).symbol
    words.at()
    columns = {"quantity": str(quantity), "symbol": symbol, "price": words.number("a price")}
    while words:
        word = words.take("a column")
        if word.text.lower() not in _COLUMNS:
            raise unknown("a column of a trade", word.text, _COLUMNS)
        if word.operator != "=":
            raise Mistake(f"write {word.text}=value")
        columns[_COLUMNS[word.text.lower()]] = names.resolve(word.value)
    return CheckTrade(columns)


def read_operation(words: Words, names: Names) -> Operate:
    action = _OPERATIONS[words.choice("something an operator does", _OPERATIONS)]
    target = names.resolve(words.plain("a member, a trade's ID or a stock"))
    if action in (Action.NOS_REFUSE, Action.NOS_ACCEPT):
        target = names.setup.underlying(target)
    elif action is Action.CANCEL_MEMBER:
        target = names.member(target)
    return Operate(action, target)


def operate(database: Engine, action: Action, target: str) -> None:
    try:
        outcomes = submit(database, _OPERATOR, action, target, "certification")
    except VenueError as error:
        raise Failure(str(error)) from None
    for outcome, detail in outcomes:
        if outcome != "done":
            raise Failure(f"the operator's request was {outcome}: {detail}")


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
