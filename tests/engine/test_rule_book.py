import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
SOURCES = {"2010-108", "2013-46", "2013-72", "2013-87", "2013-88", "17 CFR 242.201", "House"}


def test_every_rule_names_its_source_and_a_test_that_exists():
    tables = re.findall(r"\| Source \| Test \|\n.*\n((?:\|.*\n)+)", (DOCS / "rules.md").read_text())
    rows = [row.strip("| ").split(" | ") for table in tables for row in table.splitlines()]

    assert len(rows) > 100
    for rule, sources, tests in rows:
        assert set(sources.split(", ")) <= SOURCES, rule
        links = re.findall(r"\[(.+?)\]\((.+?)\)", tests)
        assert links, rule
        for words, path in links:
            assert f"\ndef test_{words.replace(' ', '_')}(" in (DOCS / path).read_text(), rule
