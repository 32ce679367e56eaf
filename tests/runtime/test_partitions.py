import json

from tests.support.wire import series
from venue.runtime.processes.temporary import free_port

ABC = series("ABC", 120)


def cross(client, symbol):
    client.order(f"buy {symbol}", 1, 1, "1.00", symbol=symbol)
    client.order(f"sell {symbol}", 2, 1, "1.00", symbol=symbol)
    return client.reports(17, 37)


def test_two_partitions_make_one_market(site):
    east_port = free_port()
    site.append(
        "venue.toml", f'[partitions.east]\nclasses = ["ABC"]\nport = {east_port}\nhttp_port = 0'
    )
    main, east = site.launch(), site.launch("--partition", "east")
    main.wait_for("ready")
    east.wait_for("ready")
    standby = site.launch("--partition", "east").wait_for("standby")
    at_main, at_east = site.wire("BROKER1").ready(), site.wire("BROKER1", east_port).ready()

    reports = cross(at_main, series()) + cross(at_east, ABC)
    assert len({exec_id for exec_id, _ in reports}) == 8
    assert len({order_id for _, order_id in reports}) == 4
    at_main.order("lost", 1, 1, "1.00", symbol=ABC)
    assert f"partition east, port {east_port}" in at_main.reports(58)[0][0]
    at_main.send("c", "320=R|321=3|55=ABC")
    assert f"partition east, port {east_port}" in at_main.expect("d")[58]

    east.kill()
    standby.wait_for("ready")
    assert at_east.log_on()[35] == "A"
    assert at_main.sync() == []
    trades = json.loads(site.run("trades", "--format", "json").stdout)
    assert sorted(trade["symbol"] for trade in trades) == [ABC, series()]
    assert len({trade["trade_id"] for trade in trades}) == 2
    assert site.run("replay").stdout.endswith("the same 2 trades\n")


def test_a_class_cannot_move_from_under_its_live_orders(site):
    site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("rests", 1, 1, "1.00", symbol=ABC)
    broker.sync()
    site.append(
        "venue.toml", f'[partitions.east]\nclasses = ["ABC"]\nport = {free_port()}\nhttp_port = 0'
    )
    refused = site.run("serve", "--partition", "east")
    assert refused.returncode == 1
    assert "class ABC" in refused.stderr
