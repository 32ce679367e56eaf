"""Opens, closes, the calendar, and carrying on after a restart."""

import gc
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime

import pytest

from tests.engine.pit import EXPIRY, GTC, SECOND, SPREAD, TODAY, A, B, Pit, legs, market
from venue.engine import Engine
from venue.engine.core.book import Book
from venue.model import commands
from venue.model import events as ev
from venue.model.dates import NEW_YORK
from venue.model.orders import Order
from venue.model.state import Counters, EngineState, TradingDay
from venue.nos import SimulatedNos
from venue.runtime.hours import Schedule


def at(time):
    return int(datetime.fromisoformat(time).replace(tzinfo=NEW_YORK).timestamp()) * SECOND


def follow(pit, hours, time):
    pit.now_ns = at(time)
    for command in Schedule(hours).due(pit.now_ns, pit.engine.day):
        pit.apply(command)
    assert Schedule(hours).due(pit.now_ns, pit.engine.day) == []
    return pit.engine.day


def restart(pit, settings=None, **changes):
    state = pit.engine.state()
    state = replace(state, orders=[o for o in state.orders if o.kind != "quote"], **changes)
    pit.engine = Engine(settings or pit.engine.market, SimulatedNos(), state)
    return pit.apply(commands.Interrupt())


@pytest.mark.rule("17.1")
def test_a_new_engine_is_closed_until_it_is_opened(plain):
    plain.engine = Engine(market(), SimulatedNos())

    assert plain.buy(1, "1.00").code == plain.quote("MM1", "1.00", "1.05") == "MARKET_CLOSED"
    assert plain.apply(commands.OpenMarket()) == [ev.DayChanged(TradingDay(TODAY, None, True))]
    assert plain.apply(commands.OpenMarket()) == []


@pytest.mark.rule("17.1", "17.2")
def test_at_the_close_day_orders_and_quotes_expire_and_cancels_still_work(plain):
    plain.quote("MM1", "0.90", "1.10")
    day, complex_day = plain.buy(1, "1.00"), plain.buy(1, "0.10", on=SPREAD)
    kept, cancelled = (plain.buy(1, "0.95", time_in_force=GTC) for _ in range(2))

    plain.apply(commands.CloseMarket())

    assert (day.code, complex_day.code, cancelled.cancel()) == ("EXPIRED", "EXPIRED", None)
    assert (plain.depth(), kept.replace(2)) == (([("0.95", 1)], []), "MARKET_CLOSED")
    plain.apply(commands.OpenMarket())
    assert plain.engine.day[:4] == (date(2027, 3, 16), TODAY, True, None)


@pytest.mark.rule("17.2")
def test_orders_in_a_series_go_when_it_expires(plain):
    orders = [plain.buy(1, "1.00", time_in_force=GTC), plain.bid(1, "0.10", time_in_force=GTC)]
    plain.apply(commands.OpenMarket(EXPIRY))
    assert [order.leaves for order in orders] == [1, 1]

    plain.apply(commands.CloseMarket())

    assert [order.code for order in orders] == ["EXPIRED"] * 2
    assert plain.engine.listed() == {}


def test_a_class_with_strikes_always_lists_six_expiries():
    pit = Pit(settings=replace(market(strikes_e3=(50_000,)), series=()))
    pit.apply(commands.OpenMarket(date(2027, 3, 22)))

    assert sorted({s.expiry.month for s in pit.engine.listed().values()}) == [4, 5, 6, 7, 8, 9]


@pytest.mark.rule("17.5")
def test_around_the_clock_the_date_rolls_with_no_close(plain):
    plain.quote("MM1", "0.90", "1.10")
    order, lasting = plain.buy(1, "1.00"), plain.buy(2, "0.95", time_in_force=GTC)
    auction = plain.pixl(1, "1.05", clordid="again")
    assert Schedule("always").next_ns(plain.now_ns, plain.engine.day) == at("2027-03-16")

    day = follow(plain, "always", "2027-03-16")

    assert day == TradingDay(date(2027, 3, 16), TODAY, True, None)
    assert (order.code, auction.fills) == ("EXPIRED", [("initiator", 1, "1.05")])
    assert plain.buy(1, "0.50", clordid="again").code is None
    assert plain.engine.depth(A, 9) == ([(95, 2), (50, 1)], [])
    follow(plain, "always", "2027-03-20")
    assert lasting.code == "EXPIRED"


@pytest.mark.rule("17.5")
def test_around_the_clock_a_close_stands_until_someone_opens(plain):
    plain.apply(commands.CloseMarket())

    assert not follow(plain, "always", "2027-03-18 10:00").is_open
    assert Schedule("always").next_ns(plain.now_ns, plain.engine.day) is None


@pytest.mark.rule("17.3")
@pytest.mark.parametrize(
    ("now", "opens", "previous", "close"),
    [
        ("2027-03-12 16:00", "2027-03-15 09:30", "2027-03-12", "16:00"),  # Clocks go forward.
        ("2027-03-25 17:00", "2027-03-29 09:30", "2027-03-25", "16:00"),  # Good Friday.
        ("2027-11-25 12:00", "2027-11-26 09:30", "2027-11-24", "13:00"),  # Thanksgiving.
        ("2026-12-31 16:00", "2027-01-04 09:30", "2026-12-31", "16:00"),
    ],
)
def test_the_calendar_knows_holidays_early_closes_and_daylight_saving(now, opens, previous, close):
    schedule, day = Schedule("XNYS"), TradingDay()
    dates, close_ns = map(date.fromisoformat, (opens[:10], previous)), at(opens[:11] + close)

    assert schedule.next_ns(at(now), day) == at(opens)
    assert schedule.due(at(opens) - 1, day) == []
    (command,) = schedule.due(at(opens), day)
    assert command == commands.OpenMarket(*dates, close_ns)
    day = TradingDay(command.trade_date, command.previous_date, True, close_ns)
    assert (schedule.next_ns(at(opens), day), schedule.due(close_ns - 1, day)) == (close_ns, [])
    assert schedule.due(close_ns, day) == [commands.CloseMarket()]


@pytest.mark.rule("17.3")
def test_gtc_orders_and_rule_201_carry_over_a_weekend_that_the_venue_slept_through():
    pit = Pit(settings=replace(market(strikes_e3=(50_000,)), hours="XNYS"))
    follow(pit, "XNYS", "2027-03-19 10:00")
    april = A.replace("0319", "0416")
    day, gtc = pit.buy(1, "1.00", on=april), pit.buy(1, "0.90", on=april, time_in_force=GTC)
    pit.stock_trades("45.00")

    assert follow(pit, "XNYS", "2027-03-22 11:00")[:3] == (date(2027, 3, 22), EXPIRY, True)
    assert (day.code, gtc.leaves, pit.engine.stock("XYZ").restricted) == ("EXPIRED", 1, True)
    follow(pit, "XNYS", "2027-03-23 09:30")
    assert not pit.engine.stock("XYZ").restricted


@pytest.mark.rule("17.4")
@pytest.mark.parametrize(("trigger", "restricted"), [("2027-03-19", False), ("2027-03-20", True)])
def test_a_saturday_that_an_operator_opens_is_a_trading_day_for_rule_201(trigger, restricted):
    pit = Pit(settings=replace(market(), hours="XNYS"))
    for day in ("2027-03-19", "2027-03-20", "2027-03-22"):
        follow(pit, "XNYS", f"{day} 08:00")
        pit.apply(commands.OpenMarket())
        if day == trigger:
            pit.stock_trades("45.00")

    assert follow(pit, "XNYS", "2027-03-22 09:30").previous_date == date(2027, 3, 20)
    assert pit.engine.stock("XYZ").restricted == restricted


@pytest.mark.rule("17.4")
def test_under_a_calendar_an_operator_closes_and_reopens_the_same_session():
    pit = Pit(settings=replace(market(), hours="XNYS"))
    session = follow(pit, "XNYS", "2027-03-15 12:00")
    assert session.close_ns == at("2027-03-15 16:00")
    pit.apply(commands.CloseMarket())
    assert not follow(pit, "XNYS", "2027-03-15 13:00").is_open

    pit.apply(commands.OpenMarket())

    assert pit.engine.day == session
    assert follow(pit, "always", "2027-03-15 17:00") == session._replace(close_ns=None)


def test_the_calendar_is_not_loaded_until_it_is_needed():
    code = "import sys, venue.runtime.hours; sys.exit('pandas' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.rule("17.17")
def test_a_restart_keeps_orders_in_their_places_and_drops_quotes(plain):
    plain.quote("MM1", "0.90", "1.00")
    first = plain.sell(5, "1.00", "CUST1", clordid="used")
    plain.sell(5, "1.00", "CUST2")
    first.replace(6)
    plain.away("0.80", "1.20")
    plain.halt(B)
    plain.stock_trades("45.00")
    before = plain.engine.state()

    restart(plain, counters=Counters(*[3 * 10**13] * 5))

    after = plain.engine.state()
    assert (after.stocks, after.away_cents, after.halted) == (before.stocks, before.away_cents, {B})
    assert plain.sell(1, "1.00", "CUST1", clordid="used").code == "DUPLICATE_CLORDID"
    buyer = plain.buy(20, "1.00")
    assert buyer.fills == [("CUST2", 5, "1.00"), ("CUST1", 6, "1.00")]
    assert buyer.order.order_id == 3 * 10**13 + 1


@pytest.mark.rule("17.17")
def test_after_a_restart_a_pixl_keeps_its_guarantee_and_a_cola_order_rests(plain):
    plain.quote_spread()
    plain.pixl(10, "-0.55", on=legs((B, 1), (A, -1))).respond("MM1", 10, "-0.60")
    plain.buy(5, "1.60", on=legs((A, 1), (B, 1))).respond("MM1", 5, "1.55")

    events = restart(plain)

    trades = [(e.symbol, e.quantity, e.price_e4) for e in events if isinstance(e, ev.Trade)]
    assert trades == [(A, 10, 11_000), (B, 10, 5_500)]
    assert [e.code for e in events if isinstance(e, ev.Cancelled)] == ["INTERRUPTED"] * 2
    assert plain.engine.depth(f"+1 {A} / +1 {B}", 1) == ([(160, 5)], [])


@pytest.mark.rule("17.13")
@pytest.mark.parametrize("removed", ["series", "classes", "members"])
def test_orders_whose_series_or_member_has_been_removed_are_cancelled(plain, removed):
    plain.buy(1, "1.00")
    plain.bid(1, "0.10")
    plain.buy(1, "0.20", on=SPREAD)
    plain.pixl(1, "1.05")
    gone = {"series": {"series": ()}, "classes": {"series": (), "classes": {}}}

    events = restart(plain, replace(market(), **gone.get(removed, {"members": {}})))

    assert [e.code for e in events if isinstance(e, ev.Cancelled)] == ["DELISTED"] * 3
    assert sum(isinstance(event, ev.Trade) for event in events) == 1
    assert plain.engine.state().orders == []


def test_nothing_of_a_finished_day_is_kept():
    def alive():
        gc.collect()
        return sum(isinstance(each, Order | Book) for each in gc.get_objects())

    before = alive()
    pit = Pit()
    pit.quote_spread()
    pit.buy(1, "1.00", time_in_force=GTC)
    pit.pixl(5, "0.55", on=SPREAD).finish()
    pit.bid(1, "0.70", on=legs((A, 1), (B, 1)))
    pit.away("0.90", "1.30")
    pit.halt(B)
    assert alive() > before

    pit.apply(commands.CloseMarket())
    pit.apply(commands.OpenMarket(date(2027, 3, 22)))
    pit.events.clear()
    pit.tickets.clear()
    pit.apply(commands.Timer())

    assert alive() <= before
    state = pit.engine.state()
    assert state == EngineState(state.counters, state.day, stocks=state.stocks)
