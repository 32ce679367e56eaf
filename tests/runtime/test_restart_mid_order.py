"""Orders that wait for something, such as an election, an opening or an away market, across a kill.

Each test ends with a replay, which must make the same trades from the restart's checkpoint.
"""

import time

from tests.support.wire import series, until
from venue.engine.opening.rotation import SERIES_A_COMMAND
from venue.model.dates import new_york_date, utc_stamp
from venue.model.instruments import monthly_series

OTHER = series(strike=55)


def replays(site, trades):
    ((day,),) = site.query("SELECT trade_date::text FROM partitions")
    return site.run("replay", "--date", day).stdout.endswith(f"the same {trades} trades\n")


def test_stops_dated_and_reserve_orders_and_a_block_outlive_a_kill(site):
    venue = site.serve()
    buyer, seller = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    buyer.order("reserve", 1, 10, "1.00", "111=4")
    buyer.order("behind", 1, 3, "1.00")
    buyer.send("D", f"11=stop|55={OTHER}|54=1|38=2|40=4|44=2.10|99=2.00")
    buyer.sync()
    # This takes the shown part, so its refill stands behind the other order.
    seller.order("first", 2, 4, "1.00")
    seller.sync()
    site.operate("block_member", target="BROKER3")
    expiry_ns = time.time_ns() + 10**9
    buyer.order("dated", 1, 1, "1.01", f"59=6|126={utc_stamp(expiry_ns)}")
    buyer.order("lasts", 1, 1, "0.50", f"59=6|126={utc_stamp(expiry_ns + 10**12)}")
    assert buyer.reports(11, 150)[-2:] == [("dated", "0"), ("lasts", "0")]
    venue.kill()
    until(lambda: time.time_ns() > expiry_ns)

    site.serve()
    statuses = dict(site.query("SELECT clordid, status FROM orders"))
    assert (statuses["dated"], statuses["lasts"]) == ("expired", "new")
    buyer.ready()
    seller.ready().order("second", 2, 8, "1.00")
    seller.sync()
    fills = buyer.reports(11, 32)
    assert fills[0] == ("behind", "3")
    assert {clordid for clordid, _ in fills[1:]} == {"reserve"}
    assert sum(int(size) for _, size in fills[1:]) == 5

    seller.order("offer", 2, 3, "2.00", symbol=OTHER)
    seller.sync()
    assert buyer.reports(11) == []
    buyer.order("elects", 1, 1, "2.00", symbol=OTHER)
    assert buyer.reports(11, 150)[2:] == [("stop", "D"), ("stop", "F")]

    blocked = site.wire("BROKER3").ready()
    blocked.order("refused", 1, 1, "0.50")
    assert blocked.reports(58)[0][0].startswith("MEMBER_BLOCKED")
    assert replays(site, len(fills) + 3)


def test_a_standby_takes_over_with_contracts_away_and_a_cancel_pending(site):
    site.edit("venue.toml", "[venue]", "[venue]\nroute_ms = 1")
    primary = site.serve()
    standby = site.launch().wait_for("standby")
    site.operate("away_exchange", delay_ms=2000, fill_percent=50)
    site.operate("set_away", target=series(), offer="1.05", size=6, exchange="XCBO")
    broker = site.wire("BROKER1").ready()
    broker.order("routed", 1, 10, "1.05", "847=FIND")
    until(lambda: site.query("SELECT FROM orders WHERE routed = 6"))
    broker.send("F", "11=cancel|41=routed")
    *_, pending = broker.sync("8")
    assert pending[150] == "6"
    primary.kill()
    assert site.query("SELECT routed, filled FROM orders") == [(6, 0)]

    standby.wait_for("ready")
    until(lambda: not site.query("SELECT FROM journeys"))
    broker.log_on()
    broker.sync()
    broker.send("2", f"7={int(pending[34]) + 1}|16=0")
    assert broker.reports(11, 150, 32, 30, 14, 151) == [
        ("routed", "F", "3", "XCBO", "3", "7"),
        ("cancel", "4", None, None, "3", "0"),
    ]
    assert replays(site, 1)


def test_a_pre_open_and_then_its_opening_carry_on_after_a_kill(site):
    site.edit("venue.toml", "[venue]", '[venue]\nopening = "auction"')
    strikes = range(1, SERIES_A_COMMAND // 12 + 2)
    site.append("venue.toml", f"[classes.BIG]\nstrikes = {[str(it) for it in strikes]}")
    listed = monthly_series("BIG", [it * 1000 for it in strikes], new_york_date(time.time_ns()))
    symbols = sorted(it.symbol for it in listed)
    venue = site.serve()
    site.operate("pre_open")
    broker = site.wire("BROKER1").ready()
    for symbol in symbols:
        broker.order(f"bid {symbol}", 1, 5, "1.10", "59=2", symbol)
        broker.order(f"offer {symbol}", 2, 3, "1.00", symbol=symbol)
    assert broker.reports(150) == [("0",)] * 2 * len(symbols)
    venue.kill()

    # With no timer, this venue opens the first of the series and never comes to the rest.
    venue = site.serve(
        prelude="from venue.runtime.sequencer import Sequencer\nSequencer._set_timer = tuple"
    )
    assert site.query("SELECT is_pre_open FROM partitions") == [(True,)]
    site.operate("open")
    venue.kill()
    assert len(site.query("SELECT FROM trades")) == SERIES_A_COMMAND < len(symbols)

    site.serve()
    # After a restart, nothing trades until there is a sign that the market is back.
    broker.ready().order("sign of life", 1, 1, "0.10", "59=3")
    until(lambda: not site.query("SELECT FROM orders WHERE leaves > 0"))
    # Buyers are left over at both prices, so the higher wins.
    trades = site.query("SELECT symbol, quantity, price::text, kind FROM trades ORDER BY trade_id")
    assert trades == [(symbol, 3, "1.10", "opening") for symbol in symbols]
    assert replays(site, len(symbols))


def test_bounds_a_directed_maker_and_a_series_that_has_yet_to_open_outlive_a_kill(site):
    site.edit("venue.toml", "[venue]", '[venue]\nopening = "auction"')
    venue = site.serve()
    feed, buyer = site.wire("FEED").ready(), site.wire("BROKER1").ready()
    waiting = series(strike=60)

    def away(symbol, bid, offer):
        feed.send("W", f"55={symbol}|268=2|269=0|270={bid}|269=1|270={offer}")
        feed.sync()

    site.operate("pre_open")
    away(series(), "0.90", "1.00")
    away(waiting, "1.10", "1.00")
    buyer.order("bound at the opening", 1, 10, "2.00", "847=DNR")
    buyer.order("unopened bid", 1, 10, "1.08", "847=DNR", waiting)
    buyer.order("unopened offer", 2, 10, "1.02", "847=DNR", waiting)
    buyer.sync()
    site.operate("open")
    away(OTHER, "0.90", "1.00")
    buyer.order("directed", 1, 10, "1.05", "847=DNR|20010=MM2", OTHER)
    buyer.reports()
    venue.kill()

    site.serve()
    buyer.ready(), feed.ready()
    for name, size in ("MM1", 900), ("MM2", 100):
        maker = site.wire(name).ready()
        maker.send("S", f"117=q|55={OTHER}|133=1.05|135={size}")
        maker.sync()
    away(series(), "1.60", "1.70")
    away(OTHER, "0.90", "1.10")
    away(waiting, "1.00", "1.10")

    assert buyer.reports(58)[0][0].startswith(
        "TRADE_RANGE: the acceptable trade range ends at 1.50"
    )
    trades = site.query("SELECT sell_member, quantity, price::text, kind FROM trades ORDER BY 1, 2")
    assert trades == [
        ("BROKER1", 10, "1.05", "opening"),
        ("MM1", 6, "1.05", "book"),
        ("MM2", 4, "1.05", "book"),
    ]
    rules = "SELECT rule FROM order_history WHERE clordid = 'directed' AND kind = 'fill'"
    assert site.query(f"{rules} ORDER BY exec_id") == [("directed",), ("pro_rata",)]
    assert site.query("SELECT FROM unopened_books") == []
    assert replays(site, 3)
