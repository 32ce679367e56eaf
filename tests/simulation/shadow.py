"""The market as its events tell it, kept apart from the engine and with none of its code."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import count
from math import ceil, floor, inf

from tests.simulation.payoffs import payoff_range
from tests.simulation.stories import (
    has_stock,
    is_stock,
    lowest_terms,
    options_of,
    reverse,
    symbols_of,
    underlying_of,
)
from venue.model.orders import OrderKind, Side

#: How far past ACE's width of its away price an option leg may print.
LEEWAY_CENTS = 5
#: In cents, below 3.00 and from there.
INCREMENTS = {"penny-all": (1, 1), "penny": (1, 5), "standard": (5, 10)}


class Shadow:
    def __init__(self, market):
        self.market = market
        self.live = {}
        self.by_instrument = defaultdict(dict)
        self.away = {}
        self.stock_nbbo_e4 = {}
        self.halted = set()
        self.nos_refusing = {}
        self.auctions = {}
        self.day, self.now_ns = None, 0
        #: The series that still wait for their opening, though the market and they may trade.
        self.unopened = set()
        #: From a stop or restart until a member or a feed is next heard from.
        self.is_interrupted = False
        #: Time priority, counted here and not taken from the engine.
        self.arrivals = count()
        self.touched = set()
        #: The series in which an order was kept from crossing the book when nothing could trade.
        self.blocked = {}
        self._ladders = {}
        self.begin_command(0)

    def begin_command(self, now_ns):
        self.now_ns, self.has_opened = now_ns, False
        #: ACE's band for each strategy that has begun to trade in this command.
        self.bands_in_use = {}
        #: The bands whose fills settled earlier in this command, each with the legs as they stood.
        self.bands_used = {}
        #: The orders that have arrived in this command, and the trade range of each opening in it.
        self.arrived, self.opening_ranges = set(), {}
        #: The orders that come back to a book one by one, and the reserves that have refilled.
        self.returning, self.refilled = set(), set()

    def read_bands_anew(self):
        for strategy, band in self.bands_in_use.items():
            self.bands_used[strategy] = band, self.leg_states(strategy)
        self.bands_in_use = {}

    def last_band(self, strategy):
        """The band of its trades in this command, unless a leg has moved since they settled."""
        if strategy in self.bands_in_use:
            return self.bands_in_use[strategy]
        band, states = self.bands_used.get(strategy, (None, None))
        return band if band and states == self.leg_states(strategy) else None

    def leg_states(self, strategy):
        return [self.state_of(symbol) for symbol, _ in strategy]

    def state_of(self, symbol):
        """All that gives resting complex orders another try when it changes."""
        market = self.leg_market(symbol), self.away_market(symbol), self.ladders(symbol)
        return *market, self.nos_refusing.get(symbol, False)

    def touch(self, instrument):
        self.touched.add(instrument)
        self._ladders.pop(instrument, None)

    def add(self, key, story):
        self.touch(story.instrument)
        self.live[key] = self.by_instrument[story.instrument][key] = story

    def remove(self, key):
        if story := self.live.pop(key, None):
            self.touch(story.instrument)
            del self.by_instrument[story.instrument][key]
            if not self.by_instrument[story.instrument]:
                del self.by_instrument[story.instrument]

    def interest(self, instrument):
        """Everything live in an instrument, on its book or in its auction."""
        return self.by_instrument.get(instrument, {}).values()

    def resting(self, instrument):
        return [
            story
            for story in self.interest(instrument)
            if story.kind in (OrderKind.ORDER, OrderKind.QUOTE)
            and story.auction_id not in self.auctions
            and story.here
        ]

    def dormant(self, symbol):
        return [story for story in self.interest(symbol) if story.is_dormant]

    def displayed_bids(self, legs):
        """Displayed interest in buying these legs or any multiple, with what it pays for them."""
        smallest, multiple = lowest_terms(legs)
        if len(legs) == 1:
            instruments = [legs[0][0]]
        else:
            wanted = smallest, reverse(smallest)
            strategies = (each for each in self.by_instrument if not isinstance(each, str))
            instruments = [each for each in strategies if lowest_terms(each)[0] in wanted]
        for story in (story for each in instruments for story in self.resting(each)):
            theirs, their_multiple = lowest_terms(story.legs)
            if theirs == smallest and not story.whole_only:
                yield story, story.pays * Fraction(multiple, their_multiple)

    def ladders(self, symbol):
        """A series' bids and offers, best first, as (price, size): all but all-or-none orders."""
        if symbol not in self._ladders:
            self._ladders[symbol] = self._sum_up(symbol, lambda story: (story.pays, story.here))
        return self._ladders[symbol]

    def shown_ladders(self, symbol):
        """Without reserves, and an increment worse for an order that would lock an away market."""

        def shown(story):
            cost = story.pays
            is_held = story.follows_away and not self.is_waiting(symbol)
            if is_held and story.cap == cost == self.away_offer(story):
                cost = self.increment_below(symbol, cost)
            return cost, story.showing

        return self._sum_up(symbol, shown)

    def _sum_up(self, symbol, cost_and_size):
        sizes = {Side.BUY: Counter(), Side.SELL: Counter()}
        for story in self.resting(symbol):
            if not story.terms.all_or_none and story.pays < inf:
                cost, size = cost_and_size(story)
                if cost:
                    sizes[story.terms.side][abs(cost)] += size
        bids, offers = (sorted(each.items()) for each in sizes.values())
        return bids[::-1], offers

    def shown_market(self, symbol):
        bids, offers = self.shown_ladders(symbol)
        return bids[0][0] if bids else -inf, offers[0][0] if offers else inf

    def is_increment(self, symbol, cents):
        steps = INCREMENTS[self.option_class(symbol).increments]
        return cents % steps[cents >= 300] == 0

    def increment_below(self, symbol, cost):
        return next(each for each in count(cost - 1, -1) if self.is_increment(symbol, abs(each)))

    def option_class(self, symbol):
        return self.market.classes[underlying_of(symbol)]

    def member(self, terms):
        return self.market.members[terms.member]

    def mode(self, story):
        return story.terms.self_trade or self.member(story.terms).self_trade

    def avoids(self, story, other):
        """Whether an order's self-trade prevention keeps it from the other."""
        ours, theirs = story.terms, other.terms
        is_own = ours.member == theirs.member and ours.self_trade_id in (None, theirs.self_trade_id)
        return is_own and bool(self.mode(story))

    def past(self, symbol, offer):
        """The end of the acceptable trade range for an order that finds this offer."""
        settings = self.option_class(symbol).protections
        if not settings or offer == inf:
            return inf
        return offer + max(
            settings.trade_range_cents, abs(offer) * settings.trade_range_percent // 100
        )

    def range_end(self, story):
        """From the market as it stands. A complex order has one only if it has no limit."""
        symbol = story.legs[0][0]
        if not story.terms.legs:
            offer = self.net_market(story.legs, national=not story.terms.iso)[1]
            if story.terms.trigger_cents and story.limit == inf:
                stop = story.legs[0][1] * story.terms.trigger_cents
                offer = stop if offer > self.past(symbol, stop) else offer
            return self.past(symbol, offer)
        if story.limit < inf:
            return inf
        offer = self.net_market(story.legs, national=True, lowest_cents=0)[1]
        return max(self.past(symbol, offer), self.ace_band(story.legs)[1])

    def opening_range(self, symbol):
        """Around each side of the away market, or else of the quotes, before anything traded."""
        if symbol not in self.opening_ranges:
            quotes = [story for story in self.resting(symbol) if story.kind == "quote"]
            bid, offer = sorted(
                side * max((s.pays for s in quotes if s.legs[0][1] == side), default=-inf)
                for side in (1, -1)
            )
            away_bid, away_offer = self.away_market(symbol)
            low = -self.past(symbol, -(bid if away_bid == -inf else away_bid))
            high = self.past(symbol, offer if away_offer == inf else away_offer)
            self.opening_ranges[symbol] = low, high
        return self.opening_ranges[symbol]

    def within_reach(self, story, highest):
        """The displayed orders and reserves that a simple order is sure to be able to take."""
        bid, offer = self.away_market(story.instrument)
        others = [
            other
            for other in self.resting(story.instrument)
            if other.legs != story.legs and -other.pays <= highest
        ]
        own = [other for other in others if self.avoids(story, other)]
        others = [
            other
            for other in others
            if not other.whole_only and (story.terms.iso or bid <= abs(other.pays) <= offer)
        ]
        if own and self.mode(story) != "cancel-resting":
            return [other for other in others if other.pays > max(each.pays for each in own)]
        return [other for other in others if other not in own]

    def away_offer(self, story):
        """What a simple order would pay on the away market."""
        bid, offer = self.away_market(story.instrument)
        return offer if story.terms.side is Side.BUY else -bid

    def away_market(self, symbol):
        bid, offer = self.away.get(symbol, (None, None))
        return bid or -inf, offer or inf

    def leg_market(self, symbol, national=False):
        """In cents. An empty side is infinite."""
        if is_stock(symbol):
            bid, offer = self.stock_nbbo_e4.get(symbol, (None, None))
            return Fraction(bid, 100) if bid else -inf, Fraction(offer, 100) if offer else inf
        bids, offers = self.ladders(symbol)
        bid, offer = bids[0][0] if bids else -inf, offers[0][0] if offers else inf
        away_bid, away_offer = self.away_market(symbol) if national else (-inf, inf)
        return max(bid, away_bid), min(offer, away_offer)

    def net_market(self, legs, national=False, lowest_cents=-inf):
        """The net bid and offer in whole cents, if no leg may be priced below `lowest_cents`."""
        low = high = 0
        for symbol, ratio in legs:
            bid, offer = self.leg_market(symbol, national)
            weight = Fraction(ratio, 100) if is_stock(symbol) else ratio
            ends = weight * max(bid, lowest_cents), weight * offer
            low, high = low + ends[ratio < 0], high + ends[ratio > 0]
        return low if low == -inf else ceil(low), high if high == inf else floor(high)

    def leg_band(self, symbol):
        bid, offer = self.away_market(symbol)
        below, above = (self.ace_width(symbol, price) + LEEWAY_CENTS for price in (bid, offer))
        return bid - below, offer + above

    def near_away(self, symbol):
        """How far an option leg may stray from its away market, if this venue's own allows that."""
        (bid, offer), (lowest, highest) = self.leg_market(symbol), self.leg_band(symbol)
        return min(offer, lowest), max(bid, highest)

    def improving_range(self, legs):
        """The net prices at which each party does better than the market in an option leg."""
        options = options_of(legs)
        bid, offer = self.net_market(options)
        low = high = 0
        for symbol, ratio in options:
            here, near = self.leg_market(symbol), self.near_away(symbol)
            ends = ratio * max(1, here[0], near[0]), ratio * min(here[1], near[1])
            low, high = low + min(ends), high + max(ends)
        ranges = [(max(low, bid + 1), min(high, offer - 1))]
        if has_stock(legs):
            if self.leg_market(legs[0][0]) == (-inf, inf):
                return inf, -inf
            ranges.append(self.net_market(legs[:1], lowest_cents=Fraction(1, 100)))
        if any(low > high for low, high in ranges):
            return inf, -inf
        return sum(low for low, _ in ranges), sum(high for _, high in ranges)

    def tradable_range(self, legs):
        """The improving range, as far as it passes no order in another multiple of the strategy."""
        low, high = self.improving_range(legs)
        for story, price in self.displayed_bids(legs):
            if story.legs != legs:
                low = max(low, price if price == inf else ceil(price))
        for story, price in self.displayed_bids(reverse(legs)):
            if story.legs != reverse(legs):
                high = min(high, -price if price == inf else floor(-price))
        return low, high

    def legging_range(self, symbol):
        """Legging goes down to half of a leg's band, and up to twice it."""
        lowest, highest = self.leg_band(symbol)
        return lowest // 2 if lowest > 0 else 0, 2 * highest

    def cost_of_unit(self, legs, unit, strays=False):
        """What the legs' books would charge for the last of so many units."""
        if has_stock(legs):
            return inf
        total = 0
        for symbol, ratio in legs:
            last, ladder = unit * abs(ratio), self.ladders(symbol)[ratio > 0]
            if sum(size for _, size in ladder) < last:
                return inf
            prices = [price for price, size in ladder for _ in range(min(size, last))]
            lowest, highest = self.legging_range(symbol)
            worst = prices[last - 1]
            if not strays and (worst > highest if ratio > 0 else worst < lowest):
                return inf
            total += sum(prices[last - abs(ratio) : last]) * (1 if ratio > 0 else -1)
        return total

    def ace_width(self, symbol, price_cents):
        settings = self.option_class(symbol)
        percent, amount = settings.ace_percent, settings.ace_amount_cents
        if percent is None and amount is None:
            percent = amount = 5
        if abs(price_cents) == inf:
            return 0
        return max(int(abs(price_cents) * (percent or 0) // 100), amount or 0)

    def ace_band(self, legs):
        """A missing bid is a bid of zero."""
        bid, offer = self.net_market(legs, national=True, lowest_cents=0)
        low, high = self.worth(legs)
        below, above = (self.ace_width(legs[0][0], price) for price in (bid, offer))
        return max(low, bid - below), min(high, offer + above)

    def worth(self, legs):
        settings = self.option_class(legs[0][0]).protections
        low, high = payoff_range(legs) if settings else (-inf, inf)
        buffer = settings.strategy_buffer_cents if settings else 0
        return low - buffer, high + buffer

    def band_in_use(self, legs):
        """The band as it stood when the strategy began to trade in this command."""
        strategy = max(legs, reverse(legs))
        if strategy not in self.bands_in_use:
            self.bands_in_use[strategy] = self.ace_band(strategy)
        low, high = self.bands_in_use[strategy]
        return (low, high) if legs == strategy else (-high, -low)

    def is_halted(self, instrument):
        symbols = symbols_of(instrument)
        return not self.halted.isdisjoint([underlying_of(symbols[0]), *symbols])

    def is_trading(self, instrument):
        is_stopped = not self.day.is_open or (self.halted and self.is_halted(instrument))
        return not (is_stopped or (self.unopened and self.is_waiting(instrument)))

    def is_waiting(self, instrument):
        """Whether it takes orders and trades nothing, until its opening."""
        if not self.day.is_open:
            return self.day.is_pre_open
        if self.is_halted(instrument):
            return self.market.opening == "auction"
        return not self.unopened.isdisjoint(symbols_of(instrument))
