"""Everything that the market holds at one moment. The rules are functions of this."""

from collections import deque
from heapq import heappop, heappush
from itertools import count

from venue.away import AwayExchange, SimulatedAway
from venue.engine.core.auction import Auction
from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, Span, limit_of, span_of
from venue.engine.core.ledger import Ledger
from venue.engine.core.leg_prices import net_market
from venue.engine.core.strategy import instrument_of, multiple_of, name_at_multiple, strategy_legs
from venue.engine.core.tallies import OpenValue, QuoteFills
from venue.model.away import AwayConditions, AwayQuote
from venue.model.chains import Chains
from venue.model.events import MemberChanged
from venue.model.instruments import Series, is_stock, underlying_of
from venue.model.market import Market
from venue.model.orders import NewOrder, Order, TimeInForce
from venue.model.prices import E4_PER_CENT, Bbo
from venue.model.state import Counters, MemberState, StockState, TradingDay
from venue.nos.port import BrokerDealer

NS_PER_MS = 1_000_000
LAST_SECONDS_NS = 2_000 * NS_PER_MS
EMPTY = Bbo()
_NEVER_NS = 10**30
_SPARE_CBOOKS_MAX = 1024
_BEYOND = NO_LIMIT // 2


class Cbook(Book):
    """A strategy's book. It exists only while the strategy has orders or an auction."""

    __slots__ = ("has_stock", "legs", "multiple", "multiples", "weights")

    def __init__(self, name: str) -> None:
        self.legs = strategy_legs(name)
        #: Each leg's symbol and ratio, which is negative if buying the strategy sells the leg.
        self.weights = tuple((leg.symbol, SIGN[leg.side] * leg.ratio) for leg in self.legs)
        self.has_stock = is_stock(self.legs[0].symbol)
        self.multiple = multiple_of(self.legs)
        #: The books of the same strategy at other multiples, such as 200:2 beside 100:1.
        self.multiples: list[Cbook] = []
        super().__init__(name, underlying_of(self.legs[0].symbol))


class Exchange(Ledger):
    def __init__(
        self,
        market: Market,
        nos: BrokerDealer,
        counters: Counters,
        away_exchange: AwayExchange | None = None,
    ) -> None:
        super().__init__(counters)
        self.nos = nos
        self.away_exchange = away_exchange or SimulatedAway()
        self.now_ns = 0
        #: Orders with a later priority than this came with the present command.
        self.priority_before = 0
        self.day = TradingDay()
        self.trading_ends_ns = -_NEVER_NS
        self.listed: dict[str, Series] = {}
        self.chains = Chains(self.listed, ())
        self.halted: set[str] = set()
        self.away: dict[str, Bbo] = {}
        self.away_quotes: dict[str, tuple[AwayQuote, ...]] = {}
        self.away_conditions = AwayConditions()
        self.stocks: dict[str, StockState] = {}
        self.books: dict[str, Book] = {}
        self.cbooks: dict[str, Cbook] = {}
        #: Empty books that were dropped of late. A traded strategy tends to come again.
        self.spare_cbooks: dict[str, Cbook] = {}
        #: For each series and stock, the strategies that have it as a leg.
        self.holding: dict[str, dict[str, Cbook]] = {}
        #: The strategies with stock, by their names in lowest terms.
        self._by_lowest_terms: dict[str, list[Cbook]] = {}
        #: By member and series, the sides of its quote.
        self.quotes: dict[str, dict[str, list[Order]]] = {}
        self.auctions: dict[int, Auction] = {}
        self.auction_in: dict[str, Auction] = {}
        self._timers: list[tuple[int, int]] = []
        #: The ACE band of each strategy that has traded since the market last settled.
        self.bands: dict[str, Span] = {}
        self.changed: set[str] = set()
        #: From a stop or restart until the next order, quote or news, resting orders stay still.
        self.is_interrupted = False
        #: A heap of the moments at which an order expires, is routed or comes back.
        self.alarms: list[tuple[int, int, int, Order]] = []
        self._alarm_numbers = count()
        #: By series, the orders that an away market holds back. Some may since have gone.
        self.held_back: dict[str, dict[Order, None]] = {}
        #: The series where those must be looked at again, and whether SRCH orders may then route.
        self.to_follow: dict[str, bool] = {}
        #: The series and strategies that have yet to open, though the market is open.
        self.unopened: set[str] = set()
        self.series_to_open: deque[str] = deque()
        self.strategies_to_open: set[str] = set()
        #: Market orders that wait for an opening. A series with an opening-only order has one too.
        self.unpriced: dict[str, Book] = {}
        self.member_states: dict[str, MemberState] = {}
        self.quote_fills: dict[tuple[str, str], QuoteFills] = {}
        #: Fills up to this ExecID were an earlier day's, though one command may bring both.
        self.last_exec_id_before_today = 0
        #: How many of this command's events have been counted towards the limits on quotes.
        self.events_counted = 0
        self.open_values: dict[str, OpenValue] = {}
        self.configure(market)

    def configure(self, market: Market) -> None:
        self.market = market
        self.configured = {series.symbol: series for series in market.series}
        for name, option_class in market.classes.items():
            stock = self.stock(name)
            close_e4 = stock.previous_close_e4 or option_class.previous_close_e4
            self.stocks[name] = stock._replace(previous_close_e4=close_e4)
        members = market.members.values()
        #: Whether fills must be counted towards some member's limit.
        self.counts_fills = any(each.quote_limits or each.max_day_value_cents for each in members)
        #: False only while no setting or state can treat a plain order specially, to spare it.
        self.is_guarded = bool(
            self.counts_fills
            or market.opening == "auction"
            or self.day.is_pre_open
            or self.unopened
            or self.member_states
            or any(each.protections for each in market.classes.values())
            or any(m.self_trade or m.max_order_qty or m.max_order_value_cents for m in members)
        )

    def set_day(self, day: TradingDay) -> None:
        self.day = day
        self.trading_ends_ns = (day.close_ns or _NEVER_NS) if day.is_open else -_NEVER_NS
        self.is_guarded |= day.is_pre_open

    def member_state(self, name: str) -> MemberState:
        return self.member_states.get(name) or MemberState(name)

    def set_member_state(self, state: MemberState) -> None:
        if state != self.member_state(state.name):
            self.member_states[state.name] = state
            self.is_guarded = True
            self.events.append(MemberChanged(state))

    def set_alarm(self, order: Order, at_ns: int) -> None:
        heappush(self.alarms, (at_ns, order.order_id, next(self._alarm_numbers), order))

    def in_last_seconds(self) -> bool:
        return self.trading_ends_ns - self.now_ns <= LAST_SECONDS_NS

    def halt_on(self, book: Book) -> str | None:
        """The halted stock or series that stops this book, if any."""
        legs = [leg.symbol for leg in book.legs] if isinstance(book, Cbook) else [book.name]
        return next((name for name in (book.underlying, *legs) if name in self.halted), None)

    def is_trading(self, book: Book) -> bool:
        if self.now_ns >= self.trading_ends_ns or (self.halted and self.halt_on(book)):
            return False
        return not (self.unopened and self._is_unopened(book))

    def is_waiting(self, book: Book) -> bool:
        """Whether a book takes orders and trades nothing, until its opening."""
        if self.now_ns >= self.trading_ends_ns:
            return self.day.is_pre_open
        if self.halted and self.halt_on(book):
            return self.market.opening == "auction"
        return bool(self.unopened) and self._is_unopened(book)

    def _is_unopened(self, book: Book) -> bool:
        legs = book.legs if isinstance(book, Cbook) else ()
        return book.name in self.unopened or any(leg.symbol in self.unopened for leg in legs)

    @property
    def is_opening(self) -> bool:
        return bool(self.series_to_open or self.strategies_to_open)

    def rest_until_opening(self, book: Book, order: Order) -> None:
        """Rests an order at its limit, whatever that crosses."""
        terms = order.terms
        is_market = terms.price_cents is None
        if not terms.legs and (is_market or terms.time_in_force is TimeInForce.OPG):
            unpriced = self.unpriced.setdefault(book.name, Book(book.name, book.underlying))
            book = unpriced if is_market else book
        self.rest(order, book.side(instrument_of(terms)[1]), limit_of(terms))

    def book(self, symbol: str) -> Book:
        book = self.books.get(symbol)
        if book is None:
            book = self.books[symbol] = Book(symbol, underlying_of(symbol))
        return book

    def cbook(self, name: str) -> Cbook:
        cbook = self.cbooks.get(name)
        if cbook is None:
            spare = self.spare_cbooks.pop(name, None)
            cbook = self.cbooks[name] = spare or Cbook(name)
            for symbol, _ in cbook.weights:
                self.holding.setdefault(symbol, {})[name] = cbook
            if cbook.has_stock:
                others = self._by_lowest_terms.setdefault(name_at_multiple(cbook.legs, 1), [])
                cbook.multiples = others.copy()
                for each in (others, *(other.multiples for other in others)):
                    each.append(cbook)
                    each.sort(key=lambda book: book.multiple)
            # Settling drops it again if nothing comes to rest.
            self.moved[name] = None
        return cbook

    def book_of(self, terms: NewOrder) -> Book:
        return self.cbook(instrument_of(terms)[0]) if terms.legs else self.book(terms.symbol)

    def drop_if_idle(self, cbook: Cbook) -> None:
        if cbook.is_empty() and cbook.name not in self.auction_in:
            del self.cbooks[cbook.name]
            if cbook.has_stock:
                lowest = name_at_multiple(cbook.legs, 1)
                for each in (
                    self._by_lowest_terms[lowest],
                    *(o.multiples for o in cbook.multiples),
                ):
                    each.remove(cbook)
                if not cbook.multiples:
                    del self._by_lowest_terms[lowest]
            for symbol, _ in cbook.weights:
                holders = self.holding[symbol]
                del holders[cbook.name]
                if not holders:
                    del self.holding[symbol]
            if len(self.spare_cbooks) >= _SPARE_CBOOKS_MAX:
                self.spare_cbooks.clear()
            self.spare_cbooks[cbook.name] = cbook

    def stock(self, symbol: str) -> StockState:
        return self.stocks.get(symbol) or StockState(symbol)

    def series_market(self, symbol: str, national: bool) -> Span:
        book = self.books.get(symbol)
        span = Span() if book is None else book.displayed()
        return span.within(span_of(self.away.get(symbol, EMPTY))) if national else span

    def leg_markets_e4(self, cbook: Cbook, national: bool = False) -> list[Bbo]:
        """Each leg's PBBO or NBBO. A stock has its NBBO either way, uncrossed if it is crossed."""
        markets = []
        for leg in cbook.legs:
            if is_stock(leg.symbol):
                bid, offer = self.stock(leg.symbol).nbbo_e4
                if bid and offer and bid > offer:
                    bid, offer = offer, bid
            else:
                bid, offer = self.series_market(leg.symbol, national).bbo()
                bid, offer = bid and bid * E4_PER_CENT, offer and offer * E4_PER_CENT
            markets.append(Bbo(bid, offer))
        return markets

    def pbbo(self, book: Book, direction: int = 1) -> Span:
        """The PBBO of a series, or the cPBBO of a strategy."""
        return self._market(book, national=False).facing(direction)

    def nbbo(self, book: Book, direction: int = 1) -> Span:
        """The NBBO of a series, or the cNBBO of a strategy."""
        return self._market(book, national=True).facing(direction)

    def _market(self, book: Book, national: bool) -> Span:
        if not isinstance(book, Cbook):
            return self.series_market(book.name, national)
        if book.has_stock:
            return net_market(book.legs, self.leg_markets_e4(book, national))
        return Span(*self.net_of_options(book, national))

    def net_of_options(
        self, cbook: Cbook, national: bool, no_bid: int = -NO_LIMIT
    ) -> tuple[int, int]:
        """The net bid and offer of a strategy with no stock, where whole cents add up exactly."""
        low = high = 0
        for symbol, weight in cbook.weights:
            bid, offer = no_bid, NO_LIMIT
            if (book := self.books.get(symbol)) is not None:
                if limits := book.bids.limits:
                    bid = limits[-1]
                if limits := book.offers.limits:
                    offer = -limits[-1]
            if national and (away := self.away.get(symbol)) is not None:
                if (price_cents := away.bid) and price_cents > bid:
                    bid = price_cents
                if (price_cents := away.offer) and price_cents < offer:
                    offer = price_cents
            if weight < 0:
                bid, offer = offer, bid
            low += weight * bid
            high += weight * offer
        # A side that one leg lacks is far beyond any price, and so is its sum.
        return -NO_LIMIT if low < -_BEYOND else low, NO_LIMIT if high > _BEYOND else high

    def add_auction(self, auction: Auction) -> None:
        self.auctions[auction.auction_id] = self.auction_in[auction.book.name] = auction
        heappush(self._timers, (auction.ends_ns, auction.auction_id))

    def remove_auction(self, auction: Auction) -> None:
        del self.auctions[auction.auction_id], self.auction_in[auction.book.name]
        while self._timers and self._timers[0][1] not in self.auctions:
            heappop(self._timers)
        self.moved[auction.book.name] = None

    def next_to_end(self) -> Auction | None:
        return self.auctions[self._timers[0][1]] if self._timers else None

    def auction_on(self, book: Book) -> Auction | None:
        """The auction in a series, or in a strategy at any multiple."""
        books = (book, *book.multiples) if isinstance(book, Cbook) else (book,)
        return next(filter(None, (self.auction_in.get(each.name) for each in books)), None)

    def auction_of(self, order: Order) -> Auction | None:
        """The running auction that an order began or has entered."""
        return None if order.auction_id is None else self.auctions.get(order.auction_id)
