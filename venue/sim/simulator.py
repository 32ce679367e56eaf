"""The simulated market. Like the engine it is pure: a seed and a clock decide all that it does.

It quotes every series as fast as it can. After that each tick does one small job, so its rate
does not depend on how much is listed.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from random import Random

from venue.engine import Engine
from venue.model.commands import (
    AwayMarket,
    CancelQuotes,
    Command,
    Interrupt,
    MassCancel,
    StockUpdate,
)
from venue.model.events import (
    Accepted,
    AuctionEnded,
    AuctionImproved,
    AuctionStarted,
    DayChanged,
    Event,
    Filled,
    HaltChanged,
    Refused,
)
from venue.model.instruments import Series, underlying_of
from venue.model.market import Market
from venue.model.orders import OrderKind
from venue.model.prices import Bbo
from venue.sim.answers import Auction, answer, answer_time_ns
from venue.sim.classes import SimulatedClass, take_up
from venue.sim.flow import OrderFlow
from venue.sim.members import BROKERS, MAKERS, SIMULATED, Ids
from venue.sim.quoting import quote

_TICK_NS = 125_000_000
#: Quoting is done in steps, with a gap in which real members' commands run.
_SERIES_PER_STEP = 250
_STEP_GAP_NS = 1_000_000
#: A class is left to a real feed until that has said nothing of it for this long.
_FEED_SILENCE_NS = 300_000_000_000
#: No auction may begin in the last two seconds of the day.
_QUIET_BEFORE_CLOSE_NS = 5_000_000_000


class Simulator:
    def __init__(self, market: Market, seed: int) -> None:
        self.next_ns = 0
        self._underlyings = list(market.classes)
        self._random = Random(seed)
        self._ids = Ids()
        self._flow = OrderFlow(self._random, self._ids)
        self._jobs = cycle(
            (self._send_order, self._cancel_orders, *(self._requote, self._move_stock) * 3)
        )
        self._tick_ns = 0
        #: The engine whose day is being simulated. None when the day must be begun afresh.
        self._engine: Engine | None = None
        self._listed: dict[str, list[Series]] = {}
        self._classes: dict[str, SimulatedClass] = {}
        #: Series to quote at once, and series whose quotes have traded, each in order.
        self._unquoted: dict[str, None] = {}
        self._traded: dict[str, None] = {}
        self._auctions: dict[int, Auction] = {}
        #: When a real feed last spoke of each class that it drives, the longest silent first.
        self._fed_ns: dict[str, int] = {}
        self._withdrawals: list[Command] = []
        #: A feed's commands name no session, so the simulator knows its own by their identity.
        self._own: deque[Command] = deque(maxlen=4 * _SERIES_PER_STEP)

    def observe(self, command: Command, events: Sequence[Event], now_ns: int) -> None:
        """Takes note of a command that the engine has run, whoever sent it."""
        if isinstance(command, Interrupt):
            self._engine = None
        elif isinstance(command, AwayMarket | StockUpdate) and not self._is_own(command):
            self._stand_aside(command.symbol, events, now_ns)
        for event in events:
            self._note(event, now_ns)

    def due(self, now_ns: int, engine: Engine) -> list[Command]:
        """The commands to run now. `next_ns` says when to ask again."""
        if now_ns < self.next_ns:
            return []
        commands, self._withdrawals = self._withdrawals, []
        if engine.day.is_open:
            commands += self._step(now_ns, engine)
        else:
            self.next_ns = now_ns + _TICK_NS
        self._own += (c for c in commands if isinstance(c, AwayMarket | StockUpdate))
        return commands

    def _step(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        if engine is not self._engine:
            yield from self._begin_day(engine)
        self._take_back_silent_class(now_ns)
        for auction in self._auctions.values():
            if auction.answer_ns is not None and auction.answer_ns <= now_ns:
                yield from answer(auction, now_ns, self._ids, self._random)
        if self._unquoted:
            yield from self._quote_some(now_ns, engine)
            self._tick_ns = now_ns + (_STEP_GAP_NS if self._unquoted else _TICK_NS)
        elif now_ns >= self._tick_ns:
            yield from next(self._jobs)(now_ns, engine)
            self._tick_ns = now_ns + _TICK_NS
        answers_ns = (a.answer_ns for a in self._auctions.values() if a.answer_ns is not None)
        self.next_ns = min([self._tick_ns, *answers_ns])

    # What others do.

    def _is_own(self, command: Command) -> bool:
        for index, own in enumerate(self._own):
            if own is command:
                del self._own[index]
                return True
        return False

    def _note(self, event: Event, now_ns: int) -> None:
        match event:
            case Accepted(order=order) if order.terms.session not in SIMULATED:
                self._flow.give_way(order.terms, now_ns)
            case Filled(order=order) if order.kind is OrderKind.QUOTE:
                if order.terms.session in SIMULATED:
                    self._traded[order.terms.symbol] = None
            case AuctionStarted(order=order):
                self._auctions[event.auction_id] = Auction(event, order.terms, None, None)
                self._plan_answer(event.auction_id, event.price_cents, now_ns)
            case AuctionImproved(stop_changed=True) if event.auction_id in self._auctions:
                self._plan_answer(event.auction_id, event.stop_cents, now_ns)
            case AuctionEnded():
                self._auctions.pop(event.auction_id, None)
            case HaltChanged(halted=False):
                self._resume(event.symbol)
            case DayChanged():
                self._engine, self.next_ns = None, 0

    def _plan_answer(self, auction_id: int, price_cents: int | None, now_ns: int) -> None:
        auction = self._auctions[auction_id]
        if underlying_of(auction.terms.symbol) not in self._fed_ns:
            auction.price_cents = price_cents
            auction.answer_ns = answer_time_ns(now_ns, auction.started.ends_ns)
            self.next_ns = min(self.next_ns, auction.answer_ns)

    def _resume(self, symbol: str) -> None:
        whole_class = (series.symbol for series in self._listed.get(symbol, ()))
        self._unquoted |= dict.fromkeys(whole_class) or {symbol: None}
        self.next_ns = 0

    def _stand_aside(self, symbol: str, events: Sequence[Event], now_ns: int) -> None:
        if any(isinstance(event, Refused) for event in events):
            return
        underlying = underlying_of(symbol)
        self._fed_ns.pop(underlying, None)
        self._fed_ns[underlying] = now_ns
        if home := self._classes.pop(underlying, None):
            self._flow.close_class(home)
            self._withdrawals += (CancelQuotes(m, m, (underlying,)) for m in MAKERS)
            self._withdrawals += (MassCancel(b, symbol=underlying) for b in BROKERS)
            self._withdrawals += (AwayMarket(s.symbol, Bbo()) for s in home.flow_series)
            self.next_ns = 0
        # What the feed has just said must not be wiped.
        self._withdrawals = [c for c in self._withdrawals if c != AwayMarket(symbol, Bbo())]

    def _take_back_silent_class(self, now_ns: int) -> None:
        underlying = next(iter(self._fed_ns), None)
        if underlying is not None and now_ns - self._fed_ns[underlying] >= _FEED_SILENCE_NS:
            del self._fed_ns[underlying]
            self._resume(underlying)

    # Quoting.

    def _begin_day(self, engine: Engine) -> Iterator[Command]:
        """After an open or a restart, when the listing may have changed and quotes are gone."""
        for home in self._classes.values():
            self._flow.close_class(home)
            symbols = (series.symbol for series in home.flow_series)
            yield from (AwayMarket(s, Bbo()) for s in symbols if s in engine.listed())
        yield from (MassCancel(broker) for broker in BROKERS if any(engine.live_orders(broker)))
        self._engine, self._listed, self._classes, self._traded = engine, {}, {}, {}
        for series in engine.listed().values():
            self._listed.setdefault(series.underlying, []).append(series)
        self._unquoted = {one.symbol: None for series in self._listed.values() for one in series}

    def _quote_some(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        by_class: dict[str, list[Series]] = {}
        listed, halted = engine.listed(), engine.halted()
        for symbol in list(islice(self._unquoted, _SERIES_PER_STEP)):
            del self._unquoted[symbol]
            underlying = underlying_of(symbol)
            trading = symbol in listed and halted.isdisjoint((symbol, underlying))
            if trading and underlying not in self._fed_ns:
                by_class.setdefault(underlying, []).append(listed[symbol])
        for underlying, series in by_class.items():
            if underlying not in self._classes:
                self._classes[underlying] = take_up(engine, self._listed[underlying])
                self._flow.open_class(self._classes[underlying], now_ns)
                yield self._classes[underlying].stock_update(engine)
            home = self._classes[underlying]
            yield from quote(home, series, self._ids.next(now_ns), self._random, engine)

    # The jobs, one a tick.

    def _requote(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        """Restores a quote that has traded, or else brings one up to date."""
        symbol = next((s for s in self._traded if not self._in_auction(s)), None)
        if symbol is not None:
            del self._traded[symbol]
        elif home := self._some_class(engine):
            symbol = self._random.choice(home.series).symbol
        if symbol is not None and not self._in_auction(symbol):
            self._unquoted[symbol] = None
            yield from self._quote_some(now_ns, engine)

    def _move_stock(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        home = self._some_class(engine)
        if home and not self._in_auction(home.underlying):
            home.move(self._random)
            yield home.stock_update(engine)

    def _send_order(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        close_ns = engine.day.close_ns
        closing = close_ns is not None and now_ns > close_ns - _QUIET_BEFORE_CLOSE_NS
        home = None if closing else self._some_class(engine)
        if home and (order := self._flow.order(home, now_ns, engine)):
            yield order

    def _cancel_orders(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        return self._flow.cancels(now_ns, engine)

    def _some_class(self, engine: Engine) -> SimulatedClass | None:
        home = self._classes.get(self._random.choice(self._underlyings or [""]))
        return None if home is None or home.underlying in engine.halted() else home

    def _in_auction(self, symbol: str) -> bool:
        """The markets that an auction depends on are held still until it ends."""
        return any(symbol in auction.symbols for auction in self._auctions.values())
