"""Says which part of an unlisted series is wrong, and what is listed in its place."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from venue.model.instruments import Series, parse_osi, underlying_of

_NAMED_MAX = 6
_Listed = TypeVar("_Listed", str, int, date)


class Chains:
    """The listed series by stock, expiry and type. They are sorted only once someone asks."""

    def __init__(self, listed: Mapping[str, Series], stocks: Collection[str]) -> None:
        self._listed = listed
        self._stocks = stocks

    def why_unlisted(self, symbol: str, today: date | None) -> str:
        stock, series = underlying_of(symbol), parse_osi(symbol)
        if stock not in self._stocks:
            stocks = _nearest("classes", sorted(self._stocks), stock, str)
            return f"the venue lists no options on {stock}; {stocks}"
        if series is None:
            return f"{symbol} is not an option series; give its expiry, strike and type"
        expiries, unlisted = self._strikes.get(stock, {}), f"{symbol} is not listed: no {stock}"
        if series.expiry not in expiries:
            others = _nearest("expiries", sorted(expiries), series.expiry, str)
            if today is not None and series.expiry < today:
                return f"{symbol} expired on {series.expiry}; {others}"
            return f"{unlisted} options expire on {series.expiry}; {others}"
        kind, other = ("call", "put") if series.is_call else ("put", "call")
        strikes = expiries[series.expiry].get(series.is_call)
        if not strikes:
            return f"{unlisted} {kind}s expire on {series.expiry}, only {other}s"
        others = _nearest("strikes", strikes, series.strike_e3, _dollars)
        strike = _dollars(series.strike_e3)
        return f"{unlisted} {kind} of {series.expiry} has the strike {strike}; {others}"

    @cached_property
    def _strikes(self) -> dict[str, dict[date, dict[bool, list[int]]]]:
        chains: dict[str, dict[date, dict[bool, list[int]]]] = {}
        for stock, expiry, is_call, strike_e3 in sorted(self._listed.values()):
            by_type = chains.setdefault(stock, {}).setdefault(expiry, {})
            by_type.setdefault(is_call, []).append(strike_e3)
        return chains


def _nearest(
    plural: str, listed: Sequence[_Listed], wanted: _Listed, write: Callable[[_Listed], str]
) -> str:
    if not listed:
        return "none are listed"
    start = max(0, min(bisect_left(listed, wanted) - _NAMED_MAX // 2, len(listed) - _NAMED_MAX))
    names = ", ".join(map(write, listed[start : start + _NAMED_MAX]))
    if len(listed) > _NAMED_MAX:
        return f"the nearest of the {len(listed):,} listed {plural}: {names}"
    return f"listed {plural}: {names}"


def _dollars(strike_e3: int) -> str:
    return f"{Decimal(strike_e3).scaleb(-3).normalize():f}"
