"""No auction or cross trades through a resting order, however either writes the strategy.

200 shares against 2 calls is 100 against 1, at twice the price. A PIXL's stop must beat the CBOOK
when it arrives, and is a guarantee from then on (SR-Phlx-2013-46).
"""

from tests.simulation.checks.family import Family
from tests.simulation.shadow import CUSTOMERS, reverse, sign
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
        if match.kind not in ("cross", "pixl", "cola") or match.at_stop:
            return
        for party in match.parties:
            for rival, price in self.shadow.displayed_bids(party.story.legs):
                passed = self.is_passed(rival, price, party, match)
                require(not passed, "passed_by", "{} was passed by {}", rival, match)

    def is_passed(self, rival, price, party, match):
        if match.kind == "cross":
            return price > party.cost or (price == party.cost and rival.tier == CUSTOMERS)
        if match.kind == "pixl" and party is match.auctioned:
            # The price step. Quotes do not set it, nor does a simple order that ends the auction.
            ended_it = not rival.terms.legs and price > match.auction.stop
            return price >= party.cost and rival.kind == "order" and not ended_it
        if rival.instrument == party.story.instrument:
            return False  # It takes part in the auction, whose own checks rank it.
        if party is match.auctioned:
            return price > party.story.pays and rival.arrived < match.auction.began
        return price > party.cost
