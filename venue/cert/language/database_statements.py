"""Reads the statements that go through the database and not over FIX: `trade` and `operator`."""

from venue.cert.language.names import Names
from venue.cert.language.script import CheckTrade, Operate
from venue.cert.language.words import Mistake, Words, unknown
from venue.store.requests import Action
from venue.store.tables import trades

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
