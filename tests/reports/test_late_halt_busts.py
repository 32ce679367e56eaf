"""Which trades a late halt busts, from real records."""

import pytest
from sqlalchemy import select

from tests.reports.recorded import BUY, SELL
from venue.model.away import AwayQuote
from venue.model.commands import AwayMarket, SetHalt
from venue.model.events import TradesBusted
from venue.model.orders import Leg, Marking, Routing
from venue.model.prices import Bbo
from venue.store.formats.values import to_ns
from venue.store.reading.busts import load_busts_since
from venue.store.tables import orders, trades


@pytest.mark.rule("2.15")
def test_packages_go_whole_with_their_stock_and_a_routed_fill_stands(recorded):
    recorded.stock("49.99", "50.01")
    legs = (Leg("XYZ", BUY, 100), Leg(recorded.series("1.00", "1.10"), SELL, 1))
    sold = (legs[0]._replace(side=SELL, marking=Marking.LONG), legs[1]._replace(side=BUY))
    recorded.order("B1", legs, BUY, 2, "48.95", do_not_auction=True)
    for _ in range(2):
        recorded.order("B2", sold, BUY, 1, "-48.95", do_not_auction=True)
    away = recorded.series()
    recorded.apply(AwayMarket(away, Bbo(None, 105), quotes=(AwayQuote(SELL, 105, 5, "XCBO"),)))
    routed = recorded.order("B3", away, BUY, 5, "1.05", routing=Routing.FIND)
    recorded.finish()
    recorded.finish()

    with recorded.reading() as connection:
        made = connection.execute(select(trades).order_by("trade_id")).all()
        busts = load_busts_since(connection, "XYZ", to_ns(made[0].time), "FEED", "halted")
        assert load_busts_since(connection, "ABC", 0, "FEED", "halted") == []
    recorded.apply(SetHalt("XYZ", True))
    events = [event for bust in busts for event in recorded.apply(bust)]

    assert [trade.kind for trade in made] == ["cbook"] * 4 + ["routed"]
    ids = tuple(trade.trade_id for trade in made)
    assert [it.trade_ids for it in events if isinstance(it, TradesBusted)] == [ids[:2], ids[2:4]]
    with recorded.reading() as connection:
        filled = select(orders.c.order_id).where((orders.c.filled != 0) | (orders.c.notional != 0))
        assert connection.scalars(filled).all() == [routed.order_id]
