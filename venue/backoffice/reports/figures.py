"""Exact arithmetic on the month's figures."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)


def tally(weighted: Iterable[tuple[_Key, int]]) -> Counter[_Key]:
    totals: Counter[_Key] = Counter()
    for key, weight in weighted:
        totals[key] += weight
    return totals


def percent(part: int, whole: int) -> Fraction | None:
    return Fraction(100 * part, whole) if whole else None


def dollars(cents: int | Fraction | None) -> Fraction | None:
    return None if cents is None else Fraction(cents, 100)


def mean(weighted: Iterable[tuple[int | Fraction | None, int]]) -> Fraction | None:
    """The weighted mean of the values that are known."""
    known = [(value, weight) for value, weight in weighted if value is not None]
    weights = sum(weight for _, weight in known)
    return Fraction(sum(value * weight for value, weight in known), weights) if weights else None


def median(counts: Mapping[int, int]) -> Fraction | None:
    total = sum(counts.values())
    if not total:
        return None
    return Fraction(_at_rank(counts, (total + 1) // 2) + _at_rank(counts, total // 2 + 1), 2)


def _at_rank(counts: Mapping[int, int], rank: int) -> int:
    for value in sorted(counts):
        rank -= counts[value]
        if rank <= 0:
            break
    return value
