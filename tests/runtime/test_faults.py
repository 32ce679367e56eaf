"""Kills the venue, or its database, at random points under load, and then reconciles what real
QuickFIX clients were told with what is stored. FAULT_ROUNDS and FAULT_SEED set the run."""

import os
import random
from collections import Counter
from contextlib import ExitStack, closing

import pytest

from tests.runtime.load import BROKERS, Load
from tests.support.clusters import cluster, crash
from tests.support.initiator import Initiator
from tests.support.served import Site
from tests.support.wire import until
from venue.store.database import open_connection
from venue.store.formats.journal_entries import Entry, entries_in

ROUNDS = int(os.environ.get("FAULT_ROUNDS", 4))
SEED = int(os.environ.get("FAULT_SEED", 1))
#: A long run is made of short ones, each on a new venue, so that a fault is soon found and `-n`
#: can share them out.
ROUNDS_A_VENUE = 50
RUNS = [
    (SEED + number, min(ROUNDS_A_VENUE, ROUNDS - done))
    for number, done in enumerate(range(0, ROUNDS, ROUNDS_A_VENUE))
]


@pytest.mark.timeout(120 + 20 * min(ROUNDS, ROUNDS_A_VENUE))
@pytest.mark.parametrize(("seed", "rounds"), RUNS)
def test_nothing_is_lost_and_nothing_is_doubled(seed, rounds):
    dice = random.Random(seed)
    with ExitStack() as stack:
        database = stack.enter_context(cluster())
        site = stack.enter_context(closing(Site(database.url)))
        site.edit("venue.toml", "pixl_ms = 1000\ncola_ms = 1000", "pixl_ms = 200\ncola_ms = 200")
        site.edit("venue.toml", "[venue]", '[venue]\nopening = "auction"\nroute_ms = 50')
        venue = site.serve()
        site.operate("away_exchange", delay_ms=300, fill_percent=60)
        clients = {
            name: stack.enter_context(Initiator(site.port, name, reset=False))
            for name in (*BROKERS, "DROPCOPY", "FEED")
        }
        load = Load(clients, seed)
        load.start()
        stack.callback(load.ending.set)

        for number in range(rounds):
            let_it_run(site, dice.randint(1, 150), until_contracts_are_away=number % 4 < 2)
            if number % 2:
                crash(database)
                database.ensure_running()
            else:
                venue.kill()
                assert "Traceback" not in venue.output
                venue = site.serve()

        load.ending.set()
        load.join()
        until(lambda: len(received(site)) >= len(load.sent), "every order", wait_s=60)
        site.operate("close")
        until(lambda: not site.query("SELECT FROM journeys"), "routed contracts to return")
        timed = "SELECT FROM orders WHERE leaves > 0 AND expire_time IS NOT NULL"
        until(lambda: not site.query(timed), "the last orders to expire")
        heard = {name: heard_in_full(client) for name, client in clients.items()}
        assert "Traceback" not in venue.output
        check_messages(site, load.sent, heard)
        check_trades(site, heard)
        check_routes(site)
        kinds = dict(site.query("SELECT kind, count(*) FROM trades GROUP BY 1"))
        ((day,),) = site.query("SELECT trade_date::text FROM partitions")
        replayed = site.run("replay", "--date", day).stdout
        assert replayed.endswith(f"the same {sum(kinds.values())} trades\n"), replayed
        assert kinds.keys() >= {"book", "pixl", "routed"}
        print(f"{rounds} kills: {len(load.sent)} messages, and trades {kinds}")


def let_it_run(site, commands, until_contracts_are_away):
    with open_connection(site.url, autocommit=True) as connection:

        def ask(question):
            return connection.execute(f"SELECT {question} FROM partitions").fetchone()[0]

        point = ask("journal_id") + commands
        until(lambda: ask("journal_id") >= point, "the load to go on", wait_s=60)
        if until_contracts_are_away:
            away = "EXISTS (SELECT FROM journeys JOIN orders USING (order_id) WHERE routed > 0)"
            until(lambda: ask(away), "contracts to be away", wait_s=60)


def heard_in_full(client):
    client.wait_for_logon()
    until(client.is_in_step, wait_s=60)
    return client.drain()


def received(site):
    rows = site.query(f"SELECT {', '.join(Entry._fields)} FROM journal WHERE message IS NOT NULL")
    return [(it.source, it.message) for row in rows for it in entries_in(row)]


def check_messages(site, sent, heard):
    clordids = [
        (name, text.partition(b"\x0111=")[2].partition(b"\x01")[0].decode() or None)
        for name, text in received(site)
    ]
    assert Counter(clordids) == Counter(sent), "every message runs exactly once"
    wrong = "code IN ('DUPLICATE_CLORDID', 'INTERNAL_ERROR') OR kind = 'message'"
    assert site.query(f"SELECT text FROM rejects WHERE {wrong}") == []

    for listener, member in (*zip(BROKERS, BROKERS, strict=True), ("DROPCOPY", "BROKER1")):
        reports = [it for it in heard[listener] if it[35] == "8" and it[150] != "8"]
        stored = site.query(
            "SELECT exec_id::text, order_id::text,"
            " CASE WHEN e.kind IN ('fill', 'leg_fill') THEN e.quantity::text END"
            " FROM executions e JOIN orders USING (order_id) WHERE member = %s ORDER BY e.exec_id",
            member,
        )
        told = [(it[17], it[37], it[32] if it[150] == "F" else None) for it in reports]
        assert told == stored, f"{listener} hears of each execution once, in order"

    answered = {
        (name, it.get(11))
        for name in BROKERS
        for it in heard[name]
        if it.get(150) not in ("6", "E")
    }
    unanswered = {it for it in sent if it[1]} - answered
    assert not unanswered, "every message is answered, and none is left pending"


def check_trades(site, heard):
    by_trade, by_order = Counter(), Counter()
    for report in (it for name in BROKERS for it in heard[name] if it.get(150) == "F"):
        if report.get(442) != "3":
            by_trade[report[527]] += int(report[32])
        if report.get(442) != "2":
            by_order[report[37]] += int(report[32])
            assert by_order[report[37]] == int(report[14]) <= int(report[38]), report
    sides = "CASE kind WHEN 'routed' THEN 1 ELSE 2 END"
    trades = site.query(f"SELECT trade_id::text, {sides} * quantity FROM trades")
    assert dict(by_trade) == dict(trades), "both sides hear of every trade"
    filled = site.query("SELECT order_id::text, filled FROM orders WHERE filled > 0")
    assert dict(by_order) == dict(filled)
    assert site.query("SELECT FROM orders WHERE kind = 'pixl' AND filled <> quantity") == []
    assert site.query("SELECT FROM auctions WHERE end_reason = 'timer'")


def check_routes(site):
    def by_order(column, rows):
        return dict(site.query(f"SELECT order_id, sum({column}) FROM {rows} > 0 GROUP BY 1"))

    steps = "route_steps WHERE kind = '{}' AND {}".format
    sent = by_order("quantity", steps("routed", "quantity"))
    assert by_order("quantity", steps("returned", "quantity")) == sent, "all come back, once"
    filled = by_order("filled", steps("returned", "filled"))
    assert by_order("quantity", "executions WHERE market IS NOT NULL AND quantity") == filled
    assert site.query("SELECT FROM orders WHERE routed > 0") == []
