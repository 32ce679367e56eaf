"""The life of orders: each change to one goes through here, and is reported as it is made."""

from dataclasses import replace

from venue.engine.core.agenda import Agenda, Step
from venue.engine.core.book import BookSide, Ladder, Level, StopBook
from venue.engine.core.costs import BUY, SIGN, Span, reach_of
from venue.model.codes import Code
from venue.model.events import (
    Accepted,
    Cancelled,
    Event,
    Filled,
    FillRule,
    JourneyChanged,
    Liquidity,
    QuoteRemoved,
    Replaced,
    Trade,
    TradeKind,
)
from venue.model.orders import NewOrder, Order, OrderKind, Status, TimeInForce
from venue.model.prices import E4_PER_CENT
from venue.model.state import (
    BRIEF_BASE,
    NO_ORDER,
    STATUS_NUMBERS,
    Counters,
    Finished,
    Journey,
    in_full,
)

# Looking up an enum's member is slow enough to matter on the path that every order takes.
_NEW, _PARTIALLY_FILLED, _FILLED = Status.NEW, Status.PARTIALLY_FILLED, Status.FILLED
_ADDED, _REMOVED, _NEITHER = Liquidity.ADDED, Liquidity.REMOVED, Liquidity.NEITHER
_QUOTE, _BOOK, _CANCELLED = OrderKind.QUOTE, TradeKind.BOOK, Status.CANCELLED


class Blotter:
    """One session's ClOrdIDs."""

    __slots__ = ("live", "members", "spent")

    def __init__(self) -> None:
        self.live: dict[str, Order] = {}
        #: Used today, each with its order's end `in_brief`. One that a replace has superseded
        #: stands for no order.
        self.spent: dict[str, int] = {}
        self.members: set[str] = set()


class Ledger:
    def __init__(self, counters: Counters) -> None:
        self.counters = replace(counters)
        self.events: list[Event] = []
        self.blotters: dict[str, Blotter] = {}
        self.resting: dict[Order, Level] = {}
        self.agenda = Agenda()
        #: The series, stocks and strategies that have changed since the work loop last looked.
        self.moved: dict[str, None] = {}
        #: In an outage nothing is tried again, and an order that comes back does not trade.
        self.is_still = False
        self.stops: dict[str, StopBook] = {}
        self.journeys: dict[Order, Journey] = {}

    def next_exec_id(self) -> int:
        self.counters.exec_id += 1
        return self.counters.exec_id

    def next_trade_id(self) -> int:
        self.counters.trade_id += 1
        return self.counters.trade_id

    def next_priority(self) -> int:
        self.counters.priority += 1
        return self.counters.priority

    def find(self, session: str, clordid: str) -> Order | Finished | None:
        blotter = self.blotters.get(session)
        if blotter is None:
            return None
        return blotter.live.get(clordid) or in_full(blotter.spent.get(clordid, NO_ORDER))

    def live_orders(self, member: str | None = None) -> list[Order]:
        """A member's orders, or everyone's, oldest first."""
        orders = [
            order
            for blotter in self.blotters.values()
            if member is None or member in blotter.members
            for order in blotter.live.values()
            if member is None or order.terms.member == member
        ]
        return sorted(orders, key=lambda order: order.order_id)

    def accept(self, terms: NewOrder, kind: OrderKind, auction_id: int | None = None) -> Order:
        counters = self.counters
        order_id = counters.order_id = counters.order_id + 1
        priority = counters.priority = counters.priority + 1
        exec_id = counters.exec_id = counters.exec_id + 1
        order = Order(order_id, terms, kind, priority, terms.quantity, 0, 0, _NEW, auction_id)
        blotter = self.blotters.get(terms.session)
        if blotter is not None and terms.member in blotter.members:
            blotter.live[terms.clordid] = order
        else:
            self.track(order)
        self.events.append(Accepted(exec_id, order, _NEW, terms.quantity, 0, 0))
        return order

    def track(self, order: Order) -> None:
        terms = order.terms
        blotter = self.blotters.get(terms.session)
        if blotter is None:
            blotter = self.blotters[terms.session] = Blotter()
        blotter.members.add(terms.member)
        blotter.live[terms.clordid] = order

    def rest(self, order: Order, side: BookSide, limit: int) -> None:
        terms = order.terms
        ladder = side.all_or_none_for_adding() if terms.all_or_none else side
        if terms.display_quantity:
            self._show(order, ladder, limit, order.leaves - order.routed)
        else:
            self.resting[order] = ladder.add(order, limit, order.leaves - order.routed)
        self.moved[side.name] = None

    def _show(self, order: Order, ladder: Ladder, limit: int, available: int) -> None:
        """Rests a reserve order. One that is only changing its price shows what it did before."""
        shown = min(available, order.shown or order.terms.display_quantity)
        level = self.resting[order] = ladder.add(order, limit, shown)
        level.reserves = level.reserves or {}
        level.reserves[order] = None

    def lift(self, order: Order, quantity: int) -> None:
        """Takes `quantity` of an order off its book, if it is on one, and refills a reserve."""
        level = self.resting.get(order)
        if level is None:
            return
        self.moved[level.ladder.name] = None
        if quantity < order.shown:
            level.reduce(order, quantity)
            return
        level.reduce(order, order.shown)
        del self.resting[order]
        if (left := order.leaves - order.routed - quantity) > 0:
            order.priority = self.next_priority()
            self._show(order, level.ladder, level.limit, left)
        elif level.ladder.held:
            level.ladder.held.pop(order, None)

    def take_off(self, order: Order) -> None:
        """Takes an order off its book, to come back with its priority and what it was showing."""
        shown = order.shown
        self.lift(order, order.leaves)
        order.shown = shown

    def amend(self, order: Order, terms: NewOrder, keeps_place: bool) -> None:
        """Gives an order new terms. One that loses its place is left off its book."""
        old = order.terms
        leaves = order.leaves + terms.quantity - old.quantity
        self.lift(order, max(0, order.shown - leaves) if keeps_place else order.leaves)
        if not keeps_place:
            order.priority, order.shown = self.next_priority(), 0
            self.end_journey(order)
        if terms.price_cents != old.price_cents:
            order.bound_cents = None
        order.terms, order.leaves = terms, leaves
        blotter = self.blotters[old.session]
        blotter.spent[old.clordid] = NO_ORDER
        blotter.live[terms.clordid] = blotter.live.pop(old.clordid)
        self.events.append(Replaced(*self.figures(order), old.clordid, old))

    def figures(self, order: Order) -> tuple[int, Order, Status, int, int, int]:
        """What every execution begins with, under a new ExecID."""
        exec_id = self.counters.exec_id = self.counters.exec_id + 1
        return exec_id, order, order.status, order.leaves, order.filled, order.notional_cents

    def fill(
        self,
        order: Order,
        trade_id: int,
        quantity: int,
        price_cents: int,
        liquidity: Liquidity,
        auction_id: int | None,
        market: str | None = None,
        rule: FillRule | None = None,
    ) -> None:
        """Both sides of every trade, of any kind, come through here."""
        if order.bound_cents is not None and SIGN[order.terms.side] * price_cents > reach_of(order):
            raise AssertionError(f"order {order.order_id} would trade beyond its bound")
        if order in self.resting:
            self.lift(order, quantity)
        leaves = order.leaves = order.leaves - quantity
        filled = order.filled = order.filled + quantity
        notional = order.notional_cents = order.notional_cents + quantity * price_cents
        status = order.status = _PARTIALLY_FILLED if leaves else _FILLED
        if not leaves and order.kind is not _QUOTE:
            self._finish(order)
        exec_id = self.counters.exec_id = self.counters.exec_id + 1
        fill = trade_id, quantity, price_cents, liquidity, auction_id, market, None, rule
        self.events.append(Filled(exec_id, order, status, leaves, filled, notional, *fill))

    def trade(
        self,
        taker: Order,
        maker: Order,
        price_cents: int,
        quantity: int,
        kind: TradeKind = _BOOK,
        auction_id: int | None = None,
        rule: FillRule | None = None,
    ) -> None:
        """A trade between two simple orders."""
        trade_id = self.counters.trade_id = self.counters.trade_id + 1
        if kind is _BOOK:
            taken, made = _REMOVED, _ADDED
        else:
            taken = made = Liquidity.OPENING if kind is TradeKind.OPENING else _NEITHER
        self.fill(taker, trade_id, quantity, price_cents, taken, auction_id, None, rule)
        self.fill(maker, trade_id, quantity, price_cents, made, auction_id, None, rule)
        symbol, price_e4 = taker.terms.symbol, price_cents * E4_PER_CENT
        buyer, seller = (taker, maker) if taker.terms.side is BUY else (maker, taker)
        self.events.append(
            Trade(trade_id, symbol, price_e4, quantity, buyer, seller, kind, auction_id)
        )
        if symbol in self.stops:
            self.note_print(symbol, price_cents)

    def note_print(self, symbol: str, price_cents: int) -> None:
        """A trade in a series that has stop orders."""
        stops = self.stops[symbol]
        if not (stops.sell_at < price_cents < stops.buy_at or self.is_still):
            low, high = stops.traded
            stops.traded = Span(min(low, price_cents), max(high, price_cents))
            self.agenda.add(Step.FIND_STOPS, symbol)

    def set_journey(self, order: Order, journey: Journey) -> None:
        self.journeys[order] = journey
        self.events.append(JourneyChanged(order.order_id, journey))

    def end_journey(self, order: Order) -> None:
        if self.journeys.pop(order, None) is not None:
            self.events.append(JourneyChanged(order.order_id, None))

    def cancel(self, order: Order, code: Code, text: str) -> None:
        """The venue cancels whatever is left of an order or a quote's side.

        With contracts away, the rest stops trading now and the report waits for their return.
        """
        if not order.leaves:
            return
        if order.routed:
            self.lift(order, order.leaves)
            if (journey := self.journeys[order]).ending is None:
                self.set_journey(order, journey._replace(ending=(code, text)))
            return
        is_expired = code is Code.EXPIRED and order.terms.time_in_force is TimeInForce.GTD
        self.withdraw(order, Status.EXPIRED if is_expired else _CANCELLED)
        if order.kind is _QUOTE:
            self.events.append(QuoteRemoved(order, code, text))
        else:
            self.events.append(Cancelled(*self.figures(order), None, code, text))

    def cancel_on_request(self, order: Order, clordid: str) -> None:
        self.withdraw(order)
        spent = self.blotters[order.terms.session].spent
        spent[clordid] = spent[order.terms.clordid]
        self.events.append(Cancelled(*self.figures(order), clordid))

    def withdraw(self, order: Order, status: Status = _CANCELLED) -> None:
        self.lift(order, order.leaves)
        order.leaves, order.status = 0, status
        if order.kind is not _QUOTE:
            self._finish(order)

    def _finish(self, order: Order) -> None:
        terms = order.terms
        blotter = self.blotters[terms.session]
        del blotter.live[terms.clordid]
        if terms.routing is not None:
            self.end_journey(order)
        blotter.spent[terms.clordid] = order.order_id * BRIEF_BASE + STATUS_NUMBERS[order.status]
