"""What makes a script fail, and what it then says, against a real venue."""

import re

import pytest

from tests.cert.helpers import read
from venue.cert.language.script_files import read_each
from venue.cert.reporting.formats import failure_lines
from venue.cert.runner import venues
from venue.cert.runner.fills import expect_fills
from venue.cert.runner.inbox import Inbox
from venue.cert.runner.link import Address
from venue.cert.runner.results import Failure
from venue.cert.runner.venues import RunningVenueRunner
from venue.fix.notation.message import split

SERIES = "series A = XYZ call 50\n"
TRADE = "BROKER1 order B1 buy 10 A @ 1.00\nBROKER2 order S1 sell 4 A @ 1.00\n"
FILLS = "BROKER1 expect fills B1 4 @ 1.00\nBROKER2 expect fills S1 4 @ 1.00\n"


@pytest.fixture
def outcome(runner, sandbox):
    return lambda text: runner.run(read(SERIES + text, sandbox))


def test_a_failure_shows_its_line_and_the_fields_side_by_side(outcome):
    failed = outcome(f"{TRADE}BROKER1 expect 8 ClOrdID=B1 Side=Buy LastPx=1 LastQty=5")

    assert [re.sub("  +", "  ", line) for line in failure_lines(failed)][:10] == [
        "my.script:4",
        "  BROKER1 expect 8 ClOrdID=B1 Side=Buy LastPx=1 LastQty=5",
        "BROKER1 received an ExecutionReport (8) whose LastQty (32) is 4, not 5",
        "",
        "  Field  Expected  Received",
        "  MsgType (35)  8 (ExecutionReport)  8 (ExecutionReport)",
        "  ClOrdID (11)  B1  B1",
        "  Side (54)  1 (Buy)  1 (Buy)",
        "  LastPx (31)  1  1.00",
        "  ! LastQty (32)  5  4",
    ]


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        (
            TRADE + "BROKER1 expect fills B1 4 @ 1",
            3,
            "BROKER2 received an ExecutionReport (8) that",
        ),
        ("MM1 send D 11=X\nMM2 expect nothing", 2, "no later line expects it"),
        (TRADE + "BROKER1 expect nothing", 4, "that was not expected"),
        (TRADE + "BROKER1 expect no report LastQty=4", 4, "that was not expected"),
        (TRADE + "BROKER1 expect fills B1 4 @ 1.01", 4, "B1 was filled 4 @ 1.00, not 4 @ 1.01"),
        (TRADE + "BROKER1 expect fills B1 4 @ 1 Side=Sell", 4, "Side (54) is 1 (Buy), not 2"),
        (TRADE + "BROKER1 cancel B1", 4, "before the one expected"),
        (TRADE + FILLS + "trade 4 A @ 1 seller=MM1", 6, "sell_member is BROKER2, not MM1"),
        (TRADE + FILLS + "trade 4 A @ 1\ntrade 4 A @ 1", 7, "not already accounted for"),
        (TRADE + FILLS + "trades 2", 6, "stored trades is 1, not 2"),
        ("BROKER1 order B1 buy 1 A @ 3.01", 2, "not 0 (New) (INVALID_INCREMENT: "),
        ("BROKER1 order B1 buy 1 A @ 3.01 -> HALTED", 2, "Text (58) is INVALID_INCREMENT"),
        ("FEED halt A\nBROKER1 expect nothing", 3, "a SecurityStatus (f) that was not expected"),
        ("MM1 respond R1 sell 1 A @ 1", 2, "no auction is known"),
        ("MM1 logout\nMM1 quote A bid 1 @ 1", 3, "write `MM1 logon` first"),
        ("timeout 50 ms\nMM1 expect notice", 3, "MM1 received no QuoteRequest (R) within 0.05 s"),
        ("session MM1 Password=a\nMM1 logon Password=b", 3, "could not log on"),
        (
            "MM1 send 0 MsgSeqNum=1\nMM1 expect Heartbeat TestReqID=X",
            3,
            "a Logout (5), not Heartbeat",
        ),
    ],
)
def test_a_script_fails_at_the_right_line_for_the_right_reason(text, line, said, outcome):
    failure = outcome(text).failure

    assert said in failure.reason
    assert (failure.line and failure.line.number) == line


@pytest.mark.parametrize(
    ("legs", "net"),
    [
        (["54=1|32=2|31=1.10", "54=2|32=2|31=0.54"], "1.12"),
        (["54=1|32=2|31=0.55"], "1.10"),
    ],
)
def test_legs_that_do_not_add_up_fail_a_fill(legs, net, sandbox):
    ((_, wanted),) = read("MM1 expect fills C1 2 @ 0.55", sandbox).actions
    inbox = Inbox("MM1 received")
    inbox.put(split("35=8|11=C1|150=F|442=3|54=1|32=2|31=0.55|555=2|623=1|623=1"))
    for leg in legs:
        inbox.put(split(f"35=8|11=C1|150=F|442=2|55=XYZ310117C00050000|{leg}"))

    with pytest.raises(Failure, match="do not add up") as raised:
        expect_fills(wanted, inbox, 0)

    assert raised.value.rows[-1][:3] == ("Net amount", "1.10", net)


def test_a_script_that_falls_behind_a_shortened_auction_is_given_longer(
    runner, sandbox, monkeypatch
):
    monkeypatch.setattr(venues, "TIMERS_MS", (1, *venues.TIMERS_MS))
    (script,) = read_each(["pixl/stop-and-nwt"], sandbox, sandbox)

    assert runner.run(script).failure is None
    monkeypatch.setattr(venues, "TIMERS_MS", (1,))
    assert runner.run(script).failure is not None


def test_a_fill_can_capture_a_value(outcome):
    captures = "BROKER1 expect fills B1 4 @ 1 527=?trade\nBROKER2 expect fills S1 4 @ 1 527=$trade"

    assert outcome(TRADE + captures).failure is None


def test_a_series_named_by_its_date_is_listed_beside_the_others(outcome):
    text = """series FAR = XYZ put 52.5 expiry 2099-01-16
        BROKER1 send D 11=B1 55=XYZ 541=20990116 201=0 202=52.5 buy 1 @ 1.00
        BROKER1 expect accepted B1 FAR
        BROKER1 order B2 buy 1 A @ 1.00"""

    assert outcome(text).failure is None


def test_settings_that_no_venue_can_have_break_only_their_own_script(outcome):
    broken = outcome("session FEED Role=dropcopy\nMM2 logout")

    assert broken.is_broken
    assert "session FEED needs a Member" in broken.failure.reason
    assert outcome(TRADE + FILLS).failure is None


def test_a_session_logs_on_with_its_sub_and_location_ids(outcome):
    passed = outcome("session MM1 TargetSubID=DESK SenderLocationID=NY\nMM1 expect nothing")

    assert passed.failure is None
    assert [passed.evidence[0].message.get(tag) for tag in (50, 143)] == ["DESK", "NY"]


def test_passwords_stay_out_of_the_evidence(outcome):
    passed = outcome("session MM1 Password=open-sesame\nMM1 expect nothing")

    assert passed.failure is None
    assert "554=***|" in str(passed.evidence[0].message)


def test_a_script_can_be_run_again_on_a_running_venue(venue, sandbox):
    running = RunningVenueRunner(Address(venue.host, venue.port), venue.runner.database)
    # Were B1 left from the first run, it would take the second's fill.
    script = read(f"{SERIES}{TRADE}{FILLS}trade 4 A @ 1.00 buy_clordid=B1\ntrades 1", sandbox)

    assert [running.run(script).failure for _ in range(2)] == [None, None]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("rejects/throttle", "settings of its own"),
        ("pixl/unrelated-order", "needs the venue's database"),
        ("orders/halt", "change the market for everyone"),
        ("orders/mass-cancel-and-status", "orders that are not its own"),
    ],
)
def test_what_a_running_venue_cannot_do_is_skipped_with_the_reason(name, said, venue, sandbox):
    (script,) = read_each([name], sandbox, sandbox)

    assert said in RunningVenueRunner(Address(venue.host, venue.port), None).run(script).skipped


def test_the_fixture_runs_a_script_and_fails_with_it(venue):
    venue.run(SERIES + TRADE + FILLS)

    with pytest.raises(AssertionError, match=r"B1 was filled 4 @ 1\.00, not 3 @ 1\.00"):
        venue.run(f"{SERIES}{TRADE}BROKER1 expect fills B1 3 @ 1.00")
