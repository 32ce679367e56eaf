"""A series opens at the price, and with the fills, that a brute-force search finds."""

from collections import Counter
from math import inf

from tests.simulation import brute_force
from tests.simulation.checks.family import Family
from tests.simulation.stories import instrument_of
from tests.simulation.violation import require


class Opening(Family):
    def on_command(self, command, events):
        #: What each order has yet to get of the opening that is being reported.
        self.due = Counter()

    def on_Accepted(self, event):
        shadow, terms = self.shadow, event.terms
        waits = not shadow.is_trading(instrument_of(terms))
        is_immediate = terms.time_in_force in ("ioc", "fok") or terms.iso
        if waits and terms.trigger_cents is None:
            may_wait = event.order.kind == "order" and not is_immediate
            require(may_wait, "pre_open", "accepted before the opening: {}", terms)
        require(waits or terms.time_in_force != "opg", "pre_open", "already open: {}", terms)

    def expected(self, symbol):
        shadow = self.shadow
        stories = [story for story in shadow.resting(symbol) if not story.whole_only]
        away, ends = shadow.away_market(symbol), shadow.opening_range(symbol)
        if shadow.option_class(symbol).protections:
            stories = [s for s in stories if s.pays < inf or abs(ends[s.legs[0][1] > 0]) < inf]
        return stories, brute_force.opening_price(
            stories, away, lambda cents: shadow.is_increment(symbol, cents), ends
        )

    def on_Opened(self, event):
        self.check_all_given()
        require(event.symbol in self.shadow.unopened, "opening", "is not due: {}", event)
        stories, cross = self.expected(event.symbol)
        require(cross == event.price[:4], "opening", "expected {} of {}: {}", cross, stories, event)
        for price_cents, *sizes in event.price.levels:
            expected = brute_force.sizes_at(stories, price_cents)
            require(sizes == expected, "opening", "{} at {}: {}", expected, price_cents, event)
        self.seen["Opened", cross.rule] += 1
        self.opened, self.due = event, brute_force.opening_fills(stories, cross)

    def on_series_open(self, symbol):
        self.check_all_given()
        stories, cross = self.expected(symbol)
        require(not cross, "opening", "opened without {} of {}", cross, stories)

    def on_match(self, match):
        if match.kind != "opening":
            self.check_all_given()
            return
        for story, fill, *_ in match.parties:
            self.due[story] -= fill.quantity
            require(self.due[story] >= 0, "opening_fill", "more than its share: {}", match)
            reported = fill.price_cents, fill.auction_id, fill.liquidity
            expected = self.opened.price.price_cents, self.opened.auction_id, "opening"
            require(reported == expected, "opening_fill", "expected {}: {}", expected, fill)

    def check_all_given(self):
        if self.due:
            require(not +self.due, "opening_fill", "less than their shares: {}", +self.due)

    def on_rest(self, engine):
        self.check_all_given()
        shadow = self.shadow
        if not shadow.is_interrupted and engine.next_timer_ns != shadow.now_ns:
            for symbol in shadow.unopened:
                bid, offer = shadow.away_market(symbol)
                require(bid > offer, "opening", "{} was left waiting", symbol)
                self.seen["WaitsForAwayMarket", None] += 1
