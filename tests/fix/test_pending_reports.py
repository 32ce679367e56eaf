"""PendingReports=Y."""

import pytest

from tests.fix.market import CALL
from tests.fix.offline import OfflineVenue, columns

BUY = f"{CALL}|54=1|38=25|40=2"


@pytest.fixture
def offline():
    return OfflineVenue(broker_keys="PendingReports=Y").quote()


def test_each_answer_follows_a_report_of_the_order_as_the_request_found_it(offline, dialect):
    broker = f"BROKER{dialect}"

    reports = offline.send(broker, "D", f"11=A|{BUY}|44=1.03")
    reports += offline.send(broker, "G", "11=B|41=A|38=30|40=2|44=0.95")
    reports += offline.send(broker, "F", "11=C|41=B")

    assert columns(reports, 11, 41, 39, 38, 44, 14, 151) == [
        ("A", None, "A", "25", "1.03", "0", "25"),
        ("A", None, "0", "25", "1.03", "0", "25"),
        ("A", None, "1", "25", "1.03", "20", "5"),
        ("B", "A", "E", "25", "1.03", "20", "5"),
        ("B", "A", "1", "30", "0.95", "20", "10"),
        ("C", "B", "6", "30", "0.95", "20", "10"),
        ("C", "B", "4", "30", "0.95", "20", "0"),
    ]
    assert [reports[index][150] for index in (0, 3, 5)] == ["A", "E", "6"]
    assert len({each[17] for each in reports}) == 7 and len({each[37] for each in reports}) == 1
    assert [copy[39] for copy in offline.take("COPY44")] == ["0", "1", "1", "4"]


def test_a_reject_follows_one_too_unless_it_would_misstate_an_order(offline, dialect):
    def answers(msg_type, body):
        reports.extend(replies := offline.send(f"BROKER{dialect}", msg_type, body))
        return [each[35] + each[39] for each in replies]

    reports = []
    assert answers("D", f"11=A|{BUY}|44=0.50|59=2") == ["8A", "88"]
    assert answers("D", f"11=A|{BUY}|44=0.50") == ["8A", "80"]
    assert answers("G", "11=B|41=A|54=2") == answers("G", "11=B|41=A|54=2") == ["8E", "90"]
    assert answers("D", f"11=A|{BUY}|44=0.50") == ["80"]
    assert answers("D", f"11=C|{BUY}|44=x") == ["88"]
    assert answers("F", "11=D|41=NONE") == ["98"]
    exec_ids = [each[17] for each in reports if 17 in each]
    assert len(set(exec_ids)) == len(exec_ids)


def test_both_orders_of_a_pixl_and_a_better_stop_are_pending_first(offline):
    pixl = f"11=A|{CALL}|54=1|38=100|40=1|9373=P|20001=B|20002=1|20004=1.02"

    reports = offline.send("BROKER44", "D", pixl) + offline.send(
        "BROKER44", "G", "11=C|41=B|44=1.01"
    )

    assert [each[11] + each[150] for each in reports] == ["AA", "A0", "BA", "B0", "CE", "C5"]
    assert columns(reports[-2:], 44) == [("1.02",), ("1.01",)]


@pytest.mark.parametrize(
    ("msg_type", "terms", "statuses"), [("F", "", "664"), ("G", "|38=30", "EE1")]
)
def test_a_change_that_waits_for_an_away_market_is_pending_once(offline, msg_type, terms, statuses):
    offline.send("FEED44", "W", f"{CALL}|268=1|269=1|270=1.00|271=4")
    offline.send("BROKER44", "D", f"11=A|{BUY}|44=1.00|847=FIND")
    offline.run_next_timer()

    reports = offline.send("BROKER44", msg_type, f"11=B|41=A{terms}")
    offline.run_next_timer()

    assert "".join(each[39] for each in reports + offline.take("BROKER44")) == statuses
