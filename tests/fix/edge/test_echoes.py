"""SecondaryClOrdID, ClientID and ClOrdLinkID come back with no profile."""

import pytest

from tests.fix.market import CALL, SPREAD
from tests.fix.offline import OfflineVenue, columns

BUY = f"{CALL}|54=1|38=10|40=2"


@pytest.fixture
def market():
    return OfflineVenue(validates=False).quote()


def test_every_report_of_an_order_has_them_and_a_replace_changes_those_it_gives(market, dialect):
    broker = f"BROKER{dialect}"

    reports = market.send(broker, "D", f"11=A|526=S|109=C|583=L|{BUY}|44=1.00")
    reports += market.send(broker, "D", f"11=PLAIN|{BUY}|44=0.50")
    reports += market.send(broker, "G", f"11=B|41=A|526=T|{BUY}|44=1.01")
    market.send("MM44", "D", f"11=M|{CALL}|54=2|38=4|40=2|44=1.01")
    reports += market.send(broker, "H", "11=B|526=IGNORED")
    reports += market.send(broker, "F", "11=C|41=B|526=U")

    assert columns(reports, 11, 14, 526, 109, 583) == [
        ("A", "0", "S", "C", "L"),
        ("PLAIN", "0", None, None, None),
        ("B", "0", "T", "C", "L"),
        ("B", "4", "T", "C", "L"),
        ("B", "4", "T", "C", "L"),
        ("C", "4", "U", "C", "L"),
    ]
    assert columns(market.take("MM44"), 526) == []


def test_rejects_have_the_requests_and_leave_the_orders_alone(market):
    market.send("BROKER44", "D", f"11=A|526=FIRST|{BUY}|44=1.00")

    rejects = market.send("BROKER44", "D", f"11=B|526=UNREAD|{BUY}|44=x")
    rejects += market.send("BROKER44", "D", f"11=C|526=UNLISTED|{BUY.replace('=50', '=51')}|44=1")
    rejects += market.send("BROKER44", "G", f"11=D|41=A|526=REPLACE|{BUY}|44=x")
    rejects += market.send("BROKER44", "D", f"11=A|526=TWICE|{BUY}|44=1.00")
    market.send("MM44", "D", f"11=M|{CALL}|54=2|38=4|40=2|44=1.00")

    assert columns(rejects, 526) == [("UNREAD",), ("UNLISTED",), ("REPLACE",), ("TWICE",)]
    assert columns(market.take("BROKER44"), 150, 526) == [("F", "FIRST")]


@pytest.mark.parametrize(
    ("request_", "answer", "kept"),
    [
        (("G", "38=20|40=2|44=0.90"), ("8", "5"), "NEW"),
        (("G", "38=7|40=2|44=0.90"), ("9", None), "OLD"),
        (("F", "54=1"), ("8", "4"), None),
    ],
)
def test_a_request_that_waits_for_an_away_market_keeps_its_own(market, request_, answer, kept):
    market.send("FEED44", "W", f"{CALL}|268=1|269=1|270=1.00|271=7|275=CBOE")
    market.send("BROKER44", "D", f"11=A|526=OLD|583=L|{BUY}|44=1.00|847=FIND")
    market.run_next_timer()

    reports = market.send("BROKER44", request_[0], f"11=B|41=A|526=NEW|{request_[1]}")
    reports += market.send("BROKER44", "F", "11=C|41=A|526=SECOND")
    market.run_next_timer()
    reports += market.take("BROKER44")

    assert columns(reports, 11, 526, 583) == [
        ("B", "NEW", "L"),
        ("C", "SECOND", "L"),
        ("A", "OLD", "L"),
        ("B", "NEW", "L"),
    ]
    assert columns(reports[-1:], 35, 150) == [answer]
    assert columns(market.send("BROKER44", "AF", "584=M|585=7"), 526)[0] == (kept,)


def test_each_side_of_a_cross_has_its_own_and_shares_the_messages(market):
    sides = "552=2|54=1|11=A|526=SA|38=100|204=0|54=2|11=B|38=100|204=1|526=SB"

    acks = market.send("BROKER44", "s", f"548=X|550=1|{sides}|{CALL}|583=L|40=2|44=1.00")
    market.run_next_timer()

    expected = [("A", "SA", "L"), ("B", "SB", "L")]
    assert columns(acks, 11, 526, 583) == expected
    assert sorted(columns(market.take("BROKER44"), 11, 526, 583)) == expected


def test_legs_have_them_and_a_drop_copy_gets_what_its_version_defines(market):
    reports = market.send("BROKER44", "AB", f"11=A|526=S|109=C|{SPREAD}|38=1|40=2|44=0.70|9368=D")

    assert columns(reports, 526, 109) == [("S", "C")] * 4
    assert columns(market.take("COPY44"), 526, 109) == [("S", None)] * 4
    assert columns(market.take("COPY42"), 526, 109) == [(None, "C")] * 4


def test_self_trade_tags_go_back_only_to_the_session_that_sent_them(offline):
    (ack,) = offline.send("BROKER50", "D", f"11=A|{BUY}|44=0.50|2362=DESK|2964=3")

    assert ack.has({2362: "DESK", 2964: "3"})
    for copy in ("COPY50", "COPYPH"):
        copies = offline.send(copy, "AF", "584=R|585=7")
        assert columns(copies, 11, 2362, 2964) == [("A", None, None)] * 2


def test_those_that_a_version_defines_pass_its_dictionary_and_the_venues(offline, dialect):
    given = {"42": "109=C", "PH": "109=C|526=S|583=L"}.get(dialect, "526=S|583=L")

    replies = offline.send(f"BROKER{dialect}", "D", f"11=A|{given}|{BUY}|44=0.50")
    replies += offline.send(f"BROKER{dialect}", "G", f"11=B|41=A|{BUY}|44=x")

    assert columns(replies, 35) == [("8",), ("9",)]
    assert all(field in repr(reply) for reply in replies for field in given.split("|"))
