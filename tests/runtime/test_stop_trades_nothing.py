"""Stopping a served venue takes its quotes away. No order may trade with what that leaves."""

import signal

import pytest

from tests.support.wire import series

A, B = series(), series(strike=55)
SPREAD = f"555=2|600={A}|624=1|623=1|600={B}|624=2|623=1"


@pytest.mark.rule("17.19")
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_stop_during_a_cola_trades_nothing_and_nor_does_the_restart(site, how):
    site.edit("venue.toml", "cola_ms = 1000", "cola_ms = 60000")
    site.set_session("BROKER3", "CancelOnDisconnect=Y")
    venue = site.serve()
    names = ("BROKER1", "BROKER2", "BROKER3", "MM1")
    broker, stray, leaver, maker = (site.wire(name).ready() for name in names)
    maker.send("S", f"117=a|55={A}|132=1.50|133=1.60|134=10|135=10")
    maker.send("S", f"117=b|55={B}|132=0.40|133=0.50|134=10|135=10")
    maker.sync()
    stray.order("high", 2, 10, "4.00", symbol=A)
    stray.order("low", 1, 10, "0.01", symbol=B)
    # The outage cancels this one, which changes a leg's book once more.
    leaver.order("day", 1, 1, "1.00", symbol=A)
    assert stray.reports(150) + leaver.reports(150) == [("0",)] * 3
    broker.send("AB", f"11=market|54=1|38=5|40=1|{SPREAD}")
    broker.send("AB", f"11=limit|54=1|38=5|40=2|44=4.00|{SPREAD}")
    assert broker.reports(150) == [("0",)] * 2

    venue.stop(how)
    site.serve()
    broker.ready().sync()

    assert site.query("SELECT symbol, price FROM trades") == []
    live = site.query("SELECT clordid FROM orders WHERE leaves > 0 ORDER BY clordid")
    assert live == [("high",), ("limit",), ("low",)]
