"""What a spread can be worth, found from what it pays at expiry."""

from functools import cache
from math import inf

from tests.simulation.stories import has_stock
from venue.model.instruments import parse_osi


@cache
def payoff_range(legs):
    """The least and most that a vertical, calendar, butterfly or box pays, in cents."""
    if has_stock(legs):
        return -inf, inf
    options = [(parse_osi(symbol), ratio) for symbol, ratio in legs]
    strikes = sorted({series.strike_e3 // 10 for series, _ in options})
    sizes = sorted(abs(ratio) for _, ratio in options)
    kinds = {series.is_call for series, _ in options}
    is_level = all(sum(r for s, r in options if s.is_call == kind) == 0 for kind in kinds)
    if len({series.expiry for series, _ in options}) > 1:
        if not (is_level and sizes == [1, 1] and len(strikes) == 1):
            return -inf, inf
        buys_later = max(options, key=lambda each: each[0].expiry)[1] > 0
        return (0, inf) if buys_later else (-inf, 0)
    payoffs = [
        sum(r * max(0, (stock - s.strike_e3 // 10) * (1 if s.is_call else -1)) for s, r in options)
        for stock in (0, *strikes, 2 * strikes[-1])
    ]
    is_butterfly = sizes == [1, 1, 2] and payoffs[0] == payoffs[-1] == 0
    is_box = sizes == [1] * 4 and len(strikes) == 2 and len(set(payoffs)) == 1
    if is_level and (sizes == [1, 1] or is_butterfly or is_box):
        return min(0, *payoffs), max(0, *payoffs)
    return -inf, inf
