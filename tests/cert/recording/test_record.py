"""A FIX log becomes a script, and the script passes on an empty market."""

import re
from datetime import date

import pytest

from tests.cert.helpers import read
from tests.support.forked import run_venue
from tests.support.initiator import Initiator
from venue.cert.certify import save_script
from venue.cert.language.script import Send
from venue.cert.language.script_files import read_each
from venue.cert.recording.writer import script_from_log
from venue.cert.reporting.formats import failure_lines
from venue.errors import VenueError

IBM = "55=IBM|200=201308|205=17|201=1|202=190"
BUY = f"{IBM}|54=1|38=10|40=2|44=4.37"


@pytest.fixture
def record(tmp_path, sandbox):
    def record(lines):
        (tmp_path / "fix.log").write_text("\n".join(lines), encoding="utf-8")
        return script_from_log(tmp_path / "fix.log", sandbox).text

    return record


@pytest.fixture
def failures(runner, sandbox):
    return lambda text: list(failure_lines(runner.run(read(text, sandbox))))


def elsewhere(*messages):
    """A log of a session at some other venue. `>` marks what the broker sent."""
    sides = {">": "49=ACME-1|56=PHLX", "<": "49=PHLX|56=ACME-1"}
    return [f"8=FIX.4.2|9=1|{sides[each[0]]}|35={each[2:]}|10=000|" for each in messages]


def test_a_quickfix_initiators_log_runs_with_other_ids_and_dates(venue, sandbox, tmp_path):
    series = sandbox.find("XYZ", True, 50_000, 2, date.today())
    a = f"55={series.symbol}|21=1|60=20130821-14:30:00"
    with (
        Initiator(venue.port, "BROKER1", log_folder=tmp_path) as broker,
        Initiator(venue.port, "MM1") as maker,
    ):
        maker.send("D", f"11=M1|{a}|54=2|38=3|40=2|44=1.04")
        maker.expect("8", {11: "M1"})
        broker.send("D", f"11=B1|{a}|54=1|38=10|40=2|44=1.05")
        order_id = broker.expect("8", {11: "B1", 32: "3"})[37]
        maker.send("D", f"11=M2|{a}|54=2|38=4|40=2|44=1.05")
        broker.expect("8", {11: "B1", 32: "4"})
        broker.send("G", f"11=B2|41=B1|37={order_id}|{a}|54=1|38=10|40=2|44=1.01")
        broker.send("F", f"11=B3|41=B2|37={order_id}|{a}|54=1")
        broker.send("D", f"11=B4|{a}|54=1|38=1|40=2|44=3.01")
        broker.send("D", f"11=P1|{a}|54=1|38=100|40=1|9373=P|20001=I1|20002=1|20004=1.02")
        auction = broker.expect("8", {11: "P1"})[198]
        maker.send("D", f"11=M3|{a}|54=2|38=30|40=2|44=1.00|9370={auction}")
        broker.expect("8", {11: "I1", 150: "4"})
    (log,) = tmp_path.glob("FIX.4.4-BROKER1-*.messages.current.log")

    printed = run_venue("certify", "--record", log, cwd=tmp_path)

    text = printed.stdout
    assert printed.returncode == 0, printed.stderr
    assert re.findall(r'do="(.*)"', text) == ["fill 3 @ 1.04", "respond 30 @ 1.00"]
    assert "operator take $order1 quantity=4" in text
    assert re.findall(r"\bOrderID=(\S+)", text) == ["?order1", "$order1", "$order1"]
    assert set(re.findall(r"TransactTime=(\S+)", text)) == {"$now"}
    assert f"{series.expiry:%y%m%d}" not in text
    assert "expect fills P1 30 @ 1.00, 70 @ 1.02" in text
    with pytest.raises(AssertionError, match="Text"):
        venue.run(text.replace("INVALID_INCREMENT", "HALTED"))


def test_the_command_says_on_which_line_a_log_cannot_be_played(tmp_path):
    log = elsewhere(f"> D|11=1|{BUY}", "< 8|37=X|11=1|150=0|151=9")
    (tmp_path / "fix.log").write_text("\n".join(log))
    command = ("certify", "--record", "fix.log", "--output", "mine.script")

    result = run_venue(*command, cwd=tmp_path)

    assert result.returncode == 1
    assert result.stderr.startswith("error: fix.log:2: this cannot be brought about")
    with pytest.raises(VenueError, match=r"mine\.script: File exists"):
        save_script(tmp_path / "mine.script", "")


def test_a_fill_with_no_size_or_price_is_refused_with_its_line(record):
    with pytest.raises(VenueError, match=r"fix\.log:3: this fill has no number in LastPx"):
        record(elsewhere(f"> D|11=1|{BUY}", "< 8|37=X|11=1|150=0", "< 8|37=X|11=1|150=2"))


def test_an_old_log_of_another_venue_runs(record, failures):
    fill = f"37=X|11=1|20=0|150=2|39=2|{IBM}|54=1|32=10|31=4.37|14=10|151=0|9882=A"
    text = record(
        elsewhere(
            "> A|34=1|554=open-sesame",
            "< A|34=1",
            "< 8|34=2|37=OLD|11=YESTERDAY|150=2|32=1|31=1",
            f"> D|34=2|11=1|{BUY}",
            "< 8|34=3|37=X|11=1|150=A",
            "< 8|34=4|37=X|11=1|150=0|39=0",
            # The fill beats the cancel, and is then sent again.
            f"> F|34=3|11=2|41=1|{IBM}|54=1",
            f"< 8|34=5|{fill}",
            f"< 8|34=5|43=Y|{fill}",
            "< 9|34=6|37=X|11=2|41=1|39=2|434=1|102=0|58=Too late",
            f"> D|34=4|11=3|{BUY.replace('202=190', '202=191')}",
            "< 8|34=7|37=NONE|11=3|150=8|103=1",
            # Nothing here would reject the one, or cancel the other.
            f"> D|34=5|11=4|{BUY}",
            "< 8|34=8|37=NONE|11=4|150=8|103=3|58=Over your limit",
            f"> D|34=6|11=5|{BUY}",
            "< 8|34=9|37=Y|11=5|150=0|39=0",
            "< 8|34=10|37=Y|11=5|150=4|39=4",
            f"> D|34=7|11=6|{BUY}|59=3",
            "< 8|34=11|37=Z|11=6|150=0|39=0",
            "< 8|34=12|37=Z|11=6|150=4|39=4",
        )
    )

    assert failures(text) == []
    assert 'class IBM strikes="190"' in text
    assert (
        "Left out: 1 messages about orders from before the log begins, the first on its line 3"
        in text
    )
    assert re.findall(r"ACME_1_1 (\w+ \w+)", text)[:5] == [
        "send NewOrderSingle",
        "expect ExecutionReport",
        "expect fills",
        "send OrderCancelRequest",
        "expect OrderCancelReject",
    ]
    assert "open-sesame" not in text


@pytest.mark.parametrize(
    ("name", "session"),
    [
        ("pixl/stop-and-nwt", "BROKER1"),
        ("pixl/responses-changed", "MM1"),
        ("stock/buy-write", "BROKER1"),
        ("orders/close-and-open", "BROKER1"),
        ("orders/drop-copy-and-bust", "BROKER1"),
        ("session/cancel-on-disconnect", "BROKER1"),
        ("order-types/stops", "BROKER1"),
        ("order-types/stops", "NEW"),
        ("order-types/good-till", "BROKER1"),
        ("order-types/post-only", "BROKER1"),
        ("clearing/adjust-give-up-and-bust", "BROKER1"),
        ("coming-back/waiting-order-bound", "BROKER1"),
        ("reactions/fills", "BROKER1"),
        ("ace/ten-percent", "BROKER1"),
        ("orders/away-markets-and-iso", "BROKER1"),
        ("pixl/customer-cross", "BROKER1"),
        ("routing/do-not-route", "BROKER1"),
        ("opening/most-contracts", "BROKER1"),
        ("cola/notice-and-sweeps", None),
        ("cbook/legging-in-ratio", None),
        ("dialects/phlx", None),
    ],
)
def test_one_session_or_all_of_a_run_can_be_recorded(
    name, session, runner, sandbox, record, failures
):
    evidence = runner.run(*read_each([name], sandbox, sandbox)).evidence

    text = record(str(each.message) for each in evidence if session in (None, each.session))

    assert failures(text) == [], text


def test_a_spread_that_rested_after_its_cola_is_replaced_and_filled(record, failures):
    legs = "555=2|600=XYZ|608=OC|611=20130817|612=50|623=1|624=1|600=XYZ|608=OC|611=20130817|612=55"
    order = f"55=XYZ|54=1|38=5|40=2|{legs}|623=1|624=2"
    log = elsewhere(
        f"> AB|11=1|44=0.50|{order}",
        "< 8|37=X|11=1|150=0|198=7",
        f"> AC|11=2|41=1|44=0.45|{order}|9368=D",
        "< 8|37=X|11=2|41=1|150=5",
        "< 8|37=X|11=2|150=2|54=1|44=0.45|32=5|31=0.45|851=1",
    )

    assert failures(record(log)) == []


@pytest.mark.parametrize(
    "value", ["a b", "$A", "?id", "*", 'say "hi"', "#1, [x]", "x\\", "Caf\u00e9", "Buy", "or"]
)
@pytest.mark.parametrize("tag", [1, 54])
def test_logged_text_is_sent_as_it_was(tag, value, record, sandbox):
    text = record(elsewhere(f"> D|11=1|{tag}={value}", "< 8|37=NONE|11=1|150=8"))

    (send,) = (action for _, action in read(text, sandbox).actions if isinstance(action, Send))
    assert send.message.parts[1].value.replace("$$", "$") == value


def test_logged_text_cannot_add_a_line(record, sandbox):
    text = record(elsewhere("> D|11=1|58=a\rMM1 logout", "< 8|37=NONE|11=1|150=8"))

    assert list(read(text, sandbox).sessions) == ["ACME_1_1"]


def test_a_log_of_one_direction_is_refused(record):
    with pytest.raises(VenueError, match="only the broker's messages"):
        record(elsewhere(f"> D|11=1|{BUY}"))
