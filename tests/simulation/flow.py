"""Seeded order flow: every kind of command, crowded onto a few series that strategies share."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from venue.model import commands
from venue.model.events import (
    Accepted,
    AuctionEnded,
    AuctionStarted,
    DayChanged,
    Filled,
    LegFilled,
    Trade,
)
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side, TimeInForce
from venue.model.prices import Bbo

BROKERS = ("B1", "B2", "B3")
MAKERS = ("MM1", "MM2")
STRIKES_E3 = (50_000, 55_000)
LIFETIMES = ("day", "gtc", "ioc", "fok", *["day"] * 6)
STOCK = -1
#: Each strategy as (which series, signed ratio).
SHAPES = (
    ((0, 1), (1, -1)),
    ((0, 1), (2, 1)),
    ((1, 1), (2, -2)),
    ((0, 2), (3, -3)),
    ((0, 1), (1, -2), (2, 1)),
    ((0, 1), (1, -1), (2, -1), (3, 1), (4, 2), (5, -3)),
    ((STOCK, 100), (0, -1)),
    ((STOCK, 300), (1, 3), (2, -2)),
    ((STOCK, 150), (3, 1)),
)
#: The chance that a strategy with stock is written as a multiple, such as 200 shares to 2 calls.
MULTIPLES = 0.3
#: At or below this fair value, in ten-thousandths, a series is often not bid at all.
WORTHLESS_E4 = 1000


def market(hours):
    classes = {
        "XYZ": OptionClass("XYZ", "penny", 500_000, Decimal(2), 3, STRIKES_E3),
        "ABC": OptionClass("ABC", "standard", 500_000, strikes_e3=STRIKES_E3),
    }
    members = {name: Member(name, True, "AGU") for name in BROKERS}
    members |= {name: Member(name, False, "QSR", frozenset(classes)) for name in MAKERS}
    return Market(classes, (), members, hours)


class Flow:
    shapes = SHAPES

    def __init__(self, seed):
        self.random = Random(seed)
        self.count = 0
        self.series = {}
        self.fair_e4 = {"XYZ": 500_000, "ABC": 500_000}
        self.orders = []
        self.auctions = {}
        self.last_trade = (), ()
        #: Commands that must follow each other.
        self.planned = []
        self.weights = {
            self.simple_order: 20,
            self.quote: 14,
            self.mass_quote: 3,
            self.complex_order: 16,
            self.pixl: 9,
            self.response: 14,
            self.improvement: 2,
            self.cancel: 10,
            self.replacement: 6,
            self.away_market: 5,
            self.stock_update: 3,
            self.operation: 1.5,
            self.stray_order: 0.5,
            self.empty_book: 0.4,
            self.upset_auction: 0.4,
            self.bust: 0.5,
        }

    def next_command(self, engine, now_ns):
        self.now_ns, self.day = now_ns, engine.day
        if self.planned:
            return self.planned.pop()
        self.underlying = "XYZ" if self.chance(0.8) else "ABC"
        if command := self.reopening(engine):
            return command
        while True:
            (kind,) = self.random.choices(list(self.weights), self.weights.values())
            if command := kind():
                return command

    def reopening(self, engine):
        if not engine.day.is_open and self.chance(0.1):
            return commands.OpenMarket()
        if engine.halted() and self.chance(0.1):
            return commands.SetHalt(min(engine.halted()), False)
        return None

    def observe(self, engine, events):
        for event in events:
            if isinstance(event, Accepted):
                self.orders.append(event.order)
            elif isinstance(event, AuctionStarted):
                self.auctions[event.auction_id] = event
            elif isinstance(event, AuctionEnded):
                del self.auctions[event.auction_id]
            elif isinstance(event, DayChanged):
                self.choose_series(engine.listed())
        fills = [e for e in events if isinstance(e, Filled | LegFilled)]
        trades = [e for e in events if isinstance(e, Trade)]
        if len({trade.package_id or trade.trade_id for trade in trades}) == 1:
            self.last_trade = trades, fills

    def choose_series(self, listed):
        for underlying in ("XYZ", "ABC"):
            self.series[underlying] = self.six_of(sorted(s for s in listed if underlying in s))
            for symbol in self.series[underlying]:
                self.fair_e4.setdefault(symbol, self.random.choice((600, 10_000, 15_000, 29_000)))

    def six_of(self, symbols):
        return symbols[:6]

    def chance(self, probability):
        return self.random.random() < probability

    def name(self):
        self.count += 1
        return str(self.count - 20 if self.chance(0.005) else self.count)

    def a_series(self):
        return self.random.choice(self.series[self.underlying][: self.random.choice((3, 6))])

    def tick(self, symbol, cents):
        step = (1, 5) if symbol.startswith("XYZ") else (5, 10)
        step = step[cents >= 300]
        return max(step, cents - cents % step)

    def two_sided(self, symbol):
        fair, (below, above) = self.fair_e4[symbol] // 100, self.random.choices(range(1, 11), k=2)
        no_bid = self.fair_e4[symbol] <= WORTHLESS_E4 and self.chance(0.6)
        bid = None if no_bid else self.tick(symbol, fair - below)
        return bid, self.tick(symbol, fair + above + 4)

    def marking(self):
        return self.random.choice((*Marking, Marking.SHORT))

    def terms(self, symbol, side, price_cents, legs=(), member=None):
        choice = self.random.choice
        member = member or choice(BROKERS + MAKERS)
        capacity = choice((*Capacity, *[Capacity.CUSTOMER] * 4))
        if member in MAKERS:
            capacity = Capacity.MARKET_MAKER
        quantity = choice((1, 2, 3, 5, 10, 10, 20, 60))
        terms = NewOrder(member, member, self.name(), symbol, side, quantity, price_cents, capacity)
        terms.legs, terms.reversal_marking = legs, self.marking() if legs else None
        return terms

    def with_conditions(self, terms):
        terms.time_in_force = TimeInForce(self.random.choice(LIFETIMES))
        terms.all_or_none, terms.iso = self.chance(0.12), self.chance(0.04)
        terms.do_not_auction = bool(terms.legs) and self.chance(0.4)
        terms.price_cents = None if self.chance(0.06) else terms.price_cents
        return terms

    def plain_simple(self, spread):
        symbol, side = self.a_series(), self.random.choice(list(Side))
        cents = self.fair_e4[symbol] // 100 + self.random.randint(-spread, spread)
        return self.terms(symbol, side, self.tick(symbol, cents))

    def plain_complex(self, spread):
        symbols = [*self.series[self.underlying], self.underlying]
        legs, net_e4 = [], 0
        shape = self.random.choice(self.shapes[: self.random.choice((2, None, None))])
        if shape[0][0] == STOCK and self.chance(MULTIPLES):
            multiple = self.random.choice((2, 2, 3))
            shape = [(position, ratio * multiple) for position, ratio in shape]
        for position, ratio in shape:
            side, is_stock = Side.BUY if ratio > 0 else Side.SELL, position == STOCK
            legs.append(Leg(symbols[position], side, abs(ratio)))
            net_e4 += ratio * self.fair_e4[symbols[position]] // (100 if is_stock else 1)
        cents = net_e4 // 100 + self.random.randint(-spread, spread)
        side = self.random.choice(list(Side))
        return self.rewritten(self.terms(self.underlying, side, cents, tuple(legs)))

    def rewritten(self, terms):
        """The same order, with its legs shuffled and perhaps the other way round."""
        if not terms.legs or self.chance(0.5):
            return terms
        legs = [
            leg._replace(side=leg.side.opposite, marking=self.marking())
            for leg in self.random.sample(terms.legs, len(terms.legs))
        ]
        price_cents = terms.price_cents and -terms.price_cents
        return replace(terms, legs=tuple(legs), side=terms.side.opposite, price_cents=price_cents)

    def simple_order(self):
        return self.with_conditions(self.plain_simple(10))

    def complex_order(self):
        return self.with_conditions(self.plain_complex(self.random.choice((5, 30))))

    def stray_order(self):
        """A lone order far from the market, which is all that is left when the quotes go."""
        terms = self.plain_simple(0)
        terms.price_cents = self.tick(terms.symbol, 1 if terms.side is Side.BUY else 900)
        terms.time_in_force = TimeInForce.GTC
        return terms

    def quote(self, member=None, symbol=None, move_e4=None):
        member, symbol = member or self.random.choice(MAKERS), symbol or self.a_series()
        move_e4 = self.random.randint(-150, 150) if move_e4 is None else move_e4
        self.fair_e4[symbol] = max(300, self.fair_e4[symbol] + move_e4)
        bid, offer = self.two_sided(symbol)
        bid_size, offer_size = self.random.choices((0, 1, 5, 10, 10, 30, 100), k=2)
        bid_size = bid_size if bid else 0
        return commands.Quote(member, member, self.name(), symbol, bid, bid_size, offer, offer_size)

    def mass_quote(self):
        """Unrelated entries, or several legs that move together as when the stock does."""
        if self.chance(0.5):
            return commands.MassQuote(tuple(self.quote() for _ in range(3)))
        member, move_e4 = self.random.choice(MAKERS), self.random.choice((-2000, -500, 500, 2000))
        symbols = self.random.sample(self.series[self.underlying][:4], 3)
        return commands.MassQuote(tuple(self.quote(member, each, move_e4) for each in symbols))

    def empty_book(self):
        """Every member leaves a series, so that only its away market is left."""
        symbol = self.a_series()
        self.planned = [
            commands.MassCancel(member, symbol=symbol, by_operator=True)
            for member in BROKERS + MAKERS
        ]
        return commands.AwayMarket(symbol, Bbo(*self.two_sided(symbol)))

    def upset_auction(self):
        """A stop of the venue, or a halt of a leg or the stock, while an auction runs."""
        if not (auction := self.an_auction()):
            return None
        terms = auction.order.terms
        symbol = self.random.choice([terms.symbol, *(leg.symbol for leg in terms.legs)])
        if self.chance(0.4):
            return commands.Interrupt()
        self.planned = [commands.SetHalt(symbol, False)]
        return commands.SetHalt(symbol, True)

    def pixl(self):
        agency = self.plain_complex(4) if self.chance(0.55) else self.plain_simple(3)
        stop, sign = agency.price_cents, 1 if agency.side is Side.BUY else -1
        initiating = self.terms(
            agency.symbol, agency.side.opposite, stop, agency.legs, agency.member
        )
        initiating.quantity = agency.quantity = self.random.choice((1, 7, 30, 50, 100))
        agency.price_cents = None if self.chance(0.5) else stop + sign * self.random.randint(0, 3)
        agency.iso = self.chance(0.15)
        pixl = commands.NewPixl(agency, initiating)
        if self.chance(0.5):
            pixl.nwt_at_market = self.chance(0.5)
            pixl.nwt_cents = None if pixl.nwt_at_market else stop - sign * self.random.randint(0, 3)
            initiating.price_cents = None if self.chance(0.2) else stop
        return pixl

    def an_auction(self):
        return self.random.choice(list(self.auctions.values())) if self.auctions else None

    def response(self):
        """A response or sweep, or an ordinary order aimed at a running auction."""
        if not (auction := self.an_auction()):
            return None
        theirs = auction.order.terms
        sign = 1 if theirs.side is Side.BUY else -1
        cents = (auction.price_cents or 0) - sign * self.random.randint(-2, 6)
        side = theirs.side if self.chance(0.25) else theirs.side.opposite
        terms = self.terms(theirs.symbol, side, cents, theirs.legs)
        if self.chance(0.35):
            has_stock = any(leg.symbol == theirs.symbol for leg in theirs.legs)
            if has_stock and self.chance(MULTIPLES):
                terms.legs = tuple(leg._replace(ratio=2 * leg.ratio) for leg in terms.legs)
                terms.price_cents = 2 * cents + self.random.randint(-1, 1)
            terms.price_cents = None if self.chance(0.1) else terms.price_cents
            return self.rewritten(self.with_conditions(terms))
        terms.auction_id, terms.all_or_none = auction.auction_id, self.chance(0.08)
        return self.rewritten(terms)

    def improvement(self):
        auction = self.an_auction()
        if not auction or not auction.initiating:
            return None
        old = auction.initiating.terms
        cents = old.price_cents + (1 if old.side is Side.BUY else -1) * self.random.randint(-1, 2)
        terms = replace(old, clordid=self.name(), price_cents=cents)
        return commands.Replace(old.clordid, terms, nwt_at_market=self.chance(0.3))

    def an_order(self):
        if self.chance(0.9):
            self.orders = [order for order in self.orders if order.leaves]
        recent = self.orders[-6:] if self.chance(0.4) else self.orders
        return self.random.choice(recent).terms if recent else None

    def cancel(self):
        old = self.an_order()
        return old and commands.Cancel(old.session, old.member, self.name(), old.clordid)

    def replacement(self):
        if not (old := self.an_order()):
            return None
        terms = replace(
            old, clordid=self.name(), quantity=old.quantity + self.random.randint(-4, 3)
        )
        if old.price_cents is not None and self.chance(0.5):
            terms.price_cents += self.random.choice((-10, -5, -1, 1, 5, 10))
        return commands.Replace(old.clordid, terms)

    def away_market(self):
        symbol = self.a_series()
        self.fair_e4[symbol] = max(300, self.fair_e4[symbol] + self.random.randint(-500, 500))
        sides = (price if self.chance(0.75) else None for price in self.two_sided(symbol))
        return commands.AwayMarket(symbol, Bbo(*sides))

    def stock_update(self):
        symbol = self.underlying
        move_e4 = self.random.randint(-3, 3) * (10_000 if self.chance(0.03) else 100)
        fair = self.fair_e4[symbol] = max(100_000, self.fair_e4[symbol] + move_e4)
        sides = (
            fair - self.random.choice((0, 100, 250)),
            fair + self.random.choice((0, 0, 100, 400)),
        )
        nbbo = Bbo(*(price if self.chance(0.9) else None for price in sides))
        trades = (fair * 85 // 100, fair) if self.chance(0.01) else (fair,)
        return commands.StockUpdate(symbol, nbbo, trades)

    def operation(self):
        member = self.random.choice(BROKERS + MAKERS)
        symbol = self.underlying if self.chance(0.3) else self.a_series()
        return self.random.choice(
            (
                commands.SetHalt(symbol, True),
                commands.SetNosRefusal(self.underlying, self.chance(0.2)),
                commands.MassCancel(member, symbol=symbol, by_operator=self.chance(0.5)),
                commands.Disconnect(member, self.chance(0.5)),
                commands.CancelQuotes(member, member, (symbol,)),
                commands.CloseMarket() if self.chance(0.1) else None,
                commands.Interrupt() if self.chance(0.5) else None,
                commands.WithdrawPrices((symbol,)) if self.chance(0.5) else None,
            )
        )

    def bust(self):
        (trades, fills), self.last_trade = self.last_trade, ((), ())
        trade_ids = tuple(trade.trade_id for trade in trades)
        return trades and commands.Bust(trade_ids, tuple(map(recorded, fills)), "ops", "error")


def recorded(fill):
    """A fill as the database would give it back."""
    figures = replace(fill.order), fill.exec_id, fill.trade_id, fill.quantity
    if isinstance(fill, LegFilled):
        return commands.RecordedFill(*figures, fill.price_e4, None, fill.symbol, fill.side)
    return commands.RecordedFill(*figures, fill.price_cents * 100, None)
