"""Kills the venue, or its database, at random points under load, and then reconciles what real
QuickFIX clients were told with what is stored. FAULT_ROUNDS and FAULT_SEED set the run."""

import itertools
import os
import random
import threading
from collections import Counter
from contextlib import ExitStack, closing

import pytest

from tests.support.clusters import cluster, crash
from tests.support.initiator import Initiator
from tests.support.served import Site
from tests.support.wire import series, until

ROUNDS = int(os.environ.get("FAULT_ROUNDS", 4))
SEED = int(os.environ.get("FAULT_SEED", 1))
BROKERS = ("BROKER1", "BROKER2")
STRIKES = (40, 45, 50, 55, 60)
PACE_S = 0.005


class Load(threading.Thread):
    """Goes on sending whatever befalls the venue. QuickFIX keeps what it cannot deliver."""

    def __init__(self, clients):
        super().__init__(daemon=True)
        self.clients = clients
        self.sent = []
        self.ending = threading.Event()

    def run(self):
        dice = random.Random(SEED)
        symbols = [series(strike=strike, call=call) for strike in STRIKES for call in (True, False)]
        for number in itertools.count():
            if self.ending.wait(PACE_S):
                return
            name, roll = dice.choice(BROKERS), dice.random()
            terms = f"11=o{number}|54={dice.choice('12')}|38={dice.randint(1, 60)}|40=2"
            book, auctioned = dice.choice(symbols[:4]), dice.choice(symbols[4:])
            if roll < 0.15 and self.sent:
                name, earlier = dice.choice(self.sent[-50:])
                message = "F", f"11=o{number}|41={earlier}"
            elif roll < 0.25:
                paired = f"9373=P|20001=i{number}|20002=1|20004=2.00"
                message = "D", f"{terms}|44=2.00|55={auctioned}|{paired}"
            elif roll < 0.35:
                legs = f"555=2|600={symbols[0]}|623=1|624=1|600={symbols[2]}|623=1|624=2"
                message = "AB", f"{terms}|44=0.0{dice.randrange(3)}|{legs}"
            else:
                message = "D", f"{terms}|44=1.0{dice.randrange(4)}|55={book}"
            self.clients[name].send(*message)
            self.sent.append((name, f"o{number}"))


@pytest.mark.timeout(120 + 20 * ROUNDS)
def test_nothing_is_lost_and_nothing_is_doubled():
    dice = random.Random(SEED)
    with ExitStack() as stack:
        database = stack.enter_context(cluster())
        site = stack.enter_context(closing(Site(database.url)))
        site.edit("venue.toml", "pixl_ms = 1000\ncola_ms = 1000", "pixl_ms = 200\ncola_ms = 200")
        venue = site.serve()
        clients = {
            name: stack.enter_context(Initiator(site.port, name, reset=False))
            for name in (*BROKERS, "DROPCOPY")
        }
        load = Load(clients)
        load.start()
        stack.callback(load.ending.set)

        def journalled():
            return site.query("SELECT journal_id FROM partitions")[0][0]

        for number in range(ROUNDS):
            point = journalled() + dice.randint(1, 700)
            until(lambda point=point: journalled() >= point, "the load to go on", wait_s=60)
            if number % 2:
                crash(database)
                database.ensure_running()
            else:
                venue.kill()
                assert "Traceback" not in venue.output
                venue = site.serve()

        load.ending.set()
        load.join()
        arrived = "SELECT count(*) FROM journal WHERE message IS NOT NULL"
        until(lambda: site.query(arrived)[0][0] >= len(load.sent), "every order", wait_s=60)
        until(lambda: not site.query("SELECT FROM auctions WHERE ended_at IS NULL"))
        heard = {name: settled(client) for name, client in clients.items()}
        reconcile(site, load.sent, heard)


def settled(client):
    client.wait_for_logon()
    until(client.is_in_step, wait_s=60)
    return client.drain()


def reconcile(site, sent, heard):
    ran = site.query("SELECT source, message FROM journal WHERE message IS NOT NULL")
    clordids = [(name, text.split(b"\x0111=")[1].split(b"\x01")[0].decode()) for name, text in ran]
    assert sorted(clordids) == sorted(sent), "every message runs exactly once"
    assert (
        site.query("SELECT FROM rejects WHERE code IN ('DUPLICATE_CLORDID', 'INTERNAL_ERROR')")
        == []
    )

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

    answered = {(name, it.get(11)) for name in BROKERS for it in heard[name]}
    assert set(sent) <= answered, "every message is answered"
    fills = Counter()
    for report in (it for name in BROKERS for it in heard[name]):
        if report.get(150) == "F" and report.get(442) != "3":
            fills[report[527]] += int(report[32])
    trades = site.query("SELECT trade_id::text, 2 * quantity FROM trades")
    assert dict(fills) == dict(trades), "both sides hear of every trade"
    assert site.query("SELECT FROM orders WHERE kind = 'pixl' AND filled <> quantity") == []
    ends = dict(site.query("SELECT end_reason, count(*) FROM auctions GROUP BY 1"))
    assert ends["timer"]
    print(f"{ROUNDS} kills: {len(sent)} messages, {len(trades)} trades, auctions ended by {ends}")
