"""Between orders, no book is crossed and nothing that the rules would trade or end is left."""

from math import inf

from tests.simulation.checks.family import Family
from tests.simulation.checks.transitions import TRANSITIONS
from tests.simulation.stories import is_stock, pays, reverse
from tests.simulation.violation import require
from venue.model.events import Elected
from venue.model.instruments import parse_osi


class AtRest(Family):
    def __init__(self, shadow, seen):
        super().__init__(shadow, seen)
        self.markets = {}
        #: The band under which a strategy last traded holds until one of its legs moves again.
        self.held_bands = {}
        #: Nothing trades as the market goes down or comes back, so these wait for a leg to move.
        self.waiting = set()

    def on_command(self, command, events):
        self.is_transition = isinstance(command, TRANSITIONS)

    def on_next(self, event):
        """All that one order set off on the simple books is done before a stop is elected."""
        if isinstance(event, Elected):
            for symbol in [each for each in self.shadow.touched if isinstance(each, str)]:
                self.check_series(symbol)

    def on_rest(self, engine):
        shadow = self.shadow
        self.is_opening = engine.next_timer_ns == shadow.now_ns
        touched, shadow.touched = shadow.touched, set()
        series = {symbol for symbol in touched if isinstance(symbol, str)}
        moved = {symbol for symbol in series if self.has_moved(symbol)}
        self.waiting -= moved
        for instrument in shadow.by_instrument:
            leg_moved = not isinstance(instrument, str) and any(s in moved for s, _ in instrument)
            leg_moved |= instrument in shadow.bands_used and not shadow.last_band(instrument)
            if leg_moved:
                self.held_bands.pop(instrument, None)
                self.waiting.discard(instrument)
            if band := shadow.last_band(instrument):
                self.held_bands.setdefault(instrument, band)
            if leg_moved or instrument in touched:
                if shadow.is_interrupted or (
                    self.is_transition and not self.has_opened(instrument)
                ):
                    self.waiting.add(instrument)
                self.check_lifetimes(instrument)
                check = self.check_series if isinstance(instrument, str) else self.check_strategy
                check(instrument)
        for emptied in self.held_bands.keys() - shadow.by_instrument.keys():
            del self.held_bands[emptied]
        self.waiting &= shadow.by_instrument.keys()
        for symbol in series:
            depth, expected = engine.depth(symbol, 999), shadow.shown_ladders(symbol)
            require(depth == expected, "shown", "{} shows {}, not {}", symbol, depth, expected)

    def has_opened(self, instrument):
        return False

    def has_moved(self, symbol):
        market = self.shadow.state_of(symbol)
        moved, self.markets[symbol] = market != self.markets.get(symbol), market
        return moved

    def check_lifetimes(self, instrument):
        day = self.shadow.day
        for story in self.shadow.by_instrument[instrument].values():
            terms = story.terms
            if story.auction_id in self.shadow.auctions:
                require(self.shadow.is_trading(instrument), "left_resting", "an auction ran on")
                continue
            if story.is_withdrawn:
                continue
            is_running, waits = day.is_open or day.is_pre_open, self.shadow.is_waiting(instrument)
            lasting = (
                "gtc",
                "gtd",
                *["day"] * is_running,
                *["opg"] * (waits or self.shadow.is_interrupted or self.is_opening),
            )
            is_routing = story.routed or (story.cap < inf and terms.routing != "DNR")
            has_a_place = story.limit < inf or terms.legs or waits or is_routing
            may_rest = terms.time_in_force in lasting and has_a_place and not terms.iso
            if story.is_dormant:
                may_rest = is_running or terms.time_in_force in lasting
            symbols = [leg.symbol for leg in terms.legs] or [terms.symbol]
            expiry = min(parse_osi(symbol).expiry for symbol in symbols if not is_stock(symbol))
            expired = expiry < day.trade_date or (expiry == day.trade_date and not is_running)
            stays = story.kind == "order" or (
                story.kind == "quote" and (waits or self.shadow.is_trading(instrument))
            )
            require(may_rest and stays and not expired, "left_resting", "should be gone: {}", terms)

    def check_stop(self, instrument, best_bid):
        """`best_bid` gives the most that the market pays for what an order buys."""
        for auction in self.shadow.auctions.values():
            if auction.is_pixl and auction.story.instrument == instrument:
                crossed = best_bid(auction.story.legs) > auction.stop
                require(not crossed, "left_resting", "auction {} ran on", auction.auction_id)

    def check_series(self, symbol):
        shadow = self.shadow
        bid, offer = shadow.leg_market(symbol)
        # A close may come in the pre-open, and leave its books for the next opening.
        may_cross = shadow.market.opening == "auction" and not shadow.is_trading(symbol)
        require(bid < offer or may_cross, "crossed", "{} is {} to {}", symbol, bid, offer)
        self.check_stop(symbol, lambda legs: bid if legs[0][1] > 0 else -offer)
        if not shadow.is_trading(symbol) or symbol in self.waiting:
            return
        for story in shadow.resting(symbol):
            terms = story.terms
            if terms.all_or_none:
                others = shadow.within_reach(story, story.limit)
                if any(shadow.avoids(other, story) for other in others):
                    continue
                there = sum(other.here for other in others)
                require(there < story.leaves, "left_resting", "could fill whole: {}", terms)

    def check_strategy(self, strategy):
        shadow = self.shadow
        if not shadow.is_trading(strategy):
            return
        sides = {strategy: [], reverse(strategy): []}
        for story in shadow.resting(strategy):
            sides[story.legs].append(story)
        shown = {
            legs: [story for story in stories if not story.terms.all_or_none]
            for legs, stories in sides.items()
        }
        best = {legs: max((pays(s.terms) for s in shown[legs]), default=-inf) for legs in shown}
        self.check_stop(strategy, lambda legs: max(best[legs], shadow.net_market(legs)[0]))
        if shadow.nos_refusing.get(strategy[0][0]) or strategy in self.waiting:
            return
        for auction in shadow.auctions.values():
            first = auction.story
            if not auction.is_pixl and first.instrument == strategy:
                # What the COLA order could take is kept for it.
                offers = [-story.pays for story in sides[reverse(first.legs)]]
                offer = min([*offers, shadow.net_market(first.legs)[1]])
                if offer <= first.pays and offer < inf:
                    return
        low, high = self.held_bands.get(strategy) or shadow.ace_band(strategy)
        for legs, band in ((strategy, (low, high)), (reverse(strategy), (-high, -low))):
            for story in sides[legs]:
                if story.terms.all_or_none or pays(story.terms) == best[legs]:
                    self.check_complex_order(story, legs, band, shown[reverse(legs)])

    def check_complex_order(self, story, legs, band, opposite):
        needed = story.leaves if story.terms.all_or_none else 1
        highest = min(pays(story.terms), band[1])
        cost = self.shadow.cost_of_unit(legs, needed)
        require(cost > highest or cost == inf, "left_resting", "could leg: {}", story)
        if crossing := [other for other in opposite if -pays(other.terms) <= highest]:
            low, high = self.shadow.tradable_range(legs)
            low, high = max(low, band[0]), min(high, highest)
            there = sum(other.leaves for other in crossing if max(low, -pays(other.terms)) <= high)
            require(there < needed, "left_resting", "could trade on the CBOOK: {}", story)
