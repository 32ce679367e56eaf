"""A mass quote is applied whole before complex orders and auctions look at it."""

import pytest

from tests.engine.pit import SPREAD, A, B
from tests.engine.where_rules_meet.markets import mass_quote, prints

LIFTED = [(A, "1.70", "1.80"), (B, "0.60", "0.70")]
EITHER_WAY = pytest.mark.parametrize("entries", [LIFTED, LIFTED[::-1]], ids=["A first", "B first"])


@pytest.mark.rule("2.8")
@EITHER_WAY
def test_a_mass_quote_is_not_legged_between_its_entries(quoted, entries):
    quoted.bid(5, "1.05")
    quoted.offer(5, "1.15")

    mass_quote(quoted, "MM3", *entries)

    assert prints(quoted) == []


@pytest.mark.rule("2.8")
@EITHER_WAY
def test_a_mass_quote_does_not_end_a_pixl_between_its_entries(quoted, entries):
    auction = quoted.pixl(10, "1.10", on=SPREAD)
    auction.respond("MM1", 10, "1.05")

    mass_quote(quoted, "MM3", *entries)

    assert auction.ended is None
    assert auction.finish() == [("MM1", 10, "1.05")]


@pytest.mark.rule("2.8")
def test_resting_orders_trade_with_the_market_that_the_whole_message_leaves(quoted):
    order = quoted.bid(5, "1.15")

    mass_quote(quoted, "MM3", (B, "0.60", "0.70"), (A, "1.60", "1.70"))

    assert order.fills == [("legs", 5, "1.10")]
