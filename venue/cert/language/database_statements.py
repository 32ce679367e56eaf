"""Reads the statements that go through the database and not over FIX, such as `operator`."""

from venue.cert.language.names import Names
from venue.cert.language.script import BROKER, CheckPosition, CheckTrade, Operate
from venue.fix.notation.words import Mistake, Words, decimal_of, unknown
from venue.operations.arguments import MEMBER, SESSION, STOCK, SYMBOL, Argument, BadArgument
from venue.operations.catalog import operations
from venue.store.tables import trades

_COLUMNS = {"buyer": "buy_member", "seller": "sell_member"} | {c.name: c.name for c in trades.c}
_FIGURES = (
    *("net", "bought", "sold", "routed", "net_cash", "fees"),
    *("exercised", "assigned", "lapsed", "delivered", "unsettled"),
)
_SHORT_NAMES = {"cancel": "cancel_member", "refuse": "nos_refuse", "accept": "nos_accept"}


def read_trade(words: Words, names: Names) -> CheckTrade:
    quantity = words.count("a quantity, as in: trade 10 A @ 1.05,")
    symbol = _symbol(words, names)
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


def read_position(words: Words, names: Names) -> CheckPosition:
    member, symbol = names.member(words.plain("a member")), _symbol(words, names)
    figures: dict[str, str] = {}
    while words or not figures:
        word = words.take("a figure, such as net=10,")
        if word.text.lower() not in _FIGURES:
            raise unknown("a figure of a position", word.text, _FIGURES)
        if word.operator == "=" and word.value[:1] == "?" and word.value[1:].isidentifier():
            names.captured.add(word.value[1:].lower())
        elif word.operator != "=" or decimal_of(word.value) is None:
            raise Mistake(f"write {word.text}= and a number")
        figures[word.text.lower()] = word.value
    return CheckPosition(member, symbol, figures)


def _symbol(words: Words, names: Names) -> str:
    name = words.plain("a series or a stock")
    return name.upper() if name.upper() in names.setup.classes else names.series(name).symbol


def read_operation(words: Words, names: Names) -> Operate:
    name = words.choice("something an operator does", [*_SHORT_NAMES, *operations()])
    operation = operations()[_SHORT_NAMES.get(name, name)]
    in_order, by_name = [], {}
    while words:
        word = words.take("an argument")
        if not word.operator:
            in_order.append(word.text)
        elif word.operator != "=" or word.text.lower() in by_name:
            raise Mistake(f"write {word.text}=value, once")
        else:
            by_name[word.text.lower()] = word.value
    try:
        texts = operation.named(in_order, by_name)
        operation.require(texts)
        texts = {key: _value(operation.argument(key), text, names) for key, text in texts.items()}
    except BadArgument as error:
        raise Mistake(str(error)) from None
    return Operate(operation.name, texts.pop("target", ""), texts)


def _value(argument: Argument, written: str, names: Names) -> str:
    """Spells out the script's own names, and checks whatever is known before it runs."""
    text = names.resolve(written)
    if "$" in text:
        return text
    if argument.is_written_in(STOCK):
        text = names.setup.underlying(text)
    elif argument.is_written_in(MEMBER):
        text = names.member(text)
    elif argument.is_written_in(SYMBOL) and text.lower() in names.instruments:
        text = names.series(text).symbol
    elif argument.is_written_in(SESSION):
        sessions = {each.upper(): each for each in names.setup.sessions}
        sessions |= {BROKER: names.broker} if names.broker else {}
        if text.upper() not in sessions:
            raise unknown("a session", text, sessions.values())
        text = sessions[text.upper()]
    argument.parse(text)
    return text
