"""Every order's reports tell one consistent story, and the shadow is built from them."""

from dataclasses import replace

from tests.simulation.checks.family import Family
from tests.simulation.shadow import Auction, Story, key_of
from tests.simulation.violation import require
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, NewOrder, OrderKind, Side, Status

_ANSWERS = {
    NewOrder: (ev.Accepted, ev.Rejected),
    commands.NewPixl: (ev.Accepted, ev.Rejected),
    commands.Cancel: (ev.Cancelled, ev.ChangeRejected),
    commands.Replace: (ev.Replaced, ev.ChangeRejected),
    commands.Quote: (ev.QuoteAccepted, ev.QuoteRejected),
}
_REJECTS = ev.Rejected, ev.ChangeRejected, ev.QuoteRejected


class Reports(Family):
    last_exec_id = 0

    def on_command(self, command, events):
        if answers := _ANSWERS.get(type(command)):
            require(events and isinstance(events[0], answers), "story", "no answer came first")
            if isinstance(events[0], _REJECTS):
                require(all(isinstance(e, _REJECTS) for e in events), "story", "a reject acted")
        for event in events:
            if isinstance(event, ev.Execution | ev.Rejected):
                require(event.exec_id > self.last_exec_id, "story", "an ExecID came twice")
                self.last_exec_id = event.exec_id

    def story(self, event):
        story = self.shadow.live.get(key_of(event.order))
        require(story, "story", "a report for an order that is not live: {}", event)
        self.shadow.touch(story.instrument)
        return story

    def agree(self, event, story, done=Status.FILLED):
        status = Status.PARTIALLY_FILLED if story.filled else Status.NEW
        expected = (
            status if story.leaves else done,
            story.leaves,
            story.filled,
            story.notional_cents,
        )
        reported = event.status, event.leaves, event.filled, event.notional_cents
        require(reported == expected, "story", "expected {} in {}", expected, event)
        if not story.leaves:
            self.shadow.remove(key_of(event.order))

    def on_Accepted(self, event):
        order = event.order
        require(order.order_id not in self.shadow.live, "story", "an order ID came twice")
        story = Story(order.terms, order.kind, next(self.shadow.arrivals), order.auction_id)
        self.shadow.add(order.order_id, story)
        self.agree(event, story)

    def on_Replaced(self, event):
        story, terms = self.story(event), event.order.terms
        old = story.terms
        require(old.clordid == event.orig_clordid, "story", "the wrong order was replaced")
        only_smaller = replace(old, clordid=terms.clordid, quantity=terms.quantity) == terms
        if not only_smaller or terms.quantity > story.filled + story.leaves:
            story.arrived = next(self.shadow.arrivals)
        story.leaves = terms.quantity - story.filled
        story.terms, story.auction_id = terms, event.order.auction_id
        self.agree(event, story)

    def on_Cancelled(self, event):
        story = self.story(event)
        story.leaves, story.cancel_code = 0, event.code
        self.agree(event, story, Status.CANCELLED)

    def on_Filled(self, event):
        story = self.story(event)
        story.leaves -= event.quantity
        story.filled += event.quantity
        story.notional_cents += event.quantity * event.price_cents
        self.agree(event, story)

    def on_FillBusted(self, event):
        story = self.shadow.live.get(event.order.order_id)
        if story and event.fill.leg_symbol is None:
            story.filled -= event.fill.quantity
            story.notional_cents -= event.fill.quantity * event.fill.price_e4 // 100
            story.terms = replace(story.terms, quantity=story.filled + story.leaves)
            self.agree(event, story)
        elif not story and event.leaves:
            story = self.story(event)
            story.filled, story.notional_cents = event.filled, event.notional_cents

    def on_QuoteAccepted(self, event):
        shadow, q = self.shadow, event.quote
        sides = (Side.BUY, q.bid_size, q.bid_cents), (Side.SELL, q.offer_size, q.offer_cents)
        for side, size, price_cents in sides:
            shadow.remove((q.member, q.symbol, side))
            if size:
                terms = NewOrder(q.session, q.member, q.quote_id, q.symbol, side, size, price_cents)
                terms.capacity = Capacity.MARKET_MAKER
                story = Story(terms, OrderKind.QUOTE, next(shadow.arrivals))
                shadow.add((q.member, q.symbol, side), story)

    def on_QuoteRemoved(self, event):
        self.story(event)
        self.shadow.remove(key_of(event.order))

    def on_AuctionStarted(self, event):
        shadow, story = self.shadow, self.story(event)
        running = (auction.story.instrument for auction in shadow.auctions.values())
        require(story.instrument not in running, "story", "two auctions in one instrument")
        shadow.auctions[event.auction_id] = Auction(event, story, next(shadow.arrivals))

    def on_AuctionImproved(self, event):
        self.shadow.auctions[event.auction_id].restate(event.stop_cents, event)

    def on_AuctionEnded(self, event):
        auction = self.shadow.auctions.pop(event.auction_id)
        self.seen[auction.kind, event.reason] += 1
        self.shadow.touch(auction.story.instrument)

    def on_DayChanged(self, event):
        self.shadow.day = event.day
        self.shadow.touched.update(self.shadow.by_instrument)

    def on_HaltChanged(self, event):
        self.shadow.halted ^= {event.symbol}
        self.shadow.touched.update(self.shadow.by_instrument)

    def on_AwayChanged(self, event):
        self.shadow.away[event.symbol] = event.bbo_cents
        self.shadow.touched.add(event.symbol)

    def on_StockChanged(self, event):
        self.shadow.stock_nbbo_e4[event.stock.symbol] = event.stock.nbbo_e4
        self.shadow.nos_refusing[event.stock.symbol] = event.stock.nos_refusing
        self.shadow.touched.add(event.stock.symbol)
