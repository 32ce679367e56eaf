"""Months and auctions out of the ordinary."""

from datetime import date
from fractions import Fraction

import pytest

from tests.reports.recorded import BUY, SELL, cents, only
from venue.backoffice.reports.pilot import parse_month, pilot_report
from venue.errors import VenueError
from venue.model.commands import AwayMarket
from venue.model.events import Trade
from venue.model.orders import Leg, Marking, TimeInForce
from venue.model.prices import Bbo


def part(recorded, number=0, month=(2027, 3)):
    with recorded.reading() as connection:
        return pilot_report(connection, *month).parts[number]


def figures(item):
    return [figure.value for figure in item.figures]


def test_an_empty_month_has_counts_of_zero_and_no_shares_or_averages(march):
    for number in (0, 1):
        items = part(march.recorded, number, (2027, 5)).items
        given = [figure for item in items.values() for figure in item.figures]

        assert len(items) == 27
        assert {figure.value for figure in given if figure.unit == "count"} == {0}
        assert {figure.value for figure in given if figure.unit in ("percent", "dollars")} == {None}


@pytest.mark.parametrize(("month", "days"), [((2027, 9), (1, 15)), ((2027, 4), (7, 21))])
def test_the_wednesdays_when_a_month_begins_on_one_or_just_after(march, month, days):
    items = part(march.recorded, month=month).items

    assert [figures(items[n])[0] for n in ("D1", "D2")] == [date(*month, day) for day in days]


def test_an_iso_outside_a_crossed_nbbo_shows_as_negative_improvement(recorded):
    symbol = recorded.series("0.97", "1.03")
    recorded.apply(AwayMarket(symbol, Bbo(cents("0.90"), cents("0.96"))))
    recorded.pixl(symbol, BUY, 100, "1.00", iso=True)
    recorded.finish()

    items = part(recorded).items
    assert items["B12"].tables[0].rows == (("-$0.04", 1, 100),)
    assert items["B10"].tables[0].rows == (("$0.00", 1, 100),)


def test_an_auction_that_still_runs_is_an_order_with_no_trade(recorded):
    recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.00")

    simple = part(recorded)
    assert simple.overview.tables[0].rows == (("Still running", 1, 100),)
    assert simple.items["B15"].tables[1].rows == (("$0.10", 1, 0, *[None] * 5),)


def test_an_auction_that_rule_201_cancelled_is_an_order_with_no_trade(recorded):
    recorded.stock("44.00", "44.00", "44.00")
    legs = (Leg("XYZ", SELL, 100, Marking.SHORT), Leg(recorded.series("1.00", "1.10"), BUY, 1))
    recorded.pixl(legs, BUY, 10, "-42.95")
    assert recorded.finish() == []

    items = part(recorded, 1).items
    assert figures(items["B1"]) == [1]
    assert figures(items["B4"]) == [None, 0, 0]


def test_an_nwt_given_during_the_auction_makes_it_auto_match(recorded):
    auction = recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.00")
    recorded.change(auction.initiating, nwt_at_market=True)
    recorded.finish()

    assert [row[1] for row in part(recorded).items["C1"].tables[0].rows] == [0, 1, 0, 1]


def test_improvement_is_over_the_last_of_several_stops(recorded):
    auction = recorded.pixl(recorded.series("0.97", "1.03"), BUY, 100, "1.02")
    for price_cents in (101, 100):
        recorded.change(auction.initiating, price_cents=price_cents)
    recorded.finish()

    assert figures(part(recorded).items["A7"]) == [0, Fraction("0.03"), 100]


def test_a_market_order_is_counted_even_with_nothing_to_trade_with(recorded):
    symbol = recorded.series()
    recorded.pixl(symbol, BUY, 100, "1.00")
    recorded.order("B2", symbol, SELL, 5, None)

    assert figures(part(recorded).items["A8"]) == [1, 1]


def test_an_order_replaced_to_be_marketable_is_listed_without_its_earlier_trades(recorded):
    symbol = recorded.series("0.97", "1.03")
    order = recorded.order("B2", symbol, SELL, 10, "1.02")
    recorded.order("B3", symbol, BUY, 4, "1.02")
    recorded.pixl(symbol, BUY, 100, "1.00")
    recorded.change(order, price_cents=97)
    recorded.finish()

    (row,) = part(recorded).items["A9"].tables[0].rows
    assert row[2:] == ("sell", 6, Fraction("0.97"), 1, Fraction("0.03"))


def test_an_order_that_was_resting_before_the_auction_is_not_unrelated(recorded):
    symbol = recorded.series("0.97", "1.03")
    recorded.order("B2", symbol, SELL, 10, "1.00")
    recorded.pixl(symbol, BUY, 100, "1.00")
    recorded.finish()

    assert part(recorded).items["B15"].tables[1].rows == (("$0.05", 1, 100, 90, 0, 10, 0, 0),)


def test_unrelated_orders_are_listed_without_busted_or_later_trades(recorded):
    symbol = recorded.series("0.97", "1.03", size=10)
    recorded.pixl(symbol, SELL, 100, "1.00")
    busted = recorded.apply(recorded.terms("B2", symbol, BUY, 1, "1.03"))
    recorded.bust(only(busted, Trade).trade_id)
    recorded.order("B2", symbol, BUY, 50, "1.03", time_in_force=TimeInForce.FOK)
    recorded.order("B3", symbol, BUY, 200, "1.03")  # 9 on the book, 100 in the auction.
    recorded.finish()
    recorded.wait(1)
    recorded.order("B2", symbol, SELL, 91, "1.03")

    rows = part(recorded).items["A9"].tables[0].rows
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
