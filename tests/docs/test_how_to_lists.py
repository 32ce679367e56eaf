"""The lists on the how-to pages name just what the product has."""

import re
import tomllib
from pathlib import Path

import pytest

from venue.backoffice.queries.catalog import LISTINGS
from venue.backoffice.reports.patterns import PATTERNS
from venue.backoffice.reports.thresholds import Thresholds
from venue.cert.language.script_files import bundled_scripts
from venue.model.clearing import FeeKind
from venue.operations.catalog import operations

ROOT = Path(__file__).parents[2]
HOW_TO = ROOT / "docs/how-to"


def listed(page, heading):
    """The names in the column with that heading, each with its star if it has one."""
    text = (HOW_TO / page).read_text()
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        for first, _, *cells in zip(*(row.split("|") for row in table.splitlines()), strict=True):
            if first.strip() == heading:
                return sorted(map("".join, re.findall(r"`([\w-]+)`\\?(\*?)", "".join(cells))))
    return []


@pytest.mark.parametrize(
    ("page", "heading", "names"),
    [
        (
            "operations.md",
            "Operations",
            [it.name + "*" * it.test_control for it in operations().values()],
        ),
        ("backoffice.md", "List", list(LISTINGS)),
        ("certification.md", "Group", {name.partition("/")[0] for name in bundled_scripts()}),
        ("clearing.md", "Key", list(FeeKind)),
        ("reports.md", "Pattern", [it.name for it in PATTERNS]),
    ],
)
def test_a_table_lists_them_all(page, heading, names):
    assert listed(page, heading) == sorted(names)


def test_the_checklists_sections_are_listed_with_the_optional_ones_starred():
    checklist = (ROOT / "venue/cert/checklists/broker.script").read_text()
    sections = re.findall(r"^section (\S+)\n(optional)?", checklist, re.MULTILINE)

    assert listed("certification.md", "Section") == sorted(
        name + "*" * bool(optional) for name, optional in sections
    )


def test_the_thresholds_shown_are_the_defaults():
    shown = re.search(r"```toml\n(.*?)```", (HOW_TO / "reports.md").read_text(), re.DOTALL)[1]

    assert tomllib.loads(shown)["surveillance"] == Thresholds().model_dump()
