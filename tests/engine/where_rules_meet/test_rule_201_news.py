"""Rule 201 when the close changes, when the listing market speaks, and over a weekend."""

from datetime import datetime

import pytest

from tests.engine.pit import BUY_WRITE, SECOND, e4
from venue.model import commands
from venue.model.dates import NEW_YORK
from venue.model.orders import Marking
from venue.runtime.hours import Schedule


def news(pit, **facts):
    pit.apply(commands.StockUpdate("XYZ", **facts))


def restricted(pit):
    """With the stock locked, a short sale can only be at the bid."""
    pit.stock("46.00", "46.00")
    pit.quote("MM3", "1.00", "1.10")
    order = pit.pixl(1, "44.95", on=BUY_WRITE, contra={"marking": Marking.SHORT})
    assert (order.finish(), order.code) in [([("initiator", 1, "44.95")], None), ([], "RULE_201")]
    return order.code == "RULE_201"


@pytest.mark.rule("9.8")
@pytest.mark.parametrize(("close", "trips"), [("52.00", True), ("51.12", True), ("51.11", False)])
@pytest.mark.parametrize("recovers", [False, True])
def test_the_days_prints_are_tested_again_when_the_close_changes(stocks, close, trips, recovers):
    stocks.stock_trades("46.00")
    if recovers:
        stocks.stock_trades("51.00")
    assert not restricted(stocks)

    news(stocks, previous_close_e4=e4(close))

    assert restricted(stocks) == trips


@pytest.mark.rule("9.8")
def test_yesterdays_prints_are_not_tested_against_todays_close(stocks):
    stocks.stock_trades("46.00")
    stocks.next_day()

    news(stocks, previous_close_e4=e4("52.00"))

    assert not restricted(stocks)


@pytest.mark.rule("9.9")
@pytest.mark.parametrize(
    "word",
    [
        lambda restricted: commands.StockUpdate("XYZ", restricted=restricted),
        lambda restricted: commands.SetHalt("XYZ", False, restricted=restricted),
    ],
    ids=["alone", "with a resume"],
)
def test_the_feed_sets_and_lifts_the_restriction(stocks, word):
    stocks.apply(word(True))
    assert restricted(stocks)
    stocks.next_day()
    assert restricted(stocks)

    stocks.apply(word(False))

    assert not restricted(stocks)


@pytest.mark.rule("9.9")
def test_a_lifted_restriction_is_not_tripped_again_by_the_old_print(stocks):
    stocks.stock_trades("44.00")
    news(stocks, restricted=False)

    stocks.stock_trades("49.00")
    news(stocks, previous_close_e4=e4("50.00"))
    assert not restricted(stocks)

    stocks.stock_trades("44.00")
    assert restricted(stocks)


def noon_on(pit, day):
    pit.now_ns = int(datetime(2027, 3, day, 12, tzinfo=NEW_YORK).timestamp()) * SECOND
    for command in Schedule("always").due(pit.now_ns, pit.engine.day):
        pit.apply(command)
    return {stock.symbol: stock.restricted for stock in pit.engine.state().stocks}.get("XYZ")


@pytest.mark.rule("9.10")
@pytest.mark.parametrize(
    ("trigger", "days", "held"),
    [
        (19, [20, 21, 22, 23], [True, True, True, False]),
        (19, [22, 23], [True, False]),
        (19, [23], [False]),
        (18, [19, 22], [True, False]),
        (20, [21, 22, 23], [True, True, False]),
    ],
    ids=["friday", "down over the weekend", "down until tuesday", "thursday", "saturday"],
)
def test_around_the_clock_a_fridays_trigger_holds_on_monday(plain, trigger, days, held):
    noon_on(plain, trigger)
    plain.stock_trades("45.00")

    assert [noon_on(plain, day) for day in days] == held
