"""A member stays within its limits, a maker's quotes go past its own, and a block holds."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import inf
from typing import NamedTuple

from tests.simulation.checks.family import Family
from tests.simulation.stories import is_stock, sign, underlying_of
from tests.simulation.violation import require
from venue.model import commands
from venue.model.instruments import parse_osi

MULTIPLIER = 100


class QuoteFill(NamedTuple):
    at_ns: int
    quantity: int
    is_call: bool
    #: Of the size quoted, and below zero for a sale.
    share: Fraction


class QuoteRisk(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        #: By member and class.
        self.fills = defaultdict(list)
        self.pulled = set()

    def on_command(self, command, events):
        self.hit, self.pulled_now, self.turn = set(), set(), None
        if isinstance(command, commands.Interrupt):
            self.fills.clear()

    def on_DayChanged(self, event):
        if self.shadow.day and event.day.trade_date != self.shadow.day.trade_date:
            self.pulled.clear()
            self.fills.clear()

    def begin_turn(self, turn):
        """One order finishes, and the quotes are pulled before the next one trades."""
        if turn != self.turn:
            self.turn = turn
            for key in self.hit:
                require(not self.is_over(key), "quote_risk", "over the limit, not pulled: {}", key)

    def on_Elected(self, event):
        self.begin_turn(event.order.order_id)

    def on_match(self, match):
        if match.kind == "opening":
            self.begin_turn(("opening", match.trades[0].auction_id))
        else:
            order = (match.auctioned or match.parties[0]).fill.order
            is_quote = order.kind == "quote"
            self.begin_turn(
                (order.terms.clordid, order.terms.symbol) if is_quote else order.order_id
            )
        for story, fill, *_ in match.parties:
            terms = story.terms
            if story.kind == "quote" and self.shadow.member(terms).quote_limits:
                key = terms.member, underlying_of(terms.symbol)
                share = Fraction(sign(terms.side) * fill.quantity, fill.terms.quantity)
                is_call = parse_osi(terms.symbol).is_call
                self.fills[key].append(QuoteFill(self.shadow.now_ns, fill.quantity, is_call, share))
                self.hit.add(key)

    def is_over(self, key):
        limits = self.shadow.market.members[key[0]].quote_limits
        since_ns = self.shadow.now_ns - limits.period_ms * 10**6
        fills = self.fills[key] = [fill for fill in self.fills[key] if fill.at_ns > since_ns]
        contracts = sum(fill.quantity for fill in fills)
        nets = (sum(f.share for f in fills if f.is_call == is_call) for is_call in (True, False))
        percent = 100 * sum(map(abs, nets))
        return contracts > (limits.contracts or inf) or percent > (limits.percent or inf)

    def on_QuotesPulled(self, event):
        key = event.member, event.underlying
        require(self.is_over(key), "quote_risk", "pulled after only {}", self.fills[key])
        self.pulled.add(key)
        self.pulled_now.add(key)
        del self.fills[key]

    def on_QuoteAccepted(self, event):
        quote = event.quote
        key = quote.member, underlying_of(quote.symbol)
        if quote.reenter and key not in self.pulled_now:
            self.pulled.discard(key)
        has_size = quote.bid_size or quote.offer_size
        require(key not in self.pulled or not has_size, "quote_risk", "is not back: {}", quote)

    def on_QuoteRejected(self, event):
        quote = event.quote
        if event.code == "QUOTE_RISK":
            key = quote.member, underlying_of(quote.symbol)
            is_out = key in (self.pulled_now if quote.reenter else self.pulled)
            require(is_out, "quote_risk", "refused without cause: {}", quote)

    def on_rest(self, engine):
        self.begin_turn("rest")
        if self.pulled:
            for story in self.shadow.live.values():
                key = story.kind == "quote" and (
                    story.terms.member,
                    underlying_of(story.instrument),
                )
                require(key not in self.pulled, "quote_risk", "still stands: {}", story)


def value_of(terms, quantity):
    return abs(terms.price_cents or terms.trigger_cents or 0) * quantity * MULTIPLIER


class MemberLimits(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.blocked = set()
        self.traded_cents = Counter()

    def on_command(self, command, events):
        self.is_pair = isinstance(command, commands.NewPixl)
        self.is_change = isinstance(command, commands.BlockMember | commands.Reconfigure)
        if (
            isinstance(command, commands.BlockMember)
            and command.member in self.shadow.market.members
        ):
            (self.blocked.add if command.blocked else self.blocked.discard)(command.member)

    def on_DayChanged(self, event):
        if self.shadow.day and event.day.trade_date != self.shadow.day.trade_date:
            self.traded_cents.clear()

    def on_Filled(self, event):
        if event.order.kind != "quote" and event.terms.member in self.shadow.market.members:
            value_cents = abs(event.price_cents) * event.quantity * MULTIPLIER
            self.traded_cents[event.terms.member] += value_cents

    def on_FillBusted(self, event):
        fill, member = event.fill, event.terms.member
        is_todays = fill.trade_date in (None, self.shadow.day.trade_date)
        if event.order.kind != "quote" and fill.leg_symbol is None and is_todays:
            value_cents = abs(fill.price_e4) // 100 * fill.quantity * MULTIPLIER
            self.traded_cents[member] = max(0, self.traded_cents[member] - value_cents)

    def faults(self, terms):
        """The limits that it passes. What a market order is worth is left to the engine's tests."""
        member = self.shadow.member(terms)
        value_cents = value_of(terms, terms.quantity)
        if terms.quantity > (member.max_order_qty or inf):
            yield "MAX_ORDER_QTY"
        if value_cents > (member.max_order_value_cents or inf):
            yield "MAX_ORDER_VALUE"
        if member.max_day_value_cents and value_cents:
            total_cents = self.traded_cents[terms.member] + value_cents
            for story in self.shadow.live.values():
                if story.terms.member == terms.member and story.kind != "quote":
                    total_cents += value_of(story.terms, story.leaves)
            if total_cents > member.max_day_value_cents:
                yield "MAX_DAY_VALUE"

    def on_Accepted(self, event):
        terms = event.terms
        require(terms.member not in self.blocked, "blocked", "accepted: {}", terms)
        if not self.is_pair:
            faults = list(self.faults(terms))
            require(not faults, "member_limit", "{}: {}", faults, terms)

    def on_Rejected(self, event):
        terms = event.terms
        if event.code == "MEMBER_BLOCKED":
            require(terms.member in self.blocked, "blocked", "refused without cause: {}", terms)
        elif event.code.startswith("MAX_") and terms.price_cents is not None and not self.is_pair:
            require(event.code in self.faults(terms), "member_limit", "without cause: {}", event)

    def on_QuoteAccepted(self, event):
        quote = event.quote
        has_size = quote.bid_size or quote.offer_size
        require(quote.member not in self.blocked or not has_size, "blocked", "accepted: {}", quote)

    def on_rest(self, engine):
        if not (self.blocked or self.is_change):
            return
        shadow = self.shadow
        for story in shadow.live.values():
            if story.kind in ("pixl", "initiating") or story.routed:
                continue
            require(story.terms.member not in self.blocked, "blocked", "lives on: {}", story)
            if self.is_change:
                is_listed = story.terms.member in shadow.market.members and all(
                    is_stock(symbol)
                    or parse_osi(symbol).strike_e3 in shadow.option_class(symbol).strikes_e3
                    for symbol, _ in story.legs
                )
                require(is_listed, "delisted", "has left the settings: {}", story)
