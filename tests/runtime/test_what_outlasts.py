"""What a start or a reload keeps, and what it must not: prices, listed series and names."""

import pytest

from tests.support.wire import series, until

A, B, C = series(), series(strike=55), series(strike=60)
AWAY = "SELECT symbol FROM away_markets WHERE offer IS NOT NULL"
STOCKS = "SELECT symbol FROM stocks WHERE offer IS NOT NULL"


def offer(feed, symbol):
    feed.send("W", f"55={symbol}|268=1|269=1|270=1.00")


def test_a_price_goes_with_its_source(site):
    venue = site.serve("--simulate")
    until(lambda: site.query(AWAY) and len(site.query(STOCKS)) == 3, "the simulator's prices")
    site.operate("set_away", target=A, offer="1.10")
    site.operate("set_away", target=B, offer="1.10")
    feed = site.wire("FEED").ready()
    offer(feed, B)
    feed.sync()
    venue.kill()

    # A feed that a crash cut off is waited for, but not for ever.
    venue = site.serve()
    assert (sorted(site.query(AWAY)), site.query(STOCKS)) == ([(A,), (B,)], [])
    feed.ready()
    venue.kill()
    site.serve(prelude="from venue.runtime import price_sources; price_sources.FEED_WAIT_S = 0.1")
    until(lambda: site.query(AWAY) == [(A,)], "the absent feed's price to go")

    offer(feed.ready(), C)
    feed.send("W", "55=ABC|167=CS|268=1|269=1|270=120.00")
    feed.sync()
    assert (sorted(site.query(AWAY)), site.query(STOCKS)) == ([(A,), (C,)], [("ABC",)])
    feed.log_out()
    until(lambda: not site.query(STOCKS), "the feed's prices to go")
    broker = site.wire("BROKER1").ready()
    broker.order("rests", 1, 1, "1.00", symbol=C)
    broker.order("locks", 1, 1, "1.10", symbol=A)
    assert broker.reports(11, 150) == [("rests", "0"), ("locks", "0"), ("locks", "4")]
    ((day,),) = site.query("SELECT trade_date FROM partitions")
    assert site.run("replay", "--date", str(day)).returncode == 0


@pytest.mark.rule("17.9")
def test_what_the_simulator_said_of_a_stock_does_not_outlive_it(site):
    stocks = "SELECT symbol, last, previous_close, restricted FROM stocks ORDER BY symbol"
    halts = "SELECT symbol FROM halts WHERE halted"
    venue = site.serve("--simulate")
    site.operate("scene", scene="sell_off", target="XYZ")
    site.operate("simulator_rate", rate="20")
    until(lambda: [it.restricted for it in site.query(stocks)] == [False, False, True], "a fall")
    site.operate("set_stock", target="ABC", last="121.00")
    site.operate("next_day")
    site.operate("halt", target="ABC")
    site.operate("scene", scene="halts", target="XYZ")
    until(lambda: len(site.query(halts)) == 2, "the scene's halt")
    site.operate("pause_simulator")
    site.operate("set_stock", target="QRS", last="26.00")
    site.operate("trip_rule_201", target="QRS")
    venue.kill()

    site.serve()

    assert site.query(stocks) == [
        ("ABC", None, 121, False),
        ("QRS", 26, 25, True),
        ("XYZ", None, 50, False),
    ]
    assert site.query(halts) == [("ABC",)]


def test_a_series_stays_listed_for_its_holders(site):
    venue, other_class = site.serve(), series("QRS", 25)
    buyer, seller = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()

    def trade(name, symbol, side):
        buyer.order(name, side, 1, "1.00", symbol=symbol)
        buyer.sync()
        seller.order(name, 3 - side, 1, "1.00", symbol=symbol)
        return seller.reports(150)[-1] == ("F",)

    assert trade("open", B, 1) and trade("other", other_class, 1)
    assert trade("in", C, 1) and trade("out", C, 2)
    site.edit("venue.toml", ', "55", "60"]', "]")
    assert "1 left-out series kept listed" in site.run("reload").stdout
    assert not trade("flat", C, 1)
    shown = site.run("series", "--underlying", "XYZ", "--format", "csv").stdout
    assert (B in shown, C in shown) == (True, False)
    buyer.order("rests", 1, 1, "0.50", "59=1", B)
    assert trade("close", B, 2)

    venue.kill()
    toml = site.directory / "venue.toml"
    before, _, rest = toml.read_text().replace(', "QRS"]', "]").partition("[classes.QRS]")
    toml.write_text(before + rest[rest.index("[members.") :])
    site.serve()
    buyer.ready(), seller.ready()
    assert trade("close other", other_class, 2)
    assert site.query("SELECT clordid FROM orders WHERE leaves > 0") == [("rests",)]
    ((day,),) = site.query("SELECT trade_date FROM partitions")
    assert site.run("replay", "--date", str(day)).stdout.endswith("the same 6 trades\n")


def test_a_session_cannot_take_anothers_name_and_reports(site):
    own = "TargetCompID=BROKER3\n"
    site.serve().stop()
    site.edit("sessions.cfg", own, f"{own}TargetSubID=DESK\nMember=OTHER\n[SESSION]\n{own}")

    refused = site.run("serve")

    assert refused.returncode == 1
    assert "would now be known as FIX.4.4:VENUE->BROKER3; add Name=BROKER3" in refused.stderr
    site.edit("sessions.cfg", "Member=BROKER3\n", "Member=BROKER3\nName=BROKER3\n")
    site.serve()
    assert site.query("SELECT member FROM sessions WHERE session = 'BROKER3'") == [("BROKER3",)]
