"""A recording as the simulator's source of prices: the file's clock, and each row's command."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal

from venue.engine import Engine
from venue.errors import VenueError
from venue.model.commands import CloseMarket, Command, MarketQuote, OpenMarket, StockUpdate
from venue.model.house import HOUSE
from venue.model.instruments import is_stock, underlying_of
from venue.model.prices import E4_PER_CENT, Bbo
from venue.model.status import PlayStatus
from venue.sim.recorded_file import Row
from venue.sim.recording import Recording, is_in_hours, sides_e4, step_e4

#: Members' commands run between steps.
_ROWS_PER_STEP = 250
#: The size of a quote for which the file gives none.
_USUAL_SIZE = 10
_IDLE_NS = 125_000_000


class Playback:
    def __init__(
        self,
        recording: Recording,
        speed: Decimal,
        opens_after: Callable[[date, date], Iterable[OpenMarket]],
    ) -> None:
        """`speed` is a multiple of the file's own, and may be 0 or infinite."""
        self.recording = recording
        self.played = 0
        #: When `step` next has something to do.
        self.next_ns = 0
        self.speed = speed
        self._opens_after = opens_after
        self._rows = recording.rows()
        self._next: Row | None = next(self._rows)
        #: The file's time, and the venue's clock as that was set. None while it stands still.
        self.time = self._next.time
        self._set_ns: int | None = None
        self._target: datetime | None = None
        #: Whether the last seek ended short of its target.
        self.was_stopped = False
        #: Each series' latest quote today, and the series in which it must be put back.
        self._quotes: dict[str, MarketQuote] = {}
        self._lost: dict[str, None] = {}

    @property
    def is_seeking(self) -> bool:
        return self._target is not None

    def status(self, is_paused: bool) -> PlayStatus:
        is_moving = self.is_seeking or (self.speed and not is_paused)
        state = "playing" if is_moving else "paused" if is_paused else "waiting"
        return PlayStatus(
            file=self.recording.name,
            time=self.time.isoformat(" ", "seconds"),
            rows_played=self.played,
            rows=self.recording.length,
            state="ended" if self._next is None else state,
        )

    def set_speed(self, speed: Decimal) -> bool:
        """Whether that is a change."""
        changes, self.speed, self._set_ns = speed != self.speed, speed, None
        return changes

    def seek(self, target: datetime) -> None:
        """Plays every row up to and at this time at full speed, even if it is paused."""
        if self._target is not None:
            raise VenueError(f"the file is already playing to {self._target}")
        if self.played and target < self.time:
            raise VenueError(f"the file has played to {self.time}; reset to start it again")
        self._target, self.was_stopped = target, False

    def stop_seeking(self) -> bool:
        """Whether that is a change."""
        if self._target is None:
            return False
        self._target, self.was_stopped = None, True
        return True

    def take_up(self, played: int, time: datetime, engine: Engine) -> list[StockUpdate]:
        """Goes on from where another had got to, on an engine that has lost its prices.

        Gives the stocks' to put back."""
        stocks = {}
        while self.played < played and (row := self._next):
            self.played, self._next = self.played + 1, next(self._rows, None)
            command = self._command(row, engine, set()) if row.time.date() == time.date() else None
            if isinstance(command, StockUpdate) and command.nbbo_e4:
                stocks[command.symbol] = StockUpdate(command.symbol, command.nbbo_e4)
        self.time = time
        self.restore()
        return list(stocks.values())

    def restore(self, symbol: str | None = None) -> None:
        """Quotes a series, a class or everything again, as after a halt."""
        lost = (it for it in self._quotes if symbol in (None, it, underlying_of(it)))
        self._lost |= dict.fromkeys(lost)

    def restored(self, engine: Engine) -> Iterator[Command]:
        lost, self._lost = self._lost, {}
        day = engine.day
        if lost and (day.is_open or day.is_pre_open) and day.trade_date == self.time.date():
            shut = taking_nothing(engine)
            yield from (self._quotes[it] for it in lost if _may_quote(it, shut))

    def step(self, now_ns: int, engine: Engine, is_paused: bool) -> Iterator[Command]:
        """The commands of some of the rows that are due."""
        today, until = engine.day.trade_date, self._until(now_ns, is_paused)
        self.next_ns = now_ns + _IDLE_NS
        if today is None or until is None:
            return
        is_open, shut = engine.day.is_open or engine.day.is_pre_open, taking_nothing(engine)
        for _ in range(_ROWS_PER_STEP):
            if (row := self._next) is None:
                self._target = None
                return
            day = row.time.date()
            # Where an operator has gone on to a later day, the rest of this one is passed over.
            if row.time > until and day >= today and (day == self.time.date() or self._target):
                self._wait_for(row, until, now_ns)
                return
            if day != self.time.date():
                # The night takes no time.
                self.time, self._set_ns, self._quotes = row.time, None, {}
                break
            if day > today:
                for opening in self._opens_after(today, day):
                    yield from (CloseMarket(), opening)
                break
            self.played, self.time = self.played + 1, max(self.time, row.time)
            self._next = next(self._rows, None)
            if day == today and (command := self._command(row, engine, shut)) and is_open:
                yield command
        self.next_ns = now_ns

    def _until(self, now_ns: int, is_paused: bool) -> datetime | None:
        if self._target is not None or is_paused or not self.speed:
            self._set_ns = None
            return self._target
        if self.speed.is_infinite():
            return datetime.max
        if self._set_ns is None:
            self._set_ns, self._set_time = now_ns, self.time
        elapsed_us = int((now_ns - self._set_ns) * self.speed) // 1000
        return self._set_time + timedelta(microseconds=elapsed_us)

    def _wait_for(self, row: Row, until: datetime, now_ns: int) -> None:
        # A day that has not been opened is not the file's day yet.
        self.time = max(self.time, min(until, datetime.combine(self.time, datetime.max.time())))
        if self._target is not None:
            self._target, self.next_ns = None, now_ns
        else:
            wait_ns = (row.time - until) // timedelta(microseconds=1) * 1000
            self.next_ns = now_ns + min(_IDLE_NS, int(wait_ns / self.speed))

    def _command(self, row: Row, engine: Engine, shut: set[str]) -> Command | None:
        symbol, sides = row.symbol, sides_e4(row)
        if symbol is None:
            return None
        if is_stock(symbol):
            nbbo = None if sides is None or 0 < sides[1] < sides[0] else Bbo(*sides)
            prints = (row.last_e4,) if row.last_e4 and is_in_hours(row) else ()
            return StockUpdate(symbol, nbbo, prints, row.previous_close_e4 or None)
        series = engine.listed().get(symbol)
        if series is None or sides is None or 0 < sides[1] <= sides[0]:
            return None
        increments, (bid, ask) = engine.market.classes[series.underlying].increments, sides
        bid = (bid - bid % step_e4(increments, bid)) // E4_PER_CENT
        ask = (ask + -ask % step_e4(increments, ask)) // E4_PER_CENT
        bid_size = bid and (row.bid_size or _USUAL_SIZE)
        ask_size = ask and (row.ask_size or _USUAL_SIZE)
        quote = self._quotes[symbol] = MarketQuote(
            HOUSE, HOUSE, f"ROW-{self.played}", symbol, bid or None, bid_size, ask or None, ask_size
        )
        return quote if not shut or _may_quote(symbol, shut) else None


def taking_nothing(engine: Engine) -> set[str]:
    """What is halted, unless a halt is a pre-open."""
    return set() if engine.market.opening == "auction" else engine.halted()


def _may_quote(symbol: str, shut: set[str]) -> bool:
    return shut.isdisjoint((symbol, underlying_of(symbol)))
