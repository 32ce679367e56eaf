"""Verticals, calendars, butterflies and boxes, which can be worth only so much."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest

from tests.engine.pit import (
    BUY_WRITE,
    EXPIRY,
    SECOND,
    SERIES,
    SPREAD,
    A,
    B,
    C,
    D,
    Pit,
    legs,
    market,
)
from venue.model import events as ev
from venue.model.instruments import Series
from venue.model.market import Protections
from venue.model.orders import Side

APRIL = date(2027, 4, 16)
MORE = (
    *(Series("XYZ", EXPIRY, False, strike * 1000) for strike in (50, 55, 60)),
    Series("XYZ", APRIL, True, 50_000),
    Series("XYZ", APRIL, False, 50_000),
    Series("XYZ", APRIL, True, 55_000),
)
PUT_A, PUT_B, PUT_C, LATER_A, LATER_PUT_A, LATER_B = (series.symbol for series in MORE)

#: Each with the least and the most that it can be worth.
BOUNDED = {
    "call vertical": (((A, 1), (B, -1)), 0, 5),
    "wide vertical": (((A, 1), (D, -1)), 0, 15),
    "put vertical": (((PUT_B, 1), (PUT_A, -1)), 0, 5),
    "call calendar": (((LATER_A, 1), (A, -1)), 0, None),
    "put calendar": (((LATER_PUT_A, 1), (PUT_A, -1)), 0, None),
    "call butterfly": (((A, 1), (B, -2), (C, 1)), 0, 5),
    "put butterfly": (((PUT_A, 1), (PUT_B, -2), (PUT_C, 1)), 0, 5),
    "box": (((A, 1), (C, -1), (PUT_C, 1), (PUT_A, -1)), 0, 10),
}
UNBOUNDED = {
    "ratio spread": ((A, 1), (B, -2)),
    "diagonal": ((LATER_B, 1), (A, -1)),
    "two calls bought": ((A, 1), (B, 1)),
    "risk reversal": ((B, 1), (PUT_A, -1)),
    "uneven butterfly": ((A, 1), (B, -2), (D, 1)),
    "two verticals that are no box": ((A, 1), (B, -1), (PUT_A, 1), (PUT_B, -1)),
}


def protected(view="plain", **figures):
    settings = market(protections=Protections(**figures), ace_percent=Decimal(1000))
    return Pit(view, replace(settings, series=SERIES + MORE))


def code_of(pit, side, price, strategy):
    order = pit.send(side, 1, str(price), "CUST", strategy, do_not_auction=True)
    code = order.code
    if order.order:
        order.cancel()
    return code


@pytest.mark.rule("12.8")
@pytest.mark.parametrize("name", BOUNDED)
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("view", ["plain", "reversed"])
def test_a_spread_priced_outside_its_worth_is_rejected_however_it_is_written(name, side, view):
    ratios, least, most = BOUNDED[name]
    pit, buffer, cent = protected(view), Decimal("0.10"), Decimal("0.01")
    expected = {least - buffer - cent: "STRATEGY_PRICE", least - buffer: None}
    expected |= (
        {most + buffer: None, most + buffer + cent: "STRATEGY_PRICE"} if most else {900: None}
    )

    for written in permutations(ratios):
        assert {p: code_of(pit, side, p, legs(*written)) for p in expected} == expected


@pytest.mark.parametrize("name", UNBOUNDED)
def test_other_strategies_have_no_bounds(name):
    pit, strategy = protected(), legs(*UNBOUNDED[name])

    assert [code_of(pit, Side.BUY, price, strategy) for price in (-40, 40)] == [None, None]


def test_a_stock_leg_or_a_class_without_protections_has_no_bounds(plain):
    pit = protected()
    pit.stock("50.00", "50.10")

    assert code_of(pit, Side.BUY, 49, BUY_WRITE) is code_of(plain, Side.BUY, 9, SPREAD) is None


@pytest.mark.rule("12.8")
def test_the_buffer_is_a_setting_and_the_text_gives_the_bound():
    pit = protected(strategy_buffer_cents=25)

    assert pit.bid(1, "5.25").code is None
    assert "5.25" in pit.bid(1, "5.26").text


@pytest.mark.parametrize("view", ["plain", "reversed"])
def test_a_replace_a_pixl_and_a_qcc_keep_to_the_bounds(view):
    pit = protected(view)
    order = pit.bid(1, "1.00")

    assert (order.replace(price="5.11"), order.leaves) == ("STRATEGY_PRICE", 1)
    assert pit.pixl(10, "5.11", on=SPREAD).code == "STRATEGY_PRICE"
    assert pit.qcc(1000, "5.11", on=SPREAD).code == "STRATEGY_PRICE"


@pytest.mark.rule("12.9")
@pytest.mark.parametrize("view", ["plain", "reversed"])
@pytest.mark.parametrize("do_not_auction", [True, False], ids=["at once", "after a cola"])
def test_a_market_order_does_not_leg_above_the_bounds(view, do_not_auction):
    pit = protected(view)
    pit.quote("MM1", "5.90", "6.10", 2, on=A)
    pit.quote("MM2", "5.80", "6.11", 2, on=A)
    pit.quote("MM1", "1.00", "1.10", on=B)

    order = pit.buy(4, on=SPREAD, do_not_auction=do_not_auction)

    assert order.finish() == [("legs", 2, "5.10")]


@pytest.mark.parametrize("view", ["plain", "reversed"])
def test_a_market_order_does_not_sell_below_the_bounds(view):
    pit = protected(view)
    pit.quote("MM1", "1.00", "1.50", 2, on=A)
    pit.quote("MM2", "0.99", "1.60", 2, on=A)
    pit.quote("MM1", "0.90", "1.10", on=B)

    assert pit.offer(4).fills == [("legs", 2, "-0.10")]


@pytest.mark.rule("12.9")
def test_no_sweep_trades_outside_the_bounds():
    pit = protected()
    pit.quote("MM1", "5.50", "7.00", on=A)
    pit.quote("MM1", "1.00", "1.10", on=B)
    order = pit.buy(4, on=SPREAD)

    order.respond("MM2", 4, "5.50")
    pit.wait(SECOND)

    assert pit.heard(ev.Trade) == []


@pytest.mark.rule("12.9")
@pytest.mark.parametrize("view", ["plain", "reversed"])
@pytest.mark.parametrize("nwt", [None, "market"])
def test_a_pixl_takes_the_legs_bargain_and_its_initiator_stays_within_the_bounds(view, nwt):
    pit = protected(view)
    pit.quote("MM1", "5.50", "7.00", on=A)
    pit.quote("MM1", "0.90", "1.10", on=B)
    order = pit.pixl(10, "5.00", nwt=nwt, on=SPREAD, side=Side.SELL)

    pit.quote("MM2", "6.30", "7.00", 2, on=A)

    assert order.finish() == [("legs", 2, "5.20"), ("initiator", 8, "5.00")]
