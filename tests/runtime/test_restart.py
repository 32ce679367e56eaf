import signal
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.wire import series, until
from venue.operations.asking import ask
from venue.store.database import open_database

PIXL = "9373=P|20001=contra|20002=1|20004=1.02"
SPREAD = f"555=2|600={series()}|624=1|623=1|600={series(strike=55)}|624=2|623=1"


def quote(maker, quote_id="q", symbol=None, bid="1.00", offer="1.05"):
    maker.send("S", f"117={quote_id}|55={symbol or series()}|132={bid}|133={offer}|134=10|135=10")
    maker.sync()


def catch_up(client, first):
    """Logs on with no reset, and gives the reports from number `first` on."""
    client.log_on()
    assert client.sync("2") == []
    client.send("2", f"7={first}|16=0")
    return client.sync("8")


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_orders_keep_their_priority_and_ids_never_repeat(site, how):
    venue = site.serve()
    buyer = site.wire("BROKER1").ready()
    for clordid in "abc":
        buyer.order(clordid, 1, 5, "1.00")
    terms = f"55={series()}|54=1|40=2|44=1.00"
    buyer.send("G", f"11=a2|41=a|38=6|{terms}")
    buyer.send("G", f"11=b2|41=b|38=4|{terms}")
    buyer.order("done", 1, 1, "0.50", "59=3")
    before = buyer.reports(17, 37)
    venue.stop(how)

    site.serve()
    buyer.ready()
    seller = site.wire("BROKER2").ready()
    seller.order("sweep", 2, 15, "1.00")
    sold = seller.reports(17, 37)
    fills = buyer.reports(11, 32, 17)
    assert [fill[:2] for fill in fills] == [("b2", "4"), ("c", "5"), ("a2", "6")]
    exec_ids = [it[0] for it in before + sold] + [fill[2] for fill in fills]
    assert len(set(exec_ids)) == len(exec_ids)
    assert sold[0][1] not in {order_id for _, order_id in before}

    for used in ("a", "b2", "done"):
        buyer.order(used, 1, 1, "0.50")
    assert [text.partition(":")[0] for (text,) in buyer.reports(58)] == ["DUPLICATE_CLORDID"] * 3


def test_a_late_cancel_is_told_how_its_order_ended_before_the_restart(site):
    venue = site.serve()
    buyer = site.wire("BROKER1").ready()
    buyer.order("filled", 1, 1, "1.00")
    buyer.order("seller", 2, 1, "1.00")
    buyer.order("cancelled", 1, 1, "0.50", "59=3")
    order_ids = dict(buyer.reports(11, 37))
    venue.stop(signal.SIGKILL)

    site.serve()
    buyer.ready()
    for clordid in ("filled", "cancelled"):
        buyer.send("F", f"11=late-{clordid}|41={clordid}|55={series()}|54=1")
    assert [(it[37], it[39], it[102]) for it in buyer.sync("9")] == [
        (order_ids["filled"], "2", "0"),
        (order_ids["cancelled"], "4", "0"),
    ]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_running_pixl_keeps_its_guarantee_and_a_cola_order_is_booked(site, how):
    site.edit("venue.toml", "pixl_ms = 1000\ncola_ms = 1000", "pixl_ms = 60000\ncola_ms = 60000")
    venue = site.serve()
    broker, maker = site.wire("BROKER1").ready(), site.wire("MM1").ready()
    quote(maker)
    quote(maker, "q2", series(strike=55), "0.50", "0.60")
    broker.order("agency", 1, 100, "1.05", PIXL)
    broker.send("AB", f"11=cola|38=1|40=2|44=0.45|{SPREAD}")
    last = broker.sync()[-1]
    maker.order("response", 2, 100, "1.01", f"9370={maker.expect('R')[131]}")
    maker.sync()
    assert venue.stop(how) == (0 if how == signal.SIGTERM else -signal.SIGKILL)
    if how == signal.SIGTERM:
        assert [it[35] for it in broker.read_to_end()] == ["8", "8", "5"]

    site.serve()
    fills = catch_up(broker, int(last[34]) + 1)
    assert sorted((it[11], it[32], it[31]) for it in fills) == [
        ("agency", "100", "1.02"),
        ("contra", "100", "1.02"),
    ]
    assert site.query("SELECT clordid FROM orders WHERE leaves > 0") == [("cola",)]
    assert site.query("SELECT end_reason FROM auctions") == [("interrupt",)] * 2

    broker.order("no quote to hit", 2, 1, "1.00", "59=3")
    broker.send("AB", f"11=other side|54=2|38=1|40=2|44=0.45|59=3|{SPREAD}")
    assert broker.reports(11, 150)[:2] == [("no quote to hit", "0"), ("no quote to hit", "4")]
    assert site.query("SELECT status FROM orders WHERE clordid = 'cola'") == [("filled",)]
    assert site.run("replay").stdout.endswith("the same 3 trades\n")


def test_rule_201_halts_and_a_close_outlive_a_crash(site):
    venue = site.serve()
    feed = site.wire("FEED").ready()
    feed.send("W", "55=XYZ|167=CS|268=3|269=0|270=44.00|269=1|270=44.00|269=2|270=44.00")
    feed.send("f", "55=ABC|167=CS|326=2")
    feed.send("h", "336=1|340=3")
    feed.sync()
    venue.kill()

    site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("closed", 1, 1, "1.00")
    assert broker.reports(150) == [("8",)]
    feed.ready().send("h", "336=1|340=2")
    feed.send("W", "55=XYZ|167=CS|268=2|269=0|270=44.00|269=1|270=44.00")
    feed.sync()
    broker.order("halted", 1, 1, "1.00", symbol=series("ABC", 120))
    legs = f"555=2|600=XYZ|608=ES|624=5|623=100|600={series()}|624=1|623=1"
    broker.send("AB", f"11=short|38=1|40=2|44=-43.00|9368=D|{legs}")
    broker.send("AB", f"11=long|54=2|38=1|40=2|44=-43.00|9368=D|{legs}")
    refused = [
        (clordid, text.partition(":")[0]) for clordid, text in broker.reports(11, 58) if text
    ]
    assert refused == [("halted", "HALTED"), ("short", "RULE_201")]


def test_a_busted_quantity_and_a_stocks_low_are_recovered(site):
    venue = site.serve()
    broker, feed = site.wire("BROKER1").ready(), site.wire("FEED").ready()
    broker.order("rests", 1, 10, "1.00")
    broker.order("hits", 2, 4, "1.00")
    broker.sync()
    for price in ("46.00", "50.00"):
        feed.send("W", f"55=XYZ|167=CS|268=1|269=2|270={price}")
    feed.sync()
    with open_database(site.directory, url=site.url) as database:
        assert ask(database, "ops", "bust", {"target": 1, "reason": "error"}).outcome == "done"
    assert site.query("SELECT quantity, leaves FROM orders WHERE clordid = 'rests'") == [(6, 6)]
    venue.kill()

    # 46.00 is less than 10% below the close of 50.00, and more than 10% below a corrected 52.00.
    site.serve()
    assert site.query("SELECT restricted FROM stocks") == [(False,)]
    feed.ready().send("W", "55=XYZ|167=CS|268=1|269=5|270=52.00")
    feed.sync()
    assert site.query("SELECT restricted FROM stocks") == [(True,)]


def test_cancel_on_disconnect_holds_when_it_is_the_venue_that_goes(site):
    site.set_session("BROKER1", "CancelOnDisconnect=Y")
    venue = site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("day", 1, 1, "1.00")
    broker.order("gtc", 1, 1, "1.00", "59=1")
    broker.sync()
    venue.kill()
    site.serve()
    assert site.query("SELECT clordid FROM orders WHERE leaves > 0") == [("gtc",)]


def test_a_session_that_resets_on_disconnect_does_so_when_the_venue_dies(site):
    site.set_session("BROKER1", "ResetOnDisconnect=Y")
    venue = site.serve()
    site.wire("BROKER1").ready()
    venue.kill()
    site.serve()
    assert site.wire("BROKER1").log_on()[35] == "A"


@pytest.mark.parametrize(("days_down", "answer"), [(0, "5"), (1, "A")])
def test_a_session_with_hours_begins_again_at_1_only_on_a_new_day(site, days_down, answer):
    start, end = (f"{datetime.now(UTC) + timedelta(hours=it):%H:%M:%S}" for it in (-1, 1))
    site.set_session("BROKER1", f"StartTime={start}\nEndTime={end}")
    venue = site.serve()
    site.wire("BROKER1").ready().log_out()
    venue.stop()
    site.query("UPDATE sessions SET logged_on_at = logged_on_at - %s", timedelta(days_down))
    site.serve()
    assert site.wire("BROKER1").log_on()[35] == answer


def test_clordids_that_earlier_days_orders_brought_into_today_stay_used(site):
    venue = site.serve()
    broker, feed = site.wire("BROKER1").ready(), site.wire("FEED").ready()
    terms = f"55={series()}|54=1|38=1|40=2|59=1"
    for clordid, price in (("filled", "1.00"), ("first", "0.50"), ("cancelled", "0.50")):
        broker.order(clordid, 1, 1, price, "59=1")
    broker.send("G", f"11=replaced|41=first|{terms}|44=0.51")
    broker.order("yesterday", 1, 1, "0.50")
    broker.sync()
    feed.send("h", "336=1|340=3")
    feed.send("h", "336=1|340=2")
    feed.sync()
    broker.send("G", f"11=today|41=replaced|{terms}|44=0.52")
    broker.send("F", f"11=cancel|41=cancelled|{terms}")
    broker.order("hit", 2, 1, "1.00")
    broker.sync()
    venue.kill()

    site.serve()
    broker.ready()
    for clordid in ("filled", "replaced", "cancelled", "first", "yesterday"):
        broker.order(clordid, 1, 1, "0.10")
    # A duplicate's reject waits for the stored order, so the answers may come in any order.
    used = dict.fromkeys(("filled", "replaced", "cancelled"), "8")
    assert dict(broker.reports(11, 150)) == used | {"first": "0", "yesterday": "0"}


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("venue.toml", '"45", "50", ', '"45", ', f"series {series()}"),
        ("sessions.cfg", "[SESSION]\nTargetCompID=BROKER3\nMember=BROKER3", "", "member BROKER3"),
        ("sessions.cfg", "TargetCompID=BROKER3", "TargetCompID=RENAMED", "session BROKER3"),
    ],
)
def test_settings_that_would_strand_an_order_are_refused_until_confirmed(
    site, file, old, new, named
):
    venue = site.serve()
    broker = site.wire("BROKER3").ready()
    broker.order("stranded", 1, 1, "1.00", "59=1")
    broker.log_out()
    venue.stop()
    site.edit(file, old, new)

    refused = site.run("serve")
    assert refused.returncode == 1
    assert named in refused.stderr
    assert site.query("SELECT status FROM orders") == [("new",)]
    site.serve("--cancel-unlisted")
    assert site.query("SELECT status FROM orders") == [("cancelled",)]


def test_a_venue_that_was_down_over_a_close_catches_up(site):
    def at(moment):
        """Moves the venue's clock. QuickFIX keeps the real one, as the client does."""
        return (
            "import time, datetime; real = time.time_ns\n"
            f"then = datetime.datetime.fromisoformat('{moment}')\n"
            "shift = int(then.timestamp()) * 10**9 - real()\n"
            "time.time_ns = lambda: real() + shift"
        )

    site.edit("venue.toml", 'hours = "always"', 'hours = "XNYS"')
    friday = site.serve(prelude=at("2026-11-20T20:00:00Z"))
    broker = site.wire("BROKER1").ready()
    broker.order("day", 1, 1, "1.00", symbol="XYZ   270319C00050000")
    broker.order("gtc", 1, 1, "1.00", "59=1", symbol="XYZ   270319C00050000")
    broker.log_out()
    friday.stop()

    site.serve(prelude=at("2026-11-23T15:00:00Z"))
    broker.log_on(reset=True)
    assert [(it, text[:7]) for it, text in broker.reports(11, 58)] == [("day", "EXPIRED")]
    assert site.query("SELECT clordid FROM orders WHERE leaves > 0") == [("gtc",)]
    assert site.query("SELECT trade_date::text, is_open FROM partitions") == [("2026-11-23", True)]


def test_a_stopping_venue_takes_only_cancels(site):
    venue = site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("rests", 1, 5, "1.00")
    broker.sync()
    venue.process.terminate()
    broker.expect("5")
    broker.order("late", 2, 5, "1.00")
    broker.send("F", "11=cancel|41=rests")
    broker.log_out()

    assert venue.process.wait(30) == 0
    assert site.query("SELECT clordid, code FROM rejects") == [("late", "MARKET_CLOSED")]
    assert site.query("SELECT status, filled FROM orders") == [("cancelled", 0)]


def test_a_restart_reads_each_row_a_few_times_however_many_series_have_traded(site):
    """The statistics know only of yesterday, so the planner takes today's rows for very few."""
    # With far fewer, a scan of the whole table is rightly the cheapest way to find one row.
    symbols = [series(strike=strike) for strike in range(100, 700)]
    (site.directory / "series.csv").write_text("\n".join(["symbol", *symbols]))

    def trade_each():
        for symbol in symbols:
            for side in (1, 2):
                broker.order(f"{side}{symbol}", side, 1, "1.00", "526=echoed", symbol)
        assert broker.reports(150).count(("F",)) == 2 * len(symbols)

    def rows_read():
        # A connection hands in its counts as it ends.
        others = "datname = current_database() AND backend_type = 'client backend'"
        until(lambda: len(site.query(f"SELECT FROM pg_stat_activity WHERE {others}")) == 1)
        read = "seq_tup_read + coalesce(idx_tup_fetch, 0)"
        return Counter(dict(site.query(f"SELECT relname, {read} FROM pg_stat_user_tables")))

    tables = ("trades", "orders", "executions", "journal", "order_echoes")
    for table in tables:
        site.query(f"ALTER TABLE {table} SET (autovacuum_enabled = false)")
    venue = site.serve()
    broker = site.wire("BROKER1").ready()
    trade_each()
    site.query("ANALYZE")
    site.operate("next_day")
    trade_each()
    broker.log_out()
    venue.stop()
    before = rows_read()

    site.serve().stop()

    read = rows_read() - before
    assert read["trades"] >= len(symbols)
    for table in tables:
        assert read[table] <= 10 * site.query(f"SELECT count(*) AS n FROM {table}")[0].n, table
