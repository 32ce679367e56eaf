"""A pilot report as one self-contained page, and as CSV with one value to a line."""

from collections.abc import Iterator

from venue.backoffice.reports import charts
from venue.backoffice.reports.document import Item, Report
from venue.documents.model import Figure, Histogram, Shares, written
from venue.documents.page import templates
from venue.documents.spreadsheet import csv_chunks

_TEMPLATES = templates("venue.backoffice.reports")
_TEMPLATES.globals.update(charts=charts)
_TEMPLATES.tests.update(
    histogram=lambda chart: isinstance(chart, Histogram),
    shares=lambda chart: isinstance(chart, Shares),
)


def as_html(report: Report) -> str:
    return _TEMPLATES.get_template("pilot.html").render(report=report)


def as_csv(report: Report) -> str:
    names = [
        "month",
        "product",
        "item",
        "title",
        "table",
        "row",
        "label",
        "measure",
        "value",
        "unit",
    ]
    rows = (
        (
            f"{report.first:%Y-%m}",
            part.product,
            item.number,
            item.title,
            *place,
            name,
            written(value, unit),
            unit,
        )
        for part in report.parts
        for item in (part.overview, *part.items.values())
        for place, (name, value, unit) in _values(item)
    )
    # A row's label is the report's own, and may be an amount below zero.
    return "".join(csv_chunks(names, [rows], figures=("label", "value")))


def _values(item: Item) -> Iterator[tuple[tuple[str, str, str], Figure]]:
    """Each value of an item, with its table, its row's number and its row's label."""
    for figure in item.figures:
        yield ("", "", ""), figure
    for table in item.tables:
        for number, (label, *values) in enumerate(table.rows, 1):
            for column, value in zip(table.columns[1:], values, strict=True):
                yield (
                    (table.title, str(number), str(label)),
                    Figure(column.name, value, column.unit),
                )
