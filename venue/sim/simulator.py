"""The simulated market. Like the engine it is pure: a seed and a clock decide all that it does.

It quotes every series as fast as it can. After that each tick does one small job, so its rate
does not depend on how much is listed. Given a `Playback`, it takes its prices from that instead,
and only answers auctions.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import cycle, islice
from random import Random

from venue.engine import Engine
from venue.model.commands import (
    AwayMarket,
    BlockMember,
    CancelQuotes,
    Command,
    Interrupt,
    MassCancel,
    Reconfigure,
    SetHalt,
    StockUpdate,
)
from venue.model.events import (
    Accepted,
    AuctionEnded,
    AuctionImproved,
    AuctionStarted,
    AwayChanged,
    DayChanged,
    Event,
    Filled,
    HaltChanged,
    QuoteAccepted,
    QuotesPulled,
    Refused,
    RouteReturned,
)
from venue.model.instruments import Series, underlying_of
from venue.model.market import Market
from venue.model.orders import OrderKind
from venue.model.prices import Bbo
from venue.model.scenes import Scene
from venue.sim.answers import Auction, answer, answer_time_ns
from venue.sim.classes import SimulatedClass, take_up
from venue.sim.flow import OrderFlow
from venue.sim.members import BROKERS, MAKERS, SIMULATED, Ids
from venue.sim.pace import Pace
from venue.sim.playback import Playback, taking_nothing
from venue.sim.quoting import quote

_TICK_NS = 125_000_000
#: Quoting is done in steps, with a gap in which real members' commands run.
_SERIES_PER_STEP = 250
_STEP_GAP_NS = 1_000_000
#: A class is left to a real feed until that has said nothing of it for this long.
_FEED_SILENCE_NS = 300_000_000_000
#: No auction may begin in the last two seconds of the day.
_QUIET_BEFORE_CLOSE_NS = 5_000_000_000
#: How long the makers stay out of a class in which their quotes were pulled.
_REENTRY_NS = 2_000_000_000
#: In the scene of halts, how long each lasts, and how long trading goes on between them.
_HALT_NS, _BETWEEN_HALTS_NS = 5_000_000_000, 10_000_000_000
#: Nearly all events are these, and none of them is news to it.
_OF_EVERY_QUOTE = (QuoteAccepted, AwayChanged)


class Simulator:
    def __init__(
        self, market: Market, seed: int, is_still: bool = False, playback: Playback | None = None
    ) -> None:
        self.playback = playback
        #: Until it is given a rate, it starts nothing: it quotes, and answers at once.
        self.is_still = is_still
        self.next_ns = 0
        self.is_paused = False
        self.scene = Scene.CALM
        self._pace = Pace()
        self._underlyings = list(market.classes)
        #: The classes that the scene is about, and in a sell-off only those still to trip.
        self._cast: list[str] = []
        self._halted: str | None = None
        self._halt_changes_ns = 0
        self._random = Random(seed)
        self._ids = Ids(is_timed=not is_still)
        self._flow = OrderFlow(self._random, self._ids, self._pace, market.opening == "auction")
        self._jobs = cycle(
            (self._send_order, self._cancel_orders, *(self._requote, self._move_stock) * 3)
        )
        self._tick_ns = 0
        #: The engine whose day is being simulated. None when the day must be begun afresh.
        self._engine: Engine | None = None
        self._today: date | None = None
        self._listed: dict[str, list[Series]] = {}
        self._classes: dict[str, SimulatedClass] = {}
        #: Series to quote at once, and series whose quotes have traded, each in order.
        self._unquoted: dict[str, None] = {}
        self._traded: dict[str, None] = {}
        self._auctions: dict[int, Auction] = {}
        #: When the makers come back to each class in which their quotes were pulled, and the
        #: classes in which their next quote says so.
        self._pulled_ns: dict[str, int] = {}
        self._reentering: set[str] = set()
        #: When a real feed last spoke of each class that it drives, the longest silent first.
        self._fed_ns: dict[str, int] = {}
        self._withdrawals: list[Command] = []
        #: A feed's commands name no session, so the simulator knows its own by their identity.
        self._own: deque[Command] = deque(maxlen=4 * _SERIES_PER_STEP)

    # What an operator asks. Those that answer say whether anything has changed.

    @property
    def rate(self) -> Decimal:
        return self._pace.rate

    def set_rate(self, rate: Decimal) -> bool:
        if self.playback:
            changes = self.playback.set_speed(rate)
        else:
            changes = self.is_still or rate != self.rate
            self._pace.rate, self.is_still = rate, False
        self._tick_ns = self.next_ns = 0
        return changes

    def pause(self) -> bool:
        """Its quotes and orders stay as they are, and it answers no auction."""
        changes, self.is_paused = not self.is_paused, True
        return bool(self.playback and self.playback.stop_seeking()) or changes

    def resume(self, underlyings: Sequence[str] = ()) -> bool:
        """Also takes these classes, or all, back from whoever has been giving their prices."""
        changes, self.is_paused, self.next_ns = self.is_paused, False, 0
        for underlying in underlyings or list(self._fed_ns):
            if self._fed_ns.pop(underlying, None) is not None:
                self._resume(underlying)
                changes = True
        return changes

    def play(self, scene: Scene, underlyings: Sequence[str] = ()) -> bool:
        """Begins a scene in these classes, or in all."""
        cast = [] if scene is Scene.CALM else list(underlyings or self._underlyings)
        if scene is Scene.SELL_OFF and (engine := self._engine):
            cast = [it for it in cast if engine.stock(it).triggered_on != self._today]
        if is_new := (scene, cast) != (self.scene, self._cast):
            self.scene, self._cast, self._halt_changes_ns = scene, cast, 0
            for home in self._classes.values():
                home.anchor_cents = home.stock_cents
        return is_new | self.set_rate(scene.rate) | self.resume(underlyings)

    def observe(self, command: Command, events: Sequence[Event], now_ns: int) -> None:
        """Takes note of a command that the engine has run, whoever sent it."""
        if isinstance(command, Interrupt):
            self._engine = None
            if self.playback:
                self.playback.restore()
        elif isinstance(command, AwayMarket | StockUpdate) and not self.playback:
            if not self._is_own(command) and _gives_prices(command):
                self._stand_aside(command.symbol, events, now_ns)
        elif isinstance(command, SetHalt):
            if not self._is_own(command) and command.symbol == self._halted:
                self._halted = None  # A real halt is not the scene's to end.
        elif isinstance(command, Reconfigure):
            self._underlyings = list(command.market.classes)
            self._engine, self.next_ns = None, 0
        elif isinstance(command, BlockMember) and command.member in MAKERS:
            self._engine, self.next_ns = None, 0
        for event in events:
            if type(event) not in _OF_EVERY_QUOTE:
                self._note(event, now_ns)

    def due(self, now_ns: int, engine: Engine, in_reply: bool = False) -> list[Command]:
        """The commands to run now. `next_ns` says when to ask again.

        `in_reply` to another's command, a recording does not move on."""
        if self.playback:
            return list(self._play(self.playback, now_ns, engine, in_reply))
        if now_ns < self.next_ns and not self.is_still:
            return []
        commands, self._withdrawals = self._withdrawals, []
        if (engine.day.is_open or engine.day.is_pre_open) and not self.is_paused:
            commands += self._step(now_ns, engine)
        else:
            self.next_ns = now_ns + _TICK_NS
        self._own += (c for c in commands if isinstance(c, AwayMarket | StockUpdate | SetHalt))
        return commands

    def _play(
        self, playback: Playback, now_ns: int, engine: Engine, in_reply: bool
    ) -> Iterator[Command]:
        yield from playback.restored(engine)
        if not self.is_paused:
            yield from self._answers(now_ns)
        if not in_reply:
            yield from playback.step(now_ns, engine, self.is_paused)
        self.next_ns = playback.next_ns

    def _answers(self, now_ns: int) -> Iterator[Command]:
        for auction in self._auctions.values():
            if auction.answer_ns is not None and auction.answer_ns <= now_ns:
                yield from answer(auction, now_ns, self._ids, self._random)

    def _step(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        if engine is not self._engine:
            yield from self._begin_day(engine)
        self._take_back_silent_class(now_ns)
        self._reenter(now_ns)
        if now_ns >= self._halt_changes_ns and (halt := self._next_halt(now_ns, engine)):
            # Alone, because what follows depends on it.
            yield halt
            return
        yield from self._answers(now_ns)
        if self.is_still:
            for symbol in [it for it in self._traded if not self._in_auction(it)]:
                self._unquoted[symbol] = self._traded.pop(symbol)
            yield from self._quote_some(now_ns, engine)
            self._tick_ns = now_ns + _TICK_NS
        elif self._unquoted:
            yield from self._quote_some(now_ns, engine)
            self._tick_ns = now_ns + (_STEP_GAP_NS if self._unquoted else self._pace.of(_TICK_NS))
        elif now_ns >= self._tick_ns:
            yield from next(self._jobs)(now_ns, engine)
            self._tick_ns = now_ns + (_STEP_GAP_NS if self._unquoted else self._pace.of(_TICK_NS))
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
            case HaltChanged():
                # With an opening auction a halted series is quoted, to have a price to reopen at.
                self._resume(event.symbol)
                if event.symbol == self._halted and not event.halted:
                    self._halted = None
            case RouteReturned(order=order) if order.terms.session in SIMULATED:
                self._traded[order.terms.symbol] = None
            case QuotesPulled() if event.member in MAKERS:
                self._pulled_ns.setdefault(event.underlying, now_ns + _REENTRY_NS)
            case DayChanged(day=day):
                # What was sent in the pre-open must stay for the opening.
                if day.trade_date != self._today or not (day.is_open or day.is_pre_open):
                    self._engine = None
                self.next_ns = 0

    def _plan_answer(self, auction_id: int, price_cents: int | None, now_ns: int) -> None:
        auction = self._auctions[auction_id]
        if underlying_of(auction.terms.symbol) not in self._fed_ns:
            auction.price_cents = price_cents
            auction.answer_ns = answer_time_ns(now_ns, auction.started.ends_ns)
            if self.is_still:
                auction.answer_ns = now_ns
            self.next_ns = min(self.next_ns, auction.answer_ns)

    def _resume(self, symbol: str) -> None:
        if self.playback:
            self.playback.restore(symbol)
            return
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

    def _reenter(self, now_ns: int) -> None:
        for underlying in [it for it, at_ns in self._pulled_ns.items() if at_ns <= now_ns]:
            del self._pulled_ns[underlying]
            self._reentering.add(underlying)
            self._resume(underlying)

    def _next_halt(self, now_ns: int, engine: Engine) -> SetHalt | None:
        """Ends its own halt, whatever the scene has become, or else begins one."""
        if self._halted is not None:
            ended, self._halted = self._halted, None
            self._halt_changes_ns = now_ns + self._pace.of(_BETWEEN_HALTS_NS)
            return SetHalt(ended, False) if ended in engine.market.classes else None
        if self.scene is not Scene.HALTS or not (home := self._some_class(engine, self._cast)):
            return None
        if home.underlying in engine.halted():
            return None
        self._halted, self._halt_changes_ns = home.underlying, now_ns + self._pace.of(_HALT_NS)
        return SetHalt(home.underlying, True)

    # Quoting.

    def _begin_day(self, engine: Engine) -> Iterator[Command]:
        """After an open or a restart, when the listing may have changed and quotes are gone."""
        for home in self._classes.values():
            self._flow.close_class(home)
            symbols = (series.symbol for series in home.flow_series)
            yield from (AwayMarket(s, Bbo()) for s in symbols if s in engine.listed())
        yield from (MassCancel(broker) for broker in BROKERS if any(engine.live_orders(broker)))
        self._engine, self._listed, self._classes, self._traded = engine, {}, {}, {}
        self._today = engine.day.trade_date
        # Quotes that were pulled before a restart are still refused after it.
        has_limits = engine.market.members[MAKERS[0]].quote_limits is not None
        self._reentering = set(self._underlyings if has_limits else ())
        for series in engine.listed().values():
            self._listed.setdefault(series.underlying, []).append(series)
        self._unquoted = {one.symbol: None for series in self._listed.values() for one in series}

    def _quote_some(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        by_class: dict[str, list[Series]] = {}
        listed, halted = engine.listed(), taking_nothing(engine)
        for symbol in list(islice(self._unquoted, _SERIES_PER_STEP)):
            del self._unquoted[symbol]
            if self._in_auction(symbol):
                self._traded[symbol] = None
                continue
            underlying = underlying_of(symbol)
            trading = symbol in listed and halted.isdisjoint((symbol, underlying))
            if trading and underlying not in self._fed_ns and underlying not in self._pulled_ns:
                by_class.setdefault(underlying, []).append(listed[symbol])
        for underlying, series in by_class.items():
            if underlying not in self._classes:
                self._classes[underlying] = take_up(engine, self._listed[underlying])
                self._flow.open_class(self._classes[underlying], now_ns)
                yield self._classes[underlying].stock_update(engine)
            home = self._classes[underlying]
            reenter = underlying in self._reentering
            self._reentering.discard(underlying)
            yield from quote(home, series, self._ids.next(now_ns), self._random, engine, reenter)

    # The jobs, one a tick.

    def _requote(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        """Restores a quote that has traded, or else brings one up to date."""
        symbol = next((s for s in self._traded if not self._in_auction(s)), None)
        if symbol is not None:
            del self._traded[symbol]
        elif home := self._some_class(engine):
            symbol = self._random.choice(home.series).symbol
        if symbol is not None:
            self._unquoted[symbol] = None
            yield from self._quote_some(now_ns, engine)

    def _move_stock(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        falling = self._cast if self.scene is Scene.SELL_OFF else []
        home = self._some_class(engine, falling)
        if home is None or self._in_auction(home.underlying) or home.underlying in engine.halted():
            return
        if not falling:
            home.move(self._random, self.scene is Scene.FAST and home.underlying in self._cast)
        elif engine.stock(home.underlying).triggered_on == self._today:
            falling.remove(home.underlying)
        elif engine.day.is_open:
            home.fall()
        yield home.stock_update(engine)
        if home.has_outrun_quotes():
            self._resume(home.underlying)

    def _send_order(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        close_ns = engine.day.close_ns
        closing = close_ns is not None and now_ns > close_ns - _QUIET_BEFORE_CLOSE_NS
        home = None if closing else self._some_class(engine)
        if home:
            yield from self._flow.orders(home, now_ns, engine, self._in_auction)

    def _cancel_orders(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        return self._flow.cancels(now_ns, engine)

    def _some_class(self, engine: Engine, among: Sequence[str] = ()) -> SimulatedClass | None:
        home = self._classes.get(self._random.choice(among or self._underlyings or [""]))
        return None if home is None or home.underlying in taking_nothing(engine) else home

    def _in_auction(self, symbol: str) -> bool:
        """The markets that an auction depends on are held still until it ends."""
        return any(symbol in auction.symbols for auction in self._auctions.values())


def _gives_prices(command: AwayMarket | StockUpdate) -> bool:
    """Word of Rule 201 alone does not."""
    return isinstance(command, AwayMarket) or any(
        (command.nbbo_e4, command.trades_e4, command.previous_close_e4)
    )
