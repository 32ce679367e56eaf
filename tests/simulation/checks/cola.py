"""A COLA's order goes ahead of all on its side, and trades by the filing's table (SR-Phlx-2013-88).

At a price: customers by time, all others by time, and then the legs.
"""

from math import inf

from tests.simulation.checks.auctions import LEGS, AuctionFamily, tier_in_auction
from tests.simulation.stories import CUSTOMERS
from tests.simulation.violation import require


def rank(ending, story):
    return LEGS if story is None else (tier_in_auction(story) != CUSTOMERS, ending.arrived[story])


def price_of(story, ending):
    """The price at which the table has an opposite order sell to the COLA order."""
    asks, bid = -story.pays, ending.bid
    if ending.arrived[story] < ending.auction.began and asks > -inf:
        return max(asks, bid)
    cap = min(ending.auction.story.pays, ending.offer)
    limits = (-other.pays for other in ending.sizes if other is not story)
    best = min((limit for limit in limits if bid <= limit <= cap and limit > -inf), default=None)
    is_customer = story.tier == CUSTOMERS
    if asks == bid == -inf:
        return cap if best is None else best
    if asks < bid:
        far = cap if best is None else best
        return (bid + max(bid, far)) // 2 if is_customer and far < inf else bid + 1
    return (asks + best) // 2 if is_customer and best is not None and asks < best else asks


class Cola(AuctionFamily):
    def on_match(self, match):
        if match.auctioned and not match.auction.is_pixl:
            self.note(match)
        elif match.kind == "cola":
            self.check_remainders(match)
        self.check_first_claim(match)

    def check_remainders(self, match):
        """What is left trades only once the COLA order has filled, and then best limit first."""
        require(not match.auction.story.leaves, "cola_priority", "before its order: {}", match)
        for party in match.parties:
            story, contra = party.story, match.contra(party)
            for rival in self.shadow.interest(story.instrument):
                # Two resting orders meet only on the CBOOK.
                may_meet = match.auction.auction_id in (rival.auction_id, contra.auction_id)
                fits = not (rival.whole_only or contra.whole_only)
                passed = rival.legs == story.legs and rival.pays > story.pays and may_meet and fits
                require(not passed, "cola_priority", "{} was passed by {}", rival, match)

    def check_first_claim(self, match):
        for party in match.complex_parties:
            for auction in self.shadow.auctions.values():
                first = auction.story
                if auction.is_pixl or first is party.story or first.legs != party.story.legs:
                    continue
                needed = first.leaves if first.whole_only else 1
                contra = match.contra(party)
                too_small = contra and contra.whole_only and first.leaves < contra.leaves
                could_have = first.leaves and first.pays >= party.cost and not too_small
                passed = could_have and needed <= party.fill.quantity
                require(not passed, "cola_priority", "{} was passed by {}", first, match)

    def on_AuctionEnded(self, event):
        ending = self.endings.pop(self.shadow.auctions[event.auction_id], None)
        if not ending:
            return
        prices = {story: max(price_of(story, ending), -story.bound) for story in ending.sizes}
        bound = ending.auction.story.bound
        for story, price in prices.items():
            # A customer's midpoint moves down to the bound, if the customer will go that far.
            if story.tier == CUSTOMERS and -min(story.pays, story.bound) <= bound < price < inf:
                prices[story] = bound
        for story, _, cost in ending.awards:
            if story and ending.lowest <= prices[story] <= ending.highest:
                detail = "{} is due {} in {}"
                require(
                    cost == prices[story], "cola_price", detail, story, prices[story], ending.awards
                )
        for story, left in ending.unfilled():
            price = max(prices[story], ending.lowest)
            if price <= ending.highest:
                place = price, rank(ending, story)
                behind = (a for a in ending.awards if place < (a.cost, rank(ending, a.story)))
                # Of two that are moved to one price, the better one may also go first.
                taken = sum(a.quantity for a in behind if prices.get(a.story, inf) >= prices[story])
                self.check_claim("cola_priority", ending, story, left, taken)
        self.check_legs("cola_priority", ending)
