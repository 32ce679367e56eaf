"""An auction runs for its timer, or is held open, unless an operator ends it."""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.violation import require
from venue.model.commands import EndAuction
from venue.model.events import AuctionEnded


class Timers(Family):
    def on_command(self, command, events):
        self.by_hand = None
        if isinstance(command, EndAuction):
            running, wanted = self.shadow.auctions, command.auction_id
            if wanted is None and running:
                ended = (it.auction_id for it in events if isinstance(it, AuctionEnded))
                wanted = next(ended, None)
                require(wanted in running, "timer", "no auction was ended")
                soonest = min(map(self.due_ns, running.values()))
                require(self.due_ns(running[wanted]) == soonest, "timer", "ended out of turn")
            self.by_hand = running.get(wanted)

    def due_ns(self, auction):
        if auction.story.terms.holds_auction:
            return inf
        market = self.shadow.market
        return auction.began_ns + (market.pixl_ms if auction.is_pixl else market.cola_ms) * 10**6

    def on_AuctionEnded(self, event):
        auction = self.shadow.auctions[event.auction_id]
        if auction is self.by_hand:
            require(event.reason == "timer", "timer", "not as its timer would: {}", event)
            self.seen["HeldAuction" if self.due_ns(auction) == inf else "EndedByHand", None] += 1
            self.by_hand = None
        elif event.reason == "timer":
            # Not even a held auction outlasts a day.
            due_ns = min(self.due_ns(auction), auction.began_ns + 24 * 3600 * 10**9)
            require(self.shadow.now_ns == due_ns, "timer", "at the wrong time: {}", event)

    def on_rest(self, engine):
        require(self.by_hand is None, "timer", "an auction was not ended by hand")
        for auction in self.shadow.auctions.values():
            due_ns = self.due_ns(auction)
            require(
                (engine.next_timer_ns or inf) <= due_ns, "timer", "forgotten: {}", auction.story
            )
