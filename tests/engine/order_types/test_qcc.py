"""Qualified contingent crosses."""

from decimal import Decimal

import pytest

from tests.engine.pit import BUY_WRITE, SPREAD, A, B, Pit, legs, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Marking, Side


@pytest.mark.rule("10.18")
def test_a_qcc_trades_at_once_with_no_auction(pit):
    pit.quote("MM1", "0.95", "1.05")

    order = pit.qcc(1000, "1.00")

    assert order.fills == order.initiating.fills == [("BROKER", 1000, "1.00")]
    assert [trade.kind for trade in pit.heard(ev.Trade)] == ["qcc"]
    assert (order.order.kind, order.initiating.order.kind) == ("qcc", "qcc")
    assert (pit.heard(ev.AuctionStarted), pit.engine.next_timer_ns) == ([], None)


@pytest.mark.rule("10.18")
def test_a_qcc_is_for_a_thousand_contracts_or_more(pit):
    order = pit.qcc(999, "1.00")

    assert order.code == order.initiating.code == "QCC_TOO_SMALL"


@pytest.mark.rule("10.19")
@pytest.mark.parametrize(
    ("price", "code"),
    [
        ("0.94", "CROSS_OUTSIDE_MARKET"),
        ("0.95", None),
        ("1.03", None),
        ("1.04", "CROSS_OUTSIDE_MARKET"),
    ],
)
def test_a_qcc_is_at_or_inside_the_nbbo(pit, price, code):
    pit.quote("MM1", "0.95", "1.05")
    pit.away("0.90", "1.03")

    assert pit.qcc(1000, price).code == code
    assert pit.depth() == ([("0.95", 100)], [("1.05", 100)])


@pytest.mark.rule("10.19")
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("by", "terms", "code"),
    [
        ("CUST", {}, "CROSS_AT_CUSTOMER_PRICE"),
        ("CUST", {"display_quantity": 1}, "CROSS_AT_CUSTOMER_PRICE"),
        ("CUST", {"all_or_none": True}, "CROSS_AT_CUSTOMER_PRICE"),
        ("BD1", {}, None),
    ],
)
def test_a_qcc_never_trades_at_a_resting_customers_price(pit, side, by, terms, code):
    pit.send(side, 5, "1.00", by, A, **terms)

    assert pit.qcc(1000, "1.00").code == code


def test_a_customers_waiting_stop_does_not_block_a_qcc(pit):
    pit.buy(5, "1.00", trigger="1.50")

    assert pit.qcc(1000, "1.00").leaves == 0


@pytest.mark.rule("10.19")
def test_a_qcc_is_in_the_quoting_increment():
    assert Pit(settings=market("standard")).qcc(1000, "1.01").code == "INVALID_INCREMENT"


def test_a_qcc_needs_a_price_and_two_sides_that_agree(pit):
    buyer = pit.terms(Side.BUY, 1000, "1.00", "BROKER", A)
    for size, price in ((1001, "1.00"), (1000, "1.01")):
        seller = pit.terms(Side.SELL, size, price, "BROKER", A)
        events = pit.apply(commands.NewPixl(buyer, seller, qcc=True))
        assert [type(event) for event in events] == [ev.Rejected] * 2
    assert pit.qcc(1000, None).order is None


def test_a_qcc_is_rejected_in_a_halt_and_after_the_close(pit):
    pit.halt()
    assert pit.qcc(1000, "1.00").code == "HALTED"
    pit.apply(commands.CloseMarket())
    assert pit.qcc(1000, "1.00", on=B).code == "MARKET_CLOSED"


def test_a_qcc_can_be_busted(pit):
    order = pit.qcc(1000, "1.00")

    pit.bust(order)

    assert order.story == order.initiating.story == ["Accepted", "Filled", "FillBusted"]


def test_a_complex_qcc_prints_each_leg_inside_its_market(spreads):
    order = spreads.qcc(1000, "0.55", on=SPREAD)

    assert order.fills == [("BROKER", 1000, "0.55")]
    assert order.leg_fills == [(A, 1000, "1.10"), (B, 1000, "0.55")]
    assert {trade.kind for trade in spreads.heard(ev.Trade)} == {"qcc"}


@pytest.mark.rule("10.18")
@pytest.mark.parametrize(
    ("ratios", "units", "price", "code"),
    [
        ((1, 2), 999, "0.00", "QCC_TOO_SMALL"),
        ((2, 3), 499, "0.55", "QCC_TOO_SMALL"),
        ((2, 3), 500, "0.55", None),
    ],
)
def test_a_complex_qcc_has_a_thousand_in_each_option_leg(spreads, ratios, units, price, code):
    strategy = legs((A, ratios[0]), (B, -ratios[1]))

    assert spreads.qcc(units, price, on=strategy).code == code


@pytest.mark.rule("10.20")
def test_a_complex_qcc_keeps_to_the_cnbbo_and_clear_of_customers(spreads):
    spreads.away("1.00", "1.15")
    spreads.bid(1, "0.50")

    codes = [spreads.qcc(1000, price, on=SPREAD).code for price in ("0.66", "0.50", "0.60")]

    assert codes == ["CROSS_OUTSIDE_MARKET", "CROSS_AT_CUSTOMER_PRICE", None]


@pytest.mark.rule("10.20")
def test_no_leg_of_a_complex_qcc_trades_at_a_customers_price(spreads):
    spreads.sell(5, "1.20")

    order = spreads.qcc(1000, "0.70", on=SPREAD)

    assert (order.order, spreads.heard(ev.Trade)) == (None, [])


@pytest.mark.rule("10.20")
def test_the_stock_leg_of_a_qcc_goes_to_nos(stocks):
    order = stocks.qcc(1000, "49.00", on=BUY_WRITE)

    (option, stock) = sorted(order.leg_fills, key=lambda fill: fill[1])
    assert (option[1], stock[1]) == (1000, 100_000)
    assert Decimal(stock[2]) - Decimal(option[2]) == 49
    assert len(stocks.heard(ev.StockExecution)) == 1


def test_a_qcc_that_nos_refuses_is_cancelled_back(stocks):
    stocks.stock("44.00", "44.00")
    stocks.stock_trades("44.00")

    order = stocks.qcc(1000, "42.95", on=BUY_WRITE, contra={"marking": Marking.SHORT})

    assert (order.code, order.initiating.code, order.fills) == ("RULE_201", "RULE_201", [])
