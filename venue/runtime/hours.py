"""When the market opens and closes, as the commands that the engine is owed."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from venue.errors import VenueError
from venue.model.commands import CloseMarket, Command, OpenMarket, PreOpen
from venue.model.dates import NEW_YORK, new_york_date
from venue.model.market import Hours, Market
from venue.model.state import TradingDay

_DAYS_SINCE_WEEKDAY = (3, 1, 1, 1, 1, 1, 2)
_SATURDAY = 5
_MINUTE_NS = 60 * 10**9


class _Session(NamedTuple):
    trade_date: date
    previous_date: date
    open_ns: int
    close_ns: int


class Schedule:
    """With "always" the date rolls at New York's midnight. "XNYS" follows that exchange's calendar.

    A market that a feed or an operator has closed stays closed: under a calendar until the next
    session, and otherwise until it is opened. One that they have paused with a pre-open stays
    paused. A trade date that is ahead of the clock stands until the clock has caught up.

    Given a `first_date`, it opens that day at once, and the clock never opens or closes another.
    """

    def __init__(
        self, hours: Hours, pre_open_minutes: int | None = None, first_date: date | None = None
    ) -> None:
        """`pre_open_minutes` is None for a market with no opening auction."""
        self.first_date = first_date
        self._has_calendar = hours == "XNYS"
        self._has_opening = pre_open_minutes is not None
        self._pre_open_ns = (pre_open_minutes or 0) * _MINUTE_NS
        if first_date and self._open_from(first_date).trade_date != first_date:
            raise VenueError(f'{first_date} is not a trading day under hours = "XNYS"')

    @classmethod
    def of(cls, market: Market, first_date: date | None = None) -> "Schedule":
        pre_open_minutes = market.pre_open_minutes if market.opening == "auction" else None
        return cls(market.hours, pre_open_minutes, first_date)

    def due(self, now_ns: int, day: TradingDay) -> list[Command]:
        """The closes, pre-opens and opens owed now, however long ago they fell due."""
        if self.first_date is not None:
            return [] if day.trade_date else [self._open_from(self.first_date)]
        if self._has_calendar:
            return self._due_by_calendar(now_ns, day)
        return self._due_always(now_ns, day)

    def next_ns(self, now_ns: int, day: TradingDay) -> int | None:
        if self.due(now_ns, day):
            return now_ns
        if self.first_date is not None:
            return None
        times = [_ends_ns(day)] if _is_running(day) else []
        if self._has_calendar:
            session = _session_at(now_ns)
            if now_ns >= session.open_ns:
                session = _session_at(session.close_ns)
            starts = (session.open_ns - self._pre_open_ns, session.open_ns)
            times += [start_ns for start_ns in starts if start_ns > now_ns]
        return min(times, default=None)

    def dated(self, command: OpenMarket | PreOpen, day: TradingDay) -> OpenMarket | PreOpen:
        """Left to itself, the engine would follow a close with today, whatever the first date."""
        if not self.first_date or command.trade_date or not day.trade_date or _is_running(day):
            return command
        after = next(self.opens_after(day.trade_date))
        return replace(command, trade_date=after.trade_date, previous_date=after.previous_date)

    def opens_after(
        self, today: date, until: date | None = None, now_ns: int = 0
    ) -> Iterator[OpenMarket]:
        """The opens of the trading days after `today`: the next, or each as far as `until`.

        With no calendar they are the weekdays, and `until` itself whatever day it is.
        """
        day = today
        while day == today or (until is not None and day < until):
            day += timedelta(1)
            while not self._has_calendar and day.weekday() >= _SATURDAY and day != until:
                day += timedelta(1)
            opening = self._open_from(day, now_ns)
            day = opening.trade_date or day
            yield opening

    def _open_from(self, day: date, now_ns: int = 0) -> OpenMarket:
        """Of this day, or under a calendar of the first session from then that is not over."""
        if not self._has_calendar:
            return OpenMarket(day, _weekday_before(day))
        if self.first_date is not None:
            return OpenMarket(*_sessions_from(day)[0][:2])
        session = next(it for it in _sessions_from(day) if now_ns < it.close_ns)
        return OpenMarket(session.trade_date, session.previous_date, session.close_ns)

    def _due_always(self, now_ns: int, day: TradingDay) -> list[Command]:
        if day.trade_date is not None and not _is_running(day):
            return []
        is_paused = day.is_pre_open and day.open_ns is None and self._has_opening
        begin = PreOpen if is_paused else OpenMarket
        if day.trade_date is None or now_ns >= _midnight_after_ns(day.trade_date):
            today = new_york_date(now_ns)
            return [begin(today, _weekday_before(today))]
        # A close is left over from a calendar that the settings no longer name.
        return [] if day.close_ns is None else [begin(day.trade_date, day.previous_date)]

    def _due_by_calendar(self, now_ns: int, day: TradingDay) -> list[Command]:
        is_over = _is_running(day) and now_ns >= _ends_ns(day)
        due: list[Command] = [CloseMarket()] if is_over else []
        session = _session_at(now_ns)
        dates = session.trade_date, session.previous_date, session.close_ns
        is_new = day.trade_date is None or day.trade_date < session.trade_date
        is_today = _is_running(day) and day.trade_date == session.trade_date
        begun_early = is_today and day.close_ns is None
        if now_ns >= session.open_ns:
            if is_new or begun_early or (is_today and day.is_pre_open and day.open_ns):
                due.append(OpenMarket(*dates))
        elif now_ns >= session.open_ns - self._pre_open_ns and (
            is_new or (begun_early and day.is_pre_open)
        ):
            due.append(PreOpen(*dates, session.open_ns))
        return due


def _is_running(day: TradingDay) -> bool:
    return day.is_open or day.is_pre_open


def _weekday_before(day: date) -> date:
    """Stocks do not trade at the weekend, so for Rule 201 Friday comes before Monday."""
    return day - timedelta(_DAYS_SINCE_WEEKDAY[day.weekday()])


def _ends_ns(day: TradingDay) -> int:
    """A running day's close, or midnight if none was scheduled."""
    assert day.trade_date is not None
    return day.close_ns or _midnight_after_ns(day.trade_date)


@lru_cache(maxsize=8)
def _midnight_after_ns(day: date) -> int:
    midnight = datetime.combine(day + timedelta(1), time(), NEW_YORK)
    return int(midnight.timestamp()) * 10**9


def _session_at(now_ns: int) -> _Session:
    """The session in progress, or else the next."""
    today = new_york_date(now_ns)
    return next(session for session in _sessions_from(today) if now_ns < session.close_ns)


@lru_cache(maxsize=8)
def _sessions_from(today: date) -> tuple[_Session, ...]:
    return tuple(session for session in _sessions(today.year) if session.trade_date >= today)[:2]


@lru_cache(maxsize=2)
def _sessions(year: int) -> tuple[_Session, ...]:
    """A year's sessions and the first few of the next."""
    # It brings pandas, which takes a second to load and which "always" does not need.
    import exchange_calendars

    calendar = exchange_calendars.get_calendar("XNYS", f"{year - 1}-12-15", f"{year + 1}-01-15")
    dates = [session.date() for session in calendar.sessions]
    rows = zip(dates[1:], dates, calendar.opens[1:], calendar.closes[1:], strict=False)
    return tuple(
        _Session(day, before, opens.value, closes.value) for day, before, opens, closes in rows
    )
