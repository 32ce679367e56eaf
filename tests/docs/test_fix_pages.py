"""The lists on the FIX pages that are written by hand agree with the code."""

import re
from pathlib import Path
from typing import get_args, get_type_hints

from venue.operations.areas import sessions

PAGES = Path(__file__).parents[2] / "docs/reference"


def section(page, heading):
    return (PAGES / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]


def test_every_kind_of_fault_is_listed():
    listed = re.findall(r"^\| `(\w+)`", section("sessions.md", "Faults on purpose"), re.MULTILINE)

    assert tuple(listed) == get_args(get_type_hints(sessions.fault)["kind"])
