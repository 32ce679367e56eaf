"""`venue trades` and `venue orders`, with no venue running."""

import csv
import io
import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from tests.backoffice.office import columns, items
from venue.cli import app
from venue.errors import VenueError


@pytest.fixture
def venue(days_url, tmp_path, monkeypatch):
    monkeypatch.setenv("VENUE_DATABASE_URL", days_url)
    (tmp_path / "sessions.cfg").touch()

    def run(line):
        arguments = [*line.split(), "--dir", str(tmp_path)]
        return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout

    return run


@pytest.mark.parametrize("name", ["trades", "orders"])
def test_json_and_csv_have_the_apis_rows(venue, client, name):
    rows = items(client, name)
    assert json.loads(venue(f"{name} --format json")) == rows
    printed = list(csv.DictReader(io.StringIO(venue(f"{name} --format CSV"))))
    assert columns(printed, "time", "price") == columns(rows, "time", "price")


@pytest.mark.parametrize(
    ("line", "quantities"),
    [
        ("trades --member MM2 --underlying abc --newest --limit 2", [3, 2]),
        ("trades --from 3/2/27 --to 3/2/27 --series xyz", [1000]),
        ("trades --date 2027-03-01 --account BROKER1~house --capacity firm", [10, 16]),
        ("trades --clordid BROKER2~first --busted no --kind book", [4]),
        ("trades --auction 1 --trade 3", [20]),
        ("trades --order 999", []),
        ("orders --session BROKER2 --side sell --status cancelled --kind response", [77, 10]),
    ],
)
def test_filters(venue, line, quantities):
    assert [row["quantity"] for row in json.loads(venue(f"{line} --format json"))] == quantities


def test_a_table_marks_a_bust_and_disarms_control_characters(venue):
    heading, row = venue("trades --busted yes").splitlines()
    assert heading.split()[:2] == ["trade_id", "time"]
    assert "2027-03-01 09:30:00.350  XYZ   270319C00050000" in row
    assert row.endswith("BUSTED") and "\\x1b[2J" in row
    assert venue("orders --member NOBODY") == "No orders match.\n"


def test_the_replica_is_read_if_there_is_one(venue, database_url, monkeypatch):
    monkeypatch.setenv("VENUE_REPLICA_URL", database_url)
    assert venue("trades") == "No trades.\n"
    monkeypatch.setenv("VENUE_REPLICA_URL", "nonsense")
    with pytest.raises(VenueError, match="VENUE_REPLICA_URL is not a PostgreSQL URL"):
        venue("trades")


def test_a_bad_filter_is_named_with_no_traceback():
    command = [sys.executable, "-m", "venue", "trades", "--kind", "odd"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("error: --kind: 'odd' is not one of book, pixl")
