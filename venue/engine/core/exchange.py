"""Everything that the market holds at one moment. The rules are functions of this."""

from collections.abc import Iterable
from enum import Enum, auto
from heapq import heappop, heappush
from itertools import count
from operator import attrgetter

from venue.away import AwayExchange, SimulatedAway
from venue.engine.core import leg_prices
from venue.engine.core.agenda import Step
from venue.engine.core.auction import Auction
from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT, SIGN, Span, in_e4, limit_of, reach_of, span_of
from venue.engine.core.increments import rounded_down
from venue.engine.core.ledger import Ledger
from venue.engine.core.priority import Rank, rank
from venue.engine.core.strategy import instrument_of, multiple_of, name_at_multiple, strategy_legs
from venue.engine.core.tallies import OpenValue, QuoteFills
from venue.model.away import AwayConditions, AwayQuote
from venue.model.chains import Chains
from venue.model.events import MemberChanged, PhaseChanged
from venue.model.instruments import Series, is_stock, underlying_of
from venue.model.market import Market
from venue.model.orders import NewOrder, Order
from venue.model.prices import Bbo
from venue.model.state import Counters, MemberState, StockState, TradingDay
from venue.nos.port import BrokerDealer

NS_PER_MS = 1_000_000
LAST_SECONDS_NS = 2_000 * NS_PER_MS
EMPTY = Bbo()
#: The kinds of alarm. At one moment, orders expire before others go to the away markets.
EXPIRY, JOURNEY = range(2)
_NEVER_NS = 10**30
_SPARE_CBOOKS_MAX = 1024
_ORDER_LIMITS = attrgetter("max_order_qty", "max_order_value_cents", "max_day_value_cents")
_BEYOND = NO_LIMIT // 2


class Phase(Enum):
    """What a book does. It follows from what is stored: the day, the halts and `unopened`."""

    CLOSED = auto()
    HALTED = auto()
    #: It takes orders and trades nothing, until its opening.
    WAITING = auto()
    OPEN = auto()


CLOSED, HALTED, WAITING, OPEN = Phase


class Cbook(Book):
    """A strategy's book. It exists only while the strategy has orders or an auction."""

    __slots__ = ("has_stock", "is_eager", "legs", "multiple", "multiples", "weights")

    def __init__(self, name: str) -> None:
        self.legs = strategy_legs(name)
        #: Each leg's symbol and ratio, which is negative if buying the strategy sells the leg.
        self.weights = tuple((leg.symbol, SIGN[leg.side] * leg.ratio) for leg in self.legs)
        self.has_stock = is_stock(self.legs[0].symbol)
        self.multiple = multiple_of(self.legs)
        #: The books of the same strategy at other multiples, such as 200:2 beside 100:1.
        self.multiples: list[Cbook] = []
        self.is_eager = False
        super().__init__(name, underlying_of(self.legs[0].symbol))
        self.symbols = tuple(leg.symbol for leg in self.legs)


class Holders:
    """The strategies that have one series or stock as a leg."""

    __slots__ = ("best", "cbooks", "eager")

    def __init__(self) -> None:
        self.cbooks: dict[str, Cbook] = {}
        #: Those that any change in the leg may reach. The rest wait for a better price in it.
        self.eager: dict[str, Cbook] = {}
        #: The best limit on each side of the leg, when it last moved.
        self.best = -NO_LIMIT, -NO_LIMIT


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
        self.holding: dict[str, Holders] = {}
        #: The strategies with stock, by their names in lowest terms.
        self._by_lowest_terms: dict[str, list[Cbook]] = {}
        #: By member and series, the sides of its quote.
        self.quotes: dict[str, dict[str, list[Order]]] = {}
        self.auctions: dict[int, Auction] = {}
        self.auction_in: dict[str, Auction] = {}
        self._timers: list[tuple[int, int]] = []
        #: The ACE band of each strategy that has traded since the market was last at rest.
        self.bands: dict[str, Span] = {}
        self.changed: set[str] = set()
        #: From a stop or restart until the next order, quote or news, resting orders stay still.
        self.is_interrupted = False
        #: A heap of the moments at which an order expires, is routed or comes back.
        self.alarms: list[tuple[int, tuple[int, ...], int, Order]] = []
        self._alarm_numbers = count()
        #: For each side of a book, a heap of the orders on their way back, and if each may route.
        self.returning: dict[Book, dict[int, list[tuple[Rank, Order, bool]]]] = {}
        #: The series whose held orders an outage placed, and whether one is short of its place.
        self.stood_down: dict[str, bool] = {}
        #: The series and strategies that have yet to open, though the market is open.
        self.unopened: set[str] = set()
        #: How many more steps of an opening this command may take.
        self.openings_left = 0
        #: By series, the market orders that wait for an opening.
        self.unpriced: dict[str, Book] = {}
        self.member_states: dict[str, MemberState] = {}
        self.quote_fills: dict[tuple[str, str], QuoteFills] = {}
        #: The members and classes whose quotes this command has pulled.
        self.just_pulled: set[tuple[str, str]] = set()
        #: Fills up to this ExecID were an earlier day's, though one command may bring both.
        self.last_exec_id_before_today = 0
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
        self.limited = {member.name for member in members if any(_ORDER_LIMITS(member))}
        self.self_trade = {member.name: member.self_trade for member in members}
        classes = market.classes.items()
        self.with_specialist = {name for name, each in classes if each.entitlements.specialist}
        self.protections = {name: each.protections for name, each in classes}

    def set_day(self, day: TradingDay) -> None:
        self.day = day
        self.trading_ends_ns = (day.close_ns or _NEVER_NS) if day.is_open else -_NEVER_NS

    def member_state(self, name: str) -> MemberState:
        return self.member_states.get(name) or MemberState(name)

    def set_member_state(self, state: MemberState) -> None:
        if state != self.member_state(state.name):
            self.member_states[state.name] = state
            self.events.append(MemberChanged(state))

    def set_alarm(self, order: Order, at_ns: int, kind: int = JOURNEY) -> None:
        turn = (kind, order.order_id) if kind == EXPIRY else (kind, *rank(order, 0))
        heappush(self.alarms, (at_ns, turn, next(self._alarm_numbers), order))

    def send_back(self, book: Book, order: Order, may_route: bool = False) -> None:
        """An order is to come to its book again, in its turn. It is off the book until then."""
        self.take_off(order)
        direction = instrument_of(order.terms)[1]
        turn = rank(order, min(reach_of(order), self.away_cost(book, direction)))
        sides = self.returning.setdefault(book, {1: [], -1: []})
        heappush(sides[direction], (turn, order, may_route))
        self.agenda.add(Step.RETURN, book)

    def away_cost(self, book: Book, sign: int) -> int:
        """What an order would pay on the away markets."""
        return span_of(self.away.get(book.name, EMPTY), sign).high

    def rounded_down(self, book: Book, cost: int) -> int:
        return rounded_down(self.market.classes.get(book.underlying), cost)

    def in_last_seconds(self) -> bool:
        return self.trading_ends_ns - self.now_ns <= LAST_SECONDS_NS

    def halt_on(self, book: Book) -> str | None:
        """The halted stock or series that stops this book, if any."""
        return next(
            (name for name in (book.underlying, *book.symbols) if name in self.halted), None
        )

    def phase(self, book: Book) -> Phase:
        if self.now_ns >= self.trading_ends_ns:
            return WAITING if self.day.is_pre_open else CLOSED
        if self.halted and self.halt_on(book):
            return WAITING if self.market.opening == "auction" else HALTED
        if self.unopened and not self.unopened.isdisjoint((book.name, *book.symbols)):
            return WAITING
        return OPEN

    def is_trading(self, book: Book) -> bool:
        return self.phase(book) is OPEN

    def is_waiting(self, book: Book) -> bool:
        return self.phase(book) is WAITING

    def set_unopened(self, names: Iterable[str], is_unopened: bool) -> None:
        if changed := tuple(name for name in names if (name in self.unopened) != is_unopened):
            self.unopened.symmetric_difference_update(changed)
            self.changed.update(changed)
            self.events.append(PhaseChanged(changed, is_unopened))

    def rest_until_opening(self, book: Book, order: Order) -> None:
        """Rests an order as far as it reaches, whatever that crosses."""
        terms = order.terms
        limit = limit_of(terms)
        if order.bound_cents is not None and not terms.legs:
            limit = self.rounded_down(book, reach_of(order))
        elif terms.price_cents is None and not terms.legs:
            book = self.unpriced.setdefault(book.name, Book(book.name, book.underlying))
        self.rest(order, book.side(instrument_of(terms)[1]), limit)

    def strategies_with(self, symbol: str) -> list[Cbook]:
        return [*self.holding[symbol].cbooks.values()] if symbol in self.holding else []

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
            for symbol in cbook.symbols:
                if symbol not in self.holding:
                    self.holding[symbol] = Holders()
                self.holding[symbol].cbooks[name] = cbook
            if cbook.has_stock:
                self._regroup(cbook, add=True)
            # The work loop drops it again if nothing comes to rest.
            self.moved[name] = None
        return cbook

    def _regroup(self, cbook: Cbook, add: bool) -> None:
        lowest = name_at_multiple(cbook.legs, 1)
        group = [each for each in self._by_lowest_terms.pop(lowest, ()) if each is not cbook]
        if group := sorted(group + [cbook] * add, key=lambda each: each.multiple):
            self._by_lowest_terms[lowest] = group
        for each in group:
            each.multiples = [other for other in group if other is not each]

    def book_of(self, terms: NewOrder) -> Book:
        return self.cbook(instrument_of(terms)[0]) if terms.legs else self.book(terms.symbol)

    def set_eager(self, cbook: Cbook, is_eager: bool) -> None:
        cbook.is_eager = is_eager
        for symbol in cbook.symbols:
            if is_eager:
                self.holding[symbol].eager[cbook.name] = cbook
            else:
                del self.holding[symbol].eager[cbook.name]

    def drop_if_idle(self, cbook: Cbook) -> None:
        if cbook.is_empty() and cbook.name not in self.auction_in:
            del self.cbooks[cbook.name]
            if cbook.has_stock:
                self._regroup(cbook, add=False)
            for symbol in cbook.symbols:
                holders = self.holding[symbol].cbooks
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
        options = cbook.symbols[cbook.has_stock :]
        markets = [in_e4(self.series_market(symbol, national).bbo()) for symbol in options]
        if cbook.has_stock:
            markets.insert(0, self._stock_market_e4(cbook.underlying))
        return markets

    def _stock_market_e4(self, symbol: str) -> Bbo:
        bid, offer = market = self.stock(symbol).nbbo_e4
        return Bbo(offer, bid) if bid and offer and bid > offer else market

    def pbbo(self, book: Book, direction: int = 1) -> Span:
        """The PBBO of a series, or the cPBBO of a strategy."""
        return self._market(book, national=False).facing(direction)

    def nbbo(self, book: Book, direction: int = 1) -> Span:
        """The NBBO of a series, or the cNBBO of a strategy."""
        return self._market(book, national=True).facing(direction)

    def _market(self, book: Book, national: bool) -> Span:
        if not isinstance(book, Cbook):
            return self.series_market(book.name, national)
        return Span(*self.net_market(book, national))

    def net_market(self, cbook: Cbook, national: bool, no_bid: int = -NO_LIMIT) -> tuple[int, int]:
        """A strategy's net bid and offer. A leg's missing bid counts as `no_bid`."""
        low = high = 0
        if cbook.has_stock:
            stock_bid, stock_offer = self._stock_market_e4(cbook.underlying)
            stock = Bbo(stock_bid or (None if no_bid else 0), stock_offer)
            low, high = leg_prices.net_market(cbook.legs[:1], [stock])
        for symbol, weight in cbook.weights[cbook.has_stock :]:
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
        if isinstance(auction.book, Cbook):
            self.set_eager(auction.book, True)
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
