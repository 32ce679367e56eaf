"""A member's limits on its orders, and the kill switch's hold on it. House rules.

An order is worth its quantity times its price times 100. A complex order's price is its net, and a
market order's is its stop price or else the other side of the NBBO.
"""

from collections.abc import Sequence

from venue.engine.core.book import Book
from venue.engine.core.costs import NO_LIMIT
from venue.engine.core.exchange import Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.engine.core.tallies import OpenValue, value_of
from venue.model.codes import Code
from venue.model.events import Event, Execution, FillBusted, Filled, TradeCorrected
from venue.model.orders import NewOrder, Order, OrderKind
from venue.model.prices import E4_PER_CENT, format_cents


def check_not_blocked(exchange: Exchange, member: str) -> None:
    state = exchange.member_states.get(member)
    if state is not None and state.blocked:
        raise Reject(
            Code.MEMBER_BLOCKED, f"an operator has blocked {member}; ask for it to be lifted"
        )


def check(
    exchange: Exchange, book: Book, orders: Sequence[NewOrder], old: Order | None = None
) -> None:
    """`orders` come together, as a pair does. `old` is the order that one of them replaces."""
    added_cents: dict[str, int] = {}
    for terms in orders:
        check_not_blocked(exchange, terms.member)
        member = exchange.market.members[terms.member]
        if member.max_order_qty and terms.quantity > member.max_order_qty:
            raise Reject(
                Code.MAX_ORDER_QTY,
                f"{terms.quantity:,} contracts is over {member.name}'s limit of "
                f"{member.max_order_qty:,} for one order",
            )
        if not (member.max_order_value_cents or member.max_day_value_cents):
            continue
        price_cents = _price_cents(exchange, book, terms)
        value_cents = value_of(terms.quantity, price_cents)
        if member.max_order_value_cents and value_cents > member.max_order_value_cents:
            raise Reject(
                Code.MAX_ORDER_VALUE,
                f"the order is worth {format_cents(value_cents)}, over {member.name}'s limit of "
                f"{format_cents(member.max_order_value_cents)} for one order",
            )
        if member.max_day_value_cents:
            open_value = exchange.open_values[member.name]
            if old is not None:
                value_cents = value_of(terms.quantity - old.filled, price_cents)
                value_cents -= open_value.by_order.get(old.order_id, 0)
            added = added_cents[member.name] = added_cents.get(member.name, 0) + value_cents
            total = exchange.member_state(member.name).traded_cents + open_value.cents + added
            # A member that is over its limit must still be able to make an order smaller.
            if value_cents > 0 and total > member.max_day_value_cents:
                raise Reject(
                    Code.MAX_DAY_VALUE,
                    f"today's trades and open orders would come to {format_cents(total)}, over "
                    f"{member.name}'s limit of {format_cents(member.max_day_value_cents)}",
                )


def _price_cents(exchange: Exchange, book: Book, terms: NewOrder) -> int:
    if terms.price_cents is not None:
        return terms.price_cents
    far = exchange.nbbo(book, instrument_of(terms)[1]).high
    return terms.trigger_cents or (0 if far == NO_LIMIT else far)


def count(exchange: Exchange, events: Sequence[Event]) -> None:
    """Brings up to date the totals of the members that have a limit for the day."""
    traded: dict[str, int] = {}
    today = None, exchange.day.trade_date
    for event in events:
        if isinstance(event, TradeCorrected):
            for each in event.correction.fills:
                order, new = each.fill.order, each.fill.notional_cents
                member = order.terms.member
                is_counted = member in exchange.open_values and order.kind is not OrderKind.QUOTE
                if is_counted and each.fill.trade_date in today:
                    change_cents = value_of(1, new) - value_of(1, new - each.change_cents)
                    traded[member] = traded.get(member, 0) + change_cents
        if not isinstance(event, Execution) or event.order.kind is OrderKind.QUOTE:
            continue
        member = event.terms.member
        if (open_value := exchange.open_values.get(member)) is None:
            continue
        open_value.update(event.order)
        if isinstance(event, Filled) and event.exec_id > exchange.last_exec_id_before_today:
            traded[member] = traded.get(member, 0) + value_of(event.quantity, event.price_cents)
        elif isinstance(event, FillBusted):
            fill = event.fill
            if fill.leg_symbol is None and fill.trade_date in today:
                busted_cents = value_of(fill.quantity, fill.price_e4 // E4_PER_CENT)
                traded[member] = traded.get(member, 0) - busted_cents
    for member, cents in traded.items():
        state = exchange.member_state(member)
        exchange.set_member_state(state._replace(traded_cents=max(0, state.traded_cents + cents)))


def count_open_orders(exchange: Exchange) -> None:
    """Starts the totals afresh, after a restart or a change of settings."""
    limited = (each.name for each in exchange.market.members.values() if each.max_day_value_cents)
    exchange.open_values = {name: OpenValue() for name in limited}
    for name, open_value in exchange.open_values.items():
        for order in exchange.live_orders(name):
            open_value.update(order)


def begin_day(exchange: Exchange) -> None:
    exchange.quote_fills.clear()
    exchange.last_exec_id_before_today = exchange.counters.exec_id
    for _, state in sorted(exchange.member_states.items()):
        exchange.set_member_state(state._replace(pulled=(), traded_cents=0))
