"""A market on the pure engine, driven in the filings' own words.

Tests are written for a buy. A "mirrored" pit sends the opposite sides at prices reflected about
5.00, so the same test runs as a sell. A "reversed" one writes every strategy backwards and the
other way round. Either way, what comes back is translated into the test's own terms.
"""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import count

from venue.engine import Engine
from venue.model import commands
from venue.model import events as ev
from venue.model.instruments import Series, is_stock
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side, TimeInForce
from venue.model.prices import Bbo, format_cents, format_e4
from venue.nos import SimulatedNos

SECOND = 10**9
TODAY, EXPIRY = date(2027, 3, 15), date(2027, 3, 19)
NOW_NS = int(datetime(2027, 3, 15, 15, tzinfo=UTC).timestamp()) * SECOND
SERIES = tuple(Series("XYZ", EXPIRY, True, strike * 1000) for strike in range(50, 85, 5))
A, B, C, D, E, F, G = (series.symbol for series in SERIES)
GTC, IOC, FOK = TimeInForce.GTC, TimeInForce.IOC, TimeInForce.FOK
#: A member's capacity goes by its name.
CAPACITIES = {"CUST": Capacity.CUSTOMER, "MM": Capacity.MARKET_MAKER, "BD": Capacity.BROKER_DEALER}
_REFLECTION_CENTS = 1000


def cents(price):
    return None if price is None else int(Decimal(price) * 100)


def e4(price):
    return None if price is None else int(Decimal(price) * 10_000)


def legs(*ratios, marking=Marking.LONG):
    """legs((A, 1), (B, -2)) buys one of A and sells two of B."""
    return tuple(
        Leg(name, Side.BUY, ratio)
        if ratio > 0
        else Leg(name, Side.SELL, -ratio, marking if is_stock(name) else None)
        for name, ratio in ratios
    )


SPREAD = legs((A, 1), (B, -1))
BUY_WRITE = legs(("XYZ", 100), (A, -1))


def market(increments="penny-all", **settings):
    members = {
        name: Member(name, True, "AGU", frozenset(["XYZ"] if kind == "MM" else []))
        for kind in CAPACITIES
        for name in (kind, f"{kind}1", f"{kind}2", f"{kind}3")
    }
    members["BROKER"] = Member("BROKER", True, "AGU")
    option_class = OptionClass("XYZ", increments, e4("50.00"), **settings)
    return Market({"XYZ": option_class}, SERIES, members)


class Ticket:
    """What one order's sender has heard."""

    def __init__(self, pit, terms, on, events):
        self.pit, self.terms, self.on = pit, terms, on
        answers = (e for e in events if isinstance(e, ev.Accepted | ev.Rejected))
        self.answer = next(e for e in answers if _terms(e).clordid == terms.clordid)
        self.order = getattr(self.answer, "order", None)

    def heard(self, kind):
        return [e for e in self.pit.events if isinstance(e, kind) and e.order is self.order]

    @property
    def ending(self):
        return self.answer if self.order is None else next(iter(self.heard(ev.Cancelled)), None)

    @property
    def code(self):
        """Why it was rejected or cancelled, if it was."""
        return self.ending and self.ending.code

    @property
    def text(self):
        return self.ending.text

    @property
    def leaves(self):
        return self.order.leaves

    @property
    def fills(self):
        """Each as (the other side, quantity, price)."""
        return [
            (self.pit.other_side(fill), fill.quantity, self.pit.shown(fill.price_cents, self.on))
            for fill in self.heard(ev.Filled)
        ]

    @property
    def leg_fills(self):
        fills = self.heard(ev.LegFilled)
        return sorted((f.symbol, f.quantity, self.pit.shown_leg(f)) for f in fills)

    def cancel(self):
        terms = self.order.terms
        request = commands.Cancel(terms.session, terms.member, self.pit.name(), terms.clordid)
        return _refusal(self.pit.apply(request))

    def replace(self, quantity=None, price=None, nwt=None, **changes):
        """Returns the reject's code, or None."""
        old = self.order.terms
        changes["quantity"] = old.quantity if quantity is None else quantity
        changes["price_cents"] = self.pit.sent(price, self.on) if price else old.price_cents
        terms = replace(old, **{"clordid": self.pit.name(), **changes})
        request = commands.Replace(old.clordid, terms, *self.pit.nwt(nwt, self.on))
        return _refusal(self.pit.apply(request))

    @property
    def auction_id(self):
        return self.order.auction_id

    def respond(self, by, quantity, price, side=Side.SELL, **terms):
        terms["auction_id"] = self.auction_id
        return self.pit.send(side, quantity, price, by, self.on, **terms)

    def finish(self):
        self.pit.wait(SECOND)
        return self.fills

    @property
    def ended(self):
        ends = (e for e in self.pit.events if isinstance(e, ev.AuctionEnded))
        return next((e for e in ends if e.auction_id == self.auction_id), None)


def _terms(answer):
    return answer.terms if isinstance(answer, ev.Rejected) else answer.order.terms


def _refusal(events):
    first = events[0]
    return first.code if isinstance(first, ev.ChangeRejected | ev.QuoteRejected) else None


class Pit:
    def __init__(self, view="plain", settings=None, close_ns=None):
        self.mirrored, self.reversed = view == "mirrored", view == "reversed"
        self.engine = Engine(settings or market(), SimulatedNos())
        self.now_ns, self.events, self._names = NOW_NS, [], count(1)
        self.apply(commands.OpenMarket(TODAY, close_ns=close_ns))

    def name(self):
        return f"order-{next(self._names)}"

    def apply(self, command):
        events = self.engine.apply(command, self.now_ns)
        self.events += events
        return events

    def wait(self, duration_ns):
        self.now_ns += duration_ns
        if (self.engine.next_timer_ns or self.now_ns + 1) <= self.now_ns:
            self.apply(commands.Timer())

    def _turn(self, price_cents, on):
        if self.mirrored:
            sides = [(Side.BUY, 1)] if isinstance(on, str) else [leg[1:3] for leg in on]
            weight = sum(ratio if side is Side.BUY else -ratio for side, ratio in sides)
            return _REFLECTION_CENTS * weight - price_cents
        return -price_cents if self.reversed and not isinstance(on, str) else price_cents

    def sent(self, price, on):
        return None if price is None else self._turn(cents(price), on)

    def shown(self, price_cents, on):
        return format_cents(self._turn(price_cents, on))

    def shown_leg(self, fill):
        return format_e4(
            100 * _REFLECTION_CENTS - fill.price_e4 if self.mirrored else fill.price_e4
        )

    def nwt(self, nwt, on):
        return (None, True) if nwt == "market" else (self.sent(nwt, on), False)

    def other_side(self, fill):
        for event in self.events:
            same = isinstance(event, ev.Filled) and event.trade_id == fill.trade_id
            if same and event is not fill:
                order = event.order
                return "initiator" if order.kind == "initiating" else order.terms.member
        return "legs"

    def terms(self, side, quantity, price, by, on, marking=Marking.LONG, **terms):
        terms.setdefault("capacity", CAPACITIES.get(by.rstrip("123"), Capacity.FIRM))
        terms.setdefault("clordid", self.name())
        symbol, side = on, side.opposite if self.mirrored else side
        if not isinstance(on, str):
            written = [leg._replace(side=leg.side.opposite) for leg in reversed(on)]
            written, side = (written, side.opposite) if self.reversed else (on, side)
            terms["legs"] = tuple(_marked(leg, marking) for leg in written)
            symbol, terms["reversal_marking"] = "XYZ", marking
        clordid, price_cents = terms.pop("clordid"), self.sent(price, on)
        return NewOrder(by, by, clordid, symbol, side, quantity, price_cents, **terms)

    def send(self, side, quantity, price, by, on, **terms):
        order = self.terms(side, quantity, price, by, on, **terms)
        return Ticket(self, order, on, self.apply(order))

    def buy(self, quantity, price=None, by="CUST", on=A, **terms):
        return self.send(Side.BUY, quantity, price, by, on, **terms)

    def sell(self, quantity, price=None, by="CUST", on=A, **terms):
        return self.send(Side.SELL, quantity, price, by, on, **terms)

    def bid(self, quantity, price=None, by="CUST", on=SPREAD, **terms):
        """A complex order to buy that skips the COLA."""
        return self.buy(quantity, price, by, on, do_not_auction=True, **terms)

    def offer(self, quantity, price=None, by="CUST", on=SPREAD, **terms):
        return self.sell(quantity, price, by, on, do_not_auction=True, **terms)

    def pixl(self, quantity, stop, limit=None, nwt=None, on=A, side=Side.BUY, contra=(), **terms):
        """The PIXL order's ticket, with the initiating order's as `initiating`."""
        agency = {"capacity": Capacity.CUSTOMER, **terms}
        agency = self.terms(side, quantity, limit, "BROKER", on, **agency)
        initiating = self.terms(side.opposite, quantity, stop, "BROKER", on, **dict(contra))
        events = self.apply(commands.NewPixl(agency, initiating, *self.nwt(nwt, on)))
        ticket = Ticket(self, agency, on, events)
        ticket.initiating = Ticket(self, initiating, on, events)
        return ticket

    def _sides(self, bid, offer):
        return (offer, bid) if self.mirrored else (bid, offer)

    def quote(self, by, bid, offer, size=100, on=A):
        """Returns the reject's code, or None. `size` may be a pair."""
        sizes = size if isinstance(size, tuple) else (size, size)
        sides = [
            (self.sent(p, on), n if p else 0) for p, n in zip((bid, offer), sizes, strict=True)
        ]
        low, high = self._sides(*sides)
        return _refusal(self.apply(commands.Quote(by, by, self.name(), on, *low, *high)))

    def away(self, bid, offer, on=A):
        self.apply(
            commands.AwayMarket(on, Bbo(*self._sides(self.sent(bid, on), self.sent(offer, on))))
        )

    def stock(self, bid, offer):
        self.apply(commands.StockUpdate("XYZ", Bbo(e4(bid), e4(offer))))

    def stock_trades(self, price):
        self.apply(commands.StockUpdate("XYZ", trades_e4=(e4(price),)))

    def halt(self, symbol=A, halted=True):
        return self.apply(commands.SetHalt(symbol, halted))

    def next_day(self):
        self.apply(commands.CloseMarket())
        self.apply(commands.OpenMarket())

    def depth(self, on=A):
        """A series' bids and offers, each as (price, size)."""
        ladders = self._sides(*self.engine.depth(on, 99))
        return tuple([(self.shown(price, on), size) for price, size in side] for side in ladders)

    def quote_spread(self, size=100):
        """The markets of SR-Phlx-2013-46: A less B is 0.40 to 0.70."""
        self.quote("MM3", "1.00", "1.20", size, on=A)
        self.quote("MM3", "0.50", "0.60", size, on=B)


def _marked(leg, marking):
    return leg._replace(marking=marking if is_stock(leg.symbol) and leg.side is Side.SELL else None)
