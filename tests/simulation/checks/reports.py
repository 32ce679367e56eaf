"""Every order's reports tell one consistent story, and the shadow is built from them."""

from dataclasses import replace
from itertools import pairwise
from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import Auction, Story, is_stock, key_of, symbols_of, underlying_of
from tests.simulation.violation import require
from venue.model import commands
from venue.model import events as ev
from venue.model.orders import Capacity, NewOrder, OrderKind, Side, Status

_ANSWERS = {
    NewOrder: (ev.Accepted, ev.Rejected),
    commands.NewPixl: (ev.Accepted, ev.Rejected),
    commands.Cancel: (ev.Cancelled, ev.ChangeRejected, ev.ChangePending),
    commands.Replace: (ev.Replaced, ev.ChangeRejected, ev.ChangePending),
    commands.Quote: (ev.QuoteAccepted, ev.QuoteRejected),
    commands.MarketQuote: (ev.QuoteAccepted, ev.QuoteRejected),
}
_REJECTS = ev.Rejected, ev.ChangeRejected, ev.QuoteRejected
#: Only a new order, a quote or news shows that a market is back after a stop.
_SIGNS_OF_LIFE = (
    NewOrder,
    commands.NewPixl,
    commands.Replace,
    commands.Quote,
    commands.MassQuote,
    commands.AwayMarket,
    commands.StockUpdate,
    commands.SetHalt,
    commands.SetNosRefusal,
    commands.Bust,
)


class Reports(Family):
    last_exec_id = 0

    def on_command(self, command, events):
        pairs = pairwise(events)
        self.of_replaces = {id(after) for each, after in pairs if isinstance(each, ev.Replaced)}
        if isinstance(command, (commands.Interrupt, *_SIGNS_OF_LIFE)):
            self.shadow.is_interrupted = isinstance(command, commands.Interrupt)
        elif isinstance(command, commands.Reconfigure):
            self.shadow.market = command.market
        # A held order that an outage left short of its place trades before the answer.
        if (answers := _ANSWERS.get(type(command))) and not self.shadow.blocked:
            first = next((e for e in events if not isinstance(e, ev.JourneyChanged)), None)
            require(isinstance(first, answers), "story", "no answer came first")
            if isinstance(first, _REJECTS):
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
        story = Story(event.terms, order.kind, next(self.shadow.arrivals), order.auction_id)
        self.shadow.add(order.order_id, story)
        self.arrive(story)
        self.agree(event, story)

    def arrive(self, story):
        shadow = self.shadow
        if not story.is_dormant:
            shadow.arrived.add(story)
            if story.kind == "order" and story.bound == inf and shadow.is_trading(story.instrument):
                story.bind(shadow.range_end(story))

    def on_Elected(self, event):
        # A stop is elected only once all earlier fills have settled.
        self.shadow.read_bands_anew()
        story = self.story(event)
        story.is_dormant, story.arrived = False, next(self.shadow.arrivals)
        story.bound = inf
        story.auction_id = event.order.auction_id
        self.arrive(story)
        self.shadow.touch(story.instrument)
        self.agree(event, story)

    def on_ChangePending(self, event):
        story = self.story(event)
        story.is_withdrawn = True
        self.agree(event, story)

    def on_JourneyChanged(self, event):
        if event.journey and event.journey.ending:
            story = self.shadow.live[event.order_id]
            story.is_withdrawn = story.was_ended = True
            self.shadow.touch(story.instrument)

    def on_OrderRouted(self, event):
        story = self.story(event)
        story.routed += event.route.quantity
        self.shadow.returning.add(story)
        story.tip = story.tip and (story.showing or story.terms.display_quantity)

    def on_RouteReturned(self, event):
        # Each order comes back only once all earlier fills have settled.
        self.shadow.read_bands_anew()
        if story := self.shadow.live.get(event.order.order_id):
            story.routed -= event.route.quantity - event.route.filled
            story.is_withdrawn &= story.routed > 0
            self.shadow.returning.add(story)
            self.shadow.arrived.discard(story)
            self.shadow.touch(story.instrument)

    def on_Replaced(self, event):
        story, terms = self.story(event), event.terms
        old = story.terms
        require(old.clordid == event.orig_clordid, "story", "the wrong order was replaced")
        only_smaller = replace(old, clordid=terms.clordid, quantity=terms.quantity) == terms
        keeps_place = only_smaller and terms.quantity <= story.filled + story.leaves
        story.leaves = terms.quantity - story.filled
        is_elected = old.trigger_cents is not None and not story.is_dormant
        story.is_dormant = terms.trigger_cents is not None and not is_elected
        if terms.price_cents != old.price_cents:
            story.bound = inf
        story.terms, story.auction_id = terms, event.order.auction_id
        if not keeps_place:
            story.arrived, story.tip = next(self.shadow.arrivals), terms.display_quantity
            self.arrive(story)
        self.shadow.touch(story.instrument)
        self.agree(event, story)

    def on_Cancelled(self, event):
        story = self.story(event)
        story.leaves, story.cancel_code = 0, event.code
        is_expired = event.code == "EXPIRED" and story.terms.time_in_force == "gtd"
        self.agree(event, story, Status.EXPIRED if is_expired else Status.CANCELLED)

    def on_Filled(self, event):
        story = self.story(event)
        if event.liquidity == "routed":
            story.routed -= event.quantity
        elif story.tip:
            self.use_tip(story, event)
        story.leaves -= event.quantity
        story.filled += event.quantity
        story.notional_cents += event.quantity * event.price_cents
        self.agree(event, story)

    def use_tip(self, story, fill):
        """An order that takes, or waits off the book, uses up none of what it is to show."""
        if fill.liquidity == "removed" or story.auction_id in self.shadow.auctions:
            story.tip = min(story.tip, story.here - fill.quantity) or story.terms.display_quantity
        elif fill.quantity < story.showing:
            story.tip = story.showing - fill.quantity
        else:
            story.tip = (
                min(story.terms.display_quantity, story.here - fill.quantity)
                or story.terms.display_quantity
            )
            story.arrived = next(self.shadow.arrivals)
            self.shadow.refilled.add(story)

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
            old = shadow.live.get((q.member, q.symbol, side))
            keeps_place = old and old.terms.price_cents == price_cents and size <= old.leaves
            shadow.remove((q.member, q.symbol, side))
            if size:
                terms = NewOrder(q.session, q.member, q.quote_id, q.symbol, side, size, price_cents)
                terms.capacity = Capacity.MARKET_MAKER
                arrived = old.arrived if keeps_place else next(shadow.arrivals)
                story = Story(terms, OrderKind.QUOTE, arrived)
                shadow.add((q.member, q.symbol, side), story)

    def on_QuoteRemoved(self, event):
        self.story(event)
        self.shadow.remove(key_of(event.order))

    def on_AuctionStarted(self, event):
        shadow, story = self.shadow, self.story(event)
        running = (auction.story.instrument for auction in shadow.auctions.values())
        require(story.instrument not in running, "story", "two auctions in one instrument")
        shadow.auctions[event.auction_id] = Auction(
            event, story, next(shadow.arrivals), shadow.now_ns
        )

    def on_AuctionArrival(self, event):
        """An order that came back to its book is reported only if it then waits for the end.

        A replace that was pending is reported too, and that says nothing of waiting.
        """
        story = self.shadow.live.get(event.order.order_id)
        if story and story in self.shadow.returning and id(event) not in self.of_replaces:
            story.auction_id, story.cap = event.auction_id, inf
            self.shadow.touch(story.instrument)

    def on_AuctionImproved(self, event):
        self.shadow.auctions[event.auction_id].restate(event.stop_cents, event)

    def on_AuctionEnded(self, event):
        auction = self.shadow.auctions.pop(event.auction_id)
        self.seen[auction.kind, event.reason] += 1
        waited = self.shadow.interest(auction.story.instrument)
        if auction.is_pixl:
            self.shadow.returning.update(it for it in waited if it.auction_id == event.auction_id)
        self.shadow.touch(auction.story.instrument)

    def on_DayChanged(self, event):
        shadow = self.shadow
        old, shadow.day = shadow.day, event.day
        if old and old.is_pre_open and event.day.is_open:
            shadow.is_interrupted = False
            self.await_opening(lambda symbol: True)
        elif old and not old.is_open and event.day.is_open:
            self.await_opening(self.is_crossed)
        elif not event.day.is_open:
            shadow.unopened.clear()
        self.shadow.touched.update(self.shadow.by_instrument)

    def on_HaltChanged(self, event):
        shadow = self.shadow
        shadow.halted ^= {event.symbol}
        shadow.unopened = {symbol for symbol in shadow.unopened if not shadow.is_halted(symbol)}
        if shadow.day.is_open and shadow.market.opening == "auction" and not event.halted:
            self.await_opening(lambda symbol: event.symbol in (symbol, underlying_of(symbol)))
        self.shadow.touched.update(self.shadow.by_instrument)

    def is_crossed(self, symbol):
        stories = [story for story in self.shadow.resting(symbol) if not story.whole_only]
        return any(a.legs != b.legs and a.pays + b.pays >= 0 for a in stories for b in stories)

    def await_opening(self, is_included):
        shadow = self.shadow
        symbols = {s for each in (*shadow.by_instrument, *shadow.away) for s in symbols_of(each)}
        series = (symbol for symbol in symbols if not is_stock(symbol) and is_included(symbol))
        shadow.unopened.update(symbol for symbol in series if not shadow.is_halted(symbol))

    def on_AwayChanged(self, event):
        self.shadow.away[event.symbol] = event.bbo_cents
        self.shadow.touched.add(event.symbol)

    def on_StockChanged(self, event):
        self.shadow.stock_nbbo_e4[event.stock.symbol] = event.stock.nbbo_e4
        self.shadow.nos_refusing[event.stock.symbol] = event.stock.nos_refusing
        self.shadow.touched.add(event.stock.symbol)
