"""The table in docs/reference/fix-order-types.md says truly what each dialect accepts."""

import re
from pathlib import Path

import pytest

from tests.fix.market import CALL, DIALECTS, OSI, SPREAD
from tests.fix.offline import OfflineVenue
from venue.fix.spec import FIELDS
from venue.fix.text.vocabulary import INSTRUCTIONS, TIMES_IN_FORCE
from venue.model.commands import AwayMarket, PreOpen
from venue.model.prices import Bbo

PAGE = Path(__file__).parents[2] / "docs/reference/fix-order-types.md"
TEXT = PAGE.read_text().replace("A limit order with `", "`35=D 40=2 44=1.00 ")
ROWS = re.findall(r"^\| (.+) \| `35=(\w+) (.+)` \| (.+) \|$", TEXT, re.MULTILINE)
MESSAGES = {
    "D": f"11=A|{CALL}|54=1|38=10|{{0}}",
    "AB": f"11=A|{SPREAD}|38=10|{{0}}",
    "s": f"550=1|552=2|54=1|11=A|38=1000|54=2|11=B|38=1000|204=1|{CALL}|{{0}}",
    "E": f"73=2|67=1|11=A|{CALL}|54=1|38=1000|{{0}}|67=2|11=B|{CALL}|54=2|38=1000|204=1|{{1}}",
}


def is_accepted(suffix, msg_type, written, time_in_force):
    offline = OfflineVenue(realistic=time_in_force == "2")
    tags = written.replace(" ", "|")
    terms = f"{tags}|59={time_in_force}"
    if time_in_force == "2":
        offline.apply(PreOpen())
        offline.sent.clear()
    else:
        # A market order needs a market, and this one elects no stop.
        offline.apply(AwayMarket(OSI, Bbo(90, 105)))
        terms += "|432=20270105" * (time_in_force == "6")
    message = MESSAGES[msg_type].format(terms, tags)
    return offline.send(f"BROKER{suffix}", msg_type, message)[0].has({150: "0"})


def accepted(suffix, msg_type, written):
    return {each for each in TIMES_IN_FORCE if is_accepted(suffix, msg_type, written, each)}


def test_it_has_every_time_in_force_order_type_and_instruction():
    sentence = re.search(r"TimeInForce \(59\) is (.+?)\.", TEXT, re.DOTALL)[1]
    written = {field for row in ROWS for field in row[2].split()}

    assert re.findall(r"(\d) \(", sentence) == [*TIMES_IN_FORCE] == [*FIELDS[59].values]
    assert {f"40={value}" for value in FIELDS[40].values} <= written
    assert {f"18={value}" for value in INSTRUCTIONS} <= written
    assert {f"9373={value}" for value in FIELDS[9373].values} <= written
    assert len(ROWS) == TEXT.count("`35=")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_a_row_is_true(row):
    _, msg_type, written, cell = row
    named = set(re.findall(r"\d", cell))
    expected = TIMES_IN_FORCE.keys() - named if cell.startswith(("any", "not")) else named

    for suffix in DIALECTS:
        assert accepted(suffix, msg_type, written) == expected, suffix
    if msg_type == "s":
        assert accepted("PH", "E", written) == expected


@pytest.mark.parametrize("written", ["40=3 99=0.70", "40=2 44=0.55 111=5"])
def test_a_complex_order_is_no_stop_or_reserve_order(written):
    assert not any(accepted(suffix, "AB", written) for suffix in DIALECTS)
