"""Trades from 7 to 18 January 2027 on f4cb1fb, and keeps what it stored. See README.md."""

import json
import shutil
import sys
from contextlib import closing
from pathlib import Path

from clock import starting_at
from venue.store.embedded import EmbeddedServer
from venue.store.totals import add_up

from tests.support.served import Site
from tests.support.wire import until
from venue.config import FILE_NAMES

EARLY, IN, OUT = "XYZ   270108C00045000", "XYZ   270115C00045000", "XYZ   270115C00055000"
UNPRICED = "ABC   270115C00110000"
MARCH = {strike: f"XYZ   270319C000{strike}000" for strike in range(41, 50)}
BOOKED, RESERVE, STOPS, DATED, HELD, AWAY, EXPOSED, WAITING, LEG = MARCH.values()
FEES = '[fees.default]\nsimple_add = "-0.10"\nsimple_remove = "0.45"\nrouted = "0.15"'


class Days:
    def __init__(self, site):
        self.site = site
        self.clients = {name: site.wire(name) for name in ("BROKER1", "BROKER2", "FEED")}
        self.one, self.two, self.feed = self.clients.values()
        self.reports = {name: [] for name in self.clients}

    def sync(self, *senders):
        for client in (*senders, *self.clients.values()):
            self.reports[client.name] += [it["pairs"] for it in client.sync("8")]

    def start(self, moment):
        self.venue = self.site.serve(prelude=starting_at(moment))
        for client in self.clients.values():
            client.ready(reset=True)
            self.reports[client.name].clear()

    def trade(self, name, side, quantity, price, symbol, extra=""):
        """BROKER1 takes an order of BROKER2's customer."""
        self.two.order(name, 3 - side, quantity, price, symbol=symbol)
        self.sync(self.two)
        self.one.order(name, side, quantity, price, extra, symbol)
        self.sync(self.one)
        return dict(self.reports["BROKER1"][-1])[527]

    def away(self, symbol, bid, offer):
        quotes = f"269=0|270={bid}|271=6|275=XCBO|269=1|270={offer}|271=6|275=XCBO"
        self.feed.send("W", f"55={symbol}|268=2|{quotes}")
        self.sync(self.feed)

    def last(self, price):
        self.feed.send("W", f"55=XYZ|167=CS|268=1|269=2|270={price}")
        self.sync(self.feed)

    def change(self, old, new):
        self.site.edit("venue.toml", old, new)
        self.site.operate("reload")

    def expiries(self):
        self.start("2027-01-07T10:00:00-05:00")
        self.trade("early customer", 1, 10, "5.00", EARLY)
        self.trade("early firm", 2, 4, "5.00", EARLY, "204=1")
        self.trade("customer", 1, 10, "5.00", IN)
        self.trade("firm", 2, 10, "5.00", IN, "204=1")
        self.trade("account", 1, 2, "5.00", IN, "1=A1")
        self.trade("out", 1, 3, "0.10", OUT)
        self.trade("unpriced", 1, 5, "10.00", UNPRICED)
        self.site.operate("next_day")
        self.last("52.00")
        self.site.operate("next_day")
        self.change("exercise = true", "# exercise = true")
        self.site.operate("next_day", date="2027-01-15")
        self.last("51.00")
        self.site.operate("next_day")
        self.last("44.00")
        self.venue.stop()

    def last_day(self):
        one, two, operate = self.one, self.two, self.site.operate
        self.start("2027-01-18T10:00:00-05:00")
        adjusted = self.trade("adjusted", 1, 10, "4.00", BOOKED, "1=A1|77=O")
        busted = self.trade("busted", 1, 3, "4.10", BOOKED, "1=A1")
        add_up(self.site.url)
        operate("adjust_price", target=adjusted, price="3.90", reason="obvious error")
        booking = {"side": "buy", "account": "Zoë's", "clearing_firm": "0551"}
        operate("correct_trade", target=adjusted, reason="give-up", **booking)
        operate("bust", target=busted, reason="in error")

        one.order("reserve", 1, 10, "1.00", "111=4", RESERVE)
        one.order("behind", 1, 3, "1.00", symbol=RESERVE)
        one.order("all or none", 1, 5, "1.00", "18=G|59=1", RESERVE)
        one.send("D", f"11=stop limit|55={STOPS}|54=1|38=2|40=4|44=2.10|99=2.00")
        one.send("D", f"11=stop|55={STOPS}|54=1|38=1|40=3|99=2.00|59=1")
        one.order("till a time", 1, 1, "1.02", "59=6|126=20270118-15:30:00", DATED)
        one.order("till tomorrow", 1, 1, "1.01", "59=6|432=20270119", DATED)
        spread = f"555=2|600={DATED}|624=1|623=1|600={LEG}|624=2|623=1"
        one.send("AB", f"11=spread|38=8|40=2|44=0.55|59=1|9368=D|{spread}")
        self.sync(one)
        # This takes the shown part, so the refill stands behind the other order.
        two.order("takes the shown", 2, 4, "1.00", symbol=RESERVE)
        self.sync(two)

        operate("halt", target=WAITING)
        self.away(WAITING, "1.10", "1.00")
        one.order("waits to buy", 1, 5, "1.05", symbol=WAITING)
        two.order("waits to sell", 2, 3, "1.05", symbol=WAITING)
        self.sync(one, two)
        operate("resume", target=WAITING)
        operate("block_member", target="BROKER3")

        for symbol in (HELD, AWAY, EXPOSED):
            self.away(symbol, "0.95", "1.05")
        operate("away_exchange", delay_ms=30_000, fill_percent=50)
        one.order("held", 1, 4, "1.10", "847=DNR", HELD)
        one.order("away", 1, 10, "1.05", "847=FIND", AWAY)
        until(lambda: self.site.query("SELECT FROM orders WHERE routed = 6"))
        one.send("F", "11=cancel|41=away")
        self.change("route_ms = 1", "route_ms = 60000")
        one.order("exposed", 1, 7, "1.05", "847=SRCH", EXPOSED)
        self.sync(one)
        self.venue.kill()


def rows_of(site):
    tables = site.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    return {
        name: [row for (row,) in site.query(f"SELECT to_jsonb(t) FROM {name} t")]
        for (name,) in sorted(tables)
        if name != "alembic_version"
    }


def main(fixture):
    with closing(Site()) as site, EmbeddedServer(site.directory / "data") as server:
        site.url = server.url
        site.edit("venue.toml", "# opening =", "opening =")
        site.edit("venue.toml", "# route_ms = 200", "route_ms = 1")
        site.edit("venue.toml", "# exercise =", "exercise =")
        site.append("venue.toml", FEES)
        for symbol in (EARLY, IN, OUT, UNPRICED, *MARCH.values()):
            expiry = f"20{symbol[6:8]}-{symbol[8:10]}-{symbol[10:12]}"
            site.append("series.csv", f"{symbol[:3]},{expiry},C,{int(symbol[13:18])}")
        days = Days(site)
        days.expiries()
        days.last_day()
        whole = rows_of(site)
        site.run("archive", "--before", "2027-01-08", fixture / "venue.archive").check_returncode()
        site.run("backup", fixture / "venue.backup").check_returncode()
        site.edit("sessions.cfg", f"SocketAcceptPort={site.port}", "SocketAcceptPort=9878")
        for name in FILE_NAMES:
            shutil.copyfile(site.directory / name, fixture / name)
    numbers = {name: client.next_number for name, client in days.clients.items()}
    seen = {"reports": days.reports, "next_numbers": numbers, "rows": whole}
    (fixture / "seen.json").write_text(json.dumps(seen) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
