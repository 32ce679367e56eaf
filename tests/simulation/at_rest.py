"""What must be true of the books between commands."""

from fractions import Fraction
from math import inf

from tests.simulation.shadow import bought, is_stock, pays, reverse, sign
from venue.model.instruments import parse_osi
from venue.model.orders import Side


class Violation(AssertionError):
    def __init__(self, invariant, detail):
        super().__init__(f"{invariant}: {detail}")
        self.invariant = invariant


def require(condition, invariant, detail, *evidence):
    if not condition:
        raise Violation(invariant, detail.format(*evidence))


class AtRest:
    def __init__(self, shadow):
        self.shadow = shadow
        self.markets = {}
        #: The band under which a strategy last traded holds until one of its legs moves again.
        self.held_bands = {}
        self.bands_in_use = {}
        self.uncompared = set()

    def band_in_use(self, strategy):
        if strategy not in self.bands_in_use:
            self.bands_in_use[strategy] = self.shadow.ace_band(strategy)
        return self.bands_in_use[strategy]

    def check(self, engine=None):
        """Without the engine, checks the shadow alone: between the quotes of a mass quote."""
        shadow = self.shadow
        touched, shadow.touched = shadow.touched, set()
        moved = {symbol for symbol in touched if isinstance(symbol, str) and self.has_moved(symbol)}
        for instrument in shadow.by_instrument:
            if isinstance(instrument, str):
                if instrument in touched:
                    self.check_series(instrument)
                continue
            leg_moved = any(symbol in moved for symbol, _ in instrument)
            if leg_moved:
                self.held_bands.pop(instrument, None)
            if instrument in self.bands_in_use:
                self.held_bands.setdefault(instrument, self.bands_in_use[instrument])
            if leg_moved or instrument in touched:
                self.check_strategy(instrument)
        self.bands_in_use = {}
        for emptied in self.held_bands.keys() - shadow.by_instrument.keys():
            del self.held_bands[emptied]
        self.uncompared |= touched
        if engine is not None:
            self.compare(engine)

    def has_moved(self, symbol):
        shadow = self.shadow
        market = shadow.leg_market(symbol), shadow.away_market(symbol), shadow.ladders(symbol)
        market += (shadow.nos_refusing.get(symbol, False),)
        moved, self.markets[symbol] = market != self.markets.get(symbol), market
        return moved

    def compare(self, engine):
        changed, self.uncompared = self.uncompared, set()
        for symbol in (each for each in changed if isinstance(each, str)):
            require(engine.depth(symbol, 999) == self.shadow.ladders(symbol), "story", symbol)

    def check_lifetimes(self, instrument):
        day = self.shadow.day
        for story in self.shadow.by_instrument[instrument].values():
            terms = story.terms
            if story.auction_id in self.shadow.auctions:
                require(self.shadow.is_trading(instrument), "left_resting", "an auction ran on")
                continue
            lasting = ("day", "gtc") if day.is_open else ("gtc",)
            may_rest = terms.time_in_force in lasting and pays(terms) < inf and not terms.iso
            symbols = [leg.symbol for leg in terms.legs] or [terms.symbol]
            expiry = min(parse_osi(symbol).expiry for symbol in symbols if not is_stock(symbol))
            expired = expiry < day.trade_date or (expiry == day.trade_date and not day.is_open)
            stays = story.kind == "order" or (
                story.kind == "quote" and self.shadow.is_trading(instrument)
            )
            require(may_rest and stays and not expired, "left_resting", "should be gone: {}", terms)

    def check_stop(self, instrument, best_bid):
        """`best_bid` gives the most that the market pays for what an order buys."""
        for auction_id, auction in self.shadow.auctions.items():
            terms = auction.order.terms
            if auction.initiating and self.shadow.instrument(terms) == instrument:
                stop = sign(terms.side) * self.shadow.stops[auction_id]
                require(best_bid(terms) <= stop, "left_resting", "auction {} ran on", auction_id)

    def check_series(self, symbol):
        shadow = self.shadow
        self.check_lifetimes(symbol)
        bid, offer = shadow.leg_market(symbol)
        require(bid < offer, "crossed", "{} is {} to {}", symbol, bid, offer)
        self.check_stop(symbol, lambda terms: bid if terms.side is Side.BUY else -offer)
        away_bid, away_offer = shadow.away_market(symbol)
        for story in shadow.resting(symbol) if shadow.is_trading(symbol) else ():
            terms = story.terms
            if terms.all_or_none:
                there = sum(
                    size
                    for price, size in shadow.ladders(symbol)[terms.side is Side.BUY]
                    if away_bid <= price <= away_offer and sign(terms.side) * price <= pays(terms)
                )
                require(there < story.leaves, "left_resting", "could fill whole: {}", terms)

    def check_strategy(self, strategy):
        shadow = self.shadow
        self.check_lifetimes(strategy)
        if not shadow.is_trading(strategy):
            return
        sides = {strategy: [], reverse(strategy): []}
        for story in shadow.resting(strategy):
            sides[bought(story.terms)].append(story)
        shown = {
            legs: [story for story in stories if not story.terms.all_or_none]
            for legs, stories in sides.items()
        }
        best = {legs: max((pays(s.terms) for s in shown[legs]), default=-inf) for legs in shown}
        self.check_stop(strategy, lambda t: max(best[bought(t)], shadow.net_market(bought(t))[0]))
        if shadow.nos_refusing.get(strategy[0][0]):
            return
        low, high = self.held_bands.get(strategy) or shadow.ace_band(strategy)
        for legs, band in ((strategy, (low, high)), (reverse(strategy), (-high, -low))):
            for story in sides[legs]:
                if story.terms.all_or_none or pays(story.terms) == best[legs]:
                    self.check_complex_order(story, legs, band, shown[reverse(legs)])

    def check_complex_order(self, story, legs, band, opposite):
        needed = story.leaves if story.terms.all_or_none else 1
        highest = min(pays(story.terms), band[1])
        if not is_stock(legs[0][0]):
            legs_cost = self.cost_of_unit(legs, needed)
            require(legs_cost > highest, "left_resting", "could leg: {}", story.terms)
        if crossing := [other for other in opposite if -pays(other.terms) <= highest]:
            low, high = self.improving_range(legs)
            low, high = max(low, band[0]), min(high, highest)
            there = sum(other.leaves for other in crossing if max(low, -pays(other.terms)) <= high)
            require(there < needed, "left_resting", "could trade on the CBOOK: {}", story.terms)

    def cost_of_unit(self, legs, unit):
        """What the legs' books would charge for the last of so many units."""
        total = 0
        for symbol, ratio in legs:
            last, ladder = unit * abs(ratio), self.shadow.ladders(symbol)[ratio > 0]
            if sum(size for _, size in ladder) < last:
                return inf
            prices = [price for price, size in ladder for _ in range(min(size, last))]
            total += sum(prices[last - abs(ratio) : last]) * (1 if ratio > 0 else -1)
        return total

    def improving_range(self, legs):
        """The net prices at which each party does better than the market in an option leg."""
        options = [leg for leg in legs if not is_stock(leg[0])]
        bid, offer = self.shadow.net_market(options)
        low, high = self.shadow.net_market(options, lowest_cents=1)
        ranges = [(max(low, bid + 1), min(high, offer - 1))]
        if len(options) < len(legs):
            if self.shadow.leg_market(legs[0][0]) == (-inf, inf):
                return inf, -inf
            ranges.append(self.shadow.net_market(legs[:1], lowest_cents=Fraction(1, 100)))
        if any(low > high for low, high in ranges):
            return inf, -inf
        return sum(low for low, _ in ranges), sum(high for _, high in ranges)
