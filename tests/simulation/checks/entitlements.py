"""A maker at the NBBO gets what it is entitled to of an incoming order, and nobody else does."""

from collections import Counter

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, MARKET_MAKERS, reverse
from tests.simulation.violation import require

ENTITLING = "small_order", "specialist", "directed"


class Entitlements(Family):
    def on_command(self, command, events):
        self.taker, self.quote, self.owed = None, None, Counter()

    def on_match(self, match):
        taker = match.parties[0].story
        if taker is not self.taker:
            self.on_rest(None)
            self.taker, self.quote = taker, None
            if match.kind == "book":
                self.work_out(taker)
        for story, fill, *_ in match.parties[1:]:
            self.owed[story] -= fill.quantity
            if fill.rule in ENTITLING:
                self.seen["Entitled", fill.rule] += 1
                is_due = story is self.quote and fill.rule == self.rule
                require(is_due, "entitlement", "{} without cause: {}", fill.rule, match)

    def work_out(self, taker):
        shadow = self.shadow
        figures = shadow.option_class(taker.instrument).entitlements
        offers = [it for it in shadow.resting(taker.instrument) if it.legs == reverse(taker.legs)]
        nbo = shadow.net_market(taker.legs, national=True)[1]
        best = [it for it in offers if -it.pays == nbo and not it.whole_only]
        quotes = {it.terms.member: it for it in best if it.kind == "quote"}
        self.quote = quotes.get(taker.terms.directed_to) or quotes.get(figures.specialist)
        if self.quote is None:
            return
        makers = {it.terms.member for it in best if it.tier == MARKET_MAKERS}
        if self.quote.terms.member == taker.terms.directed_to:
            self.rule, percent = "directed", figures.directed_percent
        elif taker.terms.quantity <= figures.small_order_qty:
            self.rule, percent = "small_order", 100
        else:
            self.rule, percent = (
                "specialist",
                figures.specialist_percents[: len(makers) - 1 or 1][-1],
            )
        # Self-trade prevention and all-or-none orders change what is left, and are checked apart.
        if not (shadow.mode(taker) or any(it.whole_only for it in (taker, *offers))):
            left = taker.here - sum(it.showing for it in best if it.tier == CUSTOMERS)
            self.owed[self.quote] = min(self.quote.here, left * percent // 100)

    def on_rest(self, engine):
        require(not +self.owed, "entitlement", "{} still owes {}", self.taker, +self.owed)
        self.owed.clear()

    def on_QuoteAccepted(self, event):
        streams = self.shadow.market.members[event.quote.member].streaming
        require(streams, "streaming", "does not stream: {}", event)

    def on_Accepted(self, event):
        streams = self.shadow.member(event.terms).streaming
        require(streams or event.order.kind != "sweep", "streaming", "does not stream: {}", event)
