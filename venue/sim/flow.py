"""The simulated brokers' orders: some of every kind, kept out of real members' way."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from random import Random

from venue.engine import Engine
from venue.model.commands import AwayMarket, Cancel, Command, NewPixl
from venue.model.instruments import is_stock
from venue.model.orders import Capacity, Leg, NewOrder, Order, Routing, Side, TimeInForce
from venue.model.prices import E4_PER_CENT, Bbo
from venue.sim.classes import SimulatedClass
from venue.sim.legs import marked_long
from venue.sim.members import BROKERS, Ids
from venue.sim.pace import Pace

#: A series rests this long between background orders, so it is seldom found in an auction.
_PAUSE_NS = 15_000_000_000
#: Less than the pause, so that an order never meets the one before it.
_ORDER_LIFE_NS = 10_000_000_000
#: How long a series is left alone once a real member has sent an order in it.
_COURTESY_NS = 300_000_000_000
_SIZES = (5, 10, 20, 25, 40, 50, 75, 100)
_ACCOUNTS = 500


@dataclass(frozen=True, slots=True)
class _Ticket:
    """A customer's order with no price yet, and the market that it faces."""

    order: NewOrder
    own_side_cents: int
    far_side_cents: int
    increment_cents: int

    @property
    def middle_cents(self) -> int:
        return (self.own_side_cents + self.far_side_cents) // 2

    def inside(self, cents: int) -> int:
        """A price this much better for the customer than the far side."""
        return self.far_side_cents + (-cents if self.order.side is Side.BUY else cents)


def _paired(agency: NewOrder, capacity: Capacity, price_cents: int) -> NewPixl:
    initiating = replace(
        agency,
        clordid=f"{agency.clordid}-I",
        side=agency.side.opposite,
        price_cents=price_cents,
        capacity=capacity,
        account=f"{agency.account}X" if capacity is Capacity.CUSTOMER else "HOUSE",
    )
    return NewPixl(agency, marked_long(initiating))


def _pixl(ticket: _Ticket) -> NewPixl:
    agency = replace(ticket.order, price_cents=ticket.far_side_cents)
    return _paired(agency, Capacity.FIRM, ticket.inside(2))


def _pixl_with_nwt(ticket: _Ticket) -> Command:
    return replace(_pixl(ticket), nwt_cents=ticket.inside(3))


def _auto_match(ticket: _Ticket) -> Command:
    return replace(_pixl(ticket), nwt_at_market=True)


def _pixl_iso(ticket: _Ticket) -> Command:
    return _pixl(replace(ticket, order=replace(ticket.order, iso=True)))


def _cross(ticket: _Ticket) -> Command:
    price = ticket.middle_cents - ticket.middle_cents % ticket.increment_cents
    return _paired(replace(ticket.order, price_cents=price), Capacity.CUSTOMER, price)


def _market_order(ticket: _Ticket) -> Command:
    return ticket.order


def _ioc(ticket: _Ticket) -> Command:
    return replace(ticket.order, price_cents=ticket.far_side_cents, time_in_force=TimeInForce.IOC)


def _resting(ticket: _Ticket) -> Command:
    return replace(ticket.order, price_cents=ticket.own_side_cents)


def _cola(ticket: _Ticket) -> Command:
    return replace(ticket.order, price_cents=ticket.inside(2))


def _at_the_opening(ticket: _Ticket) -> Command:
    return replace(ticket.order, price_cents=ticket.far_side_cents, time_in_force=TimeInForce.OPG)


def _routed(ticket: _Ticket) -> Command:
    price = ticket.inside(ticket.increment_cents)
    return replace(ticket.order, price_cents=price, routing=Routing.FIND)


def _away_market_for(order: NewOrder) -> Command:
    """An away market that has the order's price, which this venue lacks."""
    price = order.price_cents
    return AwayMarket(order.symbol, Bbo(None, price) if order.side is Side.BUY else Bbo(price))


def _single(options: list[str], stock: str) -> tuple[Leg, ...]:
    return (Leg(options[0], Side.BUY, 1),)


def _spread(options: list[str], stock: str) -> tuple[Leg, ...]:
    if len(options) < 2:
        return _with_stock(options, stock)
    return Leg(options[0], Side.BUY, 1), Leg(options[1], Side.SELL, 1)


def _with_stock(options: list[str], stock: str) -> tuple[Leg, ...]:
    return Leg(stock, Side.BUY, 100), Leg(options[0], Side.BUY, 1)


_Shape = Callable[[list[str], str], tuple[Leg, ...]]

#: Taken in turn, so that the first seconds already show each kind of auction.
_PROGRAMME: tuple[tuple[_Shape, Callable[[_Ticket], Command]], ...] = (
    (_single, _pixl),
    (_spread, _cola),
    (_with_stock, _pixl),
    (_single, _market_order),
    (_single, _auto_match),
    (_single, _resting),
    (_spread, _pixl),
    (_single, _cross),
    (_spread, _ioc),
    (_single, _pixl_with_nwt),
    (_single, _ioc),
    (_with_stock, _cola),
    (_spread, _resting),
    (_single, _pixl_iso),
)


class OrderFlow:
    def __init__(self, random: Random, ids: Ids, pace: Pace, routes: bool) -> None:
        self._random = random
        self._ids = ids
        self._pace = pace
        self._programme = cycle((*_PROGRAMME, (_single, _routed)) if routes else _PROGRAMME)
        #: Has an entry only for the series that background orders go to.
        self._free_ns: dict[str, int] = {}
        self._sent: deque[tuple[int, NewOrder]] = deque()

    def open_class(self, home: SimulatedClass, now_ns: int) -> None:
        # With so few series, a newcomer's first order would meet the first background auction.
        crowded = len(home.series) < 8
        for series in home.flow_series:
            self._free_ns.setdefault(series.symbol, now_ns + _PAUSE_NS * crowded)

    def close_class(self, home: SimulatedClass) -> None:
        for series in home.flow_series:
            self._free_ns.pop(series.symbol, None)

    def give_way(self, order: NewOrder, now_ns: int) -> None:
        for symbol in (order.symbol, *(leg.symbol for leg in order.legs)):
            if symbol in self._free_ns:
                self._free_ns[symbol] = now_ns + _COURTESY_NS

    def cancels(self, now_ns: int, engine: Engine) -> Iterator[Command]:
        """Takes back the orders that have rested long enough, so that the books stay small."""
        while self._sent and self._sent[0][0] + self._pace.of(_ORDER_LIFE_NS) <= now_ns:
            terms = self._sent.popleft()[1]
            order = engine.order(terms.session, terms.clordid)
            if isinstance(order, Order) and order.leaves:
                yield Cancel(terms.session, terms.member, self._ids.next(now_ns), terms.clordid)

    def orders(
        self, home: SimulatedClass, now_ns: int, engine: Engine, in_auction: Callable[[str], bool]
    ) -> Iterator[Command]:
        """The programme's next order, if the class has a free series with a two-sided market."""
        symbols = [series.symbol for series in home.flow_series]
        halted = engine.halted()
        free = [s for s in symbols if self._free_ns[s] <= now_ns and not in_auction(s)]
        free = [s for s in free if s not in halted]
        day = engine.day
        if not free or home.underlying in halted or not (day.is_open or day.is_pre_open):
            return
        self._random.shuffle(free)
        shape, kind = next(self._programme) if day.is_open else (_single, _at_the_opening)
        legs = shape(free, home.underlying)
        ticket = self._ticket(home, legs, now_ns, engine)
        if ticket is None:
            return
        for symbol in {leg.symbol for leg in legs}.intersection(free):
            self._free_ns[symbol] = now_ns + self._pace.of(_PAUSE_NS)
        command = kind(ticket)
        if isinstance(command, NewOrder):
            self._sent.append((now_ns, command))
            if command.routing:
                yield _away_market_for(command)
        yield command

    def _ticket(
        self, home: SimulatedClass, legs: tuple[Leg, ...], now_ns: int, engine: Engine
    ) -> _Ticket | None:
        market = _net_market(legs, engine)
        if market is None:
            return None
        broker, side = self._random.choice(BROKERS), self._random.choice(list(Side))
        order = NewOrder(
            session=broker,
            member=broker,
            clordid=self._ids.next(now_ns),
            symbol=home.underlying if len(legs) > 1 else legs[0].symbol,
            side=side,
            quantity=self._random.choice(_SIZES),
            price_cents=None,
            account=f"C{self._random.randrange(_ACCOUNTS):03d}",
            legs=legs if len(legs) > 1 else (),
        )
        own_side, far_side = market if side is Side.BUY else market[::-1]
        increment = home.increment_cents(sum(market) // 2)
        return _Ticket(marked_long(order), own_side, far_side, increment)


def _net_market(legs: tuple[Leg, ...], engine: Engine) -> tuple[int, int] | None:
    """The bid and offer in cents of legs in the ratio 1:1. None if it leaves no room inside."""
    net_bid = net_offer = 0
    for leg in legs:
        stock = is_stock(leg.symbol)
        bid, offer = engine.stock(leg.symbol).nbbo_e4 if stock else engine.nbbo(leg.symbol)
        if bid is None or offer is None:
            return None
        unit = E4_PER_CENT if stock else 1
        low, high = (bid, offer) if leg.side is Side.BUY else (-offer, -bid)
        net_bid, net_offer = net_bid + low // unit, net_offer + high // unit
    return (net_bid, net_offer) if net_offer - net_bid > 4 else None
