"""What execution reports and notices hold in each dialect, and who gets them."""

import pytest

from tests.fix.market import BUY_WRITE, CALL, CALL_LEG, EXPIRY, HIGH_CALL, OSI, SPREAD, STOCK_LEG
from tests.fix.offline import OfflineVenue, columns
from venue.store.reading.busts import load_bust

ORDER = f"{CALL}|38=10|40=2|44=1.00"
PIXL = f"11=A|{CALL}|54=1|38=100|40=2|44=1.09|1=SECRET|9373=P|20001=B|20002=1|20004=1.02"


@pytest.mark.parametrize(
    ("suffix", "expected"),
    [
        (
            "44",
            [
                (None, "0", "0"),
                (None, "5", "0"),
                (None, "F", "1"),
                (None, "I", "1"),
                (None, "F", "2"),
            ],
        ),
        (
            "50",
            [
                (None, "0", "0"),
                (None, "5", "0"),
                (None, "F", "1"),
                (None, "I", "1"),
                (None, "F", "2"),
            ],
        ),
        (
            "42",
            [("0", "0", "0"), ("0", "5", "5"), ("0", "1", "1"), ("3", "1", "1"), ("0", "2", "2")],
        ),
        (
            "PH",
            [("0", "0", "0"), ("0", "5", "5"), ("0", "1", "1"), ("3", "1", "1"), ("0", "2", "2")],
        ),
    ],
)
def test_an_orders_life_follows_the_versions_conventions(offline, suffix, expected):
    broker = f"BROKER{suffix}"
    reports = offline.send(broker, "D", f"11=A|54=1|{ORDER}")
    reports += offline.send(broker, "G", "11=B|41=A|38=8")
    offline.send("MM44", "D", f"11=X|54=2|{CALL}|38=3|40=2|44=0.90|59=3")
    reports += offline.send(broker, "H", "11=B")
    offline.send("MM44", "D", f"11=Y|54=2|{CALL}|38=5|40=2|44=0.90|59=3")
    reports += offline.take(broker)

    nothing = "0" if suffix in ("42", "PH") else None
    assert columns(reports, 20, 150, 39) == expected
    assert columns(reports, 11, 41, 38, 32, 14, 151) == [
        ("A", None, "10", nothing, "0", "10"),
        ("B", "A", "8", nothing, "0", "8"),
        ("B", None, "8", "3", "3", "5"),
        ("B", None, "8", nothing, "3", "5"),
        ("B", None, "8", "5", "8", "0"),
    ]


def test_both_sides_get_one_trade_id_each_in_its_own_tag(offline):
    offline.send("BROKER42", "D", f"11=A|54=1|{ORDER}")
    _, seller = offline.send("MMPH", "D", f"11=X|54=2|{ORDER}")
    (buyer,) = offline.take("BROKER42")

    assert buyer[376] == seller[527] == offline.take("COPY44")[-1][527]
    assert buyer.has({200: "209903", 205: "20", 201: "1", 202: "50", 48: OSI})
    assert seller.has({9882: "R", 204: "5"})
    assert offline.take("COPYPH")[-1].has({9882: "A", 204: "0"})
    assert offline.take("COPY50")[-1].has({851: "1", 541: EXPIRY})


def test_the_average_price_is_exact_to_six_decimals(offline):
    offline.send("MM44", "D", f"11=X|54=2|{CALL}|38=1|40=2|44=1.00")
    offline.send("MM44", "D", f"11=Y|54=2|{CALL}|38=2|40=2|44=1.01")

    reports = offline.send("BROKER44", "D", f"11=A|54=1|{CALL}|38=3|40=1")

    assert [report[6] for report in reports] == ["0", "1.00", "1.006667"]


def test_account_open_close_and_clearing_firm_are_echoed(offline, dialect):
    (ack,) = offline.send(f"BROKER{dialect}", "D", f"11=A|54=1|{ORDER}|1=ACC|77=O|439=0792")

    firm = {439: "0792"} if dialect in ("42", "PH") else {453: "1", 448: "0792", 452: "4"}
    assert ack.has({1: "ACC", 77: "O"} | firm)


def test_a_drop_copy_gets_every_report_of_its_member_and_no_other(offline):
    own = offline.send("BROKER44", "D", f"11=A|54=1|{ORDER}")
    offline.send("MM44", "D", f"11=X|54=2|{CALL}|38=4|40=2|44=0.90|59=3")
    own += offline.send("BROKER44", "D", f"11=A|54=1|{ORDER}")
    own += offline.send("BROKER44", "D", "11=BAD")
    own += offline.send("BROKER44", "F", "11=B|41=A")
    own += offline.send("BROKER50", "D", f"11=OTHER-SESSION|54=1|{ORDER}")
    offline.send("BROKER50", "H", "11=OTHER-SESSION")

    assert [report[150] for report in own] == ["0", "F", "8", "8", "4", "0"]
    copies = offline.take("COPY44")
    assert copies == own and all(copy.stored for copy in copies)
    assert columns(offline.take("COPY42"), 11, 17) == columns(own, 11, 17)


def test_a_complex_fill_is_the_strategy_and_then_each_leg_as_traded(offline, dialect):
    offline.quote()
    legs = f"555=2|654=S|{STOCK_LEG}|624=1|654=C|{CALL_LEG}|624=2|564=O"
    offline.send("MM44", "AB", f"11=X|{BUY_WRITE}|38=5|40=2|44=49")

    ack, strategy, *fills = offline.send(
        f"BROKER{dialect}", "AB", f"11=A|54=2|{legs}|38=5|40=2|44=49|9377=5|9368=D"
    )

    assert strategy.has({442: "3", 55: "XYZ", 54: "2", 32: "5", 31: "49.00", 39: "2"})
    written = ([], []) if dialect == "42" else (["S", "C"], ["1", "2"])
    assert (ack.all(654), ack.all(624)) == (strategy.all(654), strategy.all(624)) == written
    assert sorted(columns(fills, 167, 442, 54, 32, 31, 77)) == [
        ("CS", "2", "5", "500", "50.00", None),
        ("OPT", "2", "1", "5", "1.00", "O"),
    ]
    assert {fill.get(654) for fill in fills} == ({"S", "C"} if dialect == "PH" else {None})


def test_a_pixls_reports_carry_the_auction_and_the_pairs_id(offline):
    offline.quote()
    orders = f"67=1|11=A|54=1|38=50|40=1|67=2|11=B|54=2|38=50|204=1|40=2|44=1.02|{CALL}"

    acks = offline.send("BROKERPH", "E", f"66=L|73=2|{orders}|9373=P")
    (notice,) = offline.take("MMPH")
    offline.run_next_timer()

    auction = notice[131]
    assert columns(acks + offline.take("BROKERPH"), 150, 198, 9370, 9373, 66, 9882) == [
        *[("0", auction, auction, "P", "L", None)] * 2,
        *[("2", auction, auction, "P", "L", "N")] * 2,
    ]


def test_a_notice_shows_the_stop_and_nothing_hidden(offline, dialect):
    offline.quote()

    ack, _ = offline.send("BROKER44", "D", f"{PIXL}|9371=2|9372=0.99")

    (notice,) = offline.take(f"MM{dialect}")
    series = {55: "XYZ", 48: OSI, 22: "8", 167: "OPT", 201: "1", 202: "50"}
    series |= {200: "209903", 205: "20"} if dialect in ("42", "PH") else {541: EXPIRY}
    times = {60: "20270104-15:00:00.000", 126: "20270104-15:00:00.400"}
    terms = {35: "R", 131: ack[198], 146: "1", 54: "1", 38: "100", 44: "1.02", 58: "PIXL"}
    assert notice == series | times | terms
    assert not notice.stored and not offline.take("BROKER42")


def test_a_better_stop_is_announced_and_a_better_nwt_is_not(offline):
    offline.quote().send("BROKER44", "D", f"{PIXL}|9371=2|9372=1.00")
    offline.take("MM44")

    assert offline.send("BROKER44", "G", "11=B2|41=B|9371=2|9372=0.99")[0][150] == "5"
    assert offline.take("MM44") == []
    offline.send("BROKER44", "G", "11=B3|41=B2|44=1.01")
    assert columns(offline.take("MM44"), 35, 44) == [("R", "1.01")]


def test_a_notice_gives_the_legs_as_written_without_the_senders_markings(offline, dialect):
    offline.quote()
    legs = f"555=2|{CALL_LEG}|624=1|654=MINE|564=C|{STOCK_LEG}|624=5"

    offline.send("BROKER44", "AB", f"11=A|{legs}|38=5|40=2|44=-49|18=G")

    (notice,) = offline.take(f"MM{dialect}")
    assert notice.has({58: "COLA AON", 54: "1", 38: "5", 44: "-49.00", 564: None})
    assert (notice.all(608), notice.all(624)) == (["OC", "ES"], ["1", "2"])
    assert "MINE" not in notice.text


def test_a_market_orders_notice_has_no_price(offline):
    offline.quote().send("BROKER44", "AB", f"11=A|{SPREAD}|38=5|40=1")

    assert columns(offline.take("MM44"), 58, 44) == [("COLA", None)]


def test_a_bust_reaches_both_sides_the_drop_copies_and_every_leg(database_url):
    offline = OfflineVenue(database_url).quote()
    offline.send("MM42", "AB", f"11=X|54=2|{BUY_WRITE}|38=5|40=2|44=49|9377=6")
    _, *fills = offline.send("BROKER44", "AB", f"11=A|{BUY_WRITE}|38=5|40=2|44=49|9368=D")
    theirs = offline.take("MM42")
    offline.sent.clear()

    trade_id = int(fills[1][527])
    offline.apply(offline.look_up(lambda db: load_bust(db, trade_id, "ops", "obvious\x01error")))

    busts = offline.take("BROKER44")
    same = (527, 442, 167, 54, 32, 31)
    assert sorted(columns(busts, 19, *same)) == sorted(columns(fills, 17, *same))
    assert all(bust[150] == "H" and "obvious error" in bust[58] for bust in busts)
    assert offline.take("COPY44") == busts
    assert sorted(columns(offline.take("MM42"), 20, 19, 54)) == [
        ("1", fill[17], fill[54]) for fill in sorted(theirs, key=lambda fill: fill[17])
    ]


@pytest.mark.parametrize("session", ["BROKER42", "BROKERPH"])
def test_every_fix_42_report_has_a_last_price_and_size_once(offline, session):
    reports = offline.send(session, "D", f"11=A|54=1|{ORDER}")
    for msg_type, body in [
        ("D", f"11=A|54=1|{ORDER}"),
        ("D", "11=UNREADABLE"),
        ("D", f"11=UNLISTED|54=1|{ORDER}".replace("202=50", "202=51")),
        ("G", "11=B|41=A|38=8"),
        ("H", "11=B"),
        ("H", "11=UNKNOWN"),
        ("AF", "584=M|585=7"),
    ]:
        reports += offline.send(session, msg_type, body)
    offline.send("MM44", "D", f"11=X|54=2|{CALL}|38=3|40=2|44=0.90|59=3")
    fill, cancel = offline.send(session, "F", "11=C|41=B")

    assert [(each.all(32), each.all(31)) for each in (*reports, cancel)] == [(["0"], ["0"])] * 9
    assert (fill.all(32), fill.all(31)) == (["3"], ["1.00"])


def test_after_a_bust_a_live_orders_quantity_is_what_is_filled_and_left(database_url):
    offline, broker = OfflineVenue(database_url), "BROKER44"
    offline.send(broker, "D", f"11=A|54=1|{ORDER}")
    trade_id = int(offline.send("MM44", "D", f"11=X|54=2|{CALL}|38=4|40=2|44=0.90|59=3")[-1][527])
    offline.sent.clear()

    offline.apply(offline.look_up(lambda db: load_bust(db, trade_id, "ops", "error")))

    reports = offline.send(broker, "H", "11=A")
    reports += offline.take("COPY42") + offline.take("COPY50") + offline.take("COPYPH")
    assert columns(reports, 38, 14, 151) == [("6", "0", "6")] * 5


@pytest.mark.parametrize(
    ("msg_type", "body", "expected"),
    [
        (
            "s",
            f"550=1|552=2|54=2|11=A|38=5|1=ONE|54=1|11=B|38=6|1=TWO|{CALL}|44=1",
            [("A", "2", "5", "ONE", "50"), ("B", "1", "6", "TWO", "50")],
        ),
        (
            "s",
            f"550=1|552=2|11=A|11=B|54=2|38=6|1=TWO|{CALL}|44=1",
            [("A", "7", None, None, "50"), ("B", "2", "6", "TWO", "50")],
        ),
        (
            "E",
            f"9373=P|73=2|67=1|11=A|54=1|38=5|40=1|{CALL}|67=2|11=B|54=2|38=5|{HIGH_CALL}",
            [("A", "1", "5", None, "50"), ("B", "2", "5", None, "55")],
        ),
        (
            "D",
            f"11=A|54=2|{ORDER}|1=ONE|9373=P|20001=B|20003=TWO",
            [("A", "2", "10", "ONE", "50"), ("B", "1", "10", "TWO", "50")],
        ),
        (
            "AB",
            f"11=A|38=5|555=2|600={OSI}|623=1|624=1|{STOCK_LEG}|624=2",
            [("A", "1", "5", None, None)],
        ),
    ],
)
def test_each_order_of_a_refused_message_is_echoed_with_its_own_terms(
    offline, msg_type, body, expected
):
    assert columns(offline.send("BROKERPH", msg_type, body), 11, 54, 38, 1, 202) == expected
