"""Acceptable Complex Execution. Rule 1080 Commentary .08(i), SR-Phlx-2013-72.

No complex buy trades above the cNBBO offer plus the class's band, and no sell below the bid less
it. The band is a percentage of that price or an amount, rounded down to a penny. The cNBBO is read
as an order begins to trade, so its own fills do not move the band. House: with both settings the
wider holds, and a class with neither gets 5% and 0.05.
"""

from decimal import Decimal

from venue.engine.core.costs import NO_LIMIT, Span
from venue.engine.core.exchange import Cbook, Exchange
from venue.model.market import OptionClass

DEFAULT_PERCENT = Decimal(5)
DEFAULT_AMOUNT_CENTS = 5


def band(exchange: Exchange, cbook: Cbook, direction: int) -> Span:
    """The costs that are acceptable both to an order and to its other side."""
    held = exchange.bands.get(cbook.name)
    if held is None:
        option_class = exchange.market.classes[cbook.underlying]
        bid, offer = exchange.nbbo(cbook)
        held = Span(bid - _width(option_class, bid), offer + _width(option_class, offer))
    return held.facing(direction)


def hold(exchange: Exchange, cbook: Cbook) -> None:
    """Keeps the band where it is until everything that these fills set off has settled."""
    exchange.bands[cbook.name] = band(exchange, cbook, 1)


def _width(option_class: OptionClass, price_cents: int) -> int:
    if abs(price_cents) == NO_LIMIT:
        return 0
    percent, amount_cents = option_class.ace_percent, option_class.ace_amount_cents
    if percent is None and amount_cents is None:
        percent, amount_cents = DEFAULT_PERCENT, DEFAULT_AMOUNT_CENTS
    numerator, denominator = (percent or 0).as_integer_ratio()
    return max(abs(price_cents) * numerator // (100 * denominator), amount_cents or 0)
