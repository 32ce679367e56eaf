"""The lists on the FIX pages that are written by hand agree with the code."""

import re
from pathlib import Path
from typing import get_args, get_type_hints

from venue.fix.decode import READERS
from venue.fix.decode.questions import _PUBLISHED
from venue.fix.spec import FIELDS, MESSAGES
from venue.operations.areas import sessions

PAGES = Path(__file__).parents[2] / "docs/reference"


def section(page, heading):
    return (PAGES / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]


def test_every_kind_of_fault_is_listed():
    listed = re.findall(r"^\| `(\w+)`", section("sessions.md", "Faults on purpose"), re.MULTILINE)

    assert tuple(listed) == get_args(get_type_hints(sessions.fault)["kind"])


def test_market_data_has_every_kind_of_entry_and_every_option():
    text = section("fix-services.md", "Market data")
    kinds = re.findall(r"^\| (\w(?:, \w)*) \|", text, re.MULTILINE)
    options = READERS["V"].shape.tags - {"34", "35", "262", "267", "146"}

    assert set(", ".join(kinds).split(", ")) == _PUBLISHED
    assert options <= set(re.findall(r"\d+", text))


def test_the_feed_has_every_state_of_the_market():
    assert re.findall(r"340=(\d)", section("fix-services.md", "The feed")) == [*FIELDS[340].values]


def test_every_message_that_the_venue_takes_is_explained():
    pages = "fix.md", "fix-services.md", "fix-dialects.md"
    words = re.findall(r"\s(\w+)(?=[ ,])", "".join((PAGES / page).read_text() for page in pages))

    assert [MESSAGES[key].name for key in READERS if key not in words] == []
