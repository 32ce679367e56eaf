"""Every rule has a number, a source and a test."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
BOOK = (ROOT / "docs/reference/rules.md").read_text()
RULES = re.findall(r"^- \*\*(\d+\.\d+)\*\* .+ \*\((.+)\)\*$", BOOK, re.MULTILINE)
SOURCES = {"2010-108", "2013-46", "2013-72", "2013-87", "2013-88", "17 CFR 242.201", "House"}


def test_every_rule_has_a_number_of_its_own_and_a_source():
    assert len(dict(RULES)) == BOOK.count("\n- ") > 100
    assert {source for _, sources in RULES for source in sources.split(", ")} == SOURCES


def test_the_rules_that_the_tests_name_are_those_of_the_book():
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    marks = re.findall(r"^ *@pytest\.mark\.rule\((.+?)\)", tests, re.MULTILINE | re.DOTALL)

    assert set(re.findall(r"[\d.]+", " ".join(marks))) == set(dict(RULES))
