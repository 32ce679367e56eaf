"""An order is exposed, goes only to quotes that the feed showed, and comes back whole."""

from collections import Counter, defaultdict
from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.stories import reverse, sign
from tests.simulation.violation import require
from venue.model import events as ev
from venue.model.away import AwayConditions
from venue.model.house import HOUSE

MILLISECOND_NS = 10**6


class Routes(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.conditions, self.quotes = AwayConditions(), {}
        self.exposed_until, self.in_flight = {}, defaultdict(list)
        #: The FIND orders that have had their turn, and the requests that wait for a return.
        self.found, self.pending, self.travellers = set(), {}, {}

    def story(self, event):
        story = self.shadow.live.get(event.order.order_id)
        require(story, "routing", "is not live: {}", event)
        return story

    def on_command(self, command, events):
        self.sent, self.away_fills, self.trade = defaultdict(list), Counter(), None

    def on_AwayConditionsChanged(self, event):
        self.conditions = event.conditions

    def on_AwayChanged(self, event):
        self.quotes[event.symbol] = event.quotes

    def on_series_open(self, symbol):
        """An opening gives a FIND order another turn."""
        self.found -= set(self.shadow.interest(symbol))

    def on_AuctionEnded(self, event):
        """So does a PIXL that it has waited for."""
        self.found = {story for story in self.found if story.auction_id != event.auction_id}

    def on_Replaced(self, event):
        story = self.story(event)
        require(not story.routed, "pending", "replaced with contracts away: {}", story)
        self.found.discard(story)
        self.pending.pop(story, None)

    def on_Cancelled(self, event):
        story = self.story(event)
        require(not story.routed, "pending", "cancelled with contracts away: {}", story)
        if event.clordid:
            self.pending.pop(story, None)
        if event.code == "AWAY_MARKET" and story.terms.price_cents is not None:
            is_repriced = story.terms.routing and not story.whole_only
            require(not is_repriced, "routing", "should rest at the away price: {}", story)

    def on_ChangePending(self, event):
        story = self.story(event)
        require(story.routed and story not in self.pending, "pending", "without cause: {}", event)
        self.pending[story] = event.request

    def on_ChangeRejected(self, event):
        self.pending = {s: each for s, each in self.pending.items() if each is not event.request}

    def on_OrderExposed(self, event):
        shadow, story = self.shadow, self.story(event)
        terms = story.terms
        may_route = terms.routing == "SRCH" or (terms.routing == "FIND" and story not in self.found)
        require(may_route and not story.is_dormant, "routing", "may not route: {}", story)
        cost = shadow.away_offer(story)
        require(sign(terms.side) * event.price_cents == cost <= story.limit, "routing", "{}", event)
        ends_ns = shadow.now_ns + shadow.market.route_ms * MILLISECOND_NS
        require(event.ends_ns == ends_ns, "routing", "is exposed for another time: {}", event)
        self.exposed_until[story] = ends_ns

    def on_OrderRouted(self, event):
        shadow, story, route = self.shadow, self.story(event), event.route
        terms, earlier = story.terms, self.sent[story]
        if not earlier:
            ends_ns = self.exposed_until.pop(story, inf)
            require(ends_ns <= shadow.now_ns, "routing", "was not exposed first: {}", event)
        require(shadow.is_trading(terms.symbol), "routing", "is not trading: {}", event)
        cost = sign(terms.side) * route.price_cents
        require(cost <= story.limit, "limit", "routed beyond its limit: {}", event)
        require(cost <= story.bound, "trade_range", "routed beyond it: {}", event)
        require(0 < route.quantity <= story.here, "limit", "routed more than it has: {}", event)
        offers = self.away_offers(story)
        size = offers.get((cost, route.market), 0)
        require(route.quantity <= size, "routing", "the feed showed {}: {}", offers, event)
        earlier.append((cost, route.market))
        better = [offer for offer in offers if offer[0] < cost and offer not in earlier]
        here = [
            other
            for other in shadow.within_reach(story, cost)
            if -other.pays < cost and other.legs == reverse(story.legs)
        ]
        require(not better and not here, "routing", "passed {}: {}", better or here, event)
        answer = route.filled, route.returns_ns - shadow.now_ns
        delay_ms, percent = self.conditions
        expected = route.quantity * percent // 100, delay_ms * MILLISECOND_NS
        require(answer == expected, "routing", "expected {}: {}", expected, event)
        self.found.add(story)
        self.in_flight[story].append(route)
        self.travellers[event.order.order_id] = story

    def away_offers(self, story):
        """Each exchange's size, by what it would cost and its name."""
        terms = story.terms
        quotes = [q for q in self.quotes.get(terms.symbol, ()) if q.side is not terms.side]
        offers = Counter()
        for quote in (each for each in quotes if each.market != HOUSE):
            offers[sign(terms.side) * quote.price_cents, quote.market] += quote.size or inf
        return offers if quotes else {(self.shadow.away_offer(story), "AWAY"): inf}

    def on_AwayTrade(self, event):
        require(not self.trade, "balance", "an away trade without a fill: {}", self.trade)
        self.trade = event

    def on_Filled(self, event):
        if event.liquidity is ev.Liquidity.ROUTED:
            trade, self.trade = self.trade, None
            terms = "trade_id", "order", "price_cents", "quantity", "market"
            agree = trade and all(getattr(trade, name) == getattr(event, name) for name in terms)
            require(agree, "balance", "{} is not the fill of {}", event, trade)
            self.away_fills[event.order.order_id, event.market, event.price_cents] += event.quantity

    def on_RouteReturned(self, event):
        order_id, route = event.order.order_id, event.route
        story = self.travellers.get(order_id)
        require(story and route in self.in_flight[story], "routing", "came twice: {}", event)
        require(route.returns_ns <= self.shadow.now_ns, "routing", "came early: {}", event)
        filled = self.away_fills.pop((order_id, route.market, route.price_cents), 0)
        require(filled == route.filled, "balance", "{} were reported of {}", filled, event)
        self.in_flight[story].remove(route)
        if not self.in_flight[story]:
            del self.in_flight[story], self.travellers[order_id]

    def on_rest(self, engine):
        require(not self.away_fills and not self.trade, "balance", "filled with no route")
        for story in self.pending:
            require(story.routed, "pending", "never answered: {}", story)
        self.found = {story for story in self.found if story.leaves}
        self.exposed_until = {s: ns for s, ns in self.exposed_until.items() if s.leaves}
        for story, routes in self.in_flight.items():
            due_ns = min(route.returns_ns for route in routes)
            require((engine.next_timer_ns or inf) <= due_ns, "routing", "forgotten: {}", story)
