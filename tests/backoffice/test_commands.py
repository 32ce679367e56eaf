"""The lists as commands, and `venue sql`, with no venue running."""

import csv
import io
import json
import shlex
import subprocess
import sys
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from typer.testing import CliRunner

from tests.backoffice.office import columns, items, write_settings
from venue.backoffice.queries.catalog import LISTINGS
from venue.cli import app, lists
from venue.errors import VenueError
from venue.store.database import open_database


@pytest.fixture
def venue(days_url, tmp_path, monkeypatch):
    monkeypatch.setenv("VENUE_DATABASE_URL", days_url)
    write_settings(tmp_path)

    def run(line):
        arguments = [*shlex.split(line), "--dir", str(tmp_path)]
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
        ("trades --from 2-Mar-27 --to 2-Mar-27 --series xyz", [1000]),
        ("trades --date 2027-03-01 --account BROKER1~house --capacity firm", [10, 16]),
        ("trades --clordid BROKER2~first --busted no --kind book", [4]),
        ("trades --auction 1 --trade 3", [20]),
        ("trades --order 999", []),
        ("trades --from '1-Mar-27 09:30:00.350' --to '2027-03-01 9:30:00.35am'", [6, 2]),
        ("trades --date 1-Mar-27 --to 09:30:00.300", [4, 1]),
        ("trades --from 2027-03-02T14:30Z --to 9:30 --series XYZ", [1000]),
        ("trades --date 2-Mar-27 --from 9:31", []),
        ("trades --to 4pm --underlying NONE", []),
        ("auctions --from '2-Mar-27 9am' --kind cola", [5]),
        ("trade-sides --member BROKER1 --series XYZ", [1000, 1000]),
        ("trade-sides --member BROKER2 --type put --expiry 2027-03 --side sell", [1, 2, 3]),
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
    assert venue("orders --member MM2 --side buy --underlying XYZ") == "No orders match.\n"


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


@pytest.mark.parametrize("name", sorted(LISTINGS.keys() - {"trades", "orders"}))
def test_every_list_is_a_command_with_all_its_filters(venue, client, name):
    assert set(lists.LISTS[name][1].split()) == set(LISTINGS[name].filter_names)
    rows = json.loads(venue(f"{name} --format json"))
    assert name == "series" or rows == items(client, name)
    assert len(venue(name).splitlines()) == len(rows) + 1


def test_a_members_trades_come_by_side_with_cash_and_terms(venue):
    rows = json.loads(venue("trade-sides --member BROKER3 --format json"))
    assert set(columns(rows, "member", "expiry", "type", "contra_member")) == {
        ("BROKER3", "2027-03-19", "call", "BROKER1")
    }
    assert sorted(columns(rows, "side", "quantity", "strike", "price", "cash")) == [
        ("buy", 5, "55.00", "0.50", "-250.00"),
        ("sell", 5, "50.00", "1.00", "500.00"),
        ("sell", 20, "50.00", "1.02", "2040.00"),
    ]
    stock = json.loads(venue("trade-sides --series XYZ --side buy --format json"))
    assert columns(stock, "cash", "expiry", "strike", "type") == [("-50000.00", None, None, None)]


def test_the_series_are_those_of_the_settings(venue, tmp_path):
    (tmp_path / "series.csv").write_text(
        "underlying,expiry,type,strike\nXYZ,2099-03-20,P,52.5\nXYZ,2099-03-20,C,52.5\n"
    )
    rows = json.loads(venue("series --expiry 2099-03 --type put --format json"))
    assert columns(rows, "osi", "expiry", "strike", "last", "volume") == [
        ("XYZ   990320P00052500", "2099-03-20", "52.50", None, 0)
    ]


@pytest.mark.parametrize("line", ["trades", "positions --format csv", "rejects --format json"])
def test_an_unknown_member_is_named(venue, line):
    with pytest.raises(VenueError, match="no member 'broker1'; did you mean BROKER1"):
        venue(f"{line} --member broker1")


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("trades --from 25:00", "--from: '25:00' is not a time"),
        ("trades --from 10:00 --to 9:00", "--from: it is after to"),
        ("trades --date 2027-03 --to 9:00", "needs one day"),
        ("report alerts --member NOBODY", "no member 'NOBODY'"),
        ("sql 'SELECT * FROM journal'", "permission denied.*trade_sides"),
        ("sql 'SELECT * FROM trade'", "does not exist; the views"),
        ("sql 'DELETE FROM reject_log'", "can only be read"),
        ("sql 'SELEC 1'", "syntax error"),
    ],
)
def test_a_mistake_is_explained(venue, line, problem):
    with pytest.raises(VenueError, match=problem):
        venue(line)


def test_sql_answers_from_the_views(venue):
    query = "SELECT side, sum(cash) AS cash FROM trade_sides WHERE member LIKE '%R3' GROUP BY 1"
    rows = json.loads(venue(f'sql "{query} ORDER BY 1" --format json'))
    assert [(row["side"], Decimal(row["cash"])) for row in rows] == [("buy", -250), ("sell", 2540)]
    hostile = "SELECT time, buy_clordid FROM trade_blotter WHERE busted"
    assert "09:30:00.350  =1+1" in venue(f"sql '{hostile}'")
    assert "'=1+1" in venue(f"sql '{hostile}' --format csv")


def test_the_embedded_database_is_reached_and_named(monkeypatch):
    monkeypatch.delenv("VENUE_DATABASE_URL", raising=False)
    command = [sys.executable, "-m", "venue", "sql", "--dir"]
    query = "SELECT current_user || count(*) FROM positions;"
    with TemporaryDirectory() as folder, open_database(Path(folder)):
        shell = subprocess.run([*command, folder], input=query, capture_output=True, text=True)
        empty = CliRunner().invoke(app, ["trades", "--dir", folder])
    assert "venue_reader0" in shell.stdout, shell.stderr
    assert (empty.stdout, empty.stderr) == (
        "No trades.\n",
        f"Looked in {Path(folder).resolve()}/data.\n",
    )


def test_the_version_and_help_with_plain_flags():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"venue {version('venue')}\n"
    for command in ("", "trades", "serve", "report alerts"):
        text = CliRunner().invoke(app, [*command.split(), "--help"]).stdout
        assert "--help" in text and "<bool>" not in text and "<str>" not in text


def test_check_takes_its_folder_as_init_does(tmp_path):
    folder = str(tmp_path / "market")
    CliRunner().invoke(app, ["init", folder])
    bare, flagged = (CliRunner().invoke(app, ["check", *o, folder]) for o in ([], ["--dir"]))
    assert bare.exit_code == 0 and bare.stdout == flagged.stdout
    assert "give one folder" in str(
        CliRunner().invoke(app, ["check", folder, "--dir", "."]).exception
    )
