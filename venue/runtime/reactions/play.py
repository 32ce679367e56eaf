"""One reaction's steps, for one message.

An order that cannot wait for the other side, or that is to get a better price than its limit, must
find that side on the book. So its first fills, or all of them if it cannot wait, are put there just
before it runs, and whatever is left of them is taken away afterwards. The first steps for a cancel
or a replace also come before it, which makes a fill that crosses it.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum, auto
from itertools import takewhile

from sqlalchemy import Connection, select

from venue.clearing.corrections import adjust_price
from venue.engine.order_types.stop_orders import is_unelected
from venue.errors import VenueError
from venue.model import commands
from venue.model.commands import Correct, MassCancel, NewPixl, Replace
from venue.model.instruments import is_stock
from venue.model.orders import NewOrder, Order, OrderKind, Side, Status, TimeInForce
from venue.model.prices import format_cents
from venue.operations import reaction as do
from venue.operations.call import Call
from venue.operations.reaction import Price, Reaction, Step
from venue.runtime.reactions.other_side import OtherSide
from venue.runtime.reactions.prices import away_cents_reached, default_cents
from venue.store.reading.busts import load_bust, standing_trades
from venue.store.reading.trades import FILLS
from venue.store.tables import executions


class Until(Enum):
    #: Until the message has run, the order has changed or an auction has ended.
    NEWS = auto()


#: Seconds, or news. After any number of seconds, the message in hand has been dealt with.
Pauses = Iterator[float | Until]
#: The order and the stop, or the limit, of each running auction.
Auctions = dict[int, tuple[Order, int | None]]


class Play:
    def __init__(
        self,
        reaction: Reaction,
        command: NewOrder | NewPixl | commands.Cancel | Replace,
        call: Call,
        auctions: Auctions,
        refuse: Callable[[Step, str], None],
    ) -> None:
        self.reaction, self.command = reaction, command
        self.order: Order | None = None
        self.why_no_order = self.why_ended = ""
        self.is_waiting_for_auction = False
        self._call = call
        self._auctions = auctions
        self._other_side = OtherSide(call)
        self._steps = [it for it in reaction.steps if not isinstance(it, do.Reject)]
        self._step = reaction.steps[0]
        self._refuse = refuse
        self._waits_passed: list[Step] = []
        self.pauses = self._until_refused()

    def withdraw(self) -> None:
        with suppress(VenueError):
            self._other_side.withdraw()

    def _until_refused(self) -> Pauses:
        """The steps after one that cannot be done are dropped, since they may count on it."""
        try:
            if self._steps:
                yield from self._play()
        except VenueError as error:
            self._refuse(self._step, str(error))

    def _play(self) -> Pauses:
        offers: list[tuple[Step, Order]] = []
        if isinstance(self.command, NewOrder):
            offers = list(self._offer_first_fills(self.command))
        elif not isinstance(self.command, NewPixl):
            self._cross(self.command.orig_clordid)
        yield Until.NEWS
        if (order := self.order) is None:
            raise VenueError(self.why_no_order or "the order was not taken")
        if offers:
            yield from self._auction_over(order)
            self._check_taken(order, offers)
            for wait in self._waits_passed:
                self._refuse(wait, "the order cannot rest, so it got its fills as it arrived")
        while self._steps:
            self._step = self._steps.pop(0)
            yield from self._do(self._step, order)

    def _offer_first_fills(self, terms: NewOrder) -> Iterator[tuple[Step, Order]]:
        cannot_wait = self._cannot_wait(terms)
        passable = (do.Fill, do.Wait, do.Bust, do.Adjust) if cannot_wait else do.Fill
        first = takewhile(lambda step: isinstance(step, passable), self._steps)
        fills = [step for step in first if isinstance(step, do.Fill)]
        if not fills or terms.post_only or terms.auction_id or terms.trigger_cents is not None:
            return
        prices = [self._price(fill.price, terms) for fill in fills]
        if not cannot_wait and set(prices) == {terms.price_cents}:
            return
        left, sign = terms.quantity, 1 if terms.side is Side.BUY else -1
        for fill, price_cents in zip(fills, prices, strict=True):
            try:
                self._step, quantity = fill, _of(fill, left)
                if terms.price_cents is not None and sign * (price_cents - terms.price_cents) > 0:
                    raise VenueError(f"{format_cents(price_cents)} is worse than its limit")
            except VenueError:
                # The fills before it stand, and it is refused in its turn.
                if left == terms.quantity:
                    raise
                break
            yield fill, self._other_side.offer(terms, quantity, price_cents)
            left -= quantity
            at = self._steps.index(fill)
            self._waits_passed += [it for it in self._steps[:at] if isinstance(it, do.Wait)]
            self._steps[: at + 1] = [it for it in self._steps[:at] if not isinstance(it, do.Wait)]
        if terms.price_cents is None and not terms.legs:
            self._other_side.make_market_for(terms, sign * min(sign * it for it in prices))

    def _cannot_wait(self, terms: NewOrder) -> bool:
        is_at_once = terms.time_in_force in (TimeInForce.IOC, TimeInForce.FOK)
        if is_at_once or terms.price_cents is None or terms.iso or terms.min_quantity:
            return True
        return away_cents_reached(self._call.sequencer.engine, terms) is not None

    def _check_taken(self, order: Order, offers: list[tuple[Step, Order]]) -> None:
        for self._step, offer in offers:
            # Others at that price, or a better one, may have done part of a plain `fill rest`.
            is_done = order.status is Status.FILLED and _is_plain_rest(self._step)
            if offer.filled < offer.terms.quantity and not is_done:
                status = order.status.replace("_", " ")
                raise VenueError(
                    f"the order took {offer.filled:,} of them, and is {status}{self.why_ended}"
                )
        self._other_side.withdraw()

    def _cross(self, clordid: str) -> None:
        order = self._call.sequencer.engine.order(self.reaction.session, clordid)
        if not isinstance(order, Order):
            raise VenueError(f"the session has no live order {clordid}")
        self.order = order
        while self._steps and isinstance(self._steps[0], do.Fill | do.Cancel):
            self._step = self._steps.pop(0)
            if next(self._do(self._step, order), None) is not None:
                raise VenueError("the order is waiting for an auction, or for its stop price")

    def _do(self, step: Step, order: Order) -> Pauses:
        call = self._call
        match step:
            case do.Wait():
                yield step.seconds
            case do.Fill():
                _check_not_guaranteed(order, "is filled by its auction; use respond")
                yield from self._auction_over(order)
                while order.leaves and is_unelected(order):
                    # It will trade or be cancelled within the command that elects it.
                    if order.terms.price_cents is None:
                        raise VenueError("a stop order with no limit is not filled; give it one")
                    yield Until.NEWS
                self._fill(step, order)
            case do.Respond():
                if order.auction_id not in self._auctions:
                    raise VenueError("the order is in no auction")
                price_cents = self._price(step.price or Price(0, "stop"), order.terms)
                self._other_side.respond(order, step.quantity or order.leaves, price_cents)
            case do.Cancel():
                _check_not_guaranteed(order, "cannot be cancelled once it has begun")
                # The rest of an IOC has gone by itself, and the steps after this can still be done.
                if order.status is not Status.CANCELLED:
                    self._check_live(order)
                    member = order.terms.member
                    call.run(MassCancel(member, by_operator=True, order_id=order.order_id))
            case do.Bust() | do.Adjust():
                # Nothing may be committed from inside a message, and reading the records commits.
                yield 0.0
                while not (fill := call.read(lambda it: _nth_fill(it, order, step.fill))):
                    if not order.leaves:
                        raise VenueError(f"the order is over, and had no fill {step.fill}")
                    yield Until.NEWS
                    yield 0.0
                self._change(step, order, fill)

    def _auction_over(self, order: Order) -> Pauses:
        self.is_waiting_for_auction = True
        while order.leaves and order.auction_id in self._auctions:
            yield Until.NEWS
        self.is_waiting_for_auction = False

    def _fill(self, step: do.Fill, order: Order) -> None:
        self._check_live(order)
        if (limit_cents := order.terms.price_cents) is None:
            raise VenueError("a market order that is waiting has no price at which to trade")
        if step.price and self._price(step.price, order.terms) != limit_cents:
            raise VenueError(
                f"a resting order trades at its own price, {format_cents(limit_cents)}; "
                "only the first steps can give it a better one"
            )
        if (quantity := _of(step, order.leaves)) < order.leaves and order.terms.all_or_none:
            raise VenueError("an all-or-none order is filled whole")
        self._other_side.take(order, quantity)

    def _check_live(self, order: Order) -> None:
        if not order.leaves:
            raise VenueError(f"the order is already {order.status}{self.why_ended}")

    def _price(self, price: Price | None, terms: NewOrder) -> int:
        if price is None:
            return default_cents(self._call.sequencer.engine, terms)
        cents, base = price
        auction = self._auctions.get((self.order and self.order.auction_id) or 0)
        bases = {"": 0, "limit": terms.price_cents, "stop": auction and auction[1]}
        if not isinstance(start := bases[base], int):
            raise VenueError(f"the order has no {base}; give a price")
        return start + cents

    def _change(self, step: do.Bust | do.Adjust, order: Order, trade_id: int) -> None:
        def command(connection: Connection) -> commands.Bust | Correct:
            who = self._call.operator, self._call.reason
            if isinstance(step, do.Bust):
                return load_bust(connection, trade_id, *who)
            change = trade_id, self._price(step.price, order.terms)
            if order.terms.legs:
                change = _leg_to_move(connection, order, *change)
            return adjust_price(connection, *change, *who)

        self._call.run(self._call.read(command))


def _of(step: do.Fill, left: int) -> int:
    if not 0 < (quantity := step.quantity or left) <= left:
        raise VenueError(f"the order has {left:,} left")
    return quantity


def _is_plain_rest(step: Step) -> bool:
    return isinstance(step, do.Fill) and not step.quantity and step.price is None


def _check_not_guaranteed(order: Order, why: str) -> None:
    if order.kind is OrderKind.PIXL:
        raise VenueError(f"a PIXL {why}")


def _nth_fill(connection: Connection, order: Order, number: int) -> int | None:
    """Its trade, or its package. One that is busted keeps its number."""
    fills = select(executions.c.trade_id).filter_by(order_id=order.order_id, kind="fill")
    nth = fills.order_by(executions.c.exec_id).offset(number - 1).limit(1)
    trade_id: int | None = connection.scalar(nth)
    return trade_id


def _leg_to_move(
    connection: Connection, order: Order, package_id: int, net_cents: int
) -> tuple[int, int]:
    """A net price is no trade's, so it is adjusted through the first option leg that can be."""
    trades = standing_trades(connection, package_id)
    net = select(FILLS.c.price).filter_by(order_id=order.order_id, trade_id=package_id)
    change_cents = net_cents - int(connection.execute(net).scalar_one() * 100)
    for leg in order.terms.legs:
        own = [trade for trade in trades if trade.symbol == leg.symbol]
        if len(own) == 1 and not is_stock(leg.symbol) and change_cents % leg.ratio == 0:
            move = change_cents // leg.ratio * (1 if leg.side is Side.BUY else -1)
            if (price_cents := int(own[0].price * 100) + move) > 0:
                return own[0].trade_id, price_cents
    raise VenueError("no one leg can be moved to give that net price")
