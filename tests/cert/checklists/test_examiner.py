"""Certifying a broker: QuickFIX passes, and faulty engines fail where they should."""

import hashlib
import re
import ssl
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, nullcontext

import pytest

from tests.cert.checklists import brokers
from tests.cert.checklists.brokers import EXAMPLES, Broker, Deaf, NeverAsksForAResend
from tests.cert.helpers import read
from venue.bundled_files import bundled
from venue.cert import certify as command
from venue.cert.checklists.blotter import Blotter
from venue.cert.checklists.evidence import read_scope
from venue.cert.checklists.examiner import CHECKLIST, Examiner, chosen_steps
from venue.cert.checklists.relay import Relay
from venue.cert.language.parser import ScriptError, load
from venue.cert.reporting.formats import as_html
from venue.cert.runner.client import Client
from venue.cert.runner.link import Address
from venue.cert.runner.results import Failure
from venue.config import load_settings
from venue.errors import VenueError
from venue.fix.notation.message import FAULT
from venue.fix.notation.patterns import Field, Pattern

OPTIONAL = ["opening", "routing", "iso", "pixl", "response", "multileg", "rule201"]


def test_the_example_certifies_itself_over_quickfix(tmp_path):
    (tmp_path / "scope.toml").write_text('without = ["ISO"]')
    options = "--certify", "--scope", "scope.toml", "--build", "<b>7", "--run-by", "QA"

    result = subprocess.run(
        [sys.executable, EXAMPLES / "broker.py", *options],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )

    (report,) = tmp_path.glob("certification-of-broker1-*.html")
    page = report.read_text()
    assert result.returncode == 0, result.stdout + result.stderr
    assert "<title>Certification of BROKER1, without iso: passed</title>" in page
    assert "28 passed, 0 failed, 1 skipped" in page
    for evidence in (
        *("lost on purpose", "cut on purpose", "ResendRequest (2)", "RULE_201", "no breaks"),
        *("<dd>The example client</dd>", "<dd>&lt;b&gt;7</dd>", "<dd>QA</dd>"),
        hashlib.sha256(CHECKLIST.read_bytes()).hexdigest(),
    ):
        assert evidence in page


@pytest.fixture
def certify(runner, monkeypatch):
    """As the command does it, but on the shared venue."""
    monkeypatch.setattr(command, "temporary_runner", lambda: nullcontext(runner))
    settings = load_settings(bundled("sessions.cfg").parent)

    def run(broker, *sections):
        with ExitStack() as stack:

            def connect(session, address):
                client = Client("BROKER1", session, address, broker.hear)
                broker.sit_at(stack.enter_context(closing(client)))

            broker.connect = connect
            candidate = command.Candidate(sections=sections, port=0, wait_s=30)
            checklist = command.read_checklist([], settings, "BROKER1")
            return command.certify_broker(checklist, settings, candidate, broker)

    return run


def test_part_of_the_checklist_earns_no_pass(certify):
    page = as_html(certify(Broker(), "iso"))

    assert "<title>Certification of BROKER1: incomplete</title>" in page
    assert "1 passed, 0 failed, 28 skipped" in page


def test_the_title_says_that_a_step_was_retried(certify):
    run = certify(Broker(wrong=("38=6", "38=7"), retries=1), "halt")

    assert (run.heading, run.count("passed")) == (
        "Certification of BROKER1, with 1 step retried",
        1,
    )


@pytest.fixture
def examine(runner, sandbox, tmp_path):
    def run(titles, broker, engine=Client, wait_s=30, session="BROKER1", **keys):
        setup = sandbox.copy()
        setup.set_session(session, keys)
        checklist = load(CHECKLIST, setup, broker=session)
        target = runner.prepare(checklist.setup, session)
        settings = setup.sessions[session].model_copy(update={"port": 0})

        def listen(examiner):
            return Relay(settings, target.address, examiner.record)

        with ExitStack() as stack:
            examiner = Examiner(checklist, target, listen, broker, wait_s, tmp_path / "fills.csv")
            stack.enter_context(closing(examiner))
            if engine:
                client = engine(session, settings, examiner.relay.address, broker.hear)
                broker.sit_at(stack.enter_context(closing(client)))
            steps = [step for step in checklist.steps if step.title.startswith(titles)]
            outcomes = [each for each in examiner.examine(steps) if each.title.startswith(titles)]
            if engine:
                assert FAULT not in [message.type for message in client.inbox.unexpected()]
            return outcomes

    return run


@pytest.mark.parametrize(
    ("bug", "step", "said"),
    [
        # Of fills of 2, 3 and 5, the second is busted.
        ("IgnoresABust", "Take a bust", "OrderQty (38) is 10, not 7"),
        ("IgnoresACorrection", "Take a price correction", "Price (44) is 1.00, not 0.95"),
        ("BooksACorrectionAsAFill", "Take a price correction", "OrderQty (38) is 12, not 6"),
        ("CountsADuplicateTwice", "Book a duplicate", "OrderQty (38) is 12, not 6"),
        ("DropsWhatIsResent", "Catch up on fills", "OrderQty (38) is 3, not 8"),
        # 2 of 9 are filled, and each of the two legs reports 2 more.
        ("CountsLegsWithTheirStrategy", "Count a strategy's", "OrderQty (38) is 3, not 7"),
        ("ForgetsAnOrderAsItCancels", "Book a fill that crosses", "OrderQty (38) is 0, not 4"),
        ("IgnoresAReject", "Take an order reject", "OrderQty (38) is 3, not 7"),
        ("TakesACancelForGranted", "Take a cancel reject", "OrderQty (38) is 10, not 4"),
        ("IgnoresAnUnsolicitedCancel", "Take an unsolicited", "OrderQty (38) is 0, not 5"),
        ("KeepsTheFirstClOrdID", "Replace an order", "whose OrigClOrdID (41) is"),
        ("ReplacesWithWhatIsToStayOpen", "Keep count", "OrderQty (38) is 2, not 6"),
        ("TakesAHaltForACancel", "Keep an order through a halt", "OrderQty (38) is 10, not 6"),
        ("DropsEveryOrderAtTheClose", "Carry only", "OrderQty (38) is 10, not 6"),
        ("BooksNothing", ("Enter an order", "Reconcile"), "0 fills agree, 1 break"),
        # The customer's 30 at 0.99 is booked at 1.00.
        ("BooksTheLimitPrice", ("Start a PIXL", "Reconcile"), "2 fills agree, 1 break"),
    ],
)
def test_a_planted_bug_fails_the_step_that_names_it(bug, step, said, examine):
    *earlier, outcome = examine(step, Broker(getattr(brokers, bug)))

    assert said in outcome.failure.reason
    assert not any(each.failure for each in earlier)


@pytest.mark.parametrize(
    ("step", "wrong", "said"),
    [
        ("Enter an order", ("54=1", "54=2"), "whose Side (54) is 2 (Sell), not 1 (Buy)"),
        ("Enter an order", ("21=1", "21=1|10=999"), "CheckSum (10) is 999"),
        ("Enter an order", ("|1=ACCOUNT1", ""), "Account (1) is (absent)"),
        ("Enter an order", ("|60=", "|5060="), "(D) lacks TransactTime (60), which its dialect"),
        ("Say whose", ("204=1|", ""), "sell_capacity is customer, not firm"),
        ("Have an order routed", ("847=FIND|", ""), "AWAY_MARKET"),
        ("Start a PIXL", ("20002=1|", ""), "MISSING_FIELD: InitiatingCapacity (20002)"),
        ("Have a short sale", ("624=5", "624=2"), "LegSide (624) is 2 (Sell), not 5 (SellShort)"),
    ],
)
def test_a_wrong_message_fails_its_step_and_says_why(step, wrong, said, examine):
    (outcome,) = examine(step, Broker(wrong=wrong))

    assert said in outcome.failure.reason


@pytest.mark.parametrize(
    ("step", "engine", "said"),
    [
        ("Answer a test", Deaf, "BROKER1 sent no Heartbeat (0) within 0.5 s"),
        ("Ask for a report", NeverAsksForAResend, "BROKER1 sent no ResendRequest (2) within 0.5 s"),
    ],
)
def test_a_faulty_session_layer_fails_its_step(step, engine, said, examine, monkeypatch):
    def patience_s(examiner, action):
        """Short only for the message that never comes."""
        is_missing = any(f"({it.type})" in said for it in getattr(action, "patterns", ()))
        return 0.5 if is_missing else usual_s(examiner, action)

    usual_s = Examiner.patience_s
    monkeypatch.setattr(Examiner, "patience_s", patience_s)
    monkeypatch.setattr("venue.cert.checklists.examiner._CATCH_UP_S", 0.5)

    (outcome,) = examine(step, Broker(), engine)

    assert outcome.failure.reason == said


def test_only_the_faulty_step_fails_and_what_it_left_is_cleared_away(examine):
    # The wrong order would trade with the next step's.
    broker = Broker(wrong=("44=1.00", "44=2.00"))

    outcomes = examine(("Enter an", "Replace an", "Keep count"), broker)

    assert [outcome.verdict for outcome in outcomes] == ["failed", "passed", "passed"]
    verdict = next(line for line in broker.lines if line.get("verdict") == "failed")
    assert verdict["differences"] == [
        {"field": "Price (44)", "expected": "1.00", "received": "2.00"}
    ]


def test_a_step_can_be_retried_and_counts_what_its_first_attempt_traded(examine):
    broker = Broker(wrong=("38=7", "38=8"), retries=1)

    (outcome,) = examine("Take a bust", broker, session="BROKER3")

    assert outcome.failure is None
    (attempt,) = outcome.earlier_attempts
    assert "OrderQty (38) is 8, not 7" in attempt.failure.reason
    assert "14" in [entry.message.get(38) for entry in outcome.evidence if entry.to_venue]


@pytest.mark.parametrize(
    "keys",
    [
        {"BeginString": "FIX.4.2"},
        {"BeginString": "FIX.4.2", "Dialect": "phlx", "AuctionNotices": "Y"},
        {"BeginString": "FIXT.1.1", "CancelOnDisconnect": "Y", "PendingReports": "Y"},
    ],
)
def test_the_checklist_suits_every_dialect(keys, examine, sandbox):
    steps = load(CHECKLIST, sandbox, broker="BROKER1").steps
    titles = tuple(
        step.title for step in steps if step.title not in ("Send a heartbeat", "Log out")
    )

    outcomes = examine(titles, Broker(), **keys)

    assert {each.title: each.failure.reason for each in outcomes if each.failure} == {}
    assert [each.verdict for each in outcomes] == ["passed"] * 27


def test_an_order_is_held_to_the_sessions_profile_and_read_through_it(examine, tmp_path):
    (profile := tmp_path / "ours.toml").write_text(
        'required = { D = [5001] }\n[tags.5001]\nmeans = 77\nvalues = { OPEN = "O" }'
    )
    own = Broker(wrong=("77=O", "5001=OPEN"))

    (plain,) = examine("Enter an order", Broker(), Profile=str(profile))
    (translated,) = examine("Enter an order", own, Profile=str(profile))

    assert "lacks" in plain.failure.reason
    assert "5001" in plain.failure.reason
    assert translated.failure is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("8=FIX.4.4|9=5|35=8|150=F|32=1|31=1.00|10=000|", "is no table of fills"),
        ("ExecID,Qty,Price\n1,1,1.00", "has no column for side or symbol"),
        ("ClOrdID,Symbol,Side,Qty,Price\nB1,,Buy,1,1.00", "line 2: this fill names no series"),
        (None, "has not been written in this run"),
    ],
)
def test_a_blotter_must_be_the_engines_own_and_this_runs(text, said, runner, tmp_path):
    (path := tmp_path / "fills.csv").write_text("Symbol,Side,Qty,Price\n")
    blotter = Blotter(path, time.time_ns())
    if text:
        path.write_text(text)

    with pytest.raises(Failure, match=said):
        blotter.check(runner.database, "BROKER1", 0, lambda: None)


def test_a_blotter_that_was_opened_at_the_start_is_waited_for(examine, tmp_path, monkeypatch):
    monkeypatch.setattr("venue.cert.checklists.blotter._SETTLE_S", 0)

    class WritesWhenAsked(brokers.Router):
        def book(self, report):
            (tmp_path / "fills.csv").write_text("Symbol,Side,Qty,Price\n")
            super().book(report)

        def blotter(self, want):
            def write():
                brokers.Router.blotter(self, {"file": tmp_path / "whole.csv"})
                (tmp_path / "whole.csv").replace(want["file"])

            threading.Timer(0.3, write).start()

    outcomes = examine(("Enter an order", "Reconcile"), Broker(WritesWhenAsked))

    assert "1 fill agrees" in outcomes[-1].note


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('without = ["positions"]', f"not an optional section; choose from {', '.join(OPTIONAL)}"),
        ('without = "pixl"', "it has one key, a list"),
        ("pixl", "write: without ="),
    ],
)
def test_only_an_optional_section_can_be_left_out(text, said, sandbox, tmp_path):
    (tmp_path / "scope.toml").write_text(text)

    with pytest.raises(ScriptError, match=re.escape(said)):
        read_scope(tmp_path / "scope.toml", load(CHECKLIST, sandbox, broker="BROKER1"))


def test_the_brokers_password_is_asked_for(examine):
    broker = Broker()
    broker.say = lambda *_: (broker.engine.connect(), broker.engine.send(Pattern("A")))

    (outcome,) = examine("Log on", broker, Password="open-sesame")

    assert "a Logout (5), not Logon (A) (BAD_PASSWORD" in outcome.failure.reason


def test_no_other_session_can_be_reached_through_the_relay(examine):
    broker, logon = Broker(), Pattern("A", (Field(49, "MM2"),))
    broker.say = lambda *_: (broker.engine.connect(), broker.engine.send(logon))

    (outcome,) = examine("Log on", broker)

    assert "SenderCompID (49) is MM2, not BROKER1" in outcome.failure.reason
    assert outcome.evidence[-1].note == "not passed on"


def test_a_short_sales_stock_may_be_its_last_leg(examine):
    class PutsTheStockLast(brokers.Router):
        def order(self, want):
            super().order(want | {"legs": want["legs"][::-1]})

    (outcome,) = examine("Have a short sale", Broker(PutsTheStockLast))

    assert outcome.verdict == "passed"


def test_an_engine_that_skips_a_stale_order_recovers_too(examine):
    (outcome,) = examine("Fill a gap", Broker())

    assert outcome.failure is None
    assert "4" in [entry.message.type for entry in outcome.evidence if entry.to_venue]


def test_a_broker_that_never_comes_is_not_waited_for_at_every_step(examine):
    first, second = examine(("Log on", "Enter an"), Broker(), engine=None, wait_s=0.1)

    assert first.failure.reason == "BROKER1 sent no Logon (A) within 0.1 s"
    assert second.skipped == "the broker is not logged on"


def test_the_relay_and_the_client_speak_tls(venue, sandbox, tmp_path, monkeypatch):
    certificate, key = tmp_path / "venue.crt", tmp_path / "venue.key"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=venue"
    files = ["-keyout", key, "-out", certificate, "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    session, seen = sandbox.sessions["BROKER1"].model_copy(update={"port": 0}), []

    with (
        closing(Relay(session, Address(venue.host, venue.port), seen.append, context)) as relay,
        closing(Client("BROKER1", session, relay.address, lambda entry: None)) as client,
    ):
        client.logon()

    assert relay.address.tls
    assert [entry.message.type for entry in seen[:2]] == ["A", "A"]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("want order side=buy", "directly below a step's `say`"),
        ("say Buy.\nwant ordr", "did you mean order"),
        ("say Buy.\nwant order event=result", "should be a new key=value"),
        ("say Buy.\nwant order legs=S", "'S' is not a strategy"),
    ],
)
def test_a_mistake_in_what_is_wanted_is_named(lines, said, sandbox):
    with pytest.raises(ScriptError, match=said):
        read(f"step One\n{lines}", sandbox, "BROKER1")


def test_sections_are_chosen_by_name(sandbox):
    checklist = load(CHECKLIST, sandbox, broker="BROKER1")

    assert [step.section for step in chosen_steps(checklist, ["PIXL,iso"])] == ["iso", "pixl"]
    with pytest.raises(ScriptError, match="did you mean recovery"):
        chosen_steps(checklist, ["recover"])


def test_a_port_in_use_is_named(runner, sandbox):
    taken = sandbox.sessions["BROKER1"].model_copy(update={"port": runner.venue.port})

    with pytest.raises(VenueError, match=f"{runner.venue.port}: Address already in use.*--port"):
        Relay(taken, None, print)


def test_a_session_that_the_broker_could_reach_keeps_its_password(sandbox):
    setup = sandbox.copy()
    locked = setup.sessions["BROKER1"].model_copy(update={"password_hash": "secret"})
    setup.sessions |= {
        "BROKER1": locked,
        "DESK": locked.model_copy(update={"target_sub_id": "DESK"}),
        "OTHER": locked.model_copy(update={"target_comp_id": "OTHER"}),
    }

    sessions = setup.without_passwords(but="BROKER1").sessions

    assert [name for name, each in sessions.items() if each.password_hash] == ["BROKER1", "DESK"]
