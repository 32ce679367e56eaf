"""A pilot report as one self-contained page, and as CSV with one value to a line."""

import csv
import io
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from venue.backoffice.reports import charts
from venue.backoffice.reports.document import Figure, Histogram, Item, Report, Shares
from venue.backoffice.reports.figures import shown, written

_TEMPLATES = Environment(
    loader=PackageLoader("venue.backoffice.reports"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(shown=shown, charts=charts, zip=zip)
_TEMPLATES.tests.update(
    histogram=lambda chart: isinstance(chart, Histogram),
    shares=lambda chart: isinstance(chart, Shares),
)


def as_html(report: Report) -> str:
    return _TEMPLATES.get_template("pilot.html").render(report=report)


def as_csv(report: Report) -> str:
    """Nothing in the report is a member's own text, so no cell can be a formula."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(
        ("month", "product", "item", "title", "table", "row", "label", "measure", "value", "unit")
    )
    for part in report.parts:
        for item in (part.overview, *part.items.values()):
            heading = (f"{report.first:%Y-%m}", part.product, item.number, item.title)
            writer.writerows(
                (*heading, *place, figure.name, written(figure.value, figure.unit), figure.unit)
                for place, figure in _values(item)
            )
    return output.getvalue()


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
