"""The orders with which the venue's own member answers a session's."""

from dataclasses import replace
from typing import Any

from venue.engine.core.increments import INCREMENT_BREAK_CENTS, INCREMENTS_CENTS
from venue.errors import VenueError
from venue.model.commands import MassCancel
from venue.model.events import Accepted, Cancelled, Rejected
from venue.model.house import HOUSE
from venue.model.instruments import underlying_of
from venue.model.orders import Capacity, Leg, Marking, NewOrder, Order, Side, TimeInForce
from venue.model.prices import format_cents
from venue.operations.call import Call
from venue.operations.ranking import ranking_ahead
from venue.operations.ticket import marked

_PREFIX = "REACTION-"


class OtherSide:
    def __init__(self, call: Call) -> None:
        self._call = call
        self._resting: list[Order] = []

    def take(self, order: Order, quantity: int) -> None:
        """Trades with a resting order, at its price."""
        # The trade would go to an order that nobody asked to have filled.
        for price_cents, size in ranking_ahead(self._call.sequencer.engine, order):
            raise VenueError(f"{size:,} at {format_cents(price_cents)} would trade before it")
        before, ioc = order.filled, TimeInForce.IOC
        _, why = self._send(order.terms, quantity, order.terms.price_cents, time_in_force=ioc)
        if (traded := order.filled - before) < quantity:
            raise VenueError(f"{traded:,} of them traded{why}")

    def offer(self, terms: NewOrder, quantity: int, price_cents: int) -> Order:
        """Rests an order for one that is about to arrive. It is not to trade with any other."""
        order, why = self._send(terms, quantity, price_cents, post_only=not terms.legs)
        self._resting.append(order)
        if order.leaves < quantity:
            raise VenueError(f"the other side could not wait for it at that price{why}")
        return order

    def make_market_for(self, terms: NewOrder, price_cents: int) -> None:
        """A market order is refused unless its own side has a price near the other's."""
        engine, is_buy = self._call.sequencer.engine, terms.side is Side.BUY
        option_class = engine.market.classes[underlying_of(terms.symbol)]
        if option_class.protections is None:
            return
        own = engine.nbbo(terms.symbol)[not is_buy] or (0 if is_buy else None)
        if own is None or abs(price_cents - own) > option_class.protections.market_width_cents:
            is_coarse = price_cents - is_buy >= INCREMENT_BREAK_CENTS
            step = INCREMENTS_CENTS[option_class.increments][is_coarse] * (-1 if is_buy else 1)
            self.offer(replace(terms, side=terms.side.opposite), 1, price_cents + step)

    def respond(self, order: Order, quantity: int, price_cents: int) -> None:
        self._send(order.terms, quantity, price_cents, auction_id=order.auction_id)

    def withdraw(self) -> None:
        while self._resting:
            if (order := self._resting.pop()).leaves:
                self._call.run(MassCancel(HOUSE, order_id=order.order_id))

    def withdraw_all(self) -> None:
        """For what was waiting on an auction when the venue last stopped."""
        live = self._call.sequencer.engine.live_orders(HOUSE)
        self._resting = [order for order in live if order.terms.clordid.startswith(_PREFIX)]
        self.withdraw()

    def _send(
        self, against: NewOrder, quantity: int, price_cents: int | None, **more: Any
    ) -> tuple[Order, str]:
        """Gives the order, and why it was cancelled if it was."""
        terms = NewOrder(
            HOUSE,
            HOUSE,
            # Every order, taken or not, draws an ExecID, so this never repeats.
            f"{_PREFIX}{self._call.sequencer.engine.counters.exec_id + 1}",
            against.symbol,
            against.side.opposite,
            quantity,
            price_cents,
            Capacity.FIRM,
            legs=tuple(Leg(leg.symbol, leg.side, leg.ratio) for leg in against.legs),
            do_not_auction=bool(against.legs) and "auction_id" not in more,
            **more,
        )
        events = self._call.run(marked(terms, Marking.LONG))
        for event in events:
            if isinstance(event, Rejected):
                raise VenueError(f"the other side was rejected ({event.code}: {event.text})")
        order = next(event.order for event in events if isinstance(event, Accepted))
        ends = (it for it in events if isinstance(it, Cancelled) and it.order is order)
        return order, "".join(f" ({it.code}: {it.text})" for it in ends)
