"""A refused logon names its one cause."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.database import query
from venue.config import SessionSettings
from venue.gate import limits
from venue.gate.directory import find_session
from venue.gate.logon import LogonRefusedError
from venue.gate.refusals import Cause, Reason, Refusals

BROKER = SessionSettings(
    name="B1", begin_string="FIX.4.4", sender_comp_id="VENUE", target_comp_id="B1", port=1
)
LOGON = {b"8": b"FIX.4.4", b"49": b"B1", b"56": b"VENUE"}


@pytest.mark.parametrize(
    ("sent", "settings", "cause", "text"),
    [
        ({b"49": b"VENUE", b"56": b"B1"}, {}, "swapped_comp_ids", "send SenderCompID (49) 'B1'"),
        ({b"49": b"b1"}, {}, "wrong_case", "send SenderCompID (49) 'B1'"),
        ({b"56": b"PHLX"}, {}, "wrong_target", "TargetCompID (56) must be 'VENUE', not 'PHLX'"),
        ({b"8": b"FIX.4.2"}, {}, "wrong_version", "must be FIX.4.4, not 'FIX.4.2'"),
        ({}, {"port": 2}, "wrong_port", "is on port 2, not 1"),
        (
            {},
            {"target_sub_id": "D"},
            "wrong_sub_id",
            "SenderSubID (50) must be 'D', and is missing",
        ),
        ({b"49": b"B2"}, {}, "unknown_session", "no 'FIX.4.4' session from 'B2' to 'VENUE'"),
        ({}, {"allowed_addresses": ("10.0.0.1",)}, "address_not_allowed", "127.0.0.1 is not in"),
        ({b"49": b"b1"}, {"allowed_addresses": ("10.0.0.1",)}, "unknown_session", "has no"),
    ],
)
def test_a_logon_for_no_session_is_told_its_slip(sent, settings, cause, text):
    with pytest.raises(LogonRefusedError) as caught:
        find_session([BROKER.model_copy(update=settings)], LOGON | sent, "127.0.0.1", 1)
    assert caught.value.reason.cause == cause
    assert text in caught.value.reason.text


def test_twins_that_have_been_moved_to_one_port_admit_nobody():
    twins = [BROKER, BROKER.model_copy(update={"qualifier": "Q"})]
    with pytest.raises(LogonRefusedError, match="fits both"):
        find_session(twins, LOGON, "127.0.0.1", 1)


def test_the_cause_reaches_the_client_and_the_log(running, wire):
    ahead = f"{datetime.now(UTC) + timedelta(hours=5):%Y%m%d-%H:%M:%S}"
    for who, fields, header, expected in [
        (["broker1"], "", {}, "UNKNOWN_SESSION: a CompID is in another case"),
        (["OLD"], "", {}, r"UNKNOWN_SESSION: BeginString \(8\) must be FIX.4.2"),
        (["FAR"], "", {}, "ADDRESS_NOT_ALLOWED: 127.0.0.1 is not in FAR's"),
        (["PLAIN"], "553=desk", {}, r"BAD_PASSWORD: Password \(554\)"),
        (["PLAIN"], "554=open sesame", {}, r"BAD_PASSWORD: Username \(553\)"),
        (["BROKER1"], "", {"sent_at": ahead}, r"BAD_LOGON: .* is 1(79..|8000) seconds ahead of"),
        (["BROKER1"], "", {"sent_at": "12:00"}, r"BAD_LOGON: SendingTime \(52\) must be a UTC"),
        (["BROKER1"], "141=Y", {"number": 2}, r"BAD_LOGON: .*\(34\) must be 1, not 2"),
        (["BROKER1"], "141=1", {}, r"BAD_LOGON: ResetSeqNumFlag \(141\) must be Y or N"),
        (["BROKER1"], f"789={2**64}", {}, r"BAD_LOGON: NextExpectedMsgSeqNum \(789\) must be"),
        (["NEW", "FIXT.1.1"], "", {}, r"BAD_LOGON: DefaultApplVerID \(1137\) is required"),
    ]:
        client = wire(*who).connect()
        client.send("A", f"98=0|108=30|{fields}", **header)
        (logout,) = client.read_to_end()
        assert re.match(expected, logout[58])
        assert logout[58] in running.log()
    assert wire("PLAIN").log_on(fields="553=desk|554=open sesame")[35] == "A"


def test_sub_ids_choose_between_sessions_with_the_same_comp_ids(running, wire):
    for clordid, ids in (("A", "50=OPTIONS|142=NY|57=PHLX"), ("B", "50=SPREADS")):
        client = wire("HUB").ready(fields=ids)
        client.order(clordid, 1, 1, "1.00")
        client.sync()
    assert query(running.database_url, "SELECT session, member FROM orders ORDER BY clordid") == [
        ("HUB", "HUB"),
        ("FIX.4.4:VENUE->HUB/SPREADS", "BROKER2"),
    ]


def test_refusals_are_kept_as_values_and_one_client_pushes_out_no_other(caplog, monkeypatch):
    refusals = Refusals()
    skew, idle = Reason(Cause.CLOCK_SKEW, "late", "B1"), Reason(Cause.LOGON_TIMEOUT, "slow")
    refusals.note(skew, "10.0.0.1", 1, "B1")
    for _ in range(500):
        refusals.note(idle, "10.0.0.2", 1, "")
    monkeypatch.setattr(limits, "REFUSAL_LOG_PERIOD_S", 0)
    refusals.tick()

    assert [(it.reason, it.times) for it in refusals.latest()] == [(idle, 500), (skew, 1)]
    assert caplog.messages[-1] == "refused 495 more connections, too many to list"
    assert len(caplog.messages) == 1 + 5 + 1
