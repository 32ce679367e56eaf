import re
import select
import signal
from contextlib import closing

import httpx

from tests.support.clusters import AnswerDropper, cluster, crash, url_of
from tests.support.database import query
from tests.support.served import Site
from tests.support.wire import until
from venue.runtime.processes.temporary import free_port
from venue.store.postgres.embedded import EmbeddedServer


def role(http_port):
    try:
        return httpx.get(f"http://127.0.0.1:{http_port}/health").json()["role"]
    except httpx.TransportError:
        return None


def rest_an_order(site):
    buyer = site.wire("BROKER1").ready()
    buyer.order("rests", 1, 5, "1.00")
    assert buyer.reports(150) == [("0",)]
    return buyer


def test_a_standby_takes_over_the_same_port_from_a_killed_primary(site):
    primary = site.serve()
    http_port = free_port()
    standby = site.launch(VENUE_HTTP_PORT=str(http_port)).wait_for("standby")
    buyer = rest_an_order(site)
    assert until(lambda: role(http_port)) == "standby"
    assert "ready" not in standby.output

    primary.kill()
    standby.wait_for("ready")
    buyer.ready().order("hits", 2, 5, "1.00")
    assert sorted(buyer.reports(11, 150)) == [("hits", "0"), ("hits", "F"), ("rests", "F")]
    until(lambda: role(http_port) == "primary")
    metrics = f"http://127.0.0.1:{http_port}/metrics"
    until(lambda: re.search(r"^venue_trades_total\S* 1\.0$", httpx.get(metrics).text, re.M))


def test_a_paused_primary_is_replaced_and_can_never_commit_again(site):
    primary = site.serve()
    other_port = free_port()
    standby = site.launch(VENUE_FIX_PORT=str(other_port)).wait_for("standby")
    buyer = rest_an_order(site)

    primary.process.send_signal(signal.SIGSTOP)
    buyer.order("too late", 1, 5, "1.00")
    standby.wait_for("ready")
    primary.process.send_signal(signal.SIGCONT)

    assert buyer.read_to_end() == []
    assert primary.process.wait(30) == 1
    assert "another venue has taken over" in primary.output
    assert "Traceback" not in primary.output
    assert site.query("SELECT clordid FROM orders") == [("rests",)]


def test_nothing_is_reported_while_the_database_is_away_and_all_is_once_it_returns():
    with cluster() as server, closing(Site(server.url)) as site:
        venue = site.serve()
        buyer = rest_an_order(site)
        crash(server)
        buyer.order("waits", 2, 5, "1.00")
        venue.wait_for("the database is unavailable")
        assert site.wire("BROKER2").log_on()[58].startswith("DATABASE_UNAVAILABLE")
        assert not select.select([buyer.socket], [], [], 0)[0]

        server.ensure_running()
        assert sorted(buyer.reports(11, 150)) == [("rests", "F"), ("waits", "0"), ("waits", "F")]
        assert site.query("SELECT quantity FROM trades") == [(5,)]


def test_the_venue_restarts_its_own_embedded_database():
    with closing(Site()) as site:
        site.serve()
        buyer = rest_an_order(site)
        crash(EmbeddedServer(site.directory / "data"))
        buyer.order("after", 1, 5, "1.00")
        assert buyer.reports(11, 150) == [("after", "0")]


def test_a_commit_whose_answer_was_lost_counts_once(database_url):
    with AnswerDropper(database_url, b"unanswered") as relay, closing(Site(relay.url)) as site:
        site.serve()
        buyer = rest_an_order(site)
        buyer.order("unanswered", 1, 5, "1.00")
        assert buyer.reports(11, 150) == [("unanswered", "0")]
        assert relay.dropped == 1
        assert len(site.query("SELECT FROM orders")) == 2
        relay.shutdown()


def test_the_back_office_reads_a_streaming_replica_and_acts_through_the_primary():
    with (
        cluster() as first,
        cluster(replica_of=first) as second,
        closing(Site(first.url)) as site,
    ):
        port = free_port()
        site.serve(VENUE_HTTP_PORT=str(port), VENUE_REPLICA_URL=second.url)
        api = f"http://127.0.0.1:{port}/api"
        buyer = rest_an_order(site)
        until(lambda: httpx.get(f"{api}/orders").json()["items"])

        query(second.url, "SELECT pg_wal_replay_pause()")
        until(lambda: query(second.url, "SELECT pg_get_wal_replay_pause_state()") == [("paused",)])
        assert httpx.post(f"{api}/operations/close").json()["outcome"] == "done"
        assert buyer.reports(150) == [("4",)]
        assert httpx.get(f"{api}/orders").json()["items"][0]["status"] == "new"
        query(second.url, "SELECT pg_wal_replay_resume()")
        until(lambda: httpx.get(f"{api}/orders").json()["items"][0]["status"] == "cancelled")


def test_the_database_fails_over_to_a_synchronous_replica_with_nothing_lost():
    with (
        cluster() as first,
        cluster(replica_of=first) as second,
        closing(Site(url_of(first, second))) as site,
    ):
        site.serve()
        buyer = rest_an_order(site)
        for number in range(200):
            buyer.order(f"o{number}", 2 - number % 2, 1, "1.01")
            if number == 100:
                crash(first)
        query(second.url, "SELECT pg_promote()")

        reported = sorted(int(exec_id) for (exec_id,) in buyer.reports(17))
        stored = query(second.url, "SELECT exec_id FROM executions ORDER BY exec_id")
        assert len(reported) == 400
        assert [exec_id for (exec_id,) in stored[1:]] == reported
