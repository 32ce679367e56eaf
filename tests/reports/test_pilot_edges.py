"""Months and auctions out of the ordinary."""

from datetime import date
from fractions import Fraction

import pytest

from tests.reports.floor import BUY, SELL, cents, only
from venue.backoffice.reports.pilot import parse_month, pilot_report
from venue.errors import VenueError
from venue.model.commands import AwayMarket
from venue.model.events import Trade
from venue.model.orders import Leg, Marking, TimeInForce
from venue.model.prices import Bbo


def part(floor, number=0, month=(2027, 3)):
    with floor.reading() as connection:
        return pilot_report(connection, *month).parts[number]


def figures(item):
    return [figure.value for figure in item.figures]


def test_an_empty_month_has_counts_of_zero_and_no_shares_or_averages(march):
    for number in (0, 1):
        items = part(march.floor, number, (2027, 5)).items
        given = [figure for item in items.values() for figure in item.figures]

        assert len(items) == 27
        assert {figure.value for figure in given if figure.unit == "count"} == {0}
        assert {figure.value for figure in given if figure.unit in ("percent", "dollars")} == {None}


@pytest.mark.parametrize(("month", "days"), [((2027, 9), (1, 15)), ((2027, 4), (7, 21))])
def test_the_wednesdays_when_a_month_begins_on_one_or_just_after(march, month, days):
    items = part(march.floor, month=month).items

    assert [figures(items[n])[0] for n in ("D1", "D2")] == [date(*month, day) for day in days]


def test_an_iso_outside_a_crossed_nbbo_shows_as_negative_improvement(floor):
    symbol = floor.series("0.97", "1.03")
    floor.apply(AwayMarket(symbol, Bbo(cents("0.90"), cents("0.96"))))
    floor.pixl(symbol, BUY, 100, "1.00", iso=True)
    floor.finish()

    items = part(floor).items
    assert items["B12"].tables[0].rows == (("-$0.04", 1, 100),)
    assert items["B10"].tables[0].rows == (("$0.00", 1, 100),)


def test_an_auction_that_still_runs_is_an_order_with_no_trade(floor):
    floor.pixl(floor.series("0.97", "1.03"), BUY, 100, "1.00")

    simple = part(floor)
    assert simple.overview.tables[0].rows == (("Still running", 1, 100),)
    assert simple.items["B15"].tables[1].rows == (("$0.10", 1, 0, *[None] * 5),)


def test_an_auction_that_rule_201_cancelled_is_an_order_with_no_trade(floor):
    floor.stock("44.00", "44.00", "44.00")
    legs = (Leg("XYZ", SELL, 100, Marking.SHORT), Leg(floor.series("1.00", "1.10"), BUY, 1))
    floor.pixl(legs, BUY, 10, "-42.95")
    assert floor.finish() == []

    items = part(floor, 1).items
    assert figures(items["B1"]) == [1]
    assert figures(items["B4"]) == [None, 0, 0]


def test_an_nwt_given_during_the_auction_makes_it_auto_match(floor):
    auction = floor.pixl(floor.series("0.97", "1.03"), BUY, 100, "1.00")
    floor.change(auction.initiating, nwt_at_market=True)
    floor.finish()

    assert [row[1] for row in part(floor).items["C1"].tables[0].rows] == [0, 1, 0, 1]


def test_improvement_is_over_the_last_of_several_stops(floor):
    auction = floor.pixl(floor.series("0.97", "1.03"), BUY, 100, "1.02")
    for price_cents in (101, 100):
        floor.change(auction.initiating, price_cents=price_cents)
    floor.finish()

    assert figures(part(floor).items["A7"]) == [0, Fraction("0.03"), 100]


def test_a_market_order_is_counted_even_with_nothing_to_trade_with(floor):
    symbol = floor.series()
    floor.pixl(symbol, BUY, 100, "1.00")
    floor.order("B2", symbol, SELL, 5, None)

    assert figures(part(floor).items["A8"]) == [1, 1]


def test_an_order_replaced_to_be_marketable_is_listed_without_its_earlier_trades(floor):
    symbol = floor.series("0.97", "1.03")
    order = floor.order("B2", symbol, SELL, 10, "1.02")
    floor.order("B3", symbol, BUY, 4, "1.02")
    floor.pixl(symbol, BUY, 100, "1.00")
    floor.change(order, price_cents=97)
    floor.finish()

    (row,) = part(floor).items["A9"].tables[0].rows
    assert row[2:] == ("sell", 6, Fraction("0.97"), 1, Fraction("0.03"))


def test_an_order_that_was_resting_before_the_auction_is_not_unrelated(floor):
    symbol = floor.series("0.97", "1.03")
    floor.order("B2", symbol, SELL, 10, "1.00")
    floor.pixl(symbol, BUY, 100, "1.00")
    floor.finish()

    assert part(floor).items["B15"].tables[1].rows == (("$0.05", 1, 100, 90, 0, 10, 0, 0),)


def test_unrelated_orders_are_listed_without_busted_or_later_trades(floor):
    symbol = floor.series("0.97", "1.03", size=10)
    floor.pixl(symbol, SELL, 100, "1.00")
    busted = floor.apply(floor.terms("B2", symbol, BUY, 1, "1.03"))
    floor.bust(only(busted, Trade).trade_id)
    floor.order("B2", symbol, BUY, 50, "1.03", time_in_force=TimeInForce.FOK)
    floor.order("B3", symbol, BUY, 200, "1.03")  # 9 on the book, 100 in the auction.
    floor.finish()
    floor.wait(1)
    floor.order("B2", symbol, SELL, 91, "1.03")

    rows = part(floor).items["A9"].tables[0].rows
    price = Fraction("1.03")
    assert [row[2:] for row in rows] == [
        ("buy", 0, None, price, None),
        ("buy", 0, None, price, None),
        ("buy", 109, price, price, 0),
    ]


@pytest.mark.parametrize("text", ["2027-03", "2027-3", " 2027/03 "])
def test_a_month_as_people_type_it(text):
    assert parse_month(text) == (2027, 3)


@pytest.mark.parametrize("text", ["", "2027", "2027-13", "2027-00", "0000-01", "2027-03-19"])
def test_what_is_not_a_month_is_named(text):
    with pytest.raises(VenueError, match=f"'{text}' is not a month"):
        parse_month(text)
