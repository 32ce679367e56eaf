import socket
from contextlib import closing

import pytest

from tests.support.served import Site
from venue.throwaway import free_port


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
