"""No complex order trades beyond ACE's band, and what the band stops rests (SR-Phlx-2013-72).

Nothing is exempt. A Complex PIXL's stop is tested when it arrives and is a guarantee from then on.
"""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.checks.transitions import TRANSITIONS
from tests.simulation.stories import bought
from tests.simulation.violation import require


class Ace(Family):
    def on_command(self, command, events):
        self.is_transition = isinstance(command, TRANSITIONS)

    def on_match(self, match):
        for party in match.complex_parties:
            legs = party.story.legs
            highest = self.shadow.band_in_use(legs)[1]
            # A PIXL order never pays more than its stop, which was within the band.
            guaranteed = match.at_stop or (party is match.auctioned and match.auction.is_pixl)
            require(guaranteed or party.cost <= highest, "ace", "ends at {}: {}", highest, match)
            if highest < inf and self.shadow.net_market(legs, national=True)[1] == inf:
                self.seen["BandFromZeroBid", None] += 1

    def on_AuctionStarted(self, event):
        if event.kind == "complex_pixl":
            terms = event.order.terms
            low, high = self.shadow.ace_band(bought(terms))
            stop = event.price_cents if terms.side == "buy" else -event.price_cents
            require(low <= stop <= high, "ace", "a stop beyond {} to {}: {}", low, high, event)

    def on_StockExecution(self, event):
        """An order that NOS refuses has begun to trade."""
        if event.code:
            self.shadow.band_in_use(bought(event.seller.terms))

    def on_Cancelled(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if not story or not story.terms.legs or event.code != "NOT_FILLED":
            return
        terms = story.terms
        if (
            story.pays == inf
            and not self.is_transition
            and terms.time_in_force in ("day", "gtc", "gtd")
            and not terms.iso
        ):
            unit = story.leaves if story.whole_only else 1
            cost = self.shadow.cost_of_unit(story.legs, unit, strays=True)
            require(cost == inf, "ace", "cancelled with the legs at {}: {}", cost, story)
