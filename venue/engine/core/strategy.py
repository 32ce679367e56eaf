"""What a strategy is. Rule 1080 Commentary .08(a), quoted in SR-Phlx-2013-46 and 2013-87.

Two to six legs in one underlying, at most one of them stock. Any two option legs are within 3:1,
and no leg has more than 8 contracts to 100 shares. House: without stock, ratios are in lowest
terms. A strategy is the same whatever the order of its legs and whichever way round it is written.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import gcd

from venue.engine.core.costs import BUY, SIGN
from venue.engine.core.reject import Reject
from venue.model.codes import Code
from venue.model.instruments import is_stock, underlying_of
from venue.model.orders import QUANTITY_MAX, Leg, Marking, NewOrder, Side

LEGS_MAX = 6
RATIO_MAX = 3
CONTRACTS_PER_100_SHARES_MAX = 8
_SEPARATOR = " / "


def identify(legs: Sequence[Leg]) -> tuple[str, bool]:
    """A strategy's name, and whether these legs are its reverse.

    The name lists the stock and then the series in order, and buys the first:
    `+100 XYZ / -1 XYZ   270319C00050000`.
    """
    return _identify(tuple(legs))


@lru_cache(maxsize=8192)
def _identify(legs: tuple[Leg, ...]) -> tuple[str, bool]:
    ordered = sorted(legs, key=lambda leg: leg.symbol)
    sign = SIGN[ordered[0].side] if ordered else 1
    parts = (f"{sign * SIGN[leg.side] * leg.ratio:+d} {leg.symbol}" for leg in ordered)
    return _SEPARATOR.join(parts), sign < 0


def strategy_legs(name: str) -> tuple[Leg, ...]:
    parts = (part.split(" ", 1) for part in name.split(_SEPARATOR))
    return tuple(
        Leg(symbol, Side.BUY if int(ratio) > 0 else Side.SELL, abs(int(ratio)))
        for ratio, symbol in parts
    )


def multiple_of(legs: Sequence[Leg]) -> int:
    """How many times its lowest terms a strategy is written. Only one with stock can exceed 1."""
    return gcd(*(leg.ratio for leg in legs))


def name_at_multiple(legs: Sequence[Leg], multiple: int) -> str:
    written = multiple_of(legs)
    return identify([leg._replace(ratio=leg.ratio // written * multiple) for leg in legs])[0]


def instrument_of(terms: NewOrder) -> tuple[str, int]:
    """The series or strategy that an order trades, and its direction: 1 if it buys that."""
    if not terms.legs:
        return terms.symbol, SIGN[terms.side]
    name, reverse = _identify(terms.legs)
    return name, -SIGN[terms.side] if reverse else SIGN[terms.side]


def side_traded(terms: NewOrder, leg: Leg) -> Side:
    return leg.side if terms.side is BUY else leg.side.opposite


def sale_marking(terms: NewOrder, stock_leg: Leg) -> Marking | None:
    """How an order that sells its stock leg has marked the sale."""
    return stock_leg.marking if stock_leg.side is Side.SELL else terms.reversal_marking


@lru_cache(maxsize=8192)
def check_shape(legs: tuple[Leg, ...]) -> None:
    symbols = [leg.symbol for leg in legs]
    if not 2 <= len(legs) <= LEGS_MAX:
        raise Reject(Code.INVALID_LEGS, f"send 2 to {LEGS_MAX} legs, not {len(legs)}")
    if repeated := [symbol for symbol in symbols if symbols.count(symbol) > 1]:
        raise Reject(Code.INVALID_LEGS, f"{repeated[0]} is in two legs; send it once")
    if len(underlyings := sorted({underlying_of(symbol) for symbol in symbols})) > 1:
        raise Reject(
            Code.INVALID_LEGS, f"keep all legs in one underlying, not {' and '.join(underlyings)}"
        )
    if sum(map(is_stock, symbols)) > 1:
        raise Reject(Code.INVALID_LEGS, "send at most one leg of stock")
    if not all(1 <= leg.ratio <= QUANTITY_MAX for leg in legs):
        raise Reject(Code.INVALID_LEGS, f"each leg's ratio must be from 1 to {QUANTITY_MAX:,}")
    _check_ratios(legs)


def _check_ratios(legs: Sequence[Leg]) -> None:
    ratios = [leg.ratio for leg in legs if not is_stock(leg.symbol)]
    shares = sum(leg.ratio for leg in legs if is_stock(leg.symbol))
    most, least = max(ratios), min(ratios)
    if most > RATIO_MAX * least:
        text = f"keep any two option legs within {RATIO_MAX}:1; these are {most}:{least}"
    elif shares and most * 100 > CONTRACTS_PER_100_SHARES_MAX * shares:
        text = (
            f"send at most {CONTRACTS_PER_100_SHARES_MAX} contracts of a leg to 100 shares, "
            f"not {most} to {shares}"
        )
    elif not shares and (factor := gcd(*ratios)) > 1:
        lowest = ":".join(str(ratio // factor) for ratio in ratios)
        text = f"send the ratios in lowest terms, {lowest}, and {factor} times the quantity"
    else:
        return
    raise Reject(Code.NONCONFORMING_RATIO, text)
