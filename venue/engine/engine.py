"""The engine's one door, and its windows."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from venue.away import AwayExchange
from venue.engine.core.agenda import Step
from venue.engine.core.book import Book
from venue.engine.core.costs import Span, span_of
from venue.engine.core.display import best_shown, shown_levels
from venue.engine.core.exchange import EMPTY, Exchange
from venue.engine.core.reject import Reject
from venue.engine.opening import price as opening_price
from venue.engine.orders import entry as order_entry
from venue.engine.orders import timers
from venue.engine.orders.work import work
from venue.engine.pixl import entry as pixl_entry
from venue.engine.routing.journeys import let_go_first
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
    exchange.agenda.add(Step.QUOTE, iter(command.quotes))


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


#: A member's or a feed's word, which shows that a market is back after a stop.
_NEWS: dict[type, _Handler] = {
    NewOrder: order_entry.enter_order,
    commands.NewPixl: pixl_entry.enter_pixl,
    commands.Replace: order_entry.change_order,
    commands.Quote: order_entry.enter_quote,
    commands.MarketQuote: _refusable(feeds.quote_market),
    commands.MassQuote: _mass_quote,
    commands.AwayMarket: _refusable(feeds.set_away_market),
    commands.StockUpdate: _refusable(news.update_stock),
    commands.SetNosRefusal: _refusable(news.set_nos_refusal),
    commands.Bust: bust.bust,
    commands.SetHalt: _refusable(feeds.set_halt),
}
#: The venue itself takes the market down or brings it back, so what is left of the books is no
#: market to trade at. Resting orders wait until a member or a feed changes something.
_OUTAGES: dict[type, _Handler] = {
    commands.SetHalt: _NEWS[commands.SetHalt],
    commands.OpenMarket: open_close.open_market,
    commands.PreOpen: _refusable(open_close.pre_open),
    commands.CloseMarket: open_close.close_market,
    commands.Reconfigure: new_settings.reconfigure,
    commands.WithdrawPrices: stale_prices.withdraw,
    commands.Interrupt: recovery.interrupt,
}
_HANDLERS: dict[type, _Handler] = {
    **_NEWS,
    **_OUTAGES,
    commands.Cancel: order_entry.change_order,
    commands.CancelQuotes: quotes.cancel_quotes,
    commands.MassCancel: order_entry.mass_cancel,
    commands.Disconnect: order_entry.disconnect,
    commands.Refuse: _refuse,
    commands.BlockMember: _refusable(order_entry.block_member),
    commands.SetAwayConditions: feeds.set_away_conditions,
    commands.Correct: bust.correct,
    commands.Allocate: bust.allocate,
    commands.Timer: timers.run,
    commands.EndAuction: timers.end_now,
}


@cache
def _handling(kind: type) -> tuple[_Handler, bool, bool]:
    """A command's subclass, which carries what its reply needs, is handled as that command."""
    base = next(base for base in kind.__mro__ if base in _HANDLERS)
    return _HANDLERS[base], base in _NEWS, base in _OUTAGES


def _symbols_entered(exchange: Exchange, command: Command) -> list[str]:
    symbols = commands.symbols_entered(command)
    if isinstance(command, commands.Replace):
        # It need not repeat its order's series or legs.
        found = exchange.find(command.terms.session, command.orig_clordid)
        symbols += commands.symbols_entered(found.terms) if isinstance(found, Order) else ()
    return symbols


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
        self._exchange.is_still = True
        work(self._exchange)

    def apply(self, command: Command, now_ns: int) -> list[Event]:
        exchange = self._exchange
        exchange.now_ns = now_ns
        events = exchange.events = []
        kind: type = type(command)
        handler, is_news, is_outage = _handling(kind)
        if is_news:
            exchange.is_interrupted = False
        exchange.is_still, exchange.openings_left = is_outage or exchange.is_interrupted, 0
        counted, exchange.priority_before = 0, exchange.counters.priority
        if exchange.stood_down and let_go_first(exchange, _symbols_entered(exchange, command)):
            work(exchange)
            counted, exchange.priority_before = len(events), exchange.counters.priority
        handler(exchange, command)
        work(exchange, counted)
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

    def waiting_change(self, order: Order) -> commands.Cancel | commands.Replace | None:
        """The cancel or replace that waits for an order's contracts to come back."""
        journey = self._exchange.journeys.get(order)
        return None if journey is None else journey.cancel or journey.replace

    def live_orders(self, member: str) -> Iterable[Order]:
        return self._exchange.live_orders(member)

    def quote(self, member: str, symbol: str) -> list[Order]:
        """The sides of a member's quote that still stand."""
        sides = self._exchange.quotes.get(member, {}).get(symbol, ())
        return [side for side in sides if side.leaves]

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
        book = exchange.books.get(symbol)
        if book is None or not (book.bids.held or book.offers.held):
            return exchange.series_market(symbol, national=True).bbo()
        shown = Span(best_shown(exchange, book, 1), -best_shown(exchange, book, -1))
        return shown.within(span_of(exchange.away.get(symbol, EMPTY))).bbo()

    def away_bbo(self, symbol: str) -> Bbo:
        return self._exchange.away.get(symbol, EMPTY)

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
        return exchange.is_waiting(book or Book(name, underlying_of(name)))

    def expected_opening(self, symbol: str) -> OpeningPrice | None:
        """How a waiting series would open now. None if nothing would trade."""
        book = self._exchange.books.get(symbol)
        if book is None or not self._exchange.is_waiting(book):
            return None
        return opening_price.find(
            self._exchange, book, opening_price.trade_range(self._exchange, book)
        )

    def take_changed(self) -> set[str]:
        """The series and strategies whose displayed book may have changed since the last call."""
        changed, self._exchange.changed = self._exchange.changed, set()
        return changed
