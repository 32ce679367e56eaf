import csv
import io
import re
from datetime import UTC, datetime
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from venue.backoffice.reports import charts
from venue.backoffice.reports.figures import median
from venue.backoffice.reports.pilot import pilot_report
from venue.backoffice.reports.render import as_csv, as_html
from venue.documents.model import Bar, Histogram, Unit, shown, written


def article(report, name):
    (text,) = re.findall(f'<article id="{name}".*?</article>', as_html(report), re.DOTALL)
    return ElementTree.fromstring(text)


@pytest.mark.parametrize(
    ("value", "unit", "in_csv", "on_page"),
    [
        (Fraction(200, 3), Unit.PERCENT, "66.67", "66.67%"),
        (Fraction("0.125"), Unit.PERCENT, "0.13", "0.13%"),
        (Fraction("1.05"), Unit.DOLLARS, "1.0500", "$1.0500"),
        (Fraction("-0.00005"), Unit.DOLLARS, "-0.0001", "-$0.0001"),
        (Fraction("-0.00004"), Unit.DOLLARS, "0.0000", "$0.0000"),
        (1234567, Unit.COUNT, "1234567", "1,234,567"),
        (None, Unit.PERCENT, "", "n/a"),
        (
            datetime(2027, 3, 17, 14, 0, 1, 250_000, UTC),
            Unit.TIME,
            "2027-03-17T10:00:01.250-04:00",
            "10:00:01.250",
        ),
    ],
)
def test_how_values_are_written(value, unit, in_csv, on_page):
    assert (written(value, unit), shown(value, unit)) == (in_csv, on_page)


def test_the_median_of_an_even_number_is_between_the_middle_two():
    assert median({9: 1, 2: 2, 5: 1}) == Fraction(7, 2)
    assert median({9: 2, 2: 2, 5: 1}) == 5


def test_the_csv_has_one_line_for_each_value_of_every_item(march):
    rows = list(csv.DictReader(io.StringIO(as_csv(march.report))))
    keys = ("product", "item", "table", "row", "label", "measure")
    cells = {tuple(row[key] for key in keys): (row["value"], row["unit"]) for row in rows}

    assert len(cells) == len(rows)
    assert {row["month"] for row in rows} == {"2027-03"}
    assert len({key[:2] for key in cells if key[1] != "Overview"}) == 2 * 27
    assert cells["PIXL", "A4", "", "", "", "Share"] == ("13.64", "percent")
    assert cells["PIXL", "A5", "", "", "", "Average, where improved"] == ("", "dollars")
    assert cells["Complex PIXL", "B11", "By improvement", "2", "$0.15", "Trades"] == ("1", "count")


def test_the_page_loads_nothing_and_its_links_lead_somewhere(march):
    page = as_html(march.report)
    links = set(re.findall('href="([^"]*)"', page))

    assert not re.search(r"<script|<link|src=|url\(|@import", page)
    assert links and links <= {f"#{name}" for name in re.findall('id="([^"]*)"', page)}
    assert page.count("<article") == 2 * 27


def test_a_histogram_is_drawn_to_scale_beside_its_table(march):
    b12 = article(march.report, "part1-B12")
    bars = [(float(bar.get("x")[:-1]), int(bar.get("height"))) for bar in b12.iter("rect")]

    assert [cell.text for cell in b12.iter("td")][3:6] == ["$0.03", "4", "44.44%"]
    # 1, 4, 1, 2 and 1 trades, at 1, 3, 4, 5 and 7 cents.
    assert [round(4 * height / charts.PLOT_HEIGHT) for _, height in bars] == [1, 4, 1, 2, 1]
    assert [round((left - bars[0][0]) * 7 / 100) for left, _ in bars] == [0, 2, 3, 4, 6]


def test_shares_are_laid_end_to_end(march):
    *_, widest = article(march.report, "part2-B15").iter("svg")

    assert [(bar.get("x"), bar.get("width"), bar.findtext("title")) for bar in widest] == [
        ("0.00%", "80.00%", "Initiating member: 80.00%"),
        ("80.00%", "20.00%", "Other members: 20.00%"),
    ]


def test_an_outlier_leaves_every_bar_visible_and_no_labels_on_top_of_each_other():
    bars = (Bar(1, "1", 100_000), Bar(2, "2", 1), Bar(90_000, "90000", 1))

    assert [
        (bar.width, bar.height, bar.labelled) for bar in charts.uprights(Histogram("", "", bars))
    ] == [
        ("0.50%", charts.PLOT_HEIGHT, True),
        ("0.50%", 1, False),
        ("0.50%", 1, True),
    ]


def test_an_empty_month_says_so_and_draws_nothing(march):
    with march.recorded.reading() as connection:
        page = as_html(pilot_report(connection, 2027, 5))

    assert "There were no Complex PIXL auctions this month." in page
    assert "<svg" not in page
    assert "There were no" not in as_html(march.report)
