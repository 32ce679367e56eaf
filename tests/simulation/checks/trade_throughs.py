"""No auction, cross or CBOOK trade goes through a resting order, however each writes its legs.

200 shares against 2 calls is 100 against 1, at twice the price. A PIXL's stop must beat the CBOOK
when it arrives, and is a guarantee from then on (SR-Phlx-2013-46).
"""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, reverse, sign
from tests.simulation.violation import require


class TradeThroughs(Family):
    def on_AuctionStarted(self, event):
        if event.kind != "complex_pixl":
            return
        story = self.shadow.live[event.order.order_id]
        stop = sign(story.terms.side) * event.price_cents
        for legs, cost in ((story.legs, stop), (reverse(story.legs), -stop)):
            for rival, price in self.shadow.displayed_bids(legs):
                self.seen["WrittenOtherwise", None] += rival.instrument != story.instrument
                require(price < cost, "passed_by", "a stop of {} does not beat {}", cost, rival)

    def on_match(self, match):
        if match.kind in ("book", "legging", "opening") or match.at_stop:
            return
        for party in match.parties:
            for rival, price in self.shadow.displayed_bids(party.story.legs):
                passed = self.is_passed(rival, price, party, match)
                require(not passed, "passed_by", "{} was passed by {}", rival, match)

    def is_passed(self, rival, price, party, match):
        if match.kind in ("cross", "qcc"):
            return price > party.cost or (price == party.cost and rival.tier == CUSTOMERS)
        if match.kind == "pixl" and party is match.auctioned:
            # The price step. Quotes do not set it, nor does a simple order that ends the auction.
            ended_it = not rival.terms.legs and price > match.auction.stop
            return price >= party.cost and rival.kind == "order" and not ended_it
        if rival.instrument == party.story.instrument:
            return False  # The book's or the auction's own checks rank it.
        if party is match.auctioned:
            return price > party.story.pays and rival.arrived < match.auction.began
        if match.kind == "cbook" and party.story.pays >= price:
            # It outranks the rival, so only a price that had room to be better passes it.
            ranges = self.shadow.improving_range, self.shadow.band_in_use
            highest = min(price, *(each(party.story.legs)[1] for each in ranges))
            is_alike = match.contra(party).instrument == party.story.instrument
            return is_alike and party.cost + 1 <= highest and not self.is_crossed(party.story.legs)
        return price > party.cost

    def is_crossed(self, legs):
        """Whether other multiples bid and offer so that every price goes through one of them."""
        bid, offer = (
            max((p for s, p in self.shadow.displayed_bids(side) if s.legs != side), default=-inf)
            for side in (legs, reverse(legs))
        )
        return bid + offer > -1
