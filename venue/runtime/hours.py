"""When the market opens and closes, as the commands that the engine is owed."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from venue.model.commands import CloseMarket, Command, OpenMarket
from venue.model.dates import NEW_YORK, new_york_date
from venue.model.market import Hours
from venue.model.state import TradingDay

_DAYS_SINCE_WEEKDAY = (3, 1, 1, 1, 1, 1, 2)


class _Session(NamedTuple):
    trade_date: date
    previous_date: date
    open_ns: int
    close_ns: int


class Schedule:
    """With "always" the date rolls at New York's midnight. "XNYS" follows that exchange's calendar.

    A market that a feed or an operator has closed stays closed: under a calendar until the next
    session, and otherwise until it is opened.
    """

    def __init__(self, hours: Hours) -> None:
        self._has_calendar = hours == "XNYS"

    def due(self, now_ns: int, day: TradingDay) -> list[Command]:
        """The closes and opens owed now, however long ago they fell due."""
        return _due_by_calendar(now_ns, day) if self._has_calendar else _due_always(now_ns, day)

    def next_ns(self, now_ns: int, day: TradingDay) -> int | None:
        if self.due(now_ns, day):
            return now_ns
        times = [_ends_ns(day)] if day.is_open else []
        if self._has_calendar:
            session = _session_at(now_ns)
            if now_ns >= session.open_ns:
                session = _session_at(session.close_ns)
            times.append(session.open_ns)
        return min(times, default=None)


def _due_always(now_ns: int, day: TradingDay) -> list[Command]:
    if day.trade_date is not None and not day.is_open:
        return []
    if day.trade_date is None or now_ns >= _midnight_after_ns(day.trade_date):
        today = new_york_date(now_ns)
        # Stocks do not trade at the weekend, so for Rule 201 Friday comes before Monday.
        return [OpenMarket(today, today - timedelta(_DAYS_SINCE_WEEKDAY[today.weekday()]))]
    # A close is left over from a calendar that the settings no longer name.
    return [] if day.close_ns is None else [OpenMarket(day.trade_date, day.previous_date)]


def _due_by_calendar(now_ns: int, day: TradingDay) -> list[Command]:
    due: list[Command] = [CloseMarket()] if day.is_open and now_ns >= _ends_ns(day) else []
    session = _session_at(now_ns)
    is_new = day.trade_date is None or day.trade_date < session.trade_date
    opened_early = day.is_open and day.trade_date == session.trade_date and day.close_ns is None
    if now_ns >= session.open_ns and (is_new or opened_early):
        due.append(OpenMarket(session.trade_date, session.previous_date, session.close_ns))
    return due


def _ends_ns(day: TradingDay) -> int:
    """An open day's close, or midnight if none was scheduled."""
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
