import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.engine.simple_book import test_entitlements as entitled
from tests.engine.where_rules_meet import test_coming_back as back
from tests.simulation.full_flow import RULES
from tests.simulation.run import Simulation
from tests.simulation.violation import Violation
from venue.engine.complex_orders import ace, cbook
from venue.engine.core import all_or_none, leg_prices
from venue.engine.core import exchange as exchange_state
from venue.engine.core.agenda import Step
from venue.engine.core.book import Level
from venue.engine.core.costs import NO_LIMIT, Span, limit_of
from venue.engine.core.exchange import Exchange
from venue.engine.core.ledger import Ledger
from venue.engine.opening import price as opening_price
from venue.engine.opening import rotation
from venue.engine.order_types import dated, stop_orders
from venue.engine.pixl import ending as pixl_ending
from venue.engine.pixl import unrelated
from venue.engine.protections import member_limits, prices, quote_risk, self_trade
from venue.engine.simple_book import entitlements, matching
from venue.engine.trading_day import recovery
from venue.model.events import Trade
from venue.nos import rule_201

EXPECTED = {
    *(("Trade", kind) for kind in ("book", "pixl", "cross", "cbook", "legging", "cola")),
    *((kind, "timer") for kind in ("pixl", "complex_pixl", "cola")),
    *((kind, "stop_crossed") for kind in ("pixl", "complex_pixl")),
    *(("Cancelled", code) for code in ("EXPIRED", "AWAY_MARKET", "NOS_REFUSED", "RULE_201")),
    ("cola", "halt"),
    ("cola", "cancelled"),
    ("QuoteRemoved", "INTERRUPTED"),
    *((kind, "interrupt") for kind in ("pixl", "complex_pixl", "cola")),
    *((case, None) for case in ("LawfulShortSale", "BandFromZeroBid", "LegInEmptyBook")),
    *((case, None) for case in ("WrittenOtherwise", "BustOfLiveOrder")),
}


@pytest.mark.parametrize("seed", [3, 2], ids=["XNYS", "always"])
def test_whole_days_keep_every_invariant(seed):
    simulation = Simulation(seed).run(15_000)

    assert EXPECTED - set(simulation.audit.seen) == set()
    assert simulation.audit.seen["DayChanged", None] > 5


CANCELS = "POST_ONLY", "SELF_TRADE", "TRADE_RANGE", "OPENING_ONLY", "MEMBER_BLOCKED", "DELISTED"
REJECTS = "LIMIT_TOO_FAR", "MARKET_TOO_WIDE", "STRATEGY_PRICE", "MAX_DAY_VALUE", "PRE_OPEN"
EXPECTED_OF_EVERY_RULE = {
    *(("Trade", kind) for kind in ("opening", "qcc", "pixl", "cola", "legging")),
    *(("Cancelled", code) for code in CANCELS),
    *(("Rejected", code) for code in REJECTS),
    *((case, None) for case in ("AwayTrade", "ChangePending", "ReserveTraded", "Elected")),
    *((case, None) for case in ("HeldAuction", "EndedByHand", "RowTraded")),
    ("QuotesPulled", "QUOTE_RISK"),
}


@pytest.mark.parametrize("seed", [1, 2], ids=["XNYS", "always"])
def test_whole_days_with_every_rule_on_keep_every_invariant(seed):
    simulation = Simulation(seed, RULES).run(10_000)

    assert EXPECTED_OF_EVERY_RULE - set(simulation.audit.seen) == set()


def test_another_process_gives_the_same_events():
    def fingerprint(hash_seed):
        options = "--seed", "4", "--commands", "2000", "--fingerprint"
        return subprocess.check_output(
            [sys.executable, "-m", "tests.simulation.run", *options],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"PYTHONHASHSEED": hash_seed},
        )

    assert fingerprint("1") == fingerprint("2")


def wrap(patch, owner, name, broken):
    """Replaces a function with `broken`, which is given the real one first."""
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **options: broken(real, *args, **options))


def lose_a_contract(real, ledger, *args, **options):
    real(ledger, *args, **options)
    trade = ledger.events[-1]
    assert isinstance(trade, Trade)
    trade.quantity += 1


def overfill(real, level, quantity, *rest):
    return real(level, quantity + 1, *rest)


def pay_a_penny_more(real, ledger, taker, maker, price_cents, *rest, **options):
    real(ledger, taker, maker, price_cents + 1, *rest, **options)


def back_away_from_the_stop(real, exchange, auction, reason, ended_by=None):
    exchange.remove_auction(auction)
    for order in (auction.order, auction.initiating, *auction.waiting()):
        exchange.cancel(order, "HALTED", "")


def fill_a_penny_beyond_the_stop(real, exchange, auction, awards, reason):
    """Only a market order's, so that its own limit is not what gives it away."""
    if auction.order.terms.price_cents is None and not auction.order.terms.legs:
        awards = [a._replace(offer=a.offer._replace(cost=auction.stop + 1)) for a in awards]
    return real(exchange, auction, awards, reason)


def rest_without_trading(real, exchange, book, order, *how):
    if matching.is_immediate(order.terms) or order.terms.all_or_none:
        real(exchange, book, order, *how)
    else:
        direction = 1 if order.terms.side == "buy" else -1
        exchange.rest(order, book.side(direction), limit_of(order.terms))


def misprice_a_leg(real, leg, amount):
    return real(leg, amount + leg.ratio)


def forget_the_legs_markets(real, exchange, book, national=False):
    markets = real(exchange, book, national)
    return markets if national or book.has_stock else [m._replace(bid=None) for m in markets]


def miscount_what_filled(real, ledger, order):
    exec_id, order, status, leaves, filled, notional = real(ledger, order)
    return exec_id, order, status, leaves, filled + 1, notional


def restore_in_another_order(real, exchange, state):
    for order in state.orders:
        order.priority = -order.priority
    real(exchange, state)


BREAKAGES = {
    "a trade for more than was filled": ("balance", Ledger, "trade", lose_a_contract),
    "an order overfilled": ("limit", Level, "shares", overfill),
    "a price beyond a limit": ("limit", Ledger, "trade", pay_a_penny_more),
    "a PIXL cancelled": ("guarantee", pixl_ending, "end", back_away_from_the_stop),
    "a PIXL beyond its stop": ("guarantee", pixl_ending, "_execute", fill_a_penny_beyond_the_stop),
    "all-or-none filled in part": ("whole", cbook, "trades_only_whole", lambda *_: False),
    "a crossed book": ("crossed", matching, "enter", rest_without_trading),
    "away markets ignored": ("trade_through", matching, "span_of", lambda *_: Span()),
    "legs that do not add up": ("leg_prices", leg_prices, "_prices", misprice_a_leg),
    "a leg outside its market": ("leg_prices", Exchange, "leg_markets_e4", forget_the_legs_markets),
    "no ACE": ("ace", ace, "band", lambda *_: Span()),
    "a band that follows an order's fills": ("ace", ace, "hold", lambda *_: None),
    "no Rule 201": ("short_sale", rule_201, "applies", lambda *_: False),
    "the CBOOK never tried again": ("left_resting", cbook, "retry", lambda *_, **__: None),
    "no legging": ("left_resting", cbook, "best_cost", lambda *_: NO_LIMIT),
    "all-or-none forgotten": ("left_resting", all_or_none, "fillable", lambda *_: ()),
    "no early end": ("left_resting", pixl_ending, "end_if_crossed", lambda *_: None),
    "a miscounted report": ("story", Ledger, "figures", miscount_what_filled),
    "priorities lost at a restart": ("restore", recovery, "restore", restore_in_another_order),
}


@pytest.fixture
def no_remembered_leg_prices():
    """They would hide a breakage from this test, or carry it into the next."""
    caches = [each for each in vars(leg_prices).values() if hasattr(each, "cache_clear")]
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


@pytest.mark.usefixtures("no_remembered_leg_prices")
@pytest.mark.parametrize("breakage", BREAKAGES)
def test_each_check_catches_a_broken_engine(monkeypatch, breakage):
    invariant, *how = BREAKAGES[breakage]
    wrap(monkeypatch, *how)

    with pytest.raises(Violation) as caught:
        Simulation(2).run(15_000)

    assert caught.value.invariant == invariant
    assert caught.value.__notes__[0].startswith("seed 2, command ")


RULES_LEFT_OUT = {
    "stops never elected": ("stop_late", stop_orders, "elect"),
    "times never watched": ("expiry", dated, "watch"),
    "no price protections": ("protection", prices, "check"),
    "no limits on quotes": ("quote_risk", quote_risk, "count"),
    "no limits on members": ("member_limit", member_limits, "check"),
    "self-trades allowed": ("self_trade", self_trade, "mode_of"),
    "no opening": ("opening", rotation, "begin"),
}


@pytest.mark.parametrize("breakage", RULES_LEFT_OUT)
def test_each_check_catches_a_rule_that_is_left_out(monkeypatch, breakage):
    invariant, *where = RULES_LEFT_OUT[breakage]
    monkeypatch.setattr(*where, lambda *_, **__: None)

    with pytest.raises(Violation) as caught:
        Simulation(7, [it for it in RULES if it != "recorded"]).run(10_000)

    assert caught.value.invariant == invariant


def measure_the_range_afresh(real, exchange, book, order, may_route=False):
    order.bound_cents = None
    real(exchange, book, order, may_route)


def rank_by_price_and_time(real, order, limit):
    return -limit, False, 0, order.priority


def count_only_at_rest(real, exchange, events):
    if not exchange.agenda.has(Step.RETRY_ALL_OR_NONE):
        real(exchange, exchange.events)


def cancel_what_the_bound_stops(real, auction, order):
    return order.bound_cents is None and real(auction, order)


#: Each is a path that forgets a rule, with a scenario that takes it.
FORGETFUL = {
    "an opening with no bound": (
        ("opening", opening_price, "trade_range", lambda *_: None),
        lambda: back.test_an_opening_stays_within_the_trade_range_of_the_quotes(back.pre_open()),
    ),
    "a bound that is lost on the way back": (
        ("trade_range", Exchange, "send_back", measure_the_range_afresh),
        lambda: back.test_an_order_that_waits_for_a_pixl_keeps_its_bound(back.AuditedPit()),
    ),
    "freed orders by time alone": (
        ("book_priority", exchange_state, "rank", rank_by_price_and_time),
        lambda: back.test_freed_orders_return_by_price_tier_and_time(back.AuditedPit()),
    ),
    "risk counted only between commands": (
        ("quote_risk", quote_risk, "count", count_only_at_rest),
        lambda: back.test_quotes_are_pulled_before_the_next_freed_order("plain", True),
    ),
    "a specialist with no entitlement": (
        ("entitlement", entitlements, "to", lambda *_: None),
        lambda: entitled.test_an_entitlement_rounds_down_and_six_is_no_small_order(
            back.AuditedPit(settings=entitled.WITH_SPECIALIST)
        ),
    ),
    "a market order kept out of a PIXL": (
        ("pixl_priority", unrelated, "may_wait", cancel_what_the_bound_stops),
        lambda: back.test_a_market_order_that_its_bound_stops_takes_part_in_a_pixl(
            back.AuditedPit()
        ),
    ),
}


@pytest.mark.parametrize("breakage", FORGETFUL)
def test_the_audit_catches_a_path_that_forgets_a_rule(monkeypatch, breakage):
    (invariant, *how), scenario = FORGETFUL[breakage]
    wrap(monkeypatch, *how)

    with pytest.raises(Violation) as caught:
        scenario()

    assert caught.value.invariant == invariant
