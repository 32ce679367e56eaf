"""Answers turn sub IDs, location IDs and third parties round."""

from tests.support.wire import series

ENVELOPE = (50, 57, 115, 116, 128, 129, 142, 143, 144, 145)


def envelope(message):
    return {tag: message[tag] for tag in ENVELOPE if tag in message}


def firms(client, *tags):
    return [tuple(message.get(tag) for tag in (*tags, 128)) for message in client.sync()]


def order(client, clordid, side, price, header=""):
    client.send("D", f"11={clordid}|55={series()}|54={side}|38=1|40=2|44={price}", header=header)


def test_every_field_is_turned_round_in_answers_and_in_their_resends(wire):
    client = wire("BROKER1").ready()
    header = "115=FIRM|116=ANN|144=CHI|50=DESK|57=OPT|142=NY|143=PHL"
    turned = {128: "FIRM", 129: "ANN", 145: "CHI", 57: "DESK", 50: "OPT", 143: "NY", 142: "PHL"}
    order(client, "A", 1, "1.00", header)
    client.send("F", "11=B|41=unknown", header=header)
    client.send("ZZ", header=header)
    client.send("2", "7=x|16=0", header=header)
    client.send("1", "112=mine", header=header)
    assert [(it[35], envelope(it)) for it in client.sync()] == [(it, turned) for it in "89330"]

    order(client, "plain", 1, "1.00")
    client.sync()
    client.send("2", "7=1|16=0")
    resent = [envelope(it) for it in client.sync() if it[35] != "4"]
    assert resent == [turned] * 4 + [{}]


def test_a_later_report_goes_to_the_firm_that_owns_the_order(wire):
    client = wire("BROKER1").ready()
    order(client, "a", 1, "1.01", "115=A")
    order(client, "none", 1, "1.00")
    order(client, "c", 1, "0.50", "115=C")
    client.sync()
    client.send("D", f"11=b|55={series()}|54=2|38=2|40=2|44=1.00", header="115=B")
    assert set(firms(client, 11)) == {("a", "A"), ("b", "B"), ("none", None)}

    client.send("H", f"11=c|55={series()}|54=1", header="115=ASKER")
    client.send("q", "11=all|530=7", header="115=RISK")
    assert set(firms(client, 35, 150)) == {
        ("8", "I", "ASKER"),
        ("r", None, "RISK"),
        ("8", "4", "C"),
    }


def test_quotes_fills_and_market_data_follow_their_own_request(wire):
    maker, taker = wire("MM1").ready(), wire("BROKER1").ready()
    maker.send("V", f"262=R|263=1|264=1|267=1|269=1|146=1|55={series()}", header="115=SCREEN")
    maker.send("S", f"117=Q|55={series()}|132=0.90|133=1.00|134=5|135=5", header="115=QUOTER")
    maker.sync()
    order(maker, "other", 1, "0.05", "115=OTHER")
    maker.sync()
    order(taker, "hit", 1, "1.00")
    taker.sync()
    assert sorted((it[35] == "8", it[128]) for it in maker.sync()) == [
        (False, "SCREEN"),
        (True, "QUOTER"),
    ]


def test_a_session_with_sub_ids_has_them_on_every_message(wire):
    client = wire("HUB")
    logon = client.log_on(fields="50=OPTIONS|142=NY|57=PHLX")
    client.send("2", "7=1|16=0")
    client.send("5")
    messages = [logon, *client.read_to_end()]
    assert [it[35] for it in messages] == ["A", "h", "4", "5"]
    assert [envelope(it) for it in messages] == [{57: "OPTIONS", 143: "NY", 50: "PHLX"}] * 4


def test_an_orders_envelope_outlasts_a_crash_and_a_reset(site):
    venue = site.serve()
    buyer = site.wire("BROKER1").ready()
    order(buyer, "a", 1, "1.00", "115=FIRST")
    buyer.send("G", f"11=b|41=a|55={series()}|54=1|38=1|40=2|44=1.01", header="115=FIRM|50=ANN")
    buyer.log_out()
    venue.kill()
    venue = site.serve()
    seller = site.wire("BROKER2").ready()
    order(seller, "hit", 2, "1.00")
    seller.sync()

    buyer.log_on(reset=True)
    assert buyer.reports(11, 150, 128, 57)[-1] == ("b", "F", "FIRM", "ANN")

    # By now the order is done, and the venue that knew it has gone.
    buyer.log_out()
    venue.kill()
    site.serve()
    buyer.ready()
    ((trade_id,),) = site.query("SELECT trade_id FROM trades")
    site.operate("bust", target=trade_id, reason="obvious error")
    assert buyer.reports(150, 128, 57) == [("H", "FIRM", "ANN")]
