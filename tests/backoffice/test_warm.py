"""A running venue does its commands' work, and nobody can tell but by the time."""

import shutil
import signal
import socket
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

import venue as package
from tests.support.database import query
from tests.support.served import Site
from tests.support.wire import until
from venue.runtime.processes.temporary import free_port
from venue.store.postgres.embedded import EmbeddedServer

LINES = [
    ["orders", "--format", "csv"],
    ["trades"],
    ["positions", "--member", "nobody"],
    ["orders", "--date", "someday"],
    ["log", "BROKER9"],
    ["report", "statement", "--member", "BROKER1"],
    ["reconcile", "fills.csv", "--member", "BROKER1"],
    ["reconcile", "venue.toml", "--member", "BROKER1"],
    ["sql", "SELECT 'é' AS letter"],
]
FILLS = "trade_id,side,quantity,price\n7,buy,3,1.00\n"
ASLEEP = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"


def start(site, *arguments, python=(), **environment):
    command = [sys.executable, *python, "-m", "venue", *arguments, "--dir", "."]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        command, cwd=site.directory, env=site.environment(**environment), text=True, **pipes
    )


def said(command):
    return *command.communicate(), command.returncode


def serve(site):
    site.edit("venue.toml", "http_port = 0", f"http_port = {free_port()}")
    (site.directory / "fills.csv").write_text(FILLS)
    venue = site.serve()
    until((site.directory / "data" / "commands.sock").exists, "the back office", wait_s=90)
    return venue


@pytest.fixture(scope="module")
def running():
    with closing(Site()) as site:
        serve(site)
        yield site


def test_commands_say_the_same_with_and_without_it_and_it_ends_with_the_venue():
    with closing(Site()) as site, EmbeddedServer(site.directory / "data"):
        venue = serve(site)
        broker = site.wire("BROKER1").ready()
        broker.order("kept", 1, 1, "1.00")
        broker.sync()
        warm = [said(start(site, *line, PYTHONIOENCODING="ascii")) for line in LINES]
        others = psutil.Process(venue.process.pid).children(recursive=True)
        venue.kill()
        until(lambda: not any(map(is_alive, others)), "the back office and its copy to end")

        assert not (site.directory / "data" / "commands.sock").exists()
        assert warm == [said(start(site, *line, PYTHONIOENCODING="ascii")) for line in LINES]
        assert [status for *_, status in warm] == [0, 0, 1, 1, 1, 0, 1, 2, 0]
        assert "kept" in warm[0][0]
        assert "\\xe9" in warm[-1][0]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    "line",
    [
        ["trades"],
        ["positions"],
        ["sql", "SELECT 1"],
        ["operate", "halt", "XYZ", "reason=a"],
        ["log", "BROKER1", "--decode"],
        ["report", "clearing"],
        ["report", "alerts", "--format", "csv"],
    ],
)
def test_the_caller_imports_no_database_library(running, line):
    _, imports, status = said(start(running, *line, python=["-X", "importtime"]))

    assert status == 0
    assert "typer" in imports
    assert "psycopg" not in imports


def test_it_goes_by_the_callers_environment(running):
    _, error, status = said(start(running, "trades", VENUE_DATABASE_URL="nonsense"))

    assert (status, "VENUE_DATABASE_URL is not a PostgreSQL URL" in error) == (1, True)


@pytest.mark.parametrize("shell", ['"$@" 2>&-', 'rmdir "$PWD"; "$@"'])
def test_it_needs_no_standard_error_or_current_folder(running, tmp_path, shell):
    line = [sys.executable, "-m", "venue", "sql", "SELECT 6 * 7", "--dir", running.directory]
    done = subprocess.run(
        ["sh", "-c", shell, "sh", *line],
        cwd=tmp_path,
        env=running.environment(),
        capture_output=True,
    )

    assert (done.returncode, done.stdout.split()[-1]) == (0, b"42")


@pytest.mark.parametrize(
    "shell", ['"$@" /dev/stdin <fills.csv', 'cat fills.csv | "$@" /dev/stdin', '"$@" fills.csv']
)
def test_it_reconciles_the_file_that_the_caller_means(running, shell):
    done = in_shell(running, shell, "reconcile", "--member", "BROKER1")

    assert (done.returncode, b"buy 3 at 1.00" in done.stdout) == (1, True)


def test_a_reconciliation_that_is_cut_short_does_not_exit_as_if_it_had_breaks(running):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(90)
        url = f"postgresql://127.0.0.1:{silent.getsockname()[1]}/venue"
        line = "reconcile", "fills.csv", "--member", "BROKER1"
        command = start(running, *line, VENUE_REPLICA_URL=url)
        link, caller = silent.accept()
        with link:
            for each in psutil.Process().children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    if any(it.laddr == caller for it in each.net_connections()):
                        each.kill()

            assert said(command) == ("", "error: the command was cut short\n", 2)


@pytest.mark.parametrize(("output", "written"), [("day.xml", "day.xml"), ("", "*-BROKER1.xml")])
def test_a_report_is_written_with_the_callers_umask(running, output, written):
    in_shell(running, 'umask 077; "$@"', "report", "clearing", "--member=BROKER1", "-o", output)

    assert next(running.directory.glob(written)).stat().st_mode & 0o777 == 0o600


def in_shell(site, shell, *arguments):
    line = ["sh", "-c", shell, "sh", sys.executable, "-m", "venue", *arguments]
    return subprocess.run(line, cwd=site.directory, env=site.environment(), capture_output=True)


def test_another_installation_does_its_own_work(running, tmp_path):
    copy = shutil.copytree(Path(package.__file__).parent, tmp_path / "venue")
    (copy / "backoffice" / "commands.py").write_text("def print_query(*_): print('newer')")

    assert said(start(running, "sql", "SELECT 1", PYTHONPATH=str(tmp_path)))[0] == "newer\n"


def test_the_database_librarys_warnings_reach_the_caller(running, tmp_path):
    (passwords := tmp_path / "pgpass").touch()
    passwords.chmod(0o644)

    assert "password file" in said(start(running, "sql", "SELECT 1", PGPASSFILE=str(passwords)))[1]


def test_a_query_stops_with_its_caller(running):
    url = EmbeddedServer(running.directory / "data").url
    command = start(running, "sql", "SELECT pg_sleep(600)")
    until(lambda: query(url, ASLEEP), "the query to begin")

    command.send_signal(signal.SIGKILL)

    command.communicate()
    until(lambda: not query(url, ASLEEP), "the query to end")


def test_a_reader_that_leaves_early_causes_no_traceback(running):
    command = start(running, "sql", "SELECT generate_series(1, 100000)")
    command.stdout.close()

    assert said(command)[1] == ""
