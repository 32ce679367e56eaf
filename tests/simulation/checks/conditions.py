"""What an order asks of its own arrival: a minimum, to rest and not trade, or to cross as a QCC."""

from collections import Counter

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, options_of, reverse
from tests.simulation.violation import require

QCC_CONTRACTS = 1000


class Conditions(Family):
    def on_command(self, command, events):
        self.traded, self.posting = Counter(), set()

    def on_Accepted(self, event):
        if event.terms.post_only:
            self.posting.add(event.order.order_id)

    on_Replaced = on_Accepted

    def on_match(self, match):
        for story, fill, *_ in match.parties:
            if story.terms.min_quantity:
                self.traded[story] += fill.quantity
            took = match.kind == "book" and fill.liquidity == "removed"
            is_posting = fill.order.order_id in self.posting and not story.terms.all_or_none
            require(not (took and is_posting), "post_only", "traded on entry: {}", match)
        if match.kind == "qcc":
            self.check_qcc(match)

    def check_qcc(self, match):
        for story, fill, cost, _ in match.parties:
            smallest = min(abs(ratio) for _, ratio in options_of(story.legs)) * fill.quantity
            require(smallest >= QCC_CONTRACTS, "qcc", "too small: {}", match)
            require(not match.left_of(story), "qcc", "not crossed whole: {}", match)
            offer = self.shadow.net_market(story.legs, national=True)[1]
            require(cost <= offer, "qcc", "outside the NBBO: {}", match)
            for rival, price in self.shadow.displayed_bids(story.legs):
                is_customers = price == cost and rival.tier == CUSTOMERS
                require(not is_customers, "qcc", "at the price of {}: {}", rival, match)
        for trade in match.trades:
            for rival in self.shadow.resting(trade.symbol):
                is_customers = rival.tier == CUSTOMERS and abs(rival.pays) * 100 == trade.price_e4
                require(not is_customers, "qcc", "a leg at the price of {}: {}", rival, match)

    def on_Cancelled(self, event):
        shadow = self.shadow
        story = shadow.live.get(event.order.order_id)
        if not story or story.terms.legs or not shadow.is_trading(story.instrument):
            return
        if event.code == "POST_ONLY":
            there = [s for s in shadow.resting(story.instrument) if s.legs == reverse(story.legs)]
            would_trade = any(story.pays + other.pays >= 0 for other in there)
            require(would_trade, "post_only", "cancelled with nothing to take: {}", story)
        elif event.code == "NOT_FILLED" and story.auction_id is None and story in shadow.arrived:
            minimum = 1 if story in self.traded else story.terms.min_quantity or 1
            needed = story.here if story.whole_only else minimum
            there = sum(
                other.here for other in shadow.within_reach(story, min(story.limit, story.bound))
            )
            require(there < needed, "unfilled", "{} were there for {}", there, story)

    def on_rest(self, engine):
        for story, quantity in self.traded.items():
            require(quantity >= story.terms.min_quantity, "minimum", "{} of {}", quantity, story)
