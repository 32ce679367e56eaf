"""The market as its events tell it, kept apart from the engine and with none of its code."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import ceil, floor, inf

from venue.model.orders import OrderKind, Side


def sign(side):
    return 1 if side is Side.BUY else -1


def is_stock(symbol):
    return len(symbol) <= 6


def bought(terms):
    """What one unit of a complex order buys, as sorted (symbol, signed ratio)."""
    turn = sign(terms.side)
    return tuple(sorted((leg.symbol, turn * sign(leg.side) * leg.ratio) for leg in terms.legs))


def reverse(legs):
    return tuple((symbol, -ratio) for symbol, ratio in legs)


def strategy_of(terms):
    legs = bought(terms)
    return max(legs, reverse(legs))


def pays(terms):
    """The most that an order pays for what it buys."""
    return inf if terms.price_cents is None else sign(terms.side) * terms.price_cents


class Story:
    """An order's or a quote side's figures, as reported so far."""

    def __init__(self, terms, kind, auction_id=None):
        self.terms, self.kind, self.auction_id = terms, kind, auction_id
        self.leaves, self.filled, self.notional_cents = terms.quantity, 0, 0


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
        self.stops = {}
        self.day = None
        self.touched = set()
        self._ladders = {}

    def instrument(self, terms):
        return strategy_of(terms) if terms.legs else terms.symbol

    def touch(self, terms):
        instrument = self.instrument(terms)
        self.touched.add(instrument)
        self._ladders.pop(instrument, None)
        return instrument

    def add(self, key, story):
        self.live[key] = self.by_instrument[self.touch(story.terms)][key] = story

    def remove(self, key):
        if story := self.live.pop(key, None):
            instrument = self.touch(story.terms)
            del self.by_instrument[instrument][key]
            if not self.by_instrument[instrument]:
                del self.by_instrument[instrument]

    def resting(self, instrument):
        return [
            story
            for story in self.by_instrument.get(instrument, {}).values()
            if story.kind in (OrderKind.ORDER, OrderKind.QUOTE)
            and story.auction_id not in self.auctions
        ]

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

    def ace_band(self, legs):
        settings = self.market.classes[legs[0][0][:6].rstrip()]
        percent, amount = settings.ace_percent or 5, settings.ace_amount_cents or 5
        bid, offer = self.net_market(legs, national=True)
        widths = [
            0 if abs(p) == inf else max(abs(p) * percent // 100, amount) for p in (bid, offer)
        ]
        return bid - int(widths[0]), offer + int(widths[1])

    def is_trading(self, instrument):
        symbols = [instrument] if isinstance(instrument, str) else [leg[0] for leg in instrument]
        return self.day.is_open and self.halted.isdisjoint([symbols[0][:6].rstrip(), *symbols])
