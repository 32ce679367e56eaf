"""A venue on a server that is oddly configured, or that keeps it waiting."""

import select
from contextlib import closing, contextmanager

import httpx

from tests.support.clusters import cluster
from tests.support.database import configure, query
from tests.support.served import Site
from tests.support.wire import series, until
from venue.runtime.processes.temporary import free_port
from venue.store.copies.backup import back_up, restore
from venue.store.database import open_connection

ODD = {
    "statement_timeout": "100ms",
    "lock_timeout": "1ms",
    "idle_session_timeout": "200ms",
    "idle_in_transaction_session_timeout": "1ms",
    "DateStyle": "SQL, DMY",
    "TimeZone": "Pacific/Kiritimati",
    "IntervalStyle": "sql_standard",
    "client_encoding": "LATIN1",
    "bytea_output": "escape",
    "standard_conforming_strings": "off",
    "array_nulls": "off",
    "default_transaction_isolation": "serializable",
    "synchronous_commit": "off",
    "track_activities": "off",
}
QUICK_WATCH = "from venue.store.writing import watchdog; watchdog.STALL_S = 0.3"


@contextmanager
def locked(url, table):
    with open_connection(url) as connection:
        connection.execute(f"LOCK {table}")
        yield


def problem(port):
    """What /health says is wrong, or None if it answers 200."""
    try:
        answer = httpx.get(f"http://127.0.0.1:{port}/health")
    except httpx.TransportError:
        return "no answer"
    assert (answer.status_code == 200) == (answer.json()["problem"] is None)
    return answer.json()["problem"]


def test_odd_defaults_change_nothing_from_migration_to_restore(new_database):
    url, copy, port = new_database(migrated=False), new_database(migrated=False), free_port()
    for each in (url, copy):
        configure(each, **ODD)
    with closing(Site(url)) as site:
        venue = site.serve()
        client = site.wire("BROKER1").ready()
        client.order("é\\'", 1, 5, "1.00")
        (accepted,) = client.sync("8")
        back_up(url, site.directory / "backup")
        venue.kill()

        site.url = copy
        restore(copy, site.directory / "backup")
        with locked(copy, "orders"):
            venue = site.launch(prelude=QUICK_WATCH, VENUE_HTTP_PORT=str(port))
            venue.wait_for("the start is waiting for a lock")
        venue.wait_for("ready")
        with locked(copy, "operator_requests"):
            until(lambda: problem(port) == "a read is waiting for a lock")
        until(lambda: problem(port) is None)

        client.ready().send("2", f"7={accepted[34]}|16={accepted[34]}")
        assert client.reports(11, 17) == [("é\\'", accepted[17])]
        client.order("hits", 2, 5, "1.00")
        client.sync()
        assert site.query("SELECT buy_account, quantity FROM trades") == [(None, 5)]
        assert len(httpx.get(f"http://127.0.0.1:{port}/api/trades").json()["items"]) == 1
        assert "cannot read" not in venue.output


def test_a_slow_trade_capture_holds_up_no_cancel_or_logon_and_is_refused_in_the_end(site):
    site.serve(
        prelude="from venue.runtime.questions import reader, lookups\n"
        "lookups.HOLD_S_MAX, reader.LOOKUP_S_MAX = 0.1, 1.5"
    )
    client, leaver = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    client.order("rests", 1, 5, "1.00")
    client.sync()
    with locked(site.url, "trades"):
        for asker in (client, leaver):
            asker.send("AD", "568=slow|569=0|263=1")
        client.send("F", "11=cancel|41=rests")
        assert [(it[35], it[150]) for it in client.sync()] == [("8", "4")]
        leaver.log_out()
        leaver.ready()

        refusal = client.expect("AQ")
        assert (refusal[750], refusal[58].partition(":")[0]) == ("2", "DATABASE_UNAVAILABLE")
    client.send("AD", "568=slow|569=0|263=1")
    assert client.expect("AQ")[750] == "0"
    assert leaver.sync("AQ") == []

    # The answer to an order is owed even to a session that has left meanwhile.
    legs = f"555=2|600={series()}|624=1|623=1|600={series(strike=55)}|624=2|623=1"
    spread = f"11=spread|54=1|38=1|40=2|44=0.50|59=3|9368=D|{legs}"
    client.send("AB", spread)
    assert client.reports(150) == [("0",), ("4",)]
    with locked(site.url, "legs"):
        client.send("AB", spread)
        client.log_out()
    client.log_on(reset=True)
    assert (report := client.expect("8"))[11] == "spread"
    assert report[58].startswith("DUPLICATE_CLORDID")


def test_an_absent_replica_and_failing_reads_are_logged_and_shown_at_health():
    with cluster() as server, closing(Site()) as site:
        query(server.url, "CREATE ROLE market LOGIN; GRANT ALL ON SCHEMA public TO market")
        site.url, port = server.url.replace("//postgres@", "//market@"), free_port()
        venue = site.serve(prelude=QUICK_WATCH, VENUE_HTTP_PORT=str(port))
        client = site.wire("BROKER1").ready()

        def wait_for_replicas(names):
            query(server.url, f"ALTER SYSTEM SET synchronous_standby_names = '{names}'")
            query(server.url, "SELECT pg_reload_conf()")

        wait_for_replicas("absent")
        until(lambda: problem(port) == "a commit is waiting for a synchronous replica")
        venue.wait_for("synchronous_standby_names is 'absent")
        assert site.wire("BROKER2").log_on()[58].startswith("DATABASE_UNAVAILABLE")
        client.order("waits", 1, 5, "1.00")
        assert not select.select([client.socket], [], [], 0)[0]

        wait_for_replicas("")
        assert client.reports(11, 150) == [("waits", "0")]
        venue.wait_for("a commit is no longer waiting")
        until(lambda: problem(port) is None)

        # The connection that commits is left, and no other can be made.
        query(server.url, "ALTER ROLE market CONNECTION LIMIT 1")
        query(
            server.url,
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'market'"
            " AND pid NOT IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory')",
        )
        venue.wait_for("cannot read the database")
        until(lambda: problem(port) == "the database cannot be read")
        query(server.url, "ALTER ROLE market CONNECTION LIMIT -1")
        until(lambda: problem(port) is None)
