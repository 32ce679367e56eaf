"""A firm that trades as principal with its own customer. Rule 1080(c)(ii)(C)."""

import pytest

from tests.reports.recorded import BUY, CUSTOMER, FIRM, SELL
from tests.reports.test_surveillance import found, raised, stopped_buy
from venue.model.events import Trade
from venue.model.orders import Capacity


def meet(recorded, first, second, after_ms, book=None, members=("B1", "B1")):
    book = book or recorded.series()
    recorded.order(members[0], book, BUY, 10, "1.05", first, **no_cola(book))
    recorded.wait(after_ms)
    return sell(recorded, members[1], book, second)


def no_cola(book):
    return {"do_not_auction": not isinstance(book, str)}


def sell(recorded, member, book, capacity):
    terms = recorded.terms(member, book, SELL, 10, "1.05", capacity, **no_cola(book))
    events = recorded.apply(terms)
    return "trade", min(event.trade_id for event in events if isinstance(event, Trade))


@pytest.mark.rule("2.17")
def test_either_order_may_be_first_and_a_package_counts_once(recorded):
    trades = [
        meet(recorded, CUSTOMER, FIRM, 999),
        meet(recorded, FIRM, Capacity.PROFESSIONAL, 1),
        meet(recorded, FIRM, CUSTOMER, 1, recorded.spread()),
    ]
    (alert,) = raised(recorded)
    assert (alert.pattern, list(alert.evidence)) == ("unexposed_trades", trades)
    assert alert.summary.startswith("B1 made 3 trades as principal with its own customer")


@pytest.mark.rule("2.17")
def test_a_new_price_or_more_size_starts_the_second_again(recorded):
    trades = []
    for change in ({"price_cents": 106}, {"quantity": 30}, {"quantity": 10}):
        order = recorded.order("B1", book := recorded.series(), BUY, 20, "1.05", CUSTOMER)
        recorded.wait(5000)
        recorded.change(order, **change)
        trades.append(sell(recorded, "B1", book, FIRM))

    assert found(recorded) == [("unexposed_trades", "B1", trades[:2])]


def test_a_second_of_rest_or_another_member_raises_nothing(recorded):
    meet(recorded, CUSTOMER, FIRM, 1000)
    meet(recorded, FIRM, CUSTOMER, 1000)
    meet(recorded, CUSTOMER, FIRM, 0, members=("B1", "B2"))
    meet(recorded, CUSTOMER, CUSTOMER, 0)
    meet(recorded, FIRM, FIRM, 0)
    recorded.bust(meet(recorded, CUSTOMER, FIRM, 0)[1])
    quoted = recorded.series("1.05", "1.10")
    recorded.wait(5000)
    sell(recorded, "MM1", quoted, CUSTOMER)
    stopped_buy(recorded)
    recorded.finish()

    assert found(recorded) == []
    assert len(found(recorded, exposure_ms=1001)[0][2]) == 2
