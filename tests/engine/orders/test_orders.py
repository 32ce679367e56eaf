"""Identifiers, ownership, cancels in bulk, busts, and input that is refused."""

from dataclasses import dataclass, replace

import pytest

from tests.engine.pit import GTC, SPREAD, A, B, Pit, market
from venue.model import commands
from venue.model import events as ev
from venue.model.codes import MEANINGS, Code
from venue.model.orders import NewOrder, Side
from venue.model.prices import Bbo


def test_every_code_has_a_meaning():
    assert set(MEANINGS) == set(Code)
    assert all(code.name == code.value for code in Code)


@pytest.mark.parametrize(
    ("change", "code", "advice"),
    [
        ({"quantity": 0}, "INVALID_QUANTITY", "1 to 999,999"),
        ({"quantity": 1_000_000}, "INVALID_QUANTITY", "not 1,000,000"),
        ({"price_cents": 0}, "INVALID_PRICE", "from 0.01 to 99999.99"),
        ({"price_cents": 10**7}, "INVALID_PRICE", "not 100000.00"),
        ({"price_cents": 302}, "INVALID_INCREMENT", "send 3.00 or 3.05"),
        ({"clordid": "x" * 65}, "INVALID_CLORDID", "not 65"),
        ({"clordid": ""}, "INVALID_CLORDID", "1 to 64"),
        ({"member": "NOBODY"}, "UNKNOWN_MEMBER", "NOBODY"),
        ({"symbol": "XYZ"}, "UNKNOWN_SYMBOL", "not an option series"),
        ({"symbol": A.replace("C", "P")}, "UNKNOWN_SYMBOL", "not listed"),
        ({"symbol": A.replace("27", "26")}, "UNKNOWN_SYMBOL", "expired on 2026-03-19"),
        ({"symbol": A.replace("XYZ", "QQQ")}, "UNKNOWN_SYMBOL", "no options on QQQ"),
        ({"symbol": A.replace("XYZ", "ABC")}, "WRONG_PARTITION", "to partition east, port 9879"),
    ],
)
def test_a_bad_order_is_rejected_with_advice_and_changes_nothing(change, code, advice):
    pit = Pit(settings=replace(market("penny"), elsewhere={"ABC": "partition east, port 9879"}))
    before = pit.engine.state()

    (reject,) = pit.apply(replace(pit.terms(Side.BUY, 1, "1.00", "CUST", A), **change))

    assert (reject.code, advice in reject.text) == (code, True)
    assert replace(pit.engine.state(), counters=before.counters) == before


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (commands.AwayMarket("XYZ", Bbo(1, 2)), "UNKNOWN_SYMBOL"),
        (commands.AwayMarket(A, Bbo(-1, 2)), "INVALID_PRICE"),
        (commands.StockUpdate("QQQ", Bbo(1, 2)), "UNKNOWN_SYMBOL"),
        (commands.StockUpdate("XYZ", Bbo(1, 2), trades_e4=(0,)), "INVALID_PRICE"),
        (commands.SetHalt("QQQ", True), "UNKNOWN_SYMBOL"),
        (commands.SetNosRefusal(A, True), "UNKNOWN_SYMBOL"),
        (commands.Refuse("S", None, None, None, "THROTTLED", "slow down"), "THROTTLED"),
    ],
)
def test_a_bad_command_from_a_feed_or_an_operator_is_refused(plain, command, code):
    assert [event.refusal.code for event in plain.apply(command)] == [code]


def test_a_subclass_of_a_command_is_that_command(plain):
    @dataclass(slots=True)
    class Tagged(NewOrder):
        tag: str = ""

    (event,) = plain.apply(Tagged("CUST", "CUST", "1", A, Side.BUY, 1, 100))

    assert isinstance(event, ev.Accepted)


@pytest.mark.rule("17.10")
def test_a_clordid_is_used_once_a_day_and_not_while_its_order_lives(plain):
    def send(clordid, by="CUST"):
        return plain.buy(1, "1.00", by, clordid=clordid).code

    plain.buy(0, "1.00", clordid="rejected")
    plain.buy(1, "1.00", clordid="lives", time_in_force=GTC)
    replaced = plain.buy(1, "1.00", clordid="first")
    replaced.replace(2, clordid="second")
    assert replaced.replace(3, clordid="first") == "DUPLICATE_CLORDID"
    plain.apply(commands.Cancel("CUST", "CUST", "cancel", "second"))
    used = ["first", "second", "cancel", "lives"]

    assert [send(clordid) for clordid in used] == ["DUPLICATE_CLORDID"] * 4
    assert send("rejected") is send("first", by="CUST2") is None
    plain.next_day()
    assert [send(clordid) for clordid in used] == [None, None, None, "DUPLICATE_CLORDID"]


@pytest.mark.rule("17.11")
def test_only_the_owner_reaches_an_order(plain):
    order = plain.buy(1, "1.00", "CUST1", clordid="mine")

    for session, member in (("CUST2", "CUST2"), ("CUST2", "CUST1"), ("CUST1", "CUST2")):
        theirs = replace(order.terms, session=session, member=member, clordid="theirs")
        for request in (
            commands.Cancel(session, member, "c", "mine"),
            commands.Replace("mine", theirs),
        ):
            (reject,) = plain.apply(request)
            assert (reject.code, reject.order_id) == ("UNKNOWN_ORDER", None)
    assert list(plain.engine.live_orders("CUST1")) == [order.order]
    assert list(plain.engine.live_orders("CUST2")) == []


def test_a_finished_order_is_remembered_for_the_day(plain):
    order = plain.buy(1, "1.00", clordid="done")
    plain.sell(1, "1.00", "BD1")

    assert order.cancel() == order.replace(2) == "TOO_LATE"
    assert plain.engine.order("CUST", "done") == (order.order.order_id, "filled")
    plain.next_day()
    assert (order.cancel(), plain.engine.order("CUST", "done")) == ("UNKNOWN_ORDER", None)


def test_a_replace_keeps_the_instrument_the_side_and_what_it_leaves_out(plain):
    order = plain.buy(5, "1.00", account="kept")

    assert order.replace(symbol=B) == order.replace(side=Side.SELL) == "REPLACE_MISMATCH"
    terms = NewOrder("CUST", "CUST", "new", "", Side.SELL, 4, None)
    unstated = "symbol", "side", "price_cents", "account"
    plain.apply(commands.Replace(order.terms.clordid, terms, unstated=unstated))
    assert order.order.terms == replace(order.terms, clordid="new", quantity=4)


@pytest.mark.parametrize(
    ("filters", "cancelled", "quoting"),
    [
        ({}, [0, 1, 2], {"MM1"}),
        ({"symbol": "XYZ", "by_operator": True}, [0, 1, 2], set()),
        ({"symbol": A}, [0], {"MM1"}),
        ({"side": Side.SELL}, [1], {"MM1"}),
        ({"session": "other"}, [], {"MM1"}),
    ],
)
def test_a_mass_cancel_takes_what_matches(plain, filters, cancelled, quoting):
    orders = [
        plain.buy(1, "1.00", "MM1"),
        plain.sell(1, "1.00", "MM1", B),
        plain.bid(1, "-2", "MM1"),
    ]
    orders.append(plain.buy(1, "1.00", "MM2"))
    plain.quote("MM1", "0.90", "1.10")

    plain.apply(commands.MassCancel("MM1", **filters))

    assert [n for n, order in enumerate(orders) if order.code == "MASS_CANCEL"] == cancelled
    assert plain.engine.quoting_sessions() == quoting


def test_a_mass_cancel_ends_a_cola_without_trading_the_orders_it_takes(plain):
    order, joiner = plain.buy(5, "0.60", on=SPREAD), plain.sell(5, "0.50", on=SPREAD)

    plain.apply(commands.MassCancel("CUST"))

    assert (order.ended.reason, order.fills, joiner.code) == ("cancelled", [], "MASS_CANCEL")


@pytest.mark.parametrize(("symbols", "left"), [((), []), (("XYZ",), []), ((A,), [B])])
def test_quotes_are_cancelled_by_series_by_class_or_everywhere(plain, symbols, left):
    for series in (A, B):
        plain.quote("MM1", "0.90", "1.10", on=series)

    plain.apply(commands.CancelQuotes("MM1", "MM1", symbols))

    assert [series for series in (A, B) if plain.depth(series) != ([], [])] == left


@pytest.mark.rule("17.12")
@pytest.mark.parametrize("cancel_orders", [True, False])
def test_a_disconnect_takes_quotes_and_if_asked_day_orders(plain, cancel_orders):
    plain.quote("MM1", "0.90", "1.10")
    plain.quote("MM2", "0.90", "1.10")
    day, gtc = plain.buy(1, "0.80", "MM1"), plain.buy(1, "0.80", "MM1", time_in_force=GTC)

    plain.apply(commands.Disconnect("MM1", cancel_orders))

    assert plain.engine.quoting_sessions() == {"MM2"}
    assert (day.code, gtc.code) == ("DISCONNECTED" if cancel_orders else None, None)


def recorded(event):
    is_leg = isinstance(event, ev.LegFilled)
    price_e4 = event.price_e4 if is_leg else event.price_cents * 100
    fill = replace(event.order), event.exec_id, event.trade_id, event.quantity, price_e4, None
    return commands.RecordedFill(*fill, *((event.symbol, event.side) if is_leg else ()))


@pytest.mark.rule("17.14")
def test_a_bust_corrects_both_sides_and_every_leg_and_nothing_works_again(plain):
    plain.quote_spread()
    seller, buyer = plain.offer(10, "0.55", "BD1"), plain.bid(4, "0.55")
    fills = [recorded(e) for e in plain.events if isinstance(e, ev.Filled | ev.LegFilled)]

    *reports, record = plain.apply(commands.Bust((2, 3), tuple(fills), "ops", "wrong price"))

    assert [report.fill for report in reports] == fills
    assert [(r.status, r.leaves, r.filled, r.notional_cents) for r in reports] == [
        *[("cancelled", 0, 0, 0)] * 3,
        *[("new", 6, 0, 0)] * 3,
    ]
    assert record == ev.TradesBusted((2, 3), "ops", "wrong price")
    assert plain.engine.order("CUST", buyer.terms.clordid).status == "cancelled"
    assert seller.order.terms.quantity == 6
    assert (seller.replace(5), seller.leaves) == (None, 5)
