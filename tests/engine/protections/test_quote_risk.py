"""A market maker's limits on how much of its quotes may fill."""

from dataclasses import replace

import pytest

from tests.engine.pit import EXPIRY, MS, SERIES, A, B, Pit, market, with_member
from tests.engine.where_rules_meet.markets import mass_quote
from venue.model import events as ev
from venue.model.instruments import Series
from venue.model.market import OptionClass, QuoteLimits
from venue.model.orders import Routing

MORE = (Series("XYZ", EXPIRY, False, 50_000), Series("ABC", EXPIRY, True, 50_000))
PUT, OTHER_CLASS = (series.symbol for series in MORE)


@pytest.fixture
def limited(view):
    def limited(opening="none", **limits):
        """MM1 quotes 100 a side, 1.00 to 1.10, in two calls, a put, and another class."""
        settings = market()
        classes = settings.classes | {"ABC": OptionClass("ABC", "penny-all")}
        settings = replace(settings, classes=classes, series=SERIES + MORE, opening=opening)
        member = {"quote_limits": QuoteLimits(**limits), "market_maker": frozenset(classes)}
        pit = Pit(view, with_member(settings, "MM1", **member))
        for series in (A, B, PUT, OTHER_CLASS):
            pit.quote("MM1", "1.00", "1.10", on=series)
        return pit

    return limited


def is_pulled(pit):
    return bool(pit.heard(ev.QuotesPulled))


@pytest.mark.rule("13.1")
def test_all_quotes_in_the_class_are_pulled_once_fills_pass_the_limit(limited):
    pit = limited(contracts=50)
    pit.quote("MM2", "0.90", "1.20")
    order = pit.buy(1, "0.80", "MM1")
    pit.buy(30)
    pit.sell(20, on=B)
    pit.buy(40, on=OTHER_CLASS)
    assert not is_pulled(pit)

    pit.buy(1, on=PUT)

    (pulled,) = pit.heard(ev.QuotesPulled)
    assert (pulled.member, pulled.underlying, pulled.sessions) == ("MM1", "XYZ", ("MM1",))
    assert (pulled.code, "50" in pulled.text) == ("QUOTE_RISK", True)
    assert [removed.code for removed in pit.heard(ev.QuoteRemoved)] == ["QUOTE_RISK"] * 6
    assert pit.depth() == ([("0.90", 100), ("0.80", 1)], [("1.20", 100)])
    assert (order.code, pit.depth(OTHER_CLASS)) == (None, ([("1.00", 100)], [("1.10", 60)]))


@pytest.mark.rule("13.1")
def test_the_order_that_passes_the_limit_finishes_first(limited):
    assert limited(contracts=5).buy(100).fills == [("MM1", 100, "1.10")]


@pytest.mark.rule("13.2")
def test_quotes_are_pulled_before_the_stops_that_the_order_elects(limited):
    pit = limited(contracts=10)
    stops = [pit.buy(20, trigger="1.10") for _ in range(3)]

    assert pit.buy(11).fills == [("MM1", 11, "1.10")]
    assert [(stop.fills, stop.code) for stop in stops] == [([], "NOT_FILLED")] * 3


@pytest.mark.rule("13.2")
def test_quotes_are_pulled_between_the_prices_of_a_strategy_that_legs(limited):
    pit = limited(contracts=10)
    bids = [pit.bid(20, price) for price in ("0.09", "0.08", "0.07")]

    pit.quote("MM1", "1.00", "1.05")

    assert [bid.leaves for bid in bids] == [0, 20, 20]


@pytest.mark.rule("13.2")
def test_quotes_are_pulled_between_orders_that_follow_an_away_market(limited):
    pit = limited(contracts=10)
    pit.away("0.90", "1.05")
    held = [pit.buy(20, "1.10", routing=Routing.DNR) for _ in range(3)]

    pit.away("0.90", "1.20")

    assert [order.leaves for order in held] == [0, 20, 20]


@pytest.mark.rule("13.2")
def test_quotes_are_pulled_between_the_series_of_an_opening(limited):
    pit = limited(opening="auction", contracts=10)
    pit.pre_open()
    orders = [pit.buy(20, "1.10", on=series) for series in (A, B)]

    pit.open()

    assert sorted(order.leaves for order in orders) == [0, 20]


@pytest.mark.rule("13.1")
@pytest.mark.parametrize(("wait_ns", "pulled"), [(500 * MS - 1, True), (500 * MS + 1, False)])
def test_fills_count_for_a_rolling_period(limited, wait_ns, pulled):
    pit = limited(contracts=50, period_ms=1000)
    pit.buy(30)
    pit.wait(500 * MS)
    pit.buy(20)
    pit.wait(wait_ns)

    pit.buy(30)

    assert is_pulled(pit) == pulled


@pytest.mark.rule("13.3")
@pytest.mark.parametrize(
    ("trades", "pulled"),
    [
        ([("buy", 60, A), ("buy", 40, B)], False),
        ([("buy", 60, A), ("buy", 41, B)], True),
        ([("buy", 60, A), ("sell", 30, A), ("buy", 70, B)], False),
        ([("buy", 60, A), ("sell", 30, A), ("buy", 71, B)], True),
        ([("buy", 60, A), ("sell", 41, PUT)], True),
        ([("buy", 60, A), ("buy", 41, PUT)], True),
        ([("buy", 50, A), ("buy", 50, A)], False),
    ],
)
def test_the_percentage_nets_calls_with_calls_and_puts_with_puts(limited, trades, pulled):
    pit = limited(percent=100)

    for side, quantity, series in trades:
        getattr(pit, side)(quantity, on=series)

    assert is_pulled(pit) == pulled


def test_thirds_add_up_to_exactly_the_whole(limited):
    pit = limited(percent=100)
    for series in (A, B, PUT):
        pit.quote("MM1", "1.00", "1.10", 3, on=series)
        pit.buy(1, on=series)

    assert not is_pulled(pit)
    pit.buy(1)
    assert is_pulled(pit)


def test_the_makers_orders_do_not_count(limited):
    pit = limited(contracts=5)
    pit.sell(50, "1.05", "MM1")

    assert (pit.buy(50).leaves, is_pulled(pit)) == (0, False)


@pytest.mark.parametrize(
    "fill",
    [
        lambda pit: pit.bid(3, "0.10"),
        lambda pit: (pit.sell(6, "1.05", "BD1"), pit.quote("MM1", "1.05", "1.10")),
        lambda pit: pit.pixl(100, "1.10").finish(),
    ],
    ids=["legging", "an incoming quote", "pixl"],
)
def test_every_fill_of_a_quote_counts(limited, fill):
    pit = limited(contracts=5)

    fill(pit)

    assert is_pulled(pit)
    assert pit.depth(PUT) == ([], [])


@pytest.mark.rule("13.4")
def test_quotes_are_rejected_until_the_maker_says_that_it_is_back(limited):
    pit = limited(contracts=50)
    pit.buy(51)

    assert pit.quote("MM1", "1.00", "1.10", on=B) == "QUOTE_RISK"
    mass_quote(pit, "MM1", (A, "1.00", "1.10"))
    assert pit.depth() == ([], [])
    assert pit.quote("MM1", "1.00", "1.10", on=OTHER_CLASS, reenter=True) is None
    assert pit.quote("MM1", "1.00", "1.10") == "QUOTE_RISK"
    assert pit.quote("MM1", "1.00", "1.10", reenter=True) is None
    assert pit.quote("MM1", "1.00", "1.10", on=B) is None
    pit.buy(50)
    assert len(pit.heard(ev.QuotesPulled)) == 1
    assert [changed.member.pulled for changed in pit.heard(ev.MemberChanged)] == [("XYZ",), ()]


def test_saying_so_before_the_limit_does_not_clear_the_count(limited):
    pit = limited(contracts=50)
    pit.buy(30)
    pit.quote("MM1", "1.00", "1.10", reenter=True)

    pit.buy(30)

    assert is_pulled(pit)


@pytest.mark.rule("13.4")
def test_a_pull_outlasts_a_restart_but_not_the_day(limited):
    pit = limited(contracts=50)
    pit.buy(51)

    pit.restart()
    assert pit.quote("MM1", "1.00", "1.10") == "QUOTE_RISK"
    pit.next_day()
    assert pit.quote("MM1", "1.00", "1.10") is None
