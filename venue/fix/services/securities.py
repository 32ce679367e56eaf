"""The list of series: x is answered by y, and on FIX 4.2, c by d."""

from collections.abc import Iterable, Iterator

from venue.engine import Engine
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose
from venue.fix.encode.instruments import instrument
from venue.fix.faults import Fault
from venue.fix.services.requests import SecurityList
from venue.model.codes import Code
from venue.model.instruments import underlying_of

#: Keeps a message to about 8 KiB.
SERIES_PER_MESSAGE = 100

#: A SecurityDefinition lists its series under the tags for underlyings.
_AS_UNDERLYING = {55: 311, 48: 309, 167: 310, 200: 313, 205: 314, 201: 315, 202: 316}


def security_list(
    dialect: Dialect, request: SecurityList, symbols: list[str], now_ns: int
) -> Iterator[tuple[str, str]]:
    msg_type = "y" if dialect.has("y") else "d"
    for start in range(0, len(symbols) or 1, SERIES_PER_MESSAGE):
        end = start + SERIES_PER_MESSAGE
        values = {
            320: request.request_id,
            322: f"{now_ns}-{start // SERIES_PER_MESSAGE + 1}",
            323: "4" if symbols else "6",
            560: "0" if symbols else "2",
            393: len(symbols),
            893: "Y" if end >= len(symbols) else "N",
            146: [_entry(symbol) for symbol in symbols[start:end]] or None,
        }
        yield msg_type, compose(dialect, msg_type, values)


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
