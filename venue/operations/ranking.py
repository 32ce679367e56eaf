"""What would trade before a resting order does, if its other side were sent."""

from typing import TYPE_CHECKING

from venue.model.orders import Capacity, Order, Side

if TYPE_CHECKING:
    from venue.engine import Engine

_LEVELS_MAX = 100


def ranking_ahead(engine: "Engine", resting: Order) -> list[tuple[int, int]]:
    """What is shown at better prices, and at its own what goes first or shares with it, as
    (price_cents, size). What is hidden shows itself only by trading."""
    from venue.engine.core.strategy import identify  # The back office does without the engine.

    terms = resting.terms
    assert terms.price_cents is not None
    name, is_reversed = identify(terms.legs) if terms.legs else (terms.symbol, False)
    sign, turn = 1 if terms.side is Side.BUY else -1, -1 if is_reversed else 1
    levels = {
        turn * cents: size for cents, size in engine.depth(name, _LEVELS_MAX)[sign * turn < 0]
    }
    beside = levels.get(terms.price_cents, 0)
    if not terms.all_or_none:
        beside -= resting.shown
    if beside > 0 and terms.capacity is Capacity.CUSTOMER and not terms.all_or_none:
        beside = min(beside, earlier_customers(engine, resting))
    better = [it for it in levels.items() if sign * it[0] > sign * terms.price_cents]
    return better + ([(terms.price_cents, beside)] if beside > 0 else [])


def earlier_customers(engine: "Engine", resting: Order) -> int:
    """What customers show at its price from before it came, which is sure to go first."""
    from venue.engine.core.costs import limit_of
    from venue.engine.core.strategy import instrument_of

    place = instrument_of(resting.terms), limit_of(resting.terms)
    return sum(
        other.shown
        for member in engine.market.members
        for other in engine.live_orders(member)
        if other.priority < resting.priority
        and other.terms.capacity is Capacity.CUSTOMER
        and not (other.terms.all_or_none or other.terms.routing)
        and (other.terms.trigger_cents is None or other.elected)
        and (instrument_of(other.terms), limit_of(other.terms)) == place
    )
