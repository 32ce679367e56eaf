"""Where the marks of a chart go.

Widths are percentages and heights are pixels, so that a chart fits any page with its text at
one size.
"""

from fractions import Fraction
from typing import NamedTuple

from venue.documents.model import Histogram, Table, Unit, shown

PLOT_HEIGHT = 110
_SLOTS_MIN = 6
_LABELS_MAX = 7
_COUNTS_MAX = 10
_WIDTH_MIN = Fraction(1, 2)


class Upright(NamedTuple):
    """A bar of a histogram."""

    left: str
    middle: str
    width: str
    height: int
    value: int
    label: str
    #: Whether there is room for the label under it, and for the count above it.
    labelled: bool
    counted: bool


class Segment(NamedTuple):
    left: str
    width: str
    series: int
    description: str


def uprights(histogram: Histogram) -> list[Upright]:
    bars = histogram.bars
    tallest = max((bar.height for bar in bars), default=0)
    if not tallest:
        return []
    slots = max(bars[-1].position - bars[0].position + 1, _SLOTS_MIN)
    slot = Fraction(100, slots)
    width = max(slot * 4 / 5, _WIDTH_MIN)
    peak = next(bar for bar in bars if bar.height == tallest)
    placed = []
    next_label = Fraction(0)
    for bar in bars:
        middle = (bar.position - bars[0].position + Fraction(1, 2)) * slot
        labelled = middle >= next_label
        if labelled:
            next_label = middle + Fraction(100, _LABELS_MAX)
        placed.append(
            Upright(
                _percentage(middle - width / 2),
                _percentage(middle),
                _percentage(width),
                -(-bar.height * PLOT_HEIGHT // tallest),
                bar.height,
                bar.label,
                labelled,
                counted=slots <= _COUNTS_MAX or bar is peak,
            )
        )
    return placed


def series_names(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.unit is Unit.PERCENT]


def stacks(table: Table) -> list[tuple[str, list[Segment]]]:
    """Each row's label and its percentages laid end to end. A row with none is left out."""
    names = series_names(table)
    rows = []
    for row in table.rows:
        shares = [v for v, c in zip(row, table.columns, strict=True) if c.unit is Unit.PERCENT]
        segments = []
        left = Fraction(0)
        for series, share in enumerate(shares):
            if isinstance(share, Fraction) and share:
                description = f"{names[series]}: {shown(share, Unit.PERCENT)}"
                segments.append(Segment(_percentage(left), _percentage(share), series, description))
                left += share
        if segments:
            rows.append((str(row[0]), segments))
    return rows


def _percentage(value: Fraction) -> str:
    return shown(value, Unit.PERCENT)
