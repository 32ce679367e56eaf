"""`venue report`, as a user runs it."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from tests.reports.recorded import BUY, RecordedMarket
from venue.backoffice.reports.render import as_csv, as_html
from venue.cli import app
from venue.errors import VenueError

ACCOUNT = '=1+1,"\x1b[2J{0}'


@pytest.fixture(scope="module")
def crossed(new_database):
    """A database in which B1 crossed the same accounts three times on 1 March."""
    recorded = RecordedMarket(new_database())
    recorded.open("2027-03-01")
    trade_ids = [recorded.cross(recorded.series(), BUY, "1.00", ACCOUNT, "BOB") for _ in range(3)]
    recorded.close()
    return recorded.url, trade_ids


@pytest.fixture
def folder(tmp_path):
    assert CliRunner().invoke(app, ["init", str(tmp_path / "venue")]).exit_code == 0
    return tmp_path / "venue"


@pytest.fixture
def report(folder):
    def run(url, *words):
        words = ["report", *map(str, words), "--dir", str(folder)]
        env = {"VENUE_DATABASE_URL": url}
        result = CliRunner().invoke(app, words, env=env, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout_bytes.decode()

    return run


def test_the_pilot_report_is_html_on_standard_output_whatever_the_locale(march, folder):
    words = [
        sys.executable,
        "-m",
        "venue",
        "report",
        "pilot",
        "--month",
        "2027-03",
        "--dir",
        folder,
    ]
    env = os.environ | {"VENUE_DATABASE_URL": march.recorded.url, "PYTHONIOENCODING": "ascii"}

    assert subprocess.check_output(words, env=env).decode() == as_html(march.report)


def test_the_format_is_the_one_named_or_else_the_files(march, report, tmp_path):
    pilot = (march.recorded.url, "pilot", "--month", "2027-03")
    report(*pilot, "--output", tmp_path / "march.CSV")
    report(*pilot, "--output", tmp_path / "page.csv", "--format", "html")

    assert report(*pilot, "--format", "csv") == as_csv(march.report)
    assert (tmp_path / "march.CSV").read_bytes().decode() == as_csv(march.report)
    assert (tmp_path / "page.csv").read_bytes().decode() == as_html(march.report)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pilot --month March", "'March' is not a month"),
        (
            "pilot --month 2027-03 --output /dev/null/march.html",
            "cannot write /dev/null/march.html",
        ),
        ("alerts --from soon", "--from: 'soon' is not a date"),
        ("alerts --from 2027-03-02 --to 2027-03-01", "--from 2027-03-02 is after --to 2027-03-01"),
        ("alerts --month 2027-03 --to 2027-03-01", "either --date, or --from and --to"),
    ],
)
def test_a_mistake_is_named(crossed, report, words, message):
    with pytest.raises(VenueError, match=message):
        report(crossed[0], *words.split())


def test_alerts_in_each_format_keep_an_account_as_text(crossed, report):
    url, trade_ids = crossed
    summary = f"B1 crossed account {ACCOUNT} with account BOB 3 times on 2027-03-01."
    evidence = ", ".join(f"trade {trade_id}" for trade_id in trade_ids)
    (as_json,) = json.loads(report(url, "alerts", "--format", "json"))
    (row,) = csv.DictReader(io.StringIO(report(url, "alerts", "--format", "csv")))

    assert (as_json["summary"], row["summary"], row["evidence"]) == (summary, summary, evidence)
    assert as_json["evidence"] == [{"kind": "trade", "id": str(n)} for n in trade_ids]
    assert [line.strip() for line in report(url, "alerts").splitlines()] == [
        "2027-03-01  B1: Regular crosses between two accounts",
        summary.replace("\x1b", "\\x1b"),
        f"Evidence: {evidence}",
    ]


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("--month 2027-03", 1),
        ("--date 2-Mar-2027", 0),
        ("--from 2027-03-02", 0),
        ("--to 2027-03", 1),
        ("--member b1", 1),
        ("--member MM1", 0),
    ],
)
def test_alert_filters(crossed, report, words, count):
    assert len(json.loads(report(crossed[0], "alerts", "--format=json", *words.split()))) == count


def test_thresholds_come_from_the_settings(crossed, report, folder):
    settings = folder / "venue.toml"
    others = settings.read_text().replace("\n[surveillance]", "\n")

    settings.write_text(f"{others}\n[surveillance]\ncustomer_crosses = 4\n")
    assert report(crossed[0], "alerts") == "No alerts.\n"

    for mistake, key in (("crosses = 4", "crosses"), ("window_days = 0", "window_days")):
        settings.write_text(f"{others}\n[surveillance]\n{mistake}\n")
        with pytest.raises(VenueError, match=key):
            report(crossed[0], "alerts")
