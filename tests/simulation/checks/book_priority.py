"""On a simple book or the CBOOK, no order trades while one that outranks it could have.

The rank is price, then displayed before all-or-none, then customers by time, market makers and
broker-dealers. It holds for an order that legs, and for the orders that it legs against, and among
orders that come back to a book together.
"""

from math import lcm

from tests.simulation.checks.family import Family
from tests.simulation.stories import CUSTOMERS, lowest_terms
from tests.simulation.violation import require


class BookPriority(Family):
    def rank(self, story):
        """Lower goes first. Those that share pro rata are equal."""
        pays = story.pays if story.terms.legs else min(story.pays, story.bound)
        if story in self.shadow.returning and not story.terms.legs:
            pays = min(pays, self.shadow.away_offer(story))
        if story.terms.all_or_none:
            return -pays, True
        return -pays, False, story.tier, story.arrived if story.tier == CUSTOMERS else 0

    def on_command(self, command, events):
        #: A COLA's order is still ahead of all on its side as it reaches the CBOOK.
        self.first = {auction.story for auction in self.shadow.auctions.values()}
        self.owed = []

    def on_match(self, match):
        shadow = self.shadow
        for party in match.parties:
            story = party.story
            # A PIXL has its own check of a customer's reserve.
            is_first = match.kind == "pixl" and story.tier == CUSTOMERS
            if story.auction_id not in shadow.auctions and not is_first:
                self.note_reserve(party)
            in_auction = match.auction and match.auction.story.instrument == story.instrument
            if in_auction or story in self.first or match.kind in ("cross", "qcc", "opening"):
                continue
            for rival in shadow.resting(story.instrument):
                if rival.legs != story.legs or rival.bound < party.cost:
                    continue
                # One sweep is shared out by what was shown as it began.
                is_refill = rival in shadow.refilled and rival.pays == story.pays
                if self.rank(rival) < self.rank(story) and not (is_refill and not story.whole_only):
                    contra = match.contra(party)
                    is_own = contra and (
                        shadow.avoids(rival, contra) or shadow.avoids(contra, rival)
                    )
                    is_excused = is_own or self.waits_its_turn(rival, contra)
                    is_excused = is_excused or self.arrives_first(story, rival, contra)
                    passed = not is_excused and could_have(rival, party, match)
                    require(not passed, "book_priority", "{} was passed by {}", rival, match)

    def waits_its_turn(self, rival, taker):
        """Where orders freed on both sides would each trade with the book, the earlier is first."""
        shadow = self.shadow
        if not {rival, taker} <= shadow.returning:
            return False
        book = [story for story in shadow.resting(rival.instrument) if not story.whole_only]
        freed = (story for story in book if story.legs == rival.legs and story in shadow.returning)
        first = min(freed, key=lambda story: (*self.rank(story), story.arrived), default=rival)
        others = (story for story in book if story.legs == taker.legs and story is not taker)
        return taker.arrived < first.arrived and any(first.pays + s.pays >= 0 for s in others)

    def arrives_first(self, story, rival, contra):
        """What an opening left arrives again before all-or-none orders are tried with the rest."""
        shadow = self.shadow
        is_whole = contra and contra.whole_only
        is_tie = rival not in shadow.returning and self.rank(rival)[0] == self.rank(story)[0]
        return shadow.has_opened and story in shadow.returning and is_tie and is_whole

    def note_reserve(self, party):
        """All that is shown at its price must have traded by the end of the sweep."""
        story = party.story
        if party.fill.quantity > story.showing and party.fill.liquidity != "removed":
            self.seen["ReserveTraded", None] += 1
            for rival in self.shadow.resting(story.instrument):
                is_shown = not rival.whole_only and rival not in self.shadow.refilled
                if rival.legs == story.legs and rival.pays == story.pays and is_shown:
                    self.owed.append((rival, rival.filled + rival.showing, story))

    def on_rest(self, engine):
        for rival, due, story in self.owed:
            has_had_it = rival.filled >= due or rival.cancel_code == "SELF_TRADE"
            require(has_had_it, "reserve", "{} was passed by the reserve of {}", rival, story)


def could_have(rival, party, match):
    left = match.left_of(rival)
    if rival.pays == party.story.pays and not party.story.whole_only:
        left = max(0, left - (rival.here - rival.showing))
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
