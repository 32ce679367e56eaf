"""A PIXL order gets its guarantee, and is shared by rank (SR-Phlx-2010-108, SR-Phlx-2013-46).

At a price: customers by time, the initiator's share, market makers, broker-dealers, others'
all-or-none interest, the legs, and the initiator for the rest.
"""

from math import floor, inf

from tests.simulation.checks.auctions import LEGS, AuctionFamily, tier_in_auction
from tests.simulation.stories import CUSTOMERS, reverse
from tests.simulation.violation import require
from venue.model.orders import OrderKind


def rank(ending, story):
    if story is None:
        return LEGS
    if tier_in_auction(story) == CUSTOMERS:
        return CUSTOMERS, ending.arrived.get(story, inf)
    return (3 if story.whole_only else story.tier), 0


class Pixl(AuctionFamily):
    def on_command(self, command, events):
        """A PIXL that began after its stock's halt has no guarantee (2010-108, note 19)."""
        shadow, halted_ns = self.shadow, getattr(command, "halted_ns", None)
        is_recent = halted_ns and shadow.now_ns - halted_ns <= shadow.market.late_halt_ms * 10**6
        self.void = {
            auction.story
            for auction in shadow.auctions.values()
            if is_recent and auction.began_ns >= halted_ns
            if auction.story.terms.symbol.startswith(command.symbol)
        }

    def on_match(self, match):
        if match.auctioned and match.auction.is_pixl:
            require(match.auctioned.story not in self.void, "late_halt", "traded: {}", match)
            within = match.auctioned.cost <= match.auction.stop
            require(within, "guarantee", "worse than the stop: {}", match)
            self.note(match)

    def on_Cancelled(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if story and story.kind is OrderKind.PIXL:
            has_cause = event.code in ("RULE_201", "NOS_REFUSED")
            self.seen["VoidPixl", None] += story in self.void
            has_cause = has_cause or story in self.void
            require(has_cause and not story.filled, "guarantee", "a PIXL was cancelled: {}", event)
        elif story and event.code in ("NOT_FILLED", "TRADE_RANGE") and story.limit == inf:
            self.check_market_order(story)

    def check_market_order(self, story):
        """What is left of an unrelated market order waits for the end."""
        if (
            story.terms.time_in_force not in ("day", "gtc", "gtd")
            or story.terms.iso
            or story.terms.min_quantity
            or story.was_ended
        ):
            return
        for auction in self.shadow.auctions.values():
            is_running = auction.is_pixl and auction.story.leaves
            could_take_part = is_running and auction.story.legs == reverse(story.legs)
            could_take_part = could_take_part and -story.bound <= auction.stop
            require(not could_take_part, "pixl_priority", "cancelled before the end: {}", story)

    def on_AuctionEnded(self, event):
        auction = self.shadow.auctions[event.auction_id]
        if not auction.is_pixl:
            return
        require(not auction.story.leaves, "guarantee", "left unfilled")
        allocated = sum(step.quantity for step in event.steps)
        due = 0 if event.cancel_code else auction.story.terms.quantity
        require(allocated == due, "guarantee", "the steps add up to {}: {}", allocated, event)
        ending = self.endings.pop(auction, None)
        if ending and event.reason in ("timer", "stop_crossed"):
            self.check_priority(ending, event.reason)

    def check_priority(self, ending, reason):
        stop, is_complex = ending.auction.stop, bool(ending.auction.story.terms.legs)
        booked = max((p for p in ending.booked if is_complex or p <= stop), default=-inf)
        all_at_stop = booked >= stop or (is_complex and reason == "stop_crossed")
        step = stop if all_at_stop else -inf if booked == -inf else floor(booked) + 1
        for story, left in ending.unfilled():
            waited = story.kind is OrderKind.ORDER and story.auction_id == ending.auction.auction_id
            # A market order is owed no better place than the stop.
            pays = story.limit if waited else story.pays
            price = stop if pays == inf else max(-story.pays, step)
            if waited and not is_complex:
                price = max(price, ending.national_bid)
            elif story.whole_only and story.kind is OrderKind.ORDER:
                price = max(price, min(ending.national_bid, stop))
            if waited or not all_at_stop:
                price = max(price, ending.lowest)
            price = max(price, -story.bound)
            taken = sum(outranked(ending, story, price, award) for award in ending.awards)
            self.check_claim("pixl_priority", ending, story, left, taken)
            if tier_in_auction(story) == CUSTOMERS and story.terms.display_quantity:
                behind = [
                    a
                    for a in ending.awards
                    if a.cost >= price and rank(ending, a.story)[0] != CUSTOMERS
                ]
                require(not behind, "pixl_priority", "{} passed the reserve of {}", behind, story)
        if not all_at_stop:
            self.check_legs("pixl_priority", ending, above=booked)


def outranked(ending, story, price, award):
    """How much of an award should have gone first to an order offered at this price."""
    if price > award.cost:
        return 0
    if price < award.cost:
        return award.quantity if ending.lowest <= price <= ending.highest else 0
    if not ending.lowest <= price <= ending.highest and not (
        award.story and award.story.kind != "initiating"
    ):
        return 0
    if not award.story or award.story.kind is not OrderKind.INITIATING:
        return award.quantity if rank(ending, story) < rank(ending, award.story) else 0
    if tier_in_auction(story) == CUSTOMERS:
        return award.quantity
    here = [each for each in ending.awards if each.cost == award.cost]
    after_customers = sum(
        each.quantity
        for each in here
        if each is award or not each.story or tier_in_auction(each.story) != CUSTOMERS
    )
    return max(0, award.quantity - after_customers // 2)
