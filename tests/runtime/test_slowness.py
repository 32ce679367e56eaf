"""What the venue says when it is slow. The delays are planted, and only lower bounds are tested."""

import re

import httpx
import pytest

from tests.support.wire import until
from venue.runtime.processes.temporary import free_port

DELAY_MS = 300
SLOW_ENGINE = f"""
import time
from venue.engine import Engine
apply = Engine.apply
def slow(self, command, now_ns):
    if getattr(command, "clordid", None) == "slow":
        time.sleep({DELAY_MS / 1000})
    return apply(self, command, now_ns)
Engine.apply = slow
"""
SLOW_DATABASE = f"""
CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_sleep({DELAY_MS / 1000}); RETURN NULL; END';
CREATE CONSTRAINT TRIGGER dawdle AFTER INSERT ON orders INITIALLY {{when}}
    FOR EACH ROW EXECUTE FUNCTION dawdle()
"""


def send_the_slow_order(site):
    client = site.wire("BROKER1").ready()
    client.order("slow", 1, 5, "1.00")
    assert client.reports(150) == [("0",)]


def test_a_slow_turn_names_the_command_that_took_the_time(site):
    venue = site.serve(prelude=SLOW_ENGINE)
    send_the_slow_order(site)
    line = r"a turn of the sequencer took (\d+) ms, .*; NewOrder from BROKER1 took (\d+) ms"
    turn_ms, order_ms = map(int, until(lambda: re.search(line, venue.output)).groups())
    assert turn_ms >= order_ms >= DELAY_MS


@pytest.mark.parametrize(
    ("when", "where"), [("IMMEDIATE", "for PostgreSQL to write"), ("DEFERRED", "for its disk")]
)
def test_a_slow_commit_says_which_part_took_the_time(site, when, where):
    venue = site.serve()
    site.query(SLOW_DATABASE.format(when=when))
    send_the_slow_order(site)
    spent_ms = re.findall(rf"a commit of \d+ commands took .* (\d+) ms {where}", venue.output)
    assert max(map(int, spent_ms)) >= DELAY_MS


def test_the_histogram_counts_each_command_from_its_start_to_its_commit(site):
    port = free_port()
    site.serve(VENUE_HTTP_PORT=str(port))
    site.query(SLOW_DATABASE.format(when="DEFERRED"))
    send_the_slow_order(site)
    ((commands,),) = site.query("SELECT journal_id FROM partitions")

    def scraped():
        text = httpx.get(f"http://127.0.0.1:{port}/metrics", timeout=30).text
        counts = dict(re.findall(r'venue_latency_seconds_bucket{le="(.+?)"\S* (\d+)', text))
        return counts["+Inf"] == str(commands) and (counts, text)

    counts, text = until(scraped, "every command to be counted")
    assert list(map(int, counts.values())) == sorted(map(int, counts.values()))
    assert int(counts["0.25"]) < commands
    assert float(re.search(r"venue_latency_seconds_sum\S* (\S+)", text)[1]) >= DELAY_MS / 1000
