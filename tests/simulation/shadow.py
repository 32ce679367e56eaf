"""The market as its events tell it, kept apart from the engine and with none of its code.

Every order is seen as a purchase: selling a thing at 1.00 is buying its reverse at -1.00. So one
check covers buys and sells, however a strategy is written.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import count
from math import ceil, floor, gcd, inf

from venue.model.orders import Capacity, OrderKind, Side

CUSTOMERS, MARKET_MAKERS, BROKER_DEALERS = range(3)
#: How far past ACE's width of its away price an option leg may print.
LEEWAY_CENTS = 5
_TIERS = {Capacity.CUSTOMER: CUSTOMERS, Capacity.MARKET_MAKER: MARKET_MAKERS}


def sign(side):
    return 1 if side is Side.BUY else -1


def is_stock(symbol):
    return len(symbol) <= 6


def underlying_of(symbol):
    return symbol[:6].rstrip()


def bought(terms):
    """What one unit of an order buys, as sorted (symbol, signed ratio)."""
    turn = sign(terms.side)
    if not terms.legs:
        return ((terms.symbol, turn),)
    return tuple(sorted((leg.symbol, turn * sign(leg.side) * leg.ratio) for leg in terms.legs))


@cache
def reverse(legs):
    return tuple((symbol, -ratio) for symbol, ratio in legs)


@cache
def lowest_terms(legs):
    """The smallest package with these ratios, and how many of it make one unit."""
    multiple = gcd(*(ratio for _, ratio in legs))
    return tuple((symbol, ratio // multiple) for symbol, ratio in legs), multiple


def has_stock(legs):
    return is_stock(legs[0][0])


def options_of(legs):
    return legs[has_stock(legs) :]


def pays(terms):
    """The most that an order pays for what it buys."""
    return inf if terms.price_cents is None else sign(terms.side) * terms.price_cents


def key_of(order):
    terms = order.terms
    return (terms.member, terms.symbol, terms.side) if order.kind == "quote" else order.order_id


class Story:
    """An order's or a quote side's figures, as reported so far."""

    def __init__(self, terms, kind, arrived, auction_id=None):
        self.terms, self.kind, self.arrived, self.auction_id = terms, kind, arrived, auction_id
        self.leaves, self.filled, self.notional_cents = terms.quantity, 0, 0
        self.legs = bought(terms)
        self.instrument = max(self.legs, reverse(self.legs)) if terms.legs else terms.symbol
        self.cancel_code = None

    @property
    def pays(self):
        return pays(self.terms)

    @property
    def tier(self):
        return _TIERS.get(self.terms.capacity, BROKER_DEALERS)

    @property
    def whole_only(self):
        is_guaranteed = self.kind in (OrderKind.PIXL, OrderKind.INITIATING)
        return (self.terms.all_or_none or self.terms.time_in_force == "fok") and not is_guaranteed

    def __repr__(self):
        terms = self.terms
        whole = " whole" if self.whole_only else ""
        return (
            f"<{terms.capacity} {self.kind} {terms.clordid} pays {self.pays}"
            f" for {self.leaves}{whole} of {self.legs}>"
        )


class Auction:
    """A running auction. `stop` and `nwt` are what its order would pay."""

    def __init__(self, started, story, began):
        self.auction_id, self.kind = started.auction_id, started.kind
        self.story, self.began = story, began
        self.is_pixl = started.initiating is not None
        self.restate(started.price_cents, started)

    def restate(self, stop_cents, event):
        turn = sign(self.story.terms.side)
        self.stop = turn * stop_cents if self.is_pixl else None
        self.nwt = -inf if event.nwt_at_market else self.stop
        if event.nwt_cents is not None:
            self.nwt = turn * event.nwt_cents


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
        self.day = None
        #: Time priority, counted here and not taken from the engine.
        self.arrivals = count()
        self.touched = set()
        #: ACE's band for each strategy that has begun to trade in this command.
        self.bands_in_use = {}
        self._ladders = {}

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
        ]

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
        """A series' displayed bids and offers, best first, as (price, size)."""
        if symbol not in self._ladders:
            sizes = {Side.BUY: Counter(), Side.SELL: Counter()}
            for story in self.resting(symbol):
                if not story.terms.all_or_none and story.terms.price_cents is not None:
                    sizes[story.terms.side][story.terms.price_cents] += story.leaves
            bids, offers = (sorted(each.items()) for each in sizes.values())
            self._ladders[symbol] = bids[::-1], offers
        return self._ladders[symbol]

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
        settings = self.market.classes[underlying_of(symbol)]
        percent, amount = settings.ace_percent, settings.ace_amount_cents
        if percent is None and amount is None:
            percent = amount = 5
        if abs(price_cents) == inf:
            return 0
        return max(int(abs(price_cents) * (percent or 0) // 100), amount or 0)

    def ace_band(self, legs):
        """A missing bid is a bid of zero."""
        bid, offer = self.net_market(legs, national=True, lowest_cents=0)
        return bid - self.ace_width(legs[0][0], bid), offer + self.ace_width(legs[0][0], offer)

    def band_in_use(self, legs):
        """The band as it stood when the strategy began to trade in this command."""
        strategy = max(legs, reverse(legs))
        if strategy not in self.bands_in_use:
            self.bands_in_use[strategy] = self.ace_band(strategy)
        low, high = self.bands_in_use[strategy]
        return (low, high) if legs == strategy else (-high, -low)

    def is_trading(self, instrument):
        symbols = [instrument] if isinstance(instrument, str) else [leg[0] for leg in instrument]
        return self.day.is_open and self.halted.isdisjoint([underlying_of(symbols[0]), *symbols])
