"""On a simple book or the CBOOK, no order trades while one that outranks it could have.

The rank is price, then displayed before all-or-none, then customers by time, market makers and
broker-dealers. It holds for an order that legs, and for the orders that it legs against.
"""

from math import lcm

from tests.simulation.checks.family import Family
from tests.simulation.shadow import CUSTOMERS, lowest_terms
from tests.simulation.violation import require


def rank(story):
    """Lower goes first. Those that share pro rata are equal."""
    if story.terms.all_or_none:
        return -story.pays, True
    return -story.pays, False, story.tier, story.arrived if story.tier == CUSTOMERS else 0


class BookPriority(Family):
    def on_command(self, command, events):
        #: A COLA's order is still ahead of all on its side as it reaches the CBOOK.
        self.first = {auction.story for auction in self.shadow.auctions.values()}

    def on_match(self, match):
        for party in match.parties:
            story = party.story
            in_auction = match.auction and match.auction.story.instrument == story.instrument
            if in_auction or story in self.first or match.kind == "cross":
                continue
            for rival in self.shadow.resting(story.instrument):
                if rival.legs == story.legs and rank(rival) < rank(story):
                    passed = could_have(rival, party, match)
                    require(not passed, "book_priority", "{} was passed by {}", rival, match)


def could_have(rival, party, match):
    left = match.left_of(rival)
    contra = match.contra(party)
    if not left or rival.pays < party.cost:
        return False
    if rival.whole_only:
        # It has a claim only on an order that reaches the book and could have filled it.
        is_taken = party.fill.liquidity == "added" and contra and not contra.whole_only
        return is_taken and contra.instrument == rival.instrument and left <= party.fill.quantity
    if contra and contra.instrument != rival.instrument:
        # Different multiples trade only in whole units of both.
        ours, theirs = (lowest_terms(each.legs)[1] for each in (rival, contra))
        return left * ours >= lcm(ours, theirs)
    # An all-or-none order on the other side may be too large for it, unless that takes several.
    sweeps = party.fill.liquidity == "added" and not party.story.whole_only
    return not (contra and contra.whole_only and left < contra.leaves and not sweeps)
