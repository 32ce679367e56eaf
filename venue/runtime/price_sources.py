"""Who gave each away market and each stock's NBBO, so that a price can go when its source does.

The simulator ends with the process. A feed that a crash cut off has not gone, and is waited for.
"""

from collections.abc import Iterable, Mapping, Sequence

from sqlalchemy import Connection, select

from venue.model.commands import AwayMarket, MarketQuote, StockUpdate, WithdrawPrices
from venue.model.events import Event, Refused
from venue.model.state import EngineState
from venue.store.tables import price_sources
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

#: Longer than the 30 seconds after which a FIX engine usually connects again.
FEED_WAIT_S = 45.0
#: How an operator's commands are journalled, before the operator's name.
_OPERATOR = "operator "


def load_sources(connection: Connection) -> dict[str, str]:
    return dict(connection.execute(select(price_sources)).all())


class PriceSources:
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._source_of: dict[str, str] = {}

    def resume(
        self, state: EngineState, stored: Mapping[str, str], cut_off: Sequence[str]
    ) -> WithdrawPrices | None:
        """Gives the withdrawal of all but the prices of operators, and of the feeds `cut_off`."""
        priced = [symbol for symbol, market in state.away_cents.items() if any(market)]
        priced += (stock.symbol for stock in state.stocks if any(stock.nbbo_e4))
        # Before 0.2.0 no source was stored.
        presumed = next(iter(cut_off), "")
        sources = ((symbol, stored.get(symbol, presumed)) for symbol in priced)
        self._source_of = {
            symbol: source
            for symbol, source in sources
            if source in cut_off or source.startswith(_OPERATOR)
        }
        return _withdrawal(symbol for symbol in priced if symbol not in self._source_of)

    def note(
        self, command: AwayMarket | MarketQuote | StockUpdate, events: Sequence[Event], source: str
    ) -> None:
        if self._source_of.get(command.symbol) == source:
            return
        is_price = not isinstance(command, StockUpdate) or command.nbbo_e4 is not None
        if is_price and not any(isinstance(event, Refused) for event in events):
            self._source_of[command.symbol] = source
            self._recorder.write(batch.PRICE_SOURCE, symbol=command.symbol, source=source)

    def leave(self, source: str) -> WithdrawPrices | None:
        """Forgets a source, and gives the withdrawal of the prices that it was the last to give."""
        symbols = [symbol for symbol, giver in self._source_of.items() if giver == source]
        for symbol in symbols:
            del self._source_of[symbol]
        return _withdrawal(symbols)


def _withdrawal(symbols: Iterable[str]) -> WithdrawPrices | None:
    gone = tuple(sorted(symbols))
    return WithdrawPrices(gone) if gone else None
