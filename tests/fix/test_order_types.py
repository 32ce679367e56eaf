"""Stops, dated, minimum, reserve and post-only orders, QCC and protections, in every dialect."""

import pytest

from tests.fix.market import CALL, DIALECTS, HIGH_CALL, SPREAD
from tests.fix.offline import OfflineVenue, columns
from venue.model.commands import BlockMember, CloseMarket

BUY = f"{CALL}|54=1|38=10"


def code(message):
    return message[58].split(":")[0]


def qcc(dialect, quantity, price):
    if dialect == "PH":
        order = f"{CALL}|38={quantity}|40=2|44={price}"
        return "E", f"73=2|67=1|11=A|{order}|54=1|67=2|11=B|204=1|{order}|54=2|9373=Q"
    sides = f"552=2|54=1|11=A|38={quantity}|54=2|11=B|38={quantity}|204=1"
    return "s", f"548=X|549=1|550=0|{sides}|{CALL}|40=2|44={price}|9373=Q"


@pytest.fixture
def realistic():
    return OfflineVenue(realistic=True).quote()


def test_a_stop_is_hidden_then_elected_and_then_trades(offline, dialect):
    broker = f"BROKER{dialect}"
    (ack,) = offline.quote().send(broker, "D", f"11=A|{BUY}|40=4|99=1.03|44=1.04")
    (book,) = offline.send("MM50", "V", f"262=R|263=0|146=1|{CALL}")

    offline.send("BROKER" + ("42" if dialect == "44" else "44"), "D", f"11=B|{CALL}|54=1|38=1|40=1")

    elected, fill = offline.take(broker)
    working = ("N", "Y") if dialect in ("44", "50") else (None, None)
    assert ack.has({150: "0", 40: "4", 99: "1.03", 44: "1.04", 636: working[0]})
    assert book.all(270) == ["0.97", "1.03"]
    assert elected.has({150: "L" if dialect == "50" else "D", 39: "0", 151: "10", 636: working[1]})
    assert elected.get(378) == {"50": None, "44": "8"}.get(dialect, "4")
    assert fill.has({39: "2", 31: "1.03", 99: "1.03"})
    assert elected[17] in [copy[17] for copy in offline.take("COPY50")]


def test_a_replace_moves_a_stop_and_keeps_what_it_leaves_out(offline, dialect):
    broker = f"BROKER{dialect}"
    offline.quote().send(broker, "D", f"11=A|{BUY}|40=3|99=1.10|59=6|432=20270105")

    (moved,) = offline.send(broker, "G", "11=B|41=A|99=1.20")
    (electable,) = offline.send(broker, "G", "11=C|41=B|99=0.97")

    assert moved.has({150: "5", 40: "3", 99: "1.20", 44: None, 59: "6", 432: "20270105"})
    assert (electable[35], code(electable)) == ("9", "STOP_ELECTABLE")


@pytest.mark.parametrize(("msg_type", "order"), [("D", BUY), ("AB", f"{SPREAD}|38=10|9368=D")])
def test_a_dated_order_expires_at_its_moment_or_at_its_close(offline, dialect, msg_type, order):
    broker, terms = f"BROKER{dialect}", f"{order}|40=2|44=0.10|59=6"
    offline.send(broker, msg_type, f"11=TIME|{terms}|126=20270104-15:00:02")
    offline.send(broker, msg_type, f"11=TODAY|{terms}|432=20270104")
    offline.send(broker, msg_type, f"11=LATER|{terms}|432=20270105")

    offline.run_next_timer()
    (timed,) = offline.take(broker)
    offline.apply(CloseMarket())

    (dated,) = (each for each in offline.take(broker) if each[35] == "8")
    expired = {150: "C", 39: "C", 151: "0", 59: "6"}
    assert timed.has(expired | {11: "TIME", 126: timed[60]}) and "-15:00:02" in timed[60]
    assert dated.has(expired | {11: "TODAY", 432: "20270104"})


@pytest.mark.parametrize(("minimum", "filled"), [(20, "20"), (21, "0")])
def test_a_minimum_quantity_fills_that_many_or_none(offline, dialect, minimum, filled):
    order = f"11=A|{CALL}|54=1|38=30|40=2|44=1.03|59=3|110={minimum}"

    reports = offline.quote().send(f"BROKER{dialect}", "D", order)

    assert reports[-1].has({39: "4", 14: filled, 110: str(minimum)})


@pytest.mark.parametrize("tag", [111, 1138])
def test_market_data_has_only_the_shown_part_of_a_reserve_order(offline, dialect, tag):
    (ack,) = offline.send(f"BROKER{dialect}", "D", f"11=A|{BUY}|40=2|44=1.00|{tag}=3")

    (book,) = offline.send("MM50", "V", f"262=R|263=0|146=1|{CALL}")

    assert ack.has({38: "10", 151: "10", 111: "3"}) and book.all(271) == ["3"]


def test_a_post_only_order_that_would_trade_is_cancelled(offline, dialect):
    reports = offline.quote().send(f"BROKER{dialect}", "D", f"11=A|{BUY}|40=2|44=1.03|18=6")

    assert columns(reports, 150, 14, 18) == [("0", "0", "6"), ("4", "0", "6")]
    assert code(reports[1]) == "POST_ONLY"


@pytest.mark.parametrize(
    ("tags", "cancelled"),
    [("2964=1", "B"), ("2964=2", "A"), ("2964=3", "AB"), ("2964=3|2362=OTHER", "")],
)
def test_an_order_may_ask_for_self_trade_prevention(offline, dialect, tags, cancelled):
    broker = f"BROKER{dialect}"
    offline.send(broker, "D", f"11=A|{BUY}|40=2|44=1.00|2362=DESK")

    reports = offline.send(broker, "D", f"11=B|{CALL}|54=2|38=10|40=2|44=1.00|{tags}")

    assert sorted(each[11] for each in reports if each[39] == "4") == [*cancelled]
    assert any(each[39] == "2" for each in reports) == (not cancelled)


def test_a_qcc_of_a_thousand_crosses_at_once_and_is_not_announced(offline, dialect):
    broker = f"BROKER{dialect}"

    small = offline.quote().send(broker, *qcc(dialect, 999, "1.00"))
    crossed = offline.send(broker, *qcc(dialect, 1000, "1.00"))

    assert [(each[39], code(each)) for each in small] == [("8", "QCC_TOO_SMALL")] * 2
    assert sorted(columns(crossed[2:], 11, 39, 32, 31)) == [
        (it, "2", "1000", "1.00") for it in "AB"
    ]
    assert {each.get(9373) for each in crossed} == {"Q" if dialect == "PH" else None}
    assert offline.take("MM44") == []


def test_a_protection_names_its_limit(realistic, dialect):
    """An offer of 1.03 allows 50% more, which is 1.54 in whole cents."""
    (reject,) = realistic.send(f"BROKER{dialect}", "D", f"11=A|{BUY}|40=2|44=1.55")

    assert reject[39] == "8" and "1.54" in reject[58]


def test_phlx_has_its_own_reason_for_a_market_buy_with_no_offer(dialect):
    (reject,) = OfflineVenue(realistic=True).send(f"BROKER{dialect}", "D", f"11=A|{BUY}|40=1")

    assert reject[103] == {"PH": "16", "42": "0"}.get(dialect, "99")


@pytest.mark.parametrize("reentry", ["S", "i"])
def test_a_maker_is_told_that_its_quotes_were_pulled_and_says_when_it_is_back(dialect, reentry):
    maker, prices = f"MM{dialect}", f"{CALL}|132=0.97|133=1.03|134=60|135=60"
    offline = OfflineVenue(realistic=True).quote(maker)
    offline.send(maker, "S", f"117=Q|{prices}")
    back = prices if reentry == "S" else f"296=1|302=1|295=1|299=1|{prices}"

    offline.send("BROKER44", "D", f"11=A|{CALL}|54=1|38=51|40=1")

    fill, notice, *sides = offline.take(maker)
    assert fill[32] == "51" and notice.has({35: "b", 297: "3", 311: "XYZ"})
    assert notice[58].startswith("QUOTE_RISK: 51 contracts filled in XYZ")
    assert [code(side) for side in sides] == ["QUOTE_RISK"] * 4
    (refused,) = offline.send(maker, reentry, f"117=R|{back}")
    assert (refused[297], code(refused)) == ("5", "QUOTE_RISK")
    assert columns(offline.send(maker, reentry, f"117=S|20005=Y|{back}"), 297) == [("0",)]
    assert columns(offline.send(maker, "S", f"117=T|{HIGH_CALL}|132=0.4|134=1"), 297) == [("0",)]


def test_the_kill_switch_cancels_and_rejects_and_phlx_gets_its_notice(offline):
    for suffix in DIALECTS:
        offline.send(f"BROKER{suffix}", "D", f"11=A|{BUY}|40=2|44=1.00")

    offline.apply(BlockMember("BROKER", True))

    for suffix in DIALECTS:
        *notices, cancel, reject = offline.send(f"BROKER{suffix}", "D", f"11=B|{BUY}|40=1")
        assert columns(notices, 35, 530, 531) == [("r", "2", "K")] * (suffix == "PH")
        assert columns([cancel, reject], 11, 39) == [("A", "4"), ("B", "8")]
        assert code(cancel) == code(reject) == "MEMBER_BLOCKED"
    offline.apply(BlockMember("BROKER", False))
    assert columns(offline.take("BROKERPH"), 35, 530, 531) == [("r", "8", "K")]
    assert offline.take("MMPH") == offline.take("BROKER44") == []


@pytest.mark.parametrize(("capacity", "status"), [("0", "2"), ("1", "8")])
def test_a_cross_that_favours_neither_side_must_be_of_two_customers(offline, capacity, status):
    sides = f"552=2|54=1|11=A|38=10|54=2|11=B|38=10|204={capacity}"

    reports = offline.quote().send("BROKER44", "s", f"550=0|{sides}|{CALL}|40=2|44=1.00")

    assert columns(reports[-2:], 39) == [(status,)] * 2
