"""A profile and its echoes, through reloads, resends, restarts, later days and replay."""

from tests.support.initiator import STANDARD
from tests.support.wire import series, until

PROFILE = 'echo = [5001]\n[tags.6054]\nmeans = 54\nvalues = {{ {} = "1", {} = "2" }}\n'


def test_a_profile_and_its_echoes_outlast_a_reload_a_restart_and_the_day(site):
    path = site.directory / "ours.toml"
    path.write_text(PROFILE.format("B", "S"))
    site.set_session("BROKER1", "Profile=ours.toml")
    venue = site.serve()
    broker, seller = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()

    def buy(clordid, side, price, extra):
        terms = f"55={series()}|6054={side}|38=1|40=2|44={price}|{extra}"
        broker.send("D", f"11={clordid}|{terms}")

    buy("done", "B", "1.00", "5001=first|526=S")
    buy("rests", "B", "0.90", "5001=second|59=1")
    broker.sync()
    seller.order("sale", 2, 1, "1.00")
    seller.sync()
    ((trade_id, day),) = site.query("SELECT trade_id, trade_date FROM trades")
    assert broker.reports(11, 150, 6054, 5001) == [("done", "F", "B", "first")]

    path.write_text(PROFILE.format("BUY", "SELL"))
    assert "sessions changed: BROKER1" in site.run("reload").stdout
    buy("later", "BUY", "0.95", "5001=third")
    site.operate("away_exchange", delay_ms=2000, fill_percent=0)
    feed, routed = site.wire("FEED").ready(), f"55={series(strike=55)}|6054=BUY|38=1|40=2"
    feed.send("W", f"55={series(strike=55)}|268=1|269=1|270=1.00|271=7|275=CBOE")
    feed.sync()
    broker.send("D", f"11=away|{routed}|44=1.00|847=FIND|5001=old|526=kept")
    until(lambda: site.query("SELECT 1 FROM journeys WHERE journey LIKE '%%CBOE%%'"))
    broker.send("G", f"11=waits|41=away|{routed}|44=0.50|5001=new")
    assert broker.reports(11, 150, 5001)[-1] == ("waits", "E", "new")
    venue.kill()
    venue = site.serve()

    broker.log_on()
    assert broker.expect("8").items() >= {11: "waits", 150: "5", 5001: "new"}.items()
    broker.send("F", "11=gone|41=waits")
    assert broker.reports(150, 5001, 526) == [("4", "new", "kept")]
    broker.send("H", "11=done")
    assert broker.reports(11, 5001, 526) == [("done", "first", "S")]
    seller.ready().order("more", 2, 1, "0.95")
    seller.sync()
    assert broker.reports(11, 6054, 5001) == [("later", "BUY", "third")]
    broker.send("2", "7=1|16=0")
    assert broker.reports(5001)[:3] == [("first",), ("second",), ("first",)]

    site.operate("next_day")
    site.operate("bust", target=trade_id, reason="a test")
    seller.order("last", 2, 1, "0.90")
    seller.sync()
    assert broker.reports(11, 150, 5001) == [("done", "H", "first"), ("rests", "F", "second")]
    venue.kill()
    site.serve()
    broker.ready().send("H", "11=rests")
    assert broker.expect("8").items() >= {39: "2", 5001: "second"}.items()
    path.write_text("")
    assert "2 trades" in site.run("replay", "--date", str(day)).stdout


def test_a_replay_takes_what_only_the_clients_dictionary_allowed(site):
    text = (STANDARD / "FIX44.xml").read_text()
    order = "<message name='NewOrderSingle' msgtype='D' msgcat='app'>"
    text = text.replace(order, f"{order}<field name='Desk' required='N'/>")
    text = text.replace("<fields>", "<fields><field number='5001' name='Desk' type='STRING'/>")
    (site.directory / "ours.xml").write_text(text)
    site.set_session("BROKER1", "DataDictionary=ours.xml\nStrict=Y")
    site.serve()
    broker = site.wire("BROKER1").ready()

    for side in (1, 2):
        broker.order(f"A{side}", side, 1, "1.00", "5001=x|60=20270104-15:00:00")

    assert broker.reports(150).count(("F",)) == 2
    ((day,),) = site.query("SELECT trade_date FROM trades")
    assert "1 trade" in site.run("replay", "--date", str(day)).stdout


def test_a_tag_that_stands_for_a_term_follows_a_replace_that_states_it_another_way(site):
    site.set_session("BROKER1", "Profile=cboe")
    venue = site.serve()
    broker = site.wire("BROKER1").ready()
    broker.order("0", 1, 1, "1.00", "47=C|77=O|167=OPT|526=S")

    for number, stated in enumerate(("", "204=1", "", "47=C", "528=P")):
        broker.send("G", f"11={number + 1}|41={number}|38={number + 2}|40=2|{stated}")

    assert broker.reports(150, 47) == [("0", "C"), *(("5", it) for it in [*"CFFC", None])]
    venue.kill()
    site.serve()
    broker.ready().send("H", "11=5")
    assert broker.reports(47, 526) == [(None, "S")]
