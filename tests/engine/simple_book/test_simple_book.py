import pytest

from tests.engine.pit import FOK, GTC, IOC, NOW_NS, A, B, Pit, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, Side, Status


@pytest.mark.rule("2.1")
def test_a_trade_is_at_the_resting_price_and_is_reported_in_full(plain):
    seller = plain.sell(10, "1.00", "BD1").order
    terms = plain.terms(Side.BUY, 4, "1.05", "CUST", A)

    events = plain.engine.apply(terms, NOW_NS)

    buyer = events[0].order
    assert events == [
        ev.Accepted(2, buyer, Status.NEW, 4, 0, 0),
        ev.Filled(3, buyer, Status.FILLED, 0, 4, 400, 1, 4, 100, ev.Liquidity.REMOVED),
        ev.Filled(4, seller, Status.PARTIALLY_FILLED, 6, 4, 400, 1, 4, 100, ev.Liquidity.ADDED),
        ev.Trade(1, A, 10_000, 4, buyer, seller, ev.TradeKind.BOOK),
    ]


@pytest.mark.rule("1.1")
def test_price_comes_first_and_then_the_three_tiers(pit):
    pit.sell(30, "1.00", "BD1")
    pit.sell(10, "1.00", "BD2")
    pit.quote("MM1", None, "1.00", 5)
    pit.sell(5, "1.00", "MM2")
    pit.sell(3, "1.00", "CUST2")
    pit.sell(9, "1.00", "CUST1")
    pit.sell(1, "0.99", "BD3")

    assert pit.buy(5, "1.00").fills == [
        ("BD3", 1, "0.99"),
        ("CUST2", 3, "1.00"),
        ("CUST1", 1, "1.00"),
    ]
    assert [fill[:2] for fill in pit.buy(26, "1.00").fills] == [
        ("CUST1", 8),
        ("MM1", 5),
        ("MM2", 5),
        ("BD1", 6),
        ("BD2", 2),
    ]


@pytest.mark.rule("1.2")
@pytest.mark.parametrize(
    "capacity", sorted(set(Capacity) - {Capacity.CUSTOMER, Capacity.MARKET_MAKER})
)
def test_every_other_capacity_is_a_broker_dealer(pit, capacity):
    pit.sell(10, "1.00", "BD1", capacity=capacity)
    pit.sell(10, "1.00", "BD2")
    pit.sell(2, "1.00", "MM1")

    assert [fill[:2] for fill in pit.buy(8, "1.00").fills] == [("MM1", 2), ("BD1", 3), ("BD2", 3)]


@pytest.mark.rule("1.4")
@pytest.mark.parametrize(
    ("sizes", "quantity", "shares"),
    [((10, 10, 10), 11, [4, 4, 3]), ((1, 1, 98), 10, [1, 0, 9]), ((5, 5, 5), 2, [1, 1, 0])],
)
def test_pro_rata_rounds_down_and_gives_the_rest_in_time_order(pit, sizes, quantity, shares):
    sellers = [pit.sell(size, "1.00", "BD") for size in sizes]

    pit.buy(quantity, "1.00")

    assert [seller.order.filled for seller in sellers] == shares


@pytest.mark.rule("1.6")
@pytest.mark.parametrize(
    ("change", "first"),
    [
        ({"quantity": 5}, "CUST1"),
        ({"quantity": 11}, "CUST2"),
        ({"quantity": 5, "time_in_force": GTC}, "CUST2"),
    ],
)
def test_a_replace_keeps_its_place_only_if_it_just_lowers_the_size(pit, change, first):
    order = pit.sell(10, "1.00", "CUST1")
    pit.sell(10, "1.00", "CUST2")

    assert order.replace(**change) is None

    assert pit.buy(1, "1.00").fills == [(first, 1, "1.00")]
    assert pit.depth()[1] == [("1.00", 9 + change["quantity"])]


def test_a_replace_may_trade_and_counts_what_has_filled(pit):
    order = pit.sell(10, "1.00")
    pit.buy(4, "1.00", "BD1")
    pit.buy(20, "0.95", "BD2")

    assert order.replace(4) == "INVALID_QUANTITY"
    assert order.replace(7, "0.90") is None
    assert order.fills == [("BD1", 4, "1.00"), ("BD2", 3, "0.95")]


@pytest.mark.rule("2.2")
@pytest.mark.parametrize(
    ("price", "terms", "filled"),
    [
        (None, {}, 15),
        ("1.00", {"time_in_force": IOC}, 10),
        ("1.05", {"time_in_force": FOK}, 0),
        ("1.05", {"time_in_force": IOC, "all_or_none": True}, 0),
    ],
)
def test_market_ioc_and_fok_orders_never_rest(pit, price, terms, filled):
    pit.sell(10, "1.00")
    pit.sell(5, "1.05")

    order = pit.buy(20, price, **terms)

    assert (order.order.filled, order.code, pit.depth()[0]) == (filled, "NOT_FILLED", [])


@pytest.mark.rule("2.2")
def test_a_fok_fills_across_prices(pit):
    pit.sell(10, "1.00", "BD1")
    pit.sell(5, "1.05", "BD2")

    assert pit.buy(15, "1.05", time_in_force=FOK).fills == [("BD1", 10, "1.00"), ("BD2", 5, "1.05")]


@pytest.mark.rule("2.3")
@pytest.mark.parametrize(
    ("increments", "good", "bad"),
    [
        ("penny", ["2.99", "3.00", "3.05"], ["3.01"]),
        ("penny-all", ["2.99", "3.01"], []),
        ("standard", ["0.05", "2.95", "3.10"], ["0.01", "2.99", "3.05"]),
    ],
)
def test_increments_by_class(increments, good, bad):
    pit = Pit(settings=market(increments))

    for price in good + bad:
        code = "INVALID_INCREMENT" if price in bad else None
        assert pit.buy(1, price).code == pit.quote("MM1", price, None, on=B) == code


@pytest.mark.rule("2.4")
def test_no_order_trades_through_or_locks_an_away_market(pit):
    pit.sell(5, "1.00", "BD1")
    pit.sell(5, "1.02", "BD2")
    pit.away("0.90", "1.01")

    order = pit.buy(20, "1.02")

    assert (order.fills, order.code) == ([("BD1", 5, "1.00")], "AWAY_MARKET")
    assert [pit.buy(1, price).code for price in ("1.01", "1.00")] == ["AWAY_MARKET", None]
    assert pit.buy(1).fills == []


@pytest.mark.rule("2.5")
def test_a_resting_order_that_an_away_market_has_passed_is_cancelled_and_not_traded(pit):
    passed, good = pit.sell(5, "1.00", "BD1"), pit.sell(5, "1.02", "BD2")
    pit.away("1.02", "1.10")
    assert passed.leaves == 5

    assert pit.buy(5, "1.05").fills == [("BD2", 5, "1.02")]
    assert (passed.code, good.code) == ("AWAY_MARKET", None)


@pytest.mark.rule("2.6")
def test_an_iso_ignores_the_away_markets_and_never_rests(pit):
    pit.sell(5, "1.02", "BD1")
    pit.away("0.90", "1.01")

    order = pit.buy(20, "1.02", iso=True)

    assert (order.fills, order.code) == ([("BD1", 5, "1.02")], "NOT_FILLED")
    assert pit.buy(1, iso=True).code == "INVALID_PRICE"


@pytest.mark.rule("2.9")
def test_all_or_none_is_hidden_ranks_last_and_trades_only_whole(pit):
    whole = pit.sell(10, "1.00", "CUST1", all_or_none=True)
    assert pit.depth() == ([], [])
    assert pit.buy(9, "1.00", time_in_force=IOC).fills == []
    pit.sell(5, "1.00", "BD1")

    assert pit.buy(15, "1.00").fills == [("BD1", 5, "1.00"), ("CUST1", 10, "1.00")]
    assert whole.leaves == 0


@pytest.mark.rule("2.12")
def test_a_fok_does_not_pass_over_displayed_orders_to_reach_an_all_or_none_order(pit):
    pit.sell(3, "1.00", "BD1")
    pit.sell(10, "1.00", "BD2", all_or_none=True)

    assert pit.buy(10, "1.00", time_in_force=FOK).fills == []
    assert pit.buy(13, "1.00", time_in_force=FOK).fills == [("BD1", 3, "1.00"), ("BD2", 10, "1.00")]


@pytest.mark.rule("2.10")
def test_an_all_or_none_order_trades_once_it_is_made_small_enough(pit):
    pit.sell(6, "1.00", "BD1")
    whole = pit.buy(10, "1.00", all_or_none=True)

    whole.replace(6)

    assert whole.fills == [("BD1", 6, "1.00")]


@pytest.mark.rule("2.10")
def test_a_resting_all_or_none_order_trades_once_the_other_side_adds_up(pit):
    whole = pit.buy(10, "1.00", all_or_none=True)
    pit.sell(6, "1.00", "BD1")
    assert whole.fills == []

    pit.sell(6, "1.00", "CUST1")

    assert whole.fills == [("CUST1", 6, "1.00"), ("BD1", 4, "1.00")]


@pytest.mark.rule("2.10")
def test_two_resting_all_or_none_orders_trade_at_the_earlier_ones_price(pit):
    earlier = pit.buy(60, "2.01", all_or_none=True)
    pit.away("1.90", "1.99")
    pit.sell(60, "2.00", "BD1", all_or_none=True)
    assert earlier.fills == []

    pit.away("1.90", "2.10")

    assert earlier.fills == [("BD1", 60, "2.01")]


@pytest.mark.rule("2.11")
def test_an_all_or_none_order_that_rests_through_the_market_trades_at_its_edge(pit):
    pit.quote("MM1", "0.97", "1.03", 10)
    for _ in range(2):
        pit.sell(50, "0.50", "BD1", all_or_none=True)

    assert pit.buy(50, "0.96", time_in_force=IOC).fills == []
    assert pit.buy(50, "1.00", time_in_force=IOC).fills == [("BD1", 50, "0.97")]
    assert pit.pixl(50, "1.00").finish() == [("BD1", 50, "0.97")]


@pytest.mark.rule("2.7")
def test_a_quote_trades_like_an_order_and_replaces_the_one_before(pit):
    pit.quote("MM1", "0.90", "1.00")
    seller = pit.sell(5, "1.02", "BD1")
    pit.away("0.80", "1.05")

    pit.quote("MM1", "1.05", "1.10")

    assert seller.fills == [("MM1", 5, "1.02")]
    assert pit.events[-1].code == "AWAY_MARKET"
    assert pit.depth() == ([], [("1.10", 100)])
    pit.quote("MM1", None, None)
    assert pit.depth() == ([], [])


@pytest.mark.rule("1.6")
@pytest.mark.parametrize(("size", "first"), [(9, "MM1"), (11, "MM2")])
def test_a_quote_keeps_its_place_unless_it_grows(pit, size, first):
    pit.quote("MM1", None, "1.00", 10)
    pit.quote("MM2", None, "1.00", 10)

    pit.quote("MM1", None, "1.00", size)

    assert pit.depth()[1] == [("1.00", 10 + size)]
    assert pit.buy(1, "1.00").fills == [(first, 1, "1.00")]


@pytest.mark.rule("1.5")
def test_only_the_classs_market_makers_quote_or_trade_as_one(pit):
    assert pit.quote("BD1", "1.00", "1.05") == "NOT_MARKET_MAKER"
    assert pit.buy(1, "1.00", "BD1", capacity=Capacity.MARKET_MAKER).code == "NOT_MARKET_MAKER"
    assert pit.buy(1, "1.00", "BD1", capacity=Capacity.AWAY_MARKET_MAKER).code is None


@pytest.mark.rule("2.7")
def test_a_rejected_quote_leaves_the_old_one_standing(pit):
    pit.quote("MM1", "1.00", "1.05")

    assert pit.quote("MM1", "1.05", "1.05") == "CROSSED_QUOTE"
    assert pit.quote("MM1", "1.01", "1.04", 1_000_000) == "INVALID_QUANTITY"
    assert pit.depth() == ([("1.00", 100)], [("1.05", 100)])


def test_a_mass_quote_takes_each_quote_on_its_own(plain):
    quotes = [
        commands.Quote("MM1", "MM1", "q", symbol, bid, 10, 105, 10)
        for symbol, bid in ((A, None), (B, 100))
    ]

    events = plain.apply(commands.MassQuote(tuple(quotes)))

    assert [type(event) for event in events] == [ev.QuoteRejected, ev.QuoteAccepted]
    assert (events[0].code, plain.engine.take_changed()) == ("INVALID_PRICE", {B})


@pytest.mark.rule("2.13", "2.14")
@pytest.mark.parametrize("symbol", [A, "XYZ"])
def test_a_halt_removes_quotes_and_rejects_all_but_cancels(pit, symbol):
    pit.quote("MM1", "1.00", "1.05")
    kept, cancelled = pit.buy(5, "0.90"), pit.buy(5, "0.80")

    pit.halt(symbol)

    assert pit.buy(1, "1.00").code == pit.quote("MM1", "1.00", "1.05") == "HALTED"
    assert (kept.replace(4), cancelled.cancel()) == ("HALTED", None)
    assert pit.buy(1, "1.00", on=B).code == ("HALTED" if symbol == "XYZ" else None)
    assert pit.depth() == ([("0.90", 5)], [])
    pit.halt(symbol, False)
    assert pit.sell(1, "0.90").fills == [("CUST", 1, "0.90")]
