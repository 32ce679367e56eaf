"""Stop and stop-limit orders."""

import pytest

from tests.engine.pit import FOK, GTC, IOC, OPG, SECOND, SPREAD, A, B, Pit, market
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity


@pytest.mark.rule("10.1")
def test_a_stop_is_hidden_until_a_trade_reaches_it(pit):
    pit.sell(10, "1.10", "BD1")
    stop = pit.buy(5, trigger="1.05")

    assert pit.sell(1, by="BD2").fills == []
    pit.trade("1.04")
    assert (stop.story, pit.depth()) == (["Accepted"], ([], [("1.10", 10)]))
    pit.trade("1.05")
    assert stop.story == ["Accepted", "Elected", "Filled"]
    assert stop.fills == [("BD1", 5, "1.10")]
    (election,) = stop.heard(ev.Elected)
    assert (election.leaves, election.filled, election.status) == (5, 0, "new")


def test_a_trade_beyond_the_stop_elects_it_and_one_in_another_series_does_not(pit):
    stop = pit.buy(5, "1.00", trigger="1.05")

    pit.trade("1.20", on=B)
    assert not stop.elected
    pit.trade("1.20")
    assert stop.elected


@pytest.mark.rule("10.1")
@pytest.mark.parametrize(
    "bid",
    [
        lambda pit: pit.buy(1, "1.05", "BD1"),
        lambda pit: pit.quote("MM1", "1.06", "1.30"),
        lambda pit: pit.buy(1, "1.04", "BD1").replace(price="1.05"),
        lambda pit: pit.buy(9, "1.05", "BD1", display_quantity=1),
    ],
    ids=["order", "quote", "replace", "reserve"],
)
def test_a_bid_on_this_venue_elects_a_buy_stop(pit, bid):
    stop = pit.buy(5, "1.00", trigger="1.05")

    bid(pit)

    assert stop.elected
    assert pit.depth()[0][1] == ("1.00", 5)


@pytest.mark.rule("10.1")
@pytest.mark.parametrize(
    "news",
    [
        lambda pit: pit.sell(1, "1.05", "BD1"),
        lambda pit: pit.away("1.06", "1.20"),
        lambda pit: pit.buy(9, "1.06", "BD1", all_or_none=True),
        lambda pit: pit.buy(1, "1.06", "BD1", time_in_force=IOC),
        lambda pit: pit.buy(1, "1.06", "BD1", trigger="1.06"),
    ],
    ids=["offer", "away bid", "all or none", "ioc", "stop-limit"],
)
def test_what_is_not_this_venues_displayed_bid_elects_nothing(pit, news):
    stop = pit.buy(5, trigger="1.05")

    news(pit)

    assert stop.story == ["Accepted"]


@pytest.mark.rule("10.2")
def test_a_stop_that_the_bid_has_reached_is_rejected(pit):
    pit.buy(1, "1.05", "BD1")

    codes = [pit.buy(5, trigger=price).code for price in ("1.04", "1.05", "1.06")]

    assert codes == ["STOP_ELECTABLE", "STOP_ELECTABLE", None]


@pytest.mark.rule("10.2")
def test_a_trade_from_before_the_stop_does_not_count(pit):
    pit.trade("1.10")
    stop = pit.buy(5, trigger="1.05")

    pit.sell(5, "1.20", "BD1")
    pit.trade("1.00")

    assert stop.story == ["Accepted"]


@pytest.mark.rule("10.4")
def test_an_elected_stop_takes_its_time_priority_then(pit):
    pit.buy(5, "1.00", "CUST1", trigger="1.05")
    pit.buy(5, "1.00", "CUST2")
    pit.trade("1.05")
    pit.buy(5, "1.00", "CUST3")

    fills = pit.sell(12, "1.00", "BD1").fills

    assert fills == [("CUST2", 5, "1.00"), ("CUST1", 5, "1.00"), ("CUST3", 2, "1.00")]


@pytest.mark.rule("10.5")
def test_elected_stops_run_in_order_of_entry_whatever_their_prices(pit):
    for price in ("1.10", "1.11", "1.12"):
        pit.sell(1, price, "BD1")
    stops = [pit.buy(1, trigger=price) for price in ("1.04", "1.05", "1.03")]

    pit.trade("1.05")

    assert [stop.fills[0][2] for stop in stops] == ["1.10", "1.11", "1.12"]


@pytest.mark.rule("10.5")
def test_one_stop_elects_another_which_runs_after_those_already_elected(pit):
    for price in ("1.10", "1.11", "1.12"):
        pit.sell(1, price, "BD1")
    stops = [pit.buy(1, trigger=price) for price in ("1.10", "1.05", "1.05", "1.13")]

    pit.trade("1.05")

    assert [[price for *_, price in s.fills] for s in stops] == [["1.12"], ["1.10"], ["1.11"], []]


def test_a_long_chain_of_stops_runs_in_one_command(plain):
    prices = [f"{cents / 100:.2f}" for cents in range(101, 1601)]
    for price in prices:
        plain.sell(1, price, "BD1")
    stops = [plain.buy(1, trigger=price) for price in prices[:-1]]

    plain.buy(1, by="BD2")

    assert stops[-1].fills == [("BD1", 1, "16.00")]


@pytest.mark.rule("10.5")
def test_the_order_that_elects_a_stop_finishes_first(pit):
    for price in ("1.05", "1.06", "1.07"):
        pit.sell(5, price, "BD1")
    stop = pit.buy(5, trigger="1.05")

    assert pit.buy(10, by="BD2").fills == [("BD1", 5, "1.05"), ("BD1", 5, "1.06")]
    assert stop.fills == [("BD1", 5, "1.07")]


def test_stops_on_both_sides_can_be_elected_by_one_trade(pit):
    buyer = pit.buy(5, "1.06", "CUST1", trigger="1.05")
    seller = pit.sell(5, "1.04", "CUST2", trigger="1.05")

    pit.qcc(1000, "1.05")

    assert (buyer.fills, seller.fills) == ([("CUST2", 5, "1.06")], [("CUST1", 5, "1.06")])


@pytest.mark.rule("10.4")
@pytest.mark.parametrize(
    ("price", "terms", "filled", "code"),
    [
        (None, {}, 3, "NOT_FILLED"),
        ("1.10", {}, 3, None),
        ("1.10", {"time_in_force": IOC}, 3, "NOT_FILLED"),
        ("1.10", {"time_in_force": FOK}, 0, "NOT_FILLED"),
        ("1.10", {"time_in_force": IOC, "min_quantity": 4}, 0, "NOT_FILLED"),
        ("1.10", {"all_or_none": True}, 0, None),
    ],
)
def test_a_stops_other_terms_apply_from_its_election(pit, price, terms, filled, code):
    pit.sell(3, "1.10", "BD1")
    stop = pit.buy(5, price, trigger="1.05", **terms)

    assert stop.story == ["Accepted"]
    pit.trade("1.05")
    assert (stop.elected, stop.order.filled, stop.code) == (True, filled, code)


def test_an_elected_reserve_order_shows_its_part(pit):
    pit.buy(50, "1.00", trigger="1.05", display_quantity=5)

    assert pit.depth()[0] == []
    pit.trade("1.05")
    assert pit.depth()[0] == [("1.00", 5)]


def test_an_elected_stop_does_not_trade_through_an_away_market(pit):
    pit.away("1.00", "1.08")
    pit.sell(5, "1.10", "BD1")
    stop = pit.buy(5, "1.10", trigger="1.05")

    assert stop.code is None
    pit.trade("1.05")
    assert (stop.fills, stop.code) == ([], "AWAY_MARKET")


@pytest.mark.rule("10.6")
@pytest.mark.parametrize(
    "terms", [{"iso": True}, {"post_only": True}, {"time_in_force": OPG}, {"on": SPREAD}], ids=str
)
def test_terms_that_a_stop_cannot_have(pit, terms):
    assert pit.buy(5, "1.10", trigger="1.05", **terms).code == "CONFLICTING_TERMS"


@pytest.mark.rule("10.6")
def test_no_order_of_an_auction_is_a_stop(pit):
    assert pit.pixl(100, "1.00", trigger="1.05").code == "CONFLICTING_TERMS"
    assert pit.pixl(100, "1.00", contra={"trigger": "0.95"}).code == "CONFLICTING_TERMS"
    assert pit.pixl(100, "1.00").respond("MM1", 5, "1.00", trigger="0.95").code == (
        "CONFLICTING_TERMS"
    )


@pytest.mark.parametrize(
    ("trigger", "code"),
    [("0", "INVALID_PRICE"), ("-1", "INVALID_PRICE"), ("100000", "INVALID_PRICE"), ("3.05", None)],
)
def test_the_stop_must_be_a_price(trigger, code):
    assert Pit(settings=market("penny")).sell(5, trigger=trigger).code == code


def test_a_replace_moves_the_stop_unless_the_bid_is_there(pit):
    pit.buy(1, "1.00", "BD1")
    stop = pit.buy(5, "0.90", trigger="1.05")

    assert stop.replace(trigger="1.00") == "STOP_ELECTABLE"
    assert stop.replace(8, trigger="1.07") is None
    pit.trade("1.06")
    assert (stop.elected, pit.depth()[0]) == (False, [("1.00", 1)])
    pit.trade("1.07")
    assert pit.depth()[0] == [("1.00", 1), ("0.90", 8)]


@pytest.mark.rule("10.7")
@pytest.mark.parametrize(("quantity", "first"), [(1, "CUST1"), (3, "CUST2")])
def test_a_replaced_stop_keeps_its_turn_only_if_it_just_shrinks(pit, quantity, first):
    offer = pit.sell(1, "1.10", "BD1")
    stop = pit.buy(2, by="CUST1", trigger="1.05")
    pit.buy(2, by="CUST2", trigger="1.05")

    assert stop.replace(quantity) is None
    pit.trade("1.05")

    assert offer.fills == [(first, 1, "1.10")]


def test_an_elected_stop_is_replaced_as_the_limit_order_that_it_is(pit):
    stop = pit.buy(5, "1.00", trigger="1.05")
    pit.buy(1, "1.05", "BD1")

    assert stop.replace(price="1.01") is None
    assert pit.depth()[0] == [("1.05", 1), ("1.01", 5)]
    pit.trade("1.06")
    assert stop.story == ["Accepted", "Elected", "Replaced"]


@pytest.mark.parametrize(
    "end",
    [
        lambda pit, stop: stop.cancel(),
        lambda pit, stop: pit.apply(commands.MassCancel("CUST")),
        lambda pit, stop: pit.apply(commands.Disconnect("CUST", True)),
        lambda pit, stop: pit.block("CUST"),
        lambda pit, stop: pit.next_day(),
    ],
    ids=["cancel", "mass cancel", "disconnect", "block", "close"],
)
@pytest.mark.parametrize("terms", [{}, {"time_in_force": IOC}], ids=["day", "ioc"])
def test_a_stop_ends_as_any_day_order_does(pit, end, terms):
    stop = pit.buy(5, trigger="1.05", **terms)

    end(pit, stop)
    pit.trade("1.05")

    assert stop.story == ["Accepted", "Cancelled"]


@pytest.mark.rule("10.7")
@pytest.mark.parametrize("price", [None, "1.10"])
def test_a_gtc_stop_waits_through_a_halt_the_close_and_a_restart(pit, price):
    stop = pit.buy(5, price, trigger="1.05", time_in_force=GTC)

    pit.halt()
    pit.halt(halted=False)
    pit.next_day()
    pit.restart()
    pit.sell(5, "1.10", "BD1")
    assert (stop.story, pit.depth()[0]) == (["Accepted"], [])
    pit.trade("1.05")
    assert stop.fills == [("BD1", 5, "1.10")]


@pytest.mark.rule("10.7")
def test_neither_a_restart_nor_a_bust_undoes_an_election(pit):
    stop = pit.buy(5, "1.00", trigger="1.05")
    pit.trade("1.05")

    pit.bust(pit.tickets[-1])
    pit.restart()

    assert pit.depth()[0] == [("1.00", 5)]
    pit.trade("1.05")
    assert stop.story == ["Accepted", "Elected"]


@pytest.mark.rule("10.3")
@pytest.mark.parametrize(
    "trade",
    [
        lambda pit: pit.pixl(100, "1.05").finish(),
        lambda pit: pit.pixl(100, "1.05", "1.05", contra={"capacity": Capacity.CUSTOMER}),
        lambda pit: pit.qcc(1000, "1.05"),
    ],
    ids=["pixl", "cross", "qcc"],
)
def test_auctions_and_crosses_elect_stops(pit, trade):
    stop = pit.buy(5, "1.00", trigger="1.05")

    trade(pit)

    assert stop.elected


@pytest.mark.rule("10.3")
@pytest.mark.parametrize(
    "outage",
    [Pit.halt, Pit.next_day, Pit.restart, lambda pit: pit.apply(commands.Interrupt())],
    ids=["halt", "close", "crash", "shutdown"],
)
def test_a_guarantee_that_an_outage_trades_elects_nothing(pit, outage):
    stop = pit.buy(5, "1.00", trigger="1.05", time_in_force=GTC)
    order = pit.pixl(100, "1.05")

    outage(pit)
    pit.halt(halted=False)
    pit.sell(1, "1.50", "BD1")

    assert order.fills == [("initiator", 100, "1.05")]
    assert stop.story == ["Accepted"]


@pytest.mark.rule("10.6")
def test_a_stop_takes_part_in_a_pixl_only_once_it_is_elected(pit):
    waiting = pit.sell(10, "0.99", "CUST1", trigger="0.50")
    elected = pit.sell(10, "0.99", "CUST2", trigger="1.02")
    order = pit.pixl(100, "1.00")

    pit.sell(1, "1.02", "BD1")

    assert order.finish() == [("CUST2", 10, "0.99"), ("initiator", 90, "1.00")]
    assert (waiting.elected, elected.elected) == (False, True)


def test_a_stop_that_is_elected_above_a_pixls_stop_price_ends_it(pit):
    pit.buy(5, "1.02", "BD1", trigger="0.99")
    order = pit.pixl(100, "1.00")

    pit.buy(1, "0.99", "BD2")

    assert order.ended.reason == "stop_crossed"


@pytest.mark.rule("10.3")
def test_legging_elects_stops(spreads):
    stop = spreads.buy(5, trigger="1.20", by="CUST1")

    spreads.bid(1, "0.70")

    assert stop.fills == [("MM3", 5, "1.20")]


@pytest.mark.rule("10.3")
@pytest.mark.parametrize(
    "trade",
    [
        lambda pit: (pit.offer(5, "0.65", "BD1"), pit.bid(5, "0.65")),
        lambda pit: pit.buy(5, "0.65", on=SPREAD).respond("MM1", 5, "0.65"),
        lambda pit: pit.pixl(5, "0.65", on=SPREAD),
        lambda pit: pit.qcc(1000, "0.65", on=SPREAD),
    ],
    ids=["cbook", "cola", "pixl", "qcc"],
)
def test_the_legs_of_two_complex_orders_elect_nothing(spreads, trade):
    stop = spreads.buy(5, trigger="1.01", by="CUST1")

    trade(spreads)
    spreads.wait(SECOND)

    assert A in [each.symbol for each in spreads.heard(ev.Trade)]
    assert stop.story == ["Accepted"]


@pytest.mark.rule("10.5")
def test_strategies_leg_before_elected_stops_run(spreads):
    spread = spreads.bid(5, "0.60", "BD1")
    stop = spreads.buy(5, "1.10", "CUST1", trigger="1.05")

    spreads.quote("MM1", "1.05", "1.10", 5)

    assert spread.fills == [("legs", 5, "0.60")]
    assert (stop.elected, stop.fills) == (True, [])


def test_a_strategy_legs_with_an_elected_stop_and_not_with_a_waiting_one(spreads):
    stop = spreads.sell(5, "1.10", "CUST1", trigger="1.15")
    spread = spreads.bid(5, "0.60", "BD1")

    assert spread.fills == []
    spreads.sell(1, "1.15", "BD2")
    assert (spread.fills, stop.leaves) == ([("legs", 5, "0.60")], 0)
