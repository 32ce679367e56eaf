"""MM1 is the specialist. Each share is worked out from the rule."""

from dataclasses import replace

import pytest

from tests.engine.pit import IOC, SPREAD, B, Pit, market, with_member
from tests.engine.where_rules_meet.test_coming_back import AuditedPit
from venue.model import commands
from venue.model import events as ev
from venue.model.market import Entitlements, Member
from venue.model.orders import Routing, SelfTrade, Side

WITH_SPECIALIST = market(entitlements=Entitlements("MM1"))
WITH_SPECIALIST.members["MM4"] = Member("MM4", market_maker=frozenset({"XYZ"}))


@pytest.fixture
def pit(view):
    return AuditedPit(view, WITH_SPECIALIST)


def offered(pit, *sizes):
    """The specialist's size comes first, and its quote last."""
    for maker, size in [*zip(("MM2", "MM3", "MM4"), sizes[1:], strict=False), ("MM1", sizes[0])]:
        pit.quote(maker, "0.90", "1.00", size)


def shares(ticket):
    return {member: quantity for member, quantity, _ in ticket.fills}


def rules(ticket):
    return [fill.rule for fill in ticket.heard(ev.Filled)]


@pytest.mark.rule("1.8")
def test_the_specialist_gets_a_small_order_after_customers(pit):
    offered(pit, 10, 100)
    pit.sell(2, "1.00", "CUST2")

    buyer = pit.buy(5, "1.00")

    assert shares(buyer) == {"CUST2": 2, "MM1": 3}
    assert rules(buyer) == ["customer", "small_order"]


@pytest.mark.rule("1.9")
@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ((100, 300), {"MM1": 60, "MM2": 40}),
        ((100, 300, 100), {"MM1": 40, "MM2": 45, "MM3": 15}),
        ((100, 200, 200, 300), {"MM1": 30, "MM2": 20, "MM3": 20, "MM4": 30}),
    ],
)
def test_the_specialists_share_falls_with_the_number_of_other_makers(pit, sizes, expected):
    offered(pit, *sizes)
    pit.sell(20, "1.00", "CUST2")
    pit.sell(500, "1.00", "BD")

    buyer = pit.buy(120, "1.00")

    assert shares(buyer) == {"CUST2": 20, **expected}
    assert rules(buyer)[:3] == ["customer", "specialist", "pro_rata"]


@pytest.mark.rule("1.9")
def test_the_specialist_gets_its_pro_rata_share_if_that_is_greater(pit):
    offered(pit, 400, 100)

    buyer = pit.buy(100, "1.00")

    assert (shares(buyer), set(rules(buyer))) == ({"MM1": 80, "MM2": 20}, {"pro_rata"})


@pytest.mark.rule("1.12")
@pytest.mark.parametrize(("quantity", "expected"), [(5, (2, 3)), (100, (2, 98))])
def test_an_entitlement_is_never_more_than_the_size_quoted(pit, quantity, expected):
    offered(pit, 2, 900)

    assert shares(pit.buy(quantity, "1.00")) == dict(zip(("MM1", "MM2"), expected, strict=True))


@pytest.mark.rule("1.12")
def test_an_entitlement_rounds_down_and_six_is_no_small_order(pit):
    offered(pit, 10, 100)

    assert shares(pit.buy(6, "1.00")) == {"MM1": 3, "MM2": 3}


@pytest.mark.rule("1.11")
def test_only_a_quote_at_the_nbbo_is_entitled(pit):
    offered(pit, 100, 300)
    pit.sell(20, "0.99", "BD")
    swept = pit.buy(60, "1.00")
    pit.away("0.90", "0.99")
    through = pit.buy(40, "1.00", iso=True)

    assert shares(swept) == {"BD": 20, "MM1": 10, "MM2": 30}
    assert shares(through) == {"MM1": 10, "MM2": 30}


@pytest.mark.rule("1.11")
def test_the_specialists_order_is_no_quote(pit):
    pit.quote("MM2", "0.90", "1.00", 300)
    pit.sell(100, "1.00", "MM1")

    assert shares(pit.buy(100, "1.00")) == {"MM1": 25, "MM2": 75}


@pytest.mark.rule("1.10")
def test_a_directed_maker_gets_forty_percent_and_the_specialist_only_its_pro_rata_share(pit):
    offered(pit, 100, 100, 500)
    pit.sell(20, "1.00", "CUST2")

    buyer = pit.buy(120, "1.00", directed_to="MM2")

    assert shares(buyer) == {"CUST2": 20, "MM2": 40, "MM3": 50, "MM1": 10}
    assert rules(buyer) == ["customer", "directed", "pro_rata", "pro_rata"]


@pytest.mark.rule("1.11")
def test_the_specialist_keeps_its_entitlement_if_the_directed_maker_is_not_at_the_nbbo(pit):
    offered(pit, 100, 300)
    pit.quote("MM3", "0.90", "1.01")

    assert shares(pit.buy(100, "1.01", directed_to="MM3")) == {"MM1": 60, "MM2": 40}


@pytest.mark.rule("1.10")
def test_an_order_is_directed_only_to_a_maker_in_its_class_and_only_if_it_is_simple(pit):
    resting = pit.buy(1, "0.50", directed_to="MM2")

    assert pit.buy(1, "1.00", directed_to="BD").code == "NOT_MARKET_MAKER"
    assert "MM, MM1, MM2" in pit.buy(1, "1.00", directed_to="mm1").text
    assert resting.replace(directed_to="NOBODY") == "NOT_MARKET_MAKER"
    assert pit.bid(1, "0.10", directed_to="MM2").code == "CONFLICTING_TERMS"
    assert pit.pixl(50, "1.00", directed_to="MM2").code == "CONFLICTING_TERMS"


@pytest.mark.rule("1.13")
def test_an_order_that_comes_back_after_a_restart_is_still_directed(view):
    pit = Pit(view, WITH_SPECIALIST)
    pit.away("0.80", "0.95")
    held = pit.buy(100, "1.00", routing=Routing.DNR, directed_to="MM2")
    pit.restart()
    for maker, size in ("MM2", 100), ("MM3", 900):
        pit.quote(maker, None, "1.00", size)

    pit.away("0.80", "1.10")

    assert shares(held) == {"MM2": 40, "MM3": 60}


@pytest.mark.rule("1.13")
def test_an_entitlement_holds_when_self_trade_prevention_removes_another_maker(pit):
    offered(pit, 100, 300, 300)

    buyer = pit.buy(100, "1.00", "MM3", self_trade=SelfTrade.CANCEL_RESTING, time_in_force=IOC)

    assert shares(buyer) == {"MM1": 60, "MM2": 40}


@pytest.mark.rule("1.14")
def test_there_is_no_entitlement_in_a_pixl(pit):
    offered(pit, 100, 500)

    assert pit.pixl(100, "1.00").finish()[1:] == [("MM2", 50, "1.00"), ("MM1", 10, "1.00")]


@pytest.mark.rule("1.14")
def test_there_is_no_entitlement_in_an_opening(view):
    pit = AuditedPit(view, replace(WITH_SPECIALIST, opening="auction"))
    pit.pre_open()
    offered(pit, 100, 300)
    buyer = pit.buy(40, "1.00", directed_to="MM1")

    pit.open()

    assert shares(buyer) == {"MM1": 10, "MM2": 30}


@pytest.mark.rule("1.14")
def test_there_is_no_entitlement_against_a_strategy_that_legs(pit):
    offered(pit, 100, 300)
    pit.quote("MM3", "0.50", "0.60", on=B)

    pit.bid(40, "0.50")

    makers = (it for it in pit.heard(ev.Filled) if it.terms.member in ("MM1", "MM2"))
    assert [(fill.terms.member, fill.quantity) for fill in makers] == [("MM2", 30), ("MM1", 10)]


@pytest.mark.rule("1.15")
def test_a_maker_that_does_not_stream_keeps_its_tier_and_neither_quotes_nor_sweeps(view):
    pit = AuditedPit(view, with_member(market(), "MM2", streaming=False))
    pit.quote_spread()
    pit.sell(10, "1.10", "BD")
    pit.sell(10, "1.10", "MM2")
    cola = pit.buy(1, "0.55", on=SPREAD)

    assert pit.buy(10, "1.10").fills == [("MM2", 10, "1.10")]
    assert pit.quote("MM2", "1.00", "1.20") == "NOT_MARKET_MAKER"
    assert "does not stream" in cola.respond("MM2", 1, "0.55", Side.SELL).text


@pytest.mark.rule("1.15")
def test_a_maker_that_stops_streaming_loses_its_quotes(plain):
    plain.quote("MM2", "1.00", "1.20")

    plain.apply(commands.Reconfigure(with_member(market(), "MM2", streaming=False)))

    assert plain.depth() == ([], [])


@pytest.mark.rule("1.11")
def test_a_small_order_goes_to_the_specialists_quote_and_not_to_its_order(pit):
    order = pit.sell(100, "1.00", "MM1")
    pit.quote("MM1", "0.90", "1.00", 10)

    assert (rules(pit.buy(5, "1.00")), order.fills) == (["small_order"], [])
