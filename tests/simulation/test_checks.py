"""Each check passes a short scenario as the engine played it, and fails it once it is doctored.

Doctoring tells the audit something that the engine was never told, so the engine seems to have
ignored it. A less B is 1.00 to 1.20, and ACE is 10%.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from tests.engine.pit import BUY_WRITE, IOC, SPREAD, A, B, Pit, cents, e4, legs, market
from tests.simulation import checks
from tests.simulation.audit import Audit
from tests.simulation.stories import Story
from tests.simulation.violation import Violation
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, OrderKind, Side, TimeInForce
from venue.model.prices import Bbo

BUY, SELL = Side.BUY, Side.SELL
TWO_BUY_WRITES = legs(("XYZ", 200), (A, -2))
SCENARIOS = {}


class AuditedPit(Pit):
    def __init__(self, families, doctored):
        settings = market(ace_percent=Decimal(10))
        self.audit, self.doctored, self.edit = Audit(settings, families), doctored, None
        self.shadow = self.audit.shadow
        super().__init__(settings=settings)
        self.quote("MM3", "1.50", "1.60", on=A)
        self.quote("MM3", "0.40", "0.50", on=B)
        self.stock("50.00", "50.10")

    def apply(self, command):
        events, edit, self.edit = super().apply(command), self.edit, None
        told = edit(command, events) if edit and self.doctored else (command, events)
        self.audit.check(*told, self.engine, self.now_ns)
        return events

    def overlook(self, side, quantity, price, by="CUST", on=SPREAD, joins=None, **terms):
        """An order that only the audit hears of."""
        if self.doctored:
            terms = self.terms(side, quantity, price, by, on, **terms)
            arrived = next(self.shadow.arrivals)
            story = Story(terms, OrderKind.ORDER, arrived, joins and joins.auction_id)
            self.shadow.add(terms.clordid, story)

    def overlook_away(self, bid, offer, on=A):
        if self.doctored:
            self.shadow.away[on] = Bbo(cents(bid), cents(offer))

    def pretend(self, ticket, **terms):
        if self.doctored:
            story = self.shadow.live[ticket.order.order_id]
            story.terms = replace(story.terms, **terms)

    def call_the_next_command(self, other):
        self.edit = lambda _, events: (other, events)


def as_a_day_order(command, events):
    events[0].terms = replace(command, time_in_force=TimeInForce.DAY)
    return command, events


def breaks(family, invariant):
    def register(scenario):
        SCENARIOS[scenario.__name__] = scenario, family, invariant

    return register


@breaks(checks.BookPriority, "book_priority")
def a_better_offer_is_passed(pit):
    pit.overlook(SELL, 5, "1.59", "BD", on=A)
    pit.buy(5, "1.60")


@breaks(checks.BookPriority, "book_priority")
def an_earlier_customer_is_passed(pit):
    pit.overlook(SELL, 5, "1.55", on=A)
    pit.sell(5, "1.55", "CUST2")
    pit.buy(5, "1.55")


@breaks(checks.BookPriority, "book_priority")
def a_better_all_or_none_offer_that_fits_is_passed(pit):
    pit.overlook(SELL, 5, "1.59", on=A, all_or_none=True)
    pit.buy(5, "1.60")


@breaks(checks.BookPriority, "book_priority")
def legging_passes_a_customer_in_a_leg(pit):
    pit.overlook(BUY, 5, "0.40", on=B)
    pit.bid(5, "1.20")


@breaks(checks.BookPriority, "book_priority")
def a_dealer_legs_ahead_of_a_customers_better_bid(pit):
    pit.overlook(BUY, 2, "1.40")
    pit.bid(2, "1.35", "BD")


@breaks(checks.BookPriority, "book_priority")
def a_broker_dealer_goes_before_a_market_maker_on_the_cbook(pit):
    pit.bid(5, "1.10", "BD")
    pit.overlook(BUY, 5, "1.10", "MM1")
    pit.offer(5, "1.10")


@breaks(checks.Cola, "cola_priority")
def another_bid_takes_the_legs_during_a_cola(pit):
    pit.pretend(pit.buy(5, "1.15", on=SPREAD), price_cents=125)
    pit.bid(5, "1.20", "BD")


@breaks(checks.Cola, "cola_priority")
def a_sweep_goes_before_a_customer(pit):
    cola = pit.buy(5, "1.15", on=SPREAD)
    cola.respond("MM1", 5, "1.10")
    pit.overlook(SELL, 5, "1.10", joins=cola)
    cola.finish()


@breaks(checks.Cola, "cola_priority")
def a_customers_limit_goes_before_a_customers_market_order(pit):
    cola = pit.buy(5, "1.18", on=SPREAD)
    pit.overlook(SELL, 5, None, joins=cola)
    pit.sell(5, "1.04", "CUST2", on=SPREAD)
    cola.finish()


@breaks(checks.Cola, "cola_priority")
def a_cola_leaves_cheaper_legs(pit):
    cola = pit.buy(5, "1.15", on=SPREAD)
    cola.respond("MM1", 5, "1.15")
    pit.overlook(SELL, 5, "1.52", on=A)
    cola.finish()


@breaks(checks.Cola, "cola_priority")
def what_is_left_of_a_cola_passes_a_better_bid(pit):
    cola = pit.buy(5, "1.15", on=SPREAD)
    cola.respond("MM1", 10, "1.10")
    pit.buy(5, "1.12", "BD", on=SPREAD)
    pit.overlook(BUY, 5, "1.13", "BD", joins=cola)
    cola.finish()


@breaks(checks.Cola, "cola_price")
def a_customer_that_improves_does_not_get_the_midpoint(pit):
    cola = pit.buy(5, "1.18", on=SPREAD)
    pit.sell(5, "1.04", on=SPREAD)
    pit.overlook(SELL, 5, "1.10", "BD", joins=cola)
    cola.finish()


@breaks(checks.Pixl, "pixl_priority")
def a_pixl_leaves_a_better_offer(pit):
    pixl = pit.pixl(10, "1.55")
    pit.overlook(SELL, 1, "1.54", "BD", on=A)
    pixl.finish()


@breaks(checks.Pixl, "pixl_priority")
def the_initiator_takes_more_than_its_share(pit):
    pixl = pit.pixl(10, "1.10", on=SPREAD)
    pit.overlook(SELL, 1, "1.10", "BD")
    pixl.finish()


@breaks(checks.Pixl, "pixl_priority")
def a_dealer_goes_before_a_customers_all_or_none_order(pit):
    pixl = pit.pixl(10, "1.55")
    pixl.respond("MM1", 10, "1.54")
    pit.overlook(SELL, 10, "1.54", on=A, all_or_none=True)
    pixl.finish()


@breaks(checks.Pixl, "pixl_priority")
def a_dealer_goes_before_a_professionals_all_or_none_order(pit):
    pixl = pit.pixl(10, "1.55")
    pixl.respond("MM1", 10, "1.54")
    pit.overlook(SELL, 10, "1.54", on=A, all_or_none=True, capacity=Capacity.PROFESSIONAL)
    pixl.finish()


@breaks(checks.Pixl, "pixl_priority")
def a_complex_pixl_leaves_cheaper_legs(pit):
    pixl = pit.pixl(10, "1.15", on=SPREAD)
    pit.overlook(SELL, 5, "1.52", on=A)
    pixl.finish()


@breaks(checks.Pixl, "pixl_priority")
def a_market_order_is_cancelled_during_a_pixl(pit):
    pit.pixl(10, "1.55")
    pit.edit = as_a_day_order
    pit.sell(150, time_in_force=IOC)


@breaks(checks.SpreadPriority, "spread_priority")
def an_auction_sells_the_call_at_its_offer_when_it_need_not(pit):
    pixl = pit.pixl(10, "48.50", on=BUY_WRITE)
    pit.overlook(SELL, 5, "1.55", on=A)
    pixl.finish()


@breaks(checks.SpreadPriority, "spread_priority")
def a_cola_goes_ahead_of_a_customer_who_was_in_the_legs_before_it(pit):
    pit.overlook(SELL, 5, "1.50", on=A)
    pit.overlook(BUY, 5, "0.45", on=B)
    cola = pit.buy(5, "1.10", on=SPREAD)
    cola.respond("MM1", 5, "1.10")
    cola.finish()


@breaks(checks.TradeThroughs, "passed_by")
def a_stop_for_200_shares_is_under_a_bid_for_100(pit):
    pit.overlook(BUY, 5, "48.55", on=BUY_WRITE)
    pit.pixl(10, "97.00", on=TWO_BUY_WRITES)


@breaks(checks.TradeThroughs, "passed_by")
def a_cross_for_100_shares_is_over_an_offer_of_200(pit):
    pit.overlook(SELL, 5, "96.99", "BD", on=TWO_BUY_WRITES)
    pit.pixl(10, "48.50", on=BUY_WRITE, contra={"capacity": Capacity.CUSTOMER})


@breaks(checks.TradeThroughs, "passed_by")
def a_cola_for_200_shares_trades_under_a_bid_for_100(pit):
    pit.overlook(BUY, 5, "48.55", on=BUY_WRITE)
    cola = pit.buy(5, "97.00", on=TWO_BUY_WRITES)
    cola.respond("MM1", 5, "97.00")
    cola.finish()


@breaks(checks.TradeThroughs, "passed_by")
def a_response_is_not_stepped_past_a_booked_bid(pit):
    pixl = pit.pixl(10, "1.55")
    pixl.respond("MM1", 10, "1.53")
    pit.overlook(BUY, 5, "1.53", on=A)
    pixl.finish()


@breaks(checks.Ace, "ace")
def a_leg_with_no_bid_turns_the_band_off(pit):
    pit.quote("MM3", None, "0.50", on=B)
    pit.offer(5, "2.00", "BD")
    pit.quote("MM3", "1.50", "2.50", on=A)
    pit.overlook_away("1.50", "1.60")
    pit.bid(5, "2.00")


@breaks(checks.Ace, "ace")
def a_stop_is_beyond_the_band(pit):
    pit.overlook_away("1.40", "1.45")
    pit.pixl(10, "1.19", on=SPREAD)


@breaks(checks.Ace, "ace")
def a_cross_is_beyond_the_band(pit):
    pit.overlook_away("1.40", "1.45")
    pit.pixl(10, "1.19", on=SPREAD, contra={"capacity": Capacity.CUSTOMER})


@breaks(checks.Ace, "ace")
def what_the_band_stops_of_a_market_order_is_cancelled(pit):
    pit.away("1.30", "1.40")
    pit.edit = as_a_day_order
    pit.bid(5, time_in_force=IOC)


@breaks(checks.AwayMarkets, "leg_away")
def a_leg_prints_far_from_its_away_market_in_an_empty_book(pit):
    pit.quote("MM3", None, None, on=A)
    pit.overlook_away("0.50", "0.60")
    pit.bid(5, "1.10")
    pit.offer(5, "1.10", "BD")


@breaks(checks.AwayMarkets, "leg_away")
def legging_takes_a_stray_offer(pit):
    pit.overlook_away("0.05", "0.10")
    pit.bid(5, "1.20")


def trades_because_of(transition):
    def scenario(pit):
        pit.bid(5, "1.15")
        pit.call_the_next_command(transition)
        pit.quote("MM3", "1.45", "1.55")

    return scenario, checks.Transitions, "transition"


SCENARIOS |= {
    "a_stop_trades": trades_because_of(commands.Interrupt()),
    "a_halt_trades": trades_because_of(commands.SetHalt(A, True)),
    "a_resume_trades": trades_because_of(commands.SetHalt(A, False)),
    "a_close_trades": trades_because_of(commands.CloseMarket()),
    "an_open_trades": trades_because_of(commands.OpenMarket()),
}


@breaks(checks.Transitions, "transition")
def a_stop_fills_a_pixl_from_a_response(pit):
    pixl = pit.pixl(10, "1.55")
    pixl.respond("MM1", 10, "1.55")
    pit.call_the_next_command(commands.Interrupt())
    pixl.finish()


@breaks(checks.StockLegs, "halted_stock")
def a_halt_of_the_stock_prints_it(pit):
    pixl = pit.pixl(10, "48.50", on=BUY_WRITE)
    pit.call_the_next_command(commands.SetHalt("XYZ", True))
    pixl.finish()


@breaks(checks.MassQuotes, "mass_quote")
def an_order_legs_between_the_entries_of_a_mass_quote(pit):
    def with_another_entry(command, events):
        entry = replace(command, symbol=B, bid_cents=35, offer_cents=45)
        return commands.MassQuote((command, entry)), [*events, ev.QuoteAccepted(entry)]

    pit.bid(5, "1.15")
    pit.edit = with_another_entry
    pit.quote("MM3", "1.45", "1.55")


@breaks(checks.Balance, "quantity")
def a_bust_leaves_the_quantity_as_it_was(pit):
    def unchanged(command, events):
        order.order.terms = order.terms
        return command, events

    order = pit.buy(10, "1.55")
    pit.sell(4, "1.55", "BD")
    fills = tuple(
        commands.RecordedFill(replace(e.order), e.exec_id, e.trade_id, 4, e4("1.55"), None)
        for e in pit.events
        if isinstance(e, ev.Filled)
    )
    pit.edit = unchanged
    pit.apply(commands.Bust((fills[0].trade_id,), fills, "ops", "error"))


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_check_passes_the_engine_and_fails_the_doctored_story(name):
    scenario, family, invariant = SCENARIOS[name]
    scenario(AuditedPit(checks.FAMILIES, doctored=False))

    with pytest.raises(Violation) as caught:
        scenario(AuditedPit((family, checks.Reports, checks.Places), doctored=True))

    assert caught.value.invariant == invariant
