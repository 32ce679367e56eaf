"""Acceptable Complex Execution. Rule 1080 Commentary .08(i), SR-Phlx-2013-72.

No complex buy trades above the cNBBO offer plus the class's band, and no sell below the bid less
it. The band is a percentage of that price or an amount, rounded down to a penny. The cNBBO is read
as an order begins to trade, so its own fills do not move the band. House: a missing bid is a bid of
zero, with both settings the wider holds, and a class with neither gets 5% and 0.05.
"""

from decimal import Decimal
from functools import lru_cache

from venue.engine.core.costs import NO_LIMIT, Span, in_e4
from venue.engine.core.exchange import EMPTY, Cbook, Exchange
from venue.engine.core.strategy import instrument_of
from venue.engine.protections import prices, spreads
from venue.model.market import Protections
from venue.model.orders import Order
from venue.model.prices import Bbo

DEFAULT_PERCENT = Decimal(5)
DEFAULT_AMOUNT_CENTS = 5
#: Lets one leg make up for others that are bid at zero, and yet must print at a penny.
LEG_SLACK_CENTS = 5


def band(exchange: Exchange, cbook: Cbook, direction: int) -> Span:
    """The costs that are acceptable both to an order and to its other side."""
    held = exchange.bands.get(cbook.name)
    if held is None:
        option_class = exchange.market.classes[cbook.underlying]
        bid, offer = spreads.national_market(exchange, cbook)
        held = _widened(option_class.ace_percent, option_class.ace_amount_cents, bid, offer)
        if option_class.protections:
            held = held.within(spreads.bounds(exchange, cbook))
    return held if direction > 0 else held.facing(direction)


@lru_cache(maxsize=16_384)
def _widened(percent: Decimal | None, amount_cents: int | None, bid: int, offer: int) -> Span:
    return Span(
        bid - _width(percent, amount_cents, bid), offer + _width(percent, amount_cents, offer)
    )


def hold(exchange: Exchange, cbook: Cbook) -> None:
    """Keeps the band where it is until all that these fills set off is done."""
    exchange.bands[cbook.name] = band(exchange, cbook, 1)


def bind(exchange: Exchange, cbook: Cbook, order: Order, protections: Protections) -> None:
    """House: the band follows the legs wherever they go, so a market order has a bound as well.

    That is its trade range, or the band that it found if that is wider.
    """
    if order.terms.price_cents is None:
        direction = instrument_of(order.terms)[1]
        far = Span(*spreads.national_market(exchange, cbook)).facing(direction).high
        end = max(prices.range_end(protections, far), band(exchange, cbook, direction).high)
        prices.set_bound(order, end)


def leg_bands_e4(exchange: Exchange, cbook: Cbook) -> list[Bbo]:
    """House: each option leg has a band of its own, around its away market.

    The net's band is too wide to protect a cheap leg beside a dear one, or beside the stock.
    """
    return [in_e4(_leg_band(exchange, cbook, symbol)) for symbol in cbook.symbols]


def legging_limit(exchange: Exchange, cbook: Cbook, symbol: str, sign: int) -> int:
    """House: legging pays no more than twice a leg's band, and sells for no less than half of it.

    The filing lets one leg use up the whole net band, so this stops only a stray order's price.
    """
    bid, offer = _leg_band(exchange, cbook, symbol)
    if sign > 0:
        return NO_LIMIT if offer is None else 2 * offer
    return NO_LIMIT if bid is None else -(bid // 2)


def _leg_band(exchange: Exchange, cbook: Cbook, symbol: str) -> Bbo:
    away = exchange.away.get(symbol)
    if away is None:
        return EMPTY
    option_class = exchange.market.classes[cbook.underlying]
    return _around(option_class.ace_percent, option_class.ace_amount_cents, away)


@lru_cache(maxsize=16_384)
def _around(percent: Decimal | None, amount_cents: int | None, away: Bbo) -> Bbo:
    def edge(price_cents: int | None, outward: int) -> int | None:
        if price_cents is None:
            return None
        width = _width(percent, amount_cents, price_cents) + LEG_SLACK_CENTS
        return max(1, price_cents + outward * width)

    return Bbo(edge(away.bid, -1), edge(away.offer, 1))


def _width(percent: Decimal | None, amount_cents: int | None, price_cents: int) -> int:
    if abs(price_cents) == NO_LIMIT:
        return 0
    if percent is None and amount_cents is None:
        percent, amount_cents = DEFAULT_PERCENT, DEFAULT_AMOUNT_CENTS
    numerator, denominator = (percent or 0).as_integer_ratio()
    return max(abs(price_cents) * numerator // (100 * denominator), amount_cents or 0)
