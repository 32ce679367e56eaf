"""Which of an order's terms can go together. House rules: what cannot be obeyed is refused."""

from collections.abc import Iterator

from venue.engine.core import checks
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.orders import NewOrder, Routing, TimeInForce

_GTD, _OPG = TimeInForce.GTD, TimeInForce.OPG
_AT_ONCE = TimeInForce.IOC, TimeInForce.FOK


def is_at_once(terms: NewOrder) -> bool:
    """Whether its sender wants an order to trade on arrival or not at all."""
    return terms.time_in_force in _AT_ONCE or terms.iso or bool(terms.min_quantity)


def check(terms: NewOrder, is_paired: bool = False) -> None:
    conflicts: Iterator[str] = iter(())
    if is_paired or terms.auction_id is not None:
        whose = "paired order" if is_paired else "response to an auction"
        conflicts = (f"a {whose} cannot have {term}" for term in _of_lone_orders(terms))
    elif terms.legs:
        conflicts = (f"a complex order cannot have {term}" for term in _of_simple_orders(terms))
    if conflict := next(conflicts, None) or next(_conflicts(terms), None):
        raise Reject(Code.CONFLICTING_TERMS, conflict)
    if terms.trigger_cents is not None:
        checks.check_price(terms.trigger_cents)
    for quantity in (terms.min_quantity, terms.display_quantity):
        if quantity < 0:
            raise checks.bad_quantity(quantity)


def _has_reserve(terms: NewOrder) -> bool:
    """Some engines write the whole quantity as the part to show on every order."""
    return 0 < terms.display_quantity < terms.quantity


def _of_simple_orders(terms: NewOrder) -> Iterator[str]:
    if terms.trigger_cents is not None:
        yield "a stop price that elects it"
    if _has_reserve(terms):
        yield "a reserve"
    if terms.post_only:
        yield "a post-only instruction"
    if terms.self_trade or terms.self_trade_id:
        yield "self-trade prevention"
    if terms.routing not in (None, Routing.DNR):
        yield f"the routing {terms.routing}"
    if terms.directed_to:
        yield "a market maker to be directed to"


def _of_lone_orders(terms: NewOrder) -> Iterator[str]:
    yield from _of_simple_orders(terms)
    if terms.min_quantity:
        yield "a minimum quantity"
    if terms.time_in_force in (_GTD, _OPG):
        yield "an expiry" if terms.time_in_force is _GTD else "the time in force at-the-opening"


def _conflicts(terms: NewOrder) -> Iterator[str]:
    is_market = terms.price_cents is None
    is_immediate = terms.time_in_force in _AT_ONCE or terms.iso
    if terms.time_in_force is not _GTD and (terms.expire_date or terms.expire_ns is not None):
        yield "only a good-till-date order can have an expiry; change its time in force"
    if terms.trigger_cents is not None and (
        terms.iso or terms.post_only or terms.time_in_force is _OPG
    ):
        yield "a stop order cannot be an ISO, post-only or at-the-opening"
    if terms.min_quantity and not (is_immediate or (is_market and not terms.legs)):
        yield "an order that could rest cannot have a minimum quantity; make it an IOC"
    if terms.min_quantity > terms.quantity:
        yield f"the minimum quantity of {terms.min_quantity:,} is more than the order's quantity"
    for has_it, name in ((_has_reserve(terms), "reserve"), (terms.post_only, "post-only")):
        if has_it and (is_market or is_immediate or terms.all_or_none):
            yield f"a {name} order must be a limit order that can rest, and not all-or-none"
    if terms.post_only and terms.time_in_force is _OPG:
        yield "a post-only order cannot be at-the-opening"
    if terms.routing not in (None, Routing.DNR) and not terms.can_route:
        yield (
            "IOC, FOK, ISO, at-the-opening, all-or-none, minimum-quantity and post-only orders "
            f"do not route; send DNR instead of {terms.routing}"
        )
