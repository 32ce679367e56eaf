"""Reading scripts: forgiving of form, and naming each mistake before anything runs."""

import re
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.cert.helpers import read
from venue.cert.checklists.examiner import CHECKLIST
from venue.cert.language.parser import ScriptError, load
from venue.cert.language.script import Expect, Send
from venue.cert.language.script_files import all_sound, bundled_scripts, read_each
from venue.fix.notation.patterns import Field, Group, Pattern

SERIES = "series A = XYZ call 50\n"
ORDER = {11: "B1", 54: "1", 38: "10", 40: "2", 44: "1.05", 59: "3"}


def actions(text, setup):
    return [action for _, action in read(text, setup).actions]


def fields(pattern):
    return {part.tag: part.value for part in pattern.parts if isinstance(part, Field)}


@pytest.mark.parametrize(
    "line",
    [
        "BROKER1 send D 11=B1 54=1 38=10 40=2 44=1.05 59=3",
        "broker1: SENDS newordersingle 11=B1, side=buy, 38=10, ordtype=limit, 44=1.05, 59=IOC",
        "BROKER1 send D ClOrdID = B1 buy 10@1.05 ioc   # a comment",
        "BROKER1\tsend D ClOrdID=\u201cB1\u201d buy 10 at 1.05 \\\n  ioc",
        "BROKER1 send D 11=B1 54=1 38=10\n  # between\n  40=2 44=1.05 59=3",
        "BROKER1 send D 11=B1|54=1|38=10|40=2|44=1.05|59=3|",
        "BROKER1 send D ClOrdID=B1 sell 10 @ 1.05 ioc Side=Buy",
        "BROKER1 send 35=D|11=B1|54=1|38=10|40=2|44=1.05|59=3",
    ],
)
def test_one_order_may_be_written_many_ways(line, sandbox):
    (send,) = actions(line, sandbox)

    assert (send.session, send.message.type, fields(send.message)) == ("BROKER1", "D", ORDER)


@pytest.mark.parametrize("separator", ["|", "^A", "\x01", " | ", "\\x01", "\u2401"])
@pytest.mark.parametrize("before", ["", "BROKER1 send ", "20130821-14:30:00.123 : "])
def test_a_pasted_message_loses_its_header_and_keeps_its_text(before, separator, sandbox):
    logged = "8=FIX.4.4|9=99|35=D|34=7|49=BROKER1|52=20130821|56=VENUE|11=B1|58=a #1, $2|10=001|"

    assert actions(before + logged.replace("|", separator), sandbox) == [
        Send("BROKER1", Pattern("D", (Field(11, "B1"), Field(58, "a #1, $2"))))
    ]


def test_a_pasted_cancel_loses_the_order_id_of_its_own_day(sandbox):
    (send,) = actions("BROKER1 send 35=F|11=B2|41=B1|37=812", sandbox)

    assert fields(send.message) == {11: "B2", 41: "B1"}


def test_a_pasted_log_is_a_script_without_its_heartbeats_ids_and_times(sandbox):
    log = """
        8=FIX.4.4|9=5|35=A|49=BROKER1|56=VENUE|98=0|108=30|10=001|
        8=FIX.4.4|9=5|35=8|49=VENUE|56=BROKER1|37=9|11=B1|17=8|150=0|60=20130821-14:30:00|10=001|
    """

    assert actions(log, sandbox) == [
        Expect("BROKER1", (Pattern("8", (Field(11, "B1"), Field(150, "0"))),))
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_script_saved_on_windows_reads_the_same(encoding, tmp_path, sandbox):
    text = f"title Caf\u00e9\n{SERIES}BROKER1\u00a0order B1 buy 10 A @ 1.05\n"
    path = tmp_path / "saved.script"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))

    script = load(path, sandbox)

    assert script.title == "Caf\u00e9"
    assert script.actions == read(text, sandbox).actions


@pytest.mark.parametrize("word", ["pixl-stop", "stop"])
def test_a_pixl_has_its_stop_price_in_either_spelling(word, sandbox):
    send, *_ = actions(f"{SERIES}BROKER1 pixl P1 buy 50 A @ market {word} 1.02 against I1", sandbox)

    assert fields(send.message)[20004] == "1.02"


def test_groups_nest_and_count_themselves(sandbox):
    (send,) = actions("MM1 send i 296=[302=S 295=[299=1]\n [299=2]] 58=after", sandbox)

    entries = Group(295, ((Field(299, "1"),), (Field(299, "2"),)))
    assert send.message.parts == (Group(296, ((Field(302, "S"), entries),)), Field(58, "after"))


@pytest.mark.parametrize("days", range(0, 400, 9))
def test_an_alias_is_never_near_its_expiry(days, sandbox):
    today = date(2031, 1, 1) + timedelta(days)

    first, second = (sandbox.find("XYZ", True, 50_000, month, today) for month in (1, 2))

    assert timedelta(10) <= first.expiry - today <= timedelta(46)
    assert timedelta(27) <= second.expiry - first.expiry <= timedelta(36)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("BROKR1 send D", "'BROKR1' is not a session or a keyword; did you mean BROKER1?"),
        ("BROKER1 expcet 8", "did you mean expect?"),
        ("send D 11=1", "must begin with a session's name"),
        ("BROKER1 send NewOrderSingel", "did you mean NewOrderSingle?"),
        ("BROKER1 send D OrderQtty=1", "did you mean OrderQty?"),
        ("BROKER1 send D Side=Bye", "not a value of Side (54); did you mean Buy?"),
        ("BROKER1 send D Price", "Price needs a value"),
        ("BROKER1 send D Price= Side=1", "Price has no value"),
        ("BROKER1 send D Price=?p", "tests a field, but this message is being sent"),
        ('BROKER1 send D Text="open', "a quotation mark is not closed"),
        ("BROKER1 send AB NoLegs=[600=XYZ", "a [ is not closed"),
        ("BROKER1 send D AuctionID=$auktion", "did you mean $auction?"),
        ("BROKER1 order buy 10 A @ 1.00", "a ClOrdID must come before `buy`"),
        ("BROKER1 order B1 buy 10 A", "has a side, a size and a price"),
        ("BROKER1 order B1 buy 10 @ 1.00", "names no series"),
        ("BROKER1 order B1 buy ten A @ 1.00", "'ten' stands where how many to buy should be"),
        ("BROKER1 order B1 buy 10 A @ 1,05", "'05' is not a Name=value"),
        ("BROKER1 order B1 buy 10 A @ 1.00 ioc gtc", "TimeInForce (59) is given twice"),
        ("BROKER1 order B1 buy 10 A @ 1.00 -> HALTD", "did you mean HALTED?"),
        ("BROKER1 pixl P1 buy 10 A @ market pixl-stop 1.00", "add `against`"),
        ("BROKER1 expect fills B1 10 1.00", "a price is missing"),
        ("BROKER1 logout now", "'now' is one word too many"),
        ("series A = XYZ put 50", "A is already defined"),
        ("series B = XYZ call 51", "its strikes are 40, 45, 50, 55, 60"),
        ("series B = XZY call 50", "'XZY' is not a listed class"),
        ("series B = XYZ call 50 expiry 2013-08-17", "expired on 2013-08-17"),
        ("series B = XYZ call 50 expiry 2099-02-30", "'2099-02-30' is not an expiry"),
        ("series B = XYZ call 50.0004", "three decimals at most"),
        ("series buy = XYZ call 50", "cannot be an alias"),
        ("strategy S = buy 1 A, sell 1 Z", "'Z' is not a series that is defined above"),
        ("class XYZ ace_precent=1", "did you mean ace_percent?"),
        ("auctions pixl_ms=0", "pixl_ms must be greater than or equal to 1"),
        ("session NEW Dialect=phlx", "needs BeginString=FIX.4.2"),
        ("trade 1 A @ 1.00 byer=MM1", "did you mean buyer?"),
        ("wait 5", "a unit of time"),
        ("step Log on", "belongs to a checklist; run it with --broker"),
        ("8=FIX.4.4|35=D|49=WHO|56=ELSE|10=000|", "CompIDs (49 and 56) are no session's"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, said, sandbox):
    with pytest.raises(ScriptError) as raised:
        read(f"{SERIES}\n# fine so far\n{line}\n", sandbox)

    reason, quoted = str(raised.value).split("\n")
    assert reason.startswith("my.script:4: ")
    assert said in reason
    assert quoted.strip() == line


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("step One\nBROKER order B1 buy 1 A @ 1", "write `say`, then `must send`"),
        ("step One\nMM1 must send D", "`must send` is for BROKER"),
        ("step One\nBROKER1 send D", "is the session being certified"),
        ("step One\nBROKER must send D 11=?id\nstep Two\nsay $id", "'$id' is not captured"),
        ("step One\nstep Two\nsay Hello", "my.script:2: this step is empty"),
        ("MM1 send D", "there is no `step`"),
    ],
)
def test_a_mistake_in_a_checklist_is_named(lines, said, sandbox):
    with pytest.raises(ScriptError, match=re.escape(said)):
        read(SERIES + lines, sandbox, broker="BROKER1")


@pytest.mark.parametrize(
    "bad",
    [
        'class NEW strikes="50" ace=1\nsession DESK Role=trading\nseries A = NEW call 50',
        'class XYZ strikes="51" ace=1\nsession DESK Role=trading\nseries A = XYZ call 51',
        "series A = XYZ call 51\nsession DESK Role=trading",
        "seris A = XYZ call 50\nsession DESK Role=trading",
        "session DESK Role=trader\nseries A = XYZ call 50",
    ],
)
def test_a_bad_declaration_is_one_mistake_and_hides_no_other(bad, sandbox):
    uses = """
        strategy S = buy 1 A, sell 100 XYZ
        DESK order B1 buy 1 S @ 1.00
        DESK expect report A OrderID=?id
        DESK send F 37=$id
        MM1 send F 541=$A.expiry
        MM1 quote A bid 1 @ 1.00
        trade 1 A @ 1.00
        MM1 jump"""

    with pytest.raises(ScriptError) as raised:
        read(bad + uses, sandbox)

    last = (bad + uses).count("\n") + 1
    assert re.findall(r"my\.script:(\d+)", str(raised.value)) == ["1", str(last)]


def test_a_listed_series_can_be_named_by_its_date_with_no_change_of_settings(sandbox):
    wanted = sandbox.find("XYZ", True, 50_000, 3, date.today())

    for written in (f"{wanted.expiry}", f"{wanted.expiry:%Y%m%d}"):
        script = read(f"series A = XYZ call 50 expiry {written}\nMM1 send D 55=$A", sandbox)

        assert fields(script.actions[0][1].message) == {55: wanted.symbol}
        assert not script.setup.changed


def test_the_mistakes_of_all_files_are_told_together(tmp_path, sandbox):
    (tmp_path / "a.script").write_text("BROKER1 jump\nBROKER1 send D\nBROKER1 fly")
    (tmp_path / "b.script").write_text("# only a comment")

    with pytest.raises(ScriptError) as raised:
        all_sound(read_each([str(tmp_path)], sandbox, sandbox))

    assert re.findall(r"\w\.script:\d*", str(raised.value)) == [
        "a.script:1",
        "a.script:3",
        "b.script:",
    ]


def test_bundled_scripts_are_found_by_name_or_group(sandbox):
    names = [script.name for script in read_each(["ace", "pixl/halt"], sandbox, sandbox)]

    assert names == [*(name for name in bundled_scripts() if name[:4] == "ace/"), "pixl/halt"]
    with pytest.raises(ScriptError, match="did you mean pixl/halt"):
        read_each(["pixl/hlat"], sandbox, sandbox)


@pytest.mark.parametrize("session", ["BROKER2", "BROKER3", "MM1"])
def test_the_checklist_suits_any_trading_session(session, sandbox):
    checklist = load(CHECKLIST, sandbox, broker=session)

    assert session not in [real for name, real in checklist.sessions.items() if name != "BROKER"]
    assert checklist.setup.members[session].nos_agreement == "AGU"


_LINES = sorted(
    {
        line
        for path in (*bundled_scripts().values(), CHECKLIST)
        for line in path.read_text().split("\n")
    }
)
_WORDS = sorted({word for line in _LINES for word in line.split()} | set('[]"=@$?\\-.\u00b2'))


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(_LINES), st.integers(0, 9), st.sampled_from(["", *_WORDS]), st.booleans())
def test_no_spoilt_line_does_worse_than_name_a_mistake(sandbox, line, place, word, checklist):
    words = line.split()
    words[place : place + 1] = [word]
    text = f"{SERIES}{'step One' if checklist else ''}\n{' '.join(words)}\nMM1 logout"

    try:
        script = read(text, sandbox, "BROKER3" if checklist else None)
    except ScriptError as error:
        assert str(error).startswith("my.script:")
    else:
        assert script.path == Path("my.script")
