"""What the checks of a PIXL and of a COLA share: who could have traded with the auction's order."""

from math import inf
from typing import NamedTuple

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, Story, reverse
from tests.simulation.violation import require
from venue.model.orders import Capacity, OrderKind

LEGS = 9, 0


def tier_in_auction(story):
    """A professional's all-or-none order ranks as a customer's (SR-Phlx-2010-108)."""
    terms = story.terms
    as_customer = terms.capacity is Capacity.PROFESSIONAL and terms.all_or_none
    return CUSTOMERS if as_customer else story.tier


class Award(NamedTuple):
    #: None for the legs.
    story: Story | None
    quantity: int
    #: What the auction's order paid.
    cost: int


class Ending:
    """The market as an auction's order began to trade, and what it then got."""

    def __init__(self, shadow, auction):
        self.auction, self.awards = auction, []
        story = auction.story
        self.sizes = {
            other: other.here
            for other in shadow.interest(story.instrument)
            if other.legs == reverse(story.legs) and other.kind is not OrderKind.INITIATING
        }
        self.shown = {other: other.showing for other in self.sizes}
        #: A reserve that refills at the end takes a later time, once its rank has counted.
        self.arrived = {other: other.arrived for other in self.sizes}
        bids = shadow.displayed_bids(story.legs)
        self.booked = [price for each, price in bids if each.kind is OrderKind.ORDER]
        self.bid, self.offer = shadow.net_market(story.legs)
        self.national_bid = shadow.net_market(story.legs, national=True)[0]
        #: Between these, nothing but priority stands in the way of a trade.
        self.lowest, self.highest = -inf, inf
        if story.terms.legs:
            ranges = shadow.tradable_range(story.legs), shadow.band_in_use(story.legs)
            self.lowest, self.highest = max(r[0] for r in ranges), min(r[1] for r in ranges)

    def unfilled(self):
        """Each order with what it had left, but for those that NOS refused."""
        for story, size in self.sizes.items():
            left = size - sum(award.quantity for award in self.awards if award.story is story)
            if left and story.cancel_code not in ("RULE_201", "NOS_REFUSED"):
                yield story, left


class AuctionFamily(Family):
    """Gathers an auction's awards, and judges them together, as their order is not their rank."""

    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.endings = {}

    def note(self, match):
        auction, party = match.auction, match.auctioned
        if auction not in self.endings:
            self.endings[auction] = Ending(self.shadow, auction)
        award = Award(match.contra(party), party.fill.quantity, party.cost)
        self.endings[auction].awards.append(award)

    def check_claim(self, invariant, ending, story, left, taken):
        """`taken` went to those whom the order outranks."""
        if left <= ending.sizes[story] - ending.shown[story]:
            # Only its reserve is left, which ranks by price alone.
            worse = (award.quantity for award in ending.awards if award.cost > -story.pays)
            taken = min(taken, sum(worse))
        needed = left if story.whole_only else 1
        detail = "{} had {} left, and outranks {} of {}"
        require(taken < needed, invariant, detail, story, left, taken, ending.awards)

    def check_legs(self, invariant, ending, above=-inf):
        """The legs are not left offering a better price than one that the order paid."""
        legs = ending.auction.story.legs
        if ending.auction.story.terms.legs:
            cost = self.shadow.cost_of_unit(legs, 1)
            worst = max(award.cost for award in ending.awards)
            low, high = self.shadow.band_in_use(legs)
            # A spread whose market is beyond what it can be worth has no band left.
            passed = above < cost < worst and max(cost, low) <= high
            require(not passed, invariant, "the legs at {} were left: {}", cost, ending.awards)
