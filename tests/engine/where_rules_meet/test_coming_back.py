"""An order that comes back into the market meets every rule that a new one does.

Protections are on, with a trade range of 0.50. The audit hears all of it.
"""

from dataclasses import replace

import pytest

from tests.engine.pit import GTC, MS, OPG, SECOND, SPREAD, A, B, Pit, legs, market, with_member
from tests.engine.where_rules_meet.markets import mass_quote
from tests.simulation.audit import Audit
from venue.model import commands
from venue.model import events as ev
from venue.model.market import Protections, QuoteLimits
from venue.model.orders import Routing

DNR, FIND = Routing.DNR, Routing.FIND
EXPOSURE = 200 * MS
STRADDLE = legs((A, 1), (B, 1))
#: A mirrored price is near 9.00, so only the amount may set the range, and no limit is too far.
PROTECTED = market(protections=Protections(900, 900, trade_range_percent=0))


class AuditedPit(Pit):
    def __init__(self, view="plain", settings=PROTECTED):
        self.audit = Audit(settings)
        super().__init__(view, settings)

    def apply(self, command):
        events = super().apply(command)
        self.audit.check(command, events, self.engine, self.now_ns)
        return events

    def wait(self, duration_ns):
        """The audit wants each timer at its own moment."""
        until_ns = self.now_ns + duration_ns
        while (due_ns := self.engine.next_timer_ns or until_ns) < until_ns:
            super().wait(max(0, due_ns - self.now_ns))
        super().wait(until_ns - self.now_ns)


@pytest.fixture
def pit(view):
    return AuditedPit(view)


def pre_open(view="plain"):
    pit = AuditedPit(view, replace(PROTECTED, opening="auction"))
    pit.pre_open()
    return pit


@pytest.fixture
def waiting(view):
    return pre_open(view)


#: A mirrored spread would be priced at what it cannot be worth.
as_written = pytest.mark.parametrize("view", ["plain", "reversed"])


def limited(view, contracts=5):
    return AuditedPit(view, with_member(PROTECTED, "MM1", quote_limits=QuoteLimits(contracts)))


@pytest.mark.rule("14.6")
def test_an_opening_stays_within_the_trade_range_of_the_quotes(waiting):
    waiting.quote("MM1", "1.00", "1.10", 10)
    waiting.sell(1, "9.00", "BD")
    buyer = waiting.buy(11)

    waiting.open()

    assert (buyer.fills, buyer.code) == ([("MM1", 10, "1.10")], "TRADE_RANGE")


@pytest.mark.rule("14.6")
def test_a_limit_beyond_an_openings_range_trades_at_its_end_and_does_not_rest(waiting):
    waiting.quote("MM1", "1.00", "1.10", 10)
    stray = waiting.sell(5, "3.00", "BD")
    buyer = waiting.buy(15, "5.00")

    waiting.open()

    assert (buyer.fills, buyer.code, stray.leaves) == ([("MM1", 10, "1.60")], "TRADE_RANGE", 5)


@pytest.mark.rule("14.6")
def test_with_neither_an_away_market_nor_a_quote_market_orders_do_not_open(waiting):
    waiting.sell(10, "9.00", "BD")
    at_market, limit = waiting.buy(5), waiting.buy(5, "9.00", "BD2")

    waiting.open()

    assert (at_market.fills, at_market.code) == ([], "MARKET_TOO_WIDE")
    assert limit.fills == [("BD", 5, "9.00")]


@pytest.mark.rule("12.5")
@pytest.mark.parametrize("restarts", [False, True])
def test_an_exposed_order_keeps_the_bound_that_it_found(pit, restarts):
    pit.sell(10, "9.00", "BD")
    pit.away_offers(("CBOE", 10, "1.00"))
    pit.buy(1, "0.90", "BD2")
    first = pit.buy(10, "1.00", routing=FIND)
    pit.wait(MS)
    second = pit.buy(10, "9.00" if restarts else None, "CUST2", routing=FIND)
    if restarts:
        pit.restart()
        pit.away(None, None)
    pit.wait(SECOND)

    assert restarts or first.routes == [("CBOE", 10, "1.00")]
    assert (second.fills, second.code) == ([], "TRADE_RANGE")


@pytest.mark.rule("3.34")
def test_an_order_that_waits_for_a_pixl_keeps_its_bound(pit):
    pit.quote("MM1", "2.00", "2.20", 10)
    pixl = pit.pixl(5, "2.05")
    seller = pit.sell(30, by="CUST2")
    pit.buy(15, "0.05", "BD")

    pixl.finish()

    assert seller.fills == [("MM1", 10, "2.00"), ("BROKER", 5, "2.05")]
    assert seller.code == "TRADE_RANGE"


@pytest.mark.rule("12.6")
def test_a_stop_at_the_market_does_not_trade_with_a_market_that_has_left_it_behind(pit):
    pit.quote("MM1", "1.00", "1.10", 1)
    pit.buy(2, "0.80", "BD1")
    pit.buy(10, "0.01", "BD2")
    first, second = (pit.sell(size, by="CUST2", trigger="1.00") for size in (3, 5))

    pit.sell(1, "1.00")

    assert (first.fills, first.code) == ([("BD1", 2, "0.80")], "TRADE_RANGE")
    assert (second.fills, second.code) == ([], "TRADE_RANGE")


@pytest.mark.rule("12.5")
def test_a_held_order_keeps_its_bound_through_a_reopening(waiting):
    waiting.open()
    waiting.away("0.90", "1.00")
    held = waiting.buy(10, "3.00", routing=DNR)
    waiting.halt()
    waiting.away("2.40", "2.60")
    waiting.sell(10, "2.50", "BD")

    waiting.halt(halted=False)

    assert (held.fills, held.code) == ([], "TRADE_RANGE")


@pytest.mark.rule("12.5")
def test_a_replace_at_the_same_price_keeps_the_bound_and_a_new_price_finds_a_new_one(pit):
    pit.away("0.90", "1.00")
    same, repriced = (pit.buy(10, "2.00", by, routing=DNR) for by in ("CUST1", "CUST2"))
    pit.away("1.30", "1.40")
    same.replace(20)
    repriced.replace(price="2.01")

    pit.away("1.60", "1.70")

    assert (same.code, repriced.code) == ("TRADE_RANGE", None)


@pytest.mark.rule("1.7")
def test_freed_orders_return_by_price_tier_and_time(pit):
    pit.away("0.90", "1.00")
    dealer = pit.buy(10, "1.05", "BD", routing=DNR)
    customer = pit.buy(10, "1.05", routing=DNR)
    pit.sell(10, "1.02", "BD2")

    pit.away("0.90", "1.20")

    assert (customer.fills, dealer.fills) == ([("BD2", 10, "1.02")], [])


@pytest.mark.rule("1.7")
def test_orders_that_waited_for_a_pixl_return_by_rank(pit):
    pit.away("2.00", "2.20")
    pixl = pit.pixl(1, "2.05")
    dealer, customer = pit.sell(10, "1.90", "BD"), pit.sell(11, "1.90", "CUST2")
    pit.away("1.80", "2.20")
    pit.buy(10, "1.95", "BD2")

    pixl.finish()

    assert (dealer.fills, customer.fills[1:]) == ([], [("BD2", 10, "1.95")])


@pytest.mark.rule("1.7")
def test_a_customer_is_routed_before_a_dealer_who_was_exposed_with_it(pit):
    pit.away_offers(("CBOE", 10, "1.00"))
    dealer, customer = (pit.buy(10, "1.00", by, routing=FIND) for by in ("BD", "CUST"))

    pit.wait(EXPOSURE)

    assert (customer.routes, dealer.routes) == ([("CBOE", 10, "1.00")], [])


@pytest.mark.rule("13.2")
@pytest.mark.parametrize("all_or_none", [False, True])
def test_quotes_are_pulled_before_the_next_freed_order(view, all_or_none):
    pit = limited(view)
    pit.away("0.90", "1.00")
    pit.quote("MM1", None, "1.02")
    buyers = [pit.buy(10, "1.05", routing=DNR, all_or_none=all_or_none) for _ in range(3)]

    pit.away("0.90", "1.20")

    assert [buyer.order.filled for buyer in buyers] == [10, 0, 0]


@pytest.mark.rule("13.2")
@pytest.mark.parametrize("all_or_none", [False, True])
@as_written
def test_quotes_are_pulled_before_the_next_resting_complex_order(view, all_or_none):
    pit = limited(view)
    pit.quote("MM2", "0.50", "0.60", on=B)
    buyers = [pit.bid(10, "0.70", all_or_none=all_or_none) for _ in range(3)]

    pit.quote("MM1", None, "1.20")

    assert [buyer.order.filled for buyer in buyers] == [10, 0, 0]


@pytest.mark.rule("13.2")
def test_quotes_are_pulled_before_the_next_entry_of_a_mass_quote(view):
    pit = limited(view)
    pit.quote("MM1", "0.90", "1.00", on=A)
    pit.quote("MM1", "0.40", "0.50", on=B)

    mass_quote(pit, "MM2", (A, "1.00", "1.10"), (B, "0.50", "0.60"), size=10)

    assert [trade.symbol for trade in pit.heard(ev.Trade)] == [A]


@pytest.mark.rule("13.4")
def test_a_mass_quote_does_not_undo_the_pull_that_it_causes():
    pit = limited("plain")
    pit.sell(10, "1.00")
    entries = (
        commands.Quote("MM1", "MM1", "q", on, 100, 10, None, 0, reenter=True) for on in (A, B)
    )

    pit.apply(commands.MassQuote(tuple(entries)))

    assert [(it.quote.symbol, it.code) for it in pit.heard(ev.QuoteRejected)] == [(B, "QUOTE_RISK")]


@pytest.mark.rule("3.33")
def test_a_market_order_that_its_bound_stops_takes_part_in_a_pixl(pit):
    pit.quote("MM1", "2.00", "2.20", 10)
    pit.buy(10, "0.05", "BD")
    pixl = pit.pixl(20, "2.05")
    seller = pit.sell(30, by="CUST2")

    assert pixl.finish() == [("CUST2", 20, "2.05")]
    assert (seller.order.filled, seller.code) == (30, None)


@pytest.mark.rule("3.33")
def test_a_market_order_that_comes_back_unfilled_waits_for_a_pixl(pit):
    pit.away_answers(fill_percent=0)
    pit.away("1.00", "1.10")
    seller = pit.sell(10, by="CUST2", routing=FIND)
    pixl = pit.pixl(50, "1.00")
    pit.wait(EXPOSURE)
    pit.wait(EXPOSURE)

    assert pixl.finish() == [("CUST2", 10, "1.00"), ("initiator", 40, "1.00")]
    assert seller.code is None


@pytest.mark.rule("3.38")
def test_all_of_a_customers_reserve_goes_before_the_initiators_share(pit):
    pit.quote("MM1", "0.90", "1.10")
    pit.sell(100, "1.00", "CUST2", display_quantity=10)

    assert pit.pixl(100, "1.00").finish() == [("CUST2", 100, "1.00")]


@pytest.mark.rule("3.38")
def test_a_reserve_order_that_waits_for_a_pixl_shares_by_what_it_would_show(pit):
    pit.away("1.00", "1.10")
    pixl = pit.pixl(100, "1.00")
    pit.sell(100, "1.00", "BD1", display_quantity=10)
    pixl.respond("BD2", 90, "1.00")

    # The initiator has 40, and 10 and 90 share the other 60.
    assert pixl.finish() == [("initiator", 40, "1.00"), ("BD1", 6, "1.00"), ("BD2", 54, "1.00")]


@pytest.mark.rule("10.20")
@pytest.mark.parametrize("all_or_none", [False, True])
@as_written
def test_no_leg_of_a_qcc_trades_at_a_customers_price(pit, all_or_none):
    pit.quote("MM1", "1.49", "1.51", on=A)
    pit.quote("MM1", "0.40", "0.60", on=B)
    pit.buy(5, "1.50", all_or_none=all_or_none)

    crossed = pit.qcc(1000, "0.95", on=SPREAD)

    assert crossed.leg_fills == [(A, 1000, "1.51"), (B, 1000, "0.56")]


@pytest.mark.rule("10.20")
@as_written
def test_a_qcc_is_rejected_if_a_leg_has_no_price_but_a_customers(pit):
    pit.quote("MM1", "0.40", "0.60", on=B)
    pit.buy(5, "1.50")
    pit.sell(5, "1.51")

    assert pit.qcc(1000, "1.00", on=SPREAD).code == "CROSS_AT_CUSTOMER_PRICE"


@pytest.mark.rule("14.3")
def test_an_opening_weighs_the_prices_between_the_limits(waiting):
    waiting.quote("MM1", "1.00", "1.50", (10, 20))
    buyer, _ = waiting.buy(10), waiting.sell(10, by="CUST2")

    waiting.open()

    assert buyer.fills == [("CUST2", 10, "1.25")]


@pytest.mark.rule("14.8")
def test_market_orders_alone_open_in_the_middle_whichever_side_is_larger(waiting):
    waiting.away("1.00", "1.10")
    buyer, _ = waiting.buy(10), waiting.sell(7, by="CUST2")

    waiting.open()

    assert buyer.fills == [("CUST2", 7, "1.05")]


@pytest.mark.rule("14.7")
@pytest.mark.parametrize("offered", [GTC, OPG])
@pytest.mark.parametrize("limit", ["1.20", None])
def test_an_all_or_none_order_for_the_opening_trades_with_what_is_left(waiting, offered, limit):
    waiting.quote("MM1", "1.00", "1.30")
    waiting.sell(60, "1.10", "BD", time_in_force=offered)
    waiting.buy(10, "1.10", "BD2")
    whole = waiting.buy(10, limit, all_or_none=True, time_in_force=OPG)

    waiting.open()

    assert (whole.fills, whole.code) == ([("BD", 10, "1.10")], None)


@pytest.mark.rule("12.7")
@pytest.mark.parametrize("halts", [False, True])
@as_written
def test_a_complex_market_order_that_ace_holds_keeps_its_bound(waiting, halts):
    waiting.open()
    for on in (A, B):
        waiting.quote("MM1", "0.90", "1.00", 10, on=on)
        waiting.quote("MM2", "0.80", "1.10", 10, on=on)
        waiting.sell(10, "4.75", "BD", on=on)
    held = waiting.bid(12, on=STRADDLE)
    assert held.leaves == 2

    if halts:
        waiting.halt("XYZ")
        waiting.halt("XYZ", False)
    else:
        waiting.apply(commands.CancelQuotes("MM2", "MM2"))

    assert (held.fills, held.code) == ([("legs", 10, "2.00")], "TRADE_RANGE")


@pytest.mark.rule("12.3")
def test_a_complex_market_order_needs_a_market_to_bound_it(pit):
    pit.quote("MM1", "0.90", "1.00", on=A)
    pit.offer(1, "9.00", "BD", on=STRADDLE)

    assert pit.bid(1, on=STRADDLE).code == "MARKET_TOO_WIDE"


@pytest.mark.rule("12.3")
def test_a_complex_market_order_finds_its_bound_at_the_opening(waiting):
    waiting.quote("MM1", "0.90", "1.00", on=A)
    waiting.offer(1, "9.00", "BD", on=STRADDLE)
    buyer = waiting.bid(1, on=STRADDLE)

    waiting.open()

    assert (buyer.fills, buyer.code) == ([], "MARKET_TOO_WIDE")


@pytest.mark.rule("3.7")
def test_an_initiating_order_cannot_be_all_or_none(pit):
    assert pit.pixl(10, "1.00", contra={"all_or_none": True}).code == "CONFLICTING_TERMS"


@pytest.mark.rule("17.17")
def test_a_restart_knows_which_series_have_yet_to_open(waiting):
    """Its orders cross only by their limits, and an away market could have held both."""
    waiting.away("1.10", "1.00")
    buyer = waiting.buy(10, "1.08", routing=DNR)
    waiting.sell(10, "1.02", "BD", routing=DNR)
    waiting.open()
    waiting.restart()

    waiting.away("1.00", "1.10")

    assert buyer.fills == [("BD", 10, "1.05")]


def test_a_strategy_that_waits_for_a_leg_is_restored_as_it_was():
    pit = Pit(settings=replace(PROTECTED, opening="auction"))
    pit.pre_open()
    pit.away("1.10", "1.00")
    pit.buy(1, "0.50")
    pit.open()
    pit.bid(1, "0.10", time_in_force=OPG)

    pit.restart()

    assert pit.engine.state().unopened == [A]


@pytest.mark.rule("1.7")
def test_a_return_ranks_by_the_most_that_it_could_pay_here(waiting):
    waiting.away("0.90", "1.00")
    waiting.sell(5, "0.99", "BD2", all_or_none=True)
    dealer, customer = waiting.buy(5, "1.10", "BD1"), waiting.buy(5, "1.05")

    waiting.open()

    assert (customer.fills, dealer.code) == ([("BD2", 5, "0.99")], "AWAY_MARKET")


@pytest.mark.rule("10.16")
def test_a_held_post_only_order_is_cancelled_if_it_would_trade_as_it_is_freed(pit):
    pit.away("0.90", "1.00")
    held = pit.buy(5, "1.05", routing=DNR, post_only=True)
    pit.sell(5, "1.02", "BD")

    pit.away("0.90", "1.10")

    assert (held.fills, held.code) == ([], "POST_ONLY")


@pytest.mark.rule("10.20")
@as_written
def test_a_qcc_does_not_leave_a_legs_band_to_get_past_a_customer(pit):
    pit.quote("MM1", "1.96", "2.23", on=A)
    pit.quote("MM1", "0.40", "0.90", on=B)
    pit.sell(10, "2.04", all_or_none=True)
    pit.away("2.22", None)

    assert pit.qcc(1000, "1.50", on=SPREAD).code == "CROSS_AT_CUSTOMER_PRICE"


@pytest.mark.rule("8.11")
@as_written
def test_a_customers_midpoint_above_the_band_moves_down_to_its_edge(pit):
    """The cPBBO is 0.40 to 1.40 and the cNBBO's offer 0.70, so ACE's band ends at 0.75."""
    pit.quote("MM1", "1.00", "1.90", on=A)
    pit.quote("MM1", "0.50", "0.60", on=B)
    pit.away("1.00", "1.20")
    cola = pit.buy(5, None, "BD", on=SPREAD)
    pit.sell(5, None, on=SPREAD)

    assert cola.finish() == [("CUST", 5, "0.75")]
    assert [step.quantity for step in cola.ended.steps] == [5]


def test_an_empty_series_still_waits_for_its_away_market_after_a_restart():
    pit = Pit(settings=replace(PROTECTED, opening="auction"))
    pit.pre_open()
    pit.away("1.10", "1.00")
    order = pit.buy(1, "0.50")
    pit.open()
    order.cancel()

    pit.restart()
    pit.buy(1, "0.50", on=B)
    pit.wait(0)

    assert pit.engine.is_pre_open(A)


@pytest.mark.rule("8.9")
@pytest.mark.parametrize("view", ["plain", "reversed"])
def test_market_orders_that_a_cola_leaves_meet_at_the_next_limit_if_there_is_no_market(view):
    pit = AuditedPit(view, market())
    limit = pit.offer(9, "0.50", "BD", all_or_none=True)
    cola = pit.buy(1, None, on=SPREAD)
    seller, buyer = pit.sell(5, None, "BD1", on=SPREAD), pit.buy(9, None, "BD2", on=SPREAD)

    cola.finish()

    assert (buyer.fills, seller.leaves, limit.fills) == ([("BD1", 4, "0.50")], 0, [])


@pytest.mark.rule("13.2")
@as_written
def test_quotes_are_pulled_before_what_a_cola_leaves_trades(view):
    pit = limited(view)
    pit.quote("MM1", "1.00", "1.20")
    pit.quote("MM2", "0.50", "0.60", on=B)
    cola = pit.buy(10, "0.70", on=SPREAD)
    pit.buy(20, "0.60", "BD1", on=SPREAD)
    pit.sell(20, "0.60", "BD2", on=SPREAD, all_or_none=True)

    cola.finish()

    events = (e for e in pit.events if isinstance(e, ev.StrategyTrade | ev.QuotesPulled))
    assert [getattr(event, "quantity", "pulled") for event in events] == [10, "pulled", 20]


@pytest.mark.rule("2.9")
def test_two_all_or_none_orders_do_not_pass_a_displayed_one_at_their_price(waiting):
    waiting.sell(10, "0.64", "BD1", all_or_none=True)
    buyer = waiting.buy(10, "0.64", all_or_none=True)
    waiting.sell(50, "0.64", "BD2")

    waiting.open()

    assert buyer.fills == [("BD2", 10, "0.64")]
