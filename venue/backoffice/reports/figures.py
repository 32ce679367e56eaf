"""Exact arithmetic on the month's figures, and how each unit is written."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from venue.backoffice.reports.document import Unit, Value
from venue.model.dates import NEW_YORK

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


def written(value: Value, unit: Unit) -> str:
    """A value with no currency sign or separators. Times are New York's."""
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.astimezone(NEW_YORK).isoformat(timespec="milliseconds")
    if isinstance(value, str | date):
        return str(value)
    if unit is Unit.PERCENT:
        return f"{_rounded(value, 2):f}"
    if unit is Unit.DOLLARS:
        return f"{_rounded(value, 4):f}"
    return str(value)


def shown(value: Value, unit: Unit) -> str:
    """A value for people to read."""
    if value is None:
        return "n/a"
    text = written(value, unit)
    if unit is Unit.PERCENT:
        return f"{text}%"
    if unit is Unit.DOLLARS:
        return with_dollar_sign(text)
    if unit is Unit.TIME:
        return text[11:23]
    return f"{value:,}" if isinstance(value, int) else text


def with_dollar_sign(amount: str) -> str:
    return f"-${amount[1:]}" if amount.startswith("-") else f"${amount}"


def _at_rank(counts: Mapping[int, int], rank: int) -> int:
    for value in sorted(counts):
        rank -= counts[value]
        if rank <= 0:
            break
    return value


def _rounded(value: int | Fraction, places: int) -> Decimal:
    """Halves go away from zero."""
    size = math.floor(abs(value) * 10**places + Fraction(1, 2))
    return Decimal(-size if value < 0 else size).scaleb(-places)
