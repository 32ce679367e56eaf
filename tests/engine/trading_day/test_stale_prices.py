"""A price goes when its day or its source does."""

from dataclasses import replace

import pytest

from tests.engine.pit import SECOND, A, B, Pit, market
from venue.model import commands
from venue.model.orders import Routing
from venue.model.prices import Bbo


@pytest.mark.rule("17.6")
@pytest.mark.parametrize("go", [Pit.next_day, Pit.roll, Pit.withdraw_prices])
def test_nothing_routes_to_a_price_whose_day_or_source_has_gone(pit, go):
    pit.away("0.90", "1.00")
    pit.stock("50.00", "50.10")

    go(pit)
    order = pit.buy(5, "1.00", routing=Routing.FIND)
    pit.wait(SECOND)

    assert (order.routes, pit.depth()[0]) == ([], [("1.00", 5)])
    assert pit.engine.stock("XYZ").nbbo_e4 == Bbo()


@pytest.mark.rule("17.6")
@pytest.mark.parametrize(("hours", "after"), [("always", Bbo(90, 100)), ("XNYS", Bbo())])
def test_a_price_given_while_closed_is_the_next_days_except_under_a_calendar(hours, after):
    pit = Pit(settings=replace(market(), hours=hours))
    pit.apply(commands.CloseMarket())
    pit.away("0.90", "1.00")

    pit.roll()

    assert pit.engine.nbbo(A) == after


@pytest.mark.rule("17.7")
def test_only_the_prices_that_are_named_go(plain):
    plain.away("0.90", "1.00", on=A)
    plain.away("0.40", "0.50", on=B)

    plain.apply(commands.WithdrawPrices((A,)))

    assert (plain.engine.nbbo(A), plain.engine.nbbo(B)) == (Bbo(), Bbo(40, 50))


@pytest.mark.rule("17.7")
def test_a_resting_market_order_goes_with_the_away_offers_that_protected_it(plain):
    plain.quote("MM3", "1.50", "1.60", 2, on=A)
    plain.quote("MM3", "0.40", "0.50", on=B)
    plain.sell(10, "1.90", "BD1")
    plain.away("1.50", "1.60", on=A)
    plain.away("0.40", "0.50", on=B)
    order = plain.bid(5)
    plain.wait(SECOND)
    assert order.leaves == 3

    plain.withdraw_prices()

    assert (order.code, order.order.filled) == ("INTERRUPTED", 2)
