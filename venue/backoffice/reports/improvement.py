"""Price improvement: how much better than a reference price the PIXL order traded."""

from collections.abc import Iterable
from fractions import Fraction

from venue.backoffice.reports.facts import Fills
from venue.backoffice.reports.figures import dollars, mean


def over_stop(fills: Iterable[Fills]) -> Fraction | None:
    """The average, against the stop as it stood at the end."""
    return dollars(mean((fill.over_stop_cents, fill.units) for fill in fills))


def over_nbbo(fills: Iterable[Fills]) -> Fraction | None:
    """The average, against the far side of the NBBO at the start, where there was one."""
    return dollars(mean((fill.over_nbbo_cents, fill.units) for fill in fills))
