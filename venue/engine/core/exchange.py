"""Everything that the market holds at one moment. The rules are functions of this."""

from heapq import heappop, heappush

from venue.engine.core.auction import Auction
from venue.engine.core.book import Book
from venue.engine.core.costs import Span, span_of
from venue.engine.core.ledger import Ledger
from venue.engine.core.leg_prices import net_market
from venue.engine.core.strategy import instrument_of, multiple_of, name_at_multiple, strategy_legs
from venue.model.instruments import Series, is_stock, underlying_of
from venue.model.market import Market
from venue.model.orders import NewOrder, Order
from venue.model.prices import E4_PER_CENT, Bbo
from venue.model.state import Counters, StockState, TradingDay
from venue.nos.port import BrokerDealer

NS_PER_MS = 1_000_000
LAST_SECONDS_NS = 2_000 * NS_PER_MS
EMPTY = Bbo()
_NEVER_NS = 10**30


class Cbook(Book):
    """A strategy's book. It exists only while the strategy has orders or an auction."""

    __slots__ = ("has_stock", "legs", "multiple", "multiples")

    def __init__(self, name: str) -> None:
        self.legs = strategy_legs(name)
        self.has_stock = is_stock(self.legs[0].symbol)
        self.multiple = multiple_of(self.legs)
        #: The books of the same strategy at other multiples, such as 200:2 beside 100:1.
        self.multiples: list[Cbook] = []
        super().__init__(name, underlying_of(self.legs[0].symbol))


class Exchange(Ledger):
    def __init__(self, market: Market, nos: BrokerDealer, counters: Counters) -> None:
        super().__init__(counters)
        self.market = market
        self.nos = nos
        self.now_ns = 0
        #: Orders with a later priority than this came with the present command.
        self.priority_before = 0
        self.day = TradingDay()
        self.trading_ends_ns = -_NEVER_NS
        self.configured = {series.symbol: series for series in market.series}
        self.listed: dict[str, Series] = {}
        self.halted: set[str] = set()
        self.away: dict[str, Bbo] = {}
        self.stocks = {
            name: StockState(name, previous_close_e4=option_class.previous_close_e4)
            for name, option_class in market.classes.items()
        }
        self.books: dict[str, Book] = {}
        self.cbooks: dict[str, Cbook] = {}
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

    def set_day(self, day: TradingDay) -> None:
        self.day = day
        self.trading_ends_ns = (day.close_ns or _NEVER_NS) if day.is_open else -_NEVER_NS

    def in_last_seconds(self) -> bool:
        return self.trading_ends_ns - self.now_ns <= LAST_SECONDS_NS

    def halt_on(self, book: Book) -> str | None:
        """The halted stock or series that stops this book, if any."""
        legs = [leg.symbol for leg in book.legs] if isinstance(book, Cbook) else [book.name]
        return next((name for name in (book.underlying, *legs) if name in self.halted), None)

    def is_trading(self, book: Book) -> bool:
        return self.now_ns < self.trading_ends_ns and not (self.halted and self.halt_on(book))

    def book(self, symbol: str) -> Book:
        book = self.books.get(symbol)
        if book is None:
            book = self.books[symbol] = Book(symbol, underlying_of(symbol))
        return book

    def cbook(self, name: str) -> Cbook:
        cbook = self.cbooks.get(name)
        if cbook is None:
            cbook = self.cbooks[name] = Cbook(name)
            for leg in cbook.legs:
                self.holding.setdefault(leg.symbol, {})[name] = cbook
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
            for leg in cbook.legs:
                del self.holding[leg.symbol][cbook.name]
                if not self.holding[leg.symbol]:
                    del self.holding[leg.symbol]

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
        if isinstance(book, Cbook):
            return net_market(book.legs, self.leg_markets_e4(book, national))
        return self.series_market(book.name, national)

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
