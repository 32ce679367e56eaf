"""What is listed: x is answered by y, and c by d."""

from collections.abc import Container, Iterable, Iterator

from venue.engine import Engine
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument
from venue.fix.faults import Fault
from venue.fix.services.requests import SecurityDefinition, SecurityList
from venue.model.codes import Code
from venue.model.instruments import is_stock, underlying_of
from venue.store.reading.trades import SHARES_PER_CONTRACT

#: Keeps a message to about 8 KiB.
SERIES_PER_MESSAGE = 100

#: On FIX 4.2, a SecurityDefinition lists its series under the tags for underlyings.
_AS_UNDERLYING = {55: 311, 48: 309, 167: 310, 200: 313, 205: 314, 201: 315, 202: 316}


def security_list(
    dialect: Dialect, request: SecurityList, symbols: list[str], now_ns: int, why: Fault | None
) -> Iterator[tuple[str, str]]:
    """`why` is the reason that the class cannot be asked about here, if there is one."""
    msg_type = "y" if request.msg_type == "x" else "d"
    if msg_type == "d" and dialect.has("y"):
        yield from (("d", it) for it in _one_by_one(dialect, request, symbols, now_ns, why))
        return
    for start in range(0, len(symbols) or 1, SERIES_PER_MESSAGE):
        end = start + SERIES_PER_MESSAGE
        values = {
            320: request.request_id,
            322: f"{now_ns}-{start // SERIES_PER_MESSAGE + 1}",
            323: "4" if symbols else "6",
            560: "0" if symbols else "2",
            393: len(symbols),
            58: why and reason_text(why.code, why.text),
            893: "Y" if end >= len(symbols) else "N",
            146: [_entry(symbol) for symbol in symbols[start:end]] or None,
        }
        yield msg_type, compose(dialect, msg_type, values)


def definition(dialect: Dialect, request: SecurityDefinition, now_ns: int, engine: Engine) -> str:
    values = {320: request.request_id, 322: f"{now_ns}-1"}
    if fault := first_unlisted([request.symbol], engine):
        return compose(dialect, "d", values | instrument(request.symbol) | _no_match(fault))
    return compose(dialect, "d", values | _defined(request.symbol))


def series_of(tickers: Container[str] | None, engine: Engine) -> list[str]:
    """Those that are listed in these classes, or in any, in order."""
    listed = engine.listed().items()
    return sorted(name for name, it in listed if tickers is None or it.underlying in tickers)


def first_unlisted(symbols: Iterable[str], engine: Engine) -> Fault | None:
    """Why one of these series or stocks cannot be asked about here."""
    for symbol in symbols:
        if where := engine.market.elsewhere.get(underlying_of(symbol)):
            return Fault(Code.WRONG_PARTITION, f"{symbol} trades on {where}; ask there")
        if symbol not in engine.listed() and symbol not in engine.market.classes:
            return Fault(Code.UNKNOWN_SYMBOL, engine.why_unlisted(symbol))
    return None


def _entry(symbol: str) -> Values:
    fields = instrument(symbol)
    return fields | {other: fields[tag] for tag, other in _AS_UNDERLYING.items()}


def _one_by_one(
    dialect: Dialect, request: SecurityList, symbols: list[str], now_ns: int, why: Fault | None
) -> Iterator[str]:
    """From FIX 4.4 on, a SecurityDefinition holds one instrument."""
    answers = map(_defined, symbols)
    nothing = _no_match(why or Fault(Code.UNKNOWN_SYMBOL, "no series of that class is listed here"))
    for number, values in enumerate(answers if symbols else [nothing], 1):
        yield compose(dialect, "d", {320: request.request_id, 322: f"{now_ns}-{number}"} | values)


def _defined(symbol: str) -> Values:
    multiplier = None if is_stock(symbol) else SHARES_PER_CONTRACT
    return instrument(symbol) | {323: "1", 393: 1, 231: multiplier, 15: "USD"}


def _no_match(fault: Fault) -> Values:
    return {323: "6", 393: 0, 58: reason_text(fault.code, fault.text)}
