"""Two complex orders go ahead of the legs' books only if an option leg improves on them.

That holds for each party, and the stock does not count (SR-Phlx-2013-46). Where no leg prices can
comply, an auction may still go ahead of dealers, and of customers who came during its timer.
"""

from fractions import Fraction

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, has_stock, is_stock, options_of, reverse, sign
from tests.simulation.violation import require


class SpreadPriority(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        #: The Complex PIXLs whose stop complied when it was given.
        self.complied = set()
        #: Those whose stop could only be made at a side of the options that had no customer.
        self.spared = set()

    def on_AuctionStarted(self, event):
        if event.kind == "complex_pixl":
            story = self.shadow.live[event.order.order_id]
            low, high = self.shadow.improving_range(story.legs)
            if low <= sign(story.terms.side) * event.price_cents <= high:
                self.complied.add(event.auction_id)
            elif self.can_spare_customers(story, event.price_cents):
                self.spared.add(event.auction_id)

    def can_spare_customers(self, story, price_cents):
        """Whether the stock can make up this price, with the options where no customer is."""
        cost = sign(story.terms.side) * price_cents
        for legs, net in ((story.legs, cost), (reverse(story.legs), -cost)):
            if has_stock(legs) and not any(self.customers_ahead(legs)):
                low, high = self.shadow.net_market(legs[:1], lowest_cents=Fraction(1, 100))
                if low <= net - self.shadow.net_market(options_of(legs))[0] <= high:
                    return True
        return False

    def on_AuctionImproved(self, event):
        """An improved stop is not put through the entry rules again."""
        self.complied.add(event.auction_id)

    def on_AuctionEnded(self, event):
        self.complied.discard(event.auction_id)
        self.spared.discard(event.auction_id)

    def on_match(self, match):
        if match.kind == "legging":
            return
        for party in match.complex_parties:
            if self.improves(party):
                continue
            legs = party.story.legs
            low, high = self.shadow.improving_range(legs)
            # Rule 201 may keep a short sale off the stock's bid, and so take an end off the range.
            if any(leg.marking == "short" for p in match.parties for leg in p.leg_fills):
                low, high = low + 1, high - 1
            avoidable = low <= party.cost <= high or match.kind == "cbook"
            require(not avoidable, "spread_priority", "no option leg improves in {}", match)
            # A stop without stock beat the legs' offer, so they have improved during the timer.
            if match.kind == "pixl" and party is not match.auctioned and not has_stock(legs):
                continue
            if not self.is_guaranteed(match):
                for rival in self.customers_ahead(legs):
                    came_later = match.auction and rival.arrived > match.auction.began
                    require(came_later, "spread_priority", "{} was passed by {}", rival, match)

    def is_guaranteed(self, match):
        """A stop that complied stands, and so does any better price that the legs have left."""
        if match.auction and match.auction.auction_id in self.spared and match.at_stop:
            story = match.auction.story
            return not self.can_spare_customers(story, sign(story.terms.side) * match.auction.stop)
        if not (match.auction and match.auction.auction_id in self.complied):
            return False
        own = match.auctioned
        return match.at_stop or own.cost > self.shadow.net_market(own.story.legs)[1]

    def improves(self, party):
        """Whether it buys some option above that option's bid, or sells one below its offer."""
        for leg in party.leg_fills:
            if not is_stock(leg.symbol):
                bid, offer = self.shadow.leg_market(leg.symbol)
                price = Fraction(leg.price_e4, 100)
                if price > bid if leg.side == "buy" else price < offer:
                    return True
        return False

    def customers_ahead(self, legs):
        """The customers at the best prices who want to trade a leg the same way."""
        for symbol, ratio in options_of(legs):
            rivals = list(self.shadow.displayed_bids(((symbol, 1 if ratio > 0 else -1),)))
            best = max((price for _, price in rivals), default=None)
            yield from (s for s, price in rivals if price == best and s.tier == CUSTOMERS)
