"""A market on the pure engine, driven in the filings' own words.

Tests are written for a buy. A "mirrored" pit sends the opposite sides at prices reflected about
5.00, so the same test runs as a sell. A "reversed" one writes every strategy backwards and the
other way round. Either way, what comes back is translated into the test's own terms.
"""

from copy import deepcopy
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import count

from venue.engine import Engine
from venue.model import commands
from venue.model import events as ev
from venue.model.away import AwayConditions, AwayQuote
from venue.model.instruments import Series, is_stock
from venue.model.market import Market, Member, OptionClass
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Side, TimeInForce
from venue.model.prices import Bbo, format_cents, format_e4
from venue.nos import SimulatedNos

MS, SECOND = 10**6, 10**9
TODAY, EXPIRY = date(2027, 3, 15), date(2027, 3, 19)
NOW_NS = int(datetime(2027, 3, 15, 15, tzinfo=UTC).timestamp()) * SECOND
SERIES = tuple(Series("XYZ", EXPIRY, True, strike * 1000) for strike in range(50, 85, 5))
A, B, C, D, E, F, G = (series.symbol for series in SERIES)
GTC, IOC, FOK = TimeInForce.GTC, TimeInForce.IOC, TimeInForce.FOK
GTD, OPG = TimeInForce.GTD, TimeInForce.OPG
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


def with_member(settings, name, **changes):
    member = replace(settings.members[name], **changes)
    return replace(settings, members=settings.members | {name: member})


class Ticket:
    """What one order's sender has heard."""

    def __init__(self, pit, terms, on, events):
        self.pit, self.terms, self.on = pit, terms, on
        answers = (e for e in events if isinstance(e, ev.Accepted | ev.Rejected))
        self.answer = next(e for e in answers if _terms(e).clordid == terms.clordid)
        self.order = getattr(self.answer, "order", None)
        pit.tickets.append(self)

    def heard(self, kind):
        ours = self.order and self.order.order_id
        return [e for e in self.pit.events if isinstance(e, kind) and e.order.order_id == ours]

    @property
    def story(self):
        """The kinds of its execution reports, in order."""
        return [type(event).__name__ for event in self.heard(ev.Execution)]

    @property
    def elected(self):
        return bool(self.heard(ev.Elected))

    @property
    def routes(self):
        """Each as (the exchange, quantity, price)."""
        routes = (event.route for event in self.heard(ev.OrderRouted))
        return [(r.market, r.quantity, self.pit.shown(r.price_cents, self.on)) for r in routes]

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
        if "trigger" in changes:
            changes["trigger_cents"] = self.pit.sent(changes.pop("trigger"), self.on)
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
        self.tickets = []
        self.apply(commands.OpenMarket(TODAY, close_ns=close_ns))

    def name(self):
        return f"order-{next(self._names)}"

    def apply(self, command):
        events = self.engine.apply(command, self.now_ns)
        self.events += events
        return events

    def wait(self, duration_ns):
        self.now_ns += duration_ns
        for _ in range(100):
            if (self.engine.next_timer_ns or self.now_ns + 1) > self.now_ns:
                return
            self.apply(commands.Timer())
        raise AssertionError("a timer stays due")

    def restart(self, down_ns=0):
        """A crash, and a new engine from a copy of what is stored, which has no quotes."""
        state = deepcopy(self.engine.state())
        state.orders = [order for order in state.orders if order.kind != "quote"]
        self.engine = Engine(self.engine.market, SimulatedNos(), state)
        for ticket in self.tickets:
            if ticket.order and ticket.leaves:
                terms = ticket.order.terms
                ticket.order = self.engine.order(terms.session, terms.clordid)
        self.now_ns += down_ns
        self.apply(commands.Interrupt())
        self.wait(0)

    def heard(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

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
        if fill.market:
            return fill.market
        for event in self.events:
            same = isinstance(event, ev.Filled) and event.trade_id == fill.trade_id
            if same and event is not fill:
                order = event.order
                return "initiator" if order.kind == "initiating" else order.terms.member
        return "legs"

    def terms(self, side, quantity, price, by, on, marking=Marking.LONG, **terms):
        terms.setdefault("capacity", CAPACITIES.get(by.rstrip("123"), Capacity.FIRM))
        terms.setdefault("clordid", self.name())
        terms["trigger_cents"] = self.sent(terms.pop("trigger", None), on)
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

    def qcc(self, quantity, price, on=A, contra=(), **terms):
        """The buyer's ticket, with the seller's as `initiating`."""
        buyer = self.terms(Side.BUY, quantity, price, "BROKER", on, **terms)
        seller = self.terms(Side.SELL, quantity, price, "BROKER", on, **dict(contra))
        events = self.apply(commands.NewPixl(buyer, seller, qcc=True))
        ticket = Ticket(self, buyer, on, events)
        ticket.initiating = Ticket(self, seller, on, events)
        return ticket

    def trade(self, price, on=A):
        """Prints one contract, which is never bid."""
        self.sell(1, price, "BD2", on)
        assert self.buy(1, price, "BD3", on).fills == [("BD2", 1, price)]

    def _sides(self, bid, offer):
        return (offer, bid) if self.mirrored else (bid, offer)

    def quote(self, by, bid, offer, size=100, on=A, reenter=False):
        """Returns the reject's code, or None. `size` may be a pair."""
        sizes = size if isinstance(size, tuple) else (size, size)
        sides = [
            (self.sent(p, on), n if p else 0) for p, n in zip((bid, offer), sizes, strict=True)
        ]
        low, high = self._sides(*sides)
        quote = commands.Quote(by, by, self.name(), on, *low, *high, reenter=reenter)
        return _refusal(self.apply(quote))

    def away(self, bid, offer, on=A):
        self.apply(
            commands.AwayMarket(on, Bbo(*self._sides(self.sent(bid, on), self.sent(offer, on))))
        )

    def away_offers(self, *offers, on=A):
        """Each is (the exchange, size, price), and the best is first."""
        side = Side.BUY if self.mirrored else Side.SELL
        quotes = tuple(AwayQuote(side, self.sent(p, on), size, name) for name, size, p in offers)
        bbo = Bbo(*self._sides(None, quotes[0].price_cents))
        self.apply(commands.AwayMarket(on, bbo, quotes=quotes))

    def away_answers(self, **conditions):
        self.apply(commands.SetAwayConditions(AwayConditions(**conditions)))

    def block(self, member, blocked=True):
        self.apply(commands.BlockMember(member, blocked))

    def bust(self, ticket):
        """Breaks a simple order's first trade."""
        trade_id = ticket.heard(ev.Filled)[0].trade_id
        fills = tuple(
            commands.RecordedFill(
                replace(e.order),
                e.exec_id,
                trade_id,
                e.quantity,
                e.price_cents * 100,
                e.auction_id,
                trade_date=self.engine.day.trade_date,
            )
            for e in self.heard(ev.Filled)
            if e.trade_id == trade_id
        )
        self.apply(commands.Bust((trade_id,), fills, "ops", "an error"))

    def pre_open(self):
        return self.apply(commands.PreOpen())

    def open(self):
        self.apply(commands.OpenMarket())
        self.wait(0)

    def stock(self, bid, offer):
        self.apply(commands.StockUpdate("XYZ", Bbo(e4(bid), e4(offer))))

    def stock_trades(self, price):
        self.apply(commands.StockUpdate("XYZ", trades_e4=(e4(price),)))

    def halt(self, symbol=A, halted=True):
        return self.apply(commands.SetHalt(symbol, halted))

    def next_day(self):
        self.apply(commands.CloseMarket())
        self.apply(commands.OpenMarket())

    def roll(self):
        """Midnight, in a market that never closes."""
        self.apply(commands.OpenMarket(self.engine.day.trade_date + timedelta(1)))

    def withdraw_prices(self):
        self.apply(commands.WithdrawPrices(("XYZ", *self.engine.listed())))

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
