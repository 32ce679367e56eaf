"""Two venues that take turns at the same work, so that a change in the machine's speed falls on
both alike."""

from statistics import median
from typing import NamedTuple

from benchmarks.rig import take

ORDERS = 10_000


class Turn(NamedTuple):
    rate: float
    #: For each message.
    venue_us: float
    database_us: float
    log_bytes: float


_LABELS = ("a second", "µs of the venue", "µs of PostgreSQL", "bytes of its log")


def flood(venue, driver, workload):
    before = venue.cost()
    rate = driver.flood(take(workload, ORDERS))
    venue_s, database_s, log_bytes = (b - a for a, b in zip(before, venue.cost(), strict=True))
    return Turn(rate, venue_s / ORDERS * 1e6, database_s / ORDERS * 1e6, log_bytes / ORDERS)


def alternately(rounds, first, second):
    """Pairs of the two functions' results. Each goes first in every second round."""
    return [
        (first(), second()) if number % 2 else (second(), first())[::-1] for number in range(rounds)
    ]


def heading(title, first, second):
    print(f"\n{title:<44}{first:>12}{second:>12}{'ratio':>8}  middle half", flush=True)


def line(label, pairs, digits=0):
    """Each side's median, and the median and the quartiles of the rounds' own ratios."""
    first, second = map(median, zip(*pairs, strict=True))
    ratios = sorted(b / a for a, b in pairs)
    low, high = ratios[len(ratios) // 4], ratios[-1 - len(ratios) // 4]
    figures = f"{first:>12,.{digits}f}{second:>12,.{digits}f}{median(ratios):>8.2f}"
    print(f"  {label:<42}{figures}  {low:.2f} to {high:.2f}", flush=True)


def compare_floods(rounds, first, second):
    """Each is a venue, its driver and its workload."""
    pairs = alternately(rounds, lambda: flood(*first), lambda: flood(*second))
    for place, label in enumerate(_LABELS):
        line(label, [(a[place], b[place]) for a, b in pairs])
