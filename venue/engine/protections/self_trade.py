"""Self-trade prevention on the simple book. House rules.

The incoming order's setting decides. It acts only where the ordinary allocation would give a share
to the member's own order or quote, so whatever ranks ahead of that trades first.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from venue.engine.core.book import Level
from venue.engine.core.exchange import Exchange
from venue.engine.core.priority import Divide, Share, merged, ranks
from venue.model.codes import Code
from venue.model.orders import NewOrder, Order, SelfTrade


class Plan(NamedTuple):
    shares: list[Share]
    #: What the order would still want after them.
    left: int
    #: The member's own resting orders that it met.
    met: list[Order]


def mode_of(exchange: Exchange, terms: NewOrder) -> SelfTrade | None:
    return terms.self_trade or exchange.self_trade.get(terms.member)


def forbids(exchange: Exchange, terms: NewOrder, other: NewOrder) -> bool:
    """Whether an order's own setting keeps it from trading with the other."""
    return (
        other.member == terms.member
        and terms.self_trade_id in (None, other.self_trade_id)
        and mode_of(exchange, terms) is not None
    )


def plan(
    levels: Iterable[Level],
    left: int,
    is_own: Callable[[Order], bool],
    goes_on: bool,
    divide: Divide,
) -> Plan:
    """Shares out `left` without the member's own orders, past them only if it `goes_on`."""
    shares: list[Share] = []
    met: dict[Order, None] = {}
    for level in levels:
        for group in _ranks(level):
            group = [each for each in group if each[0] not in met]
            if level.ladder.trades_whole and group[0][1] > left:
                continue
            given = divide(group, left)
            if any(is_own(order) for order, _ in given):
                met.update((order, None) for order, _ in group if is_own(order))
                if not goes_on:
                    return Plan(merged(shares), left, list(met))
                given = divide([each for each in group if each[0] not in met], left)
            shares += given
            if not (left := left - sum(share for _, share in given)):
                return Plan(merged(shares), 0, list(met))
    return Plan(merged(shares), left, list(met))


def _ranks(level: Level) -> Iterator[list[Share]]:
    shown = [(order, order.shown) for order in level]
    if level.ladder.trades_whole:
        yield from ([each] for each in shown)
    else:
        yield from ranks(shown)
        yield from ranks(level.in_reserve())


def cancel(exchange: Exchange, order: Order, other: Order) -> None:
    text = f"it would have traded with {order.terms.member}'s own {other.kind} {other.order_id}"
    exchange.cancel(order, Code.SELF_TRADE, text)
