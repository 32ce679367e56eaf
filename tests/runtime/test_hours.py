"""What the schedule asks of the engine around a pre-open, and the days that it can skip to."""

from datetime import date, datetime

import pytest

from venue.model.commands import CloseMarket, OpenMarket, PreOpen
from venue.model.dates import NEW_YORK
from venue.model.state import TradingDay
from venue.runtime.hours import Schedule

FRIDAY, MONDAY, TUESDAY = date(2027, 3, 12), date(2027, 3, 15), date(2027, 3, 16)


def at(clock, day=MONDAY):
    return (
        int(datetime.fromisoformat(f"{day} {clock}").replace(tzinfo=NEW_YORK).timestamp()) * 10**9
    )


CALENDAR = Schedule("XNYS", 120)
CLOSED = TradingDay(FRIDAY)
OPEN = OpenMarket(MONDAY, FRIDAY, at("16:00"))
PRE_OPEN = PreOpen(MONDAY, FRIDAY, at("16:00"), at("09:30"))
WAITING = TradingDay(MONDAY, FRIDAY, False, at("16:00"), True, at("09:30"))
PAUSED = WAITING._replace(open_ns=None)
BEGUN_EARLY = PAUSED._replace(close_ns=None)


@pytest.mark.parametrize(
    ("day", "clock", "due", "next_at"),
    [
        (CLOSED, "07:29", [], "07:30"),
        (CLOSED, "07:30", [PRE_OPEN], "07:30"),
        (WAITING, "09:29", [], "09:30"),
        (WAITING, "09:30", [OPEN], "09:30"),
        (CLOSED, "11:00", [OPEN], "11:00"),
        (WAITING, "17:00", [CloseMarket()], "17:00"),
        (PAUSED, "11:00", [], "16:00"),
        (PAUSED, "16:00", [CloseMarket()], "16:00"),
        (BEGUN_EARLY, "06:00", [], "07:30"),
        (BEGUN_EARLY, "07:30", [PRE_OPEN], "07:30"),
        (TradingDay(MONDAY, FRIDAY, True), "08:00", [], "09:30"),
        (TradingDay(MONDAY, FRIDAY, False, at("16:00")), "08:00", [], "09:30"),
    ],
)
def test_the_calendar_begins_and_ends_only_its_own_pre_open(day, clock, due, next_at):
    assert CALENDAR.due(at(clock), day) == due
    assert CALENDAR.next_ns(at(clock), day) == at(next_at)


def test_with_no_opening_auction_there_is_no_pre_open():
    assert Schedule("XNYS").due(at("09:29"), CLOSED) == []
    assert Schedule("XNYS").next_ns(at("06:00"), CLOSED) == at("09:30")


def test_a_market_that_never_closes_starts_open_and_stays_paused_over_midnight():
    always = Schedule("always", 120)
    assert always.due(at("08:00"), TradingDay()) == [OpenMarket(MONDAY, FRIDAY)]
    assert always.due(at("23:59"), BEGUN_EARLY) == []
    assert always.next_ns(at("23:59"), BEGUN_EARLY) == at("00:00", TUESDAY)
    assert always.due(at("00:00", TUESDAY), BEGUN_EARLY) == [PreOpen(TUESDAY, MONDAY)]
    assert always.due(at("08:00"), WAITING) == [OpenMarket(MONDAY, FRIDAY)]


@pytest.mark.parametrize("schedule", [CALENDAR, Schedule("always")])
def test_a_date_ahead_of_the_clock_stands(schedule):
    (ahead,) = schedule.opens_after(MONDAY)
    day = TradingDay(ahead.trade_date, ahead.previous_date, True, ahead.close_ns)
    for now_ns in (at("08:00"), at("12:00"), at("17:00"), at("08:00", TUESDAY)):
        assert schedule.due(now_ns, day) == []


@pytest.mark.parametrize(
    ("hours", "until", "days"),
    [
        ("always", None, [26]),
        ("always", 27, [26, 27]),
        ("always", 30, [26, 29, 30]),
        # The 26th is Good Friday.
        ("XNYS", None, [29]),
        ("XNYS", 27, [29]),
        ("XNYS", 30, [29, 30]),
    ],
)
def test_the_days_that_follow(hours, until, days):
    opens = Schedule(hours).opens_after(date(2027, 3, 25), until and date(2027, 3, until))
    assert [it.trade_date.day for it in opens] == days
