"""Books, trades and imbalances for subscribers: V is answered by W, and then by X or by more W.

Each change to a book is worked out once, and written once for all who asked for it alike.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import NamedTuple

from venue.engine import Engine
from venue.engine.core.strategy import identify
from venue.fix.dialects import Dialect
from venue.fix.encode.compose import Values, compose, reason_text
from venue.fix.encode.instruments import instrument
from venue.fix.encode.reasons import MARKET_DATA_REJECT_REASONS
from venue.fix.faults import Fault
from venue.fix.party import Outlet, Party
from venue.fix.services import book_view
from venue.fix.services.book_view import ALL_LEVELS, CHANGE, DELETE, NEW
from venue.fix.services.requests import Instrument, MarketData
from venue.fix.services.securities import first_unlisted, series_of
from venue.fix.services.tape import Print, Tape, stock_print
from venue.fix.text.vocabulary import IMBALANCE, NATIONAL, OPENING, SUBSCRIBE, TRADE, UNSUBSCRIBE
from venue.model.codes import Code
from venue.model.commands import StockUpdate
from venue.model.events import OrderExposed
from venue.model.instruments import is_stock

#: How many instruments one session may follow over all its requests, and how often any one.
WATCHES_MAX = 10_000
WATCHES_OF_A_BOOK_MAX = 100
_BUSTED = "0"


class _Style(NamedTuple):
    """All that decides what a subscriber is sent, but for its MDReqID."""

    dialect: Dialect
    instrument: Instrument
    entry_types: frozenset[str]
    depth: int
    is_incremental: bool
    scopes: frozenset[str]

    def wanted(self, entries: Iterable[Values]) -> list[Values]:
        asked_for = (entry for entry in entries if entry[269] in self.entry_types)
        return [it for it in asked_for if book_view.scope_of(it) in (None, *self.scopes)]

    def snapshot(self, entries: Iterable[Values], time: str) -> str:
        values = instrument(*self.instrument) | {779: time, 268: self.wanted(entries)}
        return compose(self.dialect, "W", values)

    def update(self, entries: Iterable[Values]) -> str:
        named = instrument(*self.instrument)
        return compose(self.dialect, "X", {268: [named | it for it in self.wanted(entries)]})


@dataclass(slots=True, eq=False)
class _Watch:
    """One instrument of one request."""

    session: str
    request_id: str
    style: _Style
    #: The series or the stock, or the engine's name for the strategy.
    book: str
    #: Whether the subscriber wrote the strategy the other way round.
    is_reversed: bool
    #: It has been told of no trade before this one, so it is not told of their busts either.
    first_trade_id: int


@dataclass(slots=True, eq=False)
class _Feed:
    """One book, one way round, and all who follow it."""

    book: str
    is_reversed: bool
    number: int
    watches: dict[_Style, dict[_Watch, None]] = field(default_factory=dict)
    seen: book_view.View = field(default=book_view.View((), {}))
    #: The trades, by ID, and the exposures since the last full refresh. A busted trade is None.
    trades: dict[int, Print | None] = field(default_factory=dict)
    exposures: list[Values] = field(default_factory=list)
    #: A stock's trades since then, which are the feed's.
    prints: list[Values] = field(default_factory=list)

    def look(self, engine: Engine) -> None:
        depth = max(style.depth for style in self.watches)
        with_opening = any(style.entry_types & {OPENING, IMBALANCE} for style in self.watches)
        with_nbbo = any(NATIONAL in style.scopes for style in self.watches)
        about = self.book, self.is_reversed, self.number
        self.seen = book_view.read(engine, *about, depth, with_opening, with_nbbo)


@dataclass(slots=True)
class _Subscriber:
    requests: dict[str, list[_Watch]] = field(default_factory=dict)
    watches_by_book: Counter[str] = field(default_factory=Counter)
    watches: int = 0


class Publisher:
    def __init__(self, outlet: Outlet) -> None:
        self.tape = Tape()
        self._outlet = outlet
        self._feeds: dict[str, dict[bool, _Feed]] = {}
        self._subscribers: dict[str, _Subscriber] = defaultdict(_Subscriber)
        self._numbers = count(1)
        #: The books that have had a trade, an exposure or a feed's news since the last publishing.
        self._stirred: set[str] = set()

    def answer(self, party: Party, request: MarketData, time: str, engine: Engine) -> None:
        try:
            if request.action == UNSUBSCRIBE:
                self._unsubscribe(party.session, request.request_id)
                return
            instruments = _instruments(request, engine)
            watches = [self._watch(party, request, it, engine) for it in instruments]
            if request.action == SUBSCRIBE:
                self._admit(request, watches)
        except Fault as fault:
            values = {
                262: request.request_id,
                281: MARKET_DATA_REJECT_REASONS.get(fault.code),
                58: reason_text(fault.code, fault.text),
            }
            self._outlet.send_now(party.session, "Y", compose(party.dialect, "Y", values))
            return
        for watch in watches:
            if request.action == SUBSCRIBE:
                feed = self._feed_to_join(watch, time, engine)
            else:
                feed = _Feed(watch.book, watch.is_reversed, next(self._numbers))
            feed.watches.setdefault(watch.style, {})[watch] = None
            feed.look(engine)
            self._send([watch], "W", self._snapshot(feed, watch.style, time, engine))

    def publish(self, changed: set[str], time: str, engine: Engine) -> None:
        books, self._stirred = self._stirred.union(filter(self._feeds.get, changed)), set()
        for book in sorted(books):
            for feed in self._feeds_of(book):
                self._publish(feed, time, engine)

    def trade(self, trade: Print) -> None:
        self.tape.add(trade)
        if trade.book in self._feeds and not is_stock(trade.book):
            for feed in self._feeds_of(trade.book):
                feed.trades[trade.trade_id] = trade
                self._tell(feed, trade.entry(feed.is_reversed) | {279: NEW})

    def restate(self, trade: Print, is_busted: bool) -> None:
        """A trade is busted, or has a new price."""
        self.tape.restate(trade, is_busted)
        action: Values = {279: DELETE, 285: _BUSTED} if is_busted else {279: CHANGE}
        for feed in () if is_stock(trade.book) else self._feeds_of(trade.book):
            is_news = not is_busted and feed.trades.get(trade.trade_id)
            feed.trades[trade.trade_id] = trade if is_news else None
            self._tell(feed, trade.entry(feed.is_reversed) | action, trade.trade_id)

    def stock_trades(self, update: StockUpdate, now_ns: int) -> None:
        """The feed has all of a stock's trades, so the stock legs done here are not sent too."""
        for feed in self._feeds_of(update.symbol):
            for price_e4 in update.trades_e4:
                feed.prints.append(stock_print(price_e4, now_ns))
                self._tell(feed, feed.prints[-1] | {279: NEW})

    def nbbo_moved(self, symbol: str) -> None:
        if symbol in self._feeds:
            self._stirred.add(symbol)

    def exposure(self, event: OrderExposed) -> None:
        for feed in self._feeds_of(event.terms.symbol):
            feed.exposures.append(book_view.exposure(event))
            self._tell(feed, feed.exposures[-1])

    def forget(self, session: str) -> None:
        for request_id in [*self._subscribers[session].requests]:
            self._unsubscribe(session, request_id)

    def _feeds_of(self, book: str) -> Iterable[_Feed]:
        return self._feeds.get(book, {}).values()

    def _feed_to_join(self, watch: _Watch, time: str, engine: Engine) -> _Feed:
        """Those who follow it already are first brought up to what the newcomer will be shown."""
        feeds = self._feeds.setdefault(watch.book, {})
        if watch.is_reversed in feeds:
            self._publish(feeds[watch.is_reversed], time, engine)
        else:
            feeds[watch.is_reversed] = _Feed(watch.book, watch.is_reversed, next(self._numbers))
        return feeds[watch.is_reversed]

    def _publish(self, feed: _Feed, time: str, engine: Engine) -> None:
        before = feed.seen
        feed.look(engine)
        changes = cache(book_view.Change(before, feed.seen).entries)
        news = {TRADE: feed.trades or feed.prints, IMBALANCE: feed.exposures}
        for style, watches in feed.watches.items():
            entries = style.wanted(changes(style.depth))
            if style.is_incremental:
                if entries:
                    self._send(watches, "X", style.update(entries))
            elif entries or any(map(news.get, style.entry_types)):
                self._send(watches, "W", self._snapshot(feed, style, time, engine))
        feed.trades, feed.exposures, feed.prints = {}, [], []

    def _snapshot(self, feed: _Feed, style: _Style, time: str, engine: Engine) -> str:
        printed = self._printed(feed, engine)
        return style.snapshot([*feed.seen.entries(style.depth), *printed, *feed.exposures], time)

    def _printed(self, feed: _Feed, engine: Engine) -> list[Values]:
        """The trades since the last full refresh, or else the last one."""
        if is_stock(feed.book):
            last_e4 = engine.stock(feed.book).last_e4
            return feed.prints or ([stock_print(last_e4)] if last_e4 else [])
        trades = feed.trades.values() if any(feed.trades.values()) else [self.tape.last(feed.book)]
        return [trade.entry(feed.is_reversed) for trade in trades if trade]

    def _tell(self, feed: _Feed, entry: Values, about_trade_id: int | None = None) -> None:
        """At once for those who take updates. The others have it in their next refresh."""
        self._stirred.add(feed.book)
        for style, watches in feed.watches.items():
            if style.is_incremental and entry[269] in style.entry_types:
                told = (
                    w for w in watches if not about_trade_id or w.first_trade_id <= about_trade_id
                )
                self._send(told, "X", style.update([entry]))

    def _watch(
        self, party: Party, request: MarketData, wanted: Instrument, engine: Engine
    ) -> _Watch:
        if fault := first_unlisted([leg.symbol for leg in wanted.legs] or [wanted.symbol], engine):
            raise fault
        book, is_reversed = identify(wanted.legs) if wanted.legs else (wanted.symbol, False)
        depth = request.depth or ALL_LEVELS
        scopes = frozenset({NATIONAL}) if is_stock(book) else request.scopes
        asked = request.entry_types, depth, request.is_incremental, scopes
        style = _Style(party.dialect, wanted, *asked)
        last = self.tape.last(book)
        first_trade_id = last.trade_id if last else engine.counters.trade_id + 1
        return _Watch(party.session, request.request_id, style, book, is_reversed, first_trade_id)

    def _admit(self, request: MarketData, watches: list[_Watch]) -> None:
        subscriber, books = self._subscribers[request.session], Counter(it.book for it in watches)
        if request.request_id in subscriber.requests:
            text = "this MDReqID (262) already names a subscription; use another"
            raise Fault(Code.DUPLICATE_REQUEST, text)
        if subscriber.watches + len(watches) > WATCHES_MAX:
            text = f"a session may follow {WATCHES_MAX:,} instruments; unsubscribe from some"
            raise Fault(Code.REQUEST_TOO_LARGE, text)
        if any(subscriber.watches_by_book[it] + books[it] > WATCHES_OF_A_BOOK_MAX for it in books):
            text = f"a session may have {WATCHES_OF_A_BOOK_MAX} subscriptions to one instrument"
            raise Fault(Code.REQUEST_TOO_LARGE, f"{text}; end one first")
        subscriber.requests[request.request_id] = watches
        subscriber.watches_by_book.update(books)
        subscriber.watches += len(watches)

    def _unsubscribe(self, session: str, request_id: str) -> None:
        subscriber = self._subscribers[session]
        watches = subscriber.requests.pop(request_id, None)
        if watches is None:
            text = "no subscription has this MDReqID (262); give the one that began it"
            raise Fault(Code.UNKNOWN_REQUEST, text)
        subscriber.watches -= len(watches)
        for watch in watches:
            subscriber.watches_by_book[watch.book] -= 1
            if not subscriber.watches_by_book[watch.book]:
                del subscriber.watches_by_book[watch.book]
            feeds = self._feeds[watch.book]
            styles = feeds[watch.is_reversed].watches
            del styles[watch.style][watch]
            if not styles[watch.style]:
                del styles[watch.style]
            if not styles:
                del feeds[watch.is_reversed]
            if not feeds:
                del self._feeds[watch.book]

    def _send(self, watches: Iterable[_Watch], msg_type: str, body: str) -> None:
        for watch in watches:
            self._outlet.send_now(watch.session, msg_type, f"262={watch.request_id}\x01{body}")


def _instruments(request: MarketData, engine: Engine) -> Iterable[Instrument]:
    """With each class spelt out, as it is listed now."""
    if not request.classes:
        return request.instruments
    if fault := first_unlisted(request.classes, engine):
        raise fault
    series = series_of(set(request.classes), engine)
    if not series:
        raise Fault(Code.UNKNOWN_SYMBOL, f"no series of {request.classes[0]} is listed")
    if len(series) > WATCHES_MAX:
        text = f"a request may cover {WATCHES_MAX:,} series, not {len(series):,}; name fewer"
        raise Fault(Code.REQUEST_TOO_LARGE, text)
    return dict.fromkeys((*request.instruments, *map(Instrument, series)))
