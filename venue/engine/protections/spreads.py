"""What a vertical, calendar, butterfly or box can be worth. House, with a buffer that is a setting.

A limit outside those bounds is rejected, and no complex order trades at a price worse than them.
"""

from functools import lru_cache
from typing import NamedTuple

from venue.engine.core.costs import ANY_COST, NO_LIMIT, SIGN, WORDING, Span, limit_of
from venue.engine.core.exchange import Cbook, Exchange
from venue.engine.core.reject import Reject
from venue.engine.core.strategy import instrument_of
from venue.model.codes import Code
from venue.model.instruments import parse_osi
from venue.model.market import Protections
from venue.model.orders import Leg, NewOrder
from venue.model.prices import format_cents

_E3_PER_CENT = 10


class Spread(NamedTuple):
    name: str
    #: 1 if buying the strategy buys the spread, and -1 if it sells it.
    direction: int
    most_cents: int


def bounds(exchange: Exchange, cbook: Cbook) -> Span:
    """In the strategy's own orientation."""
    protections = exchange.protections.get(cbook.underlying)
    spread = recognise(cbook.legs) if protections and not cbook.has_stock else None
    if protections is None or spread is None:
        return ANY_COST
    buffer = protections.strategy_buffer_cents
    return Span(-buffer, min(NO_LIMIT, spread.most_cents + buffer)).facing(spread.direction)


def check(exchange: Exchange, cbook: Cbook, terms: NewOrder) -> None:
    allowed, limit = bounds(exchange, cbook).facing(instrument_of(terms)[1]), limit_of(terms)
    if terms.price_cents is not None and not allowed.holds(limit):
        spread, words = recognise(cbook.legs), WORDING[terms.side]
        assert spread is not None
        raise Reject(
            Code.STRATEGY_PRICE,
            f"this {spread.name} cannot be worth {words.price(limit)}; "
            f"send {words.bound(allowed, limit)}",
        )


def national_market(exchange: Exchange, cbook: Cbook) -> tuple[int, int]:
    """The cNBBO, where a missing bid is a bid of zero."""
    return exchange.net_market(cbook, national=True, no_bid=0)


def check_width(exchange: Exchange, cbook: Cbook, protections: Protections) -> None:
    """A market order needs a cNBBO that is no wider, for each contract, than a simple one needs."""
    low, high = Span(*national_market(exchange, cbook)).within(bounds(exchange, cbook))
    contracts = sum(leg.ratio for leg in cbook.legs[cbook.has_stock :])
    if high - low > (widest := protections.market_width_cents * contracts):
        raise Reject(
            Code.MARKET_TOO_WIDE,
            f"a market order in this strategy needs a cNBBO within {format_cents(widest)}, "
            "with an offer in every leg; send a limit order",
        )


@lru_cache(maxsize=8192)
def recognise(legs: tuple[Leg, ...]) -> Spread | None:
    """A strategy's legs are in order of expiry, then calls before puts, then strike."""
    series = [each for leg in legs if (each := parse_osi(leg.symbol))]
    ratios = tuple(SIGN[leg.side] * leg.ratio for leg in legs)
    strikes, calls = [each.strike_e3 for each in series], [each.is_call for each in series]
    width = -((strikes[0] - strikes[1]) // _E3_PER_CENT)
    is_one_type = len(set(calls)) == 1
    if len({each.expiry for each in series}) > 1:
        is_calendar = ratios == (1, -1) and is_one_type and not width
        return Spread("calendar spread", -1, NO_LIMIT) if is_calendar else None
    if ratios == (1, -1) and is_one_type:
        return Spread("vertical spread", 1 if calls[0] else -1, width)
    if ratios == (1, -2, 1) and is_one_type and 2 * strikes[1] == strikes[0] + strikes[2]:
        return Spread("butterfly", 1, width)
    is_box = ratios == (1, -1, -1, 1) and calls == [True, True, False, False]
    return Spread("box", 1, width) if is_box and strikes[:2] == strikes[2:] else None
