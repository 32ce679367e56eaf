"""The engine's one door, and its windows."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import islice
from typing import Any

from venue.engine import bust, feeds, orders, pixl, quotes, recovery, trading_day
from venue.engine.floor import Floor
from venue.engine.reject import Reject
from venue.engine.settle import end_due_auctions, settle
from venue.model import commands
from venue.model.commands import Command
from venue.model.events import Event, Refused
from venue.model.instruments import Series
from venue.model.market import Market
from venue.model.orders import NewOrder, Order
from venue.model.prices import Bbo
from venue.model.state import Counters, EngineState, Finished, StockState, TradingDay
from venue.nos.port import BrokerDealer

Depth = list[tuple[int, int]]
_Handler = Callable[[Floor, Any], None]


def _mass_quote(floor: Floor, command: commands.MassQuote) -> None:
    for refusal in command.unreadable:
        _refuse(floor, refusal)
    for quote in command.quotes:
        quotes.enter_quote(floor, quote)
        settle(floor)


def _refuse(floor: Floor, refusal: commands.Refuse) -> None:
    floor.events.append(Refused(floor.next_exec_id(), refusal))


def _refusable(handler: _Handler) -> _Handler:
    """A feed's or an operator's command has no reject of its own."""

    def handle(floor: Floor, command: Any) -> None:
        try:
            handler(floor, command)
        except Reject as reject:
            session = getattr(command, "session", "")
            refusal = commands.Refuse(session, None, None, command.symbol, reject.code, reject.text)
            _refuse(floor, refusal)

    return handle


_HANDLERS: dict[type, _Handler] = {
    NewOrder: orders.enter_order,
    commands.NewPixl: pixl.enter_pixl,
    commands.Cancel: orders.change_order,
    commands.Replace: orders.change_order,
    commands.Quote: quotes.enter_quote,
    commands.MassQuote: _mass_quote,
    commands.CancelQuotes: quotes.cancel_quotes,
    commands.MassCancel: orders.mass_cancel,
    commands.Disconnect: orders.disconnect,
    commands.Refuse: _refuse,
    commands.AwayMarket: _refusable(feeds.set_away_market),
    commands.StockUpdate: _refusable(feeds.update_stock),
    commands.SetHalt: _refusable(feeds.set_halt),
    commands.SetNosRefusal: _refusable(feeds.set_nos_refusal),
    commands.OpenMarket: trading_day.open_market,
    commands.CloseMarket: lambda floor, _: trading_day.close_market(floor),
    commands.Bust: bust.bust,
    commands.Timer: lambda floor, _: end_due_auctions(floor),
    commands.Interrupt: lambda floor, _: recovery.interrupt(floor),
}


@cache
def _handler(kind: type) -> _Handler:
    """A command's subclass, which carries what its reply needs, is handled as that command."""
    return next(_HANDLERS[base] for base in kind.__mro__ if base in _HANDLERS)


class Engine:
    """The same commands at the same times always give the same events.

    A new engine is closed until `OpenMarket`. One made from a `state` that has auctions needs
    `Interrupt` before anything else.
    """

    def __init__(self, market: Market, nos: BrokerDealer, state: EngineState | None = None) -> None:
        state = state or EngineState()
        self.market = market
        self._floor = Floor(market, nos, state.counters)
        recovery.restore(self._floor, state)

    def apply(self, command: Command, now_ns: int) -> list[Event]:
        floor = self._floor
        floor.now_ns = now_ns
        floor.priority_before = floor.counters.priority
        events = floor.events = []
        kind: type = type(command)
        _handler(kind)(floor, command)
        settle(floor)
        return events

    @property
    def next_timer_ns(self) -> int | None:
        """When `Timer` is next due. It must be applied before any later command."""
        auction = self._floor.next_to_end()
        return None if auction is None else auction.ends_ns

    @property
    def counters(self) -> Counters:
        return self._floor.counters

    @property
    def day(self) -> TradingDay:
        return self._floor.day

    def state(self) -> EngineState:
        """A copy that later commands do not change."""
        return recovery.save(self._floor)

    def order(self, session: str, clordid: str) -> Order | Finished | None:
        return self._floor.find(session, clordid)

    def live_orders(self, member: str) -> Iterable[Order]:
        return self._floor.live_orders(member)

    def quoting_sessions(self) -> set[str]:
        return {order.terms.session for order in quotes.live_quotes(self._floor)}

    def listed(self) -> Mapping[str, Series]:
        return self._floor.listed

    def halted(self) -> set[str]:
        return set(self._floor.halted)

    def stock(self, symbol: str) -> StockState:
        return self._floor.stock(symbol)

    def nbbo(self, symbol: str) -> Bbo:
        return self._floor.series_market(symbol, national=True).bbo()

    def depth(self, name: str, levels: int) -> tuple[Depth, Depth]:
        """The displayed bids and offers of a series or strategy, as (price_cents, size)."""
        book = self._floor.books.get(name) or self._floor.cbooks.get(name)
        if book is None:
            return [], []
        bids = [(level.limit, level.size) for level in islice(book.bids.best_first(), levels)]
        offers = [(-level.limit, level.size) for level in islice(book.offers.best_first(), levels)]
        return bids, offers

    def take_changed(self) -> set[str]:
        """The series and strategies whose displayed book may have changed since the last call."""
        changed, self._floor.changed = self._floor.changed, set()
        return changed
