import signal
import socket
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from tests.support.database import query
from tests.support.served import Site
from venue.runtime.processes.temporary import free_port
from venue.store.database import parameters
from venue.store.postgres.embedded import EmbeddedServer


def error_of(done):
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.parametrize("setting", ["SocketAcceptPort", "http_port"])
def test_a_port_in_use_stops_the_start(site, setting):
    http_port = free_port()
    site.edit("venue.toml", "http_port = 0", f"http_port = {http_port}")
    port = http_port if setting == "http_port" else site.port
    with socket.create_server(("127.0.0.1", port)):
        error = error_of(site.run("serve"))
    assert f"port {port} on 127.0.0.1 is in use" in error
    assert setting in error


def test_a_database_that_cannot_be_reached_stops_the_start_and_its_password_is_not_shown():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"postgresql://venue:hunter2@127.0.0.1:{deaf.getsockname()[1]}/venue"
        with closing(Site(url)) as site:
            error = error_of(site.run("serve"))
    assert "cannot reach the database" in error
    assert "hunter2" not in error


def test_a_database_that_is_not_utf_8_stops_the_start(postgres):
    query(postgres.url, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    with closing(Site(postgres.url.replace("/postgres?", "/latin?"))) as site:
        assert "the database's encoding is LATIN1" in error_of(site.run("serve"))


def test_the_embedded_database_runs_in_a_folder_of_any_name():
    with (
        tempfile.TemporaryDirectory(prefix="""venue $HOME "a" `b` 'c', é""") as folder,
        EmbeddedServer(Path(folder)) as server,
    ):
        assert query(server.url, "SHOW data_directory") == [(str(server.cluster),)]


def test_a_frozen_database_cannot_hold_up_a_stop_for_ever(site):
    venue = site.serve(
        prelude="from venue.runtime.processes import process; process.STOP_S_MAX = 0.5"
    )
    with psycopg.connect(**parameters(site.url)) as blocker:
        blocker.execute("LOCK partitions, operator_requests")
        assert venue.stop(signal.SIGINT) == 1
    assert "stopped without waiting for the database" in venue.output


def test_the_embedded_database_is_private_outlives_a_kill_and_stops_with_its_last_user():
    with closing(Site()) as site:
        venue = site.serve()
        broker = site.wire("BROKER1").ready()
        broker.order("kept", 1, 1, "1.00")
        broker.sync()
        assert "kept" in site.run("orders", "--format", "csv").stdout
        data = site.directory / "data"
        assert data.stat().st_mode & 0o077 == 0
        assert (data / "postgres" / "postmaster.pid").exists()

        venue.kill()
        assert "kept" in site.run("orders", "--format", "csv").stdout
        assert not (data / "postgres" / "postmaster.pid").exists()


def test_a_backup_taken_while_trading_restores_to_a_venue_that_carries_on(site, new_database):
    venue = site.serve()
    buyer, seller = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    buyer.order("rests", 1, 5, "1.00")
    buyer.sync()
    seller.order("first", 2, 2, "1.00")
    seller.sync()
    backup = site.directory / "venue.backup"
    assert site.run("backup", backup).returncode == 0
    assert "File exists" in error_of(site.run("backup", backup))
    assert "holds a venue's tables" in error_of(site.run("restore", backup))
    venue.kill()

    site.url = new_database(migrated=False)
    assert site.run("restore", backup).returncode == 0
    site.serve()
    seller.ready().order("second", 2, 5, "1.00")
    seller.sync()
    assert site.query("SELECT sell_clordid, quantity FROM trades ORDER BY trade_id") == [
        ("first", 2),
        ("second", 3),
    ]
