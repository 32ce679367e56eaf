"""Trades two short days on the released code, and keeps what it stored. See README.md."""

import json
import shutil
import sys
from contextlib import closing
from pathlib import Path

from clock import starting_at
from venue.store.embedded import EmbeddedServer

from tests.support.database import query
from tests.support.served import Site
from tests.support.wire import until
from venue.config import FILE_NAMES
from venue.store.database import connect
from venue.store.requests import Action, submit

CALL, HIGHER = "XYZ   270319C00050000", "XYZ   270319C00055000"
PUT = "XYZ   270319P00050000"
SPREAD = f"555=2|600={CALL}|624=1|623=1|600={HIGHER}|624=2|623=1"
BUY_WRITE = f"555=2|600=XYZ|608=ES|624=1|623=100|600={CALL}|624=2|623=1"


def trade(site, url):
    """Gives the reports that each session received, and the number of its next message."""
    clients = {name: site.wire(name) for name in ("BROKER1", "BROKER2", "MM1", "FEED")}
    one, two, maker, feed = clients.values()
    reports = {name: [] for name in clients}

    def settle(*senders):
        for client in (*senders, *clients.values()):
            reports[client.name] += [it["pairs"] for it in client.sync("8")]

    def start(moment):
        venue = site.serve(prelude=starting_at(moment))
        for client in clients.values():
            client.ready()
        maker.send("S", f"117=q1|55={CALL}|132=0.97|133=1.03|134=20|135=20")
        maker.send("S", f"117=q2|55={HIGHER}|132=0.40|133=0.50|134=20|135=20")
        feed.send("W", "55=XYZ|167=CS|268=2|269=0|270=49.99|269=1|270=50.01")
        feed.send("W", f"55={CALL}|268=2|269=0|270=0.95|269=1|270=1.05")
        settle(maker, feed)
        return venue

    venue = start("2027-01-04T10:00:00-05:00")
    one.order("gtc", 1, 10, "2.00", "59=1|1=Zoë's|77=O", PUT)
    one.order("expires", 1, 10, "1.90", symbol=PUT)
    settle(one)
    two.order("day one", 2, 3, "2.00", symbol=PUT)
    settle(two)
    venue.stop()

    venue = start("2027-01-05T10:00:00-05:00")
    one.order("second", 1, 4, "1.95", symbol=PUT)
    one.send("G", f"11=second2|41=second|55={PUT}|54=1|38=5|40=2|44=2.00")
    one.order("gone", 1, 1, "0.50", symbol=PUT)
    one.send("F", "11=gone2|41=gone")
    one.order("bad tick", 1, 1, "3.01", symbol=PUT)
    one.order("busted", 1, 2, "1.03", symbol=CALL)
    settle(one)
    ((trade_id,),) = query(url, "SELECT trade_id FROM trades WHERE buy_clordid = 'busted'")
    assert submit(connect(url), "ops", Action.BUST, str(trade_id), "bad price")[0].outcome == "done"

    one.order("agency", 1, 100, "1.03", "9373=P|20001=contra|20002=1|20004=1.02", CALL)
    settle(one)
    maker.order("response", 2, 30, "1.01", "9370=1", CALL)
    settle(maker)
    until(lambda: query(url, "SELECT FROM auctions WHERE ended_at IS NOT NULL"))

    one.send("AB", f"11=spread|38=8|40=2|44=0.55|59=1|9368=D|{SPREAD}")
    one.send("AB", f"11=buy-write|38=5|40=2|44=49.00|9368=D|{BUY_WRITE}")
    settle(one)
    two.send("AB", f"11=sells spread|54=2|38=3|40=2|44=0.55|9368=D|{SPREAD}")
    two.send("AB", f"11=unwinds|54=2|38=2|40=2|44=49.00|9368=D|9377=2|{BUY_WRITE}")
    feed.send("f", "55=ABC|167=CS|326=2")
    settle(two, feed)

    # The venue dies with everyone logged on, and with this auction still running.
    one.order("running", 1, 60, "0.50", "9373=P|20001=stopped|20002=1|20004=0.48", HIGHER)
    settle(one)
    venue.kill()
    return reports, {name: client.next_number for name, client in clients.items()}


def main(fixture):
    with closing(Site()) as site, EmbeddedServer(site.directory / "data") as server:
        site.edit("venue.toml", "pixl_ms = 1000", "pixl_ms = 3000")
        site.append("series.csv", "XYZ,2027-03-19,C,50\nXYZ,2027-03-19,C,55\nXYZ,2027-03-19,P,50")
        reports, next_numbers = trade(site, server.url)
        site.run("backup", fixture / "venue.backup").check_returncode()
        tables = query(server.url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        rows = {
            name: [row for (row,) in query(server.url, f"SELECT to_jsonb(t) FROM {name} t")]
            for (name,) in sorted(tables)
            if name != "alembic_version"
        }
        site.edit("sessions.cfg", f"SocketAcceptPort={site.port}", "SocketAcceptPort=9878")
        for name in FILE_NAMES:
            shutil.copyfile(site.directory / name, fixture / name)
    seen = {"reports": reports, "next_numbers": next_numbers, "rows": rows}
    (fixture / "seen.json").write_text(json.dumps(seen) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
