"""Every feature through every interface, on a small venue and on one ten times the usual size.

    python -m benchmarks.doors [WORD ...] [--scale 0.1] [--cpu]

Only the rows whose door or feature holds one of the words are timed. The ratio is of the large time
to that of the row's baseline, which is a row too.
"""

import argparse
import os
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import httpx
import psutil
import psycopg

from benchmarks import workloads
from benchmarks.driver import Message
from benchmarks.rig import baseline, rig, take
from venue.backoffice.queries.catalog import LISTINGS
from venue.cert.fixture import started
from venue.gate.stream import now
from venue.runtime.processes.temporary import free_port


class Size(NamedTuple):
    series: int
    #: For each row of FIX.
    messages: int
    #: On each of two days.
    trades: int


SMALL, LARGE = Size(240, 200, 100), Size(50_000, 20_000, 50_000)
SETTINGS = """
opening = "auction"
test_controls = true
late_halt_ms = 60000
[auctions]
pixl_ms = 100
cola_ms = 100
[members.BROKER2]
nos_agreement = "QSR"
"""
ACCOUNTS = 50
PROFILE = Path(__file__).parent.parent / "profiles" / "cboe.toml"
#: A quick row that changes nothing is repeated for so long, and its best time is taken.
REPEAT_S = 0.3
ACCEPTOR, ONE_BY_ONE = "FIX: a bare acceptor", "FIX: a bare acceptor, one by one"
HEALTH, COPY, PYTHON = "API: health", "SQL: COPY of the trades", "command: python -c pass"


class Run:
    """The rows' times on one size of venue."""

    def __init__(self, venue, size, options):
        self.venue, self.size, self.options = venue, size, options
        #: By row, its seconds and its baseline.
        self.rows = {}

    def wants(self, *names):
        words = self.options.words
        return not words or any(word.lower() in name.lower() for word in words for name in names)

    def time(self, name, against, action, *arguments, repeats=False, needed=False):
        """An action may give its own seconds, to leave out what it prepares. One that later rows
        need is done even if it is not wanted. A baseline has none of its own."""
        if against and not self.wants(name):
            return needed and action(*arguments)
        times, ends = [], time.perf_counter() + REPEAT_S
        while not times or (repeats and time.perf_counter() < ends):
            began = self._clock()
            own = action(*arguments)
            is_own = isinstance(own, float) and not self.options.cpu
            times.append(own if is_own else self._clock() - began)
        self.rows[name] = min(times), against or name
        return None

    def flood(self, name, driver, messages, *how, against=ACCEPTOR, needed=False):
        self.time(name, against, lambda: _flood_s(driver, list(messages), *how), needed=needed)

    def command(self, *arguments):
        done = self.venue.site.run(*arguments)
        assert done.returncode == 0, done.stdout[-500:] + done.stderr

    def _clock(self):
        if not self.options.cpu:
            return time.perf_counter()
        seconds = sum(os.times()[2:4]) + self.venue.cost().database_s
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                seconds += sum(process.cpu_times()[:4]) * (process.name() != "postgres")
        return seconds


def _flood_s(driver, messages, *how):
    return len(messages) / driver.flood(messages, *how)


def history(run):
    """Two days of trades in many accounts, for the rows to read."""
    with run.venue.driver() as broker:
        for day in range(2):
            if day:
                run.time("API: next day", HEALTH, post, run, "next_day", needed=True)
            for account in range(ACCOUNTS):
                orders = workloads.plain(run.venue.symbols[account::ACCOUNTS], f"1=A{account}|")
                broker.flood(take(orders, run.size.trades // ACCOUNTS * 2))


def trading(run, broker, maker):
    symbols, count = run.venue.symbols, run.size.messages
    alone, pairs = ("150=0", 1), count // 40 * 2
    with baseline() as acceptor:
        run.flood(ACCEPTOR, acceptor, take(workloads.plain(symbols), count), against=None)
        run.flood(ONE_BY_ONE, acceptor, take(workloads.plain(symbols), pairs), *alone, against=None)
    run.flood("FIX: orders", broker, take(workloads.plain(symbols), count))
    orders = take(workloads.plain(symbols), pairs)
    run.flood("FIX: orders, one by one", broker, orders, *alone, against=ONE_BY_ONE)
    resting = list(take(workloads.resting(symbols), count))
    run.flood("FIX: resting orders", broker, resting, needed=True)
    asking = (Message("H", f"11={workloads.clordid(it)}|") for it in resting)
    run.flood("FIX: status requests", broker, asking, "150=I")
    run.flood("FIX: mass status", broker, [Message("AF", "584=m|585=7|", count)], "150=I")
    replaces = list(workloads.replaces(resting))
    run.flood("FIX: replaces", broker, replaces, "150=5", needed=True)
    replaced = (it._replace(fields=f"11=r{it.fields[3:]}") for it in resting)
    run.flood("FIX: cancels", broker, workloads.cancels(replaced), "150=4", needed=True)
    if run.wants("FIX: mass cancel"):
        broker.flood(take(workloads.resting(symbols), count))
        run.flood("FIX: mass cancel", broker, [Message("q", "11=q|530=7|", count)], "150=4")
    if run.wants("FIX: quotes", "FIX: mass quotes"):
        # So that both rows replace quotes, and neither is the first to meet a series.
        maker.flood(take(workloads.quotes(symbols), count))
    run.flood("FIX: quotes", maker, take(workloads.quotes(symbols), count))
    masses = take(workloads.mass_quotes(symbols), count // workloads.ENTRIES)
    run.flood("FIX: mass quotes, as many entries", maker, masses)
    run.flood("FIX: spreads", broker, take(workloads.spreads(symbols), count))
    run.flood("FIX: PIXL auctions", broker, take(workloads.pixls(symbols), count), "150=F")
    run.flood("FIX: COLA auctions", broker, take(workloads.colas(symbols), count), "150=4")
    books = "267=3|269=0|269=1|269=2|146=1"
    asking = (Message("V", f"262=s|263=0|{books}|55={it}|") for it in take(symbols, count))
    run.flood("FIX: market data snapshots", broker, asking, "35=W")
    listing = Message("x", "320=l|559=4|")
    run.flood("FIX: security list", broker, [listing], "893=Y")
    if run.wants(name := "FIX: orders, with their market data"):
        watched = symbols[:1000]
        broker.flood((Message("V", f"262={it}|263=1|{books}|55={it}|") for it in watched), "35=W")
        run.flood(name, broker, take(workloads.plain(watched), count))


def after_trading(run, broker, feed):
    """A request may be for 10,000 reports at most, so these have a quarter of the messages."""
    symbols = run.venue.symbols
    orders = list(take(workloads.plain(symbols), run.size.messages // 8 * 2))
    broker.flood(orders)
    run.flood("FIX: trade capture", broker, [Message("AD", "568=t|569=0|", len(orders))], "35=AE")
    run.flood("FIX: positions", broker, [Message("AN", "710=p|724=0|")], "35=AO")
    ((today,),) = run.venue.query("SELECT trade_date FROM partitions")
    allocations = take(workloads.allocations(orders, today), run.size.messages // 40 * 2)
    run.flood("FIX: allocations", broker, allocations, "87=0", 1, against=ONE_BY_ONE)

    def send(message, count, answer):
        began = time.perf_counter()
        feed.sync(message)
        return broker.wait_for(count, answer) - began

    if run.wants(name := "FIX: a late halt"):
        orders = list(take(workloads.plain(symbols), run.size.messages // 4 * 2))
        halted_at = now()
        # The time covers its whole millisecond.
        time.sleep(0.001)
        broker.flood(orders)
        halt = Message("f", f"55=XYZ|167=CS|326=2|60={halted_at}|")
        run.time(name, ACCEPTOR, send, halt, len(orders), "150=H")
        feed.sync(Message("f", "55=XYZ|167=CS|326=3|"))
    if run.wants(name := "FIX: opening every series"):
        feed.sync(Message("h", "336=1|340=3|"), Message("h", "336=1|340=4|"))
        broker.flood(workloads.crossing(symbols))
        run.time(name, ACCEPTOR, send, Message("h", "336=1|340=2|"), 2 * len(symbols), "150=F")


def other_orders(run, broker, feed):
    """These come last, since each leaves the venue with more to do for a plain order."""
    symbols, count = run.venue.symbols, run.size.messages
    some = symbols[:count]
    if run.wants(name := "FIX: a resend"):
        with run.venue.driver("BROKER3") as other:
            other.flood(take(workloads.plain(symbols), count // 2))
            run.flood(name, other, [Message("2", "7=1|16=0|", count)], "150=[0F]")
    feed.sync(Message("W", "55=XYZ|167=CS|268=2|269=0|270=49.99|269=1|270=50.01|"))
    run.time("FIX: away markets", ACCEPTOR, feed.sync, *workloads.away_markets(some), needed=True)
    run.flood("FIX: spreads with stock", broker, take(workloads.buy_writes(some), count))
    run.flood("FIX: routed orders", broker, workloads.routed(some), "150=F", count)
    orders = take(workloads.plain(symbols, "526=ours|"), count)
    run.flood("FIX: orders, with a tag to echo", broker, orders)
    if run.wants(name := "FIX: orders, with a profile and Strict=Y"):
        run.venue.site.set_session("BROKER3", f"Strict=Y\nProfile={PROFILE}")
        run.command("reload")
        with run.venue.driver("BROKER3") as other:
            orders = take(workloads.plain(symbols, "77=O|167=OPT|21097=ours|"), count)
            run.flood(name, other, orders)
    if run.wants(name := "FIX: orders that a reaction fills"):
        post(run, "react", target="BROKER2", do="fill")
        buys = (it for it in workloads.plain(symbols) if "|54=1|" in it.fields)
        run.flood(name, broker, take(buys, count), "150=F")
    run.flood("FIX: stop and dated orders", broker, take(workloads.stops_and_dated(some), count))


def get(run, path):
    run.http.get(path).raise_for_status()


def post(run, operation, **arguments):
    answer = run.http.post(f"/api/operations/{operation}", json=arguments)
    while answer.raise_for_status().status_code == httpx.codes.ACCEPTED:
        answer = run.http.get(answer.json()["request"])


def copy(run):
    with (
        psycopg.connect(run.venue.url) as connection,
        connection.cursor().copy("COPY trades TO STDOUT (FORMAT csv)") as rows,
    ):
        for _ in rows:
            pass


def back_office(run):
    def read(name, against, *arguments):
        action = run.command if name.startswith("command") else partial(get, run)
        run.time(name, against, action, *arguments, repeats=True)

    ((first, trade, order),) = run.venue.query(
        "SELECT min(trade_date)::text, max(trade_id) AS trade, max(buy_order_id) FROM trades"
    )
    run.time(COPY, None, copy, run, repeats=True)
    run.time(PYTHON, None, subprocess.run, [sys.executable, "-c", "pass"], repeats=True)
    read(HEALTH, None, "/health")
    for name in LISTINGS:
        read(f"API: {name}", HEALTH, f"/api/{name}")
        read(f"console: {name}", HEALTH, f"/{name}")
        read(f"command: {name}", PYTHON, name, "--limit=100")
    for name, path in {
        "a trade": f"trades/{trade}",
        "an order": f"orders/{order}",
        "a series": f"series/{run.venue.symbols[0]}",
        "a session's messages": "sessions/BROKER1/messages",
        "positions of an early date": f"positions?date={first}",
        "alerts": "alerts",
    }.items():
        read(f"API: {name}", HEALTH, f"/api/{path}")
        read(f"console: {name}", HEALTH, f"/{path.removesuffix('/messages')}")
    read("console: overview", HEALTH, "/")
    read("console: option chain", HEALTH, "/chain?underlying=XYZ")
    read("command: sql", PYTHON, "sql", "SELECT 1")
    read("command: log", PYTHON, "log", "BROKER1")
    for name in ("trades", "trade-sides", "orders", "positions", "series"):
        read(f"API: export of {name}", COPY, f"/api/{name}?format=csv")
        read(f"command: export of {name}", COPY, name, "--format=csv")
    read("command: export of trades as JSON", COPY, "trades", "--format=json")
    month = f"month={first[:7]}"
    reports = {"statement": f"member=BROKER1&date={first}", "invoice": month, "pilot": month}
    for name, query in (reports | {"clearing": f"date={first}"}).items():
        if name in reports:
            read(f"API: {name} report", COPY, f"/api/reports/{name}?{query}")
        read(
            f"command: {name} report", COPY, "report", name, *(f"--{it}" for it in query.split("&"))
        )
    if run.wants("API: reconcile", "command: reconcile"):
        fills = run.http.get("/api/trade-sides?member=BROKER1&format=csv").content
        (path := run.venue.site.directory / "fills.csv").write_bytes(fills)
        upload = partial(run.http.post, "/api/reconcile?member=BROKER1", content=fills)
        run.time("API: reconcile", COPY, lambda: upload().raise_for_status())
        read("command: reconcile", COPY, "reconcile", path, "--member=BROKER1")


def operations(run):
    order = {"member": "BROKER3", "side": "buy", "quantity": "1", "price": "0.05"}
    order["symbol"] = run.venue.symbols[0]
    form = partial(run.http.post, "/operations", data=order | {"action": "order"})
    typed = (f"{name}={value}" for name, value in order.items())
    run.time("API: an operation", HEALTH, partial(post, run, "order", **order), repeats=True)
    run.time("console: an operation", HEALTH, lambda: form().raise_for_status(), repeats=True)
    run.time("command: an operation", PYTHON, run.command, "operate", "order", *typed, repeats=True)
    run.time("API: a bust", HEALTH, partial(post, run, "bust", target="1", reason="timed"))
    run.time("command: reload", PYTHON, run.command, "reload")
    run.time("command: check", PYTHON, run.command, "check")
    run.time("command: backup", COPY, run.command, "backup", run.venue.site.directory / "backup")


def starts(run):
    venue = run.venue
    run.time("command: serve, the first time", PYTHON, lambda: venue.first_start_s)
    run.time("command: serve, after a kill", PYTHON, venue.restart)
    if run.wants(name := "command: serve, a standby's takeover"):
        standby = venue.site.launch(VENUE_FIX_PORT=str(free_port()), VENUE_HTTP_PORT="0")
        standby.wait_for("standby")
        venue.venue.kill()
        venue.venue = standby
        run.time(name, PYTHON, standby.wait_for, "ready")


def testing(run):
    """Scripts have as many orders as the rows that go one by one."""
    script = run.venue.site.directory / "orders.script"
    trade = "BROKER1 order B{0} buy 1 A @ 1.00\nBROKER2 order S{0} sell 1 A @ 1.00\n"
    trade += "BROKER1 expect fills B{0} 1 @ 1.00\nBROKER2 expect fills S{0} 1 @ 1.00\n"
    trades = map(trade.format, range(run.size.messages // 40))
    script.write_text("series A = XYZ call 10\n" + "".join(trades))
    directory = run.venue.site.directory
    run.time("script: venue certify", ONE_BY_ONE, run.command, "certify", script)
    names = [f"fixture: {it}" for it in ("start", "a script", "an operation", "reset")]
    if run.wants(*names):
        with ExitStack() as stack:
            venues = []
            start = lambda: venues.append(stack.enter_context(started(directory)))  # noqa: E731
            run.time(names[0], PYTHON, start, needed=True)
            run.time(names[1], ONE_BY_ONE, venues[0].run, script, needed=True)
            run.time(names[2], HEALTH, venues[0].operate, "halt", "XYZ")
            run.time(names[3], HEALTH, venues[0].reset)


def measure(size, options):
    with rig(size.series, SETTINGS) as venue:
        run = Run(venue, size, options)
        with httpx.Client(
            base_url=f"http://127.0.0.1:{venue.settings.http_port}",
            transport=httpx.HTTPTransport(retries=7),
            timeout=300,
            follow_redirects=True,
        ) as run.http:
            # The first request waits for the back office to start.
            run.http.get("/health")
            history(run)
            with venue.driver() as broker, venue.driver("MM1") as maker:
                trading(run, broker, maker)
                back_office(run)
            with venue.driver("BROKER2") as broker, venue.driver("FEED") as feed:
                after_trading(run, broker, feed)
                other_orders(run, broker, feed)
            operations(run)
        if not options.cpu:
            # Processes that end take their processor time with them.
            starts(run)
        testing(run)
    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="as in: FIX 'mass quotes' positions")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the large size")
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    options = parser.parse_args()
    sizes = SMALL, Size(*(int(count * options.scale) for count in LARGE))
    small, large = (measure(size, options) for size in sizes)
    print(f"Small: {sizes[0]}\nLarge: {sizes[1]}\n")
    print(f"{'':<46}{'small ms':>10}{'large ms':>10}{'ratio':>8}  to")
    baselines = {against for name, (_, against) in large.rows.items() if large.wants(name)}
    for name in sorted(large.rows, key=lambda name: name.partition(":")[0].lower()):
        if large.wants(name) or name in baselines:
            seconds, against = large.rows[name]
            times = f"{small.rows[name][0] * 1000:>10,.1f}{seconds * 1000:>10,.1f}"
            print(
                f"{name:<46}{times}{seconds / max(large.rows[against][0], 1e-4):>8.1f}  {against}"
            )


if __name__ == "__main__":
    main()
