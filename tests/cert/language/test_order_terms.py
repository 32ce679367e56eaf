"""The words for order types, routing and the opening, and the settings that go with them."""

from datetime import UTC, date, datetime, timedelta

import pytest

from tests.cert.helpers import read
from venue.cert.checklists.examiner import chosen_steps
from venue.cert.language.names import fill_in
from venue.cert.language.parser import ScriptError
from venue.config import load_settings
from venue.fix.notation.patterns import Field, Group, Instrument

HEAD = """\
session PHLX BeginString=FIX.4.2 Dialect=phlx
session NEW BeginString=FIXT.1.1
series A = XYZ call 50
strategy S = buy 1 A, sell 100 XYZ
"""


@pytest.fixture
def first(sandbox):
    return lambda line: read(HEAD + line, sandbox).actions[0][1]


def written(parts):
    def text(part):
        if isinstance(part, Group):
            return f"{part.tag}=" + "".join(f"[{written(entry)}]" for entry in part.entries)
        return f"{part.tag}={part.value}" if isinstance(part, Field) else "A"

    return " ".join(map(text, parts))


@pytest.mark.parametrize(
    ("words", "sent"),
    [
        ("@ market trigger 1.05", "40=3 99=1.05"),
        ("trigger 1.05 @ 1.10", "99=1.05 40=4 44=1.10"),
        ("@ 1.10 99=1.05", "40=2 44=1.10 99=1.05"),
        ("@ 1.10 trigger 1.05 OrdType=Limit", "44=1.10 99=1.05 40=2"),
        ("gtd 2031-01-17", "59=6 432=20310117"),
        ("gtd $today+1d", "59=6 432=$today+1d"),
        ("gtd 20310117-15:00:00", "59=6 126=20310117-15:00:00"),
        ("gtd $now+2s", "59=6 126=$now+2s"),
        ("opg", "59=2"),
        ("ioc min 5", "59=3 110=5"),
        ("show 5 post-only aon", "111=5 18=6 G"),
        ("cancel-incoming", "2964=1"),
        ("cancel-resting", "2964=2"),
        ("cancel-both", "2964=3"),
        ("srch", "847=SRCH"),
    ],
)
def test_each_word_stands_for_its_tags(first, words, sent):
    assert written(first(f"BROKER1 send D {words}").message.parts) == sent


def test_the_dialect_decides_the_routing_tag_and_the_report_of_an_election(first):
    assert written(first("PHLX send D find").message.parts) == "76=FIND"
    assert written(first("NEW expect elected B1").patterns[0].parts) == "11=B1 150=L"
    assert written(first("PHLX expect elected B1").patterns[0].parts) == "11=B1 150=D"


def test_a_qcc_is_a_cross_or_on_phlx_a_list(first):
    line = "qcc Q1 buy 1000 A @ 1.00 customer against Q2"
    cross, listed = first(f"BROKER1 {line}").message, first(f"PHLX {line} professional").message

    assert (cross.type, written(cross.parts)) == (
        "s",
        "548=Q1 549=1 550=1 552=[54=1 11=Q1 38=1000 204=0][54=2 11=Q2 38=1000 204=1] "
        "A 40=2 44=1.00 9373=Q",
    )
    assert (listed.type, written(listed.parts)) == (
        "E",
        "66=Q1 9373=Q 73=[67=1 11=Q1 54=1 38=1000 204=0 A 40=2 44=1.00]"
        "[67=2 11=Q2 54=2 38=1000 204=8 A 40=2 44=1.00]",
    )


def test_an_away_price_may_have_a_size_and_an_exchange(first):
    snapshot = first("FEED away A bid 0.97 offer 5 @ 1.03 on CBOE").message

    assert written(snapshot.parts) == "A 268=[269=0 270=0.97][269=1 270=1.03 271=5 275=CBOE]"


def test_a_scripts_own_names_come_before_these_words(sandbox):
    text = "series find = XYZ call 50\nsession VENUE = BROKER1\nVENUE send D find"

    ((_, send),) = read(text, sandbox).actions

    assert (send.session, type(*send.message.parts)) == ("VENUE", Instrument)


def test_a_time_or_date_may_lie_ahead():
    before = datetime.now(UTC) - timedelta(milliseconds=1)
    later = datetime.strptime(fill_in("$now+90s", {}) + "Z", "%Y%m%d-%H:%M:%S.%f%z")
    days = [date.fromisoformat(fill_in(f"$today+{n}d", {})) for n in (0, 40)]

    assert before <= later - timedelta(seconds=90) <= datetime.now(UTC)
    assert (days[1] - days[0]).days == 40


def test_a_script_sets_the_opening_and_the_route_timer(sandbox, tmp_path):
    script = read("venue opening=auction route_ms=7\nFEED pre-open", sandbox)

    script.setup.write(tmp_path, 9878)

    market = load_settings(tmp_path).market
    assert (market.opening, market.route_ms, script.setup.changed) == ("auction", 7, True)
    assert written(script.actions[0][1].message.parts) == "336=1 340=4"


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("venue hours=XNYS", "'hours' is not a setting here"),
        ("venue opening=soon", "opening must be"),
        ("BROKER1 send D gtd tomorrow", "'tomorrow' is no date or time"),
        ("BROKER1 send D triger 1.05", "did you mean trigger?"),
        ("BROKER1 send D find dnr", "847.* is given twice"),
        ("BROKER1 qcc Q1 buy 1000 A @ 1.00", "add `against`"),
        ("only if opening=auction", "belongs to a checklist"),
    ],
)
def test_a_mistake_is_named(first, line, said):
    with pytest.raises(ScriptError, match=said):
        first(line)


@pytest.mark.parametrize(
    ("venue", "session", "named", "run"),
    [
        ({}, {}, [], ["always"]),
        ({}, {}, ["sometimes"], ["sometimes"]),
        ({"opening": "auction"}, {}, [], ["sometimes", "always"]),
        ({}, {"DefaultRouting": "find"}, [], ["sometimes", "always"]),
        ({}, {"DefaultRouting": "DNR"}, [], ["always"]),
    ],
)
def test_a_section_may_depend_on_the_settings_as_they_were_given(
    sandbox, venue, session, named, run
):
    setup = sandbox.copy()
    setup.set_venue(venue)
    setup.set_session("BROKER1", session)
    text = """\
        venue opening=auction
        section sometimes
        only if opening=auction or DefaultRouting=FIND
        step One
            say One.
        section always
        step Two
            say Two.
    """

    steps = chosen_steps(read(text, setup, "BROKER1"), named)

    assert [step.section for step in steps] == run
