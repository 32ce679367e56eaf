"""The engine's one door, and its windows."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from venue.away import AwayExchange
from venue.engine.core.book import Book
from venue.engine.core.costs import Span, span_of
from venue.engine.core.display import best_shown, shown_levels
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.reject import Reject
from venue.engine.opening import price as opening_price
from venue.engine.orders import entry as order_entry
from venue.engine.orders import timers
from venue.engine.orders.settle import (
    elect_stops,
    let_held_orders_go_first,
    settle,
    settle_books,
    stand_still,
)
from venue.engine.pixl import entry as pixl_entry
from venue.engine.protections import member_limits, quote_risk
from venue.engine.simple_book import quotes
from venue.engine.stock_legs import news
from venue.engine.trading_day import bust, feeds, new_settings, open_close, recovery, stale_prices
from venue.model import commands
from venue.model.commands import Command
from venue.model.events import Event, OpeningPrice, Refused
from venue.model.instruments import Series, underlying_of
from venue.model.market import Market
from venue.model.orders import NewOrder, Order
from venue.model.prices import Bbo
from venue.model.state import Counters, EngineState, Finished, MemberState, StockState, TradingDay
from venue.nos.port import BrokerDealer

Depth = list[tuple[int, int]]
_Handler = Callable[[Exchange, Any], None]


def _mass_quote(exchange: Exchange, command: commands.MassQuote) -> None:
    for refusal in command.unreadable:
        _refuse(exchange, refusal)
    for quote in command.quotes:
        quotes.enter_quote(exchange, quote)


def _refuse(exchange: Exchange, refusal: commands.Refuse) -> None:
    exchange.events.append(Refused(exchange.next_exec_id(), refusal))


def _refusable(handler: _Handler) -> _Handler:
    """A feed's or an operator's command has no reject of its own."""

    def handle(exchange: Exchange, command: Any) -> None:
        try:
            handler(exchange, command)
        except Reject as reject:
            session = getattr(command, "session", "")
            symbol = getattr(command, "symbol", None)
            _refuse(
                exchange, commands.Refuse(session, None, None, symbol, reject.code, reject.text)
            )

    return handle


_HANDLERS: dict[type, _Handler] = {
    NewOrder: order_entry.enter_order,
    commands.NewPixl: pixl_entry.enter_pixl,
    commands.Cancel: order_entry.change_order,
    commands.Replace: order_entry.change_order,
    commands.Quote: quotes.enter_quote,
    commands.MassQuote: _mass_quote,
    commands.CancelQuotes: quotes.cancel_quotes,
    commands.MassCancel: order_entry.mass_cancel,
    commands.Disconnect: order_entry.disconnect,
    commands.Refuse: _refuse,
    commands.AwayMarket: _refusable(feeds.set_away_market),
    commands.StockUpdate: _refusable(news.update_stock),
    commands.WithdrawPrices: stale_prices.withdraw,
    commands.SetHalt: _refusable(feeds.set_halt),
    commands.SetNosRefusal: _refusable(news.set_nos_refusal),
    commands.OpenMarket: open_close.open_market,
    commands.PreOpen: _refusable(open_close.pre_open),
    commands.BlockMember: _refusable(order_entry.block_member),
    commands.SetAwayConditions: feeds.set_away_conditions,
    commands.Reconfigure: new_settings.reconfigure,
    commands.CloseMarket: lambda exchange, _: open_close.close_market(exchange),
    commands.Bust: bust.bust,
    commands.Correct: bust.correct,
    commands.Timer: lambda exchange, _: timers.run(exchange),
    commands.Interrupt: lambda exchange, _: recovery.interrupt(exchange),
}


#: What the venue runs as it stops and starts. None of it shows that a market is back.
_NO_SIGN_OF_LIFE = (
    commands.Disconnect,
    commands.MassCancel,
    commands.Cancel,
    commands.CancelQuotes,
    commands.Refuse,
    commands.Correct,
    commands.Timer,
    commands.OpenMarket,
    commands.PreOpen,
    commands.CloseMarket,
    commands.BlockMember,
    commands.SetAwayConditions,
    commands.WithdrawPrices,
    commands.Reconfigure,
)


@cache
def _handler(kind: type) -> _Handler:
    """A command's subclass, which carries what its reply needs, is handled as that command."""
    return next(_HANDLERS[base] for base in kind.__mro__ if base in _HANDLERS)


def _count_fills(exchange: Exchange) -> None:
    """Pulled quotes move the market, which may bring more fills to count."""
    counted = 0
    while new := exchange.events[counted:]:
        counted = len(exchange.events)
        member_limits.count(exchange, new)
        quote_risk.count(exchange)
        (stand_still if exchange.is_interrupted else settle)(exchange)


class Engine:
    """The same commands at the same times always give the same events.

    A new engine is closed until `OpenMarket`. One made from a `state` that has auctions needs
    `Interrupt` before anything else.
    """

    def __init__(
        self,
        market: Market,
        nos: BrokerDealer,
        state: EngineState | None = None,
        away: AwayExchange | None = None,
    ) -> None:
        state = state or EngineState()
        self._exchange = Exchange(market, nos, state.counters, away)
        recovery.restore(self._exchange, state)

    def apply(self, command: Command, now_ns: int) -> list[Event]:
        exchange = self._exchange
        exchange.now_ns = now_ns
        events = exchange.events = []
        exchange.events_counted = 0
        kind: type = type(command)
        if exchange.is_interrupted and not isinstance(command, _NO_SIGN_OF_LIFE):
            exchange.is_interrupted = False
        if exchange.to_follow:
            let_held_orders_go_first(exchange, command)
        exchange.priority_before = exchange.counters.priority
        _handler(kind)(exchange, command)
        if exchange.is_interrupted:
            stand_still(exchange)
        else:
            # As `settle` does, less one call on the path of every command.
            settle_books(exchange)
            if exchange.touched:
                elect_stops(exchange)
        if exchange.counts_fills:
            _count_fills(exchange)
        return events

    @property
    def next_timer_ns(self) -> int | None:
        """When `Timer` is next due. It must be applied before any later command."""
        return timers.next_ns(self._exchange)

    @property
    def market(self) -> Market:
        return self._exchange.market

    @property
    def counters(self) -> Counters:
        return self._exchange.counters

    @property
    def day(self) -> TradingDay:
        return self._exchange.day

    def state(self, with_clordids: bool = True) -> EngineState:
        """A copy that later commands do not change."""
        return recovery.save(self._exchange, with_clordids)

    def order(self, session: str, clordid: str) -> Order | Finished | None:
        return self._exchange.find(session, clordid)

    def has_used(self, session: str, clordid: str) -> bool:
        """True also of a ClOrdID that a replace has superseded, which stands for no order."""
        blotter = self._exchange.blotters.get(session)
        return blotter is not None and (clordid in blotter.live or clordid in blotter.spent)

    def waiting_change(self, order_id: int) -> commands.Cancel | commands.Replace | None:
        """The cancel or replace that waits for an order's contracts to come back."""
        journeys = (each for each in self._exchange.journeys.values() if each.order_id == order_id)
        return next((journey.cancel or journey.replace for journey in journeys), None)

    def live_orders(self, member: str) -> Iterable[Order]:
        return self._exchange.live_orders(member)

    def quoting_sessions(self) -> set[str]:
        return {order.terms.session for order in quotes.live_quotes(self._exchange)}

    def listed(self) -> Mapping[str, Series]:
        return self._exchange.listed

    def why_unlisted(self, symbol: str) -> str:
        return self._exchange.chains.why_unlisted(symbol, self.day.trade_date)

    def halted(self) -> set[str]:
        return set(self._exchange.halted)

    def stock(self, symbol: str) -> StockState:
        return self._exchange.stock(symbol)

    def member(self, name: str) -> MemberState:
        return self._exchange.member_state(name)

    def nbbo(self, symbol: str) -> Bbo:
        """With the venue's own prices as they are shown."""
        exchange = self._exchange
        if symbol not in exchange.held_back:
            return exchange.series_market(symbol, national=True).bbo()
        book = exchange.book(symbol)
        shown = Span(best_shown(exchange, book, 1), -best_shown(exchange, book, -1))
        return shown.within(span_of(exchange.away.get(symbol, EMPTY))).bbo()

    def depth(self, name: str, levels: int) -> tuple[Depth, Depth]:
        """The displayed bids and offers of a series or strategy, as (price_cents, size)."""
        exchange = self._exchange
        book = exchange.books.get(name) or exchange.cbooks.get(name)
        if book is None:
            return [], []
        offers = [(-limit, size) for limit, size in shown_levels(exchange, book, -1, levels)]
        return shown_levels(exchange, book, 1, levels), offers

    def is_pre_open(self, name: str) -> bool:
        """Whether a series, a strategy or a whole class is waiting for its opening."""
        exchange = self._exchange
        book = exchange.books.get(name) or exchange.cbooks.get(name)
        return exchange.is_guarded and exchange.is_waiting(book or Book(name, underlying_of(name)))

    def expected_opening(self, symbol: str) -> OpeningPrice | None:
        """How a waiting series would open now. None if nothing would trade."""
        book = self._exchange.books.get(symbol)
        if book is None or not self._exchange.is_waiting(book):
            return None
        return opening_price.find(self._exchange, book)

    def take_changed(self) -> set[str]:
        """The series and strategies whose displayed book may have changed since the last call."""
        changed, self._exchange.changed = self._exchange.changed, set()
        return changed
