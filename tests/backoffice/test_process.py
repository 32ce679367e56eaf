"""The back office's own process, and how it bears its database's troubles."""

import json
import os
import signal
import socket
import ssl
import subprocess
import threading
from dataclasses import asdict

import httpx
import psutil
import psycopg
import pytest
from sqlalchemy import text

from tests.backoffice.office import items, office, reach, spawned, write_settings
from tests.support.database import query
from tests.support.wire import until
from venue.backoffice import reader, status_feed
from venue.backoffice.errors import Unavailable
from venue.model.status import VenueStatus
from venue.store.database import connect


def line(**status):
    return json.dumps(asdict(VenueStatus(**status))).encode() + b"\n"


def test_it_waits_for_its_port_serves_tls_at_low_priority_and_ends_with_its_input(
    tmp_path, days_url
):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out crt -subj /CN=venue"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(request.split(), cwd=tmp_path, check=True, capture_output=True)
    write_settings(tmp_path, more='\n[tls]\ncertificate = "crt"\nkey = "key"\n')
    trust = ssl.create_default_context(cafile=tmp_path / "crt")
    taken = socket.create_server(("127.0.0.1", 0))
    with taken, spawned(tmp_path, days_url, taken.getsockname()[1]) as process:
        child = psutil.Process(process.pid)
        until(lambda: child.num_threads() > 1, "it to have read its settings", wait_s=60)
        taken.close()
        with reach(process.port, "https", verify=trust) as client:
            process.send_signal(signal.SIGINT)
            process.stdin.write(b"not a status\n" + line(role="standby"))
            process.stdin.flush()
            until(lambda: client.get("/health").is_success, "the status to arrive")
            assert items(client, "trades")
        assert child.nice() == min(os.nice(0) + 10, 19)
        process.stdin.close()
        assert process.wait(30) == 0


def test_it_ends_with_its_input_though_nobody_has_called(days_url, tmp_path):
    with spawned(write_settings(tmp_path), days_url, flags=["--when-called"]) as process:
        child = psutil.Process(process.pid)
        until(lambda: child.net_connections("tcp"), "it to listen", wait_s=60)
        process.stdin.close()
        assert process.wait(30) == 0


def test_queries_go_to_the_replica_and_requests_to_the_primary(tmp_path, days_url, database_url):
    query(database_url, "INSERT INTO classes VALUES ('XYZ', 0)")
    answer = "UPDATE operator_requests SET outcome = 'done', detail = '' RETURNING operator"
    with (
        spawned(write_settings(tmp_path), database_url, VENUE_REPLICA_URL=days_url) as process,
        reach(process.port) as client,
    ):
        assert items(client, "trades")
        asking = threading.Thread(target=client.post, args=["/api/operations/close"])
        asking.start()
        assert until(lambda: query(database_url, answer), "the request") == [("local",)]
        asking.join()
        assert items(client, "operations") == []


@pytest.mark.parametrize(
    ("status", "health", "primary"),
    [
        ({"role": "primary"}, 200, 200),
        ({"role": "standby"}, 200, 503),
        ({"role": "primary", "database_up": False}, 503, 503),
    ],
)
def test_health_tells_primary_from_standby(client, status, health, primary):
    client.app.state.office.feed.follow([line(**status)])
    response = client.get("/health")
    assert (response.status_code, response.json()["role"]) == (health, status["role"])
    assert client.head("/health/primary").status_code == primary


def test_a_venue_that_falls_silent_is_not_healthy(client, monkeypatch):
    client.app.state.office.feed.follow([line(role="primary")])
    monkeypatch.setattr(status_feed, "SILENCE_S_MAX", -1)
    response = client.get("/health")
    assert response.status_code == 503
    assert response.json()["problem"] == "the venue has stopped reporting"


def test_while_the_database_is_away_the_answer_is_503_and_then_it_recovers(postgres, database_url):
    name = psycopg.conninfo.conninfo_to_dict(database_url)["dbname"]
    others = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = %s"
    with office(database_url) as client:
        assert items(client, "trades") == []
        query(postgres.url, f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        query(postgres.url, others, name)
        paths = ("/api/trades", "/api/trades?format=csv", "/trades", "/", "/operations", "/alerts")
        for response in (*map(client.get, paths), client.post("/api/operations/open")):
            assert response.status_code == 503
            assert "database cannot be reached" in response.text
        query(postgres.url, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert items(client, "trades") == []


def test_an_export_that_loses_its_database_does_not_look_complete(tmp_path, database_url, capfd):
    many = """INSERT INTO rejects (journal_id, trade_date, time, session, kind, code, text)
        SELECT n, current_date, now(), 'S', 'order', 'CODE', repeat('x', 5000)
        FROM generate_series(1, 20000) n"""
    query(database_url, many)
    with (
        spawned(write_settings(tmp_path), database_url) as process,
        reach(process.port) as client,
        client.stream("GET", "/api/rejects?format=csv") as response,
    ):
        query(database_url, "DROP TABLE rejects CASCADE")
        with pytest.raises(httpx.RemoteProtocolError, match="incomplete"):
            response.read()
    logged = capfd.readouterr().err
    assert "an export was broken off" in logged and "Traceback" not in logged


def test_a_query_is_bounded_and_cannot_write(database_url):
    database = connect(database_url)
    with pytest.raises(Unavailable, match="too long"), reader.reading(database, 0.05) as connection:
        connection.execute(text("SELECT pg_sleep(60)"))
    with pytest.raises(Unavailable, match="read-only"), reader.reading(database) as connection:
        connection.execute(text("DELETE FROM trades"))
    with database.begin() as connection:
        assert connection.scalar(text("SHOW transaction_read_only")) == "off"
    database.dispose()


def test_a_query_that_gets_no_turn_is_told_so(database_url, monkeypatch):
    monkeypatch.setattr(reader, "_turns", threading.BoundedSemaphore(1))
    database = connect(database_url)
    with (
        reader.reading(database),
        pytest.raises(Unavailable, match="busy"),
        reader.reading(database, 0.05),
    ):
        pass
    database.dispose()
