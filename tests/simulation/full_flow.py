"""The flow with the rules that a plain order never meets, each of which can be left out."""

from dataclasses import replace
from datetime import timedelta

from tests.simulation import flow
from tests.simulation.flow import BROKERS, MAKERS, Flow
from venue.model import commands
from venue.model.away import AwayConditions, AwayQuote
from venue.model.events import OrderExposed, OrderRouted
from venue.model.market import Entitlements, Protections, QuoteLimits
from venue.model.orders import Routing, SelfTrade, Side, TimeInForce
from venue.model.prices import Bbo

RULES = (
    "order_types",
    "self_trade",
    "protections",
    "risk",
    "opening",
    "routing",
    "reconfigure",
    "makers",
    "late_halts",
    "by_hand",
    "recorded",
)
STRIKES_E3 = (50_000, 51_000, 52_000)
#: Tight enough for prices a few cents apart to meet them.
PROTECTIONS = Protections(12, 60, 100, 18, 4, 3, 10)
BOX, CALENDAR = ((0, 1), (1, -1), (3, -1), (4, 1)), ((5, 1), (0, -1))
MILLISECOND_NS = 10**6


def market(hours, rules):
    plain = flow.market(hours)
    classes = {name: replace(each, strikes_e3=STRIKES_E3) for name, each in plain.classes.items()}
    members = dict(plain.members)

    def give(name, **settings):
        members[name] = replace(members[name], **settings)

    if "self_trade" in rules:
        give("B1", self_trade=SelfTrade.CANCEL_INCOMING)
        give("B2", self_trade=SelfTrade.CANCEL_BOTH)
        give("MM1", self_trade=SelfTrade.CANCEL_RESTING)
    if "protections" in rules:
        classes["XYZ"] = replace(classes["XYZ"], protections=PROTECTIONS)
    if "makers" in rules:
        classes["XYZ"] = replace(classes["XYZ"], entitlements=Entitlements("MM1"))
    if "risk" in rules:
        give("MM1", quote_limits=QuoteLimits(contracts=60, period_ms=3000))
        give("MM2", quote_limits=QuoteLimits(percent=220, period_ms=5000))
        give("B2", max_order_qty=59, max_order_value_cents=900_000)
        give("B3", max_day_value_cents=25_000_000)
    opening = "auction" if "opening" in rules else "none"
    return replace(plain, classes=classes, members=members, opening=opening, route_ms=120)


class FullFlow(Flow):
    shapes = (*flow.SHAPES, BOX, CALENDAR)

    def __init__(self, seed, settings, rules):
        super().__init__(seed)
        self.settings, self.rules = settings, rules
        #: The order that was last exposed or routed.
        self.travelling = None
        self.blocked, self.is_reduced = set(), False
        added = {
            "order_types": {self.stop_order: 6, self.qcc: 1},
            "risk": {self.block: 0.15},
            "opening": {self.pre_open: 0.12},
            "routing": {self.routable_order: 5, self.away_conditions: 0.3, self.meddling: 3},
            "late_halts": {self.late_halt: 0.15},
            "by_hand": {self.end_auction: 1.5},
            "recorded": {self.market_quote: 4},
            "reconfigure": {self.reconfigure: 0.15},
        }
        for rule in rules:
            self.weights |= added.get(rule, {})
        self.weights[self.simple_order] += 15

    def choose_series(self, listed):
        if not self.is_reduced:
            super().choose_series(listed)

    def six_of(self, symbols):
        """Three calls, two puts and a later call, which make every spread that has bounds."""
        return [*symbols[:5], symbols[6]]

    def reopening(self, engine):
        if self.blocked and self.chance(0.04):
            return commands.BlockMember(self.blocked.pop(), False)
        if self.is_reduced and self.chance(0.1):
            self.is_reduced = False
            return commands.Reconfigure(self.settings)
        if "opening" not in self.rules:
            return super().reopening(engine)
        day = engine.day
        if not day.is_open and self.chance(0.015 if day.is_pre_open else 0.1):
            waits = not day.is_pre_open and self.chance(0.8)
            return commands.PreOpen() if waits else commands.OpenMarket()
        if engine.halted() and self.chance(0.04):
            return commands.SetHalt(min(engine.halted()), False)
        return None

    def observe(self, engine, events):
        super().observe(engine, events)
        for event in events:
            if isinstance(event, OrderExposed | OrderRouted):
                self.travelling = event.order

    def sometimes(self, rule, probability):
        return rule in self.rules and self.chance(probability)

    def with_conditions(self, terms):
        """Terms that conflict are left in at times, to be rejected."""
        terms, choice = super().with_conditions(terms), self.random.choice
        is_immediate = terms.time_in_force in ("ioc", "fok") or terms.iso
        rests = not (is_immediate or terms.legs or terms.price_cents is None)
        if self.sometimes("order_types", 0.01 if is_immediate else 0.15):
            self.give_expiry(terms)
        elif self.sometimes("opening", 0.15 if self.day.is_pre_open else 0.02):
            terms.time_in_force = TimeInForce.OPG
        if self.sometimes("order_types", 0.3 if is_immediate else 0.005):
            terms.min_quantity = self.random.randint(1, terms.quantity)
        if self.sometimes("order_types", 0.25 if rests and not terms.all_or_none else 0.005):
            terms.display_quantity = choice((1, 2, 3, 5))
        if self.sometimes("order_types", 0.08 if rests else 0.005):
            terms.post_only = True
        if self.sometimes("self_trade", 0.005 if terms.legs else 0.2):
            terms.self_trade = choice((None, *SelfTrade))
            terms.self_trade_id = choice((None, "desk 1", "desk 2"))
        if self.sometimes("routing", 0.005 if terms.legs else 0.4):
            terms.routing = choice(list(Routing)) if terms.can_route else Routing.DNR
        if self.sometimes("makers", 0.005 if terms.legs else 0.2):
            terms.directed_to = choice((*MAKERS * 10, "B1"))
        terms.holds_auction = bool(terms.legs) and self.sometimes("by_hand", 0.1)
        return terms

    def pixl(self):
        pixl = super().pixl()
        pixl.agency.holds_auction = self.sometimes("by_hand", 0.1)
        return pixl

    def end_auction(self):
        """One that runs, the next that is due, or one that is over."""
        return commands.EndAuction(self.random.choice((*self.auctions, None, 1)))

    def give_expiry(self, terms):
        terms.time_in_force = TimeInForce.GTD
        if self.chance(0.3):
            terms.expire_date = self.day.trade_date + timedelta(self.random.randint(-1, 3))
        else:
            longest_ms = self.random.choice((300, 2000, 20_000))
            terms.expire_ns = self.now_ns + self.random.randint(-10, longest_ms) * MILLISECOND_NS

    def stop_order(self):
        terms = self.with_conditions(self.plain_simple(14))
        sign = 1 if terms.side is Side.BUY else -1
        cents = self.fair_e4[terms.symbol] // 100 + sign * self.random.randint(-4, 10)
        terms.trigger_cents = self.tick(terms.symbol, cents)
        if self.chance(0.3) and not terms.display_quantity:
            terms.price_cents = None
        return terms

    def qcc(self):
        agency = self.plain_complex(4) if self.chance(0.3) else self.plain_simple(5)
        contra = self.terms(
            agency.symbol, agency.side.opposite, agency.price_cents, agency.legs, agency.member
        )
        contra.quantity = agency.quantity = self.random.choice((500, 999, 1000, 1000, 1500))
        return commands.NewPixl(agency, contra, qcc=True)

    def quote(self, member=None, symbol=None, move_e4=None):
        quote = super().quote(member, symbol, move_e4)
        quote.reenter = self.sometimes("risk", 0.25)
        return quote

    def market_quote(self):
        """A row of a recorded day, which often gaps through resting orders."""
        quote = self.quote(move_e4=self.random.choice((None, None, -1500, 1500)))
        bid, offer = quote.bid_size and quote.bid_cents, quote.offer_size and quote.offer_cents
        sides = bid or None, quote.bid_size, offer or None, quote.offer_size
        return commands.MarketQuote(quote.session, quote.member, self.name(), quote.symbol, *sides)

    def replacement(self):
        request = super().replacement()
        terms = request and request.terms
        if terms and terms.trigger_cents and self.chance(0.4):
            cents = terms.trigger_cents + self.random.randint(-6, 6)
            terms.trigger_cents = self.tick(terms.symbol, cents)
        elif terms and terms.display_quantity and self.chance(0.3):
            terms.display_quantity = self.random.randint(0, 6)
        elif terms and self.sometimes("order_types", 0.05):
            terms.expire_date = terms.expire_ns = None
            self.give_expiry(terms)
        return request

    def block(self):
        member = self.random.choice(BROKERS + MAKERS)
        if self.blocked:
            return None
        self.blocked.add(member)
        return commands.BlockMember(member, True)

    def late_halt(self):
        """Some are too old to void anything."""
        halted_ns = self.now_ns - self.random.choice((50, 500, 2000, 6000)) * MILLISECOND_NS
        self.planned = [commands.SetHalt("XYZ", False)]
        return commands.SetHalt("XYZ", True, halted_ns=halted_ns)

    def pre_open(self):
        return commands.PreOpen()

    def away_market(self):
        command = super().away_market()
        bid, offer = command.bbo_cents
        if bid and offer and self.sometimes("opening", 0.06):
            command.bbo_cents = Bbo(offer, self.random.choice((bid, offer)))
        if self.sometimes("routing", 0.75):
            sides = zip(Side, (-5, 5), command.bbo_cents, strict=True)
            command.quotes = tuple(
                AwayQuote(side, cents, self.random.choice((None, 1, 3, 5, 10, 30)), name)
                for side, step, best in sides
                if best
                for name, cents in self.exchanges_from(command.symbol, best, step)
            )
        return command

    def exchanges_from(self, symbol, best_cents, step_cents):
        yield "CBOE", best_cents
        for name in ("ISE", "BOX")[: self.random.randint(0, 2)]:
            yield name, self.tick(symbol, best_cents + step_cents * self.random.randint(0, 2))

    def routable_order(self):
        terms = self.plain_simple(0)
        sign = 1 if terms.side is Side.BUY else -1
        cents = terms.price_cents + sign * self.random.randint(3, 20)
        terms.price_cents = None if self.chance(0.1) else self.tick(terms.symbol, cents)
        terms.routing = self.random.choice(list(Routing))
        if self.sometimes("order_types", 0.15):
            self.give_expiry(terms)
        return terms

    def away_conditions(self):
        delay_ms = self.random.choice((0, 5, 100, 400, 1500))
        percent = self.random.choice((100, 100, 100, 50, 0))
        return commands.SetAwayConditions(AwayConditions(delay_ms, percent))

    def meddling(self):
        """Something happens to an order while it is exposed or has contracts away."""
        if not self.travelling or not self.travelling.leaves or self.chance(0.3):
            self.travelling = None
            return None
        old = self.travelling.terms
        if self.chance(0.2):
            self.planned = [commands.SetHalt(old.symbol, False)]
            return commands.SetHalt(old.symbol, True)
        changed = replace(old, clordid=self.name(), quantity=self.random.randint(1, 12))
        cents = old.price_cents or self.tick(old.symbol, self.fair_e4[old.symbol] // 100)
        return self.random.choice(
            (
                *[commands.Cancel(old.session, old.member, changed.clordid, old.clordid)] * 2,
                *[commands.Replace(old.clordid, changed)] * 3,
                *[self.terms(old.symbol, old.side.opposite, cents)] * 3,
                commands.MassCancel(old.member, symbol=old.symbol),
                commands.Interrupt() if self.chance(0.3) else None,
                commands.CloseMarket() if self.chance(0.1) else None,
            )
        )

    def reconfigure(self):
        """A member or a strike leaves the settings for a while, or a rule changes."""
        settings, name = self.settings, self.random.choice(BROKERS + MAKERS)
        members, classes = dict(settings.members), dict(settings.classes)
        match self.random.randrange(4):
            case 0:
                del members[name]
            case 1:
                classes["XYZ"] = replace(classes["XYZ"], strikes_e3=STRIKES_E3[::2])
            case 2:
                classes["XYZ"] = replace(classes["XYZ"], protections=None)
            case 3:
                members[name] = replace(
                    members[name], self_trade=None, max_order_qty=5, streaming=False
                )
        self.is_reduced = True
        return commands.Reconfigure(replace(settings, members=members, classes=classes))
