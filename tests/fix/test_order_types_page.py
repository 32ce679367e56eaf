"""The table in docs/reference/fix-order-types.md says truly what each dialect accepts."""

import re
from pathlib import Path

import pytest

from tests.fix.market import CALL, DIALECTS, OSI, SPREAD
from tests.fix.offline import OfflineVenue
from venue.fix.text.vocabulary import TIMES_IN_FORCE
from venue.model.commands import AwayMarket, PreOpen
from venue.model.prices import Bbo

PAGE = Path(__file__).parents[2] / "docs/reference/fix-order-types.md"
TABLE = re.search(r"^\| Order \|.*?\n\n", PAGE.read_text(), re.DOTALL | re.MULTILINE)[0]
HEADINGS, _, *ROWS = (line.strip("| ").split(" | ") for line in TABLE.strip().splitlines())
COLUMNS = [heading[-2] for heading in HEADINGS[3:]]
CELLS = {"all": [*DIALECTS], "`phlx`": ["PH"], "no": []}
MESSAGES = {
    "D": f"11=A|{CALL}|54=1|38=10|{{0}}",
    "AB": f"11=A|{SPREAD}|38=10|{{0}}",
    "s": f"550=1|552=2|54=1|11=A|38=1000|54=2|11=B|38=1000|204=1|{CALL}|{{0}}",
    "E": f"73=2|67=1|11=A|{CALL}|54=1|38=1000|{{0}}|67=2|11=B|{CALL}|54=2|38=1000|204=1|{{1}}",
}


def is_accepted(suffix, msg_type, written, time_in_force):
    offline = OfflineVenue(realistic=time_in_force == "2")
    tags = written.strip("`").replace(" ", "|")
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


def test_it_has_a_column_for_every_time_in_force():
    assert sorted(TIMES_IN_FORCE) == COLUMNS


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_a_row_is_true(row):
    _, msg_type, written, *cells = row

    accepted = [
        [suffix for suffix in DIALECTS if is_accepted(suffix, msg_type, written, column)]
        for column in COLUMNS
    ]

    assert accepted == [CELLS[cell] for cell in cells]
