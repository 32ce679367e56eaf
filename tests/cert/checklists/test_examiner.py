"""Certifying a broker: QuickFIX passes, and faulty engines fail where they should."""

import re
import ssl
import subprocess
from contextlib import ExitStack, closing

import pytest

from tests.cert.checklists.brokers import Trader
from tests.cert.helpers import VENUE
from tests.support.initiator import Initiator
from venue.cert.checklists.examiner import CHECKLIST, Examiner, chosen_steps
from venue.cert.checklists.relay import Relay
from venue.cert.language.parser import ScriptError, load
from venue.cert.runner.client import Client
from venue.cert.runner.link import Address
from venue.errors import VenueError
from venue.fix.notation.message import FAULT, split
from venue.fix.notation.patterns import Field, Pattern


def test_quickfix_is_certified_with_no_terminal(tmp_path):
    command = [*VENUE, "certify", "--broker", "BROKER1", "--port", "0", "--wait", "60"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "text": True}
    trader, told = Trader(), []
    with ExitStack() as stack:
        examiner = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, **pipes))
        stack.callback(examiner.terminate)
        for line in examiner.stdout:
            told.append(line)
            instruction = line.partition("  > ")[2]
            if instruction.startswith("Log on"):
                port = int(re.search(r"engine to 127\.0\.0\.1:(\d+)", told[0])[1])
                engine = stack.enter_context(Initiator(port, "BROKER1", heartbeat_s=2))
            elif instruction.startswith("Log out"):
                engine.log_out()
            elif answer := trader.answer(instruction):
                engine.send(*answer)
        assert examiner.wait() == 0, "".join(told)

    assert "17 passed, 0 failed, 0 skipped" in "".join(told)
    (report,) = tmp_path.glob("certification-of-broker1-*.html")
    for evidence in ("lost on purpose", "ResendRequest (2)", "RULE_201", "11=ORDER-1|"):
        assert evidence in report.read_text()


class Deaf(Client):
    """Answers neither a TestRequest nor a ResendRequest."""

    def _answer(self, message):
        pass


class Trusting(Client):
    """Never notices a gap."""

    def _count(self, message):
        return None


class Broker:
    """Sits at an engine, and gets the first message that holds `wrong[0]` wrong."""

    def __init__(self, wrong=("", ""), retries=0):
        self.wrong, self.retries = wrong, retries
        self.trader, self.engine = Trader(), None

    def say(self, text):
        if text.startswith("Log on") and self.engine:
            self.engine.logon()
        elif answer := self.trader.answer(text):
            body = answer[1].replace(*self.wrong, 1)
            self.wrong = self.wrong if body == answer[1] else ("", "")
            self.engine.send(Pattern(answer[0], tuple(Field(*pair) for pair in split(body).pairs)))

    def wants_retry(self, attempts):
        return attempts <= self.retries

    def begin(self, step, number, total):
        pass

    def judged(self, outcome):
        pass


@pytest.fixture
def examine(runner, sandbox):
    def run(titles, broker, engine=Client, wait_s=30, session="BROKER1", **keys):
        setup = sandbox.copy()
        setup.set_session(session, keys)
        checklist = load(CHECKLIST, setup, broker=session)
        target = runner.prepare(checklist.setup, session)
        settings = setup.sessions[session].model_copy(update={"port": 0})

        def listen(examiner):
            return Relay(settings, target.address, examiner.record)

        with ExitStack() as stack:
            examiner = stack.enter_context(
                closing(Examiner(checklist, target, listen, broker, wait_s))
            )
            if engine:
                client = engine(session, settings, examiner.relay.address, lambda entry: None)
                broker.engine = stack.enter_context(closing(client))
            steps = [step for step in checklist.steps if step.title.startswith(titles)]
            outcomes = [each for each in examiner.examine(steps) if each.title.startswith(titles)]
            if engine:
                assert FAULT not in [message.type for message in client.inbox.unexpected()]
            return outcomes

    return run


@pytest.mark.parametrize(
    ("step", "wrong", "said"),
    [
        ("Enter an order", ("54=1", "54=2"), "whose Side (54) is 2 (Sell), not 1 (Buy)"),
        ("Enter an order", ("C00050", "P00050"), "50 put, not XYZ"),
        ("Enter an order", ("21=1", "21=1|10=999"), "CheckSum (10) is 999"),
        (
            "Replace an order",
            ("41=ORDER-2", "41=ORDER-1"),
            "OrigClOrdID (41) is ORDER-1, not ORDER-2",
        ),
        ("Keep count", ("38=6", "38=2"), "OrderQty (38) is 2, not 6"),
        ("Take an unsolicited", ("11=ORDER-2", "11=ORDER-1"), "not other than ORDER-1"),
        ("Trade in an opening", ("59=2|", ""), "TimeInForce (59) is (absent)"),
        ("Have an order routed", ("847=FIND|", ""), "AWAY_MARKET"),
        ("Sweep through", ("18=f|", ""), "ExecInst (18) is (absent)"),
        ("Start a PIXL", ("20002=1|", ""), "MISSING_FIELD: InitiatingCapacity (20002)"),
        ("Respond to", ("9370=", "198="), "AuctionID (9370) is (absent)"),
        ("Have a short sale", ("624=5", "624=2"), "ExecType (150) is F (Trade), not 4 (Canceled)"),
    ],
)
def test_a_wrong_message_fails_its_step_and_says_why(step, wrong, said, examine):
    (outcome,) = examine(step, Broker(wrong))

    assert said in outcome.failure.reason


@pytest.mark.parametrize(
    ("step", "engine", "said"),
    [
        ("Answer a test", Deaf, "BROKER1 sent no Heartbeat (0) within 0.5 s"),
        ("Ask for a report", Trusting, "BROKER1 sent no ResendRequest (2) within 0.5 s"),
    ],
)
def test_a_faulty_session_layer_fails_its_step(step, engine, said, examine):
    (outcome,) = examine(step, Broker(), engine, wait_s=0.5)

    assert outcome.failure.reason == said
    assert examine(step, Broker())[0].failure is None


def test_only_the_faulty_step_fails_and_what_it_left_is_cleared_away(examine):
    # The wrong order would trade with the next step's.
    outcomes = examine(("Enter an", "Replace an", "Keep count"), Broker(("44=1.00", "44=2.00")))

    assert [outcome.verdict for outcome in outcomes] == ["failed", "passed", "passed"]


def test_a_step_can_be_retried_and_keeps_its_history(examine):
    (outcome,) = examine("Respond to", Broker(("38=20", "38=21"), retries=1), session="BROKER3")

    assert outcome.failure is None
    (attempt,) = outcome.earlier_attempts
    assert "OrderQty (38) is 21, not 20" in attempt.failure.reason


@pytest.mark.parametrize(
    "keys",
    [
        {"BeginString": "FIX.4.2"},
        {"BeginString": "FIX.4.2", "Dialect": "phlx", "AuctionNotices": "Y"},
        {"BeginString": "FIXT.1.1", "CancelOnDisconnect": "Y"},
    ],
)
def test_the_checklist_suits_every_dialect(keys, examine, sandbox):
    steps = load(CHECKLIST, sandbox, broker="BROKER1").steps
    titles = tuple(
        step.title for step in steps if step.title not in ("Send a heartbeat", "Log out")
    )

    outcomes = examine(titles, Broker(), **keys)

    assert [each.failure and each.failure.reason for each in outcomes] == [None] * 15


def test_the_brokers_password_is_asked_for(examine):
    broker = Broker()
    broker.say = lambda text: (broker.engine.connect(), broker.engine.send(Pattern("A")))

    (outcome,) = examine("Log on", broker, Password="open-sesame")

    assert "a Logout (5), not Logon (A) (BAD_PASSWORD" in outcome.failure.reason


def test_no_other_session_can_be_reached_through_the_relay(examine):
    broker, logon = Broker(), Pattern("A", (Field(49, "MM2"),))
    broker.say = lambda text: (broker.engine.connect(), broker.engine.send(logon))

    (outcome,) = examine("Log on", broker)

    assert "SenderCompID (49) is MM2, not BROKER1" in outcome.failure.reason
    assert outcome.evidence[-1].note == "not passed on"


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
