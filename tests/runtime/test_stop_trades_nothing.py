"""Stopping a served venue takes its quotes away. No order may trade with what that leaves."""

from tests.support.wire import series

A, B = series(), series(strike=55)
SPREAD = f"555=2|600={A}|624=1|623=1|600={B}|624=2|623=1"


def test_sigterm_during_a_cola_trades_nothing_and_nor_does_the_restart(site):
    site.edit("venue.toml", "cola_ms = 1000", "cola_ms = 60000")
    venue = site.serve()
    broker, maker, stray = (site.wire(name).ready() for name in ("BROKER1", "MM1", "BROKER2"))
    maker.send("S", f"117=a|55={A}|132=1.50|133=1.60|134=10|135=10")
    maker.send("S", f"117=b|55={B}|132=0.40|133=0.50|134=10|135=10")
    maker.sync()
    stray.order("high", 2, 10, "9.00", symbol=A)
    stray.order("low", 1, 10, "0.01", symbol=B)
    assert stray.reports(150) == [("0",), ("0",)]
    broker.send("AB", f"11=market|54=1|38=5|40=1|{SPREAD}")
    broker.send("AB", f"11=limit|54=1|38=5|40=2|44=9.00|{SPREAD}")
    assert broker.reports(150) == [("0",), ("0",)]

    assert venue.stop() == 0

    last_words = [(it[11], it[150]) for it in broker.read_to_end() if it[35] == "8"]
    assert last_words == [("market", "4")]
    site.serve()
    broker.ready().sync()
    assert site.query("SELECT count(*) FROM trades") == [(0,)]
    live = site.query("SELECT clordid FROM orders WHERE leaves > 0 ORDER BY clordid")
    assert live == [("high",), ("limit",), ("low",)]
