"""The other side: orders that an operator sends for a member, through the same rules as any."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Unpack

from sqlalchemy import Connection, select

from venue.errors import VenueError
from venue.model.commands import MassCancel, NewPixl
from venue.model.events import Accepted, Cancelled, Event, Rejected
from venue.model.house import HOUSE
from venue.model.instruments import by_ticker, tickers_by_root, underlying_of
from venue.model.orders import (
    QUANTITY_MAX,
    Capacity,
    Leg,
    Marking,
    NewOrder,
    Order,
    OrderKind,
    SelfTrade,
    Side,
    TimeInForce,
)
from venue.model.prices import format_cents
from venue.model.text import readable
from venue.operations import ticket
from venue.operations.answer import Declined, Done, Unchanged
from venue.operations.arguments import MemberName, OrderId, Quantity, label
from venue.operations.call import Call
from venue.operations.operation import operation
from venue.operations.ranking import earlier_customers, ranking_ahead
from venue.store.requests import partition_of_class
from venue.store.symbols import stored_symbol
from venue.store.tables import orders

#: Whatever ranks ahead of an order must trade first, and each order sent clears some of that.
_ORDERS_TO_REACH_MAX = 100


def _where_listed(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    return partition_of_class(connection, stored_symbol(connection, ticket.first_symbol(values)))


def _where_resting(connection: Connection, values: Mapping[str, Any]) -> list[int]:
    wanted = select(orders.c.underlying).where(orders.c.order_id == values["target"])
    if (underlying := connection.scalar(wanted)) is None:
        raise VenueError(f"there is no order {values['target']}")
    return partition_of_class(connection, underlying)


@operation("order", card="", where=_where_listed)
def send_order(call: Call, **given: Unpack[ticket.Ticket]) -> str:
    """Sends a simple or complex order, a PIXL, a QCC or a response for a member."""
    call.check_member(given["member"])
    if given.get("hold_auction") and not call.sequencer.settings.test_controls:
        raise VenueError("hold_auction needs test_controls = true under [venue] in venue.toml")
    tickers = tickers_by_root(call.sequencer.engine.market.classes)
    underlying = underlying_of(by_ticker(ticket.first_symbol(given), tickers))
    given.setdefault("capacity", _own_capacity(call, given["member"], underlying))
    command = ticket.command(given, _new_clordid(call), lambda it: by_ticker(it, tickers))
    events = _enter(call, command)
    order = next(event.order for event in events if isinstance(event, Accepted))
    auction = f", in auction {order.auction_id}" if order.auction_id and order.leaves else ""
    return Done(
        f"order {order.order_id} {_state(order)}{auction}{_why_cancelled(order, events)}",
        order_id=order.order_id,
        auction_id=order.auction_id,
    )


@operation(card="Cancel an order", button="Cancel", where=_where_resting)
def cancel_order(call: Call, target: OrderId) -> str:
    """Cancels any member's order. Its session gets an unsolicited cancel."""
    order = _live(call, target, Unchanged)
    if order.kind in (OrderKind.PIXL, OrderKind.INITIATING):
        raise VenueError("a PIXL's orders cannot be cancelled once it has begun")
    call.run(MassCancel(order.terms.member, by_operator=True, order_id=target))
    state = "will be cancelled when its routed contracts return" if order.leaves else _state(order)
    return Done(f"order {target} {state}", order_id=target)


@operation(
    card="Trade with a resting order",
    button="Trade",
    where=_where_resting,
)
def take(
    call: Call,
    target: OrderId,
    quantity: Annotated[Quantity | None, label(help="all by default")] = None,
    member: Annotated[MemberName | None, label("For member", "the venue's own by default")] = None,
    at_most: Annotated[
        Quantity | None, label("At most in all", "with what ranks ahead; the quantity by default")
    ] = None,
) -> str:
    """Takes the other side of a resting order with IOC orders at its price. Whatever ranks ahead
    of it must trade first, and does only if at_most allows for it."""
    resting = _live(call, target)
    _check_it_rests(resting)
    wanted = quantity or resting.leaves
    if wanted > resting.leaves or (resting.terms.all_or_none and wanted < resting.leaves):
        how = "must trade whole: all" if wanted < resting.leaves else "has only"
        raise VenueError(f"order {target} {how} {resting.leaves:,}")
    member = member or HOUSE
    call.check_member(member)
    at_most, ahead = at_most or wanted, ranking_ahead(call.sequencer.engine, resting)
    if at_most < wanted:
        raise VenueError(f"at_most is less than the quantity, {wanted:,}")
    if at_most < (needed := min(wanted + sum(size for _, size in ahead), QUANTITY_MAX)):
        levels = ", ".join(f"{size:,} at {format_cents(cents)}" for cents, size in ahead[:5])
        raise Declined(
            f"nothing traded, since {needed - wanted:,} may trade before order {target} does: "
            f"{levels}{', and more' * (len(ahead) > 5)}. To trade with those too, "
            f"give at_most={needed}",
            order_id=target,
            quantity=wanted,
            member=readable(member),
            at_most=needed,
        )
    before, in_all, why = resting.filled, 0, ""
    is_plain = not (resting.terms.legs or resting.terms.routing)
    first = earlier_customers(call.sequencer.engine, resting) if ahead and is_plain else 0
    for _ in range(_ORDERS_TO_REACH_MAX):
        if not (resting.leaves and (left := before + wanted - resting.filled) > 0):
            break
        if in_all == at_most:
            why = f" (at_most is {at_most:,})"
            break
        order, first = _against(call, resting.terms, member, left + first), 0
        try:
            events = _enter(call, replace(order, quantity=min(order.quantity, at_most - in_all)))
        except VenueError as rejected:
            why = f" ({rejected})"
            break
        sent = next(event.order for event in events if isinstance(event, Accepted))
        in_all, why = in_all + sent.filled, _why_cancelled(sent, events)
        if not sent.filled:
            break
    if not in_all:
        raise VenueError(f"nothing traded{why}")
    traded = resting.filled - before
    after = f", after {in_all - traded:,} that ranked ahead of it" if in_all > traded else ""
    said = f"order {target} traded {traded:,} with {member}{after}{why * (traded < wanted)}"
    return Done(said, order_id=target, traded=traded, traded_in_all=in_all)


def _check_it_rests(order: Order) -> None:
    if order.kind is not OrderKind.ORDER:
        raise VenueError(f"order {order.order_id} is part of an auction, and does not rest")
    if order.terms.trigger_cents is not None and not order.elected:
        raise VenueError(f"order {order.order_id} is a stop order that has not been elected")
    if order.terms.price_cents is None:
        raise VenueError(f"order {order.order_id} has no price; send an order that has one")


def _against(call: Call, resting: NewOrder, member: str, quantity: int) -> NewOrder:
    order = NewOrder(
        ticket.SESSION,
        member,
        _new_clordid(call),
        resting.symbol,
        resting.side.opposite,
        quantity,
        resting.price_cents,
        Capacity.FIRM,
        TimeInForce.IOC,
        legs=tuple(Leg(leg.symbol, leg.side, leg.ratio) for leg in resting.legs),
        do_not_auction=bool(resting.legs),
    )
    return ticket.marked(order, Marking.LONG) if order.legs else _sweeping(call, order, resting)


def _sweeping(call: Call, order: NewOrder, resting: NewOrder) -> NewOrder:
    """Large enough for the better prices here, and an ISO if there may be better ones away."""
    assert resting.price_cents is not None
    engine, price_cents = call.sequencer.engine, resting.price_cents
    own, sign = (0, 1) if resting.side is Side.BUY else (1, -1)
    nbbo = engine.nbbo(resting.symbol)
    if (far := nbbo[1 - own]) is not None and resting.routing:
        # It is held at the away price.
        price_cents = sign * min(sign * price_cents, sign * far)
    levels = engine.depth(resting.symbol, _ORDERS_TO_REACH_MAX)[own]
    ahead = sum(size for cents, size in levels if sign * cents > sign * price_cents)
    best = nbbo[own]
    return replace(
        order,
        quantity=min(order.quantity + ahead, QUANTITY_MAX),
        price_cents=price_cents,
        iso=best is not None and sign * best > sign * price_cents,
        # Cancelling the member's own orders ahead would leave too much for the resting one.
        self_trade=SelfTrade.CANCEL_INCOMING
        if engine.market.members[order.member].self_trade
        else None,
    )


def _own_capacity(call: Call, member: str, underlying: str) -> Capacity:
    """Its first session's default. A market maker is no customer, even if that says nothing."""
    settings = (session.settings for session in call.sequencer.sessions.values())
    own = (it.default_capacity for it in settings if it.member == member and it.role == "trading")
    capacity = next(own, Capacity.FIRM if member == HOUSE else Capacity.CUSTOMER)
    if underlying in call.sequencer.engine.market.members[member].market_maker:
        return Capacity.MARKET_MAKER if capacity is Capacity.CUSTOMER else capacity
    return Capacity.FIRM if capacity is Capacity.MARKET_MAKER else capacity


def _live(call: Call, order_id: int, if_cancelled: type[VenueError] = VenueError) -> Order:
    query = select(orders).where(orders.c.order_id == order_id)
    stored = call.read(lambda connection: connection.execute(query).one())
    if stored.kind == OrderKind.QUOTE:
        raise VenueError(f"order {order_id} is a side of a quote")
    live = call.sequencer.engine.order(stored.session, stored.clordid)
    if not isinstance(live, Order) or live.order_id != order_id:
        refusal = if_cancelled if stored.status == "cancelled" else VenueError
        raise refusal(f"order {order_id} is already {stored.status}")
    return live


def _new_clordid(call: Call) -> str:
    """Every order, taken or not, draws an ExecID, so this never repeats."""
    return f"TICKET-{call.sequencer.engine.counters.exec_id + 1}"


def _enter(call: Call, command: NewOrder | NewPixl) -> list[Event]:
    events = call.run(command)
    for event in events:
        if isinstance(event, Rejected):
            raise VenueError(f"{event.code}: {event.text}")
    return events


def _state(order: Order) -> str:
    status = order.status.replace("_", " ")
    return f"is {status}: {order.filled:,} filled, {order.leaves:,} working"


def _why_cancelled(order: Order, events: list[Event]) -> str:
    ends = (it for it in events if isinstance(it, Cancelled) and it.order is order)
    return "".join(f" ({it.code}: {it.text})" for it in ends)
