"""Orders that only add liquidity."""

import pytest


@pytest.mark.rule("10.16")
@pytest.mark.parametrize(
    ("price", "code"), [("0.99", None), *[(p, "POST_ONLY") for p in ("1.00", "1.01")]]
)
def test_a_post_only_order_is_cancelled_if_it_would_trade(pit, price, code):
    offer = pit.sell(5, "1.00", "BD1")

    order = pit.buy(10, price, post_only=True)

    assert (order.story[0], order.code, offer.leaves) == ("Accepted", code, 5)
    assert pit.depth()[0] == ([] if code else [(price, 10)])


@pytest.mark.rule("10.16")
def test_it_then_trades_as_any_resting_order(pit):
    order = pit.buy(10, "1.00", post_only=True)

    pit.sell(4, "0.99", "BD1")

    assert order.fills == [("BD1", 4, "1.00")]


@pytest.mark.rule("10.16")
def test_a_replace_that_would_trade_cancels_it(pit):
    pit.sell(5, "1.00", "BD1")
    order = pit.buy(10, "0.99", post_only=True)

    order.replace(price="1.00")

    assert (order.story, order.code) == (["Accepted", "Replaced", "Cancelled"], "POST_ONLY")


@pytest.mark.parametrize(("size", "code"), [(10, "POST_ONLY"), (11, None)])
def test_a_hidden_all_or_none_order_counts_if_it_could_be_filled(pit, size, code):
    pit.sell(size, "1.00", "BD1", all_or_none=True)

    order = pit.buy(10, "1.00", post_only=True)

    assert (order.code, order.fills) == (code, [])


def test_it_may_not_lock_an_away_market(pit):
    pit.away("0.90", "1.00")

    assert pit.buy(10, "1.00", post_only=True).code == "AWAY_MARKET"


def test_a_resting_strategy_may_leg_with_it(spreads):
    spread = spreads.bid(5, "0.60", "BD1")

    order = spreads.sell(5, "1.10", post_only=True)

    assert (spread.leaves, order.leaves, order.code) == (0, 0, None)


def test_it_takes_part_in_a_pixl_as_a_resting_order(pit):
    order = pit.pixl(100, "1.00")
    pit.sell(10, "0.99", "BD1", post_only=True)

    assert order.finish() == [("BD1", 10, "0.99"), ("initiator", 90, "1.00")]
