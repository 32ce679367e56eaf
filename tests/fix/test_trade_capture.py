"""A back office asks for its member's trades."""

import pytest

from tests.fix.market import BUY_WRITE, CALL, HIGH_CALL, HIGH_OSI, OSI
from tests.fix.offline import OfflineVenue, columns
from venue.clearing.corrections import adjust_price, rebook
from venue.fix.services import trade_capture
from venue.model.commands import CloseMarket, OpenMarket
from venue.model.orders import Side
from venue.store.reading.busts import load_bust

MINUTE_NS = 60 * 10**9


@pytest.fixture
def offline(database_url):
    """The broker has bought 3 calls at 15:00 and sold 4 higher calls at 15:01."""
    offline = OfflineVenue(database_url).quote()
    offline.send("BROKER42", "D", f"11=A|{CALL}|54=1|38=3|40=1|1=ACC|77=O|439=0792")
    offline.now_ns += MINUTE_NS
    offline.send("BROKER44", "D", f"11=B|{HIGH_CALL}|54=2|38=4|40=1")
    offline.sent.clear()
    return offline


def reports(offline, session):
    return [message for message in offline.take(session) if message[35] != "8"]


@pytest.mark.parametrize("session", ["COPY44", "BROKER50"])
def test_a_snapshot_has_the_members_own_side_of_each_trade(offline, session):
    ack, first, second = offline.send(session, "AD", "568=T|569=0")

    assert ack.has({35: "AQ", 568: "T", 748: "2", 749: "0", 750: "0"})
    assert columns([first, second], 35, 48, 552, 54, 11, 32, 31, 75, 60, 912) == [
        ("AE", OSI, "1", "1", "A", "3", "1.03", "20270104", "20270104-15:00:00.000", "N"),
        ("AE", HIGH_OSI, "1", "2", "B", "4", "0.40", "20270104", "20270104-15:01:00.000", "Y"),
    ]
    assert first.has({1: "ACC", 77: "O", 448: "0792", 452: "4"})
    assert columns(offline.send("MM44", "AD", "568=T|569=0")[1:], 527, 11, 1) == [
        (first[527], "Q1", None),
        (second[527], "Q2", None),
    ]


def test_filters(offline):
    for fields, expected in {
        CALL: "A",
        "55=XYZ": "AB",
        "55=ABC": "",
        "54=2": "B",
        "11=A": "A",
        "11=A' OR '1'='1": "",
        "580=1|75=20270104": "AB",
        "580=1|75=20270105": "",
        "580=2|75=20270101|75=20270131": "AB",
        "580=1|75=20270104|60=20270104-15:00:30": "B",
        "580=2|75=20270104|75=20270104|60=20270104-15:00:60.5": "A",
        "580=2|75=20270104|75=20270104|60=20270104-15:00:30.123456789": "A",
    }.items():
        ack, *found = offline.send("COPY44", "AD", f"568=T|569=1|{fields}")

        assert ("".join(each[11] for each in found), ack[748]) == (expected, str(len(expected)))


def test_a_subscription_hears_of_each_trade_once_even_during_its_snapshot(offline):
    request = offline.decode("COPY44", "AD", "568=T|569=0|263=1")
    lookup = offline.application.answer(request, offline.now_ns, offline.engine)
    offline.send("BROKER44", "D", f"11=DURING|{CALL}|54=1|38=1|40=1")
    offline.look_up(lookup)()
    offline.send("BROKER44", "D", f"11=AFTER|{CALL}|54=1|38=1|40=1")
    offline.send("MM50", "D", f"11=NOT-OURS|{CALL}|54=1|38=1|40=1")

    assert [each.get(11) for each in reports(offline, "COPY44")] == [
        None,
        "A",
        "B",
        "DURING",
        "AFTER",
    ]
    assert offline.send("COPY44", "AD", "568=T|569=0|263=1")[0].has({750: "2"})
    assert offline.send("COPY44", "AD", "568=T|569=0|263=2")[0].has({750: "1"})
    offline.send("BROKER44", "D", f"11=LATE|{CALL}|54=1|38=1|40=1")
    assert reports(offline, "COPY44") == []


def test_legs_and_their_bust_are_reported_live_as_they_are_stored(offline):
    offline.send("COPY50", "AD", "568=T|569=1|263=1|11=C")
    offline.send("MM44", "AB", f"11=X|54=2|{BUY_WRITE}|38=5|40=2|44=49|9377=2")
    offline.send("BROKER44", "AB", f"11=C|{BUY_WRITE}|564=O|38=5|40=2|44=49|9368=D")
    tags = (571, 487, 150, 167, 54, 32, 31, 77, 442, 75)

    def stored():
        offline.sent.clear()
        return offline.send("COPY50", "AD", "568=S|569=1|11=C|580=1|75=20270104")[1:]

    live = reports(offline, "COPY50")
    assert sorted(columns(live, 167, 54, 32, 77)) == [
        ("CS", "1", "500", None),
        ("OPT", "2", "5", "O"),
    ]
    assert columns(live, 880, *tags) == columns(stored(), 880, *tags)

    offline.apply(CloseMarket())
    offline.apply(OpenMarket())
    offline.apply(offline.look_up(lambda db: load_bust(db, int(live[0][527]), "ops", "error")))
    busts = reports(offline, "COPY50")
    assert columns(busts, 487, 150) == [("1", "H")] * 2
    assert columns(busts, 75) == [("20270104",)] * 2
    assert sorted(columns(live + busts, 572, *tags), key=str) == sorted(
        columns(stored(), 572, *tags), key=str
    )


def test_a_request_for_too_much_is_rejected_and_subscribes_to_nothing(offline, monkeypatch):
    monkeypatch.setattr(trade_capture, "REPORTS_MAX", 1)

    (reject,) = offline.send("COPY44", "AD", "568=T|569=0|263=1")

    assert reject.has({35: "AQ", 750: "2"}) and reject[58].startswith("REQUEST_TOO_LARGE: ")
    assert offline.send("COPY44", "AD", "568=T|569=0|263=2")[0][58].startswith("UNKNOWN_REQUEST: ")


def test_a_change_is_reported_on_its_own_day_and_always_with_the_trade_it_changes(offline):
    trade = int(offline.send("COPY44", "AD", "568=LIVE|569=1|263=1|11=A")[1][527])
    offline.apply(CloseMarket())
    offline.apply(OpenMarket())
    for change in (
        lambda db: rebook(db, trade, Side.SELL, {"account": "THEIRS"}, "ops", "give-up"),
        lambda db: adjust_price(db, trade, 101, "ops", "error"),
        lambda db: rebook(db, trade, Side.SELL, {"account": "AGAIN"}, "ops", "give-up"),
        lambda db: load_bust(db, trade, "ops", "error"),
    ):
        offline.now_ns += MINUTE_NS
        offline.apply(offline.look_up(change))
    live = reports(offline, "COPY44")

    today = offline.send("COPY44", "AD", "568=T|569=0")[1:]
    yesterday = offline.send("COPY44", "AD", "568=Y|569=1|11=A|580=1|75=20270104")[1:]

    # Versions 1 and 3 changed only the other side.
    assert columns(today, 571, 572, 487, 31, 570, 75, 60) == [
        (f"{trade}B", None, "0", "1.03", "Y", "20270104", "20270104-15:00:00.000"),
        (f"{trade}B2", f"{trade}B", "2", "1.01", "N", "20270104", "20270104-15:03:00.000"),
        (f"{trade}BX", f"{trade}B2", "1", "1.01", "N", "20270104", "20270104-15:05:00.000"),
    ]
    tags = 571, 572, 487, 150, 31, 32, 1, 75, 60, 880
    assert columns(live, *tags) == columns(today[1:], *tags)
    assert columns(yesterday, *tags) == columns(today, *tags)


def test_a_bust_during_a_subscriptions_snapshot_is_reported_once(offline):
    trade = int(offline.send("COPY44", "AD", "568=T|569=1|11=A")[1][527])
    request = offline.decode("COPY44", "AD", "568=T|569=1|263=1|11=A")
    lookup = offline.application.answer(request, offline.now_ns, offline.engine)

    offline.apply(offline.look_up(lambda db: load_bust(db, trade, "ops", "error")))
    offline.look_up(lookup)()

    assert columns(reports(offline, "COPY44"), 748, 487) == [("2", None), ("2", "0"), ("2", "1")]


@pytest.mark.parametrize("marking", ["2", "5", "6"])
def test_a_sale_of_stock_has_the_side_that_its_fill_had(offline, marking):
    offline.send("MM50", "AD", "568=T|569=1|263=1|11=X")
    offline.send("MM44", "AB", f"11=X|54=2|{BUY_WRITE}|38=5|40=2|44=49|9377={marking}")
    offline.send("BROKER44", "AB", f"11=C|{BUY_WRITE}|38=5|40=2|44=49|9368=D")

    told = offline.take("MM44") + offline.take("MM50") + offline.send("MM50", "AD", "568=S|569=0")

    stock = [each for each in told if each.get(167) == "CS"]
    assert columns(stock, 35, 54) == [("8", marking), ("AE", marking), ("AE", marking)]
