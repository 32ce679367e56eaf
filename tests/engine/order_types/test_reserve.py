"""Reserve orders, which show a part of their size."""

from collections import Counter

import pytest

from tests.engine.pit import FOK, GTC, IOC, SPREAD, Pit


def shares(order):
    totals = Counter()
    for member, quantity, _ in order.fills:
        totals[member] += quantity
    return totals


@pytest.mark.rule("10.13")
def test_only_the_shown_part_is_displayed_and_it_refills_when_it_is_gone(pit):
    order = pit.sell(25, "1.00", "BD1", display_quantity=10)

    shown = [pit.depth()[1]]
    for quantity in (4, 6, 10, 5):
        pit.buy(quantity, "1.00")
        shown.append(pit.depth()[1])

    assert shown == [[("1.00", 10)], [("1.00", 6)], [("1.00", 10)], [("1.00", 5)], []]
    assert order.order.status == "filled"


@pytest.mark.parametrize("display", [10, 11])
def test_an_order_that_would_show_all_is_a_plain_order(pit, display):
    pit.sell(10, "1.00", display_quantity=display)

    assert pit.depth()[1] == [("1.00", 10)]


def test_an_incoming_reserve_order_trades_its_whole_size(pit):
    pit.sell(30, "1.00", "BD1")

    assert pit.buy(50, "1.00", display_quantity=5).fills == [("BD1", 30, "1.00")]
    assert pit.depth() == ([("1.00", 5)], [])


@pytest.mark.rule("10.13")
def test_pro_rata_shares_go_by_the_shown_size(pit):
    pit.sell(1000, "1.00", "MM1", display_quantity=10)
    pit.sell(30, "1.00", "MM2")

    assert shares(pit.buy(20, "1.00")) == {"MM1": 5, "MM2": 15}


@pytest.mark.rule("10.14")
@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        (25, {"CUST1": 5, "CUST2": 5, "MM1": 5, "BD1": 5, "BD2": 5}),
        (45, {"CUST1": 20, "CUST2": 10, "MM1": 5, "BD1": 5, "BD2": 5}),
        (60, {"CUST1": 20, "CUST2": 20, "MM1": 10, "BD1": 5, "BD2": 5}),
        (80, {"CUST1": 20, "CUST2": 20, "MM1": 20, "BD1": 15, "BD2": 5}),
        (90, {"CUST1": 20, "CUST2": 20, "MM1": 20, "BD1": 20, "BD2": 5, "CUST3": 5}),
    ],
)
def test_hidden_parts_trade_by_tier_after_all_that_is_shown_and_before_all_or_none(
    pit, quantity, expected
):
    pit.sell(5, "1.00", "CUST3", all_or_none=True)
    for member in ("BD1", "MM1", "CUST1", "CUST2"):
        pit.sell(20, "1.00", member, display_quantity=5)
    pit.sell(5, "1.00", "BD2")

    assert shares(pit.buy(quantity, "1.00", "BD3")) == expected


def test_a_hidden_part_trades_before_a_worse_price(pit):
    pit.sell(20, "1.00", "BD1", display_quantity=5)
    pit.sell(20, "1.01", "CUST1")

    assert shares(pit.buy(22, "1.01")) == {"BD1": 20, "CUST1": 2}


@pytest.mark.rule("10.15")
def test_a_refill_takes_new_time_priority_and_a_partial_fill_does_not(pit):
    pit.sell(20, "1.00", "CUST1", display_quantity=5)
    pit.sell(5, "1.00", "CUST2")

    sellers = [pit.buy(quantity, "1.00", "BD1").fills[0][0] for quantity in (3, 2, 5, 1)]

    assert sellers == ["CUST1", "CUST1", "CUST2", "CUST1"]


@pytest.mark.parametrize(
    "terms",
    [{"time_in_force": FOK}, {"all_or_none": True}, {"time_in_force": IOC, "min_quantity": 20}],
    ids=["fok", "aon", "minimum"],
)
def test_hidden_size_counts_for_an_order_that_needs_enough(pit, terms):
    pit.sell(20, "1.00", "BD1", display_quantity=5)

    assert shares(pit.buy(20, "1.00", **terms)) == {"BD1": 20}


def test_a_resting_all_or_none_order_trades_with_hidden_size(pit):
    order = pit.buy(20, "1.00", all_or_none=True)
    pit.sell(12, "1.00", "BD1", display_quantity=1)

    pit.sell(12, "1.00", "BD2", display_quantity=1)

    assert order.leaves == 0


@pytest.mark.rule("10.14")
def test_hidden_size_legs(spreads):
    reserve = spreads.sell(30, "1.10", "BD1", display_quantity=5)

    order = spreads.bid(22, "0.60", time_in_force=FOK)

    assert (order.leaves, reserve.leaves) == (0, 8)
    assert spreads.depth()[1][0] == ("1.10", 5)


@pytest.mark.rule("10.14")
def test_hidden_size_takes_part_in_a_pixl(pit):
    order = pit.pixl(100, "1.00")
    pit.sell(42, "0.99", "BD1", display_quantity=5)

    order.finish()

    assert shares(order) == {"BD1": 42, "initiator": 58}
    assert pit.depth() == ([], [])


def test_a_reserve_order_that_a_pixl_leaves_shows_again(pit):
    order = pit.pixl(50, "1.00")
    reserve = pit.sell(80, "0.99", "BD1", display_quantity=5)

    order.finish()

    assert (reserve.leaves, pit.depth()[1]) == (30, [("0.99", 5)])


@pytest.mark.rule("10.17")
@pytest.mark.parametrize(
    ("price", "terms"),
    [
        (None, {}),
        ("1.00", {"time_in_force": IOC}),
        ("1.00", {"time_in_force": FOK}),
        ("1.00", {"iso": True}),
        ("1.00", {"all_or_none": True}),
        ("1.00", {"on": SPREAD}),
    ],
)
@pytest.mark.parametrize("kind", [{"display_quantity": 5}, {"post_only": True}], ids=str)
def test_only_a_simple_limit_order_that_can_rest_is_reserve_or_post_only(pit, price, terms, kind):
    assert pit.buy(20, price, **terms, **kind).code == "CONFLICTING_TERMS"


def test_a_negative_display_is_rejected(plain):
    order = plain.buy(20, "1.00", display_quantity=-1)

    assert (order.order, plain.depth()) == (None, ([], []))


@pytest.mark.rule("10.15")
@pytest.mark.parametrize(
    ("changes", "shown", "first"),
    [
        ({"quantity": 12}, 5, "CUST1"),
        ({"quantity": 3}, 3, "CUST1"),
        ({"quantity": 30}, 5, "CUST2"),
        ({"display_quantity": 8}, 8, "CUST2"),
        ({"display_quantity": 0}, 20, "CUST2"),
    ],
)
def test_a_replace_that_shows_more_loses_its_place(pit, changes, shown, first):
    order = pit.sell(20, "1.00", "CUST1", display_quantity=5)
    pit.sell(1, "1.00", "CUST2")

    assert order.replace(**changes) is None

    assert pit.depth()[1] == [("1.00", shown + 1)]
    assert pit.buy(1, "1.00", "BD1").fills[0][0] == first


def test_a_replace_may_show_less(pit):
    pit.sell(20, "1.00").replace(display_quantity=2)

    assert pit.depth()[1] == [("1.00", 2)]


def test_a_cancel_takes_the_hidden_part_too(pit):
    pit.sell(20, "1.00", display_quantity=5).cancel()

    assert (pit.depth(), pit.buy(1, by="BD1").fills) == (([], []), [])


@pytest.mark.parametrize("outage", [Pit.restart, Pit.next_day], ids=["restart", "close"])
def test_what_is_shown_and_its_place_outlast_an_outage(pit, outage):
    pit.sell(20, "1.00", "CUST1", display_quantity=5, time_in_force=GTC)
    pit.sell(20, "1.00", "CUST2", display_quantity=5, time_in_force=GTC)
    pit.buy(7, "1.00", "BD1")

    outage(pit)

    assert pit.depth()[1] == [("1.00", 8)]
    assert pit.buy(4, "1.00", "BD1").fills == [("CUST2", 3, "1.00"), ("CUST1", 1, "1.00")]


def test_a_bust_leaves_what_is_shown_and_hidden(pit):
    order = pit.sell(20, "1.00", "CUST1", display_quantity=5)
    pit.buy(3, "1.00", "BD1")

    pit.bust(order)

    assert pit.depth()[1] == [("1.00", 2)]
    assert shares(pit.buy(50, "1.00", "BD1")) == {"CUST1": 17}
