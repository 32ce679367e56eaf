"""Which of each stock's last trade, previous close and Rule 201 flag the simulator made up.

They stand while the venue simulates, across restarts too. A start without it goes without them.
A halt that it made up ends at any start, since a new simulator knows nothing of it.
"""

from collections.abc import Iterator, Mapping, Sequence

from venue.model.commands import Command, SetHalt, StockUpdate
from venue.model.events import Event, HaltChanged, Refused, StockChanged
from venue.model.market import Market
from venue.model.state import EngineState, StockState
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder

SIMULATOR = "simulator"
#: Each is stored in `price_sources` as the stock's symbol and this, with a space between.
_LAST, _CLOSE, _RULE_201, _HALT = "last", "close", "201", "halt"


def forget_invented(
    state: EngineState, sources: Mapping[str, str], market: Market
) -> list[StockState]:
    """Takes them out of `state`, and gives the stocks that had any."""
    changed = []
    for index, stock in enumerate(state.stocks):
        invented = _invented(stock.symbol, sources)
        if _LAST in invented:
            stock = stock._replace(last_e4=None, low_e4=None)
        if _CLOSE in invented:
            stock = stock._replace(previous_close_e4=market.classes[stock.symbol].previous_close_e4)
        if _RULE_201 in invented:
            stock = stock._replace(restricted=False, triggered_on=None, low_e4=None)
        if invented:
            state.stocks[index] = stock
            changed.append(stock)
    return changed


def store_forgotten(recorder: Recorder, stocks: Sequence[StockState]) -> None:
    for stock in stocks:
        recorder.stock_changed(StockChanged(stock))
        for fact in (_LAST, _CLOSE, _RULE_201):
            recorder.write(batch.PRICE_SOURCE, symbol=f"{stock.symbol} {fact}", source="")


def _invented(symbol: str, sources: Mapping[str, str]) -> set[str]:
    return {it for it in (_LAST, _CLOSE, _RULE_201) if sources.get(f"{symbol} {it}") == SIMULATOR}


class InventedPrices:
    """Keeps the record while the simulator runs."""

    def __init__(self, recorder: Recorder, state: EngineState, sources: Mapping[str, str]) -> None:
        self._recorder = recorder
        self._sources = dict(sources)
        self._triggers = {stock.symbol: stock.triggered_on for stock in state.stocks}

    def end_halts(self, halted: set[str]) -> Iterator[SetHalt]:
        for key, source in list(self._sources.items()):
            symbol, _, fact = key.rpartition(" ")
            if fact == _HALT and source == SIMULATOR:
                self._note(symbol, _HALT, "")
                if symbol in halted:
                    yield SetHalt(symbol, False)

    def observe(self, command: Command, events: Sequence[Event], is_simulated: bool) -> None:
        source = SIMULATOR if is_simulated else ""
        if isinstance(command, StockUpdate) and not any(isinstance(it, Refused) for it in events):
            if command.trades_e4:
                self._note(command.symbol, _LAST, source)
            if command.previous_close_e4:
                self._note(command.symbol, _CLOSE, source)
            if command.restricted:
                self._note(command.symbol, _RULE_201, source)
        elif isinstance(command, SetHalt):
            self._note(command.symbol, _HALT, source if command.halted else "")
        for event in events:
            if type(event) is HaltChanged and not event.halted:
                self._note(event.symbol, _HALT, "")
            elif type(event) is StockChanged:
                symbol, triggered_on = event.stock.symbol, event.stock.triggered_on
                if event.closing_print_e4:
                    self._note(symbol, _CLOSE, self._sources.get(f"{symbol} {_LAST}", ""))
                if triggered_on != self._triggers.get(symbol):
                    self._triggers[symbol] = triggered_on
                    self._note(symbol, _RULE_201, source)

    def _note(self, symbol: str, fact: str, source: str) -> None:
        key = f"{symbol} {fact}"
        if self._sources.get(key, "") != source:
            self._sources[key] = source
            self._recorder.write(batch.PRICE_SOURCE, symbol=key, source=source)
