"""An order as its reports tell it.

Every order is seen as a purchase: selling a thing at 1.00 is buying its reverse at -1.00. So one
check covers buys and sells, however a strategy is written.
"""

from functools import cache
from math import gcd, inf

from venue.model.orders import Capacity, OrderKind, Side

CUSTOMERS, MARKET_MAKERS, BROKER_DEALERS = range(3)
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


def symbols_of(instrument):
    return [instrument] if isinstance(instrument, str) else [symbol for symbol, _ in instrument]


def instrument_of(terms):
    legs = bought(terms)
    return max(legs, reverse(legs)) if terms.legs else terms.symbol


def name_of(strategy):
    return " / ".join(f"{ratio:+d} {symbol}" for symbol, ratio in strategy)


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
        self.instrument = instrument_of(terms)
        self.cancel_code = None
        self.is_dormant = terms.trigger_cents is not None
        #: What a reserve order shows, until that is used up.
        self.tip = terms.display_quantity
        #: How many are at away markets, and whether the rest has stopped trading meanwhile.
        self.routed, self.is_withdrawn = 0, False
        #: The venue cancelled it with contracts away, so the report comes long after its cause.
        self.was_ended = False
        #: The most that its trade range lets it pay, for as long as it lives.
        self.bound = inf
        #: The price at which an away market holds it back.
        self.cap = inf

    def bind(self, end):
        """A bound that its limit, or a price of zero, comes before is none."""
        if end < self.limit and (self.terms.legs or end * sign(self.terms.side) > 0):
            self.bound = end

    @property
    def limit(self):
        return pays(self.terms)

    @property
    def pays(self):
        return min(pays(self.terms), self.cap)

    @property
    def here(self):
        """How many can trade on this venue."""
        return 0 if self.is_dormant or self.is_withdrawn else self.leaves - self.routed

    @property
    def showing(self):
        return min(self.tip, self.here) if self.tip else self.here

    @property
    def follows_away(self):
        terms = self.terms
        if terms.routing == "DNR" and terms.price_cents is None:
            return False
        return terms.routing and not (
            terms.legs or terms.iso or terms.all_or_none or self.is_dormant
        )

    @property
    def tier(self):
        return _TIERS.get(self.terms.capacity, BROKER_DEALERS)

    @property
    def whole_only(self):
        is_guaranteed = self.kind in (OrderKind.PIXL, OrderKind.INITIATING)
        return (self.terms.all_or_none or self.terms.time_in_force == "fok") and not is_guaranteed

    def __repr__(self):
        terms = self.terms
        notes = {
            "whole": self.whole_only,
            "unelected": self.is_dormant,
            f"showing {self.showing}": self.showing < self.here,
            f"{terms.routing} to {self.limit}": terms.routing,
            f"bound at {self.bound}": self.bound < inf,
            f"{self.routed} away": self.routed,
        }
        details = "".join(f", {note}" for note, applies in notes.items() if applies)
        return (
            f"<{terms.member} {terms.capacity} {self.kind} {terms.clordid} pays {self.pays}"
            f" for {self.leaves} of {self.legs}{details}>"
        )


class Auction:
    """A running auction. `stop` and `nwt` are what its order would pay."""

    def __init__(self, started, story, began, began_ns):
        self.auction_id, self.kind = started.auction_id, started.kind
        self.story, self.began, self.began_ns = story, began, began_ns
        self.is_pixl = started.initiating is not None
        self.restate(started.price_cents, started)

    def restate(self, stop_cents, event):
        turn = sign(self.story.terms.side)
        self.stop = turn * stop_cents if self.is_pixl else None
        self.nwt = -inf if event.nwt_at_market else self.stop
        if event.nwt_cents is not None:
            self.nwt = turn * event.nwt_cents
