"""A request runs once or never, and what its asker is told stays true."""

import re
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from tests.backoffice.office import OPERATOR, TOKENS, bearer, office
from tests.support.clusters import cluster, crash, url_of
from tests.support.database import query
from tests.support.served import Site
from tests.support.wire import series, until
from venue.operations.asking import _outcome
from venue.operations.catalog import find, operations
from venue.store.database import open_connection

ORDER = {"member": "BROKER2", "side": "sell", "quantity": 4, "symbol": series(), "price": "1.05"}
GTC = ORDER | {"time_in_force": "gtc"}
ORDERS = "SELECT count(*) FROM orders"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setitem(operations(), "order", replace(find("order"), wait_s=0.5))


def send(http, key, body=GTC):
    return http.post("/api/orders", json=body, headers={"Idempotency-Key": key})


def in_the_end(http, answer):
    def settled():
        again = http.get(answer.json()["request"])
        return again.json() if again.status_code != 202 and "outcome" in again.json() else None

    return until(settled, "the answer", wait_s=60)


def wait_until_taken_up(url, key):
    taken = "SELECT FROM operator_requests WHERE key = %s AND term IS NOT NULL"
    until(lambda: query(url, taken, key), "the venue to take it up")


def test_a_key_makes_every_retry_the_same_request(venue):
    with office(venue.database_url) as http, ThreadPoolExecutor(4) as threads:
        answers = [it.json() for it in threads.map(lambda _: send(http, "a/b c"), range(4))]
        assert {(it["outcome"], it["order_id"]) for it in answers} == {("done", "1")}
        assert http.get(answers[0]["request"]).json() == answers[0]
        assert send(http, "a/b c", GTC | {"quantity": 5}).status_code == 422
        assert send(http, "k" * 256).status_code == 400
        assert query(venue.database_url, ORDERS) == [(1,)]
    with office(venue.database_url, TOKENS) as http:
        assert http.get(answers[0]["request"], headers=bearer(OPERATOR)).status_code == 404


def test_a_form_sent_twice_runs_once_and_shows_only_its_own_answer(venue):
    def form_key(page):
        return {"form_key": re.search(r'name="form_key" value="(\w+)"', http.get(page).text)[1]}

    def submit(page, form):
        return http.post(page, data=form).headers["location"]

    with office(venue.database_url) as http:
        drawn = form_key("/ticket")
        refused = submit("/ticket", ORDER | drawn | {"price": "3.01"})
        done, again = (submit("/ticket", ORDER | drawn) for _ in range(2))
        assert (again, query(venue.database_url, ORDERS)) == (done, [(1,)])
        assert "<b>Refused:</b> INVALID_INCREMENT" in http.get(refused).text
        assert "<b>Done:</b> order 1 " in http.get(done).text
        submit("/ticket", ORDER | form_key("/ticket"))
        assert query(venue.database_url, ORDERS) == [(2,)]

        halt = form_key("/operations") | {"action": "halt", "target": "XYZ"}
        for _ in range(2):
            assert "<b>Done:</b> XYZ is halted" in http.get(submit("/operations", halt)).text


def test_across_a_slow_commit_and_a_takeover(site, impatient):
    primary = site.serve()
    standby = site.launch().wait_for("standby")
    with office(site.url) as http:
        with open_connection(site.url) as lock:
            lock.execute("LOCK journal")
            slow = send(http, "slow")
            wait_until_taken_up(site.url, "slow")
            behind = send(http, "behind")
            site.query("UPDATE operator_requests SET time = time - interval '5 seconds'")
            assert (slow.status_code, slow.headers["location"]) == (202, "/api/requests/slow")
            assert send(http, "slow").json()["outcome"] == "waiting"
            assert http.get(behind.json()["request"]).json()["outcome"] == "expired"
        assert in_the_end(http, slow)["order"]["status"] == "new"
        site.operate("halt", target="QRS")
        assert site.query(ORDERS) == [(1,)]

        with open_connection(site.url) as lock:
            lock.execute("LOCK journal")
            lost = send(http, "lost")
            wait_until_taken_up(site.url, "lost")
            primary.kill()
            # Or the server would finish the commit of a client that is gone.
            site.query(
                "SELECT pg_terminate_backend(pid, 10000) FROM pg_locks"
                " WHERE NOT granted AND relation = 'journal'::regclass"
                " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
            )
        standby.wait_for("ready")
        assert (in_the_end(http, lost)["outcome"], site.query(ORDERS)) == ("expired", [(1,)])
        for key in ("lost", "slow", "lost"):
            assert in_the_end(http, send(http, key))["outcome"] == "done"
        assert site.query(ORDERS) == [(2,)]


def test_across_a_stalled_replica_and_its_promotion(impatient):
    def wait_for_replicas(names):
        query(first.url, f"ALTER SYSTEM SET synchronous_standby_names = '{names}'")
        query(first.url, "SELECT pg_reload_conf()")

    def ask_while_stalled(key):
        wait_for_replicas("absent")
        stalled = "SELECT FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        until(lambda: query(first.url, stalled), "commits to stall")
        answer = send(http, key)
        assert answer.status_code == 202
        wait_until_taken_up(second.url, key)
        return answer

    with (
        cluster() as first,
        cluster(replica_of=first) as second,
        closing(Site(url_of(first, second))) as site,
        office(site.url) as http,
    ):
        site.serve()
        answer = ask_while_stalled("first")
        wait_for_replicas("replica")
        assert (in_the_end(http, answer)["outcome"], site.query(ORDERS)) == ("done", [(1,)])

        answer = ask_while_stalled("second")
        crash(first)
        query(second.url, "SELECT pg_promote()")
        assert (in_the_end(http, answer)["outcome"], site.query(ORDERS)) == ("expired", [(1,)])
        for key in ("second", "first", "second"):
            assert in_the_end(http, send(http, key))["outcome"] == "done"
        assert site.query(ORDERS) == [(2,)]


@pytest.mark.parametrize(
    ("other", "outcome", "detail"),
    [
        (("refused", "so already", '{"unchanged": true}'), "done", "opened"),
        (("expired", "not taken up", None), "expired", "in a, opened; in b, not taken up"),
        ((None, None, None), "waiting", "in a, opened; in b, the venue has not answered"),
    ],
)
def test_the_answers_of_several_partitions_make_one(other, outcome, detail):
    answer = namedtuple("answer", "partition_name outcome detail fields")
    said = _outcome([answer("a", "done", "opened", None), answer("b", *other)], "key")
    assert (said.outcome, said.detail[: len(detail)], said.fields) == (outcome, detail, {})
